import type { Journal, SignedTransaction } from "../client";
import { isObject, tryParseJson } from "../client/json";
import { CampaignError } from "./errors";
import type { StoredFile } from "./storage";

const VERSION = 1;

/**
 * Every transaction of a job, stored before it is sent. Each is one line of JSON, and lines are only ever appended, so
 * that the writing grows no faster than the job.
 */
export interface JobJournal {
  isEmpty(): boolean;
  /** The journal of one part of the job, such as one drop. */
  part(name: string): Journal;
  /** The steps that a part has begun. */
  stepsOf(name: string): string[];
  /** Call it only once the job's result has been saved. */
  discard(): Promise<void>;
}

export async function openJournal(file: StoredFile): Promise<JobJournal> {
  const entries = parseJournal((await file.read()) ?? "", file.name);
  async function append(step: string, transaction: SignedTransaction) {
    // The line break comes first, so that a line which a crash cut short never runs into the next.
    await file.append(`\n${JSON.stringify({ version: VERSION, step, transaction })}`);
    entries.set(step, transaction);
  }
  return {
    isEmpty: () => entries.size === 0,
    part: (name) => ({
      get: (step) => entries.get(`${name}: ${step}`),
      set: (step, transaction) => append(`${name}: ${step}`, transaction),
    }),
    stepsOf: (name) =>
      [...entries.keys()].flatMap((key) => (key.startsWith(`${name}: `) ? key.slice(name.length + 2) : [])),
    async discard() {
      await file.remove();
      entries.clear();
    },
  };
}

function parseJournal(text: string, file: string): Map<string, SignedTransaction> {
  const entries = new Map<string, SignedTransaction>();
  for (const line of text.split("\n")) {
    const entry = tryParseJson(line);
    // A line that was cut short is no loss, because its transaction was never sent.
    if (!isObject(entry)) continue;
    if (entry.version !== VERSION) {
      throw new CampaignError("BadCampaign", `${file} was written by a later release, so update linkdrop-kit.`, {
        file,
      });
    }
    entries.set(String(entry.step), entry.transaction as SignedTransaction);
  }
  return entries;
}
