// NEAR that leaves for a wallet. It is in flight until the callback has seen it arrive, and is credited again if not.
import { NearPromise } from "near-sdk-js";
import { type Args, asAmount, optional } from "../../shared/args";
import { caller, type Ggas } from "../../shared/context";
import type { ByteString } from "../../shared/native";
import { Callback, callbackCost, promiseSucceeded } from "../callbacks";
import { emit } from "../events";
import { FEE, transferFee, WORK } from "../gas";
import { accountOf, hasAccount, LEAST_BALANCE } from "../state/accounts";
import { collectGasRefund, requireBalance } from "./balances";
import { balanceOf, FEES, IN_FLIGHT, measureSpare, move, OUTSIDE, type Place, SPARE } from "./ledger";
import { atLeastZero } from "./spare";

const payoutCallback = new Callback("resolve_payout", { version: 1, accountId: "", amount: 0n, isFees: false });

/** What a payout to any account takes, and to one whose name is known. */
export const PAYOUT_GAS: Ggas = WORK.payOut + FEE.accountCreation + callbackCost(WORK.resolvePayout);
export const gasToPay = (accountId: string): Ggas => PAYOUT_GAS - FEE.accountCreation + transferFee(accountId);

export function payOut(from: Place, accountId: string, amount: bigint): NearPromise {
  move(from, IN_FLIGHT, amount);
  const payout = { version: 1, accountId, amount, isFees: from === FEES };
  return NearPromise.new(accountId).transfer(amount).then(payoutCallback.promise(payout, WORK.resolvePayout));
}

export function resolvePayout(input: ByteString): boolean {
  const { accountId, amount, isFees } = payoutCallback.read(input);
  const success = promiseSucceeded();
  if (success) move(IN_FLIGHT, OUTSIDE, amount);
  else if (isFees) move(IN_FLIGHT, FEES, amount);
  else if (amount >= LEAST_BALANCE || hasAccount(accountId)) move(IN_FLIGHT, balanceOf(accountId), amount);
  // The account is gone, and an amount too small to stake a new record would lock other people's NEAR.
  else move(IN_FLIGHT, SPARE, amount);
  emit(isFees ? "fees_withdrawn" : "balance_withdrawn", { account_id: accountId, amount: `${amount}`, success });
  return success;
}

/** Sends `amount` of the balance, and with it any rest too small to stake its own record. Null if that is nothing. */
function withdraw(accountId: string, amount: bigint): NearPromise | null {
  requireBalance(accountId, amount, "InsufficientBalance");
  const { balance, gasRefund, dropCount } = accountOf(accountId);
  const sent = dropCount === 0 && gasRefund === 0n && balance - amount < LEAST_BALANCE ? balance : amount;
  return sent === 0n ? null : payOut(balanceOf(accountId), accountId, sent);
}

export function withdrawAll(accountId: string): NearPromise | null {
  return withdraw(accountId, collectGasRefund(accountId));
}

export function withdrawFromBalance(args: Args): NearPromise | true {
  const amount = optional(args.amount_to_withdraw, "amount_to_withdraw", asAmount);
  measureSpare();
  return (amount === null ? withdrawAll(caller()) : withdraw(caller(), amount)) ?? true;
}

/** Sends back what the call did not need of its deposit. */
export function returnExcess(accountId: string, deposit: bigint, cost: bigint): void {
  withdraw(accountId, atLeastZero(deposit - cost))?.build();
}
