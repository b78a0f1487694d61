// An instrumented module notes how far into its memory it has written, so that the host can undo just that much.
import { signed, unsigned } from "../../wasm/binary";
import { OP, TYPE } from "../../wasm/codes";
import { PREFIXED } from "../../wasm/instructions";

/** Indices of globals. All but `written` hold an instruction's operands for a moment. */
export interface WriteGlobals {
  /** No store began above this address, and no copy or fill ended above it. */
  written: number;
  address: number;
  length: number;
  i32: number;
  i64: number;
  f32: number;
  f64: number;
}

export const WIDEST_STORE_BYTES = 8;

const FIRST_STORE = 0x36;
const STORED_TYPES = ["i32", "i64", "f32", "f64", "i32", "i32", "i64", "i64", "i64"] as const;
/** `memory.copy` and `memory.fill`. */
const BULK_WRITES = [PREFIXED + 10, PREFIXED + 11];
/** `table.set`, `memory.grow`, and whatever else uses a segment or changes a table. These count as writing everywhere. */
const LASTING_CHANGES = [0x26, 0x40, ...[8, 9, 12, 13, 14, 15, 17].map((opcode) => PREFIXED + opcode)];

export const get = (global: number): number[] => [OP.globalGet, ...unsigned(global)];
export const set = (global: number): number[] => [OP.globalSet, ...unsigned(global)];

export const isWrite = (opcode: number): boolean =>
  STORED_TYPES[opcode - FIRST_STORE] !== undefined || BULK_WRITES.includes(opcode) || LASTING_CHANGES.includes(opcode);

/** The code to put before a write. `offset` is what a store adds to its address. A sum that overflows also traps. */
export function noteWrite(opcode: number, offset: number, globals: WriteGlobals): number[] {
  const { written, address, length } = globals;
  if (LASTING_CHANGES.includes(opcode)) return [OP.i32Const, ...signed(-1), ...set(written)];
  const type = STORED_TYPES[opcode - FIRST_STORE];
  const operands = type ? [address, globals[type]] : [address, globals.i32, length];
  const reach = [...get(address), ...(type ? [OP.i32Const, ...signed(offset | 0)] : get(length)), OP.i32Add];
  return [
    ...operands.toReversed().flatMap(set),
    ...[...reach, ...get(written), OP.i32GtU, OP.if, TYPE.none, ...reach, ...set(written), OP.end],
    ...operands.flatMap(get),
  ];
}
