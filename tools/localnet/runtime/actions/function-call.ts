import type { FunctionCall } from "../../protocol/actions";
import { EPOCH_LENGTH } from "../../protocol/config";
import { sha256 } from "../../protocol/hash";
import type { CallOutcome, PendingReceipt, WeightedCall } from "../../vm/types";
import { type Execution, fail } from "../execution";
import type { ActionReceipt } from "../types";
import { findReceiptError } from "../validate";

export const epochAt = (height: number): number => Math.floor(height / EPOCH_LENGTH) + 1;

export function functionCall(run: Execution, action: FunctionCall, index: number): void {
  const outcome = callContract(run, action, index);
  run.gasBurnt += outcome.burnt;
  run.gasBurntInVm += outcome.burnt;
  run.logs.push(...outcome.logs);
  run.profiles.push(outcome.profile);
  if (outcome.error) fail({ FunctionCallError: outcome.error.wire });

  run.update({ amount: outcome.balance, storageUsage: Math.max(0, outcome.storageUsage) });
  run.gasPassedOn += outcome.used - outcome.burnt + shareUnusedGas(outcome.weighted, action.gas - outcome.used);
  const sent = sendPromises(run, outcome.receipts);
  for (const { dataId, payload } of outcome.resumed)
    run.newReceipts.push({ kind: "data", dataId, data: payload, isResume: true });
  for (const receipt of sent) {
    const error = findReceiptError(receipt, run.world.config.wasm_config.limit_config);
    if (error) fail({ NewReceiptValidationError: error });
  }
  run.returned = (typeof outcome.returned === "number" ? sent[outcome.returned] : outcome.returned) ?? Buffer.alloc(0);
}

function callContract(
  { world, receipt, account, promiseResults }: Execution,
  action: FunctionCall,
  index: number,
): CallOutcome {
  const { state, block } = world;
  const accountId = receipt.receiverId;
  const isLastAction = index === receipt.actions.length - 1;
  return world.vm.run(state.codeOf(account.contract), {
    method: action.method,
    input: action.args,
    gas: action.gas,
    deposit: action.deposit,
    accountId,
    contract: account.contract,
    balance: account.amount,
    locked: account.locked,
    storageUsage: account.storageUsage,
    signerId: receipt.signerId,
    signerKey: receipt.signerKey,
    predecessorId: receipt.predecessorId,
    refundTo: receipt.refundTo ?? receipt.predecessorId,
    height: block.height,
    timestampNs: block.timestampNs,
    epochHeight: epochAt(block.height),
    randomSeed: sha256(`${block.hash} ${receipt.id} ${index}`),
    isView: false,
    promiseResults,
    dataReceivers: isLastAction ? receipt.outputs.map(({ receiverId }) => receiverId) : [],
    storage: state.storageOf(accountId),
    isYielded: (dataId) => world.isYielded(accountId, dataId),
  });
}

/** Shares gas by weight, rounding down, with the remainder to the last call. Returns how much was given. */
function shareUnusedGas(calls: WeightedCall[], unused: number): number {
  const totalWeight = calls.reduce((sum, { weight }) => sum + weight, 0n);
  let given = 0;
  calls.forEach(({ action, weight }, index) => {
    const share = index === calls.length - 1 ? unused - given : Number((BigInt(unused) * weight) / totalWeight);
    action.gas += share;
    given += share;
  });
  return given;
}

function sendPromises(run: Execution, promises: PendingReceipt[]): ActionReceipt[] {
  const sent: ActionReceipt[] = [];
  for (const { receiverId, actions, after, refundTo, yieldId } of promises) {
    const inputs = after.map((earlier) => {
      const dataId = run.nextId();
      sent[earlier]?.outputs.push({ dataId, receiverId });
      return dataId;
    });
    sent.push(
      run.send(receiverId, actions, yieldId ? { refundTo, inputs: [yieldId], isYield: true } : { refundTo, inputs }),
    );
  }
  return sent;
}
