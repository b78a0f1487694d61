import { near } from "near-sdk-js";
import type { Args } from "../shared/args";
import { caller, thisAccount } from "../shared/context";
import { ED25519 } from "../shared/keys";
import { addDeleteKey, addFunctionCall, sha256, stringifyJson } from "../shared/native";
import { TrialError } from "./errors";
import { remainingGas } from "./gas";
import { readRules } from "./rules";
import { isSetUp, loadTrial, saveTrial, yocto } from "./state";
import { sealTexts } from "./wire";

/**
 * The root cannot call the account that it creates, so for a few blocks anyone could be the first caller. Who calls
 * therefore decides nothing: the rules must be the ones whose seals the account was created with.
 */
export function setUp(args: Args): void {
  if (isSetUp()) throw new TrialError("AlreadySetUp");
  const rules = readRules(args, near.accountBalance());
  if (caller() === thisAccount()) return saveTrial({ rules, unspent: yocto(rules.starting_balance) });

  const batch = near.promiseBatchCreate(thisAccount());
  for (const text of sealTexts(rules)) addDeleteKey(batch, ED25519 + sha256(text));
  addFunctionCall(batch, "setup", stringifyJson(rules), 0n, remainingGas());
  near.promiseReturn(batch);
}

/** The funder's one power: to let the holder go with nothing more to spend or repay. */
export function releaseHolder(): void {
  const trial = loadTrial();
  const { rules } = trial;
  if (caller() !== rules.funder) throw new TrialError("Unauthorized", { caller: caller(), allowed: rules.funder });
  rules.floor = rules.starting_balance;
  rules.repay = "0";
  saveTrial(trial);
}
