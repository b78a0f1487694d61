import type { TimingSettings } from "../harsh-settings";
import type { Transaction } from "../protocol/transaction";
import type { BlockContents, Chain, Submission } from "./chain";
import { Timetable } from "./timetable";

/** A reader never sees a head older than this, so the clock follows real time though an idle chain makes no blocks. */
const MAX_HEAD_AGE_MS = 50;
/** While a promise is yielded, blocks must keep coming for it to time out. */
const YIELD_BLOCK_MS = 100;

const isSettled = ({ outcome, rejection, trace }: Submission): boolean =>
  rejection !== undefined || (outcome !== undefined && trace.unfinished === 0);

/**
 * Decides when blocks are made: at once while there is work, after a pause that gathers a burst of transactions.
 * Once its timer is started, they come at a steady pace instead.
 */
export class Producer {
  isBusy = false;
  private pool: Submission[] = [];
  /** Transactions promised to each of the next blocks. */
  private readonly planned: Submission[][] = [];
  private readonly waiters = new Set<() => void>();
  private cancelTick: (() => void) | null = null;
  private timetable: Timetable | null = null;
  private isStopped = false;

  constructor(
    readonly chain: Chain,
    private readonly gatherMs: number,
  ) {}

  startTimer(settings: TimingSettings): void {
    const { blocks, scheduler } = this.chain;
    const timetable = new Timetable(settings);
    for (const submission of this.timetable?.takeAll() ?? []) timetable.hold(submission);
    this.timetable = timetable;
    blocks.lastInstant ??= blocks.head;
    scheduler.refundDelay = () => timetable.refundDelay();
    this.scheduleTick(settings.blockMs);
  }

  /** Throws if the transaction is invalid. Sending one twice is harmless. */
  submit(tx: Transaction): Submission {
    const known = this.findAccepted(tx);
    if (known) return known;
    this.chain.checkForm(tx);
    this.chain.checkAgainstState(tx);
    return this.forward(tx);
  }

  /** Takes a transaction that some node has accepted. If it is invalid when its block comes, it is left out. */
  forward(tx: Transaction): Submission {
    const known = this.chain.submissions.get(tx.hash);
    if (known && !known.rejection) return known;
    const submission = this.chain.register(tx);
    if (this.timetable) this.timetable.hold(submission);
    else this.pool.push(submission);
    this.wake();
    return submission;
  }

  /** Puts each list of transactions in one block, and the lists in consecutive blocks. */
  submitBlocks(blocks: Transaction[][]): Submission[][] {
    for (const tx of blocks.flat()) this.chain.checkForm(tx);
    const submissions = blocks.map((transactions) => {
      const fresh: Submission[] = [];
      this.planned.push(fresh);
      return transactions.map((tx) => {
        const known = this.findAccepted(tx);
        const submission = known ?? this.chain.register(tx);
        if (!known) fresh.push(submission);
        return submission;
      });
    });
    this.wake();
    return submissions;
  }

  /**
   * Resolves to true once the transaction is rejected, its last refund has landed or `isFarEnough` says so,
   * and to false after the timeout.
   */
  waitFor(submission: Submission, timeoutMs: number, isFarEnough?: () => boolean): Promise<boolean> {
    return new Promise((resolve) => {
      const finish = (result: boolean): void => {
        clearTimeout(timer);
        this.waiters.delete(check);
        resolve(result);
      };
      const check = (): void => {
        if (isSettled(submission) || isFarEnough?.()) finish(true);
        else if (this.isStopped) finish(false);
      };
      // A busy chain will get to it, however slow the machine. Only a yield waits on someone else.
      const timer = setTimeout(() => (this.isBusy ? timer.refresh() : finish(false)), timeoutMs);
      this.waiters.add(check);
      check();
    });
  }

  /** Resolves to true after the next block, and to false if the chain stops first. */
  nextBlock(): Promise<boolean> {
    if (this.isStopped) return Promise.resolve(false);
    return new Promise((resolve) => {
      const check = (): void => {
        this.waiters.delete(check);
        resolve(!this.isStopped);
      };
      this.waiters.add(check);
    });
  }

  /** Resolves once the present head is final. */
  async finalise(): Promise<void> {
    const { blocks } = this.chain;
    const { height } = blocks.head;
    while (blocks.confirmed(blocks.head, 2).height < height) if (!(await this.nextBlock())) return;
  }

  refreshHead(): void {
    if (!this.timetable && !this.isBusy && this.chain.blocks.headAgeMs > MAX_HEAD_AGE_MS) this.makeBlock();
  }

  makeBlock(extras: Omit<BlockContents, "transactions"> = {}): void {
    const { timetable } = this;
    const transactions = [...(this.planned.shift() ?? []), ...this.pool, ...(timetable?.takeDue() ?? [])];
    this.pool = [];
    this.chain.makeBlock({ ...extras, transactions, missesOne: timetable?.missesBlock() ?? false });
    for (const check of this.waiters) check();

    const { scheduler } = this.chain;
    this.isBusy = scheduler.hasWork || this.planned.length > 0;
    // The timer starts afresh with each block, so a slow machine gets fewer blocks and never a burst of them.
    this.scheduleTick(timetable?.settings.blockMs ?? (this.isBusy ? 0 : scheduler.hasYields ? YIELD_BLOCK_MS : null));
  }

  stop(): void {
    this.isStopped = true;
    this.scheduleTick(null);
    for (const check of this.waiters) check();
  }

  private findAccepted(tx: Transaction): Submission | undefined {
    const known = this.chain.submissions.get(tx.hash);
    // The hash does not cover the signature.
    return known && !known.rejection && known.tx.signature.equals(tx.signature) ? known : undefined;
  }

  private wake(): void {
    if (!this.isBusy && !this.timetable) this.scheduleTick(this.gatherMs);
    this.isBusy = true;
  }

  /** Even with no delay, requests that have arrived are served first. */
  private scheduleTick(delayMs: number | null): void {
    this.cancelTick?.();
    this.cancelTick = null;
    if (delayMs === null || this.isStopped) return;
    if (delayMs > 0) {
      const timer = setTimeout(() => this.scheduleTick(0), delayMs);
      this.cancelTick = () => clearTimeout(timer);
    } else {
      const immediate = setImmediate(() => this.makeBlock());
      this.cancelTick = () => clearImmediate(immediate);
    }
  }
}
