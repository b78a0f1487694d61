// NEAR that leaves for a wallet. It stays owed until the callback has seen it arrive, and is credited again if not.
import { NearPromise } from "near-sdk-js";
import { type Args, asAmount, optional } from "../../shared/args";
import { caller, type Ggas } from "../../shared/context";
import type { ByteString } from "../../shared/native";
import { Callback, callbackCost, promiseSucceeded } from "../callbacks";
import { tooLittle } from "../errors";
import { emit } from "../events";
import { FEE, WORK } from "../gas";
import { changeLedger } from "../state/totals";
import { accountOf, charge, collectGasRefund, credit, LEAST_BALANCE, takeDeposit } from "./balances";

const payout = new Callback("resolve_payout", { version: 1, accountId: "", amount: 0n, isFees: false });

export const PAYOUT_GAS: Ggas = WORK.payOut + FEE.accountCreation + callbackCost(WORK.resolvePayout);

/** `amount` is owed, and already out of any balance. */
export function payOut(accountId: string, amount: bigint, isFees = false): NearPromise {
  return NearPromise.new(accountId)
    .transfer(amount)
    .then(payout.promise({ version: 1, accountId, amount, isFees }, WORK.resolvePayout));
}

/** The account is gone. An amount too small to stake a new record would lock other people's NEAR, so it is let go. */
function creditAgain(accountId: string, amount: bigint): void {
  const { balance, gasRefund, dropCount } = accountOf(accountId);
  const hasRecord = dropCount > 0 || balance + gasRefund > 0n;
  if (hasRecord || amount >= LEAST_BALANCE) credit(accountId, amount);
  else changeLedger().owed -= amount;
}

export function resolvePayout(input: ByteString): boolean {
  const { accountId, amount, isFees } = payout.read(input);
  const success = promiseSucceeded();
  if (success) changeLedger().owed -= amount;
  else if (isFees) changeLedger().fees += amount;
  else creditAgain(accountId, amount);
  emit(isFees ? "fees_withdrawn" : "balance_withdrawn", { account_id: accountId, amount: `${amount}`, success });
  return success;
}

/** Sends `amount` of the balance, and with it any rest too small to stake its own record. Null if that is nothing. */
export function withdraw(accountId: string, amount: bigint): NearPromise | null {
  charge(accountId, amount, "InsufficientBalance");
  const { balance, gasRefund, dropCount } = accountOf(accountId);
  const rest = dropCount === 0 && gasRefund === 0n && balance < LEAST_BALANCE ? balance : 0n;
  credit(accountId, -rest);
  return amount + rest === 0n ? null : payOut(accountId, amount + rest);
}

export function withdrawAll(accountId: string): NearPromise | null {
  return withdraw(accountId, collectGasRefund(accountId));
}

export function withdrawFromBalance(args: Args): NearPromise | true {
  const amount = optional(args.amount_to_withdraw, "amount_to_withdraw", asAmount);
  return (amount === null ? withdrawAll(caller()) : withdraw(caller(), amount)) ?? true;
}

/** Sends back what the call did not need of its deposit. */
export function returnExcess(accountId: string, deposit: bigint, cost: bigint): void {
  withdraw(accountId, deposit > cost ? deposit - cost : 0n)?.build();
}

export function addToBalance(accountId: string): true {
  const amount = takeDeposit(accountId);
  const { balance, dropCount } = accountOf(accountId);
  if (dropCount === 0 && amount > 0n && balance < LEAST_BALANCE) {
    throw tooLittle("InsufficientDeposit", accountId, LEAST_BALANCE, balance);
  }
  if (amount > 0n) emit("balance_added", { account_id: accountId, amount: `${amount}` });
  return true;
}
