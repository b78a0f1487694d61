// Walks function bodies. It knows wasm 1.0 and sign extension, which every NEAR node accepts, and refuses the rest.
import { Reader } from "./binary";

export const Op = {
  unreachable: 0x00,
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  end: 0x0b,
  br: 0x0c,
  brIf: 0x0d,
  brTable: 0x0e,
  return: 0x0f,
  call: 0x10,
  callIndirect: 0x11,
  drop: 0x1a,
  select: 0x1b,
  localGet: 0x20,
  localSet: 0x21,
  localTee: 0x22,
  globalGet: 0x23,
  globalSet: 0x24,
  firstLoad: 0x28,
  firstStore: 0x36,
  memorySize: 0x3f,
  memoryGrow: 0x40,
  i32Const: 0x41,
  i64Const: 0x42,
  f32Const: 0x43,
  f64Const: 0x44,
  firstNumeric: 0x45,
  lastNumeric: 0xc4,
} as const;

export const EMPTY_BLOCK_TYPE = 0x40;
const BARE = new Set<number>([Op.unreachable, 0x01, Op.else, Op.end, Op.return, Op.drop, Op.select]);

/** `operand` is the first immediate; the instruction lies from `start` up to `end`. */
export type Visitor = (opcode: number, operand: number, start: number, end: number) => void;

/** Visits each instruction, and returns the number of locals. */
export function walkBody(body: Uint8Array, visit: Visitor): number {
  const reader = new Reader(body);
  let locals = 0;
  for (let groups = reader.unsigned(); groups > 0; groups--) {
    locals += reader.unsigned();
    reader.byte();
  }
  while (!reader.isAtEnd) {
    const start = reader.position;
    const opcode = reader.byte();
    const operand = readImmediates(reader, opcode);
    visit(opcode, operand, start, reader.position);
  }
  return locals;
}

function readImmediates(reader: Reader, opcode: number): number {
  if (opcode >= Op.localGet && opcode <= Op.globalSet) return reader.unsigned();
  if (opcode === Op.i32Const || opcode === Op.i64Const) return reader.signed();
  if ((opcode >= Op.firstNumeric && opcode <= Op.lastNumeric) || BARE.has(opcode)) return 0;
  if (opcode === Op.callIndirect || (opcode >= Op.firstLoad && opcode < Op.memorySize)) {
    const first = reader.unsigned();
    reader.unsigned();
    return first;
  }
  switch (opcode) {
    case Op.block:
    case Op.loop:
    case Op.if: {
      const type = reader.byte();
      if (type !== EMPTY_BLOCK_TYPE && type < 0x7c) throw new Error("The wasm has a block with several values");
      return type;
    }
    case Op.br:
    case Op.brIf:
    case Op.call:
    case Op.memorySize:
    case Op.memoryGrow:
      return reader.unsigned();
    case Op.brTable:
      reader.vector(() => reader.unsigned());
      return reader.unsigned();
    case Op.f32Const:
    case Op.f64Const:
      return reader.take(opcode === Op.f32Const ? 4 : 8).length;
    default:
      throw new Error(`The wasm has the instruction 0x${opcode.toString(16)}, which some NEAR nodes reject`);
  }
}
