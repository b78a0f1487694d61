// Walks function bodies. It knows wasm 1.0 and sign extension, which every NEAR node accepts, and refuses the rest.
import { Reader } from "../../wasm/binary";
import { OP, TYPE } from "../../wasm/codes";
import { PLAIN } from "../../wasm/instructions";

/** `operand` is the function that is called, or the type of a block or an indirect call. The instruction lies from `start` up to `end`. */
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
  switch (opcode) {
    case OP.unreachable:
    case OP.else:
    case OP.end:
    case OP.return:
      return 0;
    case OP.block:
    case OP.loop:
    case OP.if: {
      const type = reader.byte();
      if (type !== TYPE.none && type < TYPE.f64) throw new Error("The wasm has a block with several values");
      return type;
    }
    case OP.br:
    case OP.brIf:
    case OP.call:
    case OP.localGet:
    case OP.globalGet:
      return reader.unsigned();
    case OP.callIndirect: {
      const type = reader.unsigned();
      reader.unsigned();
      return type;
    }
    case OP.brTable:
      reader.vector(() => reader.unsigned());
      return reader.unsigned();
  }
  const plain = PLAIN[opcode];
  if (!plain || plain.recent) {
    throw new Error(`The wasm has the instruction 0x${opcode.toString(16)}, which some NEAR nodes reject`);
  }
  for (let left = plain.immediates; left > 0; left--) reader.unsigned();
  reader.position += plain.rawBytes;
  return 0;
}
