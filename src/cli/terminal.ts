import { createInterface, type Interface } from "node:readline";
import { CommandError, EXIT, type ExitCode } from "./errors";

type Stream<T> = T & { isTTY?: boolean };

/** What a command takes from its process. */
export interface Io {
  stdin: Stream<NodeJS.ReadableStream>;
  stdout: Stream<NodeJS.WritableStream>;
  stderr: Stream<NodeJS.WritableStream>;
  env: Record<string, string | undefined>;
}

const PROGRESS_EVERY_MS = { terminal: 100, log: 5000 };
const ERASE_LINE = "\r\x1b[K";

/** Results go to standard output; questions, progress and warnings to standard error. */
export class Terminal {
  /** With --json, standard output holds one JSON value and nothing else. */
  json = false;
  /** What to do next if the command fails from here on. */
  advice: string[] = [];
  exitCode: ExitCode = EXIT.ok;
  private progressAt = Date.now();
  private progressShown = false;
  private input?: { reader: Interface; lines: AsyncIterator<string> };

  constructor(readonly io: Io) {}

  result(value: object, lines: string[]): void {
    this.output(this.json ? `${JSON.stringify(value, bigintAsText, 2)}\n` : asText(lines));
  }

  /** Standard output, exactly as given. */
  output(text: string): void {
    this.eraseProgress();
    this.io.stdout.write(text);
  }

  note(...lines: string[]): void {
    this.eraseProgress();
    this.io.stderr.write(asText(lines));
  }

  progress(what: string, done: number, total: number): void {
    const live = this.io.stderr.isTTY === true;
    if (Date.now() - this.progressAt < PROGRESS_EVERY_MS[live ? "terminal" : "log"]) return;
    this.progressAt = Date.now();
    this.progressShown = live;
    const line = printable(`${what}: ${done} of ${total}`);
    this.io.stderr.write(live ? ERASE_LINE + line : `${line}\n`);
  }

  /** Returns only if the user agrees, here or with --yes. */
  async confirm(question: string, { yes }: { yes?: boolean }): Promise<void> {
    if (yes) return;
    if (!this.io.stdin.isTTY) {
      throw new CommandError("NotConfirmed", "Stopped: there is no terminal to ask on. Add --yes.", EXIT.declined);
    }
    this.eraseProgress();
    this.io.stderr.write(`${printable(question)} [y/N] `);
    if (!/^y(es)?$/i.test(await this.readLine())) throw new CommandError("NotConfirmed", "Stopped.", EXIT.declined);
  }

  /** Other users of a computer can see a command's arguments, so "-" takes a secret from standard input instead. */
  async secret<Given extends string | undefined>(given: Given): Promise<Given | string> {
    return given === "-" ? this.readLine() : given;
  }

  close(): void {
    this.eraseProgress();
    this.input?.reader.close();
  }

  private async readLine(): Promise<string> {
    if (!this.input) {
      const reader = createInterface({ input: this.io.stdin, terminal: false });
      this.input = { reader, lines: reader[Symbol.asyncIterator]() };
    }
    const line = await this.input.lines.next();
    return line.done ? "" : line.value.trim();
  }

  private eraseProgress(): void {
    if (this.progressShown) this.io.stderr.write(ERASE_LINE);
    this.progressShown = false;
  }
}

function asText(lines: string[]): string {
  return lines.map((line) => `${printable(line)}\n`).join("");
}

/** Names from a file and symbols from a token must not move the cursor or reorder the line. */
function printable(line: string): string {
  return line.replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, " ");
}

function bigintAsText(_key: string, value: unknown): unknown {
  return typeof value === "bigint" ? value.toString() : value;
}

/** Lines up cells in columns. */
export function table(rows: string[][], indent = ""): string[] {
  const widths: number[] = [];
  for (const row of rows) row.forEach((cell, i) => (widths[i] = Math.max(widths[i] ?? 0, displayWidth(cell))));
  const pad = (cell: string, i: number) => cell + " ".repeat((widths[i] ?? 0) - displayWidth(cell));
  return rows.map((row) => indent + row.map(pad).join("  ").trimEnd());
}

function displayWidth(text: string): number {
  return text.replace(/\p{M}/gu, "").replace(/[\u1100-\u115f\u2e80-\ud7a3\uff00-\uff60]/g, "  ").length;
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** The first few of a list. */
export function listed(items: readonly string[]): string {
  return items.slice(0, 8).join(", ") + (items.length > 8 ? ", …" : "");
}

/** A word of a suggested command, safe to paste into a shell. */
export function shellWord(word: string): string {
  return /^[\w./:@=-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}
