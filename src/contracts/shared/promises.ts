// Actions for `NearPromise` that take our bytes and gas units. The SDK's own convert them twice, or lack them.
import type { NearPromise } from "near-sdk-js";
import { type Ggas, toGas } from "./context";
import { addFunctionCall, type ByteString, hasNativeHelpers, setRefundTo } from "./native";

interface OpenPromise {
  addAction(action: { add(batch: bigint): void }): NearPromise;
}

/** Runs `add` with the batch's index when the promise is built. */
export function withActions(promise: NearPromise, add: (batch: bigint) => void): NearPromise {
  return (promise as unknown as OpenPromise).addAction({ add });
}

export function withCall(
  promise: NearPromise,
  method: string,
  args: ByteString,
  deposit: bigint,
  gas: Ggas,
): NearPromise {
  return withActions(promise, (batch) => addFunctionCall(batch, method, args, deposit, toGas(gas)));
}

/** If the batch fails, its deposits go straight to `account`. A plain build cannot ask that, and gets them itself. */
export function withRefundTo(promise: NearPromise, account: string): NearPromise {
  return hasNativeHelpers ? withActions(promise, (batch) => setRefundTo(batch, account)) : promise;
}
