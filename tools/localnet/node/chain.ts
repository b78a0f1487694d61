import { type RuntimeConfig, TRANSACTION_VALIDITY_BLOCKS } from "../protocol/config";
import type { Hash } from "../protocol/hash";
import type { Transaction } from "../protocol/transaction";
import { Scheduler, type Trace, type Traced } from "../runtime/scheduler";
import { keyId, State } from "../runtime/state";
import { billTransaction, checkTransaction, convertTransaction } from "../runtime/transactions";
import { type ActionReceipt, type Block, InvalidTransaction, type Outcome, type World } from "../runtime/types";
import type { Vm } from "../vm/vm";
import { Blocks } from "./blocks";

/** A transaction that the node has taken in, and what became of it. */
export interface Submission {
  tx: Transaction;
  trace: Trace;
  /** Set once it is in a block. */
  outcome?: Outcome;
  /** Set if it was no longer valid when its block came. */
  rejection?: InvalidTransaction;
}

export interface Names {
  chainId: string;
  /** The only account at genesis. */
  rootId: string;
}

export const signingKeyOf = ({ tx }: Submission): string => `${tx.signerId} ${keyId(tx.publicKey)}`;

export interface BlockContents {
  transactions?: Submission[];
  /** A change to the ledger that no rule allows, made after the block's receipts. */
  patch?: (state: State) => void;
  /** How many heights to move on by, with the time that they would have taken. */
  skip?: number;
  /** Whether the height before this block's has none. */
  missesOne?: boolean;
}

/** The ledger and its history. It makes a block when told to, and knows nothing of timers. */
export class Chain {
  readonly state = new State();
  readonly blocks = new Blocks();
  readonly scheduler = new Scheduler();
  readonly submissions = new Map<Hash, Submission>();

  /** The transactions of each block that has any. */
  readonly included = new Map<Block, Transaction[]>();

  constructor(
    readonly config: RuntimeConfig,
    private readonly vm: Vm,
    readonly names: Names,
  ) {}

  worldAt(block: Block): World {
    const { config, state, vm } = this;
    return { config, state, vm, block, isYielded: (accountId, dataId) => this.scheduler.isYielded(accountId, dataId) };
  }

  /** Throws if no state could make the transaction valid. */
  checkForm(tx: Transaction, head = this.blocks.head): void {
    this.checkAge(tx, head);
    checkTransaction(this.config, tx);
  }

  /** Throws if the transaction could not go in the block after `head`. */
  checkAgainstState(tx: Transaction, head = this.blocks.head): void {
    billTransaction(this.worldAt({ ...head, height: head.height + 1 }), tx, head.height);
  }

  register(tx: Transaction): Submission {
    const submission = { tx, trace: { receipts: new Map(), outcomes: new Map(), unfinished: 0 } };
    this.submissions.set(tx.hash, submission);
    return submission;
  }

  makeBlock({ transactions = [], patch, skip, missesOne }: BlockContents = {}): void {
    const world = this.worldAt(this.blocks.append(skip, missesOne));
    this.state.startBlock(world.block.height);
    const converted: Traced<ActionReceipt>[] = [];
    const ordered = inNonceOrder(transactions);
    for (const submission of ordered) {
      try {
        if (this.blocks.lastInstant) this.checkAge(submission.tx, world.block.previous ?? world.block);
        const { outcome, receipt } = convertTransaction(world, submission.tx);
        submission.outcome = outcome;
        converted.push({ receipt, trace: submission.trace });
      } catch (error) {
        if (!(error instanceof InvalidTransaction)) throw error;
        submission.rejection = error;
      }
    }
    const included = ordered.filter(({ outcome }) => outcome).map(({ tx }) => tx);
    if (included.length > 0) this.included.set(world.block, included);
    this.scheduler.runBlock(world, converted);
    patch?.(this.state);
    this.state.commit();
  }

  private checkAge(tx: Transaction, head: { height: number }): void {
    const base = this.blocks.find(tx.blockHash);
    if (!base || head.height - base.height > TRANSACTION_VALIDITY_BLOCKS) throw new InvalidTransaction("Expired");
  }
}

/** Keeps the order of arrival, except that each key's transactions fill its places in order of nonce. */
function inNonceOrder(submissions: Submission[]): Submission[] {
  const byKey = new Map<string, Submission[]>();
  for (const submission of submissions.toSorted((a, b) => Number(a.tx.nonce - b.tx.nonce))) {
    const queue = byKey.get(signingKeyOf(submission)) ?? [];
    byKey.set(signingKeyOf(submission), queue);
    queue.push(submission);
  }
  return submissions.map((submission) => byKey.get(signingKeyOf(submission))?.shift() ?? submission);
}
