// Whom a campaign's links are for: a number of strangers, or the rows of a file.
import { MAX_LINKS } from "../campaign";
import { CampaignError, type CampaignFacts, rowError, type RowProblem } from "../errors";
import type { CampaignWarning } from "../warnings";

export const MAX_TEXT_MEGABYTES = 50;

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
  /** The contract or the symbol that the amount is of. */
  token?: string;
  /** Without a contract of its own, it belongs to `token` or to the recipe's. */
  nft?: { contractId?: string; tokenId: string };
  /** The user has said to fund it in spite of any doubt. */
  isKept?: boolean;
}

export interface ColumnUse {
  index: number;
  heading: string;
  role: "amount" | "account" | "token" | "nft" | "collection";
}

/** How a file was read. */
export interface Source {
  sheet?: string;
  /** All of a workbook's sheets that have data. */
  sheets?: string[];
  uses: ColumnUse[];
  skippedRows: number[];
  /** The columns that are not used and may hold contracts' names. */
  contractColumns: number[];
}

export interface Audience {
  /** The name of the file, if there is one. */
  file?: string;
  columns: string[];
  recipients: Recipient[];
  /** What was assumed or looks odd, for the user to see before paying. */
  warnings: CampaignWarning[];
  /** While there are any, no campaign can be planned. */
  problems?: RowProblem[];
  source?: Source;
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

const PARTS = { amount: "an amount", account: "an account", token: "a token", nft: "an NFT" };

/** Refuses a row that says something which the links would ignore, since that would be a broken promise. */
export function refuseRowsWith(
  audience: Audience,
  parts: (keyof typeof PARTS)[],
  why: string,
  facts: CampaignFacts = { reason: "ColumnNotTaken" },
): void {
  for (const part of parts) {
    const found = audience.recipients.find((recipient) => recipient[part]);
    const column = audience.source?.uses.find(({ role }) => role === part)?.heading;
    if (found)
      throw rowError(audience.file ?? "", found.row, `it has ${PARTS[part]}, but ${why}.`, { ...facts, column });
  }
}
