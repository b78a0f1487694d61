// The end of a link, whether it was spent or deleted. The caller deletes its access key and releases its allowance.
import type { Key } from "../../shared/keys";
import { balanceOf, ESCROW, gasRefundOf, move, refundStorage, SPARE } from "../ledger/ledger";
import type { Drop } from "../state/drops";
import { eraseLink, type Link } from "../state/links";
import { isMovable } from "../state/movables";
import { banBytes, banKey } from "./ended-keys";
import {
  extrasHeadroomBytes,
  headroomBond,
  linkHeadroomBytes,
  linkRoomBytes,
  roomHeadroomBytes,
  unspentAllowance,
  unspentEscrow,
} from "./link-costs";
import { eraseMovable, unspentMoves } from "./movable-links";

/** What ended links give back to one payer. It is added up first, since a move for each of 100 links would be dear. */
export interface Refund {
  bytes: number;
  headroomBytes: number;
  escrow: bigint;
  /** Unspent allowance and spent bonds, which only spare NEAR can repay. */
  gas: bigint;
}

export function newRefund(): Refund {
  return { bytes: 0, headroomBytes: 0, escrow: 0n, gas: 0n };
}

/** Erases the link, and adds all that it leaves to `refund`. A ban keeps some of its storage. */
export function endLink(drop: Drop, key: Key, link: Link, refund: Refund, bansKey: boolean): void {
  if (isMovable(drop)) {
    refund.escrow += unspentMoves(drop, link);
    eraseMovable(drop, link);
  }
  eraseLink(drop, key, link);
  if (bansKey) banKey(key);
  refund.bytes += drop.linkBytes + link.extraBytes - (bansKey ? banBytes(key) : 0);
  refund.headroomBytes += linkHeadroomBytes(link.buyer !== "") + extrasHeadroomBytes(link);
  refund.gas += unspentAllowance(drop, link) + link.spentBond;
  refund.escrow += unspentEscrow(drop, link);
  if (!link.hasRoom) return;
  refund.bytes += linkRoomBytes(drop);
  refund.headroomBytes += roomHeadroomBytes(drop);
  refund.gas += headroomBond(drop);
}

/** Up to `payable` of the gas refund joins the balance at once, where nobody's burning can reach it. */
export function payRefund(payer: string, refund: Refund, payable = 0n): void {
  const balance = balanceOf(payer);
  refundStorage(balance, refund.bytes, refund.headroomBytes);
  move(ESCROW, balance, refund.escrow);
  const paid = refund.gas < payable ? refund.gas : payable;
  move(SPARE, balance, paid);
  if (paid < refund.gas) move(SPARE, gasRefundOf(payer), refund.gas - paid);
}
