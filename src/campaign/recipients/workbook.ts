// Reads one sheet of an .xlsx workbook: its stored numbers, its formulas' saved results, and what it hides.

// In a browser, this import is the npm package of that name.
// eslint-disable-next-line import-x/no-nodejs-modules
import { Buffer } from "buffer";
import { type CellObject, CFB, parse_zip, SSF, utils, type WorkBook, type WorkSheet } from "@e965/xlsx";
import { CampaignError } from "../errors";
import { checkArchive, damagedError } from "./archive";
import { headingKey, isKnownHeading } from "./headings";
import { readNumber } from "./numbers";
import { quoted } from "./problems";
import { kindOf } from "./shapes";
import { type CellFault, filledCount, MOST_ROWS, type Row, type Sheet, tidy, tooManyRowsError } from "./sheet";
import type { RecipientsFile } from "./text";

type Cells = (CellObject | undefined)[];

interface NamedSheet {
  name: string;
  sheet: WorkSheet;
  isHidden: boolean;
}

const MOST_NOTES = 20;
const READ_OPTIONS = { dense: true, cellNF: true, sheetStubs: true, cellText: false, cellHTML: false } as const;
/** Spreadsheets keep this many digits. What a number has beyond them is the noise of binary arithmetic. */
const SIGNIFICANT_DIGITS = 15;
const formats = SSF as {
  is_date(format: string): boolean;
  format(format: string, value: number, options: object): string;
};

export function readWorkbook(source: RecipientsFile, chosen?: string): Sheet {
  const file = source.name;
  checkArchive(source);
  const book = openBook(source);
  const sheets = book.SheetNames.map((name, index) => {
    const sheet = book.Sheets[name];
    if (!sheet) throw damagedError(file);
    return { name, sheet, isHidden: Boolean(book.Workbook?.Sheets?.[index]?.Hidden) };
  }).filter(({ sheet }) => sheet["!type"] !== "chart" && rowsOf(sheet).some((cells) => cells?.some(hasValue)));

  const { name, sheet } = chooseSheet(file, sheets, chosen);
  const unread = chosen === undefined ? sheets.filter((other) => other.name !== name) : [];
  return {
    name,
    allNames: sheets.map((one) => one.name),
    ...readSheet(file, sheet, Boolean(book.Workbook?.WBProps?.date1904)),
    warnings: unread.map((other) => ({
      code: "SheetSkipped",
      message: `${file}: the sheet ${quoted(other.name)} ${other.isHidden ? "is hidden" : "holds only notes"}, and was not read.`,
    })),
  };
}

function openBook({ name, bytes }: RecipientsFile): WorkBook {
  try {
    // The library adds fields to the array that it is given.
    const zip = CFB.read(bytes.subarray(), { type: "buffer" }) as { FileIndex: { content?: Uint8Array | number[] }[] };
    // It reports hidden rows only with the styles, and those are ten times slower in a workbook that has no fills.
    const cellStyles = zip.FileIndex.some(({ content }) => content && viewOf(content).includes("hidden"));
    return parse_zip(zip, { ...READ_OPTIONS, cellStyles });
  } catch {
    throw damagedError(name);
  }
}

const viewOf = (bytes: Uint8Array | number[]) =>
  Array.isArray(bytes) ? Buffer.from(bytes) : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
const rowsOf = (sheet: WorkSheet) => (sheet["!data"] ?? []) as (Cells | undefined)[];
const isFilled = (cell?: CellObject): cell is CellObject => cell !== undefined && (cell.t !== "z" || Boolean(cell.f));
const hasValue = (cell?: CellObject) => cell !== undefined && cell.t !== "z" && `${cell.v}`.trim() !== "";

/** A few lines of words with nothing beside them, as on a cover sheet. */
function holdsOnlyNotes(sheet: WorkSheet): boolean {
  const rows = rowsOf(sheet).filter((cells) => cells?.some(hasValue));
  if (rows.length > MOST_NOTES || rows.some((cells) => cells?.filter(hasValue).length !== 1)) return false;
  const lines = rows.map((cells) => `${cells?.find(hasValue)?.v}`.trim());
  const isList = lines.some((line) => isKnownHeading(line) || /email|account/.test(kindOf(line)));
  return !isList && lines.some((line) => /\s\p{Ll}+\s|[:：。]/u.test(line));
}

function chooseSheet(file: string, sheets: NamedSheet[], chosen?: string): NamedSheet {
  if (sheets.length === 0) throw new CampaignError("BadRecipients", `${file} is empty.`, { file });
  const shown = sheets.filter(({ isHidden }) => !isHidden);
  const tables = shown.filter(({ sheet }) => !holdsOnlyNotes(sheet));
  const alike = sheets.filter(({ name }) => headingKey(name) === headingKey(chosen ?? ""));
  const exact = sheets.find(({ name }) => name === chosen);
  const [only, second] = chosen === undefined ? (tables.length > 0 ? tables : shown) : exact ? [exact] : alike;
  if (only && !second) return only;
  const names = sheets.map(({ name, isHidden }) => quoted(name) + (isHidden ? " (hidden)" : "")).join(", ");
  const missing = chosen === undefined ? "" : `has no sheet ${quoted(chosen)} with data. It `;
  const message = `${file} ${missing}has data in these sheets: ${names}.`;
  const choices = sheets.map(({ name }) => name);
  throw new CampaignError("BadRecipients", message, { file, reason: "SheetUnclear", option: "sheet", choices });
}

