// Callbacks get what they settle as a packed record, so they depend on no state that another call could change.
import { NearPromise } from "near-sdk-js";
import { type Ggas, thisAccount, toGas } from "../shared/context";
import {
  addFunctionCall,
  type ByteString,
  hasNativeHelpers,
  packRecord,
  promiseOutcome,
  stringifyJson,
} from "../shared/native";
import { withActions } from "../shared/promises";
import { unpackVersioned, type Versioned } from "../shared/table";
import { FEE, RECEIPT, WORK } from "./gas";
import type { ErrorCode, Facts } from "./wire";

export class Callback<T extends Versioned> {
  constructor(
    private readonly method: string,
    readonly template: T,
  ) {}

  /**
   * `gas` is for the callback's own work and promises; starting it is added here. It also gets the gas that this call
   * leaves unused, as a margin against a deeper trie or higher fees than its budget allows for.
   */
  promise(record: T, gas: Ggas, deposit = 0n): NearPromise {
    const args = packRecord(record, this.template);
    const budget = toGas(Math.ceil(RECEIPT + gas));
    return withActions(NearPromise.new(thisAccount()), (batch) =>
      addFunctionCall(batch, this.method, args, deposit, budget, 1n),
    );
  }

  read(input: ByteString): T {
    return unpackVersioned(input, this.template);
  }
}

/** What scheduling a callback takes from the call that schedules it. */
export function callbackCost(gas: Ggas): Ggas {
  return FEE.call + RECEIPT + gas;
}

export function promiseSucceeded(index = 0): boolean {
  return promiseOutcome(index, 0) !== null;
}

/** A plain build cannot spare a whole receipt's start. If no unused gas makes up for it, the failure has no name. */
const LEAST_TO_REPORT: Ggas = (hasNativeHelpers ? RECEIPT : 0) + WORK.reportFailure;

export const REPORT_FAILURE_GAS = FEE.call + LEAST_TO_REPORT;

/** A callback that panicked would lose its own changes. It returns this promise instead, which fails with the error. */
export function reportFailure(code: ErrorCode, facts: Facts): NearPromise {
  const args = stringifyJson({ code, facts });
  return withActions(NearPromise.new(thisAccount()), (batch) =>
    addFunctionCall(batch, "report_failure", args, 0n, toGas(LEAST_TO_REPORT), 1n),
  );
}
