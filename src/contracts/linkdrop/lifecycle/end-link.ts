// The end of a link, whether it was spent or deleted. The caller deletes its access key and releases its allowance.
import type { Key } from "../../shared/keys";
import { balanceOf, ESCROW, gasRefundOf, move, refundStorage, SPARE } from "../ledger/ledger";
import type { Drop } from "../state/drops";
import { eraseLink, type Link } from "../state/links";
import { banBytes, banKey } from "./ended-keys";
import { extrasHeadroomBytes, linkHeadroomBytes, unspentAllowance } from "./link-costs";

/** What ended links give back to one payer. It is added up first, since a move for each of 100 links would be dear. */
export interface Refund {
  bytes: number;
  headroomBytes: number;
  escrow: bigint;
  unspentAllowance: bigint;
}

export function newRefund(): Refund {
  return { bytes: 0, headroomBytes: 0, escrow: 0n, unspentAllowance: 0n };
}

/** Erases the link, and adds its storage and its unspent allowance to `refund`. A ban keeps some of that storage. */
export function endLink(drop: Drop, key: Key, link: Link, refund: Refund, bansKey: boolean): void {
  eraseLink(drop, key, link);
  if (bansKey) banKey(key);
  refund.bytes += drop.linkBytes + link.extraBytes - (bansKey ? banBytes(key) : 0);
  refund.headroomBytes += linkHeadroomBytes(link.buyer !== "") + extrasHeadroomBytes(link);
  refund.unspentAllowance += unspentAllowance(drop, link);
}

export function payRefund(payer: string, refund: Refund): void {
  const balance = balanceOf(payer);
  refundStorage(balance, refund.bytes, refund.headroomBytes);
  move(ESCROW, balance, refund.escrow);
  move(SPARE, gasRefundOf(payer), refund.unspentAllowance);
}
