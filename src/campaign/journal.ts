import { appendFileSync, existsSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import type { Journal, SignedTransaction } from "../client";
import { CommandError } from "../cli/errors";
import { fileError, flushFolder, OWNER_ONLY, readBytes } from "../cli/files";
import { isObject } from "../cli/json";

const VERSION = 1;

/**
 * Every transaction of a job, put on disk before it is sent. One JSON line each, and only ever appended, so that
 * the writing grows no faster than the job.
 */
export class JournalFile {
  private readonly entries = new Map<string, SignedTransaction>();

  constructor(private readonly path: string) {
    if (!existsSync(path)) return;
    for (const line of readBytes(path).toString("utf8").split("\n")) {
      const entry = parseLine(line);
      if (!entry) continue;
      if (entry.version !== VERSION) {
        throw new CommandError("BadCampaign", `${path} was written by a later release, so update linkdrop-kit.`);
      }
      this.entries.set(String(entry.step), entry.transaction as SignedTransaction);
    }
  }

  get isEmpty(): boolean {
    return this.entries.size === 0;
  }

  /** The journal of one part of the job, such as one drop. */
  part(name: string): Journal {
    return {
      get: (step) => this.entries.get(`${name}: ${step}`),
      set: (step, transaction) => this.append(`${name}: ${step}`, transaction),
    };
  }

  /** Call it only once the job's result has been saved. */
  discard(): void {
    rmSync(this.path, { force: true });
    this.entries.clear();
  }

  private append(step: string, transaction: SignedTransaction): void {
    // The line break comes first, so that a line which a crash cut short never runs into the next.
    const line = `\n${JSON.stringify({ version: VERSION, step, transaction })}`;
    try {
      appendFileSync(this.path, line, { mode: OWNER_ONLY, flush: true });
      if (this.isEmpty) flushFolder(dirname(this.path));
    } catch (error) {
      throw fileError("write", this.path, error);
    }
    this.entries.set(step, transaction);
  }
}

/** A line that was cut short is no loss: its transaction was never sent. */
function parseLine(line: string): Record<string, unknown> | undefined {
  try {
    const entry: unknown = JSON.parse(line);
    return isObject(entry) ? entry : undefined;
  } catch {
    return undefined;
  }
}
