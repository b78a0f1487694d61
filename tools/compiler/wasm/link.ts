// Turns an engine and an image of its memory into a contract.
import { at, type Chunk, flatten, signed, unsigned } from "../../wasm/binary";
import { OP } from "../../wasm/codes";
import { walkBody } from "./instructions";
import type { Segment, WasmFunction, WasmModule } from "./module";

export interface LinkPlan {
  /** The method at index i is exported as a call of the engine's `run(i)`. */
  methods: string[];
  /** The bytes that `__contract_abi` returns. Without them there is no such method. */
  abi?: Uint8Array;
  memory: Uint8Array;
  /** An import that is not needed traps instead. */
  needsImport(name: string): boolean;
  needsTableSlot(slot: number): boolean;
}

const NO_LOCALS = 0;
const TRAP = Uint8Array.of(NO_LOCALS, OP.unreachable, OP.end);
/** A data segment's header takes this many bytes, so a shorter run of zeros is cheaper left in. */
const SEGMENT_OVERHEAD = 7;
/**
 * Both engines keep their C stack at the start of memory, and it grows down towards zero. The ABI lies at its far end,
 * where no heap address moves for it, and where a call that does overwrite it has no use for it.
 */
const ABI_ADDRESS = 1024;
const MAX_ABI_BYTES = 64 * 1024;

export function linkContract(engine: WasmModule, plan: LinkPlan): WasmModule {
  const run = engine.exports.get("run");
  if (run === undefined) throw new Error("The engine does not export run");
  const types = [...engine.types, { params: new Uint8Array(), results: new Uint8Array() }];
  const functions = engine.functions.map((item): WasmFunction => {
    const isDropped = item.import && (item.import.module !== "env" || !plan.needsImport(item.import.name));
    return isDropped ? { type: item.type, name: item.name, body: TRAP } : item;
  });
  const exports = new Map<string, number>();
  const addMethod = (name: string, args: Chunk, callee: number): void => {
    if (exports.has(name)) throw new Error(`A method cannot be named "${name}"`);
    const body = flatten([NO_LOCALS, args, OP.call, unsigned(callee), OP.end]);
    exports.set(name, functions.push({ type: types.length - 1, name: `method ${name}`, body }) - 1);
  };
  plan.methods.forEach((name, index) => addMethod(name, [OP.i32Const, signed(index)], run));

  const data = segmentsOf(plan.memory);
  if (plan.abi) {
    const { length } = plan.abi;
    if (length > MAX_ABI_BYTES) throw new Error(`The compressed ABI has ${length} bytes, above ${MAX_ABI_BYTES}`);
    // This method runs no JavaScript: it hands its bytes straight to the host.
    const valueReturn = engine.functions.findIndex((item) => item.import?.name === "value_return");
    functions[valueReturn] = at(engine.functions, valueReturn);
    addMethod("__contract_abi", [OP.i64Const, signed(length), OP.i64Const, signed(ABI_ADDRESS)], valueReturn);
    data.unshift({ address: ABI_ADDRESS, bytes: plan.abi });
  }
  const table = new Map([...engine.table].filter(([slot]) => plan.needsTableSlot(slot)));
  return withoutDeadFunctions({ ...engine, types, functions, exports, table, data });
}

/** Also gives the most called functions the shortest indexes. */
function withoutDeadFunctions(module: WasmModule): WasmModule {
  const callCounts = new Map([...module.exports.values(), ...module.table.values()].map((index) => [index, 0]));
  for (const index of callCounts.keys()) {
    const { body } = at(module.functions, index);
    if (!body) continue;
    walkBody(body, (opcode, callee) => {
      if (opcode === OP.call) callCounts.set(callee, (callCounts.get(callee) ?? 0) + 1);
    });
  }
  const isImport = (index: number) => Number(at(module.functions, index).import !== undefined);
  const order = [...callCounts]
    .sort(([a, aCalls], [b, bCalls]) => isImport(b) - isImport(a) || bCalls - aCalls || a - b)
    .map(([index]) => index);
  const newIndexes: number[] = [];
  order.forEach((index, position) => (newIndexes[index] = position));
  const renumber = <Key>(indexes: Map<Key, number>) =>
    new Map([...indexes].map(([key, index]) => [key, at(newIndexes, index)]));
  const functions = order
    .map((index) => at(module.functions, index))
    .map((item) => (item.body ? { ...item, body: renumberCalls(item.body, newIndexes) } : item));
  return { ...module, functions, exports: renumber(module.exports), table: renumber(module.table) };
}

function renumberCalls(body: Uint8Array, newIndexes: number[]): Uint8Array {
  const chunks: Chunk[] = [];
  let copied = 0;
  walkBody(body, (opcode, callee, start, end) => {
    if (opcode !== OP.call) return;
    chunks.push(body.subarray(copied, start), OP.call, unsigned(at(newIndexes, callee)));
    copied = end;
  });
  return flatten([chunks, body.subarray(copied)]);
}

function segmentsOf(memory: Uint8Array): Segment[] {
  const segments: Segment[] = [];
  for (let address = 0; address < memory.length; address++) {
    if (memory[address] === 0) continue;
    let end = address + 1;
    for (let next = end; next < memory.length && next <= end + SEGMENT_OVERHEAD; next++) {
      if (memory[next] !== 0) end = next + 1;
    }
    segments.push({ address, bytes: memory.subarray(address, end) });
    address = end;
  }
  return segments;
}
