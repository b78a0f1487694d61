// Readers of amounts and tokens, which the asset kinds share with the rest of the parsing.
import { asAccountId, asAmount, asObject, asText, type Reader } from "../shared/args";
import { thisAccount } from "../shared/context";
import { invalidArgument, limitExceeded } from "../shared/errors";
import { type ByteString, utf8Encode } from "../shared/native";
import { LIMITS } from "./wire";

/** Several times all the NEAR there is, and so far below 2^128 that sums of such amounts fit. */
const MAX_NEAR = 10_000_000_000_000_000_000_000_000_000_000_000n;

export function requireNear(amount: bigint, name: string): bigint {
  if (amount > MAX_NEAR) throw invalidArgument(name, "at most 10^34 yoctoNEAR", `${amount}`);
  return amount;
}

export function asNear(value: unknown, name: string): bigint {
  return requireNear(asAmount(value, name), name);
}

export function asPositiveAmount(value: unknown, name: string): bigint {
  const amount = asAmount(value, name);
  if (amount === 0n) throw invalidArgument(name, "an amount above zero", value);
  return amount;
}

export function asOtherAccount(value: unknown, name: string): string {
  const accountId = asAccountId(value, name);
  if (accountId === thisAccount()) throw invalidArgument(name, "an account other than this contract", value);
  return accountId;
}

export function asTokenId(value: unknown, name: string): ByteString {
  return utf8Encode(asText(value, name, LIMITS.tokenIdBytes));
}

/** An object with a value for each of some token contracts. */
export function asByToken<T>(value: unknown, name: string, read: Reader<T>): [contract: string, value: T][] {
  const entries = Object.entries(asObject(value, name));
  const most = LIMITS.tokenContractsPerDrop;
  if (entries.length > most) throw limitExceeded(name, most, entries.length);
  return entries.map(([contract, given]) => [asAccountId(contract, name), read(given, `${name}.${contract}`)]);
}
