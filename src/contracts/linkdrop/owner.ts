// The owner's methods. None of them reaches a funded drop, a balance, a claim or a withdrawal.
import { near, type NearPromise } from "near-sdk-js";
import { type Args, asAccountId, asList, asObject, asOneOf, asText, asU64, isGiven, optional } from "../shared/args";
import { caller, thisAccount } from "../shared/context";
import { invalidArgument, limitExceeded } from "../shared/errors";
import { flushTables } from "../shared/table";
import { asNear, asOtherAccount } from "./amounts";
import { asMethodName } from "./assets/parse-calls";
import { LinkdropError, unauthorized } from "./errors";
import { emit } from "./events";
import { LEAST_GAS_PRICE } from "./gas";
import { FEES, measureSpare, payForStorage, SPARE } from "./ledger/ledger";
import { payOut } from "./ledger/payouts";
import { CUSHION, leastSpare } from "./ledger/spare";
import { changeRole } from "./state/contract-roles";
import {
  fundersTable,
  prohibitedMethods,
  prohibitedMethodsTable,
  type Settings,
  settings,
  settingsTable,
  sourceMetadataTable,
  userFees,
} from "./state/settings";
import { createTotals, isInitialized, totals } from "./state/totals";
import { type ContractRole, type Facts, LIMITS } from "./wire";

const MAX_SOURCE_METADATA_BYTES = 500;
/** Far above the protocol's own cap on the gas price. */
const MAX_GAS_PRICE = 100_000_000_000n;
const ROLES: ContractRole[] = ["token", "call_target"];
/** The cushion covers every other setting, since those cannot grow far. */
const GROWING = ["set_fees_per_user", "add_prohibited_method", "set_funders", "mark_contract"];

/** Applies a change and gives the values to log. */
type Change = (args: Args, current: Settings) => Facts;

function saveSourceMetadata(value: unknown): Facts {
  const { version, link } = asObject(value, "contract_metadata");
  const record = {
    version: 1,
    release: asText(version, "contract_metadata.version", MAX_SOURCE_METADATA_BYTES),
    link: asText(link, "contract_metadata.link", MAX_SOURCE_METADATA_BYTES),
  };
  sourceMetadataTable.save("", record);
  return { version: record.release, link: record.link };
}

/** With no list, anyone may fund. */
function saveFunders(value: unknown, name: string, current: Settings): Facts {
  const listed = optional(value, name, (list, at) => [...new Set(asList(list, at, LIMITS.funders, asAccountId))]);
  current.isPrivate = listed !== null;
  if (listed === null) fundersTable.remove("");
  else fundersTable.save("", { version: 1, accountIds: listed });
  return { funders: listed?.join(",") ?? null };
}

export function initialize(args: Args): void {
  if (isInitialized()) throw new LinkdropError("AlreadyInitialized");
  const owner = optional(args.owner_id, "owner_id", asAccountId) ?? thisAccount();
  const root = optional(args.root_account, "root_account", asAccountId) ?? thisAccount();
  createTotals();
  settingsTable.save("", { ...settingsTable.template, owner, root, trustedRoots: [root] });
  if (isGiven(args.funders)) saveFunders(args.funders, "funders", settings());
  if (isGiven(args.contract_metadata)) saveSourceMetadata(args.contract_metadata);
  emit("settings_changed", { method: "new", values: { owner_id: owner, root_account: root } });
}

/** Records carry their own versions and are read as they are, so an upgrade has only this check to make. */
export function checkFormat(): number {
  return totals().version;
}

function asGasPrice(value: unknown, name: string): bigint {
  const price = asU64(value, name);
  if (price >= LEAST_GAS_PRICE && price <= MAX_GAS_PRICE) return price;
  throw invalidArgument(name, `a price from ${LEAST_GAS_PRICE} to ${MAX_GAS_PRICE}`, value);
}

/** Keypom's refund allowlist has no effect here, since every funder gets unspent allowance back. */
const logOnly: Change = (args) => ({ account_id: asAccountId(args.account_id, "account_id") });

function withItem(list: string[], item: string, name: string, limit: number): string[] {
  const items = [...new Set([...list, item])];
  if (items.length > limit) throw limitExceeded(name, limit, items.length);
  return items;
}

