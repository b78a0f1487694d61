import { isUtf8 } from "node:buffer";
import { isAccountId } from "../protocol/account-id";
import type { Limits, RuntimeConfig } from "../protocol/config";
import { hostError, type VmError } from "./errors";
import { GasMeter } from "./gas";
import type { CallContext, CallOutcome, PendingReceipt, Returned, VmOptions, WeightedCall } from "./types";

export const U64_MAX = 2n ** 64n - 1n;

/** Arguments arrive unsigned, whatever their width. */
export type HostFunction = (call: Call, ...args: bigint[]) => unknown;
export type HostFunctions = Record<string, HostFunction>;

/** One function call in progress, and the metered ways for host functions to move bytes in and out of it. */
export class Call {
  readonly config: RuntimeConfig;
  readonly limits: Limits;
  readonly gas: GasMeter;
  readonly registers = new Map<bigint, Buffer>();
  readonly logs: string[] = [];
  readonly receipts: PendingReceipt[] = [];
  /** Each is the index of a receipt, or several joined by `promise_and`. */
  readonly promises: (number | number[])[] = [];
  readonly weighted: WeightedCall[] = [];
  readonly resumed: CallOutcome["resumed"] = [];
  memory: { buffer: ArrayBufferLike } = { buffer: new ArrayBuffer(0) };
  /** Where the highest write to memory by a host function ended. */
  wroteTo = 0;
  /** A fault that is raised only after the host function has made its other checks and taken its fees. */
  lateError: VmError | null = null;
  logBytes = 0;
  returned: Returned = null;
  balance: bigint;
  storageUsage: number;

  constructor(
    readonly context: CallContext,
    readonly options: VmOptions,
  ) {
    this.config = options.config;
    this.limits = this.config.wasm_config.limit_config;
    this.gas = new GasMeter(this.config.wasm_config, context.isView ? this.limits.max_gas_burnt : context.gas);
    this.balance = context.balance + context.deposit;
    this.storageUsage = context.storageUsage;
  }

  /** Pays the price of any host call. Naming the function marks it as one that views may not use. */
  begin(prohibitedInView?: string): void {
    this.gas.pay("base");
    if (prohibitedInView) this.refuseInView(prohibitedInView);
  }

  refuseInView(name: string): void {
    if (this.context.isView) throw hostError("ProhibitedInView", { method_name: name });
  }

  /** A live, unmetered window on the contract's memory. Only `write` may change it. */
  window(pointer: bigint, length: number): Buffer {
    const { buffer } = this.memory;
    if (Number(pointer) + length > buffer.byteLength) throw hostError("MemoryAccessViolation");
    return Buffer.from(buffer, Number(pointer), length);
  }

  read(pointer: bigint, length: number): Buffer {
    this.gas.payFor("read_memory", length);
    return Buffer.from(this.window(pointer, length));
  }

  write(pointer: bigint, bytes: Buffer): void {
    this.gas.payFor("write_memory", bytes.length);
    this.window(pointer, bytes.length).set(bytes);
    this.wroteTo = Math.max(this.wroteTo, Number(pointer) + bytes.length);
  }

  readAmount(pointer: bigint): bigint {
    const bytes = this.read(pointer, 16);
    return bytes.readBigUInt64LE(0) | (bytes.readBigUInt64LE(8) << 64n);
  }

  writeAmount(pointer: bigint, amount: bigint): void {
    const bytes = Buffer.alloc(16);
    bytes.writeBigUInt64LE(amount & U64_MAX, 0);
    bytes.writeBigUInt64LE(amount >> 64n, 8);
    this.write(pointer, bytes);
  }

  readRegister(id: bigint): Buffer {
    const bytes = this.registers.get(id);
    if (!bytes) throw hostError("InvalidRegisterId", { register_id: id });
    this.gas.payFor("read_register", bytes.length);
    return bytes;
  }

  writeRegister(id: bigint, bytes: Buffer, paidBytes = bytes.length): void {
    this.gas.payFor("write_register", paidBytes);
    const { max_register_size, max_number_registers, registers_memory_limit } = this.limits;
    let total = bytes.length + 8;
    for (const [other, held] of this.registers) if (other !== id) total += held.length + 8;
    // Once every register is in use, even overwriting one fails.
    if (
      bytes.length > max_register_size ||
      this.registers.size >= max_number_registers ||
      total > registers_memory_limit
    ) {
      throw hostError("MemoryAccessViolation");
    }
    this.registers.set(id, bytes);
  }

  /** Bytes from memory or, if the length is the largest u64, from the register that the pointer names. */
  readBytes(length: bigint, pointer: bigint): Buffer {
    return length === U64_MAX ? this.readRegister(pointer) : this.read(pointer, Number(length));
  }

  readAccountId(length: bigint, pointer: bigint): string {
    const bytes = this.readBytes(length, pointer);
    this.gas.payFor("utf8_decoding", bytes.length);
    if (!isUtf8(bytes)) throw hostError("BadUTF8");
    if (!isAccountId(bytes.toString())) throw hostError("InvalidAccountId");
    return bytes.toString();
  }
}
