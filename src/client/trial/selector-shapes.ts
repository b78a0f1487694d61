// Between the wallet selector's shapes and the client's.
import type { Client } from "../client";
import { LinkdropError } from "../errors";
import { dig, encodeJson } from "../json";
import type { Action } from "../near/actions";
import { exchange, rpcRefusal, triesWhileBehind } from "../near/rpc";
import { trialRefusal } from "./refusals";

/** Version 10 of the selector passes `{ functionCall }`, and earlier ones `{ type: "FunctionCall", params }`. */
export function fromSelectorAction(action: unknown): Action {
  const call = dig(action, "type") === "FunctionCall" ? dig(action, "params") : dig(action, "functionCall");
  const [methodName, args] = [dig(call, "methodName"), dig(call, "args") ?? {}];
  if (typeof methodName !== "string") throw trialRefusal("ActionNotAllowed");
  const amount = (name: string) => BigInt(`${dig(call, name) ?? 0}`);
  const bytes = args instanceof Uint8Array ? args : encodeJson(args);
  return { functionCall: { methodName, args: bytes, gas: amount("gas"), deposit: amount("deposit") } };
}

interface RawReceipt {
  id: string;
  outcome: { receipt_ids: string[]; status: unknown };
}

interface RawOutcome {
  status: unknown;
  transaction_outcome: RawReceipt;
  receipts_outcome: RawReceipt[];
}

/** The transaction has run, so a node that does not know it is behind. */
export async function rawOutcomeOf(client: Client, hash: string, accountId: string): Promise<RawOutcome> {
  const request = { tx_hash: hash, sender_account_id: accountId, wait_until: "EXECUTED_OPTIMISTIC" };
  for await (const _ of triesWhileBehind(client)) {
    const { result, error } = await exchange(client, "tx", request);
    if (!error) return result as RawOutcome;
    if (error.cause !== "UNKNOWN_TRANSACTION") throw rpcRefusal("tx", error);
  }
  throw new LinkdropError("OutcomeUnknown", `Transaction ${hash} succeeded, but no node shows its results.`, { hash });
}

/**
 * An app expects one outcome for each of its transactions, but they all ran inside one `execute`. Each gets that
 * outcome, with the status of its own batch.
 */
export async function outcomesOfBatches(client: Client, hash: string, accountId: string): Promise<RawOutcome[]> {
  const raw = await rawOutcomeOf(client, hash, accountId);
  const receipt = (id: unknown) => raw.receipts_outcome.find((candidate) => candidate.id === id)?.outcome;
  const returnedBy = (status: unknown) => receipt(dig(status, "SuccessReceiptId"));
  const finalStatus = (status: unknown): unknown => {
    const next = returnedBy(status);
    return next ? finalStatus(next.status) : status;
  };

  // `execute`, and then each callback but the last, makes a batch first and returns the next callback.
  const outcomes: RawOutcome[] = [];
  let step = receipt(raw.transaction_outcome.outcome.receipt_ids[0]);
  for (; step && returnedBy(step.status); step = returnedBy(step.status)) {
    outcomes.push({ ...raw, status: finalStatus(receipt(step.receipt_ids[0])?.status) });
  }
  return outcomes;
}
