// How far long work has come, and how long the rest will take.

/** A terminal redraws one line, and a log gets a new one. */
const EVERY_MS = { terminal: 100, log: 5000 };
const ERASE_LINE = "\r\x1b[K";

interface Stage {
  what: string;
  done: number;
  total: number;
  /** A resumed job starts partway, and only this run's pace tells the time left. */
  start: { done: number; at: number };
}

export class Progress {
  private stage?: Stage;
  private shownAt = Date.now();
  private isOnScreen = false;
  private timer?: NodeJS.Timeout;
  private readonly everyMs: number;

  constructor(private readonly stream: NodeJS.WritableStream & { isTTY?: boolean }) {
    this.everyMs = EVERY_MS[stream.isTTY ? "terminal" : "log"];
  }

  update(what: string, done: number, total: number): void {
    if (done >= total) return this.end();
    const start = this.stage?.what === what ? this.stage.start : { done, at: Date.now() };
    this.stage = { what, done, total, start };
    // Work that waits for a node reports nothing meanwhile, and work that computes lets no timer run.
    this.timer ??= setInterval(() => this.show(), EVERY_MS.terminal).unref();
    this.show();
  }

  /** Makes room for other text. The line comes back until the work ends. */
  erase(): void {
    if (this.isOnScreen) this.stream.write(ERASE_LINE);
    this.isOnScreen = false;
  }

  end(): void {
    clearInterval(this.timer);
    this.timer = this.stage = undefined;
    this.erase();
  }

  private show(): void {
    if (!this.stage || Date.now() - this.shownAt < this.everyMs) return;
    const { what, done, total, start } = this.stage;
    this.shownAt = Date.now();
    this.isOnScreen = this.stream.isTTY === true;
    const msEach = (this.shownAt - start.at) / (done - start.done);
    const left = done > start.done ? `, about ${duration(msEach * (total - done))} left` : "";
    const line = `${what}: ${done} of ${total}${left}`;
    this.stream.write(this.isOnScreen ? ERASE_LINE + line : `${line}\n`);
  }
}

function duration(ms: number): string {
  const seconds = Math.max(1, Math.round(ms / 1000));
  if (seconds < 90) return `${seconds} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 90 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}
