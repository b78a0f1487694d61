// A public node's answers about transactions, in the order of nearcore's own steps. It knows only its own blocks.
import type { Node } from "../node/node";
import { isRecord, type Json } from "../protocol/json";
import type { Transaction } from "../protocol/transaction";
import { InvalidTransaction } from "../runtime/types";
import { handlerError, unknownTransaction } from "./errors";
import { Progress, WAIT_LEVELS, type WaitLevel } from "./progress";
import type { Replies, StatusRequest } from "./transaction-methods";

/** A node that is catching up has the headers of this many blocks that it has yet to apply. */
const HEADERS_AHEAD = 2;

/** Why the node would refuse the transaction, going by its own head. */
function refusalOf(node: Node, tx: Transaction): InvalidTransaction | null {
  const { chain, head } = node;
  const ahead = (chain.blocks.find(tx.blockHash)?.height ?? Infinity) - head.height;
  if (ahead > 0) return new InvalidTransaction(ahead > HEADERS_AHEAD ? "Expired" : "InvalidChain");
  try {
    chain.checkForm(tx, head);
    chain.checkAgainstState(tx, head);
    return null;
  } catch (error) {
    if (!(error instanceof InvalidTransaction)) throw error;
    // Only a used nonce makes a node look for the transaction. One that ran and whose key is gone is refused.
    const isRepeat = isRecord(error.kind) && "InvalidNonce" in error.kind && Progress.seenBy(node, tx.hash);
    return isRepeat ? null : error;
  }
}

function requireShard({ member }: Node): void {
  if (member.tracksShard) return;
  const data = "Node doesn't track this shard. Cannot determine whether the transaction is valid";
  throw handlerError("DOES_NOT_TRACK_SHARD", undefined, data);
}

function meets(node: Node, reached: WaitLevel, wanted: WaitLevel): boolean {
  // The instant chain makes no sender wait for a refund's block, so it can keep balances exact behind a pool too.
  if (!node.isTimed && wanted.startsWith("EXECUTED")) return reached === "FINAL";
  // These two levels are side by side: neither implies the other.
  if (wanted === "INCLUDED_FINAL" && reached === "EXECUTED_OPTIMISTIC") return false;
  return WAIT_LEVELS.indexOf(reached) >= WAIT_LEVELS.indexOf(wanted);
}

async function watch(node: Node, { hash, tx, level, withReceipts }: StatusRequest): Promise<Json> {
  const { producer, member } = node;
  for (let blocksLeft = member.timeoutBlocks; ;) {
    const progress = Progress.seenBy(node, hash);
    const reached = progress?.level(node.final.height) ?? "NONE";
    if (progress && meets(node, reached, level)) return progress.view(reached, withReceipts);
    const refusal = !progress && tx && member.rechecks ? refusalOf(node, tx) : null;
    if (refusal) throw refusal;
    // Asked to wait, a node waits even for a transaction that it has never heard of.
    if (level === "NONE") throw unknownTransaction(hash);
    if (blocksLeft === 0 || !(await producer.nextBlock())) {
      const status = progress?.view(reached, withReceipts);
      throw handlerError("TIMEOUT_ERROR", { cause: status ? "PENDING" : "NOT_OBSERVED", status }, "Timeout", 408);
    }
    // The instant chain's blocks take no time while it has work.
    if (node.isTimed || !producer.isBusy) blocksLeft--;
  }
}

export const strictReplies: Replies = {
  send(node, tx, level) {
    if (level !== "NONE") requireShard(node);
    const refusal = refusalOf(node, tx);
    if (!refusal && node.member.tracksShard && node.member.forwards) node.producer.forward(tx);
    // With NONE, a node answers before it has looked at the transaction.
    if (level === "NONE") return { final_execution_status: "NONE" };
    if (refusal) throw refusal;
    return watch(node, { hash: tx.hash, tx, level, withReceipts: false });
  },

  status(node, request) {
    requireShard(node);
    const refusal = request.tx && !Progress.seenBy(node, request.hash) ? refusalOf(node, request.tx) : null;
    if (refusal) throw refusal;
    return watch(node, request);
  },
};
