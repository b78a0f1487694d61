import {
  ruleBrokenBy,
  TRIAL_LIMITS,
  TRIAL_TERA_GAS,
  type WireCall,
  type WireTransaction,
} from "../../contracts/trial/wire";
import { TGAS } from "../amounts";
import type { Client } from "../client";
import { LinkdropError } from "../errors";
import { encodeJson } from "../json";
import { keyPairOf } from "../keys";
import { callPlan, type Action, type Plan } from "../near/actions";
import { toBase64 } from "../near/base64";
import type { Outcome } from "../near/outcome";
import { transact, type Journal } from "../near/transact";
import { asHolder, requireTrial, type Trial, type TrialHolder } from "./account";
import { awaitMeans } from "./means";
import { inPlainWords, trialRefusal } from "./refusals";
import { toWireRules } from "./rules";

type FunctionCall = Extract<Action, { functionCall: unknown }>["functionCall"];

/** Covers reading a byte of the request and sending it on. */
const GAS_PER_REQUEST_BYTE = 400_000_000n;

export interface CallFromTrialParameters extends TrialHolder {
  /** From `callPlan`. They run in order, and the first that fails ends the list. */
  transactions: readonly Plan[];
  journal?: Journal;
}

/**
 * Sends calls through the trial account. The outcome's value is the last call's answer. A call that breaks a rule is
 * refused here, before it costs any gas, and a call that fails throws the app's own error. A call that needs the gas
 * refund of the one before it waits for that.
 */
export async function callFromTrial(client: Client, parameters: CallFromTrialParameters): Promise<Outcome> {
  const { accountId, journal } = parameters;
  const holder = asHolder(client, parameters);
  const plan = () => executePlan(holder, parameters);
  const explainFailure = (failure: LinkdropError, { receipts }: Outcome) => {
    // The app's error is left as it is, even if it has one of the trial's codes.
    const inApp = receipts.filter((receipt) => receipt.executorId !== accountId && receipt.failure).pop()?.failure;
    return (failure.code === "CallFailed" && inApp) || inPlainWords(failure);
  };
  return transact(holder, { plan, journal, step: "execute", explainFailure });
}

async function executePlan(client: Client, { accountId, secretKey, transactions }: CallFromTrialParameters) {
  const trial = await requireTrial(client, accountId);
  if (trial.leftToSpend === 0n) throw trialRefusal("TrialOver");
  checkCount("transactions", transactions, TRIAL_LIMITS.transactionsPerCall);

  let gas = BigInt(TRIAL_TERA_GAS.execute) * TGAS;
  let deposit = 0n;
  const wire = transactions.map(({ receiverId, actions }): WireTransaction => {
    checkCount("actions in a transaction", actions, TRIAL_LIMITS.actionsPerTransaction);
    const calls = actions.map((action) => allowedCall(trial, receiverId, action));
    gas += BigInt(TRIAL_TERA_GAS.perTransaction + calls.length * TRIAL_TERA_GAS.perAction) * TGAS;
    for (const call of calls) {
      gas += call.gas;
      deposit += call.deposit;
    }
    return { receiverId, actions: calls.map((call) => ({ type: "FunctionCall", params: toWireCall(call) })) };
  });
  const args = encodeJson({ transactions: wire });
  // The request is read again before each transaction.
  gas += BigInt(args.length * transactions.length) * GAS_PER_REQUEST_BYTE;

  await awaitMeans(client, trial, keyPairOf(secretKey).publicKey, { gas, deposit });
  return callPlan(accountId, { method: "execute", args, gas });
}

function checkCount(what: string, list: readonly unknown[], limit: number): void {
  if (list.length >= 1 && list.length <= limit) return;
  throw new LinkdropError("InvalidArgument", `A trial account sends 1 to ${limit} ${what}, not ${list.length}.`);
}

function allowedCall({ rules }: Trial, receiverId: string, action: Action): FunctionCall {
  const call = "functionCall" in action ? action.functionCall : undefined;
  if (!call) throw trialRefusal("ActionNotAllowed");
  if (call.gas <= 0n || call.deposit < 0n) {
    throw new LinkdropError("InvalidArgument", "A call needs some gas, and a deposit of zero or more.");
  }
  const broken = ruleBrokenBy(toWireRules(rules), receiverId, call.methodName, call.deposit);
  if (broken) throw trialRefusal(broken.code, broken.facts);
  return call;
}

function toWireCall({ methodName, args, gas, deposit }: FunctionCall): WireCall {
  return { methodName, ...wireArguments(args), gas: `${gas}`, deposit: `${deposit}` };
}

/** Text stays readable in an explorer. */
function wireArguments(bytes: Uint8Array): Pick<WireCall, "args" | "argsBase64"> {
  try {
    return { args: new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes) };
  } catch {
    return { argsBase64: toBase64(bytes) };
  }
}
