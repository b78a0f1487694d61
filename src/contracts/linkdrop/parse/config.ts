// The parts of a drop's configuration that Keypom's two shapes share.
import { near } from "near-sdk-js";
import {
  type Args,
  asAccountId,
  asBoolean,
  asCount,
  asList,
  asObject,
  asOneOf,
  asText,
  asU64,
  optional,
} from "../../shared/args";
import { type Ggas, toGas, toGgasRoundingUp } from "../../shared/context";
import { invalidArgument, limitExceeded } from "../../shared/errors";
import { type ByteString, stringifyJson, utf8Encode } from "../../shared/native";
import { asByToken, asNear } from "../amounts";
import { asFieldPaths } from "../assets/parse-calls";
import { SALE, type Sale } from "../state/sales";
import type { FieldPaths, Use } from "../state/uses";
import { type ClaimMethod, LIMITS } from "../wire";
import type { SaleSpec, TimeRules, TokenGas } from "./specs";

export const HUNDRED_TERA_GAS = 100_000_000_000_000n;

const CLAIM_METHODS: ClaimMethod[] = ["claim", "create_account_and_claim"];
const MAX_CONFIG_BYTES = 40_000;

export function asClaimMethod(value: unknown, name: string): ClaimMethod {
  return asOneOf(value, name, CLAIM_METHODS);
}

function requireOrdered(startNs: bigint | null, endNs: bigint | null, name: string): void {
  if (startNs !== null && endNs !== null && startNs >= endNs) {
    throw invalidArgument(`${name}.end`, `a time after the start, ${startNs}`, endNs);
  }
}

function asFutureTime(value: unknown, name: string): bigint {
  const timeNs = asU64(value, name);
  const nowNs = near.blockTimestamp();
  if (timeNs < nowNs) throw invalidArgument(name, `nanoseconds since 1970, no earlier than now, ${nowNs}`, value);
  return timeNs;
}

export function asTimeRules(value: unknown, name: string): TimeRules {
  const time = asObject(value, name);
  const rules = {
    startNs: optional(time.start, `${name}.start`, asFutureTime),
    endNs: optional(time.end, `${name}.end`, asFutureTime),
    throttleNs: optional(time.throttle, `${name}.throttle`, asU64),
    intervalNs: optional(time.interval, `${name}.interval`, asU64),
  };
  requireOrdered(rules.startNs, rules.endNs, name);
  if (rules.intervalNs === 0n) throw invalidArgument(`${name}.interval`, "a duration above zero", time.interval);
  if (rules.intervalNs !== null && rules.startNs === null) {
    throw invalidArgument(`${name}.start`, "a start for the interval to count from");
  }
  return rules;
}

/** A root gets its fields at top level, beside the two arguments that it needs. */
export function asCreationFields(value: unknown, name: string): FieldPaths {
  const paths = asFieldPaths(value, name, ["new_public_key"]);
  paths.forEach((path, index) => {
    const isForged = path === "new_account_id" && index !== 0;
    if (isForged || path?.includes("."))
      throw invalidArgument(name, "top-level names that the root does not use", path);
  });
  return paths;
}

/** The rules for a use's calls. */
export function callRulesOf(config: Args, name: string): Pick<Use, "provesAccount" | "maxTries"> {
  return {
    provesAccount: optional(config.prove_account, `${name}.prove_account`, asBoolean) ?? false,
    maxTries: asCount(config.max_tries ?? 1, `${name}.max_tries`, 1, LIMITS.callTries),
  };
}

export function asAccountList(value: unknown, name: string): string[] {
  return [...new Set(asList(value, name, LIMITS.accountsPerCall, asAccountId))];
}

/** The sale with the terms that are given in place of its own. */
export function withSaleTerms(sale: Sale, terms: Args, prefix: string): Sale {
  const changed = {
    ...sale,
    maxKeys: optional(terms.max_num_keys, `${prefix}max_num_keys`, asCount) ?? sale.maxKeys,
    price: optional(terms.price_per_key, `${prefix}price_per_key`, asNear) ?? sale.price,
    autoWithdraw: optional(terms.auto_withdraw_funds, `${prefix}auto_withdraw_funds`, asBoolean) ?? sale.autoWithdraw,
    startNs: optional(terms.start, `${prefix}start`, asU64) ?? sale.startNs,
    endNs: optional(terms.end, `${prefix}end`, asU64) ?? sale.endNs,
  };
  requireOrdered(changed.startNs, changed.endNs, prefix.slice(0, -1) || "sale");
  return changed;
}

export function asSale(value: unknown, name: string): SaleSpec {
  const sale = asObject(value, name);
  const allowlist = optional(sale.allowlist, `${name}.allowlist`, asAccountList);
  return {
    terms: withSaleTerms({ ...SALE, hasAllowlist: allowlist !== null }, sale, `${name}.`),
    allowlist: allowlist ?? [],
    blocklist: optional(sale.blocklist, `${name}.blocklist`, asAccountList) ?? [],
  };
}

function asGasOfOneCall(value: unknown, name: string): Ggas {
  const gas = asU64(value, name);
  if (gas > 0n && gas <= toGas(LIMITS.requiredTeraGas * 1000)) return toGgasRoundingUp(gas);
  throw invalidArgument(name, `gas above zero, and at most ${LIMITS.requiredTeraGas} TGas`, value);
}

export function asTokenGas(value: unknown, name: string): TokenGas {
  return asByToken(value, name, asGasOfOneCall);
}

export function asDropMetadata(value: unknown, name: string): ByteString {
  return utf8Encode(asText(value, name, LIMITS.dropMetadataBytes));
}

/** The configuration as given, for views to show. */
export function configToKeep(config: Args, name: string): ByteString {
  const json = stringifyJson({ ...config, sale: undefined, metadata: undefined });
  if (json.length > MAX_CONFIG_BYTES) throw limitExceeded(name, MAX_CONFIG_BYTES, json.length);
  return json;
}
