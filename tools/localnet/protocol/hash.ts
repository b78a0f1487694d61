import { createHash } from "node:crypto";
import bs58 from "bs58";

/** A SHA-256 digest in base58: the id of a block, transaction, receipt or contract. */
export type Hash = string;

export const ZERO_HASH: Hash = "1".repeat(32);

export function sha256(data: Uint8Array | string): Buffer {
  return createHash("sha256").update(data).digest();
}

export function hashOf(data: Uint8Array | string): Hash {
  return bs58.encode(sha256(data));
}
