import { isAccountId } from "../../client";
import { CommandError } from "../../cli/errors";
import { readTextFile } from "./text";
import { type DecimalMark, readNumber } from "./numbers";
import { parseTable, rowError, type Table } from "./table";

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

export interface Recipients {
  columns: string[];
  recipients: Recipient[];
  /** What was assumed or looks odd, for the user to see before paying. */
  notices: string[];
}

export interface ReadOptions {
  encoding?: string;
  decimal?: DecimalMark;
  amountColumn?: string;
  accountColumn?: string;
}

const AMOUNT = /^(?:amounts?(?: in)?(?: (\S+))?|(near)(?: amount)?)$/;
const ACCOUNT = /^(near ?)?(account|wallet)s?( ?(id|address))?$/;
const OTHER_HEADINGS = /^((first|last|full) ?)?name$|^e ?mail( address)?$|^label$/;

/** "Amount_(NEAR) " and "amount near" are the same heading. */
export function headingKey(heading: string): string {
  return heading
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s_()[\]:*-]+/g, " ")
    .trim();
}

/** One recipient per row of a CSV file, read as people and spreadsheets save it. */
export function readRecipients(path: string, options: ReadOptions = {}): Recipients {
  const { text, notice } = readTextFile(path, options.encoding);
  const named = [options.amountColumn, options.accountColumn].flatMap((name) => (name ? [headingKey(name)] : []));
  const table = parseTable(path, text, (cell) => {
    const key = headingKey(cell);
    return named.includes(key) || [AMOUNT, ACCOUNT, OTHER_HEADINGS].some((heading) => heading.test(key));
  });
  if (table.rows.length === 0) throw new CommandError("BadRecipients", `${path} has a header but no recipients.`);

  const amountAt = findColumn(path, table, AMOUNT, "--amount-column", options.amountColumn);
  const accountAt = findColumn(path, table, ACCOUNT, "--account-column", options.accountColumn);
  const amounts = amountAt === undefined ? [] : readAmounts(path, table, amountAt, options.decimal);
  const recipients = table.rows.map(({ number, cells }, i): Recipient => {
    const account = accountAt === undefined ? undefined : readAccount(path, number, cells[accountAt] ?? "");
    return { row: number, cells, amount: amounts[i], account };
  });

  const [title] = table.titles;
  const notices = [
    notice,
    title && `${path}: skipped what stands above the header, from "${title.cells.find(Boolean)}".`,
    repeatedRecipient(path, recipients),
  ];
  return { columns: table.header, recipients, notices: notices.filter((line) => line !== undefined) };
}

function findColumn(path: string, table: Table, usual: RegExp, flag: string, chosen?: string): number | undefined {
  const matches = table.header.filter((heading) =>
    chosen === undefined ? usual.test(headingKey(heading)) : headingKey(heading) === headingKey(chosen),
  );
  if (matches.length > 1) {
    const names = matches.map((name) => `"${name}"`).join(" and ");
    throw new CommandError("BadRecipients", `${path} has the columns ${names}. Rename one, or choose with ${flag}.`);
  }
  if (matches[0] !== undefined) return table.header.indexOf(matches[0]);
  if (chosen === undefined) return undefined;
  throw new CommandError("BadRecipients", `${path} has no column "${chosen}". It has: ${table.header.join(", ")}.`);
}

function readAmounts(path: string, table: Table, column: number, decimal?: DecimalMark): (WrittenAmount | undefined)[] {
  const heading = AMOUNT.exec(headingKey(table.header[column] ?? ""));
  const written = table.rows.map(({ number, cells }) => {
    const cell = cells[column] ?? "";
    const [, digits = "", unit = heading?.[1] ?? heading?.[2]] = /^'?(.*?)\s*(\p{L}[\p{L}.]*)?$/su.exec(cell) ?? [];
    return { row: number, cell, unit, reading: readNumber(digits, decimal) };
  });

  // The rest of the file can show that a mark is the decimal one. It never makes an amount a thousand times larger.
  const marks = new Set(written.flatMap(({ reading }) => (reading.kind === "clear" && reading.mark) || []));
  if (marks.size === 0 && table.delimiter === "," && table.header.length > 1) marks.add(".");

  return written.map(({ row, cell, unit, reading }) => {
    if (cell === "") return undefined;
    if (reading.kind === "clear") return { value: reading.value, unit };
    if (reading.kind === "invalid") {
      const example = decimal === "," ? "2,5" : "2.5";
      throw rowError(path, row, `"${cell}" is not an amount. Write a positive number, such as ${example}.`);
    }
    if (marks.size === 1 && marks.has(reading.mark)) return { value: reading.asDecimal, unit };
    const fix = "Write it so, or name the file's decimal mark with --decimal point or --decimal comma.";
    throw rowError(path, row, `"${cell}" could mean ${reading.asThousands} or ${reading.asDecimal}. ${fix}`);
  });
}

function readAccount(path: string, row: number, cell: string): string | undefined {
  if (cell === "") return undefined;
  // Phones capitalise the first letter and Ethereum addresses mix case; account ids are lower case.
  const account = cell.toLowerCase();
  if (isAccountId(account)) return account;
  throw rowError(path, row, `"${cell}" is not a NEAR account id, such as alice.near.`);
}

function repeatedRecipient(path: string, recipients: Recipient[]): string | undefined {
  const firstRow = new Map<string, number>();
  for (const { row, cells, account } of recipients) {
    const identity = account ?? cells.join("\n");
    const earlier = firstRow.get(identity);
    if (earlier !== undefined) return `${path}: rows ${earlier} and ${row} are the same recipient. Each gets a link.`;
    firstRow.set(identity, row);
  }
  return undefined;
}
