// A wasm module as the C linker writes it: functions, one table, one memory, and constant offsets.
import { type Chunk, flatten, name, Reader, signed, sized, unsigned, vector } from "./binary";
import { Op } from "./instructions";

export interface FunctionType {
  params: Uint8Array;
  results: Uint8Array;
}

export type WasmFunction = { type: number; name?: string } & (
  { import: { module: string; name: string }; body?: undefined } | { import?: undefined; body: Uint8Array }
);

export interface Segment {
  address: number;
  bytes: Uint8Array;
}

export interface WasmModule {
  types: FunctionType[];
  /** Imports come first. */
  functions: WasmFunction[];
  tableSize: number;
  /** Function indexes by table slot. */
  table: Map<number, number>;
  memoryPages: number;
  /** The section as it stands. */
  globals: Uint8Array;
  /** Function indexes by name. */
  exports: Map<string, number>;
  data: Segment[];
  customSections: Map<string, Uint8Array>;
  /** Where these sections began in the decoded buffer. Relocations count from there. */
  offsets: { code: number; data: number };
}

const Section = {
  custom: 0,
  type: 1,
  import: 2,
  function: 3,
  table: 4,
  memory: 5,
  global: 6,
  export: 7,
  element: 9,
  code: 10,
  data: 11,
  dataCount: 12,
} as const;
const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const FUNCTION_KIND = 0;
const MEMORY_KIND = 2;
const FUNCTION_NAMES = 1;

export function decodeModule(wasm: Uint8Array): WasmModule {
  const file = new Reader(wasm);
  if (HEADER.some((byte) => file.byte() !== byte)) throw new Error("This is not a wasm module");
  const sections = new Map<number, Uint8Array>();
  const customSections = new Map<string, Uint8Array>();
  while (!file.isAtEnd) {
    const id = file.byte();
    const section = new Reader(file.sized());
    if (!Object.values<number>(Section).includes(id)) throw new Error(`The wasm has an unexpected section ${id}`);
    if (id === Section.custom) customSections.set(section.name(), section.bytes.subarray(section.position));
    else sections.set(id, section.bytes);
  }
  function items<T>(id: number, readItem: (reader: Reader) => T): T[] {
    const reader = new Reader(sections.get(id) ?? Uint8Array.of(0));
    return reader.vector(() => readItem(reader));
  }

  const functionTypes = items(Section.function, (reader) => reader.unsigned());
  const functions: WasmFunction[] = [
    ...items(Section.import, readImport),
    ...items(Section.code, (reader) => reader.sized()).map((body, i) => ({ type: functionTypes[i] ?? 0, body })),
  ];
  for (const [index, name] of readNames(customSections.get("name"))) Object.assign(functions[index] ?? {}, { name });
  const tables = items(Section.table, (reader) => (reader.byte(), readMinimum(reader)));
  const memories = items(Section.memory, readMinimum);
  if (tables.length > 1 || memories.length > 1) throw new Error("The wasm has several tables or memories");
  const exports = items(Section.export, (reader) => [reader.name(), reader.byte(), reader.unsigned()] as const);
  const elements = items(Section.element, (reader) => {
    const first = readOffset(reader);
    return reader.vector(() => reader.unsigned()).map((index, i) => [first + i, index] as const);
  });
  return {
    types: items(Section.type, (reader) => (reader.byte(), { params: reader.sized(), results: reader.sized() })),
    functions,
    tableSize: tables[0] ?? 0,
    table: new Map(elements.flat()),
    memoryPages: memories[0] ?? 0,
    globals: sections.get(Section.global) ?? Uint8Array.of(0),
    exports: new Map(exports.filter(([, kind]) => kind === FUNCTION_KIND).map(([name, , index]) => [name, index])),
    data: items(Section.data, (reader) => ({ address: readOffset(reader), bytes: reader.sized() })),
    customSections,
    offsets: { code: sections.get(Section.code)?.byteOffset ?? 0, data: sections.get(Section.data)?.byteOffset ?? 0 },
  };
}

function readImport(reader: Reader): WasmFunction {
  const source = { module: reader.name(), name: reader.name() };
  if (reader.byte() !== FUNCTION_KIND) throw new Error(`The wasm imports ${source.name}, which is not a function`);
  return { import: source, type: reader.unsigned() };
}

function readMinimum(reader: Reader): number {
  const hasMaximum = reader.byte() === 1;
  const minimum = reader.unsigned();
  if (hasMaximum) reader.unsigned();
  return minimum;
}

function readOffset(reader: Reader): number {
  if (reader.byte() !== 0 || reader.byte() !== Op.i32Const)
    throw new Error("The wasm has a segment with no fixed place");
  const offset = reader.signed();
  reader.byte();
  return offset;
}

function readNames(section: Uint8Array | undefined): (readonly [number, string])[] {
  for (const reader = new Reader(section ?? new Uint8Array()); !reader.isAtEnd;) {
    const id = reader.byte();
    const names = new Reader(reader.sized());
    if (id === FUNCTION_NAMES) return names.vector(() => [names.unsigned(), names.name()] as const);
  }
  return [];
}

/** Custom sections are left out, but for function names on request. */
export function encodeModule(module: WasmModule, { withNames = false } = {}): Uint8Array {
  const { functions } = module;
  const section = (id: number, entries: Chunk[]): Chunk => [id, sized(vector(entries))];
  const offset = (value: number): Chunk => [0, Op.i32Const, signed(value), Op.end];
  const names = vector(functions.map((item, index) => [unsigned(index), name(item.name ?? `function${index}`)]));
  return flatten([
    HEADER,
    section(
      Section.type,
      module.types.map(({ params, results }) => [0x60, sized(params), sized(results)]),
    ),
    section(
      Section.import,
      functions.flatMap(({ import: from, type }) =>
        from ? [[name(from.module), name(from.name), FUNCTION_KIND, unsigned(type)]] : [],
      ),
    ),
    section(
      Section.function,
      functions.filter(({ body }) => body).map(({ type }) => unsigned(type)),
    ),
    section(Section.table, [[0x70, 1, unsigned(module.tableSize), unsigned(module.tableSize)]]),
    section(Section.memory, [[0, unsigned(module.memoryPages)]]),
    [Section.global, sized(module.globals)],
    section(Section.export, [
      [name("memory"), MEMORY_KIND, 0],
      ...[...module.exports].map(([method, index]) => [name(method), FUNCTION_KIND, unsigned(index)]),
    ]),
    section(
      Section.element,
      runsOf(module.table).map(({ first, indexes }) => [offset(first), vector(indexes.map(unsigned))]),
    ),
    section(
      Section.code,
      functions.flatMap(({ body }) => (body ? [sized(body)] : [])),
    ),
    section(
      Section.data,
      module.data.map(({ address, bytes }) => [offset(address), sized(bytes)]),
    ),
    withNames ? [Section.custom, sized([name("name"), FUNCTION_NAMES, sized(names)])] : [],
  ]);
}

function runsOf(table: Map<number, number>): { first: number; indexes: number[] }[] {
  const runs: { first: number; indexes: number[] }[] = [];
  for (const [slot, index] of [...table].sort(([a], [b]) => a - b)) {
    const run = runs.at(-1);
    if (run && run.first + run.indexes.length === slot) run.indexes.push(index);
    else runs.push({ first: slot, indexes: [index] });
  }
  return runs;
}
