// Deleting a drop. It stays while anything of it is live or in flight, so that no callback finds it gone.
import { gasLeft, type Ggas, storageCost } from "../../shared/context";
import { countKey } from "../../shared/table";
import { emitKeypom } from "../events";
import { WORK } from "../gas";
import { balanceOf, gasRefundOf, move, payForStorage, refundStorage, SPARE } from "../ledger/ledger";
import { accountOf, countDrops } from "../state/accounts";
import {
  type Drop,
  dropDetails,
  dropIdText,
  drops,
  funderDropList,
  reservedIdBytes,
  reservedIds,
} from "../state/drops";
import { removeItem } from "../state/lists";
import { hasStock, poolKey, poolOf, pools } from "../state/pools";
import { memberAt, type SaleList, saleOf, sales } from "../state/sales";
import { countPools } from "../state/token-contracts";
import { useKey, uses } from "../state/uses";
import { refundLazyUses } from "./lazy-uses";
import { removePaidMember } from "./sale-members";

const SALE_LISTS: SaleList[] = ["allowlist", "blocklist"];
const MEMBER_GAS = 2 * WORK.removeRecord;
/** A callback reserves no more than this for closing a drop. A larger one is left to `delete_keys`. */
const MOST_GAS_RESERVED = WORK.closeDrop + 30 * WORK.removeRecord;

function gasToClose(drop: Drop): Ggas {
  const records = drop.groupCount + 2 * drop.pools.length + (drop.reservesId ? 1 : 0) + (drop.hasSale ? 1 : 0);
  return WORK.closeDrop + records * WORK.removeRecord + drop.storageBytes * WORK.removedByte;
}

/** What a callback reserves, if it may have to close the drop. */
export function gasReservedToClose(drop: Drop): Ggas {
  return Math.min(gasToClose(drop), MOST_GAS_RESERVED);
}

/** Gives true once both lists are empty. Only a drop that is closing may be left with part of them. */
function clearSaleLists(drop: Drop, reserved: Ggas): boolean {
  const sale = saleOf(drop);
  if (sale === null) return true;
  const available = gasLeft() - reserved;
  if (!drop.closing && available < (sale.allowlist + sale.blocklist) * MEMBER_GAS + gasToClose(drop)) return false;
  let removals = Math.floor(available / MEMBER_GAS);
  for (const list of SALE_LISTS) {
    while (sale[list] > 0 && removals-- > 0) removePaidMember(drop, list, memberAt(drop, list, sale[list] - 1));
  }
  return sale.allowlist + sale.blocklist === 0;
}

function eraseParts(drop: Drop): void {
  for (let group = 0; group < drop.groupCount; group++) uses.remove(useKey(drop.number, group));
  drop.pools.forEach(([, contract], index) => {
    countPools(contract, -1, poolOf(drop, index).wasStocked ? -1 : 0);
    pools.remove(poolKey(drop.number, index));
  });
  if (drop.hasDetails) dropDetails.remove(countKey(drop.number));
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
  eraseParts(drop);
  drops.remove(drop.id);
  refundStorage(balanceOf(drop.funder), drop.storageBytes, drop.headroomBytes);
  countDrops(drop.funder, -1);
  const movedId = removeItem(funderDropList(drop.funder), drop.funderSlot, accountOf(drop.funder).dropCount);
  if (movedId !== null) drops.table.change(movedId).funderSlot = drop.funderSlot;
  if (drop.reservesId) reserveId(drop);
  emitKeypom("drop_deletion", { funder_id: drop.funder, drop_id: dropIdText(drop.id) });
}

/** Deletes the drop if nothing is left in it, and if the gas allows. `reserved` is what the caller needs afterwards. */
export function closeIfEmpty(drop: Drop, reserved: Ggas): boolean {
  if (drop.linkCount > 0 || drop.pendingLinks > 0 || drop.withdrawalsInFlight > 0 || hasStock(drop)) return false;
  const kept = reserved + WORK.finish;
  if (!clearSaleLists(drop, kept) || gasLeft() < kept + gasToClose(drop)) return false;
  erase(drop);
  return true;
}
