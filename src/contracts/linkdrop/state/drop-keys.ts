// The list of a drop's keys. It is stored in pages, since a write costs far more than the bytes that it carries.
// Every change touches the last page, so that one is kept in the drop's own record. The caller saves the drop.
import type { Key } from "../../shared/keys";
import { countKey, RECORD_OVERHEAD_BYTES, Table } from "../../shared/table";
import { LinkdropError } from "../errors";
import type { Drop } from "./drops";
import { LONGEST_COUNT_KEY } from "./lists";
import { PREFIX } from "./prefixes";

const KEYS_PER_PAGE = 8;

/** A page without its keys. A drop pays for one, and each link for its share of the others. */
export const PAGE_BYTES = RECORD_OVERHEAD_BYTES + 1 + 2 * LONGEST_COUNT_KEY.length + 3;
export const PAGE_BYTES_PER_KEY = 1 + Math.ceil(PAGE_BYTES / KEYS_PER_PAGE);

const pages = new Table(PREFIX.dropLinkList, { version: 1, keys: [] as Key[] });

function pageKey(drop: Drop, slot: number): string {
  return countKey(drop.number) + countKey(Math.floor(slot / KEYS_PER_PAGE));
}

function present(key: Key | undefined): Key {
  if (key === undefined) throw new LinkdropError("InconsistentState", { table: PREFIX.dropLinkList });
  return key;
}

function isInRecord(drop: Drop, slot: number): boolean {
  return slot >= drop.linkCount - drop.lastKeys.length;
}

export function keyInDrop(drop: Drop, slot: number): Key {
  const keys = isInRecord(drop, slot) ? drop.lastKeys : pages.require(pageKey(drop, slot)).keys;
  return present(keys[slot % KEYS_PER_PAGE]);
}

export function putKeyInDrop(drop: Drop, slot: number, key: Key): void {
  const keys = isInRecord(drop, slot) ? drop.lastKeys : pages.change(pageKey(drop, slot)).keys;
  keys[slot % KEYS_PER_PAGE] = key;
}

function bringInLastPage(drop: Drop): void {
  if (drop.lastKeys.length > 0) return;
  const key = pageKey(drop, drop.linkCount - 1);
  drop.lastKeys = pages.changeOrRemove(key).keys;
  pages.remove(key);
}

export function appendKeysToDrop(drop: Drop, keys: Key[]): void {
  for (let start = 0; start < keys.length;) {
    const filled = drop.linkCount % KEYS_PER_PAGE;
    if (filled > 0) bringInLastPage(drop);
    else if (drop.lastKeys.length > 0)
      pages.save(pageKey(drop, drop.linkCount - 1), { version: 1, keys: drop.lastKeys });
    const added = keys.slice(start, (start += KEYS_PER_PAGE - filled));
    drop.lastKeys = filled === 0 ? added : drop.lastKeys.concat(added);
    drop.linkCount += added.length;
  }
}

/** The last key moves into the gap. Gives that key, unless it was the one removed. */
export function removeKeyFromDrop(drop: Drop, slot: number): Key | null {
  bringInLastPage(drop);
  const last = present(drop.lastKeys.pop());
  if (slot === --drop.linkCount) return null;
  putKeyInDrop(drop, slot, last);
  return last;
}
