// Splits a module into its sections.
import { MalformedWasm, Reader } from "./binary";
import { FUNCTION_NAMES, HEADER, SECTION } from "./codes";

export class Sections<Bytes extends Uint8Array> {
  /** The contents of each standard section, by its id. */
  readonly standard = new Map<number, Bytes>();
  readonly custom = new Map<string, Bytes>();

  constructor(wasm: Bytes) {
    const file = new Reader(wasm);
    if (HEADER.some((byte) => file.byte() !== byte)) throw new MalformedWasm("This is not a wasm module");
    while (!file.isAtEnd) {
      const [id, section] = [file.byte(), new Reader(file.sized())];
      if (!Object.values<number>(SECTION).includes(id)) throw new MalformedWasm(`The wasm has a section ${id}`);
      if (id === SECTION.custom) this.custom.set(section.name(), section.rest());
      else this.standard.set(id, section.bytes);
    }
  }

  /** Reads a section that is a list. One that is absent has no items. */
  items<Item>(id: number, readItem: (reader: Reader<Bytes>) => Item): Item[] {
    const section = this.standard.get(id);
    if (!section) return [];
    const reader = new Reader(section);
    return reader.vector(() => readItem(reader));
  }

  /** By function index. They are optional, so damaged names count as none. */
  functionNames(): Map<number, string> {
    try {
      for (const reader = new Reader(this.custom.get("name") ?? new Uint8Array()); !reader.isAtEnd;) {
        const [id, names] = [reader.byte(), new Reader(reader.sized())];
        if (id === FUNCTION_NAMES) return new Map(names.vector(() => [names.unsigned(), names.name()] as const));
      }
    } catch (error) {
      if (!(error instanceof MalformedWasm)) throw error;
    }
    return new Map();
  }
}
