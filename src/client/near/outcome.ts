import type { LinkdropError } from "../errors";
import { decodeJson, dig } from "../json";
import { fromBase64 } from "./base64";
import { executionError } from "./failures";

interface RawReceipt {
  id: string;
  block_hash: string;
  outcome: { executor_id: string; gas_burnt: number; tokens_burnt: string; logs: string[]; status: unknown };
}

export interface RawOutcome {
  status: unknown;
  transaction_outcome: RawReceipt;
  receipts_outcome: RawReceipt[];
}

export interface Receipt {
  executorId: string;
  logs: string[];
  gasBurnt: bigint;
  failure: LinkdropError | null;
}

/** What came of a transaction that the chain ran. */
export interface Outcome {
  hash: string;
  /** The JSON it returned; undefined if it returned nothing or failed. */
  value: unknown;
  /** Why the transaction as a whole failed. A receipt can fail without that: see `receipts`. */
  failure: LinkdropError | null;
  receipts: Receipt[];
  gasBurnt: bigint;
  /** What the signer paid for that gas, in yoctoNEAR. */
  nearBurnt: bigint;
}

export const hasFinished = (raw: unknown): raw is RawOutcome =>
  (dig(raw, "status", "SuccessValue") ?? dig(raw, "status", "Failure")) !== undefined;

/** The receipt whose result is the transaction's. */
export function decidingReceipt(raw: RawOutcome, from = raw.transaction_outcome): RawReceipt {
  const nextId = dig(from.outcome.status, "SuccessReceiptId");
  const next = nextId === undefined ? undefined : raw.receipts_outcome.find(({ id }) => id === nextId);
  return next ? decidingReceipt(raw, next) : from;
}

export function readOutcome(hash: string, raw: RawOutcome): Outcome {
  const all = [raw.transaction_outcome, ...raw.receipts_outcome].map(({ outcome }) => outcome);
  const failure = dig(raw.status, "Failure");
  const returned = dig(raw.status, "SuccessValue");
  return {
    hash,
    value: typeof returned === "string" ? decodeJson(fromBase64(returned)) : undefined,
    failure: failure ? executionError(failure, decidingReceipt(raw).outcome.executor_id) : null,
    receipts: all.slice(1).map(({ executor_id: executorId, logs, gas_burnt, status }) => {
      const own = dig(status, "Failure");
      return { executorId, logs, gasBurnt: BigInt(gas_burnt), failure: own ? executionError(own, executorId) : null };
    }),
    // A refund reports gas, but nobody pays for it.
    gasBurnt: all.reduce((sum, { gas_burnt, tokens_burnt }) => sum + BigInt(tokens_burnt === "0" ? 0 : gas_burnt), 0n),
    nearBurnt: all.reduce((sum, { tokens_burnt }) => sum + BigInt(tokens_burnt), 0n),
  };
}
