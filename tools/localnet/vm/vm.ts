import type { Hash } from "../protocol/hash";
import { Call } from "./call";
import { methodError, noCodeError, VmError } from "./errors";
import { Program } from "./program";
import type { CallContext, CallOutcome, Code, VmOptions } from "./types";

const MAX_PROGRAMS = 64;

export type CallObserver = (
  code: Code,
  context: CallContext,
  run: (context: CallContext) => CallOutcome,
) => CallOutcome;

/** Runs single function calls. It knows nothing of receipts, keys or blocks. */
export class Vm {
  /** In order of last use. */
  private readonly programs = new Map<Hash, Program | VmError>();

  constructor(
    private readonly options: VmOptions,
    private readonly observer?: CallObserver,
  ) {}

  run(code: Code | undefined, context: CallContext): CallOutcome {
    if (!code || !this.observer) return this.execute(code, context);
    return this.observer(code, context, (observed) => this.execute(code, observed));
  }

  private execute(code: Code | undefined, context: CallContext): CallOutcome {
    const call = new Call(context, this.options);
    const functionGas = this.options.profileFunctions ? (Object.create(null) as Record<string, number>) : undefined;
    try {
      if (!code) throw noCodeError(context.accountId);
      if (context.method === "") throw methodError("MethodEmptyName");
      const program = this.programFor(code);
      const paysFirst = this.options.config.wasm_config.fix_contract_loading_cost;
      if (paysFirst) payForLoading(call, code);
      if (program instanceof VmError) throw program;
      if (!paysFirst) payForLoading(call, code);
      if (program.linkError) throw program.linkError;

      const unusable = program.findMethodError(context.method);
      // Until loading is paid first, a call to a missing method is let off the fee.
      if (unusable) return outcomeOf(paysFirst ? call : new Call(context, this.options), unusable);
      program.run(call, functionGas);
      return { ...outcomeOf(call, null), functionGas };
    } catch (error) {
      if (error instanceof VmError) return { ...outcomeOf(call, error), functionGas };
      throw error;
    }
  }

  private programFor(code: Code): Program | VmError {
    const program = this.programs.get(code.hash) ?? Program.compile(code, this.options);
    this.programs.delete(code.hash);
    this.programs.set(code.hash, program);
    const [oldest] = this.programs.keys();
    if (oldest && this.programs.size > MAX_PROGRAMS) this.programs.delete(oldest);
    return program;
  }
}

function payForLoading(call: Call, code: Code): void {
  call.gas.pay("contract_loading_bytes", code.bytes.length);
  call.gas.pay("contract_loading_base");
}

function outcomeOf(call: Call, error: VmError | null): CallOutcome {
  const { gas, logs, returned, balance, storageUsage, receipts, weighted, resumed } = call;
  const spent = { burnt: gas.burnt, used: gas.used, profile: gas.profile() };
  return { error, ...spent, logs, returned, balance, storageUsage, receipts, weighted, resumed };
}
