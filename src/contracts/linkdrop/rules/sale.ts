// Who may add links to someone else's drop, and at what price. Nothing here changes state.
import { near } from "near-sdk-js";
import { LinkdropError, unauthorized } from "../errors";
import type { Drop } from "../state/drops";
import { isMember, type Sale, saleOf } from "../state/sales";

/** Why the account may not buy now, or null if it may. The window includes both of its ends. */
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

/** The price of one link. It throws if the payer may not add so many, but no rule binds the funder. */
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
