// NEAR's limits on a contract, at protocol 88. A deployment beyond them succeeds, and then every call fails.
import { at } from "./binary";
import { Op, walkBody } from "./instructions";
import { decodeModule, type FunctionType, type WasmModule } from "./module";

/** Code may be 4 MiB, but must fit a transaction of 1.5 MiB to be deployed. */
const MAX_DEPLOYABLE_BYTES = 1_572_864 - 1024;
/** No value is wider than this. */
const MAX_VALUE_BYTES = 8;

export function checkNearLimits(wasm: Uint8Array): void {
  const module = decodeModule(wasm);
  const bodies = module.functions.flatMap(({ type, body }) =>
    body ? [measure(module, at(module.types, type), body)] : [],
  );
  type Figure = keyof (typeof bodies)[number];
  const most = (figure: Figure) => bodies.reduce((max, body) => Math.max(max, body[figure]), 0);
  const total = (figure: Figure) => bodies.reduce((sum, body) => sum + body[figure], 0);
  const limits: [what: string, actual: number, limit: number][] = [
    ["bytes", wasm.length, MAX_DEPLOYABLE_BYTES],
    ["functions", module.functions.length, 10_000],
    ["types", module.types.length, 1024],
    ["table entries", module.tableSize, 10_000],
    ["data segments", module.data.length, 100_000],
    ["memory pages", module.memoryPages, 1024],
    ["bytes in one function", most("bytes"), 196_608],
    ["blocks in one function", most("blocks"), 5000],
    ["blocks", total("blocks"), 50_000],
    ["parameters in one function", most("params"), 64],
    ["parameters", total("params"), 50_000],
    ["locals in one function", most("locals"), 50_000],
    ["locals", total("locals"), Math.min(1_000_000, Math.floor(wasm.length / 2))],
    ["bytes of operands in one function", most("operands") * MAX_VALUE_BYTES, 8192],
    [
      "bytes in a method's name",
      Math.max(0, ...[...module.exports.keys()].map((name) => Buffer.byteLength(name))),
      256,
    ],
  ];
  const faults = limits
    .filter(([, actual, limit]) => actual > limit)
    .map(([what, actual, limit]) => `${actual} ${what}, above ${limit}`);
  for (const { import: source } of module.functions) {
    if (source && source.module !== "env") faults.push(`an import from ${source.module}`);
  }
  if (module.types.some(({ results }) => results.length > 1)) faults.push("a function with several results");
  if (faults.length > 0) throw new Error(`NEAR would reject this contract: it has ${faults.join("; ")}`);
  if (!WebAssembly.validate(Uint8Array.from(wasm))) throw new Error("The contract is not valid wasm");
}

function measure(module: WasmModule, type: FunctionType, body: Uint8Array) {
  const open: { height: number; results: number }[] = [];
  let blocks = 0;
  let height = 0;
  let operands = 0;
  const locals = walkBody(body, (opcode, operand) => {
    if (opcode === Op.end || opcode === Op.else) {
      const block = opcode === Op.end ? open.pop() : open.at(-1);
      height = block ? block.height + (opcode === Op.end ? block.results : 0) : 0;
    } else {
      height = Math.max(0, height + stackEffect(module, opcode, operand));
    }
    if (opcode >= Op.block && opcode <= Op.if) {
      blocks++;
      open.push({ height, results: operand === 0x40 ? 0 : 1 });
    }
    operands = Math.max(operands, height);
  });
  return { bytes: body.length, params: type.params.length, locals, blocks, operands };
}

/** The numeric opcodes that take two operands and leave one. */
const BINARY_RANGES = [
  [0x46, 0x4f],
  [0x51, 0x66],
  [0x6a, 0x78],
  [0x7c, 0x8a],
  [0x92, 0x98],
  [0xa0, 0xa6],
] as const;
const POPS_ONE = new Set<number>([Op.if, Op.brIf, Op.brTable, Op.drop, Op.localSet, Op.globalSet]);

function stackEffect(module: WasmModule, opcode: number, operand: number): number {
  if (opcode === Op.call || opcode === Op.callIndirect) {
    const { params, results } = at(module.types, opcode === Op.call ? at(module.functions, operand).type : operand);
    return results.length - params.length - (opcode === Op.call ? 0 : 1);
  }
  if (opcode >= Op.firstNumeric) return BINARY_RANGES.some(([low, high]) => opcode >= low && opcode <= high) ? -1 : 0;
  if (opcode >= Op.i32Const || opcode === Op.localGet || opcode === Op.globalGet || opcode === Op.memorySize) return 1;
  if (opcode === Op.select || (opcode >= Op.firstStore && opcode < Op.memorySize)) return -2;
  return POPS_ONE.has(opcode) ? -1 : 0;
}
