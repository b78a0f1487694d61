import type { Client } from "../client";
import { isLinkdropError, LinkdropError } from "../errors";
import { dig } from "../json";
import { rejectionError } from "./failures";
import { noteWrite } from "./freshness";
import { decidingReceipt, hasFinished, readOutcome, type Outcome, type RawOutcome } from "./outcome";
import { getAccessKey } from "./query";
import { backOff, exchange, rpcRefusal } from "./rpc";
import type { SignedTransaction } from "./sign";

/** Every receipt has run, though gas refunds may still be on their way. */
const WAIT_UNTIL = "EXECUTED_OPTIMISTIC";
/** Behind one address there may be several nodes, a block or two apart, so one "unknown" is not believed. */
const LOOKUPS_BEFORE_GIVING_UP = 3;

const outcomeUnknown = (hash: string, reason: string, facts = {}) =>
  new LinkdropError("OutcomeUnknown", `It is not known whether transaction ${hash} ran: ${reason}.`, {
    hash,
    ...facts,
  });

/** Unlike one that is unfinished, a transaction that the node has forgotten can no longer change anything. */
export const isForgotten = (error: unknown) =>
  isLinkdropError(error, "OutcomeUnknown") && error.facts.isForgotten === true;

/** For `promise.catch`. */
export function nullIfForgotten(error: unknown): null {
  if (isForgotten(error)) return null;
  throw error;
}

function accept(client: Client, hash: string, raw: RawOutcome): Outcome {
  noteWrite(client, decidingReceipt(raw).block_hash);
  return readOutcome(hash, raw);
}

/** Waits for a transaction that the node knows of. Null if it does not, which old nodes also say after a few days. */
export async function findTransaction(
  client: Client,
  { hash, signerId }: Pick<SignedTransaction, "hash" | "signerId">,
): Promise<Outcome | null> {
  const ask = (waitUntil: string) =>
    exchange(client, "tx", { tx_hash: hash, sender_account_id: signerId, wait_until: waitUntil });
  // Asked to wait for a transaction that it has never seen, a node would only time out.
  const seen = await ask("NONE");
  if (seen.error?.cause === "UNKNOWN_TRANSACTION") return null;
  const { result, error } = seen.error ? seen : await ask(WAIT_UNTIL);
  if (error) throw rpcRefusal("tx", error);
  if (!hasFinished(result)) throw outcomeUnknown(hash, "the node has not finished it");
  return accept(client, hash, result);
}

/** The node that rejects a transaction for its nonce or its key may be rejecting it because it has already run. */
async function findEarlierRun(client: Client, transaction: SignedTransaction): Promise<Outcome | null> {
  for (let lookup = 1; lookup <= LOOKUPS_BEFORE_GIVING_UP; lookup++) {
    if (lookup > 1) await backOff(client, lookup + 1);
    const outcome = await findTransaction(client, transaction);
    if (outcome) return outcome;
  }
  // "Unknown" proves something only if the node's memory reaches back to the signing, or the nonce is still unused.
  const { error } = await exchange(client, "block", { block_id: transaction.blockHash });
  if (!error) return null;
  const key = await getAccessKey(client, { accountId: transaction.signerId, publicKey: transaction.publicKey });
  if (key && key.nonce < BigInt(transaction.nonce)) return null;
  throw outcomeUnknown(transaction.hash, "this node has forgotten that far back, so ask an archival node", {
    isForgotten: true,
  });
}

export interface SendOptions {
  /** Promises that nobody has sent these bytes before, which saves looking them up after a rejection. */
  isFirstSend?: boolean;
}

/**
 * Sends a signed transaction until its fate is known. Calling it again with the same transaction is always safe.
 *
 * - It ran: the outcome, whose `failure` says whether it went well.
 * - `TransactionDropped`: it never ran and never can, so the plan may be signed again.
 * - `NetworkUnavailable` or `OutcomeUnknown`: it may have run. Send this transaction again, never a new one.
 * - Any other error: the chain will not take it as things stand, as with `NotEnoughBalance`.
 */
export async function sendTransaction(
  client: Client,
  transaction: SignedTransaction,
  { isFirstSend = false }: SendOptions = {},
): Promise<Outcome> {
  const { hash, signerId, publicKey, base64 } = transaction;
  const reply = await exchange(client, "send_tx", { signed_tx_base64: base64, wait_until: WAIT_UNTIL });
  const invalid = reply.error
    ? dig(reply.error.data, "TxExecutionError", "InvalidTxError")
    : dig(reply.result, "status", "Failure", "InvalidTxError");

  if (invalid === undefined) {
    if (reply.error) throw rpcRefusal("the transaction", reply.error);
    if (hasFinished(reply.result)) return accept(client, hash, reply.result);
    const outcome = await findTransaction(client, transaction);
    if (!outcome) throw outcomeUnknown(hash, "the node took it and then did not know it");
    return outcome;
  }
  if (reply.error && (!isFirstSend || reply.wasRetried)) {
    const outcome = await findEarlierRun(client, transaction);
    if (outcome) return outcome;
  }
  if (invalid === "Expired" || dig(invalid, "InvalidNonce")) {
    const reason = invalid === "Expired" ? "it expired" : "another transaction of the same key overtook it";
    throw new LinkdropError("TransactionDropped", `Transaction ${hash} did not run: ${reason}.`, { hash });
  }
  throw rejectionError(invalid, signerId, publicKey);
}
