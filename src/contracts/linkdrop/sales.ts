// Who may add links to someone else's drop, at what price, and the funder's methods that change it.
import { near } from "near-sdk-js";
import { type Args, isGiven } from "../shared/args";
import { storageCost } from "../shared/context";
import { invalidArgument } from "../shared/errors";
import { countKey } from "../shared/table";
import { LinkdropError, unauthorized } from "./errors";
import { emit } from "./events";
import { charge, credit, takeDeposit } from "./ledger/balances";
import { releaseStorage, stakeStorage } from "./ledger/spare";
import { asAccountList, withSaleTerms } from "./parse/config";
import { type Drop, dropIdText, findCallersDrop, requireOpen } from "./state/drops";
import {
  addMember,
  isMember,
  MEMBER_HEADROOM_BYTES,
  memberBytes,
  removeMember,
  type Sale,
  type SaleList,
  saleOf,
  sales,
} from "./state/sales";

const TERMS = ["max_num_keys", "price_per_key", "auto_withdraw_funds", "start", "end"];

/** The window includes both of its ends. */
export function whyNotAdmitted(drop: Drop, sale: Sale, accountId: string): LinkdropError | null {
  const nowNs = near.blockTimestamp();
  const { startNs, endNs } = sale;
  if (startNs !== null && nowNs < startNs) return new LinkdropError("SaleNotStarted", { start_ns: `${startNs}` });
  if (endNs !== null && nowNs > endNs) return new LinkdropError("SaleEnded", { end_ns: `${endNs}` });
  const facts = { account_id: accountId };
  if (sale.hasAllowlist && !isMember(drop, "allowlist", accountId)) return new LinkdropError("NotOnAllowlist", facts);
  if (sale.blocklist > 0 && isMember(drop, "blocklist", accountId)) return new LinkdropError("OnBlocklist", facts);
  return null;
}

/** The price of one link, or the reason why this account may not add so many. The funder is free of every rule. */
export function priceFor(drop: Drop, payer: string, count: number): bigint {
  if (payer === drop.funder) return 0n;
  const sale = saleOf(drop);
  if (sale === null) throw unauthorized(payer, drop.funder);
  const refusal = whyNotAdmitted(drop, sale, payer);
  if (refusal !== null) throw refusal;
  const issued = drop.nextKeyId + drop.pendingLinks;
  if (sale.maxKeys !== null && issued + count > sale.maxKeys) {
    throw new LinkdropError("SoldOut", { asked: count, available: Math.max(0, sale.maxKeys - issued) });
  }
  return sale.price ?? 0n;
}

function findCallersSale(args: Args): [Drop, Sale] {
  const drop = findCallersDrop(args.drop_id);
  const sale = saleOf(drop);
  if (sale === null) throw new LinkdropError("NoSale", { drop_id: dropIdText(drop.id) });
  requireOpen(drop);
  takeDeposit(drop.funder);
  return [drop, sale];
}

export function updateSale(args: Args): void {
  const [drop, sale] = findCallersSale(args);
  if (!TERMS.some((term) => isGiven(args[term]))) throw invalidArgument("arguments", `one of ${TERMS.join(", ")}`);
  sales.save(countKey(drop.number), withSaleTerms(sale, args, ""));
  emit("sale_updated", { drop_id: dropIdText(drop.id), change: "terms" });
}

export function addToSaleList(args: Args, list: SaleList): void {
  const [drop] = findCallersSale(args);
  const added = asAccountList(args.account_ids, "account_ids").filter((id) => !isMember(drop, list, id));
  const bytes = added.reduce((sum, id) => sum + memberBytes(id), 0);
  charge(drop.funder, storageCost(bytes), "InsufficientDeposit");
  stakeStorage(bytes, added.length * MEMBER_HEADROOM_BYTES);
  for (const id of added) addMember(drop, list, id);
  if (list === "allowlist") sales.change(countKey(drop.number)).hasAllowlist = true;
  emit("sale_updated", { drop_id: dropIdText(drop.id), change: `added_to_${list}`, account_ids: added });
}

export function dismissMember(drop: Drop, list: SaleList, accountId: string): void {
  removeMember(drop, list, accountId);
  credit(drop.funder, releaseStorage(memberBytes(accountId), MEMBER_HEADROOM_BYTES));
}

export function removeFromSaleList(args: Args, list: SaleList): void {
  const [drop, sale] = findCallersSale(args);
  const accountIds = asAccountList(args.account_ids, "account_ids");
  if (list === "allowlist" ? !sale.hasAllowlist : sale.blocklist === 0) {
    throw new LinkdropError("NoSale", { drop_id: dropIdText(drop.id), missing: list });
  }
  const removed = accountIds.filter((id) => isMember(drop, list, id));
  for (const id of removed) dismissMember(drop, list, id);
  // As in Keypom, taking the last member off the allowlist opens the sale to everyone.
  if (list === "allowlist" && removed.length > 0 && sale.allowlist === 0) sale.hasAllowlist = false;
  emit("sale_updated", { drop_id: dropIdText(drop.id), change: `removed_from_${list}`, account_ids: removed });
}
