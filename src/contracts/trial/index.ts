// The trial-account contract. It is published once and paid for by the byte, so it uses plain functions and promise
// indexes where the other contracts use the SDK's classes.
import { near } from "near-sdk-js";
import { type Args, parseArguments } from "../shared/args";
import { caller, thisAccount } from "../shared/context";
import { throwReported } from "../shared/errors";
import { inputBytes, returnBytes, stringifyJson } from "../shared/native";
import type { ContractSourceMetadata } from "../shared/wire";
import { TrialError } from "./errors";
import { beginCalls, continueCalls } from "./execute";
import { beginExit, exitRefusal, finishExit } from "./exit";
import { releaseHolder, setUp } from "./setup";
import { loadTrial } from "./state";
import { type RulesView, TRIAL_TERA_GAS, type TrialKeyInfo } from "./wire";

const EXIT_GAS = `${TRIAL_TERA_GAS.exit}000000000000`;

const SOURCE_METADATA: ContractSourceMetadata = {
  // This changes only when the code does, because code with a new hash must be paid for again on every network.
  version: "0.2.0",
  link: null,
  // The exit borrows a linkdrop's method names, but there is no `claim`, so NEP-452 is not listed.
  standards: [{ standard: "nep330", version: "1.2.0" }],
  build_info: null,
};

/** This checks the predecessor, because a contract that the trial calls runs with the same signer and key. */
function requireOwnCall(): void {
  if (caller() !== thisAccount()) throw new TrialError("Unauthorized", { caller: caller(), allowed: thisAccount() });
}

function refuseDeposit(): void {
  if (near.attachedDeposit() !== 0n) throw new TrialError("NotPayable");
}

const input = (): Args => parseArguments(inputBytes());
const returnJson = (value: unknown): void => returnBytes(stringifyJson(value));

export function setup(): void {
  refuseDeposit();
  setUp(input());
}

export function release(): void {
  refuseDeposit();
  releaseHolder();
}

export function execute(): void {
  requireOwnCall();
  beginCalls(input());
}

export function callback(): void {
  requireOwnCall();
  continueCalls(inputBytes());
}

export function report_failure(): void {
  requireOwnCall();
  throwReported(input());
}

/** The exit hands the account to its holder. It looks like a linkdrop's claim, so that a wallet can run it. */
export function create_account_and_claim(): void {
  requireOwnCall();
  beginExit(input());
}

export function finish_exit(): void {
  requireOwnCall();
  finishExit();
}

export function get_rules(): void {
  const { rules, unspent } = loadTrial();
  const view = rules as RulesView;
  view.current_floor = `${unspent}`;
  returnJson(view);
}

export function get_key_information(): void {
  const exit = exitRefusal(loadTrial()) === null;
  const information: TrialKeyInfo = { required_gas: EXIT_GAS, yoctoNEAR: "0", balance: "0", trial_data: { exit } };
  returnJson(information);
}

/** MyNearWallet takes the exit's gas from here, and without it attaches more than a used trial can buy. */
export function get_drop_information(): void {
  returnJson({ required_gas: EXIT_GAS });
}

export function contract_source_metadata(): void {
  returnJson(SOURCE_METADATA);
}
