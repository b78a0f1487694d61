// The arguments of a claim.
import { type Args, asAccountId, asCount, asList, asText, isGiven, optional } from "../../shared/args";
import { invalidArgument } from "../../shared/errors";
import { asKey, type Key } from "../../shared/keys";
import { type ByteString, utf8Encode } from "../../shared/native";
import { LinkdropError } from "../errors";
import { type Asset, isCall } from "../state/assets";
import { type ClaimMethod, LIMITS } from "../wire";

export interface ClaimRequest {
  method: ClaimMethod;
  /** Empty in a view that names no account. */
  accountId: string;
  /** Empty unless an account is to be created. */
  newKey: Key;
  password: unknown;
  userArgs: unknown;
  expectedUse: number | null;
  /** The index of the undelivered record to collect, in place of a new use. */
  collect: number | null;
  /** Null in a view. */
  attachedGas: bigint | null;
}

export function claimRequest(
  method: ClaimMethod,
  accountId: string,
  newKey: Key,
  args: Args,
  attachedGas: bigint | null,
): ClaimRequest {
  const expectedUse = optional(args.use, "use", asCount);
  const collect = optional(args.collect, "collect", asCount);
  const { password, fc_args: userArgs } = args;
  return { method, accountId, newKey, password, userArgs, expectedUse, collect, attachedGas };
}

export function parseClaim(method: ClaimMethod, args: Args, attachedGas: bigint): ClaimRequest {
  const creates = method !== "claim";
  const accountId = creates
    ? asAccountId(args.new_account_id, "new_account_id")
    : asAccountId(args.account_id, "account_id");
  const newKey = creates ? asKey(args.new_public_key, "new_public_key") : "";
  return claimRequest(method, accountId, newKey, args, attachedGas);
}

function asUserJson(value: unknown, name: string): ByteString | null {
  return isGiven(value) ? utf8Encode(asText(value, name, LIMITS.userArgumentBytes)) : null;
}

function requireLength(list: unknown[], expected: number, of: string): void {
  if (list.length === expected) return;
  throw new LinkdropError("InvalidUserArgs", { reason: `fc_args has ${list.length} entries for ${expected} ${of}` });
}

/** The claimer's JSON for each of a use's tokens and calls. */
export function userArgsFor(assets: Asset[], value: unknown): (ByteString | null)[] {
  if (!isGiven(value)) return [];
  const given = readUserArgs(assets.filter(isCall), value);
  return assets.map((asset) => (isCall(asset) ? (given.shift() ?? null) : null));
}

/** `fc_args` is one flat list, or one list for each list of calls. */
function readUserArgs(calls: Asset[], value: unknown): (ByteString | null)[] {
  if (calls.length === 0) return [];
  if (!Array.isArray(value)) throw invalidArgument("fc_args", "a list", value);
  const listLengths: number[] = [];
  for (const { continuesList } of calls) listLengths.push(continuesList ? (listLengths.pop() ?? 0) + 1 : 1);

  const isNested = value.some(Array.isArray) || (value.length === listLengths.length && !value.some(isGiven));
  if (!isNested) {
    requireLength(value, calls.length, "calls");
    return asList(value, "fc_args", LIMITS.assetsPerUse, asUserJson);
  }
  requireLength(value, listLengths.length, "lists of calls");
  return listLengths.flatMap((length, index) => {
    const list = asList(value[index] ?? Array(length).fill(null), `fc_args[${index}]`, LIMITS.assetsPerUse, asUserJson);
    requireLength(list, length, "calls");
    return list;
  });
}
