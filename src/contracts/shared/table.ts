import { ContractError } from "./errors";
import {
  type ByteString,
  hasStorage,
  packRecord,
  readStorage,
  removeStorage,
  unpackRecord,
  writeStorage,
} from "./native";

/** What the protocol counts for each stored value, beyond its key and itself. */
export const RECORD_OVERHEAD_BYTES = 40;

export interface Versioned {
  version: number;
}

const changedTables: Table<Versioned>[] = [];

/** Writes every record that was saved during this call, once each. */
export function flushTables(): void {
  while (changedTables.length > 0) changedTables.pop()?.flush();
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
  private readonly loaded = new Map<ByteString, T | null>();
  private changed = new Set<ByteString>();

  constructor(
    private readonly prefix: ByteString,
    readonly template: T,
  ) {}

  get(key: ByteString): T | null {
    const known = this.loaded.get(key);
    if (known !== undefined) return known;
    const bytes = readStorage(this.prefix + key);
    // No record is empty, so an empty value can mark a key as taken without being one.
    const record = bytes === null || bytes === "" ? null : unpackVersioned(bytes, this.template);
    this.loaded.set(key, record);
    return record;
  }

  /** For a record that another record points to. */
  require(key: ByteString): T {
    const record = this.get(key);
    if (record === null) throw new ContractError("InconsistentState", { table: this.prefix });
    return record;
  }

  has(key: ByteString): boolean {
    const known = this.loaded.get(key);
    return known === undefined ? hasStorage(this.prefix + key) : known !== null;
  }

  save(key: ByteString, record: T): void {
    this.loaded.set(key, record);
    if (this.changed.size === 0) changedTables.push(this);
    this.changed.add(key);
  }

  /** An existing record, to be written when the call ends. */
  change(key: ByteString): T {
    const record = this.require(key);
    this.save(key, record);
    return record;
  }

  remove(key: ByteString): void {
    this.loaded.set(key, null);
    removeStorage(this.prefix + key);
  }

  /** The bytes of storage that this record takes. */
  sizeOf(key: ByteString, record: T): number {
    return RECORD_OVERHEAD_BYTES + this.prefix.length + key.length + packRecord(record, this.template).length;
  }

  flush(): void {
    const { changed } = this;
    this.changed = new Set();
    changed.forEach((key) => {
      const record = this.loaded.get(key);
      if (record) writeStorage(this.prefix + key, packRecord(record, this.template));
    });
  }
}

/** A count in as few bytes as it needs, for storage keys. No encoding is the start of another. */
export function countKey(count: number): ByteString {
  return count < 0x80
    ? String.fromCharCode(count)
    : String.fromCharCode(0x80 | (count % 0x80)) + countKey(Math.floor(count / 0x80));
}
