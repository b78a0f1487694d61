// What each user has in the contract. An account that has nothing has no record.
import { storageCost } from "../../shared/context";
import { RECORD_OVERHEAD_BYTES, Table } from "../../shared/table";
import { PREFIX } from "./prefixes";
import { changeCounters } from "./totals";

const ACCOUNT = {
  version: 1,
  balance: 0n,
  /** The unspent allowance of its ended links. It joins the balance when the contract has that much to spare. */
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

export function hasAccount(accountId: string): boolean {
  return accounts.get(accountId) !== null;
}

function changeAccount(accountId: string, field: "balance" | "gasRefund", amount: bigint, drops: number): void {
  const stored = accounts.get(accountId);
  const hadNoDrops = stored !== null && stored.dropCount === 0;
  const account = stored ?? { ...ACCOUNT };
  account[field] += amount;
  account.dropCount += drops;
  const isEmpty = account.dropCount === 0 && account.balance === 0n && account.gasRefund === 0n;
  if (isEmpty) accounts.remove(accountId);
  else accounts.save(accountId, account);
  const hasNoDrops = !isEmpty && account.dropCount === 0;
  if (hasNoDrops !== hadNoDrops) changeCounters().accountsWithoutDrops += hasNoDrops ? 1 : -1;
}

/** Only ledger/ledger.ts may import this, as a lint rule checks. */
export function addToAccount(accountId: string, field: "balance" | "gasRefund", amount: bigint): void {
  changeAccount(accountId, field, amount, 0);
}

export function countDrops(funder: string, change: 1 | -1): void {
  changeAccount(funder, "balance", 0n, change);
}
