import { isUtf8 } from "node:buffer";
import { isAccountId } from "./account-id";

export class DecodeError extends Error {}

/** Reads borsh in place. The `borsh` package would turn a contract's code into an array of numbers. */
export class BorshReader {
  offset = 0;

  constructor(readonly source: Buffer) {}

  fixed(length: number): Buffer {
    if (this.offset + length > this.source.length) throw new DecodeError("Unexpected length of input");
    return this.source.subarray(this.offset, (this.offset += length));
  }

  u8(): number {
    return this.fixed(1).readUInt8();
  }

  u64(): bigint {
    return this.fixed(8).readBigUInt64LE();
  }

  u128(): bigint {
    return this.u64() | (this.u64() << 64n);
  }

  /** The tag of an option, or of an enum with two variants. */
  flag(): boolean {
    const tag = this.u8();
    if (tag > 1) throw new DecodeError(`Unexpected variant tag: ${tag}`);
    return tag === 1;
  }

  bytes(): Buffer {
    return this.fixed(this.fixed(4).readUInt32LE());
  }

  string(): string {
    const bytes = this.bytes();
    if (!isUtf8(bytes)) throw new DecodeError("invalid utf-8 sequence");
    return bytes.toString();
  }

  accountId(): string {
    const id = this.string();
    if (!isAccountId(id)) throw new DecodeError(`invalid account id ${JSON.stringify(id.slice(0, 80))}`);
    return id;
  }

  list<Item>(readItem: () => Item): Item[] {
    const items: Item[] = [];
    for (let left = this.fixed(4).readUInt32LE(); left > 0; left--) items.push(readItem());
    return items;
  }
}
