import { ContractError } from "./errors";
import {
  type ByteString,
  hasStorage,
  packRecord,
  readStorage,
  removeStorage,
  takeStorage,
  unpackRecord,
  writeStorage,
} from "./native";

/** What the protocol counts for each stored value, beyond its key and itself. */
export const RECORD_OVERHEAD_BYTES = 40;

export interface Versioned {
  version: number;
}

/** What the running call knows of one storage key. */
interface Entry<T> {
  readonly storageKey: ByteString;
  readonly template: T;
  record: T | null;
  isChanged: boolean;
  /** Whether this call has taken the value out of storage, and not written one since. */
  isRemoved: boolean;
}

let changed: Entry<Versioned>[] = [];

function markChanged(entry: Entry<Versioned>): void {
  if (!entry.isChanged) changed.push(entry);
  entry.isChanged = true;
}

/** Writes every record that was saved during this call, once each. */
export function flushTables(): void {
  for (const entry of changed) {
    entry.isChanged = false;
    if (entry.record === null) continue;
    writeStorage(entry.storageKey, packRecord(entry.record, entry.template));
    entry.isRemoved = false;
  }
  changed = [];
}

/** Refuses a record from a later release, since old code would misread it. */
export function unpackVersioned<T extends Versioned>(bytes: ByteString, template: T): T {
  const record = unpackRecord(bytes, template);
  if (record.version === template.version) return record;
  throw new ContractError("UnknownFormat", { found: record.version, supported: template.version });
}

/**
 * Records of one shape under one prefix. Within a call a key always gives the same object, so no two places can hold
 * copies that disagree. A changed record must be passed to `save`.
 */
export class Table<T extends Versioned> {
  private readonly entries = new Map<ByteString, Entry<T>>();

  constructor(
    private readonly prefix: ByteString,
    readonly template: T,
  ) {}

  get(key: ByteString): T | null {
    return (this.entries.get(key) ?? this.load(key, readStorage)).record;
  }

  /** For a record that another record points to. */
  require(key: ByteString): T {
    return (this.entries.get(key) ?? this.load(key, readStorage)).record ?? this.missing();
  }

  has(key: ByteString): boolean {
    const entry = this.entries.get(key);
    return entry === undefined ? hasStorage(this.prefix + key) : entry.record !== null;
  }

  save(key: ByteString, record: T): void {
    const entry = this.entries.get(key) ?? this.newEntry(key);
    entry.record = record;
    markChanged(entry);
  }

  /** Writes at once and remembers nothing, which is cheaper. The rest of the call must not use this key. */
  insert(key: ByteString, record: T): void {
    writeStorage(this.prefix + key, packRecord(record, this.template));
  }

  /** An existing record, to be written when the call ends. */
  change(key: ByteString): T {
    const entry = this.entries.get(key) ?? this.load(key, readStorage);
    markChanged(entry);
    return entry.record ?? this.missing();
  }

  /** Like `change`, for a record that is likely to be removed. One storage access both reads it and removes it. */
  changeOrRemove(key: ByteString): T {
    if (!this.entries.has(key)) this.load(key, takeStorage).isRemoved = true;
    return this.change(key);
  }

  remove(key: ByteString): void {
    const entry = this.entries.get(key) ?? this.newEntry(key);
    if (!entry.isRemoved) removeStorage(entry.storageKey);
    entry.isRemoved = true;
    entry.record = null;
  }

  /** The bytes of storage that this record takes. */
  sizeOf(key: ByteString, record: T): number {
    return RECORD_OVERHEAD_BYTES + this.prefix.length + key.length + packRecord(record, this.template).length;
  }

  private newEntry(key: ByteString): Entry<T> {
    const { prefix, template } = this;
    const entry = { storageKey: prefix + key, template, record: null, isChanged: false, isRemoved: false };
    this.entries.set(key, entry);
    return entry;
  }

  private load(key: ByteString, read: typeof readStorage): Entry<T> {
    const entry = this.newEntry(key);
    const bytes = read(entry.storageKey);
    // No record is empty, so an empty value can mark a key as taken without being one.
    if (bytes !== null && bytes !== "") entry.record = unpackVersioned(bytes, this.template);
    return entry;
  }

  private missing(): never {
    throw new ContractError("InconsistentState", { table: this.prefix });
  }
}

/** A count in as few bytes as it needs, for storage keys. No encoding is the start of another. */
export function countKey(count: number): ByteString {
  return count < 0x80
    ? String.fromCharCode(count)
    : String.fromCharCode(0x80 | (count % 0x80)) + countKey(Math.floor(count / 0x80));
}
