// Callbacks get what they settle as a packed record, so they depend on no state that another call could change.
import { NearPromise } from "near-sdk-js";
import type { Args } from "../shared/args";
import { gasLeft, type Ggas, thisAccount, toGas } from "../shared/context";
import { addFunctionCall, type ByteString, packRecord, promiseOutcome, stringifyJson } from "../shared/native";
import { withActions, withCall } from "../shared/promises";
import { unpackVersioned, type Versioned } from "../shared/table";
import { LinkdropError } from "./errors";
import { FEE, RECEIPT, WORK } from "./gas";
import type { ErrorCode, Facts } from "./wire";

/** The most left-over gas that a callback gets. More would only delay the refund that a holder's next try needs. */
export const MOST_EXTRA_GAS: Ggas = 3000;

export class Callback<T extends Versioned> {
  constructor(
    private readonly method: string,
    readonly template: T,
  ) {}

  /** `gas` is for the callback's own work and promises; starting it is added here. */
  promise(record: T, gas: Ggas, deposit = 0n): NearPromise {
    const args = packRecord(record, this.template);
    return withCall(NearPromise.new(thisAccount()), this.method, args, deposit, Math.ceil(RECEIPT + gas));
  }

  /**
   * For a promise that the method returns, and that is therefore built last. The callback also gets some of the gas
   * that is left over, as a margin against a deeper trie or higher fees than its budget allows for.
   */
  lastPromise(record: T, gas: Ggas): NearPromise {
    const args = packRecord(record, this.template);
    const budget = Math.ceil(RECEIPT + gas);
    return withActions(NearPromise.new(thisAccount()), (batch) => {
      const leftOver = Math.floor(gasLeft() - FEE.call - args.length * WORK.callbackByte) - budget;
      addFunctionCall(batch, this.method, args, 0n, toGas(budget + Math.min(Math.max(leftOver, 0), MOST_EXTRA_GAS)));
    });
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

export function throwReported({ code, facts }: Args): never {
  throw new LinkdropError(code as ErrorCode, facts as Facts);
}
