// Each user's NEAR inside the contract. Moving NEAR between a balance and a use leaves the ledger's `owed` as it is.
import { near } from "near-sdk-js";
import { storageCost } from "../../shared/context";
import { RECORD_OVERHEAD_BYTES, Table } from "../../shared/table";
import { tooLittle } from "../errors";
import { changeLedger } from "../state/totals";
import { PREFIX } from "../state/prefixes";
import { affordable } from "./spare";

const ACCOUNT = {
  version: 1,
  balance: 0n,
  /** Unspent allowance. It joins the balance when the contract has that much to spare. */
  gasRefund: 0n,
  dropCount: 0,
};

export type Account = typeof ACCOUNT;

/** Every drop and every bought link pays for its owner's record. Otherwise the balance itself stakes it. */
export const ACCOUNT_BYTES = RECORD_OVERHEAD_BYTES + PREFIX.account.length + 64 + 45;
export const LEAST_BALANCE = storageCost(ACCOUNT_BYTES);

const accounts = new Table(PREFIX.account, ACCOUNT);

export function accountOf(accountId: string): Readonly<Account> {
  return accounts.get(accountId) ?? ACCOUNT;
}

export function changeAccount(accountId: string, change: (account: Account) => void): void {
  const stored = accounts.get(accountId);
  const wasBare = stored !== null && stored.dropCount === 0;
  const account = stored ?? { ...ACCOUNT };
  change(account);
  const isEmpty = account.dropCount === 0 && account.balance === 0n && account.gasRefund === 0n;
  if (!isEmpty) accounts.save(accountId, account);
  else if (stored !== null) accounts.remove(accountId);
  const isBare = !isEmpty && account.dropCount === 0;
  if (isBare !== wasBare) changeLedger().bareAccountCount += isBare ? 1 : -1;
}

export function credit(accountId: string, amount: bigint, gasRefund = 0n): void {
  if (gasRefund !== 0n) changeLedger().gasRefunds += gasRefund;
  else if (amount === 0n) return;
  changeAccount(accountId, (account) => {
    account.balance += amount;
    account.gasRefund += gasRefund;
  });
}

/** Puts the call's deposit into the balance. */
export function takeDeposit(accountId: string): bigint {
  const deposit = near.attachedDeposit();
  changeLedger().owed += deposit;
  credit(accountId, deposit);
  return deposit;
}

function spendable({ balance, gasRefund, dropCount }: Account, collected: bigint): bigint {
  // A gas refund that still waits keeps the record alive, so the record's stake stays too.
  const kept = dropCount === 0 && gasRefund > collected ? LEAST_BALANCE : 0n;
  return balance + collected > kept ? balance + collected - kept : 0n;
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
export function collectGasRefund(accountId: string): bigint {
  const collected = affordable(accountOf(accountId).gasRefund);
  if (collected > 0n) {
    changeLedger().owed += collected;
    credit(accountId, collected, -collected);
  }
  return spendable(accountOf(accountId), 0n);
}

/** Takes `amount` out of the balance, or names what is missing. */
export function charge(accountId: string, amount: bigint, code: "InsufficientDeposit" | "InsufficientBalance"): void {
  let available = spendable(accountOf(accountId), 0n);
  if (available < amount) available = collectGasRefund(accountId);
  if (available < amount) throw tooLittle(code, accountId, amount, available);
  credit(accountId, -amount);
}
