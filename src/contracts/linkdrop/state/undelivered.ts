// What did not arrive when a use was spent. Each link lists these records, and `link.undelivered` is their number.
import { packRecord } from "../../shared/native";
import { unpackVersioned } from "../../shared/table";
import { type Link, linkId } from "./links";
import { itemAt, itemBytes, LONGEST_COUNT_KEY, putItem, removeItem } from "./lists";
import { PREFIX } from "./prefixes";

const UNDELIVERED = {
  version: 1,
  accountId: "",
  group: 0,
  useNumber: 1,
  /** Their places among the use's tokens and calls. */
  assets: [] as number[],
  /** What is left of the use's NEAR, for their deposits. */
  escrow: 0n,
  /** How often the calls among them may still be tried. */
  tries: 0,
};

export type Undelivered = typeof UNDELIVERED;

/** A record with every field at its largest, and how much of that may stay unused. */
export const UNDELIVERED_BYTES = itemBytes(1 + 2 * LONGEST_COUNT_KEY.length, 112);
export const UNDELIVERED_HEADROOM_BYTES = 120;

const listOf = (link: Link) => PREFIX.undelivered + linkId(link);

export function undeliveredAt(link: Link, index: number): Undelivered {
  return unpackVersioned(itemAt(listOf(link), index), UNDELIVERED);
}

/** The caller saves the link. */
export function addUndelivered(link: Link, record: Undelivered): void {
  putItem(listOf(link), link.undelivered++, packRecord(record, UNDELIVERED));
}

export function removeUndelivered(link: Link, index: number): void {
  removeItem(listOf(link), index, --link.undelivered);
}
