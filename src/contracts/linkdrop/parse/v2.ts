// Keypom v2's `create_drop`.
import {
  type Args,
  asAccountId,
  asAmount,
  asBoolean,
  asCount,
  asList,
  asObject,
  asU64,
  isGiven,
  optional,
} from "../../shared/args";
import { invalidArgument } from "../../shared/errors";
import { asNear, asOtherAccount, asPositiveAmount } from "../amounts";
import { newFt } from "../assets/ft";
import { newNear } from "../assets/near";
import { newNft } from "../assets/nft";
import { asCallList } from "../assets/parse-calls";
import type { Asset } from "../state/assets";
import { DETAILS } from "../state/drops";
import { LIMITS } from "../wire";
import {
  asClaimMethod,
  asCreationFields,
  asDropMetadata,
  asSale,
  asTimeRules,
  callRulesOf,
  configToKeep,
  HUNDRED_TERA_GAS,
} from "./config";
import type { DropSpec, UseSpec } from "./specs";

/** Smaller ids are kept for drops whose funder chooses none. */
const FIRST_CHOSEN_ID = 1_000_000_000n;
const GAS_BESIDE_CALLS = 20_000_000_000_000n;
const TYPES = ["simple", "ft", "nft", "fc"];

function asChosenId(value: unknown, name: string): string {
  const id = asAmount(value, name);
  if (id < FIRST_CHOSEN_ID) throw invalidArgument(name, `a number from ${FIRST_CHOSEN_ID}`, value);
  return `${id}`;
}

function rulesOf(config: Args, usage: Args): UseSpec["rules"] {
  const time = optional(config.time, "config.time", asTimeRules);
  // Keypom gives an interval no effect unless the number of uses is stated.
  if (time !== null && !isGiven(config.uses_per_key)) time.intervalNs = null;
  return {
    ...time,
    ...callRulesOf(usage, "config.usage"),
    root: optional(config.root_account_id, "config.root_account_id", asAccountId) ?? "",
    onlyMethod: optional(usage.permissions, "config.usage.permissions", asClaimMethod) ?? "",
    refundsDeposit: optional(usage.refund_deposit, "config.usage.refund_deposit", asBoolean) ?? false,
    creationFields: optional(usage.account_creation_fields, "config.usage.account_creation_fields", asCreationFields),
  };
}

function callGroups(fc: Args, shared: UseSpec): UseSpec[] {
  const lists = asList(fc.methods, "fc.methods", LIMITS.useGroups, (list, at) => asCallList(list ?? [], at, "v2"));
  const isShared = lists.length === 1 && shared.uses > 1;
  if (isShared ? lists[0]?.length === 0 : lists.length !== shared.uses) {
    throw invalidArgument("fc.methods", `${shared.uses} entries, or one with calls for all uses`, lists.length);
  }
  return lists.map((calls) => ({
    uses: isShared ? shared.uses : 1,
    assets: calls.length === 0 ? [] : [...shared.assets, ...calls],
    rules: { ...shared.rules, isNullUse: calls.length === 0 },
  }));
}

function mostAttachedGas(groups: UseSpec[]): bigint {
  return groups.reduce((most, { assets }) => {
    const sum = assets.reduce((total, asset) => total + asset.attachedGas, 0n);
    return sum > most ? sum : most;
  }, 0n);
}

function tokenOf(type: string, terms: Args, ftRegistration: bigint): Asset {
  const contract = asOtherAccount(terms.contract_id, `${type}.contract_id`);
  if (type === "nft") return newNft(contract);
  return newFt(contract, asPositiveAmount(terms.balance_per_use, "ft.balance_per_use"), ftRegistration);
}

/** The price that the funder of a v2 FT drop names, for a token that does not tell its own. */
export function namedRegistration({ ft }: Args): bigint | null {
  return isGiven(ft) ? optional(asObject(ft, "ft").registration_cost, "ft.registration_cost", asNear) : null;
}

/** `ftRegistration` is what the token of an FT drop has said that a registration costs. */
export function parseDropV2(args: Args, ftRegistration: bigint): DropSpec {
  const [type = "simple", secondType] = TYPES.filter((name) => isGiven(args[name]));
  if (secondType !== undefined)
    throw invalidArgument(secondType, `nothing, in a drop that has ${type}`, args[secondType]);
  const terms = optional(args[type], type, asObject) ?? {};
  const config = optional(args.config, "config", asObject);
  const usage = optional(config?.usage, "config.usage", asObject) ?? {};

  const depositPerUse = asNear(args.deposit_per_use, "deposit_per_use");
  const shared: UseSpec = {
    uses: asCount(config?.uses_per_key ?? 1, "config.uses_per_key", 1, LIMITS.usesPerKey),
    assets: depositPerUse > 0n ? [newNear(depositPerUse)] : [],
    rules: config === null ? {} : rulesOf(config, usage),
  };
  const details = {
    ...DETAILS,
    metadata: optional(args.metadata, "metadata", asDropMetadata),
    configV2: config && configToKeep(config, "config"),
  };
  const spec: DropSpec = {
    id: optional(args.drop_id, "drop_id", asChosenId),
    groups: [shared],
    gas: { exactly: optional(args.required_gas, "required_gas", asU64), atLeast: HUNDRED_TERA_GAS, isLean: false },
    sale: optional(config?.sale, "config.sale", asSale),
    details: null,
    options: {
      hasV2Stock: type === "ft" || type === "nft",
      endsWithLastClaim: optional(usage.auto_delete_drop, "config.usage.auto_delete_drop", asBoolean) ?? false,
      autoWithdraw: optional(usage.auto_withdraw, "config.usage.auto_withdraw", asBoolean) ?? false,
    },
  };
  spec.gas.isLean = spec.gas.exactly !== null;

  if (type === "simple") {
    if (depositPerUse === 0n) throw invalidArgument("deposit_per_use", "an amount above zero in a simple drop", "0");
    details.lazyRegister = optional(terms.lazy_register, "simple.lazy_register", asBoolean);
    shared.rules.isLazy = details.lazyRegister === true;
  } else if (type === "fc") {
    spec.groups = callGroups(terms, shared);
    details.depositPerUse = depositPerUse;
    const attachedGas = mostAttachedGas(spec.groups);
    if (attachedGas > 0n) spec.gas = { ...spec.gas, atLeast: attachedGas + GAS_BESIDE_CALLS, limitsCallsOnly: true };
    // Keypom makes such links claim-only, which leaves the gas to the calls.
    if (attachedGas > 0n && depositPerUse === 0n) spec.groups.forEach(({ rules }) => (rules.onlyMethod ||= "claim"));
  } else {
    shared.assets.push(tokenOf(type, terms, ftRegistration));
    spec.options.stockOwner = optional(terms.sender_id, `${type}.sender_id`, asAccountId) ?? "";
  }
  const { metadata, configV2, lazyRegister } = details;
  if ((metadata ?? configV2 ?? lazyRegister ?? details.depositPerUse) !== null) spec.details = details;
  return spec;
}
