import { type Chunk, flatten, name, signed, sized, unsigned, vector } from "../../wasm/binary";
import { HEADER, KIND, OP, SECTION, TYPE } from "../../wasm/codes";
import type { WasmConfig } from "../protocol/config";
import { analyse } from "./analyse";
import { malformed } from "./errors";
import { checkLimits } from "./limits";
import { meter } from "./meter";
import type { ParsedModule } from "./parse";

/** What an instrumented module exports. The prefixes keep the contract's own names apart from ours. */
export const EXPORTS = {
  memory: "memory",
  table: "table",
  start: "start",
  gas: "gas",
  stack: "stack",
  lastSlot: "slot",
  written: "written",
  global: (index: number): string => `global:${index}`,
  method: (name: string): string => `method:${name}`,
  spent: (functionIndex: number): string => `spent:${functionIndex}`,
};

/**
 * Nothing shares the memory. But V8 counts an unshared one's 64 MiB, mostly untouched, against its heap and collects
 * garbage on nearly every call, which takes longer than the call.
 */
const SHARED = 3;
const BOUNDED = 1;

const mutableGlobal = (type: number, initial: number[]): Chunk => [type, 1, initial, OP.end];
const counter = (initial: number): Chunk => mutableGlobal(TYPE.i64, [OP.i64Const, ...signed(initial)]);
const ZERO_I32 = mutableGlobal(TYPE.i32, [OP.i32Const, 0]);
const exportEntry = (exported: string, kind: number, index: number): Chunk => [name(exported), kind, unsigned(index)];

/** Gives a contract NEAR's memory, gas metering and stack limit. It adds no function, so no index moves. */
export function instrument(code: Buffer, module: ParsedModule, config: WasmConfig, profile: boolean): Buffer {
  if (!WebAssembly.validate(new Uint8Array(code))) malformed();
  const limits = config.limit_config;
  const functions = module.bodies.map((body, position) => {
    const index = module.imports.length + position;
    const type = module.functions[index] ?? malformed();
    return { body, index, type, analysis: analyse(module, type, body, config) };
  });
  checkLimits(
    module,
    functions.map(({ analysis }) => analysis),
    code.length,
    limits,
  );

  const globals: Chunk[] = module.globals.map(({ encoded }) => encoded);
  const exported = module.exportedFunctions.map(({ name, index }) =>
    exportEntry(EXPORTS.method(name), KIND.function, index),
  );
  module.globals.forEach(({ isMutable }, index) => {
    if (isMutable) exported.push(exportEntry(EXPORTS.global(index), KIND.global, index));
  });
  const addGlobal = (global: Chunk, name?: string): number => {
    if (name) exported.push(exportEntry(name, KIND.global, globals.length));
    return globals.push(global) - 1;
  };
  const shared = {
    gas: addGlobal(counter(0), EXPORTS.gas),
    stack: addGlobal(counter(limits.max_stack_height), EXPORTS.stack),
    written: addGlobal(ZERO_I32, EXPORTS.written),
    address: addGlobal(ZERO_I32),
    length: addGlobal(ZERO_I32),
    i32: addGlobal(ZERO_I32, EXPORTS.lastSlot),
    i64: addGlobal(counter(0)),
    f32: addGlobal(mutableGlobal(TYPE.f32, [OP.f32Const, ...Buffer.alloc(4)])),
    f64: addGlobal(mutableGlobal(TYPE.f64, [OP.f64Const, ...Buffer.alloc(8)])),
  };
  const bodies = functions.map(({ body, index, type, analysis }) => {
    const spent = profile ? addGlobal(counter(0), EXPORTS.spent(index)) : null;
    return sized(meter(body, type, analysis, { ...shared, spent }, config));
  });
  exported.push(exportEntry(EXPORTS.memory, KIND.memory, 0));
  if (module.tables.length > 0) exported.push(exportEntry(EXPORTS.table, KIND.table, 0));
  if (module.start !== null) exported.push(exportEntry(EXPORTS.start, KIND.function, module.start));

  const memory = [SHARED, unsigned(limits.initial_memory_pages), unsigned(limits.max_memory_pages)];
  const tables = module.tables.map(({ initial, maximum }) => {
    const capped = Math.min(maximum, limits.max_elements_per_contract_table);
    return [TYPE.funcref, BOUNDED, unsigned(initial), unsigned(capped)];
  });
  const sections = new Map<number, Chunk>(module.sections)
    .set(SECTION.table, vector(tables))
    .set(SECTION.memory, vector([memory]))
    .set(SECTION.global, vector(globals))
    .set(SECTION.export, vector(exported))
    .set(SECTION.code, vector(bodies));
  // The host calls the start function itself, once it has set the gas.
  sections.delete(SECTION.start);
  const encoded = Object.values(SECTION).map((id) => {
    const content = sections.get(id);
    return content ? [id, sized(content)] : [];
  });
  return Buffer.from(flatten([HEADER, encoded]).buffer);
}
