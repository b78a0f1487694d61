import type { Node } from "../node/node";
import { DecodeError } from "../protocol/borsh-reader";
import type { Hash } from "../protocol/hash";
import type { Json } from "../protocol/json";
import { decodeTransaction, type Transaction } from "../protocol/transaction";
import { InvalidTransaction } from "../runtime/types";
import type { Method } from "./dispatch";
import { handlerError, parseError } from "./errors";
import { instantReplies } from "./instant-replies";
import { asAccountId, asBase64, asHash, asList, asObject, expected } from "./params";
import { Progress, WAIT_LEVELS, type WaitLevel } from "./progress";
import { strictReplies } from "./strict-replies";
import { receiptView } from "./views";

export interface StatusRequest {
  hash: Hash;
  /** Only if the request held the whole transaction. */
  tx: Transaction | undefined;
  level: WaitLevel;
  withReceipts: boolean;
}

export interface Replies {
  send(node: Node, tx: Transaction, level: WaitLevel): Json | Promise<Json>;
  status(node: Node, request: StatusRequest): Promise<Json>;
}

const repliesOf = (node: Node): Replies => (node.isStrict ? strictReplies : instantReplies);

export function asTransaction(value: unknown, name: string): Transaction {
  try {
    return decodeTransaction(asBase64(value, name));
  } catch (error) {
    throw error instanceof DecodeError ? parseError(`Failed to decode transaction: ${error.message}`) : error;
  }
}

function asWaitLevel(value: unknown): WaitLevel {
  return (
    WAIT_LEVELS.find((level) => level === (value ?? "EXECUTED_OPTIMISTIC")) ??
    expected("wait_until", `one of ${WAIT_LEVELS.join(", ")}`)
  );
}

const status =
  (withReceipts: boolean): Method =>
  (node, params) => {
    const { tx_hash, sender_account_id, signed_tx_base64, wait_until } = Array.isArray(params)
      ? ({ tx_hash: params[0], sender_account_id: params[1] } as Record<string, unknown>)
      : asObject(params, "params");
    const tx = signed_tx_base64 ? asTransaction(signed_tx_base64, "signed_tx_base64") : undefined;
    const hash = tx?.hash ?? asHash(tx_hash, "tx_hash");
    if (!tx && node.isStrict) asAccountId(sender_account_id, "sender_account_id");
    return repliesOf(node).status(node, { hash, tx, level: asWaitLevel(wait_until), withReceipts });
  };

const firstParam = (params: unknown): Transaction => asTransaction(asList(params, "params")[0], "params[0]");
const commit: Method = (node, params) => repliesOf(node).send(node, firstParam(params), "EXECUTED_OPTIMISTIC");

export const transactionMethods: Record<string, Method> = {
  send_tx(node, params) {
    if (Array.isArray(params)) return commit(node, params);
    const { signed_tx_base64, wait_until } = asObject(params, "params");
    const level = asWaitLevel(wait_until);
    return repliesOf(node).send(node, asTransaction(signed_tx_base64, "signed_tx_base64"), level);
  },

  broadcast_tx_commit: commit,

  async broadcast_tx_async(node, params) {
    const tx = firstParam(params);
    try {
      await repliesOf(node).send(node, tx, "NONE");
    } catch (error) {
      // This method answers with the hash whether or not the transaction is valid.
      if (!(error instanceof InvalidTransaction)) throw error;
    }
    return tx.hash;
  },

  tx: status(false),
  EXPERIMENTAL_tx_status: status(true),

  EXPERIMENTAL_receipt(node, params) {
    const receipt_id = asHash(asObject(params, "params").receipt_id, "receipt_id");
    for (const { tx, trace } of node.chain.submissions.values()) {
      const receipt = trace.receipts.get(receipt_id);
      if (receipt && Progress.seenBy(node, tx.hash)?.receiptIds.has(receipt_id)) return receiptView(receipt);
    }
    throw handlerError(
      "UNKNOWN_RECEIPT",
      { receipt_id },
      `Receipt with id ${receipt_id} has never been observed on this node`,
    );
  },
};
