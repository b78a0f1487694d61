import { near } from "near-sdk-js";
import type { Args } from "../shared/args";
import { thisAccount } from "../shared/context";
import { asKey } from "../shared/keys";
import { addDeleteKey, addDeployContract, addFullAccessKey, addFunctionCall, signerKey } from "../shared/native";
import { TrialError } from "./errors";
import { remainingGas } from "./gas";
import { eraseTrial, leftToSpend, loadTrial, type Trial, yocto } from "./state";
import { CALL_RESERVE, EXIT_RESERVE } from "./wire";

/** A deposit has come back long before this, if it ever will. Its callback may have run out of gas. */
const DEPOSIT_BLOCKS = 1000n;

/**
 * NEAR can leave without counting as spent, as when an app keeps a deposit and then fails. The floor may then be out of
 * reach, so the holder may exit, and returns what was left to spend. A holder can also look short by having gas in
 * flight, which no contract can see, but then keeps little more than that gas.
 */
function isShort(trial: Trial): boolean {
  if (trial.wasUncapped) return false;
  if (trial.openDeposits > 0n && near.blockHeight() < trial.depositHeight + DEPOSIT_BLOCKS) return false;
  return near.accountBalance() < yocto(trial.rules.repay) + leftToSpend(trial) + CALL_RESERVE;
}

export function exitRefusal(trial: Trial): Error | null {
  const { floor, repay } = trial.rules;
  if (leftToSpend(trial) > 0n && !isShort(trial)) {
    return new TrialError("FloorNotReached", { current_floor: `${trial.unspent}`, floor });
  }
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

/** The repayment, and as much of what was left to spend as the account has beyond a little for its first gas. */
function owedAtExit(trial: Trial): bigint {
  const repay = yocto(trial.rules.repay);
  const left = leftToSpend(trial);
  const spare = near.accountBalance() - repay - EXIT_RESERVE;
  const returned = left < spare ? left : spare;
  return returned > 0n ? repay + returned : repay;
}

export function finishExit(): void {
  const trial = loadEndedTrial();
  const owed = owedAtExit(trial);
  eraseTrial();
  if (owed > 0n) near.promiseBatchActionTransfer(near.promiseBatchCreate(trial.rules.funder), owed);
}
