// NEAR's limits on a contract, at protocol 88. A deployment beyond them succeeds, and then every call fails.
import { at } from "../../wasm/binary";
import { OP, TYPE } from "../../wasm/codes";
import { PLAIN } from "../../wasm/instructions";
import { walkBody } from "./instructions";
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
    if (opcode === OP.end || opcode === OP.else) {
      const block = opcode === OP.end ? open.pop() : open.at(-1);
      height = block ? block.height + (opcode === OP.end ? block.results : 0) : 0;
    } else {
      height = Math.max(0, height + stackEffect(module, opcode, operand));
    }
    if (opcode >= OP.block && opcode <= OP.if) {
      blocks++;
      open.push({ height, results: operand === TYPE.none ? 0 : 1 });
    }
    operands = Math.max(operands, height);
  });
  return { bytes: body.length, params: type.params.length, locals, blocks, operands };
}

function stackEffect(module: WasmModule, opcode: number, operand: number): number {
  if (opcode === OP.call || opcode === OP.callIndirect) {
    const { params, results } = at(module.types, opcode === OP.call ? at(module.functions, operand).type : operand);
    return results.length - params.length - (opcode === OP.call ? 0 : 1);
  }
  if (opcode === OP.localGet || opcode === OP.globalGet) return 1;
  if (opcode === OP.if || opcode === OP.brIf || opcode === OP.brTable) return -1;
  const plain = PLAIN[opcode];
  return plain ? Math.sign(plain.pushes) - plain.pops : 0;
}
