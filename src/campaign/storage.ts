// What a front end gives a campaign to keep its files in. The formats are this library's, so a store only holds text.
import { CampaignError, fileExistsError } from "./errors";

export type Job = "create" | "refund" | "reissue";

/** Money moves as soon as a write resolves, so by then the text must be able to survive a crash. */
export interface StoredFile {
  /** What messages call the file. */
  name: string;
  /** Gives undefined if there is no such file. */
  read(): Promise<string | undefined>;
  /** Stores the whole text or none of it. Without `replace`, it must refuse if the file exists. */
  write(text: string, options: { replace: boolean }): Promise<void>;
  /** Creates the file if need be. Several calls can be under way at once, and each one's text must stay together. */
  append(text: string): Promise<void>;
  remove(): Promise<void>;
}

export interface CampaignStore {
  /** It holds every secret. */
  campaignFile: StoredFile;
  /** The links as CSV, for a mail merge. If the store has such a file, it is kept up to date. */
  linksFile?: StoredFile;
  journalFile(job: Job): StoredFile;
  /** Runs `work` while nobody else can change the campaign, or refuses at once. */
  lock<Result>(work: () => Promise<Result>): Promise<Result>;
}

/** A store that lasts as long as the program. It suits tests, and reading a campaign file that a user hands over. */
export function memoryStore(name: string, campaignText?: string): CampaignStore {
  const texts = new Map(campaignText === undefined ? [] : [[name, campaignText]]);
  const file = (key: string): StoredFile => ({
    name: key,
    read: async () => texts.get(key),
    async write(text, { replace }) {
      if (!replace && texts.has(key)) throw fileExistsError(key);
      texts.set(key, text);
    },
    append: async (text) => void texts.set(key, (texts.get(key) ?? "") + text),
    remove: async () => void texts.delete(key),
  });
  let isLocked = false;
  return {
    campaignFile: file(name),
    journalFile: (job) => file(`${name}.${job}.journal`),
    async lock(work) {
      if (isLocked) throw new CampaignError("CampaignBusy", `${name} is in use. Wait for that work to end.`);
      isLocked = true;
      try {
        return await work();
      } finally {
        isLocked = false;
      }
    },
  };
}
