// Decides which columns say what a link gives and who may claim it. Every other column is only copied.
import { CampaignError, type CampaignFacts, rowError } from "../errors";
import type { CampaignWarning } from "../warnings";
import * as headings from "./headings";
import { headingKey } from "./headings";
import { quoted } from "./problems";
import { isContractName, isKnownSymbol, isMostly, kindOf } from "./shapes";
import type { Table } from "./table";

export interface ColumnOptions {
  /** The heading of the amounts, if it is not a usual one. */
  amountColumn?: string;
  /** The heading of the accounts that alone may claim, if it is not a usual one. */
  accountColumn?: string;
  /** The heading of each row's token: its contract, or the symbol of a token that the recipe names. */
  tokenColumn?: string;
  /** The heading of each row's NFT id. */
  nftColumn?: string;
  /** Headings of columns that are only copied, whatever they look like. */
  ignoreColumn?: string[];
  /** For tickets and trials, which take nothing from a row: no column is known by its cells. */
  isPlainList?: boolean;
}

export interface Column {
  index: number;
  heading: string;
  key: string;
  /** Its first filled cells. */
  sample: string[];
}

export interface Columns {
  amount?: Column;
  account?: Column;
  /** A file may have both a contract and a symbol. */
  tokens: Column[];
  nft?: Column;
  collection?: Column;
  /** Neither used nor ignored on purpose. */
  others: Column[];
}

type ColumnOption = "amountColumn" | "accountColumn" | "tokenColumn" | "nftColumn";

const CELLS_TO_SAMPLE = 1000;

const holdsAccounts = ({ sample }: Column) => isMostly(sample, (cell) => kindOf(cell) === "account");
export const holdsContracts = ({ sample }: Column) => isMostly(sample, isContractName);
const holdsNumbers = ({ sample }: Column) => isMostly(sample, (cell) => kindOf(cell) === "number");
/** An invitation's "token" is a code, and no asset. */
const holdsCodes = ({ sample }: Column) => sample.every((cell) => /^(?=.*\d)(?!0x)[\w-]{6,63}$/.test(cell));

/** Under any heading. A column that says only "NEAR" may be naming the network. */
function holdsSymbols({ key, sample }: Column): boolean {
  const others = sample.filter((cell) => !/^near$/i.test(cell));
  const isMixed = others.length < sample.length && isMostly(others, (cell) => /^[A-Z]{3,}$/.test(cell));
  const isCalledSo =
    headings.ABOUT_TOKENS.test(key) && isMostly(others, (cell) => /^(?!NFT$)[a-z]{0,2}[A-Z]{3,}$/.test(cell));
  return !/chain|network/.test(key) && (isMixed || isCalledSo || isMostly(others, isKnownSymbol));
}

function badFile(file: string, problem: string, facts: CampaignFacts): CampaignError {
  return new CampaignError("BadRecipients", `${file} ${problem}`, { ...facts, file });
}

function columnsOf({ header, rows }: Table): Column[] {
  return header.map((heading, index) => {
    const sample: string[] = [];
    for (const { cells } of rows) if (cells[index] && sample.push(cells[index]) === CELLS_TO_SAMPLE) break;
    return { index, heading, key: headingKey(heading), sample };
  });
}

