// The funder's methods that change a sale.
import { type Args, isGiven } from "../shared/args";
import { storageCost } from "../shared/context";
import { invalidArgument } from "../shared/errors";
import { countKey } from "../shared/table";
import { LinkdropError } from "./errors";
import { emit } from "./events";
import { requireBalance } from "./ledger/balances";
import { balanceOf, receiveDeposit } from "./ledger/ledger";
import { addPaidMembers, removePaidMember } from "./lifecycle/sale-members";
import { asAccountList, withSaleTerms } from "./parse/config";
import { type Drop, dropIdText, findCallersDrop, requireOpen } from "./state/drops";
import { isMember, memberBytes, type Sale, type SaleList, saleOf, sales } from "./state/sales";

const TERMS = ["max_num_keys", "price_per_key", "auto_withdraw_funds", "start", "end"];

function findCallersSale(args: Args): [Drop, Sale] {
  const drop = findCallersDrop(args.drop_id);
  const sale = saleOf(drop);
  if (sale === null) throw new LinkdropError("NoSale", { drop_id: dropIdText(drop.id) });
  requireOpen(drop);
  receiveDeposit(balanceOf(drop.funder));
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
  requireBalance(drop.funder, storageCost(memberBytes(added)), "InsufficientDeposit");
  addPaidMembers(drop, list, added);
  if (list === "allowlist") sales.change(countKey(drop.number)).hasAllowlist = true;
  emit("sale_updated", { drop_id: dropIdText(drop.id), change: `added_to_${list}`, account_ids: added });
}

export function removeFromSaleList(args: Args, list: SaleList): void {
  const [drop, sale] = findCallersSale(args);
  const accountIds = asAccountList(args.account_ids, "account_ids");
  if (list === "allowlist" ? !sale.hasAllowlist : sale.blocklist === 0) {
    throw new LinkdropError("NoSale", { drop_id: dropIdText(drop.id), missing: list });
  }
  const removed = accountIds.filter((id) => isMember(drop, list, id));
  for (const id of removed) removePaidMember(drop, list, id);
  // As in Keypom, taking the last member off the allowlist opens the sale to everyone.
  if (list === "allowlist" && removed.length > 0 && sale.allowlist === 0) sale.hasAllowlist = false;
  emit("sale_updated", { drop_id: dropIdText(drop.id), change: `removed_from_${list}`, account_ids: removed });
}
