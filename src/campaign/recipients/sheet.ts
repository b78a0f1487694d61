// What a CSV file and a workbook are both read into, before anything is known of their columns.
import { MAX_LINKS } from "../campaign";
import { CampaignError } from "../errors";
import type { CampaignWarning } from "../warnings";

/** A workbook's cell whose value is unknown. */
export interface CellFault {
  column: number;
  /** It follows the column's name, as in `"Amount" holds the error #REF!`. */
  problem: string;
  /** An error casts doubt on its whole row. The other faults matter only in a column that is used. */
  isError?: boolean;
}

export interface Row {
  /** As a spreadsheet numbers it: from 1, counting titles and empty rows. */
  number: number;
  cells: string[];
  /** The columns that hold a workbook's stored numbers, whose decimal mark is always ".". */
  stored?: number[];
  faults?: CellFault[];
  isHidden?: boolean;
  /** One of its formulas adds up other rows. */
  isSum?: boolean;
}

export interface Sheet {
  /** Only a workbook's sheet has a name, and only text has a delimiter. */
  name?: string;
  /** The names of all its workbook's sheets that have data. */
  allNames?: string[];
  delimiter?: string;
  /** None is empty. */
  rows: Row[];
  /** What the user should know of a column if it is used, such as "is hidden". */
  remarks?: Map<number, string>;
  warnings: CampaignWarning[];
}

/** Reading stops here. It leaves room for titles, repeated headers and rows that are skipped. */
export const MOST_ROWS = MAX_LINKS + 10_000;
export const MOST_COLUMNS = 1000;

export function tooManyRowsError(file: string, count: number | string = `over ${MOST_ROWS}`): CampaignError {
  const message = `${file} has ${count} rows, and a campaign holds ${MAX_LINKS}. Split the file.`;
  return new CampaignError("TooManyLinks", message, { file });
}

export function tidy(cell: string): string {
  return cell.replace(/[\u200b\u2060]/g, "").trim();
}

export function filledCount({ cells }: Row): number {
  return cells.reduce((count, cell) => count + (cell ? 1 : 0), 0);
}
