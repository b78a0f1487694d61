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
  /** How many transactions with a deposit have no result yet, and the height at which the last one was sent. */
  openDeposits: bigint;
  depositHeight: bigint;
  /** The trial key once had no cap on gas, so any part of the balance may be out as gas that will come back. */
  wasUncapped: boolean;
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
    openDeposits: yocto(line()),
    depositHeight: yocto(line()),
    wasUncapped: line() === "1",
  };
}

export function saveTrial({ rules, unspent, openDeposits, depositHeight, wasUncapped }: Trial): void {
  writeStorage(
    STATE_KEY,
    `${rulesText(rules)}\n${unspent}\n${openDeposits}\n${depositHeight}\n${wasUncapped ? "1" : ""}`,
  );
}

export function eraseTrial(): void {
  removeStorage(STATE_KEY);
}

export function recordSpending(trial: Trial, amount: bigint): void {
  trial.unspent = trial.unspent > amount ? trial.unspent - amount : 0n;
}

/** Reads a number from the stored state. */
export const yocto = (digits: string): bigint => asAmount(digits, "state");

/** Zero or less once the floor is reached. */
export const leftToSpend = ({ rules, unspent }: Trial): bigint => unspent - yocto(rules.floor);
