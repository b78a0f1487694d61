// The instant chain's own node: it waits for the last refund, and tells a sender why a transaction was dropped.
import type { Submission } from "../node/chain";
import type { Node } from "../node/node";
import type { Json } from "../protocol/json";
import { handlerError, unknownTransaction } from "./errors";
import { Progress, type WaitLevel } from "./progress";
import type { Replies } from "./transaction-methods";

const TIMEOUT_MS = 10_000;

/** Any level that waits for execution also waits for refunds, so balances read afterwards are exact. */
export async function report(
  node: Node,
  submission: Submission,
  level: WaitLevel,
  withReceipts = false,
): Promise<Json> {
  const waitsForExecution = level === "FINAL" || level.startsWith("EXECUTED");
  const isReached = waitsForExecution ? undefined : () => level === "NONE" || submission.outcome !== undefined;
  if (!(await node.producer.waitFor(submission, TIMEOUT_MS, isReached)))
    throw handlerError("TIMEOUT_ERROR", {}, "Timeout", 408);
  const { outcome, rejection, trace } = submission;
  if (rejection) throw rejection;
  if (!outcome) return { final_execution_status: "NONE" };
  return new Progress(submission, outcome).view(trace.unfinished === 0 ? "FINAL" : "INCLUDED_FINAL", withReceipts);
}

export const instantReplies: Replies = {
  send: (node, tx, level) => report(node, node.producer.submit(tx), level),

  status(node, { hash, level, withReceipts }) {
    const submission = node.chain.submissions.get(hash);
    if (submission) return report(node, submission, level, withReceipts);
    throw unknownTransaction(hash);
  },
};
