// The flags that mend a recipients file's problems and answer its warnings.
import type { CampaignFacts, CampaignWarning, RowProblem, WarningCode } from "../campaign";
import { canSkip, rowChoiceOf } from "../campaign/recipients/problems";
import { shellWord, type Terminal } from "./terminal";

const MOST_RANGES = 30;

const ignore = (column = "") => `--ignore-column ${shellWord(column)}`;

export const FILE_ERRORS = {
  ColumnMisread: (cause, { column }) => `${cause} If the column means something else, add ${ignore(column)}.`,
  ColumnNotTaken: (cause, { column }) => `${cause} To keep the column as text, add ${ignore(column)}.`,
  HeaderMissing: (cause, { column = "" }) =>
    `${cause} Or give --amount-column ${shellWord(column)} if that holds amounts, and ${ignore(column)} if not.`,
  NftContractMissing: (cause, { column }) => `${cause} Name it with --nft, or add ${ignore(column)}.`,
  SheetUnclear: (cause) => `${cause} Choose one with --sheet.`,
  TokensUnused: (cause, { column = "" }) => `${cause} Add --token-column ${shellWord(column)}, or ${ignore(column)}.`,
  UnitInHeading: (cause, { column = "" }) =>
    `${cause} To leave it out, add ${ignore(column)}. To pay it, add --amount-column ${shellWord(column)}, or name its token with --ft.`,
  UnitNotGiven: (cause, { column }) =>
    `${cause} Name the token's contract with --ft${column === undefined ? "" : `, or leave the amounts out with ${ignore(column)}`}.`,
} satisfies Record<string, (cause: string, facts: CampaignFacts) => string>;

/** The rows as a flag takes them, or undefined if they are too many to type. */
function rowList(problems: RowProblem[]): string | undefined {
  const parts = rowChoiceOf(problems);
  return parts.length <= MOST_RANGES ? parts.join(",") : undefined;
}

export function rowsAdvice(problems: RowProblem[]): string[] {
  const ofRows = problems.filter(canSkip);
  const doubts = problems.filter(({ canKeep }) => canKeep);
  const skip = ` Correct the file, or leave rows out with --skip-rows ${rowList(ofRows) ?? "ROWS"}.`;
  const keep = `To fund what is only in doubt as it stands, add --keep-rows ${rowList(doubts) ?? "all"}.`;
  return [`Nothing was spent.${ofRows.length > 0 ? skip : ""}`, ...(doubts.length > 0 ? [keep] : [])];
}

const ADVICE: Partial<Record<WarningCode, (column: string) => string>> = {
  AccountsUnused: (column) => `To bind each link to its account, add --account-column ${shellWord(column)}.`,
  AmountsUnused: (column) => `To pay them, add --amount-column ${shellWord(column)}.`,
  ColumnUnusual: (column) => `To leave it out, add ${ignore(column)}.`,
  EncodingGuessed: () => "If that is wrong, use --encoding.",
  HeaderGuessed: () => "If it is a recipient, add --no-header.",
  SheetSkipped: () => "To read it instead, name it with --sheet.",
};

/** These are shown before there is a campaign. */
export function showFileWarnings(terminal: Terminal, warnings: CampaignWarning[]): void {
  for (const { code, message, column = "" } of warnings) {
    terminal.warn(code, `${message} ${ADVICE[code]?.(column) ?? ""}`.trim());
  }
}
