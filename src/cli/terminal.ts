import { createInterface, type Interface } from "node:readline";
import { type ProgressOptions, STAGE_NAMES } from "../campaign/progress";
import { CommandError, EXIT, type ExitCode } from "./errors";
import { Progress } from "./progress";

type Stream<T> = T & { isTTY?: boolean };

/** What a command takes from its process. */
export interface Io {
  stdin: Stream<NodeJS.ReadableStream>;
  stdout: Stream<NodeJS.WritableStream>;
  stderr: Stream<NodeJS.WritableStream>;
  env: Record<string, string | undefined>;
}

/** Results go to standard output; questions, progress and warnings to standard error. */
export class Terminal {
  /** With --json, standard output holds one JSON value and nothing else. */
  json = false;
  /** What to do next if the command fails from here on. */
  advice: string[] = [];
  exitCode: ExitCode = EXIT.ok;
  private readonly warnings: { code: string; message: string }[] = [];
  private readonly work: Progress;
  private input?: { reader: Interface; lines: AsyncIterator<string> };

  constructor(readonly io: Io) {
    this.work = new Progress(io.stderr);
  }

  result(value: object, lines: string[]): void {
    const whole = this.warnings.length > 0 ? { ...value, warnings: this.warnings } : value;
    this.output(this.json ? `${JSON.stringify(whole, bigintAsText, 2)}\n` : asText(lines));
  }

  /** Standard output, exactly as given. */
  output(text: string): void {
    this.work.end();
    this.io.stdout.write(text);
  }

  note(...lines: string[]): void {
    this.work.erase();
    this.io.stderr.write(asText(lines));
  }

  /** A note that --json repeats in its result, under a stable code. */
  warn(code: string, ...lines: string[]): void {
    this.warnings.push({ code, message: lines.join(" ") });
    this.note(...lines);
  }

  /** Call it as the work starts too, so that the time left is known from the first step. */
  readonly onProgress: NonNullable<ProgressOptions["onProgress"]> = ({ stage, done, total }) =>
    this.work.update(STAGE_NAMES[stage], done, total);

  /** Returns only if the user agrees, here or with --yes. */
  async confirm(question: string, { yes }: { yes?: boolean }): Promise<void> {
    if (yes) return;
    if (!this.io.stdin.isTTY) {
      throw new CommandError("NotConfirmed", "Stopped: there is no terminal to ask on. Add --yes.", EXIT.declined);
    }
    this.work.end();
    this.io.stderr.write(`${printable(question)} [y/N] `);
    if (!/^y(es)?$/i.test(await this.readLine())) throw new CommandError("NotConfirmed", "Stopped.", EXIT.declined);
  }

  /** Other users of a computer can see a command's arguments, so "-" takes a secret from standard input instead. */
  async secret<Given extends string | undefined>(given: Given): Promise<Given | string> {
    return given === "-" ? this.readLine() : given;
  }

  close(): void {
    this.work.end();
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

/** A word of a suggested command, safe to paste into a shell. */
export function shellWord(word: string): string {
  return /^[\w./:@=-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}
