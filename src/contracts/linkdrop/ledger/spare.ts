// What the account holds beyond its debts. Only this NEAR may pay a gas refund. Nothing here changes state.
import { near } from "near-sdk-js";
import { blockHeight, storageCost, YOCTO_PER_BYTE } from "../../shared/context";
import { totals } from "../state/totals";

/** This pays for what nobody is charged for, such as the growth of the totals and a token transfer's yoctoNEAR. */
export const CUSHION = 50_000_000_000_000_000_000_000n;

/** A spent link's access key can burn gas until it is deleted, so its allowance stays a debt for one to two periods. */
const COOLDOWN_BLOCKS = 16;

/** The operator can spend NEAR unseen, so a measure of spare NEAR is believed for only this long. */
const MEASURE_LASTS_BLOCKS = 16;

export function currentCooldownPeriod(): number {
  return Math.floor(blockHeight() / COOLDOWN_BLOCKS);
}

/** The allowances of live links, and of spent links that are still cooling down. */
export function allowanceDebt(): bigint {
  const { allowances, cooldownPeriod, spentAllowancesNow, spentAllowancesBefore } = totals();
  const age = currentCooldownPeriod() - cooldownPeriod;
  if (age > 1) return allowances;
  return allowances + (age === 1 ? spentAllowancesNow : spentAllowancesNow + spentAllowancesBefore);
}

export function holdings(): bigint {
  return near.accountBalance();
}

export function stakedStorage(): bigint {
  return near.storageUsage() * YOCTO_PER_BYTE;
}

/**
 * Holdings less the cushion and every debt but gas refunds. The contract cannot see whether NEAR in flight has come
 * back, so this counts it as a debt, and is too low by whatever is away. It can be negative.
 */
export function leastSpare(): bigint {
  const { owed, headroomBytes } = totals();
  return holdings() - stakedStorage() - storageCost(headroomBytes) - owed - allowanceDebt() - CUSHION;
}

/**
 * The true figure lies between `least` and `least` plus all that is in flight. Sending NEAR that is owed does not
 * change it, so within those bounds it is what was measured just before the NEAR left.
 */
export function spare(least = leastSpare()): bigint {
  const { inFlight, measuredSpare, measuredAt } = totals();
  if (inFlight === 0n || measuredSpare <= least || blockHeight() > measuredAt + MEASURE_LASTS_BLOCKS) return least;
  return measuredSpare < least + inFlight ? measuredSpare : least + inFlight;
}

/** As much of `wanted` as can be paid without touching what is owed to anyone. */
export function affordable(wanted: bigint): bigint {
  if (wanted === 0n) return 0n;
  const available = spare();
  return available >= wanted ? wanted : atLeastZero(available);
}

/** What is spare even after every gas refund that has been promised. */
export function unpromisedSpare(): bigint {
  return atLeastZero(spare() - totals().gasRefunds);
}

export function atLeastZero(amount: bigint): bigint {
  return amount > 0n ? amount : 0n;
}
