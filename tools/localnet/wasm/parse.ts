import { Reader } from "../../wasm/binary";
import { KIND, OP, SECTION, TYPE } from "../../wasm/codes";
import { PLAIN } from "../../wasm/instructions";
import { Sections } from "../../wasm/sections";
import { malformed, PrepareError } from "./errors";

export interface FunctionType {
  params: number[];
  results: number[];
}

interface Size {
  initial: number;
  maximum: number;
}

interface Global {
  size: number;
  isMutable: boolean;
  encoded: Buffer;
}

export interface ParsedModule {
  sections: Map<number, Buffer>;
  types: FunctionType[];
  imports: { name: string; type: FunctionType }[];
  /** The type of every function, imported ones first. */
  functions: FunctionType[];
  tables: Size[];
  globals: Global[];
  exportedFunctions: { name: string; index: number }[];
  start: number | null;
  bodies: Buffer[];
  /** From the name section, if the contract kept it. */
  functionNames: Map<number, string>;
}

/** Reads a module's outline, and refuses features that this JavaScript engine has and NEAR lacks. */
export function parseModule(code: Buffer): ParsedModule {
  const sections = new Sections(code);
  const types = sections.items(SECTION.type, readType);
  const typeAt = (reader: Reader): FunctionType => types[reader.unsigned()] ?? malformed();
  const imports = sections.items(SECTION.import, (reader) => ({ name: readImportName(reader), type: typeAt(reader) }));
  if (sections.items(SECTION.memory, readLimits).length > 1) malformed();
  const exported = sections.items(SECTION.export, (reader) => ({
    name: reader.name(),
    kind: reader.byte(),
    index: reader.unsigned(),
  }));
  const start = sections.standard.get(SECTION.start);
  return {
    sections: sections.standard,
    types,
    imports,
    functions: [...imports.map(({ type }) => type), ...sections.items(SECTION.function, typeAt)],
    tables: sections.items(SECTION.table, readTable),
    globals: sections.items(SECTION.global, readGlobal),
    exportedFunctions: exported.filter(({ kind }) => kind === KIND.function),
    start: start ? new Reader(start).unsigned() : null,
    bodies: sections.items(SECTION.code, (reader) => reader.sized()),
    functionNames: sections.functionNames(),
  };
}

/** Refuses the types that NEAR lacks: vectors and external references. */
export function sizeOfType(type: number): number {
  if (type === TYPE.i32 || type === TYPE.f32) return 4;
  return type === TYPE.i64 || type === TYPE.f64 || type === TYPE.funcref ? 8 : malformed();
}

function readType(reader: Reader): FunctionType {
  if (reader.byte() !== TYPE.function) malformed();
  const [params, results] = [[...reader.sized()], [...reader.sized()]];
  [...params, ...results].forEach(sizeOfType);
  return results.length > 1 ? malformed() : { params, results };
}

function readImportName(reader: Reader): string {
  const [module, name, kind] = [reader.name(), reader.name(), reader.byte()];
  if (module === "env" && kind === KIND.function) return name;
  throw new PrepareError(module === "env" && kind === KIND.memory ? "Memory" : "Instantiate");
}

/** Flags above 1 mean shared or 64-bit. */
function readLimits(reader: Reader): Size {
  const [flags, initial] = [reader.byte(), reader.unsigned()];
  if (flags > 1) malformed();
  return { initial, maximum: flags === 1 ? reader.unsigned() : Infinity };
}

function readTable(reader: Reader): Size {
  sizeOfType(reader.byte());
  return readLimits(reader);
}

function readGlobal(reader: Reader<Buffer>): Global {
  const start = reader.position;
  const size = sizeOfType(reader.byte());
  const isMutable = reader.byte() === 1;
  const constant = PLAIN[reader.byte()] ?? malformed();
  if (constant.immediates) reader.unsigned();
  reader.take(constant.rawBytes);
  if (reader.byte() !== OP.end) malformed();
  return { size, isMutable, encoded: reader.bytes.subarray(start, reader.position) };
}