function readSheet(file: string, sheet: WorkSheet, date1904: boolean): Pick<Sheet, "rows" | "remarks"> {
  const rows: Row[] = [];
  const remarks = new Map<number, string>();
  sheet["!cols"]?.forEach((column, index) => column?.hidden && remarks.set(index, "is hidden"));
  const showNumber = numberWriter(date1904);
  const all = rowsOf(sheet);

  let lastStored: number[] = [];
  all.forEach((cells = [], index) => {
    const width = cells.findLastIndex(isFilled) + 1;
    const row: Row = { number: index + 1, cells: new Array<string>(width).fill(""), stored: lastStored };
    const stored: number[] = [];
    cells.forEach((cell, column) => {
      if (!isFilled(cell)) return;
      const fault = faultOf(cell);
      if (fault) (row.faults ??= []).push({ ...fault, column });
      if (cell.f && addsUpRows(cell.f, column)) row.isSum = true;
      const number = cell.t === "n" ? showNumber(cell.v as number, `${cell.z ?? ""}`) : undefined;
      if (number?.isStored) stored.push(column);
      if (number?.currency) remarks.set(column, `is formatted as money (${number.currency})`);
      row.cells[column] = number?.text ?? textOf(cell);
    });
    if (sheet["!rows"]?.[index]?.hidden) row.isHidden = true;
    // Memory is at its peak here, so rows share their list where they can, and the library's cells are let go.
    if (stored.join() !== lastStored.join()) row.stored = lastStored = stored;
    all[index] = undefined;
    if (filledCount(row) > 0 && rows.push(row) > MOST_ROWS) throw tooManyRowsError(file);
  });
  markMerged(rows, sheet);
  return { rows, remarks };
}

function textOf(cell: CellObject): string {
  if (cell.t === "e") return utils.format_cell(cell) || "#ERROR";
  if (cell.t === "b") return cell.v ? "TRUE" : "FALSE";
  return cell.t === "z" ? `=${cell.f}` : tidy(`${cell.v ?? ""}`.replace(/\r\n?/g, "\n"));
}

function faultOf(cell: CellObject): Omit<CellFault, "column"> | undefined {
  if (cell.t === "e") return { problem: `holds the error ${textOf(cell)}.`, isError: true };
  // The library gives 0 for a formula that was never calculated, and so do some programs that write workbooks.
  if (!cell.f || (cell.t !== "z" && cell.v !== 0)) return undefined;
  return { problem: "has a formula with no saved result, or 0. Open the workbook and save it, or type the value." };
}

/** Such as SUM(C2:C9) in column C, or a table's own total. */
function addsUpRows(formula: string, column: number): boolean {
  const range = /^\+?(?:SUM|SUBTOTAL|SUMIFS?|AVERAGE)\(.*?\$?\b([A-Z]+)\$?\d+:\$?\1\$?\d+\)$/.exec(formula);
  return range?.[1] === utils.encode_col(column) || /^SUBTOTAL\(10?9,[^@#]*\[[^@#]*\]\)$/.test(formula);
}

/** A number is written as it is stored, unless its format makes it a date or a percentage, or gives it a unit. */
function numberWriter(date1904: boolean) {
  const known = new Map<string, ReturnType<typeof readFormat>>();
  return (value: number, format: string): { text: string; isStored?: boolean; currency?: string } => {
    const meaning = known.get(format) ?? readFormat(format);
    known.set(format, meaning);
    const { isDate, isPercent, width, unit, currency } = meaning;
    if (isDate) {
      const form = value < 1 ? "hh:mm:ss" : Number.isInteger(value) ? "yyyy-mm-dd" : "yyyy-mm-dd hh:mm:ss";
      return { text: formats.format(form, value, { date1904 }) || `#${value}` };
    }
    if (isPercent) return { text: `${plainDigits(value * 100)}%` };
    return { text: plainDigits(value).padStart(width, "0") + (unit ? ` ${unit}` : ""), isStored: true, currency };
  };
}

function readFormat(format: string) {
  const [positive = ""] = format.split(";");
  const words = Array.from(positive.matchAll(/"([^"]*)"|\[\$([^\]-]*)[^\]]*\]|\\(.)|(\p{Sc})/gu), (found) =>
    found.slice(1).join(""),
  );
  const literal = words.join("").replace(/[\s()+-]/g, "");
  const unit = /^\p{L}*[A-Z]{3}[\p{L}.]*$/u.test(literal) ? literal : undefined;
  return {
    isDate: formats.is_date(format),
    isPercent: positive.replace(/"[^"]*"|\\./g, "").includes("%"),
    width: /^0+$/.test(positive) ? positive.length : 0,
    unit,
    currency: unit ? undefined : literal || undefined,
  };
}

function plainDigits(value: number): string {
  if (Number.isSafeInteger(value)) return `${value}`;
  const reading = readNumber(Math.abs(value).toPrecision(SIGNIFICANT_DIGITS), ".");
  return reading.kind === "clear" ? (value < 0 ? "-" : "") + reading.value : `#${value}`;
}

/** A value that is merged over several rows is stored in the first alone, and may be meant for each or for all. */
function markMerged(rows: Row[], sheet: WorkSheet): void {
  const tall = (sheet["!merges"] ?? []).filter(({ s, e }) => e.r > s.r);
  const byNumber = new Map(tall.length > 0 ? rows.map((row) => [row.number, row]) : []);
  for (const { s: first, e: last } of tall) {
    if (!byNumber.get(first.r + 1)?.cells[first.c]) continue;
    const fault = { column: first.c, problem: `is merged with row ${first.r + 1}. Give each row its own cell.` };
    for (let number = first.r + 2; number <= Math.min(last.r + 1, rows.at(-1)?.number ?? 0); number++) {
      const row = byNumber.get(number);
      if (row) (row.faults ??= []).push(fault);
    }
  }
}
