/** Code that NEAR refuses to run. The message is the name of nearcore's `PrepareError` variant. */
export class PrepareError extends Error {}

export function malformed(): never {
  throw new PrepareError("Deserialization");
}

export class Reader {
  offset = 0;

  constructor(readonly source: Buffer) {}

  get done(): boolean {
    return this.offset >= this.source.length;
  }

  byte(): number {
    return this.source[this.offset++] ?? malformed();
  }

  /** An unsigned LEB128 number. It also steps over a signed one. */
  number(): number {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      const byte = this.byte();
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
  }

  take(length: number): Buffer {
    if (this.offset + length > this.source.length) malformed();
    return this.source.subarray(this.offset, (this.offset += length));
  }

  sized(): Buffer {
    return this.take(this.number());
  }

  list<Item>(readItem: () => Item): Item[] {
    const items: Item[] = [];
    for (let left = this.number(); left > 0; left--) items.push(readItem());
    return items;
  }
}

export class Writer {
  private buffer = Buffer.allocUnsafe(1024);
  private length = 0;

  /** Pieces are mostly a few bytes long, where a loop beats a native copy. */
  write(source: ArrayLike<number>, start = 0, end = source.length): this {
    const needed = this.length + end - start;
    if (needed > this.buffer.length) this.buffer = Buffer.concat([this.buffer], needed * 2);
    for (let index = start; index < end; index++) this.buffer[this.length++] = source[index] ?? 0;
    return this;
  }

  finish(): Buffer {
    return this.buffer.subarray(0, this.length);
  }
}

/** LEB128 of a number that is not negative; `limit` is 64 where the reader takes it as signed. */
function leb(value: number, limit: number): number[] {
  const bytes: number[] = [];
  let rest = value;
  for (; rest >= limit; rest = Math.floor(rest / 128)) bytes.push((rest % 128) | 128);
  bytes.push(rest);
  return bytes;
}

export const unsigned = (value: number): number[] => leb(value, 128);
export const signed = (value: number): number[] => leb(value, 64);
export const sized = (content: Uint8Array): Buffer => Buffer.concat([Buffer.from(unsigned(content.length)), content]);
export const list = (items: Uint8Array[]): Buffer => Buffer.concat([Buffer.from(unsigned(items.length)), ...items]);
