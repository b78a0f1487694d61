// What the account holds against what it owes. docs/security.md states the rule that this keeps.
import { near } from "near-sdk-js";
import { storageCost, YOCTO_PER_BYTE } from "../../shared/context";
import type { ByteString } from "../../shared/native";
import { changeLedger, type Ledger, ledger } from "../state/totals";

/** Covers what nobody is charged for: the ledger's own growth, short-lived locks, the yoctoNEAR that tokens ask for. */
export const CUSHION = 50_000_000_000_000_000_000_000n;

/** A spent link's allowance stays a debt for at least this many blocks, since its key can burn gas until deleted. */
const RETIRING_PERIOD_BLOCKS = 16;

function currentPeriod(): number {
  return Math.floor(Number(near.blockIndex()) / RETIRING_PERIOD_BLOCKS);
}

function retiringAllowances({ retiringPeriod, retiringNow, retiringBefore }: Ledger): bigint {
  const age = currentPeriod() - retiringPeriod;
  if (age === 0) return retiringNow + retiringBefore;
  return age === 1 ? retiringNow : 0n;
}

export function retiringKeys(): ByteString {
  const { retiringPeriod, retiringKeysNow, retiringKeysBefore } = ledger();
  const age = currentPeriod() - retiringPeriod;
  if (age === 0) return retiringKeysNow + retiringKeysBefore;
  return age === 1 ? retiringKeysNow : "";
}

export function retireAllowance(allowance: bigint): void {
  const books = changeLedger();
  const period = currentPeriod();
  if (period !== books.retiringPeriod) {
    const isNext = period === books.retiringPeriod + 1;
    books.retiringBefore = isNext ? books.retiringNow : 0n;
    books.retiringKeysBefore = isNext ? books.retiringKeysNow : "";
    books.retiringKeysNow = "";
    books.retiringNow = 0n;
    books.retiringPeriod = period;
  }
  books.allowances -= allowance;
  books.retiringNow += allowance;
}

export function holdings(): bigint {
  return near.accountBalance();
}

export function stakedStorage(): bigint {
  return near.storageUsage() * YOCTO_PER_BYTE;
}

export function allowanceDebt(): bigint {
  return ledger().allowances + retiringAllowances(ledger());
}

/** Holdings less every debt but gas refunds, and less the cushion. It is negative while much gas is in flight. */
export function surplus(): bigint {
  const { owed, headroomBytes } = ledger();
  return holdings() - stakedStorage() - storageCost(headroomBytes) - owed - allowanceDebt() - CUSHION;
}

/** As much of `wanted` as can be paid without touching what is owed to anyone else. */
export function affordable(wanted: bigint): bigint {
  if (wanted === 0n) return 0n;
  const spare = surplus();
  if (spare >= wanted) return wanted;
  return spare > 0n ? spare : 0n;
}

/** Turns NEAR that was owed into storage, of which `headroomBytes` may stay unused. */
export function stakeStorage(bytes: number, headroomBytes: number): void {
  const books = changeLedger();
  books.owed -= storageCost(bytes);
  books.headroomBytes += headroomBytes;
}

/** Turns freed storage into NEAR that is owed, which the caller credits to someone. */
export function releaseStorage(bytes: number, headroomBytes: number): bigint {
  const books = changeLedger();
  const cost = storageCost(bytes);
  books.owed += cost;
  books.headroomBytes -= headroomBytes;
  return cost;
}
