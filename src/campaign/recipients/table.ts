import { parse } from "csv-parse/sync";
import { CampaignError, rowError } from "../errors";

export interface Row {
  /** As a spreadsheet numbers it: from 1, counting titles and empty rows. */
  number: number;
  cells: string[];
}

export interface Table {
  delimiter: string;
  header: string[];
  /** Each has exactly the header's width. */
  rows: Row[];
  /** Rows above the header. */
  titles: Row[];
}

const DELIMITERS = [",", ";", "\t", "|"];
const ROWS_TO_SAMPLE = 50;
const TOTAL = /^((grand |sub-?)?totals?|sum|summe|gesamt|totale|totaal|итого|合計|合计):?$/i;
const LOOKS_LIKE_DATA = /^\S+@\S+\.\S+$|\.(near|testnet|tg)$|^(0x)?[0-9a-f]{40,64}$|^\d+[.,]\d+$/i;

/** Finds the delimiter and the header of a table that a person saved. `isHeading` knows the usual column names. */
export function parseTable(file: string, text: string, isHeading: (cell: string) => boolean): Table {
  const declared = /^"?sep=(.)"?[,;\t]*\n/i.exec(text);
  const body = text.slice(declared?.[0].length ?? 0);
  const delimiter = declared?.[1] ?? likeliestDelimiter(body, isHeading);
  const all = splitRows(file, body, delimiter);

  const header = findHeader(all.slice(0, ROWS_TO_SAMPLE), isHeading);
  if (!header) throw new CampaignError("BadRecipients", `${file} is empty.`, { file });
  const datum = header.cells.find((cell) => LOOKS_LIKE_DATA.test(cell));
  if (datum !== undefined) {
    const fix = 'Add a first row that names the columns, such as "name,account,amount".';
    throw rowError(file, header.number, `"${datum}" is not a column name. ${fix}`);
  }

  const headerText = header.cells.join("\n");
  const rows = all.filter((row) => row.number > header.number && row.cells.join("\n") !== headerText);
  for (const row of rows) checkRow(file, row, header, delimiter);
  const kept = [...header.cells.keys()].filter((i) => header.cells[i] || rows.some((row) => row.cells[i]));
  return {
    delimiter,
    header: kept.map((i) => header.cells[i] || `column ${i + 1}`),
    rows: rows.map(({ number, cells }) => ({ number, cells: kept.map((i) => cells[i] ?? "") })),
    titles: all.filter((row) => row.number < header.number),
  };
}

/** Every row becomes money, so one that may not be a person stops the run. */
function checkRow(file: string, { number, cells }: Row, header: Row, delimiter: string): void {
  const width = header.cells.length;
  const first = cells.find(Boolean) ?? "";
  if (cells.slice(width).some(Boolean)) {
    const fix = `Put quotes around a value that contains ${JSON.stringify(delimiter)}.`;
    throw rowError(file, number, `it has ${cells.length} cells, but the header has ${width}. ${fix}`);
  }
  if (TOTAL.test(first))
    throw rowError(file, number, `"${first}" looks like a total, not a recipient. Delete the row.`);
  if (cells.length === 1 && filled(header) > 1) {
    const fix = `Delete the row, or end it with ${JSON.stringify(delimiter)} if it is a recipient.`;
    throw rowError(file, number, `"${first}" stands alone, like a note. ${fix}`);
  }
}

function splitRows(file: string, text: string, delimiter: string, limit?: number): Row[] {
  const rows: Row[] = [];
  let number = 0;
  try {
    parse(text, {
      delimiter,
      record_delimiter: "\n",
      relax_column_count: true,
      relax_quotes: true,
      ltrim: delimiter !== "\t",
      to: limit,
      on_record: (cells: string[]) => {
        const row = { number: ++number, cells: cells.map(tidy) };
        if (filled(row) > 0) rows.push(row);
        return null;
      },
    });
  } catch {
    // A sample may be split by the wrong delimiter; the rows before the fault are enough to judge it.
    if (limit === undefined) throw rowError(file, number + 1, 'a quote (") is opened and not closed.');
  }
  return rows;
}

function tidy(cell: string): string {
  return cell.replace(/[\u200b\u2060]/g, "").trim();
}

function filled(row: Row): number {
  return row.cells.filter(Boolean).length;
}

/** The delimiter that yields the most known headings, and then the most rows as wide as the header. */
function likeliestDelimiter(text: string, isHeading: (cell: string) => boolean): string {
  const scores = DELIMITERS.map((delimiter) => {
    const rows = splitRows("", text, delimiter, ROWS_TO_SAMPLE);
    const header = findHeader(rows, isHeading)?.cells ?? [];
    const matching = header.length > 1 ? rows.filter((row) => row.cells.length === header.length).length : 0;
    return header.filter(isHeading).length * (ROWS_TO_SAMPLE + 1) + matching;
  });
  return DELIMITERS[scores.indexOf(Math.max(...scores))] ?? ",";
}

/** A title fills fewer cells than the table under it, and names fewer columns than the header. */
function findHeader(rows: Row[], isHeading: (cell: string) => boolean): Row | undefined {
  const headings = rows.map((row) => row.cells.filter(isHeading).length);
  const most = Math.max(...headings);
  if (most > 0) return rows[headings.indexOf(most)];
  const usualWidth = rows.map(filled).sort((a, b) => a - b)[Math.floor(rows.length / 2)] ?? 0;
  return rows.find((row) => filled(row) >= usualWidth);
}
