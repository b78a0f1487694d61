import type { Submission } from "../node/chain";
import type { Producer } from "../node/producer";
import { DecodeError } from "../protocol/borsh-reader";
import type { Json } from "../protocol/json";
import { decodeTransaction, type Transaction } from "../protocol/transaction";
import { InvalidTransaction, type Outcome } from "../runtime/types";
import type { Method } from "./chain-methods";
import { handlerError, invalidTransaction, parseError } from "./errors";
import { asBase64, asHash, asList, asObject, expected } from "./params";
import { outcomeView, receiptView, transactionView } from "./views";

const TIMEOUT_MS = 10_000;
const WAIT_LEVELS = ["NONE", "INCLUDED", "INCLUDED_FINAL", "EXECUTED_OPTIMISTIC", "EXECUTED", "FINAL"];

function asTransaction(value: unknown, name: string): Transaction {
  try {
    return decodeTransaction(asBase64(value, name));
  } catch (error) {
    throw error instanceof DecodeError ? parseError(`Failed to decode transaction: ${error.message}`) : error;
  }
}

function asWaitLevel(value: unknown): string {
  return (
    WAIT_LEVELS.find((level) => level === (value ?? "FINAL")) ??
    expected("wait_until", `one of ${WAIT_LEVELS.join(", ")}`)
  );
}

/** Depth first, as nodes list them. */
function descendants(submission: Submission, parent: Outcome): Outcome[] {
  return parent.receiptIds.flatMap((id) => {
    const outcome = submission.trace.outcomes.get(id);
    return outcome ? [outcome, ...descendants(submission, outcome)] : [];
  });
}

function finalStatus(submission: Submission, outcome: Outcome | undefined): Json {
  if (!outcome) return "Started";
  const { status } = outcome;
  return "SuccessReceiptId" in status
    ? finalStatus(submission, submission.trace.outcomes.get(status.SuccessReceiptId))
    : status;
}

function progressView(submission: Submission, withReceipts: boolean): Json {
  const { tx, outcome, rejection, trace } = submission;
  if (rejection) throw rejection;
  if (!outcome) return { final_execution_status: "NONE" };
  const receipts = [...trace.receipts.values()];
  return {
    final_execution_status: trace.unfinished === 0 ? "FINAL" : "INCLUDED_FINAL",
    status: finalStatus(submission, outcome),
    transaction: transactionView(tx),
    transaction_outcome: outcomeView(outcome),
    receipts_outcome: descendants(submission, outcome).map(outcomeView),
    // A transaction's first receipt is never stored if it stays on the signer's account.
    receipts: withReceipts ? receipts.slice(tx.signerId === tx.receiverId ? 1 : 0).map(receiptView) : undefined,
  };
}

/** Any level that waits for execution also waits for refunds, so balances read afterwards are exact. */
async function report(node: Producer, submission: Submission, level: string, withReceipts = false): Promise<Json> {
  const waitsForExecution = level === "FINAL" || level.startsWith("EXECUTED");
  const isReached = waitsForExecution ? undefined : () => level === "NONE" || submission.outcome !== undefined;
  if (!(await node.waitFor(submission, TIMEOUT_MS, isReached))) throw handlerError("TIMEOUT_ERROR", {}, "Timeout", 408);
  return progressView(submission, withReceipts);
}

const status =
  (withReceipts: boolean): Method =>
  (node, params) => {
    const { tx_hash, signed_tx_base64, wait_until } = Array.isArray(params)
      ? ({ tx_hash: params[0] } as Record<string, unknown>)
      : asObject(params, "params");
    const hash = signed_tx_base64
      ? asTransaction(signed_tx_base64, "signed_tx_base64").hash
      : asHash(tx_hash, "tx_hash");
    const submission = node.chain.submissions.get(hash);
    if (submission) return report(node, submission, asWaitLevel(wait_until), withReceipts);
    throw handlerError(
      "UNKNOWN_TRANSACTION",
      { requested_transaction_hash: hash },
      `Transaction ${hash} doesn't exist`,
    );
  };

const firstParam = (params: unknown): Transaction => asTransaction(asList(params, "params")[0], "params[0]");

export const transactionMethods: Record<string, Method> = {
  send_tx(node, params) {
    if (Array.isArray(params)) return report(node, node.submit(firstParam(params)), "FINAL");
    const { signed_tx_base64, wait_until } = asObject(params, "params");
    const level = asWaitLevel(wait_until);
    return report(node, node.submit(asTransaction(signed_tx_base64, "signed_tx_base64")), level);
  },

  broadcast_tx_commit: (node, params) => report(node, node.submit(firstParam(params)), "FINAL"),

  broadcast_tx_async(node, params) {
    const tx = firstParam(params);
    try {
      node.submit(tx);
    } catch (error) {
      // This method answers with the hash whether or not the transaction is valid.
      if (!(error instanceof InvalidTransaction)) throw error;
    }
    return tx.hash;
  },

  tx: status(false),
  EXPERIMENTAL_tx_status: status(true),

  EXPERIMENTAL_receipt({ chain }, params) {
    const receipt_id = asHash(asObject(params, "params").receipt_id, "receipt_id");
    for (const { trace } of chain.submissions.values()) {
      const receipt = trace.receipts.get(receipt_id);
      if (receipt) return receiptView(receipt);
    }
    throw handlerError(
      "UNKNOWN_RECEIPT",
      { receipt_id },
      `Receipt with id ${receipt_id} has never been observed on this node`,
    );
  },

  /** Ours alone. It chooses when transactions arrive, which on a real network is chance, and changes no rule. */
  localnet_send_blocks(node, params) {
    const blocks = asList(asObject(params, "params").blocks, "blocks").map((block) =>
      asList(block, "blocks[]").map((tx) => asTransaction(tx, "blocks[][]")),
    );
    const replyFor = (submission: Submission): Promise<Json> =>
      report(node, submission, "FINAL").catch((error: unknown) => {
        if (error instanceof InvalidTransaction) return { error: invalidTransaction(error).body };
        throw error;
      });
    return Promise.all(node.submitBlocks(blocks).map((block) => Promise.all(block.map(replyFor))));
  },
};
