import { p256 } from "@noble/curves/nist.js";
import { secp256k1 } from "@noble/curves/secp256k1.js";
import { ripemd160 } from "@noble/hashes/legacy.js";
import { keccak_256, keccak_512, sha3_256, sha3_384, sha3_512 } from "@noble/hashes/sha3.js";
import { sha256 } from "../../protocol/hash";
import { verifyEd25519, verifyMlDsa } from "../../protocol/keys";
import type { HostFunction, HostFunctions } from "../call";
import { hostError, type HostErrorName } from "../errors";
import type { SizedCost } from "../gas";

// Unlike other host functions, none of these pays the `base` price.

const hash =
  (cost: SizedCost, digest: (data: Buffer) => Uint8Array): HostFunction =>
  (call, length, pointer, register) => {
    call.gas.pay(`${cost}_base`);
    const data = call.readBytes(length, pointer);
    call.gas.pay(`${cost}_byte`, data.length);
    call.writeRegister(register, Buffer.from(digest(data)));
  };

interface Verifier {
  cost: SizedCost;
  error: HostErrorName;
  signatureBytes: number;
  keyBytes: number;
  /** A signature that fails this is refused before the message is read or paid for. */
  isWellFormed(signature: Buffer): boolean;
  verify(signature: Buffer, message: Buffer, key: Buffer): boolean;
  wrongLength?(what: string, found: number, expected: number): string;
}

const verifier =
  (scheme: Verifier): HostFunction =>
  (call, signatureLength, signaturePointer, messageLength, messagePointer, keyLength, keyPointer) => {
    const readExactly = (what: string, expected: number, length: bigint, pointer: bigint): Buffer => {
      const bytes = call.readBytes(length, pointer);
      if (bytes.length === expected) return bytes;
      throw hostError(scheme.error, {
        msg: scheme.wrongLength?.(what, bytes.length, expected) ?? `invalid ${what} length`,
      });
    };
    call.gas.pay(`${scheme.cost}_base`);
    const signature = readExactly("signature", scheme.signatureBytes, signatureLength, signaturePointer);
    if (!scheme.isWellFormed(signature)) return false;
    const message = call.readBytes(messageLength, messagePointer);
    call.gas.pay(`${scheme.cost}_byte`, message.length);
    return scheme.verify(signature, message, readExactly("public key", scheme.keyBytes, keyLength, keyPointer));
  };

/** The curve library throws on a scalar or point that is out of range. */
function orNull<Value>(compute: () => Value): Value | null {
  try {
    return compute();
  } catch {
    return null;
  }
}

const ecrecover: HostFunction = (call, hashLength, hashPointer, sigLength, sigPointer, v, lowSOnly, register) => {
  const refuse = (msg: string): never => {
    throw hostError("ECRecoverError", { msg });
  };
  call.gas.pay("ecrecover_base");
  const compact = call.readBytes(sigLength, sigPointer);
  if (compact.length !== 64) refuse(`The length of the signature: ${compact.length}, exceeds the limit of 64 bytes`);
  if (v > 3n) refuse(`V recovery byte 0 through 3 are valid but was provided ${v}`);
  const digest = call.readBytes(hashLength, hashPointer);
  if (digest.length !== 32) refuse(`The length of the hash: ${digest.length}, exceeds the limit of 32 bytes`);
  if (lowSOnly > 1n) refuse(`Malleability flag needs to be 0 or 1, but is instead ${lowSOnly}`);

  const signature = orNull(() => secp256k1.Signature.fromBytes(compact).addRecoveryBit(Number(v)));
  if (!signature || (lowSOnly && signature.hasHighS())) return false;
  const point = orNull(() => signature.recoverPublicKey(digest).toBytes(false));
  if (point) call.writeRegister(register, Buffer.from(point.subarray(1)));
  return point !== null;
};

export const cryptoFunctions: HostFunctions = {
  sha256: hash("sha256", sha256),
  keccak256: hash("keccak256", keccak_256),
  keccak512: hash("keccak512", keccak_512),
  sha3_256: hash("sha3_256", sha3_256),
  sha3_384: hash("sha3_384", sha3_384),
  sha3_512: hash("sha3_512", sha3_512),
  ripemd160(call, length, pointer, register) {
    call.gas.pay("ripemd160_base");
    const data = call.readBytes(length, pointer);
    call.gas.pay("ripemd160_block", Math.floor((data.length + 8) / 64) + 1);
    call.writeRegister(register, Buffer.from(ripemd160(data)));
  },
  ecrecover,
  ed25519_verify: verifier({
    cost: "ed25519_verify",
    error: "Ed25519VerifyInvalidInput",
    signatureBytes: 64,
    keyBytes: 32,
    isWellFormed: (signature) => signature.readUInt8(63) < 32,
    verify: verifyEd25519,
  }),
  p256_verify: verifier({
    cost: "p256_verify",
    error: "P256VerifyInvalidInput",
    signatureBytes: 64,
    keyBytes: 33,
    isWellFormed: (signature) => orNull(() => p256.Signature.fromBytes(signature)) !== null,
    verify: (signature, digest, key) =>
      digest.length >= 16 && p256.verify(signature, digest, key, { prehash: false, lowS: false }),
  }),
  ml_dsa_verify: verifier({
    cost: "ml_dsa_verify",
    error: "MlDsaVerifyInvalidInput",
    signatureBytes: 3309,
    keyBytes: 1952,
    isWellFormed: () => true,
    verify: verifyMlDsa,
    wrongLength: (what, found, expected) =>
      `invalid ${what === "signature" ? what : "key"} length: expected the input of ${expected} bytes, but ${found} was given`,
  }),
};
