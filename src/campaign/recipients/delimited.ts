// Reads CSV as people and spreadsheets save it.
import { parse } from "csv-parse/sync";
import { CampaignError, rowError } from "../errors";
import { filledCount, MOST_ROWS, type Row, type Sheet, tidy, tooManyRowsError } from "./sheet";
import { findHeader, type IsHeading, ROWS_TO_SAMPLE } from "./table";
import { decodeText, type RecipientsFile } from "./text";

const DELIMITERS = [",", ";", "\t", "|"];
const LONGEST_LINE = 1_000_000;

export function readDelimited(source: RecipientsFile, encoding: string | undefined, isHeading: IsHeading): Sheet {
  refuseLongFile(source, encoding, isHeading);
  return readText(source, encoding, isHeading);
}

/** Decoding takes several times a file's size, so a file with far too many lines is judged by its first part. */
function refuseLongFile({ name, bytes }: RecipientsFile, encoding: string | undefined, isHeading: IsHeading): void {
  const lineEnd = bytes.includes(0x0a) ? 0x0a : 0x0d;
  let end = 0;
  for (let lines = 0; lines < MOST_ROWS * 2.5 && end >= 0; lines++) end = bytes.indexOf(lineEnd, end + 1);
  if (end < 0) return;
  // UTF-16 and UTF-32 must be cut between characters.
  if (bytes[end - 1] === 0 || bytes[end + 1] === 0) end -= end % 4;
  try {
    readText({ name, bytes: bytes.subarray(0, end) }, encoding, isHeading);
  } catch (error) {
    // Any other fault may come from the cut, and is found again if it is real.
    if (error instanceof CampaignError && error.code === "TooManyLinks") throw error;
  }
}

function readText(source: RecipientsFile, encoding: string | undefined, isHeading: IsHeading): Sheet {
  const { text, warning } = decodeText(source, encoding);
  refuseOtherText(source.name, text);
  const declared = /^"?sep=(.)"?[,;\t]*\n/i.exec(text);
  const body = withoutEmptyEnd(text.slice(declared?.[0].length ?? 0));
  const delimiter = declared?.[1] ?? likeliestDelimiter(body.slice(0, LONGEST_LINE), isHeading);
  return { delimiter, rows: splitRows(source.name, body, delimiter), warnings: warning ? [warning] : [] };
}

function refuseOtherText(file: string, text: string): void {
  // Some programs export a web page under the name of a workbook.
  if (/^\s*(<(\?xml|!doctype|html|head|meta|body|table)|\{\\rtf|%PDF|\{\s*"|\[\s*[{["])/i.test(text.slice(0, 100))) {
    const message = `${file} is a web page, a document or JSON, and not a table. Save the list as .xlsx or as CSV.`;
    throw new CampaignError("NotText", message, { file });
  }
  for (let start = 0, line = 1; start < text.length; line++) {
    const end = text.indexOf("\n", start) + 1 || text.length;
    if (end - start > LONGEST_LINE) throw rowError(file, line, `it is longer than ${LONGEST_LINE} characters.`);
    start = end;
  }
}

/** A spreadsheet writes every row that was ever formatted, which can be a million. */
function withoutEmptyEnd(text: string): string {
  let end = text.length;
  while (end > 0 && "\n,;\t| ".includes(text.charAt(end - 1))) end--;
  return text.slice(0, text.indexOf("\n", end) + 1 || text.length);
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
        if (filledCount(row) > 0 && rows.push(row) > MOST_ROWS) throw tooManyRowsError(file);
        return null;
      },
    });
  } catch (error) {
    if (error instanceof CampaignError) throw error;
    // A sample may be split by the wrong delimiter; the rows before the fault are enough to judge it.
    if (limit === undefined) throw rowError(file, number + 1, 'a quote (") is opened and not closed.');
  }
  return rows;
}

/** The delimiter that yields the most known headings, and then the most rows as wide as the header. */
function likeliestDelimiter(text: string, isHeading: IsHeading): string {
  const scores = DELIMITERS.map((delimiter) => {
    const rows = splitRows("", text, delimiter, ROWS_TO_SAMPLE);
    const header = findHeader(rows, isHeading)?.cells ?? [];
    const matching = header.length > 1 ? rows.filter((row) => row.cells.length === header.length).length : 0;
    return header.filter(isHeading).length * (ROWS_TO_SAMPLE + 1) + matching;
  });
  return DELIMITERS[scores.indexOf(Math.max(...scores))] ?? ",";
}
