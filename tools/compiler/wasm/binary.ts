// The primitives of the wasm binary format.

export class Reader {
  position = 0;

  constructor(readonly bytes: Uint8Array) {}

  get isAtEnd(): boolean {
    return this.position >= this.bytes.length;
  }

  byte(): number {
    const byte = this.bytes[this.position++];
    if (byte === undefined) throw new Error("The wasm ends too early");
    return byte;
  }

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

  take(length: number): Uint8Array {
    if (this.position + length > this.bytes.length) throw new Error("The wasm ends too early");
    return this.bytes.subarray(this.position, (this.position += length));
  }

  sized(): Uint8Array {
    return this.take(this.unsigned());
  }

  name(): string {
    return Buffer.from(this.sized()).toString();
  }

  vector<T>(readItem: () => T): T[] {
    return Array.from({ length: this.unsigned() }, readItem);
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

export function unsigned(value: number): Chunk {
  return value < 0x80 ? value : [(value & 0x7f) | 0x80, unsigned(value >>> 7)];
}

export function signed(value: number): Chunk {
  return value >= -0x40 && value < 0x40 ? value & 0x7f : [(value & 0x7f) | 0x80, signed(value >> 7)];
}

export const sized = (chunk: Chunk): Chunk => [unsigned(sizeOf(chunk)), chunk];
export const name = (text: string): Chunk => sized(Buffer.from(text));
export const vector = (items: Chunk[]): Chunk => [unsigned(items.length), items];

export function at<T>(items: readonly T[], index: number): T {
  const item = items[index];
  if (item === undefined) throw new Error(`The wasm refers to item ${index} of ${items.length}`);
  return item;
}
