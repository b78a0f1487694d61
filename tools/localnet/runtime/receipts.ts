import { SYSTEM } from "../protocol/account-id";
import type { Action } from "../protocol/actions";
import { executionGas, receiptFee } from "../protocol/fees";
import type { Json } from "../protocol/json";
import { createAccount, deleteAccount, stake, transfer } from "./actions/accounts";
import { deployContract, deployGlobalContract, useGlobalContract } from "./actions/contracts";
import { delegate } from "./actions/delegate";
import { functionCall } from "./actions/function-call";
import { addKey, deleteKey } from "./actions/keys";
import { Execution } from "./execution";
import { settle } from "./settlement";
import { stakeShortfall } from "./storage-stake";
import { ActionFailure, type ActionReceipt, type Outcome, type Receipt, type Status, type World } from "./types";

/** Executes a receipt whose inputs have all arrived. All of its actions take effect, or none. */
export function executeReceipt(
  world: World,
  receipt: ActionReceipt,
  promiseResults: (Buffer | null)[],
): { outcome: Outcome; sent: Receipt[] } {
  const run = new Execution(world, receipt, promiseResults);
  const error = applyActions(run) ?? findStakeError(run);
  if (error) {
    world.state.rollBack();
    run.newReceipts = [];
  }
  // Refunds travel free, and one that fails is lost.
  const tokensBurnt = receipt.predecessorId === SYSTEM ? 0n : settle(run, !error);
  world.state.commit();
  const status = deliverResult(run, error);
  const { gasBurnt, logs, profiles, newReceipts: sent } = run;
  const receiptIds = sent.flatMap((next) => (next.kind === "action" ? [next.id] : []));
  const executorId = receipt.receiverId;
  return {
    sent,
    outcome: {
      id: receipt.id,
      block: world.block,
      executorId,
      gasBurnt,
      tokensBurnt,
      logs,
      receiptIds,
      status,
      profiles,
    },
  };
}

function applyActions(run: Execution): Json {
  const { config } = run.world;
  run.gasBurnt = receiptFee(config).execution;
  for (const [index, action] of run.receipt.actions.entries()) {
    run.gasBurnt += executionGas(config, action, run.receipt.receiverId);
    run.returned = Buffer.alloc(0);
    try {
      applyAction(run, action, index);
    } catch (error) {
      if (error instanceof ActionFailure) return { index, kind: error.kind };
      throw error;
    }
  }
  return null;
}

function applyAction(run: Execution, action: Action, index: number): void {
  switch (action.type) {
    case "CreateAccount":
      return createAccount(run);
    case "DeployContract":
      return deployContract(run, action);
    case "FunctionCall":
      return functionCall(run, action, index);
    case "Transfer":
      return transfer(run, action);
    case "Stake":
      return stake(run, action);
    case "AddKey":
      return addKey(run, action);
    case "DeleteKey":
      return deleteKey(run, action);
    case "DeleteAccount":
      return deleteAccount(run, action);
    case "Delegate":
      return delegate(run, action);
    case "DeployGlobalContract":
      return deployGlobalContract(run, action);
    case "UseGlobalContract":
      return useGlobalContract(run, action);
  }
}

function findStakeError({ world, receipt }: Execution): Json {
  const account = world.state.accounts.get(receipt.receiverId);
  const shortfall = account ? stakeShortfall(world.config, account) : 0n;
  if (shortfall === 0n) return null;
  return { index: null, kind: { LackBalanceForState: { account_id: receipt.receiverId, amount: `${shortfall}` } } };
}

/** Answers the callbacks that wait for this receipt, or hands them to the promise that it returned. */
function deliverResult({ receipt, returned, newReceipts }: Execution, error: Json): Status {
  const answer = (data: Buffer | null): void => {
    for (const { dataId } of receipt.outputs) newReceipts.push({ kind: "data", dataId, data });
  };
  if (error) {
    answer(null);
    return { Failure: { ActionError: error } };
  }
  if (Buffer.isBuffer(returned)) {
    answer(returned);
    return { SuccessValue: returned.toString("base64") };
  }
  returned.outputs.push(...receipt.outputs);
  return { SuccessReceiptId: returned.id };
}
