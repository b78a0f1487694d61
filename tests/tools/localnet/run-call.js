import { describeOutcome } from "../../../tools/localnet/node/recorder";
import { MAINNET_CONFIG } from "../../../tools/localnet/protocol/config";
import { hashOf } from "../../../tools/localnet/protocol/hash";
import { Vm } from "../../../tools/localnet/vm/vm";

const bytes = (base64) => Buffer.from(base64, "base64");

/** Runs one call, given as a recording holds it, on the VM alone. Returns its outcome in the same form. */
export function runCall(wasm, call, vm = new Vm({ config: MAINNET_CONFIG, trieNodes: 0 })) {
  const state = new Map(Object.entries(call.state).map(([key, value]) => [key, bytes(value)]));
  const context = {
    method: call.method,
    input: bytes(call.input),
    accountId: call.account,
    contract: null,
    signerId: call.signer,
    signerKey: bytes(call.signer_key),
    predecessorId: call.predecessor,
    refundTo: call.refund_to ?? call.predecessor,
    balance: BigInt(call.balance),
    locked: BigInt(call.locked ?? 0),
    deposit: BigInt(call.deposit),
    storageUsage: call.storage_usage,
    gas: call.gas,
    height: call.height,
    timestampNs: BigInt(call.timestamp),
    epochHeight: call.epoch_height ?? 1,
    randomSeed: call.random_seed ? bytes(call.random_seed) : Buffer.alloc(32, 7),
    isView: call.view,
    promiseResults: call.promise_results.map((result) => (result === null ? null : bytes(result))),
    dataReceivers: call.data_receivers,
    storage: {
      get: (key) => state.get(key.toString("base64")),
      set: (key, value) => state.set(key.toString("base64"), value),
    },
    isYielded: () => false,
  };
  return describeOutcome(vm.run({ hash: hashOf(wasm), bytes: wasm }, context));
}
