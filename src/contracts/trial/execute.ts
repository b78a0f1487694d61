import { near, type PromiseIndex } from "near-sdk-js";
import { type Args, asAmount, asU64, parseArguments } from "../shared/args";
import { storageCost, thisAccount } from "../shared/context";
import type { ContractError } from "../shared/errors";
import { addFunctionCall, type ByteString, promiseOutcome, returnBytes, stringifyJson } from "../shared/native";
import { TrialError } from "./errors";
import { remainingGas, requireGas, TGAS, YOCTO_PER_GAS } from "./gas";
import { leftToSpend, loadTrial, recordSpending, saveTrial, type Trial, yocto } from "./state";
import { type Call, readTransactions, type Transaction } from "./transactions";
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
  if (leftToSpend(trial) <= 0n) throw new TrialError("TrialOver");
  const transactions = readTransactions(args);
  let deposits = 0n;
  let gas = 0n;
  for (const { receiver, calls } of transactions) {
    // A call to this account would pass the check of the private methods, so no rules can allow it.
    if (receiver === thisAccount()) throw new TrialError("ContractNotAllowed", { contract_id: receiver });
    deposits += depositOf(calls);
    gas += GAS_PER_TRANSACTION;
    for (const call of calls) {
      const broken = ruleBrokenBy(trial.rules, receiver, call.method, call.deposit);
      if (broken) throw new TrialError(broken.code, broken.facts);
      gas += call.gas + GAS_PER_ACTION + BigInt(call.args.length) * GAS_PER_ARGUMENT_BYTE;
    }
  }
  requireGas(gas);
  const refusal = fundsRefusal(trial, deposits);
  if (refusal) throw refusal;
  recordSpending(trial, (near.usedGas() + MIN_FEES) * YOCTO_PER_GAS);
  send(trial, transactions, 0, args);
}

function depositOf(calls: Call[]): bigint {
  let deposit = 0n;
  for (const call of calls) deposit += call.deposit;
  return deposit;
}

/** The balance is read after this transaction's gas was bought, so whatever the calls burn, the exit stays possible. */
function fundsRefusal({ rules }: Trial, deposits: bigint): ContractError | null {
  const kept = yocto(rules.repay) + EXIT_RESERVE + storageCost(Number(near.storageUsage()));
  const balance = near.accountBalance();
  if (balance >= kept + deposits) return null;
  return new TrialError("BalanceTooLow", { balance: `${balance}`, needed: `${kept + deposits}` });
}

/** Sends one transaction as one batch, and saves the trial. Its callback gets the whole request only if there is more to send. */
function send(trial: Trial, transactions: Transaction[], index: number, request: Args): void {
  const { receiver, calls } = transactions[index] as Transaction;
  const batch = near.promiseBatchCreate(receiver);
  for (const call of calls) addFunctionCall(batch, call.method, call.args, call.deposit, call.gas);
  const deposit = depositOf(calls);
  if (deposit > 0n) {
    trial.openDeposits += 1n;
    trial.depositHeight = near.blockHeight();
  }
  saveTrial(trial);
  const sent = stringifyJson({
    index,
    deposit: `${deposit}`,
    transactions: index + 1 < transactions.length ? request.transactions : null,
  });
  returnCall(near.promiseBatchThen(batch, thisAccount()), "callback", sent);
}

function returnCall(ownBatch: PromiseIndex, method: string, args: ByteString): void {
  addFunctionCall(ownBatch, method, args, 0n, remainingGas(BigInt(args.length) * GAS_PER_ARGUMENT_BYTE));
  near.promiseReturn(ownBatch);
}

/** As in a wallet, a failure ends the list, and the last answer is the result. */
export function continueCalls(input: ByteString): void {
  const sent = parseArguments(input);
  const index = Number(asU64(sent.index, "index"));
  const deposit = asAmount(sent.deposit, "deposit");
  const answer = promiseOutcome(0, TRIAL_LIMITS.answerBytes);
  const trial = loadTrial();
  if (deposit > 0n) trial.openDeposits -= 1n;
  if (answer === null) return endList(trial, new TrialError("CallFailed", { transaction: index }));
  // `false` is how a contract says that it did nothing and returned the deposit.
  if (answer !== "false") recordSpending(trial, deposit);
  if (sent.transactions === null) {
    if (deposit > 0n) saveTrial(trial);
    if (answer) returnBytes(answer);
    return;
  }
  const transactions = readTransactions(sent);
  // Another list may have spent from the balance since this one was checked.
  const refusal = fundsRefusal(trial, depositOf((transactions[index + 1] as Transaction).calls));
  if (refusal) endList(trial, refusal);
  else send(trial, transactions, index + 1, sent);
}

/** A panic here would undo what the callback has recorded, so the list fails in a receipt of its own. */
function endList(trial: Trial, { code, facts }: ContractError): void {
  saveTrial(trial);
  returnCall(near.promiseBatchCreate(thisAccount()), "report_failure", stringifyJson({ code, facts }));
}
