import type { ByteString } from "../../shared/native";
import { Table } from "../../shared/table";
import { LinkdropError } from "../errors";
import { PREFIX } from "./prefixes";

export const FORMAT_VERSION = 1;

const LEDGER = {
  version: FORMAT_VERSION,
  /** Balances, fees, live uses' NEAR, and whatever is in flight until its callback has seen it arrive. */
  owed: 0n,
  /** Everything that live access keys were granted. */
  allowances: 0n,
  /** Unspent allowance promised to funders. It ranks behind every other debt. */
  gasRefunds: 0n,
  /** Storage that is paid for, and refundable, but may not be in use. */
  headroomBytes: 0,
  linkCount: 0,
  dropCount: 0,
  /** Allowances of spent links, whose access keys outlive them by a block or more, by the period they ended in. */
  retiringPeriod: 0,
  retiringNow: 0n,
  retiringBefore: 0n,
  /** Accounts with a balance and no drop to pay for its record. */
  bareAccountCount: 0,
  nextDropNumber: 0,
  nextDropId: 0,
  fees: 0n,
  /** Keys that cannot be added again yet: see money/ended-keys.ts. */
  retiringKeysNow: "" as ByteString,
  retiringKeysBefore: "" as ByteString,
  deletionsInFlight: 0,
  nextDeletion: 0,
};

export type Ledger = typeof LEDGER;

const table = new Table(PREFIX.ledger, LEDGER);

export function isInitialized(): boolean {
  return table.has("");
}

export function createLedger(): void {
  table.save("", { ...LEDGER });
}

export function ledger(): Ledger {
  const record = table.get("");
  if (record === null) throw new LinkdropError("NotInitialized");
  return record;
}

let changed: Ledger | null = null;

/** The ledger, to be written when the call ends. */
export function changeLedger(): Ledger {
  if (changed === null) table.save("", (changed = ledger()));
  return changed;
}
