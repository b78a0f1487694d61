import { Reader } from "../../wasm/binary";
import { OP, TYPE } from "../../wasm/codes";
import { PLAIN, PREFIXED } from "../../wasm/instructions";
import type { WasmConfig } from "../protocol/config";
import { malformed } from "./errors";
import { type FunctionType, type ParsedModule, sizeOfType } from "./parse";
import { isWrite } from "./writes";

/** A place in a function's body where the instrumenter adds code. */
export interface Site {
  offset: number;
  kind: "run" | "linear" | "nan32" | "nan64" | "indirect" | "return";
  /** For a run, the number of instructions in it. */
  instructions: number;
}

export interface WriteSite {
  offset: number;
  kind: "write";
  opcode: number;
  /** What a store adds to its address. */
  addressOffset: number;
}

export interface Analysis {
  /** Where the instructions begin, after the declarations of locals. */
  codeOffset: number;
  sites: (Site | WriteSite)[];
  locals: number;
  blocks: number;
  frameBytes: number;
  peakOperandBytes: number;
}

interface Block {
  opcode: number;
  resultBytes: number;
  operandsBelow: number;
  isTarget: boolean;
  /** Whether the code around the block is unreachable. */
  inDeadCode: boolean;
  /** For a loop, the runs on either side of its head. */
  before: Site | null;
  inside: Site | null;
}

const BASE_FRAME_BYTES = 64;
const MAX_LOCALS = 50_000;

/**
 * Splits a valid function into runs, each paid for before it starts, and finds how much stack it holds.
 * A run ends wherever control may leave it, by a branch, a call or a trap, or may enter it.
 */
export function analyse(module: ParsedModule, type: FunctionType, body: Buffer, config: WasmConfig): Analysis {
  return new Analyser(module, new Reader(body), config).analyse(type);
}

class Analyser {
  private readonly sites: Analysis["sites"] = [];
  private readonly blocks: Block[] = [];
  private readonly localSizes: number[] = [];
  /** For each operand, the size of the stack up to and including it. */
  private readonly heights: number[] = [];
  private peak = 0;
  private blockCount = 0;
  private run: Site | null = null;
  private dead = false;

  constructor(
    private readonly module: ParsedModule,
    private readonly reader: Reader<Buffer>,
    private readonly config: WasmConfig,
  ) {}

  analyse(type: FunctionType): Analysis {
    const { reader, localSizes } = this;
    localSizes.push(...type.params.map(sizeOfType));
    for (let groups = reader.unsigned(); groups > 0; groups--) {
      const [count, size] = [reader.unsigned(), sizeOfType(reader.byte())];
      if (localSizes.length + count > MAX_LOCALS) malformed();
      for (let added = 0; added < count; added++) localSizes.push(size);
    }
    const codeOffset = reader.position;
    while (!reader.isAtEnd) this.step();
    return {
      codeOffset,
      sites: this.sites,
      locals: localSizes.length - type.params.length,
      blocks: this.blockCount,
      frameBytes: localSizes.reduce((sum, size) => sum + size, BASE_FRAME_BYTES),
      peakOperandBytes: this.peak,
    };
  }

  private step(): void {
    const { reader, module } = this;
    const offset = reader.position;
    const opcode = reader.byte();
    switch (opcode) {
      case OP.block:
      case OP.loop:
      case OP.if:
        return this.open(opcode, offset);
      case OP.else:
      case OP.end:
        return this.close(opcode);
      case OP.localGet:
        this.count(offset);
        return this.push(this.localSizes[reader.unsigned()] ?? malformed());
      case OP.globalGet:
        this.count(offset);
        return this.push(module.globals[reader.unsigned()]?.size ?? malformed());
      case OP.call:
        this.endRun(offset);
        return this.call(module.functions[reader.unsigned()] ?? malformed());
      case OP.callIndirect:
        this.endRun(offset);
        this.mark("indirect", offset);
        this.pop(1);
        this.call(module.types[reader.unsigned()] ?? malformed());
        reader.unsigned();
        return;
      case OP.brIf:
        this.endRun(offset);
        this.pop(1);
        return this.target();
      case OP.br:
      case OP.brTable:
      case OP.return:
      case OP.unreachable:
        return this.leave(opcode, offset);
      default:
        return this.plain(opcode === OP.prefix ? PREFIXED + reader.unsigned() : opcode, offset);
    }
  }

