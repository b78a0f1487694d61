import type { TimingSettings } from "../harsh-settings";
import { signingKeyOf, type Submission } from "./chain";
import { Dice } from "./dice";

/** How often a transaction waits only the one block that all do. */
const PROMPT_RATE = 0.7;

/** The delays of a chain whose blocks come on a timer. All are counted in blocks, and drawn from the seed. */
export class Timetable {
  private readonly dice: Dice;
  private waiting: { submission: Submission; key: string; blocksLeft: number }[] = [];

  constructor(readonly settings: TimingSettings) {
    this.dice = new Dice(settings.seed);
  }

  hold(submission: Submission): void {
    const { inclusionBlocks, overtakeRate } = this.settings;
    const key = signingKeyOf(submission);
    const delay = this.dice.happens("prompt", PROMPT_RATE) ? 1 : this.dice.upTo("inclusion", inclusionBlocks);
    const ahead = this.dice.happens("overtake", overtakeRate) ? [] : this.waiting.filter((held) => held.key === key);
    const blocksLeft = ahead.reduce((most, held) => Math.max(most, held.blocksLeft), delay);
    this.waiting.push({ submission, key, blocksLeft });
  }

  /** Call once for each block. It gives the transactions that have waited long enough. */
  takeDue(): Submission[] {
    for (const held of this.waiting) held.blocksLeft--;
    const due = this.waiting.filter(({ blocksLeft }) => blocksLeft < 0);
    this.waiting = this.waiting.filter(({ blocksLeft }) => blocksLeft >= 0);
    return due.map(({ submission }) => submission);
  }

  takeAll(): Submission[] {
    return this.waiting.splice(0).map(({ submission }) => submission);
  }

  missesBlock(): boolean {
    return this.dice.happens("missed block", this.settings.missedBlockRate);
  }

  refundDelay(): number {
    return this.dice.upTo("refund", this.settings.refundBlocks);
  }
}
