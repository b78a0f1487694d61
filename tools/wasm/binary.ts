// The primitives of the wasm binary format.

export class MalformedWasm extends Error {}

export class Reader<Bytes extends Uint8Array = Uint8Array> {
  position = 0;

  constructor(readonly bytes: Bytes) {}

  get isAtEnd(): boolean {
    return this.position >= this.bytes.length;
  }

  byte(): number {
    const byte = this.bytes[this.position++];
    if (byte === undefined) throw new MalformedWasm("The wasm ends too early");
    return byte;
  }

  /** Reads a LEB128 number. It also steps over a signed one. */
  unsigned(): number {
    for (let value = 0, scale = 1; ; scale *= 128) {
      const byte = this.byte();
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
  }

  /** Exact up to 32 bits; a wider value is only skipped. */
  signed(): number {
    for (let value = 0, shift = 7; ; shift += 7) {
      const byte = this.byte();
      value |= (byte & 0x7f) << (shift - 7);
      if (byte < 0x80) return shift < 32 && byte & 0x40 ? value | (-1 << shift) : value;
    }
  }

  take(length: number): Bytes {
    if (this.position + length > this.bytes.length) throw new MalformedWasm("The wasm ends too early");
    return this.bytes.subarray(this.position, (this.position += length)) as Bytes;
  }

  rest(): Bytes {
    return this.take(this.bytes.length - this.position);
  }

  sized(): Bytes {
    return this.take(this.unsigned());
  }

  name(): string {
    return Buffer.from(this.sized()).toString();
  }

  vector<T>(readItem: () => T): T[] {
    // The count may be a lie, so nothing is allocated for it in advance.
    const items: T[] = [];
    for (let left = this.unsigned(); left > 0; left--) items.push(readItem());
    return items;
  }
}

/** Bytes, nested in any way. */
export type Chunk = number | Uint8Array | Chunk[];

function sizeOf(chunk: Chunk): number {
  if (typeof chunk === "number") return 1;
  return Array.isArray(chunk) ? chunk.reduce((sum: number, part) => sum + sizeOf(part), 0) : chunk.length;
}

export function flatten(whole: Chunk): Uint8Array {
  const bytes = new Uint8Array(sizeOf(whole));
  let position = 0;
  const write = (chunk: Chunk): void => {
    if (typeof chunk === "number") bytes[position++] = chunk;
    else if (Array.isArray(chunk)) chunk.forEach(write);
    else bytes.set(chunk, (position += chunk.length) - chunk.length);
  };
  write(whole);
  return bytes;
}

function leb128(value: number, fitsOneByte: (rest: number) => boolean): number[] {
  const bytes: number[] = [];
  let rest = value;
  for (; !fitsOneByte(rest); rest = Math.floor(rest / 128)) bytes.push((rest & 0x7f) | 0x80);
  bytes.push(rest & 0x7f);
  return bytes;
}

export const unsigned = (value: number): number[] => leb128(value, (rest) => rest < 0x80);
export const signed = (value: number): number[] => leb128(value, (rest) => rest >= -0x40 && rest < 0x40);
export const sized = (chunk: Chunk): Chunk => [unsigned(sizeOf(chunk)), chunk];
export const name = (text: string): Chunk => sized(Buffer.from(text));
export const vector = (items: Chunk[]): Chunk => [unsigned(items.length), items];

export function at<T>(items: readonly T[], index: number): T {
  const item = items[index];
  if (item === undefined) throw new Error(`The wasm refers to item ${index} of ${items.length}`);
  return item;
}
