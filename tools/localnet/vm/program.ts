import { join } from "node:path";
import { MalformedWasm } from "../../wasm/binary";
import { hashOf } from "../protocol/hash";
import { PrepareError } from "../wasm/errors";
import { EXPORTS, instrument } from "../wasm/instrument";
import { type ParsedModule, parseModule } from "../wasm/parse";
import type { Call, HostFunction } from "./call";
import { cachedOnDisk } from "./code-cache";
import { hostError, methodError, prepareError, trap, VmError } from "./errors";
import { Instance } from "./instance";
import { findLinkError, link } from "./link";
import type { Code, VmOptions } from "./types";

interface Running {
  call: Call;
  exports: WebAssembly.Exports;
  gasLeft: WebAssembly.Global;
}

/** A contract, instrumented and compiled. Each call gets an instance that is as good as new. */
export class Program {
  readonly linkError: VmError | null;
  private readonly imports: WebAssembly.Imports;
  private spare: Instance | null = null;
  private running: Running | null = null;

  private constructor(
    private readonly outline: ParsedModule,
    private readonly compiled: WebAssembly.Module,
    options: VmOptions,
  ) {
    this.linkError = findLinkError(outline, options.config.wasm_config);
    this.imports = link(outline, (hostFunction, args) => this.callHost(hostFunction, args));
  }

  static compile(code: Code, options: VmOptions): Program | VmError {
    const { config, cacheDir, profileFunctions = false } = options;
    try {
      const outline = parseModule(code.bytes);
      const make = (): Buffer => instrument(code.bytes, outline, config.wasm_config, profileFunctions);
      const name = hashOf(JSON.stringify([code.hash, config.wasm_config, profileFunctions]));
      const bytes = cacheDir ? cachedOnDisk(join(cacheDir, name), make) : make();
      return new Program(outline, new WebAssembly.Module(new Uint8Array(bytes)), options);
    } catch (error) {
      if (error instanceof MalformedWasm) return prepareError("Deserialization");
      if (error instanceof PrepareError) return prepareError(error.message);
      throw error;
    }
  }

  findMethodError(method: string): VmError | null {
    const exported = this.outline.exportedFunctions.find(({ name }) => name === method);
    const type = exported && this.outline.functions[exported.index];
    if (!type) return methodError("MethodNotFound");
    return type.params.length + type.results.length > 0 ? methodError("MethodInvalidSignature") : null;
  }

  /** Throws a `VmError` if the call fails. Fills `functionGas` either way. */
  run(call: Call, functionGas?: Record<string, number>): void {
    const instance = this.spare ?? new Instance(this.compiled, this.imports);
    const { exports } = instance;
    const running = { call, exports, gasLeft: exports[EXPORTS.gas] as WebAssembly.Global };
    call.memory = instance.memory;
    this.running = running;
    try {
      running.gasLeft.value = BigInt(call.gas.remaining);
      for (const name of [EXPORTS.start, EXPORTS.method(call.context.method)]) {
        const entry = exports[name];
        if (typeof entry === "function") entry();
      }
      burnInstructionGas(running);
    } catch (error) {
      if (error instanceof VmError) throw error;
      burnInstructionGas(running);
      throw explainTrap(error, exports);
    } finally {
      this.running = null;
      if (functionGas) this.collectFunctionGas(exports, functionGas);
      this.spare = instance.restore(call.wroteTo) ? instance : null;
    }
  }

  private callHost(hostFunction: HostFunction, args: bigint[]): unknown {
    const { running } = this;
    if (!running) throw new Error("A host function was called outside a contract call");
    burnInstructionGas(running);
    const result = hostFunction(running.call, ...args);
    if (running.call.lateError) throw running.call.lateError;
    running.gasLeft.value = BigInt(running.call.gas.remaining);
    return result;
  }

  private collectFunctionGas(exports: WebAssembly.Exports, functionGas: Record<string, number>): void {
    for (let index = this.outline.imports.length; index < this.outline.functions.length; index++) {
      const spent = Number((exports[EXPORTS.spent(index)] as WebAssembly.Global).value);
      const name = this.outline.functionNames.get(index) ?? `#${index}`;
      if (spent > 0) functionGas[name] = (functionGas[name] ?? 0) + spent;
    }
  }
}

/** Instructions count down a global. This burns what they took from it, and throws if they overdrew it. */
function burnInstructionGas({ call, gasLeft }: Running): void {
  call.gas.spend(call.gas.remaining - Number(gasLeft.value));
}

function explainTrap(error: unknown, exports: WebAssembly.Exports): unknown {
  const valueOf = (name: string): number => Number((exports[name] as WebAssembly.Global).value);
  if (error instanceof RangeError && error.message.includes("call stack")) return trap("StackOverflow");
  if (!(error instanceof WebAssembly.RuntimeError)) return error;
  if (valueOf(EXPORTS.stack) < 0) return hostError("MemoryAccessViolation");
  if (/unreachable/.test(error.message)) return trap("Unreachable");
  if (/zero|unrepresentable/.test(error.message)) return trap("IllegalArithmetic");
  if (!/null|signature/.test(error.message)) return trap("MemoryOutOfBounds");
  // The engine has one message for both faults of an indirect call.
  const callee: unknown = (exports[EXPORTS.table] as WebAssembly.Table).get(valueOf(EXPORTS.lastSlot));
  return trap(callee ? "IncorrectCallIndirectSignature" : "IndirectCallToNull");
}
