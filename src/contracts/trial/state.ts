import { asAmount } from "../shared/args";
import { hasStorage, readStorage, removeStorage, writeStorage } from "../shared/native";
import { TrialError } from "./errors";
import { rulesText, type WireRules } from "./wire";

/** The key is also the format's version. An account runs one release by its hash, so it never meets another format. */
const STATE_KEY = "1";

export interface Trial {
  rules: WireRules;
  /** The starting balance, less what has provably been spent. */
  unspent: bigint;
}

export const isSetUp = (): boolean => hasStorage(STATE_KEY);

export function loadTrial(): Trial {
  const text = readStorage(STATE_KEY);
  if (text === null) throw new TrialError("NotSetUp");
  const lines = text.split("\n");
  let next = 0;
  const line = () => lines[next++] ?? "";
  return {
    rules: {
      contracts: line(),
      amounts: line(),
      methods: line(),
      funder: line(),
      repay: line(),
      floor: line(),
      starting_balance: line(),
    },
    unspent: yocto(line()),
  };
}

export function saveTrial({ rules, unspent }: Trial): void {
  writeStorage(STATE_KEY, `${rulesText(rules)}\n${unspent}`);
}

export function eraseTrial(): void {
  removeStorage(STATE_KEY);
}

export function recordSpending(trial: Trial, amount: bigint): void {
  trial.unspent = trial.unspent > amount ? trial.unspent - amount : 0n;
  saveTrial(trial);
}

/** Reads an amount from the stored rules. */
export const yocto = (digits: string): bigint => asAmount(digits, "state");

export const hasReachedFloor = ({ rules, unspent }: Trial): boolean => unspent <= yocto(rules.floor);