  private plain(opcode: number, offset: number): void {
    const op = PLAIN[opcode];
    if (!op || (op.recent && !this.config.reftypes_bulk_memory)) malformed();
    if (opcode === OP.refNull) sizeOfType(this.reader.bytes.readUInt8(this.reader.position));
    let lastImmediate = 0;
    for (let left = op.immediates; left > 0; left--) lastImmediate = this.reader.unsigned();
    this.reader.position += op.rawBytes;
    if (op.linear) this.mark("linear", offset);
    else this.count(offset);
    if (isWrite(opcode) && !this.dead) this.sites.push({ offset, kind: "write", opcode, addressOffset: lastImmediate });
    if (op.linear || op.traps) this.run = null;
    if (op.makesNan) this.mark(op.pushes === 4 ? "nan32" : "nan64", this.reader.position);
    this.pop(op.pops);
    this.push(op.pushes);
  }

  private open(opcode: number, offset: number): void {
    const type = this.reader.byte();
    const before = this.run;
    if (opcode === OP.if) {
      this.endRun(offset);
      this.pop(1);
    } else if (opcode === OP.loop) {
      this.run = null;
      this.count(this.reader.position);
    }
    this.blockCount++;
    this.blocks.push({
      opcode,
      resultBytes: type === TYPE.none ? 0 : sizeOfType(type),
      operandsBelow: this.heights.length,
      isTarget: opcode === OP.if,
      inDeadCode: this.dead,
      before,
      inside: this.run,
    });
  }

  private close(opcode: number): void {
    const block = opcode === OP.else ? this.blocks.at(-1) : this.blocks.pop();
    if (!block) return;
    const { before, inside } = block;
    if (block.opcode !== OP.loop) {
      if (block.isTarget) this.run = null;
    } else if (!block.isTarget && before && inside) {
      // Nothing branches back, so the loop's head does not split the run after all.
      before.instructions += inside.instructions;
      inside.instructions = 0;
      if (this.run === inside) this.run = before;
    }
    this.heights.length = block.operandsBelow;
    this.dead = block.inDeadCode;
    if (opcode === OP.end) this.push(block.resultBytes);
  }

  private leave(opcode: number, offset: number): void {
    this.endRun(offset);
    if (opcode === OP.return) this.mark("return", offset);
    const targets = opcode === OP.brTable ? this.reader.unsigned() + 1 : Number(opcode === OP.br);
    for (let left = targets; left > 0; left--) this.target();
    this.dead = true;
  }

  private target(): void {
    const block = this.blocks.at(-1 - this.reader.unsigned());
    if (block) block.isTarget = true;
  }

  private call({ params, results }: FunctionType): void {
    this.pop(params.length);
    for (const result of results) this.push(sizeOfType(result));
  }

  private mark(kind: Site["kind"], offset: number): Site | null {
    if (this.dead) return null;
    const site = { offset, kind, instructions: 0 };
    this.sites.push(site);
    return site;
  }

  private count(offset: number): void {
    this.run ??= this.mark("run", offset);
    if (this.run) this.run.instructions++;
  }

  private endRun(offset: number): void {
    this.count(offset);
    this.run = null;
  }

  private push(bytes: number): void {
    if (this.dead || bytes === 0) return;
    const height = (this.heights.at(-1) ?? 0) + bytes;
    this.heights.push(height);
    this.peak = Math.max(this.peak, height);
  }

  private pop(count: number): void {
    for (let left = this.dead ? 0 : count; left > 0; left--) this.heights.pop();
  }
}
