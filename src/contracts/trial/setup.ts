import { near } from "near-sdk-js";
import { type Args, isGiven } from "../shared/args";
import { caller, thisAccount } from "../shared/context";
import { ED25519 } from "../shared/keys";
import { addDeleteKey, addFunctionCall, sha256, stringifyJson } from "../shared/native";
import { TrialError } from "./errors";
import { remainingGas } from "./gas";
import { readRules } from "./rules";
import { isSetUp, loadTrial, saveTrial, yocto } from "./state";
import { sealTexts } from "./wire";

/**
 * The root cannot call the account that it creates, so for a few blocks anyone could be the first caller. Another
 * account's rules are therefore stored only if they match the seals that this account was created with (`sealTexts`).
 */
export function setUp(args: Args): void {
  if (isSetUp()) throw new TrialError("AlreadySetUp");
  const rules = readRules(args, near.accountBalance());
  if (caller() === thisAccount()) {
    // Rules with no starting balance are from Keypom's client, which caps no key.
    const wasUncapped = args.was_uncapped === true || !isGiven(args.starting_balance);
    const unspent = yocto(rules.starting_balance);
    return saveTrial({ rules, unspent, openDeposits: 0n, depositHeight: 0n, wasUncapped });
  }

  const batch = near.promiseBatchCreate(thisAccount());
  for (const text of sealTexts(rules)) addDeleteKey(batch, ED25519 + sha256(text));
  addFunctionCall(batch, "setup", stringifyJson(rules), 0n, remainingGas());
  near.promiseReturn(batch);
}

/** The account that gets the repayment may waive it, and the spending. Nobody can do anything else to a trial. */
export function releaseHolder(): void {
  const trial = loadTrial();
  const { rules } = trial;
  if (caller() !== rules.funder) throw new TrialError("Unauthorized", { caller: caller(), allowed: rules.funder });
  rules.floor = rules.starting_balance;
  rules.repay = "0";
  saveTrial(trial);
}
