// Readers that turn an unknown argument into a typed value. Each takes the argument's name for its error.
import { ContractError, invalidArgument, limitExceeded } from "./errors";
import { type ByteString, isAccountId, parseJson, parseUnsigned, utf8Encode } from "./native";

export type Args = Readonly<Record<string, unknown>>;
export type Reader<T> = (value: unknown, name: string) => T;

export const MAX_U64 = 0xffff_ffff_ffff_ffffn;
export const MAX_U128 = 0xffff_ffff_ffff_ffff_ffff_ffff_ffff_ffffn;

export function parseArguments(input: ByteString): Args {
  if (input === "") return {};
  const value = parseJson(input);
  if (value === undefined) throw new ContractError("InvalidJson", { expected: "UTF-8 JSON at most 64 levels deep" });
  return asObject(value, "arguments");
}

/** An optional argument may be absent or null. */
export function isGiven(value: unknown): boolean {
  return value !== undefined && value !== null;
}

export function optional<T>(value: unknown, name: string, read: Reader<T>): T | null {
  return value === undefined || value === null ? null : read(value, name);
}

export function asObject(value: unknown, name: string): Args {
  if (typeof value === "object" && value !== null && !Array.isArray(value)) return value as Args;
  throw invalidArgument(name, "an object", value);
}

export function asList<T>(value: unknown, name: string, maxLength: number, read: Reader<T>): T[] {
  if (!Array.isArray(value)) throw invalidArgument(name, "a list", value);
  if (value.length > maxLength) throw limitExceeded(name, maxLength, value.length);
  return value.map((item, index) => read(item, `${name}[${index}]`));
}

export function asBoolean(value: unknown, name: string): boolean {
  if (typeof value === "boolean") return value;
  throw invalidArgument(name, "true or false", value);
}

export function asText(value: unknown, name: string, maxBytes: number): string {
  if (typeof value !== "string") throw invalidArgument(name, "a string", value);
  // No character takes more than three bytes, so short text needs no encoding.
  if (value.length * 3 > maxBytes) {
    const bytes = utf8Encode(value).length;
    if (bytes > maxBytes) throw limitExceeded(name, maxBytes, bytes);
  }
  return value;
}

export function asOneOf<T extends string>(value: unknown, name: string, choices: readonly T[]): T {
  if (choices.includes(value as T)) return value as T;
  throw invalidArgument(name, choices.join(" or "), value);
}

export function asAccountId(value: unknown, name: string): string {
  if (typeof value === "string" && isAccountId(value)) return value;
  throw invalidArgument(name, "a NEAR account id", value);
}

/** An amount travels as decimal digits in quotes, since a JSON number loses digits on the way. */
export function asAmount(value: unknown, name: string): bigint {
  const amount = typeof value === "string" ? parseUnsigned(value) : null;
  if (amount === null) throw invalidArgument(name, "a string of decimal digits below 2^128", value);
  return amount;
}

/** Gas, nanoseconds and ids, which clients send both bare and in quotes. */
export function asU64(value: unknown, name: string): bigint {
  let parsed: bigint | null = null;
  if (typeof value === "string") parsed = parseUnsigned(value);
  else if (typeof value === "bigint") parsed = value;
  else if (Number.isSafeInteger(value)) parsed = BigInt(value as number);
  if (parsed === null || parsed < 0n || parsed > MAX_U64) {
    throw invalidArgument(name, "a whole number from 0 to 2^64-1", value);
  }
  return parsed;
}

export function asCount(value: unknown, name: string, least = 0, most = Number.MAX_SAFE_INTEGER): number {
  if (!Number.isSafeInteger(value) || (value as number) < least) {
    throw invalidArgument(name, `a whole number from ${least}`, value);
  }
  if ((value as number) > most) throw limitExceeded(name, most, value as number);
  // Turns -0 into 0.
  return (value as number) + 0;
}
