import { ed25519 } from "@noble/curves/ed25519.js";
import { secp256k1 } from "@noble/curves/secp256k1.js";
import { concatBytes, randomBytes } from "@noble/hashes/utils.js";
import bs58 from "bs58";
import { LinkdropError } from "./errors";
import { checkAccountId } from "./near/account-id";

export type Curve = "ed25519" | "secp256k1";

/** Both halves in NEAR's text form, `ed25519:<base58>`. */
export interface KeyPair {
  publicKey: string;
  secretKey: string;
}

/** Signs for one account. Implement it to keep the key elsewhere, such as in a key management service. */
export interface Signer {
  accountId: string;
  publicKey: string;
  /** Signs a transaction's 32-byte hash: 64 bytes for ed25519, 65 for secp256k1. */
  sign(hash: Uint8Array): Uint8Array | Promise<Uint8Array>;
}

const SEED_BYTES = 32;
const PUBLIC_KEY_BYTES = { ed25519: 32, secp256k1: 64 };
const KEY_TEXT = /^(?:(ed25519|secp256k1):)?([1-9A-HJ-NP-Za-km-z]{32,132})$/;

export const keyText = (curve: Curve, bytes: Uint8Array) => `${curve}:${bs58.encode(bytes)}`;

const invalidKey = (kind: string, reason: string) => new LinkdropError("InvalidKey", `The ${kind} key ${reason}.`);

function decodeKey(text: string, kind: "public" | "secret"): { curve: Curve; bytes: Uint8Array } {
  const [, prefix, body] = KEY_TEXT.exec(text) ?? [];
  if (body === undefined) throw invalidKey(kind, 'is not base58 text, with or without "ed25519:" or "secp256k1:"');
  return { curve: prefix === "secp256k1" ? prefix : "ed25519", bytes: bs58.decode(body) };
}

export function decodePublicKey(text: string): { curve: Curve; bytes: Uint8Array } {
  const { curve, bytes } = decodeKey(text, "public");
  if (bytes.length !== PUBLIC_KEY_BYTES[curve]) {
    throw invalidKey("public", `has ${bytes.length} bytes where ${curve} has ${PUBLIC_KEY_BYTES[curve]}`);
  }
  return { curve, bytes };
}

/** Checks a public key and adds the prefix that wallets leave out. */
export function normalizePublicKey(text: string): string {
  const { curve, bytes } = decodePublicKey(text);
  return keyText(curve, bytes);
}

function publicHalf(curve: Curve, seed: Uint8Array): Uint8Array {
  if (curve === "ed25519") return ed25519.getPublicKey(seed);
  if (!secp256k1.utils.isValidSecretKey(seed)) throw invalidKey("secret", "is outside the range of secp256k1");
  return secp256k1.getPublicKey(seed, false).subarray(1);
}

/** A secret key is its seed, usually followed by its public key, which then shows up a mistyped character. */
function decodeSecretKey(text: string): { curve: Curve; seed: Uint8Array; publicBytes: Uint8Array } {
  const { curve, bytes } = decodeKey(text, "secret");
  if (bytes.length !== SEED_BYTES && bytes.length !== SEED_BYTES + PUBLIC_KEY_BYTES[curve]) {
    throw invalidKey("secret", "has the wrong length: it may have been cut short");
  }
  const seed = bytes.subarray(0, SEED_BYTES);
  const publicBytes = publicHalf(curve, seed);
  if (bytes.subarray(SEED_BYTES).some((byte, index) => byte !== publicBytes[index])) {
    throw invalidKey("secret", "is damaged: its two halves do not belong together");
  }
  return { curve, seed, publicBytes };
}

const pairOf = (curve: Curve, seed: Uint8Array, publicBytes: Uint8Array): KeyPair => ({
  publicKey: keyText(curve, publicBytes),
  secretKey: keyText(curve, concatBytes(seed, publicBytes)),
});

/** The ed25519 pair of a 32-byte seed. */
export function keyPairFromSeed(seed: Uint8Array): KeyPair {
  if (seed.length !== SEED_BYTES) throw invalidKey("secret", `needs a seed of ${SEED_BYTES} bytes`);
  return pairOf("ed25519", seed, publicHalf("ed25519", seed));
}

export const generateKeyPair = (): KeyPair => keyPairFromSeed(randomBytes(SEED_BYTES));

/** Checks a secret key, given with or without its prefix, and returns both halves in full. */
export function keyPairOf(secretKey: string): KeyPair {
  const { curve, seed, publicBytes } = decodeSecretKey(secretKey);
  return pairOf(curve, seed, publicBytes);
}

/** A signer whose key stays in a closure, so that logging the signer or its client shows no secret. */
export function keySigner({ accountId, secretKey }: { accountId: string; secretKey: string }): Signer {
  const { curve, seed, publicBytes } = decodeSecretKey(secretKey);
  return {
    accountId: checkAccountId(accountId, "The signer"),
    publicKey: keyText(curve, publicBytes),
    sign(hash) {
      if (curve === "ed25519") return ed25519.sign(hash, seed);
      // The library puts the recovery byte first and NEAR puts it last.
      const signature = secp256k1.sign(hash, seed, { prehash: false, format: "recovered" });
      return concatBytes(signature.subarray(1), signature.subarray(0, 1));
    },
  };
}
