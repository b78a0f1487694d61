// Lists that store each item in a record of its own. Whoever owns a list stores its length. A removal moves the last
// item into the gap.
import { LookupMap, UnorderedMap, Vector } from "near-sdk-js";
import { type ByteString, readStorage, takeStorage, writeStorage } from "../../shared/native";
import { countKey, RECORD_OVERHEAD_BYTES, type Table, type Versioned } from "../../shared/table";
import { LinkdropError } from "../errors";

/** A count in a storage key is priced at its longest, so that prices do not depend on the order of calls. */
export const LONGEST_COUNT_KEY = "\xff\xff\xff\xff\x7f";

function present(item: ByteString | null): ByteString {
  if (item === null) throw new LinkdropError("InconsistentState", { table: "list" });
  return item;
}

export function itemAt(list: ByteString, slot: number): ByteString {
  return present(readStorage(list + countKey(slot)));
}

export function putItem(list: ByteString, slot: number, item: ByteString): void {
  writeStorage(list + countKey(slot), item);
}

export function takeItem(list: ByteString, slot: number): ByteString {
  return present(takeStorage(list + countKey(slot)));
}

/** `newLength` is the list's length after the removal. Gives the item that moved into the slot, if one did. */
export function removeItem(list: ByteString, slot: number, newLength: number): ByteString | null {
  const last = takeItem(list, newLength);
  if (slot === newLength) return null;
  putItem(list, slot, last);
  return last;
}

export function itemBytes(listKeyLength: number, itemLength: number): number {
  return RECORD_OVERHEAD_BYTES + listKeyLength + LONGEST_COUNT_KEY.length + itemLength;
}

interface Length {
  get(): number;
  set(length: number): void;
}

// The methods that `RecordMap` does not replace would misread its records as JSON, and every call pays to load them.
for (const { prototype } of [UnorderedMap, Vector, LookupMap]) {
  for (const name of Reflect.ownKeys(prototype)) if (name !== "constructor") Reflect.deleteProperty(prototype, name);
}

/** An `UnorderedMap` without the SDK's two layers of JSON: a record holds its own slot, and is packed once. */
export class RecordMap<T extends Versioned & { slot: number }> extends UnorderedMap<T> {
  constructor(
    readonly table: Table<T>,
    protected readonly list: ByteString,
    protected readonly storedLength: Length,
  ) {
    super(list);
  }

  override get length(): number {
    return this.storedLength.get();
  }

  override isEmpty(): boolean {
    return this.length === 0;
  }

  override get(key: ByteString): T | null {
    return this.table.get(key);
  }

  /** Saves a record that is already in the map. */
  override set(key: ByteString, record: T): null {
    this.table.save(key, record);
    return null;
  }

  /** Adds a record under a key that the caller knows to be free, which saves a read. */
  add(key: ByteString, record: T): void {
    record.slot = this.length;
    putItem(this.list, record.slot, key);
    this.storedLength.set(record.slot + 1);
    this.table.save(key, record);
  }

  override remove(key: ByteString): T {
    return this.erase(key, null);
  }

  /** `perhapsLast` is a key whose record is already loaded. If it is the last, a paged list need not read its page. */
  erase(key: ByteString, perhapsLast: ByteString | null): T {
    const record = this.table.require(key);
    const length = this.length - 1;
    let known = record.slot === length ? key : null;
    if (perhapsLast !== null && this.table.require(perhapsLast).slot === length) known = perhapsLast;
    this.storedLength.set(length);
    this.table.remove(key);
    const lastKey = this.takeLastKey(length, known);
    if (lastKey === key) return record;
    putItem(this.list, record.slot, lastKey);
    this.table.change(lastKey).slot = record.slot;
    return record;
  }

  protected takeLastKey(slot: number, _known: ByteString | null): ByteString {
    return takeItem(this.list, slot);
  }

  keyAt(slot: number): ByteString {
    return itemAt(this.list, slot);
  }
}
