// Reads the calls that a funder describes, in Keypom v2's shape and in v3's.
import { asAccountId, asBoolean, asList, asObject, asOneOf, asText, asU64, isGiven, optional } from "../../shared/args";
import { ContractError, invalidArgument, limitExceeded } from "../../shared/errors";
import { utf8Encode } from "../../shared/native";
import { asNear } from "../amounts";
import { LinkdropError } from "../errors";
import { ASSET, type Asset } from "../state/assets";
import { CLAIM } from "../state/claims";
import { prohibitedMethods } from "../state/settings";
import type { FieldPaths } from "../state/uses";
import { LIMITS, type UserArgsRule } from "../wire";
import { injectClaim, membersOf } from "./call-arguments";
import { callNotAllowed, isHarmless, whyMethodIsBanned, whyReceiverIsBanned } from "./call-policy";

const FIELD_NAMES = ["account_id_field", "drop_id_field", "key_id_field", "funder_id_field"];
const RULES: UserArgsRule[] = ["AllUser", "FunderPreferred", "UserPreferred", "MarkersOnly"];

function asPath(value: unknown, name: string): string {
  const path = asText(value, name, LIMITS.fieldPathBytes);
  const keys = path.split(".");
  if (keys.length > LIMITS.fieldPathDepth) throw limitExceeded(name, LIMITS.fieldPathDepth, keys.length);
  if (keys.includes("") || !isPrintableAscii(path)) throw invalidArgument(name, "ASCII names joined by dots", value);
  return path;
}

function isPrintableAscii(text: string): boolean {
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code < 0x20 || code > 0x7e) return false;
  }
  return true;
}

function overlap(path: string, other: string): boolean {
  return `${path}.`.startsWith(`${other}.`) || `${other}.`.startsWith(`${path}.`);
}

/** No field may overlap another or a reserved name, or the later one would forge the earlier. */
export function asFieldPaths(value: unknown, name: string, reserved: string[] = []): FieldPaths {
  const fields = asObject(value, name);
  const taken = ["keypom_args", ...reserved];
  return FIELD_NAMES.map((field) => {
    if (!isGiven(fields[field])) return null;
    const path = asPath(fields[field], `${name}.${field}`);
    const clash = taken.find((other) => overlap(path, other));
    if (clash !== undefined) throw invalidArgument(`${name}.${field}`, `a path that does not overlap ${clash}`, path);
    taken.push(path);
    return path;
  });
}

export function asMethodName(value: unknown, name: string): string {
  const method = asText(value, name, LIMITS.methodNameBytes);
  if (method === "" || !isPrintableAscii(method)) throw invalidArgument(name, "a method name in ASCII", value);
  return method;
}

function requireAllowed(call: Asset): void {
  const { contract, method, toClaimer } = call;
  const reason =
    whyMethodIsBanned(method) ??
    (prohibitedMethods().includes(method) ? "the contract's owner has prohibited the method" : null) ??
    (toClaimer ? null : whyReceiverIsBanned(contract, method));
  if (reason !== null) throw callNotAllowed(call, reason);
}

/** Arguments that cannot be built would refuse every claim, so they are refused when the drop is made. */
function requireBuildable({ args, fields }: Asset, name: string): void {
  const members = membersOf(args || "{}");
  if (members === null)
    throw new LinkdropError("InvalidArgument", { argument: name, expected: "a JSON object as text" });
  try {
    injectClaim(members, fields, CLAIM);
  } catch (error) {
    if (!(error instanceof ContractError)) throw error;
    throw new LinkdropError("InvalidArgument", { argument: name, ...error.facts });
  }
}

export function asCall(value: unknown, name: string, shape: "v2" | "v3"): Asset {
  const entry = asObject(value, name);
  const toClaimer = optional(entry.receiver_to_claimer, `${name}.receiver_to_claimer`, asBoolean);
  const receiver = `${name}.receiver_id`;
  const fields =
    shape === "v2" ? asFieldPaths(entry, name) : optional(entry.keypom_args, `${name}.keypom_args`, asFieldPaths);
  const call: Asset = {
    ...ASSET,
    kind: "call",
    contract: toClaimer ? asText(entry.receiver_id ?? "", receiver, 64) : asAccountId(entry.receiver_id, receiver),
    method: asMethodName(entry.method_name, `${name}.method_name`),
    args: utf8Encode(asText(entry.args, `${name}.args`, LIMITS.callArgumentBytes)),
    deposit: asNear(entry.attached_deposit, `${name}.attached_deposit`),
    attachedGas: optional(entry.attached_gas, `${name}.attached_gas`, asU64) ?? 0n,
    fields: fields?.some((path) => path !== null) ? fields : null,
    userArgsRule: optional(entry.user_args_rule, `${name}.user_args_rule`, (rule, at) => asOneOf(rule, at, RULES)),
    toClaimer,
  };
  requireAllowed(call);
  call.countsAsCaller = !isHarmless(call.method);
  requireBuildable(call, `${name}.args`);
  return call;
}

export function asCallList(value: unknown, name: string, shape: "v2" | "v3"): Asset[] {
  const calls = asList(value, name, LIMITS.assetsPerUse, (call, at) => asCall(call, at, shape));
  if (shape === "v3" && calls.length === 0) throw invalidArgument(name, "at least one call", value);
  calls.forEach((call, index) => (call.continuesList = index > 0));
  return calls;
}
