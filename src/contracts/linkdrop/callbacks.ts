// Callbacks get what they settle as a packed record, so they depend on no state that another call could change.
import { NearPromise } from "near-sdk-js";
import { type Ggas, thisAccount, toGas } from "../shared/context";
import { addFunctionCall, type ByteString, packRecord, promiseOutcome, stringifyJson } from "../shared/native";
import { withActions, withCall } from "../shared/promises";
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

export const REPORT_FAILURE_GAS = callbackCost(WORK.reportFailure);

/** A callback that panicked would lose its own changes. It returns this promise instead, which fails with the error. */
export function reportFailure(code: ErrorCode, facts: Facts): NearPromise {
  const args = stringifyJson({ code, facts });
  return withCall(NearPromise.new(thisAccount()), "report_failure", args, 0n, RECEIPT + WORK.reportFailure);
}
