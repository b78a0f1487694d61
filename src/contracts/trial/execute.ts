import { near } from "near-sdk-js";
import { type Args, asAmount, asU64, parseArguments } from "../shared/args";
import { storageCost, thisAccount } from "../shared/context";
import { addFunctionCall, type ByteString, promiseOutcome, returnBytes, stringifyJson } from "../shared/native";
import { TrialError } from "./errors";
import { remainingGas, requireGas, TGAS, YOCTO_PER_GAS } from "./gas";
import { hasReachedFloor, loadTrial, recordSpending, type Trial, yocto } from "./state";
import { readTransactions, type Transaction } from "./transactions";
import { EXIT_RESERVE, ruleBrokenBy, TRIAL_LIMITS, TRIAL_TERA_GAS } from "./wire";

const GAS_PER_TRANSACTION = BigInt(TRIAL_TERA_GAS.perTransaction) * TGAS;
const GAS_PER_ACTION = BigInt(TRIAL_TERA_GAS.perAction) * TGAS;

/** A byte of arguments costs about 50 MGas to send to another account and to receive there. This rounds up. */
const GAS_PER_ARGUMENT_BYTE = 60_000_000n;

/**
 * Besides its own instructions, every `execute` burns at least the fees of the transaction, of one call and of its
 * callback. Nothing more counts as spent, since no contract can see what another burns, and unused gas comes back.
 */
const MIN_FEES = 3n * TGAS;

/** Checks every call before any is made. */
export function beginCalls(args: Args): void {
  const trial = loadTrial();
  if (hasReachedFloor(trial)) throw new TrialError("TrialOver");
  const transactions = readTransactions(args);
  let deposits = 0n;
  let gas = 0n;
  for (const { receiver, calls } of transactions) {
    // A call to this account would pass the check of the private methods, so no rules can allow it.
    if (receiver === thisAccount()) throw new TrialError("ContractNotAllowed", { contract_id: receiver });
    gas += GAS_PER_TRANSACTION;
    for (const call of calls) {
      const broken = ruleBrokenBy(trial.rules, receiver, call.method, call.deposit);
      if (broken) throw new TrialError(broken.code, broken.facts);
      deposits += call.deposit;
      gas += call.gas + GAS_PER_ACTION + BigInt(call.args.length) * GAS_PER_ARGUMENT_BYTE;
    }
  }
  requireGas(gas);
  requireFunds(trial, deposits);
  recordSpending(trial, (near.usedGas() + MIN_FEES) * YOCTO_PER_GAS);
  send(transactions, 0, args);
}

/** The balance is read after this transaction's gas was bought, so whatever the calls burn, the exit stays possible. */
function requireFunds({ rules }: Trial, deposits: bigint): void {
  const kept = yocto(rules.repay) + EXIT_RESERVE + storageCost(Number(near.storageUsage()));
  const balance = near.accountBalance();
  if (balance >= kept + deposits) return;
  throw new TrialError("BalanceTooLow", { balance: `${balance}`, needed: `${kept + deposits}` });
}

/** Sends one transaction as one batch. Its callback gets the whole request only if there is more to send. */
function send(transactions: Transaction[], index: number, request: Args): void {
  const { receiver, calls } = transactions[index] as Transaction;
  const batch = near.promiseBatchCreate(receiver);
  let deposit = 0n;
  for (const call of calls) {
    addFunctionCall(batch, call.method, call.args, call.deposit, call.gas);
    deposit += call.deposit;
  }
  const sent = stringifyJson({
    index,
    deposit: `${deposit}`,
    transactions: index + 1 < transactions.length ? request.transactions : null,
  });
  const callback = near.promiseBatchThen(batch, thisAccount());
  addFunctionCall(callback, "callback", sent, 0n, remainingGas(BigInt(sent.length) * GAS_PER_ARGUMENT_BYTE));
  near.promiseReturn(callback);
}

/** As in a wallet, a failure ends the list, and the last answer is the result. */
export function continueCalls(input: ByteString): void {
  const sent = parseArguments(input);
  const index = Number(asU64(sent.index, "index"));
  const answer = promiseOutcome(0, TRIAL_LIMITS.answerBytes);
  if (answer === null) throw new TrialError("CallFailed", { transaction: index });
  // `false` is how a contract says that it did nothing and returned the deposit.
  if (answer !== "false" && sent.deposit !== "0") recordSpending(loadTrial(), asAmount(sent.deposit, "deposit"));
  if (sent.transactions !== null) send(readTransactions(sent), index + 1, sent);
  else if (answer) returnBytes(answer);
}
