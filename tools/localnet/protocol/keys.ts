import { createHash, createPublicKey, generateKeyPairSync, verify } from "node:crypto";
import { secp256k1 } from "@noble/curves/secp256k1.js";
import { ml_dsa65 } from "@noble/post-quantum/ml-dsa.js";
import bs58 from "bs58";

/** In wire form: the index of the scheme, then the key. A signature is laid out the same way. */
export type PublicKey = Buffer;

export const SCHEMES = [
  { name: "ed25519", keyBytes: 32, signatureBytes: 64, verify: verifyEd25519 },
  { name: "secp256k1", keyBytes: 64, signatureBytes: 65, verify: verifySecp256k1 },
  { name: "ml-dsa-65", keyBytes: 1952, signatureBytes: 3309, verify: verifyMlDsa },
];
const ML_DSA = 2;
const ML_DSA_HASH = 3;

export const isEd25519 = (key: PublicKey): boolean => key[0] === 0;
export const isMlDsa = (key: PublicKey): boolean => key[0] === ML_DSA;
export const ed25519Key = (raw: Uint8Array): PublicKey => Buffer.concat([Buffer.of(0), raw]);

export function isPublicKey(bytes: Buffer): boolean {
  return bytes.length - 1 === SCHEMES[bytes[0] ?? -1]?.keyBytes;
}

/** The text form of a key, a stored key or a signature. */
export function formatKey(bytes: Buffer): string {
  const name = bytes[0] === ML_DSA_HASH ? "ml-dsa-65-hash" : SCHEMES[bytes[0] ?? -1]?.name;
  return `${name}:${bs58.encode(bytes.subarray(1))}`;
}

export function parseKey(text: string): PublicKey | null {
  const colon = text.indexOf(":");
  const name = colon < 0 ? "ed25519" : text.slice(0, colon).toLowerCase();
  const scheme = SCHEMES.findIndex((candidate) => candidate.name === name);
  const raw = text.length < 3000 ? bs58.decodeUnsafe(text.slice(colon + 1)) : undefined;
  const key = raw && scheme >= 0 ? Buffer.concat([Buffer.of(scheme), raw]) : null;
  return key && isPublicKey(key) ? key : null;
}

/** What the chain stores for a key: the key itself, or a digest of a post-quantum one. */
export function storedKey(key: PublicKey): Buffer {
  if (!isMlDsa(key)) return key;
  const digest = createHash("sha3-256").update("near:ml-dsa-65-pubkey-hash:v1").update(key.subarray(1)).digest();
  return Buffer.concat([Buffer.of(ML_DSA_HASH), digest]);
}

export function verifySignature(signature: Buffer, message: Buffer, key: PublicKey): boolean {
  const scheme = signature[0] === key[0] ? SCHEMES[key[0] ?? -1] : undefined;
  return scheme?.verify(signature.subarray(1), message, key.subarray(1)) ?? false;
}

export function verifyEd25519(signature: Buffer, message: Buffer, rawKey: Buffer): boolean {
  const jwk = { kty: "OKP", crv: "Ed25519", x: rawKey.toString("base64url") };
  return verify(null, message, createPublicKey({ key: jwk, format: "jwk" }), signature);
}

function verifySecp256k1(signature: Buffer, digest: Buffer, rawKey: Buffer): boolean {
  const point = Buffer.concat([Buffer.of(4), rawKey]);
  return signature.readUInt8(64) < 4 && secp256k1.verify(signature.subarray(0, 64), digest, point, { prehash: false });
}

export function verifyMlDsa(signature: Buffer, message: Buffer, rawKey: Buffer): boolean {
  return ml_dsa65.verify(signature, message, rawKey);
}

export function generateKey(): { publicKey: PublicKey; secretKey: string } {
  const { privateKey, publicKey } = generateKeyPairSync("ed25519", {
    privateKeyEncoding: { type: "pkcs8", format: "der" },
    publicKeyEncoding: { type: "spki", format: "der" },
  });
  const [seed, raw] = [privateKey.subarray(-32), publicKey.subarray(-32)];
  return { publicKey: ed25519Key(raw), secretKey: `ed25519:${bs58.encode(Buffer.concat([seed, raw]))}` };
}
