// What refers to what in a linked module, read from the relocations that `wasm-ld --emit-relocs` leaves in it.
import { at, Reader } from "../../wasm/binary";
import type { WasmModule } from "./module";

export interface Extent {
  start: number;
  end: number;
}

/** A function, or a piece of static data. */
interface Node {
  /** Where a function's body lies in the file, or data in memory. */
  extent: Extent;
  references: Node[];
  /** The table slots whose numbers it holds. */
  slots: number[];
}

const SYMBOL_TABLE = 8;
const SymbolKind = { function: 0, data: 1, section: 3 } as const;
const SymbolFlag = { undefined: 0x10, explicitName: 0x40 } as const;
const CALL = 0;
const TABLE_INDEX = [1, 2];
const MEMORY_ADDRESS = [3, 4, 5];

export class SymbolGraph {
  private readonly functions: Node[];
  private readonly data: Node[] = [];

  constructor(private readonly module: WasmModule) {
    this.functions = module.functions.map(({ body }) => nodeAt(body?.byteOffset ?? 0, body?.length ?? 0));
    const symbols = this.readSymbols();
    const slotOf = new Map([...module.table].map(([slot, index]) => [at(this.functions, index), slot]));
    const link = (from: Node[], type: number, symbol: number) => {
      const target = symbols[symbol];
      if (!target || !(type === CALL || TABLE_INDEX.includes(type) || MEMORY_ADDRESS.includes(type))) return;
      for (const node of from) {
        node.references.push(target);
        if (TABLE_INDEX.includes(type)) node.slots.push(slotOf.get(target) ?? 0);
      }
    };
    let current = 0;
    this.readRelocations("CODE", module.offsets.code, (position, type, symbol) => {
      while (at(this.functions, current).extent.end <= position) current++;
      link([at(this.functions, current)], type, symbol);
    });
    this.readRelocations("DATA", module.offsets.data, (position, type, symbol) => {
      const segment = module.data.find(({ bytes }) => position < bytes.byteOffset + bytes.length);
      if (segment) link(this.dataAt(segment.address + position - segment.bytes.byteOffset), type, symbol);
    });
  }

  /** What is in use, given an export, and the table slots and addresses that the heap holds. */
  reach(exported: string, slots: number[], addresses: number[]): { slots: Set<number>; data: Extent[] } {
    const indexes = [this.module.exports.get(exported), ...slots.map((slot) => this.module.table.get(slot))];
    const reached = new Set([
      ...indexes.map((index) => at(this.functions, index ?? -1)),
      ...addresses.flatMap((address) => this.dataAt(address)),
    ]);
    for (const node of reached) node.references.forEach((next) => reached.add(next));
    return {
      slots: new Set([...slots, ...[...reached].flatMap((node) => node.slots)]),
      data: this.data.filter((node) => reached.has(node)).map(({ extent }) => extent),
    };
  }

  private dataAt(address: number): Node[] {
    return this.data.filter(({ extent }) => extent.start <= address && address < extent.end);
  }

  private section(name: string): Reader {
    const bytes = this.module.customSections.get(name);
    if (!bytes) throw new Error(`The engine has no ${name} section`);
    return new Reader(bytes);
  }

  private readSymbols(): (Node | undefined)[] {
    const linking = this.section("linking");
    for (linking.unsigned(); linking.byte() !== SYMBOL_TABLE;) linking.sized();
    const table = new Reader(linking.sized());
    return table.vector(() => {
      const kind = table.byte();
      const flags = table.unsigned();
      const isDefined = !(flags & SymbolFlag.undefined);
      if (kind !== SymbolKind.data) {
        const index = table.unsigned();
        if (kind !== SymbolKind.section && (isDefined || flags & SymbolFlag.explicitName)) table.sized();
        return kind === SymbolKind.function ? this.functions[index] : undefined;
      }
      table.sized();
      if (!isDefined) return undefined;
      const [segment, offset, size] = [this.module.data[table.unsigned()], table.unsigned(), table.unsigned()];
      // An empty symbol, such as __heap_base, is only an address.
      if (size === 0) return undefined;
      // Data without a segment starts as zeros, and refers to nothing.
      return segment && at(this.data, this.data.push(nodeAt(segment.address + offset, size)) - 1);
    });
  }

  private readRelocations(
    name: string,
    base: number,
    visit: (position: number, type: number, symbol: number) => void,
  ): void {
    const reader = this.section(`reloc.${name}`);
    reader.unsigned();
    reader.vector(() => {
      const type = reader.byte();
      visit(base + reader.unsigned(), type, reader.unsigned());
      if (MEMORY_ADDRESS.includes(type)) reader.signed();
    });
  }
}

function nodeAt(start: number, size: number): Node {
  return { extent: { start, end: start + size }, references: [], slots: [] };
}
