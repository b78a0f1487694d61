// What an account can spend: its balance, and as much of its gas refund as the contract can spare.
import { MAX_U128 } from "../../shared/args";
import { tooLittle } from "../errors";
import { emit } from "../events";
import { type Account, accountOf, LEAST_BALANCE } from "../state/accounts";
import { balanceOf, gasRefundOf, move, type Place, receiveDeposit } from "./ledger";
import { affordable, atLeastZero } from "./spare";

type Shortage = "InsufficientDeposit" | "InsufficientBalance";

function spendable({ balance, gasRefund, dropCount }: Account, collected: bigint): bigint {
  // A gas refund that still waits keeps the record alive, so the NEAR that stakes the record must stay too.
  return atLeastZero(balance + collected - (dropCount === 0 && gasRefund > collected ? LEAST_BALANCE : 0n));
}

export function availableBalance(accountId: string): bigint {
  const account = accountOf(accountId);
  return spendable(account, affordable(account.gasRefund));
}

export function waitingGasRefund(accountId: string): bigint {
  const { gasRefund } = accountOf(accountId);
  return gasRefund - affordable(gasRefund);
}

/** Moves what can be afforded of the gas refund into the balance, and gives what can then be spent. */
export function collectGasRefund(accountId: string, most = MAX_U128): bigint {
  const { gasRefund } = accountOf(accountId);
  move(gasRefundOf(accountId), balanceOf(accountId), affordable(gasRefund < most ? gasRefund : most));
  return spendable(accountOf(accountId), 0n);
}

/** Makes sure that `amount` can be moved out of the balance, or names what is missing. */
export function requireBalance(accountId: string, amount: bigint, code: Shortage): void {
  let available = spendable(accountOf(accountId), 0n);
  if (available < amount) available = collectGasRefund(accountId);
  if (available < amount) throw tooLittle(code, accountId, amount, available);
}

/** Pays for something out of the balance, into which the call has put its deposit. */
export function charge(accountId: string, to: Place, amount: bigint): void {
  requireBalance(accountId, amount, "InsufficientDeposit");
  move(balanceOf(accountId), to, amount);
}

export function addToBalance(accountId: string): true {
  const amount = receiveDeposit(balanceOf(accountId));
  const { balance, dropCount } = accountOf(accountId);
  if (dropCount === 0 && amount > 0n && balance < LEAST_BALANCE) {
    throw tooLittle("InsufficientDeposit", accountId, LEAST_BALANCE, balance);
  }
  if (amount > 0n) emit("balance_added", { account_id: accountId, amount: `${amount}` });
  return true;
}
