// Reads the cells that decide what a row's link gives and who may claim it.
import { isAccountId, isLinkdropError, normalizeAccountId } from "../../client";
import type { CampaignFacts, RowProblem } from "../errors";
import type { Recipient, WrittenAmount } from "./audience";
import type { Column, Columns } from "./columns";
import { AMOUNT } from "./headings";
import { type DecimalMark, readNumber } from "./numbers";
import { quoted } from "./problems";
import { isContractName, isKnownSymbol } from "./shapes";
import type { Table, TableRow } from "./table";

export interface CellContext {
  table: Table;
  columns: Columns;
  delimiter?: string;
  decimal?: DecimalMark;
  /** The user named the column of amounts. */
  isAmountNamed: boolean;
}

type Report = (code: RowProblem["code"], message: string, facts?: CampaignFacts) => undefined;

const LONGEST_AMOUNT = 120;

/** Gives a function that reads one row. A cell that has a problem is left out of the recipient. */
export function rowReader(context: CellContext): (row: TableRow) => { recipient: Recipient; problems: RowProblem[] } {
  const { table, columns } = context;
  const readAmount = columns.amount && amountReader(columns.amount, context);
  return (row) => {
    const problems: RowProblem[] = [];
    const report: Report = (code, message, facts) => void problems.push({ row: row.number, code, message, facts });
    function cellOf(column?: Column): string {
      const fault = column && row.faults?.find((found) => found.column === table.places[column.index]);
      if (!fault) return column ? (row.cells[column.index] ?? "") : "";
      return report("BadCell", `${quoted(column.heading)} ${fault.problem}`) ?? "";
    }
    const amount = readAmount?.(cellOf(columns.amount), row, report);
    const account = readAccount(cellOf(columns.account), report, columns.account);
    const recipient: Recipient = { row: row.number, cells: row.cells, amount, account };
    if (columns.tokens.length > 0) addToken(recipient, columns.tokens.map(cellOf).filter(Boolean), report);
    const tokenId = cellOf(columns.nft);
    if (tokenId) recipient.nft = readNft(tokenId, cellOf(columns.collection));
    return { recipient, problems };
  };
}

function splitUnit(cell: string): { digits: string; unit?: string } {
  const [, digits = "", unit] = /^'?(.*?)\s*(\p{L}[\p{L}.]*)?$/su.exec(cell.slice(0, LONGEST_AMOUNT)) ?? [];
  return cell.length > LONGEST_AMOUNT ? { digits: "" } : { digits, unit };
}

/** In "Amount paid" the last word may be a token's symbol. Once the user has named that column, it must look like one. */
function headingUnit({ heading, key }: Column, isNamed: boolean): string | undefined {
  const usual = AMOUNT.exec(key);
  const word = usual?.[1] ?? usual?.[2];
  if (!isNamed) return word;
  const bracketed = /[([]\s*([A-Z][A-Z.]+\w?|\p{Sc})\s*[)\]]/u.exec(heading)?.[1];
  const symbol = bracketed ?? heading.split(/[\s_()[\]:*,-]+/).find(isKnownSymbol);
  const isMarked = word !== undefined && (/[([]|\bin\b/i.test(heading) || /[a-z].*[A-Z]{2}/.test(heading));
  return symbol?.toLowerCase() ?? (isMarked ? word : undefined);
}

function amountReader(column: Column, { table, delimiter, decimal, isAmountNamed }: CellContext) {
  const usualUnit = headingUnit(column, isAmountNamed);
  const isStored = (row: TableRow) => row.stored?.includes(table.places[column.index] ?? -1);

  // The rest of the file can show that a mark is the decimal one. It never makes an amount a thousand times larger.
  let marks: Set<DecimalMark> | undefined;
  function marksInUse(): Set<DecimalMark> {
    const found = new Set<DecimalMark>();
    for (const row of table.rows.filter((other) => !isStored(other))) {
      const reading = readNumber(splitUnit(row.cells[column.index] ?? "").digits);
      if (reading.kind === "clear" && reading.mark) found.add(reading.mark);
    }
    return found.size === 0 && delimiter === "," && table.header.length > 1 ? found.add(".") : found;
  }

  return (cell: string, row: TableRow, report: Report): WrittenAmount | undefined => {
    if (cell === "") return undefined;
    const { digits, unit = usualUnit } = splitUnit(cell);
    const reading = readNumber(digits, isStored(row) ? "." : decimal);
    if (reading.kind === "clear") return { value: reading.value, unit };
    if (reading.kind === "invalid") {
      const message = `${quoted(cell)} is not an amount. Write a positive number, such as 2${decimal ?? "."}5.`;
      return report("BadAmount", message, { reason: "ColumnMisread", column: column.heading });
    }
    marks ??= marksInUse();
    if (marks.size === 1 && marks.has(reading.mark)) return { value: reading.asDecimal, unit };
    const message = `${quoted(cell)} could mean ${reading.asThousands} or ${reading.asDecimal}.`;
    return report("BadAmount", message, { reason: "AmountAmbiguous" });
  };
}

function readAccount(cell: string, report: Report, column?: Column): string | undefined {
  if (cell === "") return undefined;
  // People write a name as a handle, and phones capitalise its first letter.
  const written = cell.replace(/^'?@/, "");
  const account = written.toLowerCase();
  if (!isAccountId(account)) {
    const message = `${quoted(cell)} is not a NEAR account id, such as alice.near.`;
    return report("BadAccount", message, { reason: "ColumnMisread", column: column?.heading });
  }
  try {
    return /^0x[\da-f]{40}$/.test(account) ? normalizeAccountId(written, "the address") : account;
  } catch (error) {
    if (!isLinkdropError(error)) throw error;
    return report("BadAccount", error.message);
  }
}

/** A contract says which token it is. A symbol beside it becomes the amount's unit, and is checked against it later. */
function addToken(recipient: Recipient, cells: string[], report: Report): void {
  const { amount } = recipient;
  const contracts = [...new Set(cells.filter(isContractName).map((cell) => cell.toLowerCase()))];
  const symbols = cells.filter((cell) => !isContractName(cell)).map((cell) => cell.replace(/^native$/i, "NEAR"));
  const units = [...symbols, ...(amount?.unit ? [amount.unit] : [])];
  const clash = contracts.length > 1 ? contracts : units;
  if (new Set(clash.map((name) => name.toLowerCase())).size > 1) {
    return report("BadToken", `it names both ${clash.map(quoted).join(" and ")}.`);
  }
  recipient.token = contracts[0] ?? symbols[0] ?? (amount && !amount.unit ? "NEAR" : undefined);
  if (amount && contracts[0]) amount.unit = units[0];
}

function readNft(cell: string, collection: string): Recipient["nft"] {
  // An id may have colons of its own.
  const [, prefix = "", rest = ""] = /^([^:]*):(.+)$/s.exec(cell) ?? [];
  if (!collection && isContractName(prefix)) return { contractId: prefix.toLowerCase(), tokenId: rest };
  return { contractId: collection.toLowerCase() || undefined, tokenId: cell };
}
