import type { Audience } from "./audience";
import { problemsError } from "./problems";
import type { ReadOptions } from "./read";
import type { RecipientsFile } from "./text";

export type { ReadOptions, RecipientsFile };

/**
 * Finds one recipient in each row of a CSV file or an .xlsx workbook, and leaves the rows' problems in the result.
 * `planCampaign` refuses them, together with those that only the chain can show. The readers are large, so each loads
 * only when it is needed.
 */
export async function inspectRecipients(file: RecipientsFile, options: ReadOptions = {}): Promise<Audience> {
  return (await import("./read")).readFile(file, options);
}

/** The same, but it throws if any row has a problem. */
export async function readRecipients(file: RecipientsFile, options: ReadOptions = {}): Promise<Audience> {
  const audience = await inspectRecipients(file, options);
  if (audience.problems?.length) throw problemsError(file.name, audience.problems);
  return audience;
}
