// Callbacks get what they settle as a packed record, so they depend on no state that another call could change.
import { NearPromise } from "near-sdk-js";
import type { Args } from "../chain/args";
import { type Ggas, thisAccount } from "../chain/context";
import { type ByteString, packRecord, promiseOutcome, stringifyJson } from "../chain/native";
import { withCall } from "../chain/promises";
import { unpackVersioned, type Versioned } from "../chain/table";
import { LinkdropError } from "./errors";
import { FEE, RECEIPT, WORK } from "./gas";
import type { ErrorCode, Facts } from "./wire";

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

/** A callback that has undone a change cannot panic, or the undoing is lost. This fails the transaction after it. */
export function reportFailure(code: ErrorCode, facts: Facts): NearPromise {
  const args = stringifyJson({ code, facts });
  return withCall(NearPromise.new(thisAccount()), "report_failure", args, 0n, RECEIPT + WORK.reportFailure);
}

export function throwReported({ code, facts }: Args): never {
  throw new LinkdropError(code as ErrorCode, facts as Facts);
}
