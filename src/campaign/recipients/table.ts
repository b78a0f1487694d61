// Finds the header of a table that a person saved, and the rows under it.
import { CampaignError, rowError } from "../errors";
import type { CampaignWarning } from "../warnings";
import { headingKey } from "./headings";
import { quoted } from "./problems";
import { kindOf } from "./shapes";
import { filledCount, MOST_COLUMNS, type Row, type Sheet } from "./sheet";

export type IsHeading = (cell: string) => boolean;

export interface TableRow extends Row {
  /** How many cells a row of text was written with, if not one for each heading. */
  writtenWidth?: number;
  /** The header's width, if the row has values beyond it. */
  exceeds?: number;
  isAboveHeader?: boolean;
}

export interface Table {
  /** A column with no heading is called "column 3", after its place. */
  header: string[];
  hasHeader: boolean;
  /** The first row is data, although nobody said so. */
  isHeaderMissing: boolean;
  /** For each column, its place in the sheet. Empty columns are left out. */
  places: number[];
  /** The cells of each have exactly the header's width. */
  rows: TableRow[];
  warnings: CampaignWarning[];
}

export const ROWS_TO_SAMPLE = 50;
const LOOKS_LIKE_DATA = /^\S+@\S+\.\S+$|\.(near|testnet|tg)$|^(0x)?[0-9a-f]{40,64}$|^\d+[.,]\d+$/i;

const isDatum = (cell: string) => cell.length < 255 && LOOKS_LIKE_DATA.test(cell);
/** A year can be a heading. */
const isCount = (cell: string) => /^\d+( [A-Z]+)?$/.test(cell) && !/^(19|20)\d\d$/.test(cell);

/** A title fills fewer cells than the table under it, and names fewer columns than the header. */
export function findHeader(rows: Row[], isHeading: IsHeading): Row | undefined {
  const usualWidth = rows.map(filledCount).sort((a, b) => a - b)[Math.floor(rows.length / 2)] ?? 0;
  const scores = rows.map((row, index) => headingCount(row, rows[index + 1], isHeading));
  const most = Math.max(...scores);
  const best = rows.filter((_, index) => scores[index] === most);
  // Among rows with no known heading, a narrow header still comes before the first row of data.
  const wide = best.find((row) => filledCount(row) >= usualWidth);
  const above = wide && most === 0 && wide.cells.some(isDatum) ? rows[rows.indexOf(wide) - 1] : undefined;
  return above && filledCount(above) > 1 && !above.cells.some(isDatum) ? above : (wide ?? best[0]);
}

function headingCount({ cells }: Row, next: Row | undefined, isHeading: IsHeading): number {
  if (cells.some(isDatum)) return 0;
  const headings = cells.filter(isHeading);
  if (headings.length !== 1 || headingKey(headings[0] ?? "") !== "near") return headings.length;
  // "NEAR" alone may be a row's token.
  const below = next?.cells[cells.findIndex(isHeading)] ?? "";
  return cells.some(isCount) || kindOf(below) === "text" ? 0 : 1;
}

/** `header` is false if the user has said that there is none. */
export function tableOf(file: string, sheet: Sheet, isHeading: IsHeading, header?: boolean): Table {
  const sample = sheet.rows.slice(0, ROWS_TO_SAMPLE);
  const first = findHeader(sample, header === false ? () => false : isHeading);
  if (!first) throw new CampaignError("BadRecipients", `${file} is empty.`, { file });
  const isKnown = headingCount(first, sample[sample.indexOf(first) + 1], isHeading) > 0;
  const isHeaderMissing = header !== false && !isKnown && first.cells.some((cell) => isDatum(cell) || isCount(cell));
  const hasHeader = header !== false && !isHeaderMissing;

  const headerText = textOf(first);
  const below = sheet.rows.filter((row) => row.number > first.number && !(hasHeader && textOf(row) === headerText));
  // With no header to mark where the table starts, every row is judged as a recipient.
  const above = sheet.rows.filter((row) => row.number < first.number + (hasHeader ? 0 : 1));
  const titles = hasHeader ? above.filter((row) => !isLikeRecord(row, below[0])) : [];
  const rows: TableRow[] = [...above.filter((row) => !titles.includes(row)), ...below];

  const isRagged = sheet.delimiter === undefined || !hasHeader;
  const width = isRagged ? rows.reduce((most, { cells }) => Math.max(most, cells.length), 0) : 0;
  const used = new Set<number>();
  for (const { cells } of [first, ...rows]) cells.forEach((cell, place) => cell && used.add(place));
  const places = [...used].filter((place) => place < Math.max(width, first.cells.length)).sort((a, b) => a - b);
  if (places.length > MOST_COLUMNS) throw rowError(file, first.number, `it has over ${MOST_COLUMNS} columns.`);

  for (const row of rows) {
    const { cells } = row;
    if (!isRagged && cells.length !== first.cells.length) {
      row.writtenWidth = cells.length;
      if (cells.slice(first.cells.length).some(Boolean)) row.exceeds = first.cells.length;
    }
    if (hasHeader && row.number < first.number) row.isAboveHeader = true;
    if (cells.length !== places.length || places.at(-1) !== places.length - 1)
      row.cells = places.map((place) => cells[place] ?? "");
  }
  return {
    header: places.map((place) => (hasHeader && first.cells[place]) || `column ${place + 1}`),
    hasHeader,
    isHeaderMissing,
    places,
    rows,
    warnings: [...titleWarnings(file, titles), ...(hasHeader && !isKnown ? [guessWarning(file, first)] : [])],
  };
}

const textOf = ({ cells }: Row) => cells.join("\n").trimEnd().toLowerCase();

/** Sorting a whole sheet moves its header in among the people. */
function isLikeRecord(row: Row, record: Row | undefined): boolean {
  const isOwn = (cell: string, place: number) =>
    /email|account/.test(kindOf(cell)) && kindOf(cell) === kindOf(record?.cells[place] ?? "");
  return record !== undefined && filledCount(row) >= filledCount(record) && row.cells.some(isOwn);
}

function titleWarnings(file: string, [title]: Row[]): CampaignWarning[] {
  const message = `${file}: skipped what stands above the header, from ${quoted(title?.cells.find(Boolean) ?? "")}.`;
  return title ? [{ code: "TitleSkipped", message }] : [];
}

function guessWarning(file: string, { number, cells }: Row): CampaignWarning {
  const shown = quoted(cells.filter(Boolean).join(", "));
  return {
    code: "HeaderGuessed",
    message: `${file}: row ${number}, ${shown}, was taken for the header and gets no link.`,
  };
}
