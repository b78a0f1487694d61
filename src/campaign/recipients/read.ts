import { isAccountId } from "../../client";
import { MAX_LINKS } from "../campaign";
import { CampaignError, type CampaignFacts, rowError } from "../errors";
import type { CampaignWarning } from "../warnings";
import type { Audience, Recipient, WrittenAmount } from "./audience";
import { headingKey } from "./headings";
import { type DecimalMark, readNumber } from "./numbers";
import { parseTable, type Table } from "./table";
import { decodeText, type RecipientsFile } from "./text";

export interface ReadOptions {
  /** The file's code page, if it is not Unicode. */
  encoding?: string;
  /** The file's decimal mark, if it is unclear. */
  decimal?: DecimalMark;
  /** The heading of the amounts, if it is not a usual one. */
  amountColumn?: string;
  /** The heading of the accounts that alone may claim, if it is not a usual one. */
  accountColumn?: string;
}

const AMOUNT = /^(?:amounts?(?: in)?(?: (\S+))?|(near)(?: amount)?)$/;
const ACCOUNT = /^(near ?)?(account|wallet)s?( ?(id|address))?$/;
const OTHER_HEADINGS = /^((first|last|full) ?)?name$|^e ?mail( address)?$|^label$/;

const badFile = (file: string, problem: string, facts?: CampaignFacts) =>
  new CampaignError("BadRecipients", `${file} ${problem}`, { ...facts, file });

/** Reads CSV as people and spreadsheets save it. */
export function readCsv(source: RecipientsFile, options: ReadOptions): Audience {
  const file = source.name;
  const { text, warning } = decodeText(source, options.encoding);
  const named = [options.amountColumn, options.accountColumn].flatMap((name) => (name ? [headingKey(name)] : []));
  const table = parseTable(file, text, (cell) => {
    const key = headingKey(cell);
    return named.includes(key) || [AMOUNT, ACCOUNT, OTHER_HEADINGS].some((heading) => heading.test(key));
  });
  if (table.rows.length === 0) throw badFile(file, "has a header but no recipients.");

  const amountAt = findColumn(file, table, AMOUNT, "amountColumn", options);
  const accountAt = findColumn(file, table, ACCOUNT, "accountColumn", options);
  const amounts = amountAt === undefined ? [] : readAmounts(file, table, amountAt, options.decimal);
  const recipients = table.rows.map(({ number, cells }, i): Recipient => {
    const account = accountAt === undefined ? undefined : readAccount(file, number, cells[accountAt] ?? "");
    return { row: number, cells, amount: amounts[i], account };
  });

  if (recipients.length > MAX_LINKS) {
    const message = `${file} has ${recipients.length} rows, and a campaign holds ${MAX_LINKS}. Split the file.`;
    throw new CampaignError("TooManyLinks", message, { file });
  }

  const warnings = [warning, skippedTitle(file, table), repeatedRecipient(file, recipients)];
  return { file, columns: table.header, recipients, warnings: warnings.filter((found) => found !== undefined) };
}

function findColumn(
  file: string,
  table: Table,
  usual: RegExp,
  option: "amountColumn" | "accountColumn",
  options: ReadOptions,
): number | undefined {
  const chosen = options[option];
  const matches = table.header.filter((heading) =>
    chosen === undefined ? usual.test(headingKey(heading)) : headingKey(heading) === headingKey(chosen),
  );
  if (matches.length > 1) {
    const names = matches.map((name) => `"${name}"`).join(" and ");
    throw badFile(file, `has the columns ${names}.`, { reason: "ColumnUnclear", option });
  }
  if (matches[0] !== undefined) return table.header.indexOf(matches[0]);
  if (chosen === undefined) return undefined;
  throw badFile(file, `has no column "${chosen}". It has: ${table.header.join(", ")}.`, { option });
}

function readAmounts(file: string, table: Table, column: number, decimal?: DecimalMark): (WrittenAmount | undefined)[] {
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
      throw rowError(file, row, `"${cell}" is not an amount. Write a positive number, such as ${example}.`);
    }
    if (marks.size === 1 && marks.has(reading.mark)) return { value: reading.asDecimal, unit };
    const problem = `"${cell}" could mean ${reading.asThousands} or ${reading.asDecimal}.`;
    throw rowError(file, row, problem, { reason: "AmountAmbiguous" });
  });
}

function readAccount(file: string, row: number, cell: string): string | undefined {
  if (cell === "") return undefined;
  // Phones capitalise the first letter and Ethereum addresses mix case; account ids are lower case.
  const account = cell.toLowerCase();
  if (isAccountId(account)) return account;
  throw rowError(file, row, `"${cell}" is not a NEAR account id, such as alice.near.`);
}

function skippedTitle(file: string, { titles: [title] }: Table): CampaignWarning | undefined {
  const message = `${file}: skipped what stands above the header, from "${title?.cells.find(Boolean)}".`;
  return title && { code: "TitleSkipped", message };
}

function repeatedRecipient(file: string, recipients: Recipient[]): CampaignWarning | undefined {
  const firstRow = new Map<string, number>();
  for (const { row, cells, account } of recipients) {
    const identity = account ?? cells.join("\n");
    const earlier = firstRow.get(identity);
    if (earlier !== undefined) {
      const message = `${file}: rows ${earlier} and ${row} are the same recipient. Each gets a link.`;
      return { code: "RecipientRepeated", message };
    }
    firstRow.set(identity, row);
  }
  return undefined;
}
