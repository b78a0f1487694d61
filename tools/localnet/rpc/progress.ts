import { SYSTEM } from "../protocol/account-id";
import type { Submission } from "../node/chain";
import type { Node } from "../node/node";
import type { Hash } from "../protocol/hash";
import type { Json } from "../protocol/json";
import type { Outcome } from "../runtime/types";
import { outcomeView, receiptView, transactionView } from "./views";

export const WAIT_LEVELS = ["NONE", "INCLUDED", "INCLUDED_FINAL", "EXECUTED_OPTIMISTIC", "EXECUTED", "FINAL"] as const;
export type WaitLevel = (typeof WAIT_LEVELS)[number];

/** How far an included transaction had got when the chain was at some height. */
export class Progress {
  /** Its receipts' outcomes, depth first, as nodes list them. */
  readonly outcomes: Outcome[] = [];
  /** The receipts that had been sent and had yet to run. */
  readonly awaited: Hash[] = [];

  constructor(
    readonly submission: Submission,
    readonly outcome: Outcome,
    private readonly height = Infinity,
  ) {
    this.collect(outcome);
  }

  /** Null if the transaction is in no block that the node holds. */
  static seenBy(node: Node, hash: Hash): Progress | null {
    const submission = node.chain.submissions.get(hash);
    if (!submission?.outcome || !node.holds(submission.outcome.block)) return null;
    return new Progress(submission, submission.outcome, node.head.height);
  }

  get receiptIds(): Set<Hash> {
    return new Set([...this.outcomes.map(({ id }) => id), ...this.awaited]);
  }

  get status(): Exclude<Outcome["status"], { SuccessReceiptId: Hash }> | "Started" {
    let status: Outcome["status"] | undefined = this.outcome.status;
    while (status && "SuccessReceiptId" in status) status = this.outcomeOf(status.SuccessReceiptId)?.status;
    return status ?? "Started";
  }

  /** Only FINAL takes refunds into account. EXECUTED says that the transaction's own block is final, and no more. */
  level(finalHeight: number): WaitLevel {
    const isFinal = ({ block }: Outcome): boolean => block.height <= finalHeight;
    const isExecuted = this.awaited.every((id) => this.submission.trace.receipts.get(id)?.predecessorId === SYSTEM);
    if (!isFinal(this.outcome)) return isExecuted ? "EXECUTED_OPTIMISTIC" : "INCLUDED";
    if (!isExecuted) return "INCLUDED_FINAL";
    return this.awaited.length === 0 && this.outcomes.every(isFinal) ? "FINAL" : "EXECUTED";
  }

  view(level: WaitLevel, withReceipts: boolean): Json {
    const { tx, trace } = this.submission;
    const known = this.receiptIds;
    const receipts = [...trace.receipts.values()].filter(({ id }) => known.has(id));
    return {
      final_execution_status: level,
      status: this.status,
      transaction: transactionView(tx),
      transaction_outcome: outcomeView(this.outcome),
      receipts_outcome: this.outcomes.map(outcomeView),
      // A transaction's first receipt is never stored if it stays on the signer's account.
      receipts: withReceipts ? receipts.slice(tx.signerId === tx.receiverId ? 1 : 0).map(receiptView) : undefined,
    };
  }

  private outcomeOf(id: Hash): Outcome | undefined {
    const outcome = this.submission.trace.outcomes.get(id);
    return outcome && outcome.block.height <= this.height ? outcome : undefined;
  }

  private collect(parent: Outcome): void {
    for (const id of parent.receiptIds) {
      const outcome = this.outcomeOf(id);
      if (outcome) {
        this.outcomes.push(outcome);
        this.collect(outcome);
      } else {
        this.awaited.push(id);
      }
    }
  }
}
