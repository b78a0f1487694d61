import { near, type PromiseIndex } from "near-sdk-js";
import { assertBytes, type ByteString, toUint8Array } from "./bytes";

/** The SDK would send a negative amount as zero, and a zero allowance is unlimited. */
function unsigned(amount: bigint): bigint {
  if (typeof amount !== "bigint" || amount < 0n) throw new TypeError("Expected an unsigned bigint in range");
  return amount;
}

/** Beyond `gas`, calls with a `weight` share by it what the running call has left when it ends. */
export function addFunctionCall(
  batch: PromiseIndex,
  method: string,
  args: ByteString,
  deposit: bigint,
  gas: bigint,
  weight = 0n,
): void {
  // Whatever its type says, the SDK's binding reads these arguments as a string of bytes.
  assertBytes(args);
  const bytes = args as unknown as Uint8Array;
  near.promiseBatchActionFunctionCallWeightRaw(
    batch,
    method,
    bytes,
    unsigned(deposit),
    unsigned(gas),
    unsigned(weight),
  );
}

/** `methods` is comma-separated. To the protocol, no methods means all, and no allowance means no limit. */
export function addFunctionCallKey(
  batch: PromiseIndex,
  key: ByteString,
  allowance: bigint,
  receiver: string,
  methods: string,
): void {
  near.promiseBatchActionAddKeyWithFunctionCall(batch, toUint8Array(key), 0, unsigned(allowance), receiver, methods);
}

export function addFullAccessKey(batch: PromiseIndex, key: ByteString): void {
  near.promiseBatchActionAddKeyWithFullAccess(batch, toUint8Array(key), 0);
}

export function addDeleteKey(batch: PromiseIndex, key: ByteString): void {
  near.promiseBatchActionDeleteKey(batch, toUint8Array(key));
}

export function addDeployContract(batch: PromiseIndex, code: ByteString): void {
  near.promiseBatchActionDeployContract(batch, toUint8Array(code));
}

/** Sends the batch's deposits to `account` if the batch fails. Needs `hasNativeHelpers`. */
export function setRefundTo(_batch: PromiseIndex, _account: string): void {
  throw unavailable("promise_set_refund_to");
}

/** `hash` is the 32 bytes of the code's SHA-256. Needs `hasNativeHelpers`. */
export function addUseGlobalContract(_batch: PromiseIndex, _hash: ByteString): void {
  throw unavailable("promise_batch_action_use_global_contract");
}

/** Needs `hasNativeHelpers`. */
export function addUseGlobalContractByAccount(_batch: PromiseIndex, _account: string): void {
  throw unavailable("promise_batch_action_use_global_contract_by_account_id");
}

function unavailable(hostFunction: string): Error {
  return new Error(`HostFunctionUnavailable {"name":"${hostFunction}"}`);
}
