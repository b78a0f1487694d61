// Whom a campaign's links are for: a number of strangers, or the rows of a file.
import { MAX_LINKS } from "../campaign";
import { CampaignError, type CampaignFacts, rowError } from "../errors";
import type { CampaignWarning } from "../warnings";

export interface WrittenAmount {
  /** Plain digits with an optional ".". */
  value: string;
  /** From the cell ("5 USDC") or else the heading ("Amount (NEAR)"). */
  unit?: string;
}

export interface Recipient {
  row: number;
  /** Every cell of the row, in the order of `columns`. */
  cells: string[];
  amount?: WrittenAmount;
  account?: string;
}

export interface Audience {
  /** The name of the file, if there is one. */
  file?: string;
  columns: string[];
  recipients: Recipient[];
  /** What was assumed or looks odd, for the user to see before paying. */
  warnings: CampaignWarning[];
}

/** An audience of `count` people about whom nothing is known. */
export function anyRecipients(count: number): Audience {
  if (!Number.isInteger(count) || count < 1 || count > MAX_LINKS) {
    throw new CampaignError("BadArgument", `A campaign has from 1 to ${MAX_LINKS} links.`, { option: "count" });
  }
  return {
    columns: [],
    warnings: [],
    recipients: Array.from({ length: count }, (_, i) => ({ row: i + 1, cells: [] })),
  };
}

/** Refuses a row whose amount or account the links would ignore, since that would be a broken promise. */
export function refuseRowsWith(
  audience: Audience,
  part: "amount" | "account",
  why: string,
  facts?: CampaignFacts,
): void {
  const found = audience.recipients.find((recipient) => recipient[part]);
  if (!found) return;
  const problem = `it has an ${part}, but ${why}. Rename the column to keep it as text.`;
  throw rowError(audience.file ?? "", found.row, problem, facts);
}
