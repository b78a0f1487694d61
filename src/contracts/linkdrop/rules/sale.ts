// Who may add links to someone else's drop, and at what price. Nothing here changes state.
import { near } from "near-sdk-js";
import { tokensAndCallsOf } from "../assets";
import { requireStockFor } from "../assets/tokens";
import { LinkdropError, unauthorized } from "../errors";
import { isCall } from "../state/assets";
import type { Drop } from "../state/drops";
import { poolOf } from "../state/pools";
import { isMember, type Sale, saleOf } from "../state/sales";
import { requireMayFund } from "../state/settings";
import { useKey, uses, usesInGroup } from "../state/uses";
import { LIMITS } from "../wire";
import { requireNotExpired } from "./claim";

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

/** The price of one link. It throws if the payer may not add so many, but no sale binds the funder. */
export function priceFor(drop: Drop, payer: string, count: number): bigint {
  if (payer === drop.funder) {
    requireMayFund(payer);
    return 0n;
  }
  const sale = saleOf(drop);
  if (sale === null) throw unauthorized(payer, drop.funder);
  const refusal = whyNotAdmitted(drop, sale, payer);
  if (refusal !== null) throw refusal;
  const issued = drop.nextKeyId + drop.pendingLinks;
  if (sale.maxKeys !== null && issued + count > sale.maxKeys) {
    throw new LinkdropError("SoldOut", { asked: count, available: Math.max(0, sale.maxKeys - issued) });
  }
  if (sale.price) requireClaimable(drop, count);
  return sale.price ?? 0n;
}

/** Nobody pays for links that have expired, or that the stock cannot serve. */
function requireClaimable(drop: Drop, count: number): void {
  const taken = drop.pools.map(() => 0n);
  for (let group = 0; group < Math.min(drop.groupCount, LIMITS.groupsCheckedBySale); group++) {
    const use = uses.require(useKey(drop.number, group));
    requireNotExpired(use);
    for (const { pool, amount } of tokensAndCallsOf(use).filter((asset) => !isCall(asset))) {
      taken[pool] = (taken[pool] ?? 0n) + amount * BigInt(usesInGroup(use));
    }
  }
  // What the live links will still take is known only if each has one use. That includes what is kept for claimers.
  const hasOneUse = drop.totalUses === 1;
  const links = BigInt(hasOneUse ? count + drop.linkCount + drop.pendingLinks : count);
  if (drop.lazyNear > 0n) requireStockFor(null, links * BigInt(drop.totalUses), BigInt(drop.registeredUses));
  drop.pools.forEach(([, contract], index) => {
    const { stock, kept } = poolOf(drop, index);
    requireStockFor(contract, links * (taken[index] ?? 0n), hasOneUse ? stock : stock - kept);
  });
}
