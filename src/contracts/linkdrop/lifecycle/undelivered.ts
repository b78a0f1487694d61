// Keeping a claimer's right to what did not arrive. The tokens stay in the stock, where new claims leave them alone.
import { MAX_U128 } from "../../shared/args";
import { onlyAssetsAt, tokensAndCallsOf } from "../assets";
import { ESCROW, IN_FLIGHT, move, payForStorage, type Place, refundStorage } from "../ledger/ledger";
import { atLeastZero } from "../ledger/spare";
import { type Asset, isCall } from "../state/assets";
import type { Claim } from "../state/claims";
import type { Link } from "../state/links";
import { poolKey, pools } from "../state/pools";
import {
  addUndelivered,
  removeUndelivered,
  type Undelivered,
  UNDELIVERED_BYTES,
  UNDELIVERED_HEADROOM_BYTES,
} from "../state/undelivered";
import { useKey, uses } from "../state/uses";

export function undeliveredAssets(link: Link, { group, assets }: Undelivered): Asset[] {
  return onlyAssetsAt(tokensAndCallsOf(uses.require(useKey(link.dropNumber, group)), link.extraFts), assets);
}

function keepInStock(link: Link, assets: Asset[], sign: 1n | -1n): void {
  for (const token of assets) {
    if (isCall(token)) continue;
    const pool = pools.change(poolKey(link.dropNumber, token.pool));
    // Only a token that lies about its amounts can pass these bounds, and that must not make a callback fail.
    const kept = atLeastZero(pool.kept + sign * token.amount);
    pool.kept = kept < MAX_U128 ? kept : MAX_U128;
  }
}

/** Stores the record with all the NEAR that the claim still has in flight, apart from its `refund`. */
export function keepUndelivered(link: Link, claim: Claim, assets: Asset[]): void {
  const { accountId, group, useNumber, triesLeft: tries } = claim;
  const escrow = claim.escrow - claim.paidOut - claim.refund - claim.recordDeposit;
  addUndelivered(link, {
    version: 1,
    accountId,
    group,
    useNumber,
    assets: assets.map(({ index }) => index),
    escrow,
    tries,
  });
  keepInStock(link, assets, 1n);
  payForStorage(IN_FLIGHT, UNDELIVERED_BYTES, UNDELIVERED_HEADROOM_BYTES);
  move(IN_FLIGHT, ESCROW, escrow);
}

/** Removes the record, and moves its NEAR to `to`. A collection has its `assets` unpacked already. */
export function releaseUndelivered(
  link: Link,
  index: number,
  record: Undelivered,
  to: Place,
  assets = undeliveredAssets(link, record),
): void {
  removeUndelivered(link, index);
  keepInStock(link, assets, -1n);
  refundStorage(to, UNDELIVERED_BYTES, UNDELIVERED_HEADROOM_BYTES);
  move(ESCROW, to, record.escrow);
}
