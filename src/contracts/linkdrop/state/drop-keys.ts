// The list of a drop's keys. It is stored in pages, since a write costs far more than the bytes that it carries.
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

export function keyInDrop(drop: Drop, slot: number): Key {
  return present(pages.require(pageKey(drop, slot)).keys[slot % KEYS_PER_PAGE]);
}

export function putKeyInDrop(drop: Drop, slot: number, key: Key): void {
  pages.change(pageKey(drop, slot)).keys[slot % KEYS_PER_PAGE] = key;
}

export function appendKeysToDrop(drop: Drop, keys: Key[]): void {
  for (let start = 0; start < keys.length;) {
    const filled = drop.linkCount % KEYS_PER_PAGE;
    const added = keys.slice(start, (start += KEYS_PER_PAGE - filled));
    if (filled === 0) pages.save(pageKey(drop, drop.linkCount), { version: 1, keys: added });
    else pages.change(pageKey(drop, drop.linkCount)).keys.push(...added);
    drop.linkCount += added.length;
  }
}

/** The last key moves into the gap. Gives that key, unless it was the one removed. */
export function removeKeyFromDrop(drop: Drop, slot: number): Key | null {
  const lastSlot = --drop.linkCount;
  const lastPage = pageKey(drop, lastSlot);
  const last = present(pages.change(lastPage).keys.pop());
  if (lastSlot % KEYS_PER_PAGE === 0) pages.remove(lastPage);
  if (slot === lastSlot) return null;
  putKeyInDrop(drop, slot, last);
  return last;
}
