import { stringify } from "csv-stringify/sync";

/** Spreadsheets trim spaces first, and East Asian editions also accept the full-width signs. */
const FORMULA = /^\s*[=+\-@＝＋－＠]|^[\t\r]/;

/** CSV in which no cell can run as a formula: such a cell gets a leading apostrophe. */
export function toCsv(rows: string[][]): string {
  return stringify(
    rows.map((row) => row.map((cell) => (FORMULA.test(cell) ? `'${cell}` : cell))),
    // A spreadsheet set to split at semicolons or tabs would otherwise find new cells inside ours.
    { record_delimiter: "\r\n", quoted_match: /[;\t\r\n]/ },
  );
}

/** Excel reads a file as UTF-8 only if it starts with a byte-order mark. */
export function toCsvFile(rows: string[][]): string {
  return `\ufeff${toCsv(rows)}`;
}
