// Nodes ration requests and do not say how. So the client measures what a node let through, and keeps to that rate.

export const sleep = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));

/** The strictest limit that is known is 30 a minute. A slower rate means that others used the same ration. */
const LONGEST_GAP_MS = 2000;
const LONGEST_WINDOW_MS = 60_000;
/** Each answer shortens the gap a little, so that one passing refusal does not slow a whole job. */
const SPEED_UP = 0.99;

/** When the next request to one address may leave. All of a client's requests share it. */
export class Pace {
  #nextAt = 0;
  #gapMs = 0;
  /** The requests that were answered since the node last began to answer again. */
  #answeredAt: number[] = [];
  #refusedSince: number | null = null;

  /** How long the node has refused everything. */
  get refusedForMs(): number {
    return this.#refusedSince === null ? 0 : Date.now() - this.#refusedSince;
  }

  async awaitTurn(): Promise<void> {
    while (Date.now() < this.#nextAt) await sleep(this.#nextAt - Date.now());
    this.#nextAt = Date.now() + Math.floor(this.#gapMs);
  }

  /** Until the node answers again, requests go one at a time, `delayMs` apart. */
  noteRefusal(delayMs: number): void {
    this.#refusedSince ??= Date.now();
    this.#gapMs = delayMs;
    this.#nextAt = Date.now() + delayMs;
  }

  /** `sentAt` tells a request that was let through before a refusal from one that ends it. */
  noteAnswer(sentAt: number): void {
    if (this.#refusedSince === null) this.#gapMs *= SPEED_UP;
    else if (sentAt > this.#refusedSince) this.#resume(sentAt);
    this.#answeredAt.push(sentAt);
    while ((this.#answeredAt[0] ?? sentAt) < sentAt - LONGEST_WINDOW_MS) this.#answeredAt.shift();
  }

  /** After giving up, the next request starts a wait of its own. */
  forgetRefusals(): void {
    this.#refusedSince = null;
    this.#gapMs = this.#nextAt = 0;
  }

  #resume(now: number): void {
    const [first = now] = this.#answeredAt;
    this.#gapMs = Math.min((now - first) / Math.max(1, this.#answeredAt.length), LONGEST_GAP_MS);
    this.#nextAt = now + this.#gapMs;
    this.#answeredAt = [];
    this.#refusedSince = null;
  }
}