export function chooseColumns(file: string, table: Table, options: ColumnOptions): Columns {
  const all = columnsOf(table);
  const named = (name: string, option: string) => {
    const found = all.filter(({ key }) => key === headingKey(name));
    if (found.length > 0) return found;
    throw badFile(file, `has no column "${name}". It has: ${table.header.join(", ")}.`, { option });
  };
  const free = new Set(all);
  for (const name of options.ignoreColumn ?? []) for (const column of named(name, "ignoreColumn")) free.delete(column);

  function takeOne(found: Column[], option: ColumnOption): Column | undefined {
    const choices = found.map(({ heading }) => heading);
    const names = choices.map((heading) => `"${heading}"`).join(" and ");
    if (found.length > 1)
      throw badFile(file, `has the columns ${names}.`, { reason: "ColumnUnclear", option, choices });
    if (found[0]) free.delete(found[0]);
    return found[0];
  }
  const [amountNamed, accountNamed, tokenNamed, nftNamed] = (
    ["amountColumn", "accountColumn", "tokenColumn", "nftColumn"] as const
  ).map((option) => (options[option] === undefined ? undefined : takeOne(named(options[option], option), option)));
  const where = (heading: RegExp, test: (column: Column) => boolean = () => true) =>
    [...free].filter((column) => heading.test(column.key) && test(column));
  /** An empty column says nothing. */
  const likely = (heading: RegExp, test: (column: Column) => boolean) =>
    options.isPlainList ? [] : where(heading, (column) => column.sample.length > 0 && test(column));

  const usualAmounts = where(headings.AMOUNT, (column) => !holdsAccounts(column));
  let amount = amountNamed ?? takeOne(usualAmounts, "amountColumn");
  const account =
    accountNamed ??
    takeOne(where(headings.ACCOUNT), "accountColumn") ??
    takeOne(likely(table.hasHeader ? headings.LIKELY_ACCOUNT : /^/, holdsAccounts), "accountColumn");

  const collection = takeOne(likely(headings.LIKELY_COLLECTION, holdsContracts), "nftColumn");
  if (tokenNamed || likely(headings.TOKEN, (column) => !holdsCodes(column)).length > 0) {
    amount ??= takeOne(likely(headings.LIKELY_AMOUNT, holdsNumbers), "amountColumn");
  }
  const isToken = (column: Column) =>
    holdsContracts(column)
      ? headings.TOKEN.test(column.key) || headings.LIKELY_TOKEN.test(column.key)
      : amount !== undefined && (holdsSymbols(column) || (headings.TOKEN.test(column.key) && !holdsCodes(column)));
  const tokens = tokenNamed ? [tokenNamed] : likely(/^/, isToken);
  for (const column of tokens) free.delete(column);
  // Bulk-payment files call an NFT's id "id", and have a "token_type" beside it.
  const nftHeading = all.some(({ key }) => key === "token type") ? /^(token ?)?id$/ : headings.NFT;
  const nftIds = likely(nftHeading, () => true);
  const nft = nftNamed ?? takeOne(nftIds, "nftColumn");
  if (collection && !nft) free.add(collection);

  const columns = { amount, account, tokens, nft, collection: nft && collection, others: [...free] };
  if (table.isHeaderMissing && !amountNamed && !options.isPlainList) refuseUnnamedAmounts(file, table, columns);
  return columns;
}

/** Phone numbers, and the numbers of the rows, are no amounts. */
function holdsAmounts(column: Column): boolean {
  const { key, sample } = column;
  const isCounter = sample.length > 1 && sample.every((cell, index) => cell === `${index + 1}`);
  const isCode = isMostly(sample, (cell) => /^\+|^0\d|^\d{9,}$/.test(cell)) || /\b(id|age|zip|phone|year)\b/.test(key);
  return holdsNumbers(column) && !isCode && !(isCounter && column.index === 0);
}

/** A plain list needs no header, but no number is paid or passed over without one. */
function refuseUnnamedAmounts(file: string, { rows: [first] }: Table, { others }: Columns): void {
  const column = others.find(holdsAmounts);
  if (!column || !first) return;
  const fix = 'Add a first row that names the columns, such as "name,account,amount".';
  const problem = `${quoted(first.cells.filter(Boolean).join(", "))} is not a header. ${fix}`;
  throw rowError(file, first.number, problem, { reason: "HeaderMissing", column: column.heading });
}

/** Names the columns that look as if they were meant to be used. */
export function unusedWarnings(file: string, { amount, account, others }: Columns): CampaignWarning[] {
  return others.flatMap((column): CampaignWarning[] => {
    const start = `${file}: the column ${quoted(column.heading)} is not used`;
    if (!account && column.sample.some((cell) => kindOf(cell) === "account")) {
      const message = `${start}. It holds accounts, but anyone who has a link can claim it.`;
      return [{ code: "AccountsUnused", message, column: column.heading }];
    }
    const message = `${start}. It holds numbers, but they do not change what the links give.`;
    return !amount && holdsAmounts(column) ? [{ code: "AmountsUnused", message, column: column.heading }] : [];
  });
}
