import { malformed, PrepareError, Reader } from "./binary";
import { OP, PLAIN, sizeOfType } from "./opcodes";

export const SECTION = {
  custom: 0,
  type: 1,
  import: 2,
  function: 3,
  table: 4,
  memory: 5,
  global: 6,
  export: 7,
  start: 8,
  element: 9,
  dataCount: 12,
  code: 10,
  data: 11,
};

export const EXPORT_KIND = { function: 0, table: 1, memory: 2, global: 3 };

export interface FunctionType {
  params: number[];
  results: number[];
}

interface Size {
  initial: number;
  maximum: number;
}

export interface ParsedModule {
  sections: Map<number, Buffer>;
  types: FunctionType[];
  imports: { name: string; type: FunctionType }[];
  /** The type of every function, imported ones first. */
  functions: FunctionType[];
  tables: Size[];
  globals: { size: number; encoded: Buffer }[];
  exportedFunctions: { name: string; index: number }[];
  start: number | null;
  bodies: Buffer[];
  /** From the name section, if the contract kept it. */
  functionNames: Map<number, string>;
}

/** Reads a module's outline, and refuses features that this JavaScript engine has and NEAR lacks. */
export function parseModule(code: Buffer): ParsedModule {
  const file = new Reader(code);
  if (file.take(8).toString("latin1") !== "\0asm\x01\0\0\0") malformed();
  const sections = new Map<number, Buffer>();
  let functionNames = new Map<number, string>();
  while (!file.done) {
    const [id, content] = [file.byte(), file.sized()];
    if (!Object.values(SECTION).includes(id)) malformed();
    if (id !== SECTION.custom) sections.set(id, content);
    else if (content.toString("latin1", 0, 5) === "\x04name") functionNames = readNames(content.subarray(5));
  }
  const entries = <Entry>(id: number, read: (reader: Reader) => Entry): Entry[] => {
    const reader = new Reader(sections.get(id) ?? Buffer.of(0));
    return reader.list(() => read(reader));
  };

  const types = entries(SECTION.type, readType);
  const typeAt = (reader: Reader): FunctionType => types[reader.number()] ?? malformed();
  const imports = entries(SECTION.import, (reader) => ({ name: readImportName(reader), type: typeAt(reader) }));
  if (entries(SECTION.memory, readLimits).length > 1) malformed();
  const exported = entries(SECTION.export, (reader) => ({
    name: reader.sized().toString(),
    kind: reader.byte(),
    index: reader.number(),
  }));
  const start = sections.get(SECTION.start);
  return {
    sections,
    types,
    imports,
    functions: [...imports.map(({ type }) => type), ...entries(SECTION.function, typeAt)],
    tables: entries(SECTION.table, readTable),
    globals: entries(SECTION.global, readGlobal),
    exportedFunctions: exported.filter(({ kind }) => kind === EXPORT_KIND.function),
    start: start ? new Reader(start).number() : null,
    bodies: entries(SECTION.code, (reader) => reader.sized()),
    functionNames,
  };
}

function readType(reader: Reader): FunctionType {
  if (reader.byte() !== 0x60) malformed();
  const [params, results] = [[...reader.sized()], [...reader.sized()]];
  [...params, ...results].forEach(sizeOfType);
  return results.length > 1 ? malformed() : { params, results };
}

function readImportName(reader: Reader): string {
  const [module, name, kind] = [reader.sized().toString(), reader.sized().toString(), reader.byte()];
  if (module === "env" && kind === EXPORT_KIND.function) return name;
  throw new PrepareError(module === "env" && kind === EXPORT_KIND.memory ? "Memory" : "Instantiate");
}

/** Flags above 1 mean shared or 64-bit. */
function readLimits(reader: Reader): Size {
  const [flags, initial] = [reader.byte(), reader.number()];
  if (flags > 1) malformed();
  return { initial, maximum: flags === 1 ? reader.number() : Infinity };
}

function readTable(reader: Reader): Size {
  sizeOfType(reader.byte());
  return readLimits(reader);
}

function readGlobal(reader: Reader): { size: number; encoded: Buffer } {
  const start = reader.offset;
  const size = sizeOfType(reader.byte());
  reader.byte();
  const constant = PLAIN[reader.byte()] ?? malformed();
  if (constant.immediates) reader.number();
  reader.take(constant.rawBytes);
  if (reader.byte() !== OP.end) malformed();
  return { size, encoded: reader.source.subarray(start, reader.offset) };
}

function readNames(section: Buffer): Map<number, string> {
  const FUNCTION_NAMES = 1;
  try {
    for (const reader = new Reader(section); !reader.done;) {
      const [id, names] = [reader.byte(), new Reader(reader.sized())];
      if (id === FUNCTION_NAMES) return new Map(names.list(() => [names.number(), names.sized().toString()] as const));
    }
  } catch {
    // A damaged name section does not make a module invalid.
  }
  return new Map();
}
