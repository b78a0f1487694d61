import type { Audience } from "./audience";
import type { ReadOptions } from "./read";
import type { RecipientsFile } from "./text";

export type { ReadOptions, RecipientsFile };

/** Finds one recipient in each row of a CSV file. The parser and its code pages are large, so they load only now. */
export async function readRecipients(file: RecipientsFile, options: ReadOptions = {}): Promise<Audience> {
  return (await import("./read")).readCsv(file, options);
}
