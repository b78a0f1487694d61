// Deleting a drop. It stays while anything of it is live or in flight, so that no callback finds it gone.
import { gasLeft, type Ggas, storageCost } from "../../shared/context";
import { countKey } from "../../shared/table";
import { emitKeypom } from "../events";
import { WORK } from "../gas";
import { balanceOf, gasRefundOf, move, payForStorage, refundStorage, SPARE } from "../ledger/ledger";
import { accountOf, countDrops } from "../state/accounts";
import { changeRole, releaseLastCallTarget } from "../state/contract-roles";
import {
  type Drop,
  dropDetails,
  dropIdText,
  drops,
  funderDropList,
  reservedIdBytes,
  reservedIds,
  saveDrop,
} from "../state/drops";
import { removeItem } from "../state/lists";
import { nftTerms } from "../state/movables";
import { hasStock, poolKey, pools } from "../state/pools";
import { memberAt, type SaleList, saleOf, sales } from "../state/sales";
import { useKey, uses } from "../state/uses";
import { refundLazyUses } from "./lazy-uses";
import { removePaidMember } from "./sale-members";

const SALE_LISTS: SaleList[] = ["allowlist", "blocklist"];
/** A part is a group of uses, a call target or a member of a sale's list. None takes more than two removals. */
const PART_GAS = 2 * WORK.removeRecord;
/** A callback reserves no more than this for closing a drop. A larger one is left to `delete_keys`. */
const MOST_GAS_RESERVED = WORK.closeDrop + 30 * WORK.removeRecord;

/** A receipt's storage proof may take 4 MB, and each removal counts as 2 kB and more. This leaves room for the values. */
export const MOST_REMOVALS = 1000;

/** What closing needs apart from the parts. */
function gasToErase(drop: Drop): Ggas {
  const records = 2 * drop.pools.length + Number(drop.reservesId) + Number(drop.hasSale) + Number(drop.hasNftKeys);
  return WORK.closeDrop + records * WORK.removeRecord + drop.storageBytes * WORK.removedByte;
}

function gasToClose(drop: Drop): Ggas {
  return gasToErase(drop) + drop.groupCount * WORK.removeRecord + drop.callTargets * PART_GAS;
}

/** What a callback reserves, if it may have to close the drop. */
export function gasReservedToClose(drop: Drop): Ggas {
  return Math.min(gasToClose(drop), MOST_GAS_RESERVED);
}

/** With this much, closing a drop makes progress. */
export function leastGasToClose(drop: Drop): Ggas {
  return WORK.finish + gasToErase(drop) + 2 * PART_GAS;
}

function membersOf(drop: Drop): number {
  const sale = saleOf(drop);
  return sale === null ? 0 : sale.allowlist + sale.blocklist;
}

function partsOf(drop: Drop): number {
  return drop.groupCount + drop.callTargets + membersOf(drop);
}

function removePart(drop: Drop): void {
  const sale = saleOf(drop);
  const list = sale && SALE_LISTS.find((name) => sale[name] > 0);
  if (sale && list) removePaidMember(drop, list, memberAt(drop, list, sale[list] - 1));
  else if (drop.callTargets > 0) releaseLastCallTarget(drop);
  else uses.remove(useKey(drop.number, --drop.groupCount));
}

/** Gives true once no part is left. Only a drop that is closing may be left with some of them. */
function removeParts(drop: Drop, reserved: Ggas, removals: number): boolean {
  let parts = partsOf(drop);
  const allowed = Math.min(parts, removals / 2);
  const fitsWhole = allowed === parts && gasLeft() >= reserved + gasToClose(drop) + membersOf(drop) * PART_GAS;
  if (!fitsWhole && !drop.closing) return false;
  saveDrop(drop);
  const least = reserved + gasToErase(drop) + PART_GAS;
  // A released target is written only when the call ends.
  for (
    let removed = 0;
    removed < allowed && (fitsWhole || gasLeft() >= least + removed * WORK.writeRecord);
    removed++
  ) {
    removePart(drop);
    parts--;
  }
  return parts === 0 && (fitsWhole || gasLeft() >= reserved + gasToErase(drop));
}

function eraseRecords(drop: Drop): void {
  drop.pools.forEach(([, contract], index) => {
    changeRole(contract, (role) => role.pools--);
    pools.remove(poolKey(drop.number, index));
  });
  if (drop.hasDetails) dropDetails.remove(countKey(drop.number));
  if (drop.hasNftKeys) nftTerms.remove(countKey(drop.number));
  if (drop.hasSale) sales.remove(countKey(drop.number));
}

/** The reservation outlives the drop, so its storage is paid back only out of what the contract can spare. */
function reserveId(drop: Drop): void {
  if (reservedIds.has(drop.id)) return;
  reservedIds.save(drop.id, { version: 1, funder: drop.funder });
  const bytes = reservedIdBytes(drop);
  payForStorage(balanceOf(drop.funder), bytes);
  move(SPARE, gasRefundOf(drop.funder), storageCost(bytes));
}

function erase(drop: Drop): void {
  refundLazyUses(drop, drop.registeredUses);
  eraseRecords(drop);
  drops.remove(drop.id);
  refundStorage(balanceOf(drop.funder), drop.storageBytes, drop.headroomBytes);
  countDrops(drop.funder, -1);
  const movedId = removeItem(funderDropList(drop.funder), drop.funderSlot, accountOf(drop.funder).dropCount);
  if (movedId !== null) drops.table.change(movedId).funderSlot = drop.funderSlot;
  if (drop.reservesId) reserveId(drop);
  emitKeypom("drop_deletion", { funder_id: drop.funder, drop_id: dropIdText(drop.id) });
}

export function isEmpty(drop: Drop): boolean {
  return drop.linkCount === 0 && drop.pendingLinks === 0 && drop.withdrawalsInFlight === 0 && !hasStock(drop);
}

/** Deletes the drop if nothing is left in it, and if the gas allows. `reserved` is what the caller needs afterwards. */
export function closeIfEmpty(drop: Drop, reserved: Ggas, removals = MOST_REMOVALS): boolean {
  if (!isEmpty(drop) || !removeParts(drop, reserved + WORK.finish, removals)) return false;
  erase(drop);
  return true;
}
