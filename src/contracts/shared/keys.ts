import { ContractError, invalidArgument } from "./errors";
import { base58Decode, base58Encode, type ByteString } from "./native";

/** The curve's byte, then the key: one spelling for each key, and the one that the protocol uses. */
export type Key = ByteString;

export const ED25519 = "\x00";
export const SECP256K1 = "\x01";
export const ED25519_KEY_BYTES = 33;

/** Decoding is quadratic, and no real key is longer. */
const MAX_KEY_TEXT_LENGTH = 100;

/** No prefix means ed25519, since wallets drop that one. A bare 64 bytes are refused: they are an ed25519 secret. */
export function parseKey(text: string): Key | null {
  if (text.length > MAX_KEY_TEXT_LENGTH) return null;
  const start = text.indexOf(":") + 1;
  const bytes = base58Decode(text.slice(start));
  if (bytes === null) return null;
  if (bytes.length === 32) return start === 0 || text.startsWith("ed25519:") ? ED25519 + bytes : null;
  if (bytes.length === 64) return text.startsWith("secp256k1:") ? SECP256K1 + bytes : null;
  return null;
}

export function formatKey(key: Key): string {
  return (key.length === ED25519_KEY_BYTES ? "ed25519:" : "secp256k1:") + base58Encode(key.slice(1));
}

export function asKey(value: unknown, name: string): Key {
  if (typeof value !== "string") throw invalidArgument(name, "a public key", value);
  const key = parseKey(value);
  if (key !== null) return key;
  // The text is not repeated: what fails to parse as a public key is often a secret one.
  const code = value.startsWith("ml-dsa-65:") ? "UnsupportedKey" : "InvalidPublicKey";
  throw new ContractError(code, { argument: name, expected: "an ed25519 or secp256k1 public key in base58" });
}
