// A lazy drop's NEAR is not paid with its links. The funder registers uses, and each claim takes one of them.
import { emit } from "../events";
import { balanceOf, ESCROW, move } from "../ledger/ledger";
import { type Drop, dropIdText, saveDrop } from "../state/drops";

/** Gives the NEAR of this many registered uses back to the funder. */
export function refundLazyUses(drop: Drop, uses: number): void {
  if (uses === 0) return;
  drop.registeredUses -= uses;
  saveDrop(drop);
  move(ESCROW, balanceOf(drop.funder), drop.lazyNear * BigInt(uses));
  const change = { drop_id: dropIdText(drop.id), contract_id: null, amount: `${uses}` };
  emit("stock_withdrawn", { ...change, receiver_id: drop.funder, success: true });
}