const CHANGES = {
  set_owner: (args, current) => ({ owner_id: (current.owner = asAccountId(args.owner_id, "owner_id")) }),
  set_root_account: (args, current) => ({
    root_account: (current.root = asAccountId(args.root_account, "root_account")),
  }),
  set_contract_metadata: (args) => saveSourceMetadata(args.contract_metadata),
  set_gas_price(args, current) {
    const burnPrice = optional(args.yocto_per_gas, "yocto_per_gas", asGasPrice) ?? current.burnPrice;
    const purchasePrice = optional(args.purchase_yocto_per_gas, "purchase_yocto_per_gas", asGasPrice);
    current.burnPrice = burnPrice;
    current.purchasePrice = purchasePrice ?? current.purchasePrice;
    // The protocol never sells gas for less than it burns it at.
    if (current.purchasePrice < burnPrice) current.purchasePrice = burnPrice;
    return { yocto_per_gas: `${burnPrice}`, purchase_yocto_per_gas: `${current.purchasePrice}` };
  },
  set_fees(args, current) {
    current.dropFee = optional(args.drop_fee, "drop_fee", asNear) ?? current.dropFee;
    current.keyFee = optional(args.key_fee, "key_fee", asNear) ?? current.keyFee;
    return { drop_fee: `${current.dropFee}`, key_fee: `${current.keyFee}` };
  },
  set_fees_per_user(args, current) {
    const accountId = asAccountId(args.account_id, "account_id");
    const fees = { version: 1, dropFee: asNear(args.drop_fee, "drop_fee"), keyFee: asNear(args.key_fee, "key_fee") };
    userFees.save(accountId, fees);
    current.hasUserFees = true;
    return { account_id: accountId, drop_fee: `${fees.dropFee}`, key_fee: `${fees.keyFee}` };
  },
  freeze_contract: (_args, current) => ({ frozen: (current.frozen = true) }),
  unfreeze_contract: (_args, current) => ({ frozen: (current.frozen = false) }),
  add_prohibited_method(args) {
    const method = asMethodName(args.method, "method");
    const methods = withItem(prohibitedMethods(), method, "method", LIMITS.prohibitedMethods);
    prohibitedMethodsTable.save("", { version: 1, methods });
    return { method };
  },
  set_funders: (args, current) => saveFunders(args.account_ids, "account_ids", current),
  mark_contract(args) {
    const contract = asOtherAccount(args.contract_id, "contract_id");
    const mark = optional(args.role, "role", (role, at) => asOneOf(role, at, ROLES));
    changeRole(contract, (role) => (role.mark = mark));
    return { contract_id: contract, role: mark };
  },
  add_to_refund_allowlist: logOnly,
  remove_from_refund_allowlist: logOnly,
  add_trusted_root(args, current) {
    const root = asAccountId(args.root_account, "root_account");
    current.trustedRoots = withItem(current.trustedRoots, root, "root_account", LIMITS.trustedRoots);
    return { root_account: root };
  },
  remove_trusted_root(args, current) {
    const root = asAccountId(args.root_account, "root_account");
    current.trustedRoots = current.trustedRoots.filter((other) => other !== root);
    return { root_account: root };
  },
} satisfies Record<string, Change>;

function requireOwner(): void {
  if (caller() !== settings().owner) throw unauthorized(caller(), settings().owner);
}

/** The owner's records are paid for out of spare NEAR, or they would lock NEAR that belongs to users. */
function payForGrowth(usageBefore: bigint): void {
  flushTables();
  const bytes = Number(near.storageUsage() - usageBefore);
  if (bytes <= 0) return;
  const shortfall = -(leastSpare() + CUSHION);
  if (shortfall > 0n) {
    throw new LinkdropError("InsufficientBalance", { account_id: thisAccount(), shortfall: `${shortfall}` });
  }
  payForStorage(SPARE, bytes);
}

/** The caller must already have been checked. */
export function changeSettings(method: keyof typeof CHANGES, args: Args): void {
  const usageBefore = near.storageUsage();
  const change: Change = CHANGES[method];
  settingsTable.save("", settings());
  const values = change(args, settings());
  if (GROWING.includes(method)) payForGrowth(usageBefore);
  emit("settings_changed", { method, values });
}

export function changeAsOwner(method: keyof typeof CHANGES, args: Args): void {
  requireOwner();
  changeSettings(method, args);
}

export function withdrawFees(args: Args): NearPromise | true {
  requireOwner();
  const receiver = asAccountId(args.withdraw_to, "withdraw_to");
  const { fees } = totals();
  measureSpare();
  return fees === 0n || payOut(FEES, receiver, fees);
}
