// The contract's one record of totals and counters.
import type { ByteString } from "../../shared/native";
import { Table } from "../../shared/table";
import { LinkdropError } from "../errors";
import { PREFIX } from "./prefixes";

const TOTALS = {
  version: 1,
  /** Always: owed = balances + fees + escrow + in flight. */
  owed: 0n,
  /** The most that the access keys of live links can burn. */
  allowances: 0n,
  /** The sum of every account's gas refund. It is not part of `owed`, since it is paid only out of spare NEAR. */
  gasRefunds: 0n,
  /** Storage that is paid for, and refundable, but may not be in use. */
  headroomBytes: 0,
  linkCount: 0,
  dropCount: 0,
  /** The last cooldown period in which a link was spent, and the allowances spent in it and in the one before. */
  cooldownPeriod: 0,
  spentAllowancesNow: 0n,
  spentAllowancesBefore: 0n,
  /** These accounts have no drop to pay for their record, so their balance stakes it. */
  accountsWithoutDrops: 0,
  nextDropNumber: 0,
  nextDropId: 0,
  fees: 0n,
  /** The first bytes of the keys that were spent in those two periods. */
  spentKeysNow: "" as ByteString,
  spentKeysBefore: "" as ByteString,
  deletionsInFlight: 0,
  nextDeletion: 0,
  /** The part of `owed` that waits for a callback, and may have left the account. */
  inFlight: 0n,
  /** What was spare at the block height `measuredAt`, less what has been paid out of it since. */
  measuredSpare: 0n,
  measuredAt: 0,
};

export type Totals = typeof TOTALS;

type Counters = Pick<
  Totals,
  | "linkCount"
  | "dropCount"
  | "accountsWithoutDrops"
  | "nextDropNumber"
  | "nextDropId"
  | "spentKeysNow"
  | "deletionsInFlight"
  | "nextDeletion"
>;

const table = new Table(PREFIX.totals, TOTALS);

export function isInitialized(): boolean {
  return table.has("");
}

export function createTotals(): void {
  table.save("", { ...TOTALS });
}

let loaded: Totals | null = null;
let isSaved = false;

export function totals(): Readonly<Totals> {
  if (loaded === null && (loaded = table.get("")) === null) throw new LinkdropError("NotInitialized");
  return loaded;
}

/** The totals, to be written when the call ends. Only ledger/ledger.ts may import this, as a lint rule checks. */
export function changeTotals(): Totals {
  if (!isSaved) table.save("", totals());
  isSaved = true;
  return loaded as Totals;
}

/** The same record, without its amounts. */
export const changeCounters: () => Counters = changeTotals;
