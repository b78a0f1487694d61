import { MAX_LINKS } from "../campaign";
import { CampaignError, fileTooLargeError, type RowProblem } from "../errors";
import type { CampaignWarning } from "../warnings";
import { type Audience, type ColumnUse, MAX_TEXT_MEGABYTES, type Recipient } from "./audience";
import { rowReader } from "./cells";
import { chooseColumns, type ColumnOptions, type Columns, holdsContracts, unusedWarnings } from "./columns";
import { readDelimited } from "./delimited";
import { findDoubts } from "./doubts";
import { headingKey, isKnownHeading } from "./headings";
import type { DecimalMark } from "./numbers";
import { quoted } from "./problems";
import { repeatWarnings } from "./repeats";
import { chooseRows } from "./row-choice";
import { type Sheet, tooManyRowsError } from "./sheet";
import { type IsHeading, type Table, tableOf, type TableRow } from "./table";
import { isArchive, type RecipientsFile } from "./text";

export interface ReadOptions extends ColumnOptions {
  /** The sheet of a workbook that has data in several. */
  sheet?: string;
  /** The file's code page, if it is not Unicode. */
  encoding?: string;
  /** The file's decimal mark, if it is unclear. */
  decimal?: DecimalMark;
  /** False if the first row is a recipient. */
  header?: boolean;
  /** Rows that get no link, such as "5,7-9" or "hidden". */
  skipRows?: string;
  /** Rows that get a link although they are in doubt: the same, or "all". */
  keepRows?: string;
}

export async function readFile(source: RecipientsFile, options: ReadOptions): Promise<Audience> {
  const file = source.name;
  const { amountColumn, accountColumn, tokenColumn, nftColumn, ignoreColumn = [] } = options;
  const named = [amountColumn, accountColumn, tokenColumn, nftColumn, ...ignoreColumn].flatMap((name) =>
    name ? [headingKey(name)] : [],
  );
  const isHeading = (cell: string) => isKnownHeading(cell) || named.includes(headingKey(cell));
  const sheet = await readSheet(source, options, isHeading);
  const table = tableOf(file, sheet, isHeading, options.header);
  if (table.rows.length === 0)
    throw new CampaignError("BadRecipients", `${file} has a header but no recipients.`, { file });

  const columns = chooseColumns(file, table, options);
  const { recipients, problems, skippedRows, warnings } = readRows(file, sheet, table, columns, options);
  if (recipients.length > MAX_LINKS) throw tooManyRowsError(file, recipients.length);
  if (recipients.length + problems.length === 0) {
    throw new CampaignError("BadRecipients", `Every row of ${file} is skipped.`, { file });
  }
  const uses = usesOf(columns);
  return {
    file,
    columns: table.header,
    recipients,
    problems,
    source: {
      sheet: sheet.name,
      sheets: sheet.allNames,
      uses,
      skippedRows,
      contractColumns: columns.others.filter(holdsContracts).map(({ index }) => index),
    },
    warnings: [
      ...sheet.warnings,
      ...table.warnings,
      ...remarkWarnings(file, sheet, table, uses),
      ...(options.isPlainList ? [] : unusedWarnings(file, columns)),
      ...warnings,
      ...repeatWarnings(file, recipients, columns),
    ],
  };
}

/** A file's first bytes tell its form, whatever its name says. */
async function readSheet(source: RecipientsFile, options: ReadOptions, isHeading: IsHeading): Promise<Sheet> {
  if (source.bytes.length > MAX_TEXT_MEGABYTES * 1e6) throw fileTooLargeError(source.name, MAX_TEXT_MEGABYTES);
  if (isArchive(source.bytes)) return (await import("./workbook")).readWorkbook(source, options.sheet);
  if (options.sheet === undefined) return readDelimited(source, options.encoding, isHeading);
  const facts = { reason: "BadValue", option: "sheet", file: source.name } as const;
  throw new CampaignError("BadArgument", `is for a workbook, and ${source.name} is text.`, facts);
}

function readRows(file: string, { delimiter }: Sheet, table: Table, columns: Columns, options: ReadOptions) {
  const skip = chooseRows(file, table.rows, "skipRows", options.skipRows);
  const keep = chooseRows(file, table.rows, "keepRows", options.keepRows);
  const isSkipped = (row: TableRow) => skip.names(row) || (skip.hasHidden && row.isHidden === true);
  const { doubts, warnings } = findDoubts(file, table, columns, isSkipped);
  const isAmountNamed = options.amountColumn !== undefined;
  const readRow = rowReader({ table, columns, delimiter, decimal: options.decimal, isAmountNamed });

  const [recipients, problems, skippedRows]: [Recipient[], RowProblem[], number[]] = [[], [], []];
  for (const row of table.rows) {
    if (isSkipped(row)) {
      skippedRows.push(row.number);
      continue;
    }
    if (row.exceeds) {
      const fix = `Put quotes around a value that contains ${JSON.stringify(delimiter)}.`;
      const message = `it has ${row.writtenWidth} cells, but the header has ${row.exceeds}. ${fix}`;
      problems.push({ row: row.number, code: "BadCell", message });
      continue;
    }
    const { recipient, problems: faults } = readRow(row);
    const isKept = keep.names(row);
    const hidden = row.isHidden && !keep.hasHidden ? HIDDEN : undefined;
    const doubt = isKept
      ? undefined
      : (hidden ?? doubts.get(row) ?? (faults.length > 0 ? undefined : errorCell(row, table)));
    // What is wrong with the cells of a total or a note matters only once it is kept.
    problems.push(...(doubt ? [{ row: row.number, ...doubt, canKeep: true }] : faults));
    recipients.push(isKept ? { ...recipient, isKept } : recipient);
  }
  return { recipients, problems, skippedRows, warnings };
}

const HIDDEN = { code: "Hidden", message: "hidden or filtered out in the workbook." } as const;

function errorCell({ faults }: TableRow, { header, places }: Table) {
  const fault = faults?.find(({ isError }) => isError);
  const heading = fault && quoted(header[places.indexOf(fault.column)] ?? "");
  return fault && ({ code: "ErrorCell", message: `${heading} ${fault.problem}` } as const);
}

function usesOf({ amount, account, tokens, nft, collection }: Columns): ColumnUse[] {
  const roles = [
    [amount, "amount"],
    [account, "account"],
    ...tokens.map((token) => [token, "token"] as const),
    [nft, "nft"],
    [collection, "collection"],
  ] as const;
  return roles.flatMap(([column, role]) => (column ? [{ index: column.index, heading: column.heading, role }] : []));
}

function remarkWarnings(file: string, { remarks }: Sheet, { places }: Table, uses: ColumnUse[]): CampaignWarning[] {
  return uses.flatMap(({ index, heading }): CampaignWarning[] => {
    const remark = remarks?.get(places[index] ?? -1);
    const message = `${file}: the column ${quoted(heading)} ${remark}, and is used all the same.`;
    return remark ? [{ code: "ColumnUnusual", message, column: heading }] : [];
  });
}
