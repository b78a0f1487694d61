import type { ByteString } from "../../shared/native";
import { countKey, RECORD_OVERHEAD_BYTES, Table } from "../../shared/table";
import type { Drop } from "./drops";
import { itemAt, itemBytes, LONGEST_COUNT_KEY, putItem, removeItem } from "./lists";
import { PREFIX } from "./prefixes";

export const SALE = {
  version: 1,
  price: null as bigint | null,
  maxKeys: null as number | null,
  startNs: null as bigint | null,
  endNs: null as bigint | null,
  autoWithdraw: null as boolean | null,
  /** An empty allowlist admits nobody. */
  hasAllowlist: false,
  /** How many members each list has. */
  allowlist: 0,
  blocklist: 0,
};

export type Sale = typeof SALE;
export type SaleList = "allowlist" | "blocklist";

/** Enough for every term at its largest, so that changing them costs nothing. */
export const SALE_BYTES = RECORD_OVERHEAD_BYTES + 70;

export const sales = new Table(PREFIX.sale, SALE);

export function saleOf(drop: Drop): Sale | null {
  return drop.hasSale ? sales.require(countKey(drop.number)) : null;
}

/** A purchase reads one member's record. The list beside them lets a deleted drop find them all. */
const members = new Table(PREFIX.saleMember, { version: 1, slot: 0 });

function listKey(drop: Drop, list: SaleList): ByteString {
  return countKey(drop.number) + (list === "allowlist" ? "a" : "b");
}

export const MEMBER_HEADROOM_BYTES = 3 * LONGEST_COUNT_KEY.length + 5;

const LIST_KEY_BYTES = 2 + LONGEST_COUNT_KEY.length;
/** A member's record and its item in the list, without the account id that each of them holds. */
const MEMBER_BYTES = RECORD_OVERHEAD_BYTES + LIST_KEY_BYTES + 7 + itemBytes(LIST_KEY_BYTES, 0);

export function memberBytes(accountIds: string[]): number {
  return accountIds.reduce((sum, accountId) => sum + MEMBER_BYTES + 2 * accountId.length, 0);
}

export function isMember(drop: Drop, list: SaleList, accountId: string): boolean {
  return members.has(listKey(drop, list) + accountId);
}

export function addMember(drop: Drop, list: SaleList, accountId: string): void {
  const slot = sales.change(countKey(drop.number))[list]++;
  putItem(PREFIX.saleMemberList + listKey(drop, list), slot, accountId);
  members.save(listKey(drop, list) + accountId, { version: 1, slot });
}

export function removeMember(drop: Drop, list: SaleList, accountId: string): void {
  const key = listKey(drop, list);
  const { slot } = members.require(key + accountId);
  members.remove(key + accountId);
  const moved = removeItem(PREFIX.saleMemberList + key, slot, --sales.change(countKey(drop.number))[list]);
  if (moved !== null) members.change(key + moved).slot = slot;
}

export function memberAt(drop: Drop, list: SaleList, slot: number): string {
  return itemAt(PREFIX.saleMemberList + listKey(drop, list), slot);
}
