import { stringify } from "csv-stringify/sync";

/** Spreadsheets trim spaces first, and East Asian editions also accept the full-width signs. */
const FORMULA = /^\s*[=+\-@＝＋－＠]|^[\t\r]/;

/** What could move a terminal's cursor. Tabs and line breaks are part of a cell. */
const CONTROL = /\r(?!\n)|[^\P{Cc}\t\r\n]/gu;
const REORDERING = /[\u202a-\u202e\u2066-\u2069]/g;

function asText(cell: string): string {
  const text = cell
    .replace(REORDERING, "")
    .replace(CONTROL, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, "0")}`);
  return FORMULA.test(text) ? `'${text}` : text;
}

/** CSV that is only text: a cell that would run as a formula gets a leading apostrophe, and controls are spelt out. */
export function toCsv(rows: string[][]): string {
  return stringify(
    rows.map((row) => row.map(asText)),
    // A spreadsheet set to split at semicolons or tabs would otherwise find new cells inside ours.
    { record_delimiter: "\r\n", quoted_match: /[;\t\r\n]/ },
  );
}

/** Excel reads a file as UTF-8 only if it starts with a byte-order mark. */
export function toCsvFile(rows: string[][]): string {
  return `\ufeff${toCsv(rows)}`;
}
