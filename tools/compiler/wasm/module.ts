// A wasm module as the C linker writes it: functions, one table, one memory, and constant offsets.
import { type Chunk, flatten, name, type Reader, signed, sized, unsigned, vector } from "../../wasm/binary";
import { FUNCTION_NAMES, HEADER, KIND, OP, SECTION, TYPE } from "../../wasm/codes";
import { Sections } from "../../wasm/sections";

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

export function decodeModule(wasm: Uint8Array): WasmModule {
  const sections = new Sections(wasm);
  const { standard } = sections;
  if (standard.has(SECTION.start)) throw new Error("The wasm has a start function");
  const functionTypes = sections.items(SECTION.function, (reader) => reader.unsigned());
  const functions: WasmFunction[] = [
    ...sections.items(SECTION.import, readImport),
    ...sections
      .items(SECTION.code, (reader) => reader.sized())
      .map((body, i) => ({ type: functionTypes[i] ?? 0, body })),
  ];
  for (const [index, name] of sections.functionNames()) Object.assign(functions[index] ?? {}, { name });
  const tables = sections.items(SECTION.table, (reader) => (reader.byte(), readMinimum(reader)));
  const memories = sections.items(SECTION.memory, readMinimum);
  if (tables.length > 1 || memories.length > 1) throw new Error("The wasm has several tables or memories");
  const exports = sections.items(
    SECTION.export,
    (reader) => [reader.name(), reader.byte(), reader.unsigned()] as const,
  );
  const elements = sections.items(SECTION.element, (reader) => {
    const first = readOffset(reader);
    return reader.vector(() => reader.unsigned()).map((index, i) => [first + i, index] as const);
  });
  return {
    types: sections.items(
      SECTION.type,
      (reader) => (reader.byte(), { params: reader.sized(), results: reader.sized() }),
    ),
    functions,
    tableSize: tables[0] ?? 0,
    table: new Map(elements.flat()),
    memoryPages: memories[0] ?? 0,
    globals: standard.get(SECTION.global) ?? Uint8Array.of(0),
    exports: new Map(exports.filter(([, kind]) => kind === KIND.function).map(([name, , index]) => [name, index])),
    data: sections.items(SECTION.data, (reader) => ({ address: readOffset(reader), bytes: reader.sized() })),
    customSections: sections.custom,
    offsets: { code: standard.get(SECTION.code)?.byteOffset ?? 0, data: standard.get(SECTION.data)?.byteOffset ?? 0 },
  };
}

function readImport(reader: Reader): WasmFunction {
  const source = { module: reader.name(), name: reader.name() };
  if (reader.byte() !== KIND.function) throw new Error(`The wasm imports ${source.name}, which is not a function`);
  return { import: source, type: reader.unsigned() };
}

function readMinimum(reader: Reader): number {
  const hasMaximum = reader.byte() === 1;
  const minimum = reader.unsigned();
  if (hasMaximum) reader.unsigned();
  return minimum;
}

function readOffset(reader: Reader): number {
  if (reader.byte() !== 0 || reader.byte() !== OP.i32Const)
    throw new Error("The wasm has a segment with no fixed place");
  const offset = reader.signed();
  reader.byte();
  return offset;
}

/** Custom sections are left out, but for function names on request. */
export function encodeModule(module: WasmModule, { withNames = false } = {}): Uint8Array {
  const { functions } = module;
  const section = (id: number, entries: Chunk[]): Chunk => [id, sized(vector(entries))];
  const offset = (value: number): Chunk => [0, OP.i32Const, signed(value), OP.end];
  const names = vector(functions.map((item, index) => [unsigned(index), name(item.name ?? `function${index}`)]));
  return flatten([
    HEADER,
    section(
      SECTION.type,
      module.types.map(({ params, results }) => [TYPE.function, sized(params), sized(results)]),
    ),
    section(
      SECTION.import,
      functions.flatMap(({ import: from, type }) =>
        from ? [[name(from.module), name(from.name), KIND.function, unsigned(type)]] : [],
      ),
    ),
    section(
      SECTION.function,
      functions.filter(({ body }) => body).map(({ type }) => unsigned(type)),
    ),
    section(SECTION.table, [[TYPE.funcref, 1, unsigned(module.tableSize), unsigned(module.tableSize)]]),
    section(SECTION.memory, [[0, unsigned(module.memoryPages)]]),
    [SECTION.global, sized(module.globals)],
    section(SECTION.export, [
      [name("memory"), KIND.memory, 0],
      ...[...module.exports].map(([method, index]) => [name(method), KIND.function, unsigned(index)]),
    ]),
    section(
      SECTION.element,
      runsOf(module.table).map(({ first, indexes }) => [offset(first), vector(indexes.map(unsigned))]),
    ),
    section(
      SECTION.code,
      functions.flatMap(({ body }) => (body ? [sized(body)] : [])),
    ),
    section(
      SECTION.data,
      module.data.map(({ address, bytes }) => [offset(address), sized(bytes)]),
    ),
    withNames ? [SECTION.custom, sized([name("name"), FUNCTION_NAMES, sized(names)])] : [],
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
