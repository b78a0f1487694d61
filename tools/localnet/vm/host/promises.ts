import { receiptFee, sendFee } from "../../protocol/fees";
import type { Call, HostFunctions } from "../call";
import { hostError, type HostErrorName } from "../errors";
import type { PendingReceipt } from "../types";

function promiseAt(call: Call, index: bigint): number | number[] {
  const promise = call.promises[Number(index)];
  if (promise === undefined) throw hostError("InvalidPromiseIndex", { promise_idx: index });
  return promise;
}

export function receiptOf(call: Call, promiseIndex: bigint, ifJoint: HostErrorName): PendingReceipt {
  const promise = promiseAt(call, promiseIndex);
  const receipt = typeof promise === "number" ? call.receipts[promise] : undefined;
  if (!receipt) throw hostError(ifJoint);
  return receipt;
}

function addPromise(call: Call, promise: number | number[]): bigint {
  const count = call.promises.push(promise);
  const limit = call.limits.max_promises_per_function_call_action;
  if (count > limit) throw hostError("NumberPromisesExceeded", { number_of_promises: count, limit });
  return BigInt(count - 1);
}

/** Pays for a receipt, and for the data that each of `dataSenders` will send it. Returns its promise. */
export function addReceipt(call: Call, receipt: PendingReceipt, dataSenders: (string | undefined)[]): bigint {
  const fee = receiptFee(call.config);
  const dataFee = call.config.transaction_costs.data_receipt_creation_config.base_cost;
  let burn = sendFee(fee, receipt.receiverId === call.context.accountId);
  for (const sender of dataSenders) burn += sendFee(dataFee, sender === receipt.receiverId) + dataFee.execution;
  call.gas.payAction("new_action_receipt", burn, fee.execution);
  return addPromise(call, call.receipts.push(receipt) - 1);
}

export function createBatch(call: Call, idLength: bigint, idPointer: bigint): bigint {
  call.begin("promise_batch_create");
  return addReceipt(call, { receiverId: call.readAccountId(idLength, idPointer), actions: [], after: [] }, []);
}

export function chainBatch(call: Call, promise: bigint, idLength: bigint, idPointer: bigint): bigint {
  call.begin("promise_batch_then");
  const receiverId = call.readAccountId(idLength, idPointer);
  const after = [promiseAt(call, promise)].flat();
  const dataSenders = after.map((index) => call.receipts[index]?.receiverId);
  return addReceipt(call, { receiverId, actions: [], after }, dataSenders);
}

/** Making and joining promises, reading their results, and returning. */
export const promiseFunctions: HostFunctions = {
  promise_batch_create: createBatch,
  promise_batch_then: chainBatch,

  promise_and(call, pointer, count) {
    call.begin("promise_and");
    call.gas.pay("promise_and_base");
    // The "per promise" price is in fact charged per byte of the list.
    const length = Number(count) * 8;
    call.gas.pay("promise_and_per_promise", length);
    const indices = call.read(pointer, length);
    const limit = call.limits.max_number_input_data_dependencies;
    const joined: number[] = [];
    for (let offset = 0; offset < length; offset += 8) {
      if (joined.push(...[promiseAt(call, indices.readBigUInt64LE(offset))].flat()) > limit) {
        throw hostError("NumberInputDataDependenciesExceeded", {
          number_of_input_data_dependencies: joined.length,
          limit,
        });
      }
    }
    return addPromise(call, joined);
  },

  promise_set_refund_to(call, promise, idLength, idPointer) {
    call.begin("promise_set_refund_to");
    const refundTo = call.readAccountId(idLength, idPointer);
    receiptOf(call, promise, "CannotSetRefundToOnJointPromise").refundTo = refundTo;
  },

  promise_result(call, index, register) {
    call.begin("promise_result");
    const result = call.context.promiseResults[Number(index)];
    if (result === undefined) throw hostError("InvalidPromiseResultIndex", { result_idx: index });
    if (result) call.writeRegister(register, result, 0);
    return result ? 1 : 2;
  },

  promise_return(call, promise) {
    call.begin();
    call.gas.pay("promise_return");
    call.refuseInView("promise_return");
    call.returned = call.receipts.indexOf(receiptOf(call, promise, "CannotReturnJointPromise"));
  },

  value_return(call, length, pointer) {
    call.begin();
    const value = call.readBytes(length, pointer);
    const limit = call.limits.max_length_returned_data;
    if (value.length > limit) throw hostError("ReturnedValueLengthExceeded", { length: value.length, limit });
    const fee = call.config.transaction_costs.data_receipt_creation_config.cost_per_byte;
    const { dataReceivers, accountId } = call.context;
    const perByte = dataReceivers.reduce((sum, id) => sum + sendFee(fee, id === accountId) + fee.execution, 0);
    call.gas.payAction("new_data_receipt_byte", perByte * value.length, 0);
    call.returned = value;
  },
};
