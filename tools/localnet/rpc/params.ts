import bs58 from "bs58";
import { isAccountId } from "../protocol/account-id";
import type { Hash } from "../protocol/hash";
import { isRecord } from "../protocol/json";
import { parseKey, type PublicKey } from "../protocol/keys";
import { parseError } from "./errors";

export function expected(name: string, what: string): never {
  throw parseError(`Failed parsing args: \`${name}\` must be ${what}`);
}

export function asObject(value: unknown, name: string): Record<string, unknown> {
  return isRecord(value) ? value : expected(name, "an object");
}

export function asList(value: unknown, name: string): unknown[] {
  return Array.isArray(value) ? value : expected(name, "a list");
}

export function asText(value: unknown, name: string): string {
  return typeof value === "string" ? value : expected(name, "a string");
}

export function asCount(value: unknown, name: string): number {
  return typeof value === "number" && Number.isSafeInteger(value) && value >= 0
    ? value
    : expected(name, "a whole number");
}

export function asAmount(value: unknown, name: string): bigint {
  const isAmount = typeof value === "string" && /^\d{1,39}$/.test(value) && BigInt(value) < 2n ** 128n;
  return isAmount ? BigInt(value) : expected(name, "a u128 in a string");
}

export function asAccountId(value: unknown, name: string): string {
  return typeof value === "string" && isAccountId(value) ? value : expected(name, "a valid account id");
}

export function asPublicKey(value: unknown, name: string): PublicKey {
  return parseKey(asText(value, name)) ?? expected(name, "a public key");
}

export function asHash(value: unknown, name: string): Hash {
  const text = asText(value, name);
  return text.length <= 44 && bs58.decodeUnsafe(text)?.length === 32 ? text : expected(name, "32 bytes in base58");
}

export function asBase64(value: unknown, name: string): Buffer {
  const bytes = Buffer.from(asText(value, name), "base64");
  // Node's decoder skips whatever it does not understand.
  return bytes.toString("base64") === value ? bytes : expected(name, "base64");
}
