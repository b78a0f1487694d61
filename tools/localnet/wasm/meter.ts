import { signed } from "../../wasm/binary";
import { OP, TYPE } from "../../wasm/codes";
import type { WasmConfig } from "../protocol/config";
import type { Analysis, Site, WriteSite } from "./analyse";
import type { FunctionType } from "./parse";
import { get, noteWrite, set, type WriteGlobals } from "./writes";

/** Indices of the globals that metering adds to a module. */
export interface MeterGlobals extends WriteGlobals {
  gas: number;
  stack: number;
  /** Holds a length operand, or the table slot of the last indirect call. */
  i32: number;
  /** Where this function adds up its own gas, when profiling. */
  spent: number | null;
}

const NAN_32 = [OP.f32Const, 0, 0, 0xc0, 0x7f];
const NAN_64 = [OP.f64Const, 0, 0, 0, 0, 0, 0, 0xf8, 0x7f];

const i64 = (value: number): number[] => [OP.i64Const, ...signed(value)];
const add = (global: number, amount: number[]): number[] => [...get(global), ...amount, OP.i64Add, ...set(global)];

/** Traps with the budget left below zero, which is how the host tells this trap from the contract's own. */
function spend(budget: number, amount: number[]): number[] {
  const trapIfOverdrawn = [...get(budget), ...i64(0), OP.i64LtS, OP.if, TYPE.none, OP.unreachable, OP.end];
  return [...get(budget), ...amount, OP.i64Sub, ...set(budget), ...trapIfOverdrawn];
}

function canonicalNan(scratch: number, nan: number[], equals: number): number[] {
  return [...set(scratch), ...get(scratch), ...nan, ...get(scratch), ...get(scratch), equals, OP.select];
}

/** Rewrites a function's body so that it pays for its instructions and its stack. */
export function meter(
  body: Buffer,
  type: FunctionType,
  analysis: Analysis,
  globals: MeterGlobals,
  config: WasmConfig,
): Buffer {
  const pay = (gas: number[]): number[] => [
    ...(globals.spent === null ? [] : add(globals.spent, gas)),
    ...spend(globals.gas, gas),
  ];
  const runs = new Map<number, number[]>([[0, []]]);
  const payForRun = (instructions: number): number[] => {
    const code = runs.get(instructions) ?? pay(i64(instructions * config.regular_op_cost));
    runs.set(instructions, code);
    return code;
  };
  const stackBytes = i64(analysis.frameBytes + analysis.peakOperandBytes);
  const releaseStack = add(globals.stack, stackBytes);

  const codeFor = (site: Site | WriteSite): number[] => {
    switch (site.kind) {
      case "run":
        return payForRun(site.instructions);
      case "linear": {
        const perUnit = [...get(globals.i32), OP.i64ExtendU, ...i64(config.linear_op_unit_cost), OP.i64Mul];
        return [
          ...set(globals.i32),
          ...pay([...perUnit, ...i64(config.linear_op_base_cost), OP.i64Add]),
          ...get(globals.i32),
        ];
      }
      case "write":
        return noteWrite(site.opcode, site.addressOffset, globals);
      case "nan32":
        return canonicalNan(globals.f32, NAN_32, OP.f32Eq);
      case "nan64":
        return canonicalNan(globals.f64, NAN_64, OP.f64Eq);
      case "indirect":
        return [...set(globals.i32), ...get(globals.i32)];
      case "return":
        return releaseStack;
    }
  };

  let copied = analysis.codeOffset;
  const output = new Writer().write(body, 0, copied);
  output.write(spend(globals.stack, stackBytes)).write(payForRun(Math.ceil(analysis.frameBytes / 8)));
  // The body's own `end` closes this block, so a branch out of the function still releases the stack.
  output.write([OP.block, type.results[0] ?? TYPE.none]);
  for (const site of analysis.sites) {
    output.write(body, copied, site.offset).write(codeFor(site));
    copied = site.offset;
  }
  return output.write(body, copied).write(releaseStack).write([OP.end]).finish();
}

class Writer {
  private buffer = Buffer.allocUnsafe(1024);
  private length = 0;

  /** Pieces are mostly a few bytes long, where a loop beats a native copy. */
  write(source: ArrayLike<number>, start = 0, end = source.length): this {
    const needed = this.length + end - start;
    if (needed > this.buffer.length) this.buffer = Buffer.concat([this.buffer], needed * 2);
    for (let index = start; index < end; index++) this.buffer[this.length++] = source[index] ?? 0;
    return this;
  }

  finish(): Buffer {
    return this.buffer.subarray(0, this.length);
  }
}
