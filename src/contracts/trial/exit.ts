import { near } from "near-sdk-js";
import type { Args } from "../shared/args";
import { thisAccount } from "../shared/context";
import { asKey } from "../shared/keys";
import { addDeleteKey, addDeployContract, addFullAccessKey, addFunctionCall, signerKey } from "../shared/native";
import { TrialError } from "./errors";
import { remainingGas } from "./gas";
import { eraseTrial, hasReachedFloor, loadTrial, type Trial, yocto } from "./state";

export function exitRefusal(trial: Trial): Error | null {
  const { floor, repay } = trial.rules;
  if (!hasReachedFloor(trial)) return new TrialError("FloorNotReached", { current_floor: `${trial.unspent}`, floor });
  const balance = near.accountBalance();
  return balance < yocto(repay) ? new TrialError("CannotRepay", { balance: `${balance}`, repay }) : null;
}

function loadEndedTrial(): Trial {
  const trial = loadTrial();
  const refusal = exitRefusal(trial);
  if (refusal) throw refusal;
  return trial;
}

/**
 * This call changes nothing itself. One batch swaps the keys, repays the funder, erases the state and removes the code,
 * and the protocol runs a batch whole or not at all.
 */
export function beginExit(args: Args): void {
  const newKey = asKey(args.new_public_key, "new_public_key");
  const trialKey = signerKey();
  // The funder made the link, and so knows its secret.
  if (newKey === trialKey) throw new TrialError("TrialKeyReused");
  loadEndedTrial();

  const batch = near.promiseBatchCreate(thisAccount());
  addDeleteKey(batch, trialKey);
  addFullAccessKey(batch, newKey);
  addFunctionCall(batch, "finish_exit", "", 0n, remainingGas());
  addDeployContract(batch, "");
  near.promiseReturn(batch);
}

export function finishExit(): void {
  const { rules } = loadEndedTrial();
  eraseTrial();
  if (rules.repay !== "0") near.promiseBatchActionTransfer(near.promiseBatchCreate(rules.funder), yocto(rules.repay));
}
