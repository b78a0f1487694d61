// What each instruction does to the operand stack, and what follows its opcode.
import { OP } from "./codes";

/** An instruction whose effect on the operand stack does not depend on its immediates. */
export interface Plain {
  pops: number;
  /** Size in bytes of the result, or 0 for none. */
  pushes: number;
  /** How many LEB128 numbers follow the opcode. */
  immediates: number;
  /** How many raw bytes follow the opcode. */
  rawBytes: number;
  traps: boolean;
  /** Priced by its length operand. */
  linear: boolean;
  /** Can compute a NaN, whose bits would differ between processors. */
  makesNan: boolean;
  /** Came with bulk memory or reference types. */
  recent: boolean;
}

/** Indexed by opcode; those behind the 0xfc prefix start at `PREFIXED`. A gap is an instruction that NEAR rejects. */
export const PLAIN: (Plain | undefined)[] = [];
export const PREFIXED = 0x100;

function define(first: number, last: number, pops: number, pushes: number, traits: Partial<Plain> = {}): void {
  const usual = { immediates: 0, rawBytes: 0, traps: false, linear: false, makesNan: false, recent: false };
  for (let opcode = first; opcode <= last; opcode++) PLAIN[opcode] = { pops, pushes, ...usual, ...traits };
}

const traps = { traps: true };
const access = { traps: true, immediates: 2 };
const makesNan = { makesNan: true };
const one = { immediates: 1 };
const recent = { immediates: 1, recent: true };

define(0x01, 0x01, 0, 0); // nop
define(0x1a, 0x1a, 1, 0); // drop
define(0x1b, 0x1b, 2, 0); // select: one of its operands stays
define(0x1c, 0x1c, 2, 0, { immediates: 2, recent: true });
define(0x21, 0x21, 1, 0, one); // local.set
define(0x22, 0x22, 0, 0, one); // local.tee
define(0x24, 0x24, 1, 0, one); // global.set
define(0x25, 0x25, 1, 8, { ...recent, ...traps }); // table.get
define(0x26, 0x26, 2, 0, { ...recent, ...traps }); // table.set

[4, 8, 4, 8, 4, 4, 4, 4, 8, 8, 8, 8, 8, 8].forEach((size, load) => define(0x28 + load, 0x28 + load, 1, size, access));
define(0x36, 0x3e, 2, 0, access); // stores
define(0x3f, 0x3f, 0, 4, one); // memory.size
define(0x40, 0x40, 1, 4, { ...one, linear: true }); // memory.grow

define(OP.i32Const, OP.i32Const, 0, 4, one);
define(OP.i64Const, OP.i64Const, 0, 8, one);
define(OP.f32Const, OP.f32Const, 0, 4, { rawBytes: 4 });
define(OP.f64Const, OP.f64Const, 0, 8, { rawBytes: 8 });

define(0x46, 0x66, 2, 4); // comparisons
for (const eqz of [0x45, 0x50]) define(eqz, eqz, 1, 4);

for (const [clz, size] of [
  [0x67, 4],
  [0x79, 8],
] as const) {
  define(clz, clz + 2, 1, size); // bit counts
  define(clz + 3, clz + 17, 2, size); // add to rotr
  define(clz + 6, clz + 9, 2, size, traps); // div and rem
}
for (const [abs, size] of [
  [0x8b, 4],
  [0x99, 8],
] as const) {
  define(abs, abs + 1, 1, size); // abs and neg
  define(abs + 2, abs + 6, 1, size, makesNan); // rounding and sqrt
  define(abs + 7, abs + 12, 2, size, makesNan); // add to max
  define(abs + 13, abs + 13, 2, size); // copysign
}

// Conversions, reinterpretations and sign extensions.
for (const to32 of [0xa7, 0xb2, 0xb3, 0xb4, 0xb5, 0xbc, 0xbe, 0xc0, 0xc1]) define(to32, to32, 1, 4);
for (const to64 of [0xac, 0xad, 0xb7, 0xb8, 0xb9, 0xba, 0xbd, 0xbf, 0xc2, 0xc3, 0xc4]) define(to64, to64, 1, 8);
define(0xa8, 0xab, 1, 4, traps);
define(0xae, 0xb1, 1, 8, traps);
define(0xb6, 0xb6, 1, 4, makesNan);
define(0xbb, 0xbb, 1, 8, makesNan);
define(PREFIXED, PREFIXED + 3, 1, 4);
define(PREFIXED + 4, PREFIXED + 7, 1, 8);

for (const reference of [OP.refNull, OP.refFunc]) define(reference, reference, 0, 8, recent);
define(0xd1, 0xd1, 1, 4, { recent: true }); // ref.is_null

const bulk = { ...recent, linear: true };
for (const initOrCopy of [8, 10, 12, 14])
  define(PREFIXED + initOrCopy, PREFIXED + initOrCopy, 3, 0, { ...bulk, immediates: 2 });
for (const fill of [11, 17]) define(PREFIXED + fill, PREFIXED + fill, 3, 0, bulk);
for (const drop of [9, 13]) define(PREFIXED + drop, PREFIXED + drop, 0, 0, recent);
define(PREFIXED + 15, PREFIXED + 15, 2, 4, bulk); // table.grow
define(PREFIXED + 16, PREFIXED + 16, 0, 4, recent); // table.size
