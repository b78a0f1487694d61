/** Keeps requests to one every `gapMs` on average. What goes unused is saved up, to at most `burst` of them. */
export class Ration {
  #freeAt = -Infinity;

  constructor(
    private readonly gapMs: number,
    private readonly burst = 0,
  ) {}

  isFree(now = Date.now()): boolean {
    return now >= this.#freeAt;
  }

  spend(now = Date.now()): void {
    this.#freeAt = Math.max(this.#freeAt, now - this.burst * this.gapMs) + this.gapMs;
  }
}
