// The ledger. Every change to what the contract owes is a move of NEAR from one place to another, and is made here.
import { near } from "near-sdk-js";
import { blockHeight, storageCost } from "../../shared/context";
import { addToAccount } from "../state/accounts";
import { changeTotals, type Totals } from "../state/totals";
import { atLeastZero, currentCooldownPeriod, leastSpare, spare } from "./spare";

/** Somewhere that NEAR can be. Only `move` can change how much is there. */
class Place {
  constructor(
    private readonly add: (totals: Totals, amount: bigint) => void,
    private readonly isSpare = false,
  ) {}

  static move(from: Place, to: Place, amount: bigint): void {
    if (amount === 0n) return;
    const totals = changeTotals();
    from.add(totals, -amount);
    to.add(totals, amount);
    if (from.isSpare && !to.isSpare) totals.measuredSpare = atLeastZero(totals.measuredSpare - amount);
  }
}

export type { Place };
export const { move } = Place;

/** What an account may spend here or withdraw. */
export function balanceOf(accountId: string): Place {
  return new Place((totals, amount) => {
    totals.owed += amount;
    addToAccount(accountId, "balance", amount);
  });
}

/** The NEAR of all the uses that are funded and not yet claimed. Each link's part follows from its records. */
export const ESCROW = new Place((totals, amount) => (totals.owed += amount));

/** NEAR that waits for a callback to say where it ends. It may have left the account, and it may have come back. */
export const IN_FLIGHT = new Place((totals, amount) => {
  totals.owed += amount;
  // A callback that the first release scheduled settles NEAR that this total never counted.
  totals.inFlight = atLeastZero(totals.inFlight + amount);
});

/** What the owner has earned. */
export const FEES = new Place((totals, amount) => {
  totals.owed += amount;
  totals.fees += amount;
});

/** What the access keys of live links may burn. */
export const ALLOWANCES = new Place((totals, amount) => (totals.allowances += amount));

/** The same for links that have just been spent. It becomes spare by itself when their cooldown ends. */
export const SPENT_ALLOWANCES = new Place((totals, amount) => {
  advanceCooldown(totals);
  totals.spentAllowancesNow += amount;
});

/** Unspent allowance that is promised to an account. It is only an estimate, so it still counts as spare. */
export function gasRefundOf(accountId: string): Place {
  return new Place((totals, amount) => {
    totals.gasRefunds += amount;
    addToAccount(accountId, "gasRefund", amount);
  }, true);
}

// The last three places have no record, because the chain itself says what the account holds and stores.
const unrecorded = () => undefined;

/** What the account holds beyond all its debts. ledger/spare.ts works it out. */
export const SPARE = new Place(unrecorded, true);

/** Every other account. */
export const OUTSIDE = new Place(unrecorded);

/** What stakes the contract's records and access keys. It is reached through `payForStorage` and `refundStorage`. */
const STORAGE = new Place(unrecorded);

/** Forgets the allowances and the keys of links that were spent before the previous period. */
function advanceCooldown(totals: Totals): void {
  const period = currentCooldownPeriod();
  if (period === totals.cooldownPeriod) return;
  const isNext = period === totals.cooldownPeriod + 1;
  totals.spentAllowancesBefore = isNext ? totals.spentAllowancesNow : 0n;
  totals.spentKeysBefore = isNext ? totals.spentKeysNow : "";
  totals.spentAllowancesNow = 0n;
  totals.spentKeysNow = "";
  totals.cooldownPeriod = period;
}

/** Of the `bytes`, up to `headroomBytes` may stay unused. They are refundable, so they must not pass for spare NEAR. */
export function payForStorage(from: Place, bytes: number, headroomBytes = 0): void {
  move(from, STORAGE, storageCost(bytes));
  changeTotals().headroomBytes += headroomBytes;
}

export function refundStorage(to: Place, bytes: number, headroomBytes = 0): void {
  move(STORAGE, to, storageCost(bytes));
  changeTotals().headroomBytes -= headroomBytes;
}

/**
 * Records what is spare, so that the NEAR that this call sends does not make it seem less. A call must do this before
 * it removes a record, pays for storage or sends anything, since only then do the totals agree with the account.
 */
export function measureSpare(): void {
  const least = leastSpare();
  if (spare(least) !== least) return;
  const totals = changeTotals();
  totals.measuredSpare = atLeastZero(least);
  totals.measuredAt = blockHeight();
}

/** Takes in the call's deposit, and gives its amount. It measures spare NEAR, so it too must come before any change. */
export function receiveDeposit(to: Place): bigint {
  const deposit = near.attachedDeposit();
  move(OUTSIDE, to, deposit);
  measureSpare();
  return deposit;
}
