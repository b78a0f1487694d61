// The ways of reading a spreadsheet that settle each of its problems and warnings.
import type { CampaignFacts, CampaignWarning, ReadOptions, RowProblem } from "../../../campaign";
import { ROLES } from "../../../campaign/create/summary";
import { canSkip, quoted, rowChoiceOf } from "../../../campaign/recipients/problems";

export interface Remedy {
  label: string;
  apply(reading: ReadOptions): ReadOptions;
}

export const COLUMN_USES = {
  amountColumn: ROLES.amount,
  accountColumn: ROLES.account,
  tokenColumn: ROLES.token,
  nftColumn: ROLES.nft,
} as const;

export type ColumnUse = keyof typeof COLUMN_USES | "ignoreColumn";

const USE_OPTIONS = Object.keys(COLUMN_USES) as (keyof typeof COLUMN_USES)[];

export const chosenUse = (reading: ReadOptions, column: string): ColumnUse | undefined =>
  reading.ignoreColumn?.includes(column) ? "ignoreColumn" : USE_OPTIONS.find((option) => reading[option] === column);

/** A column has one use. Without `use`, the reader decides. */
export function withUse(reading: ReadOptions, column: string, use?: ColumnUse): ReadOptions {
  const ignored = reading.ignoreColumn?.filter((other) => other !== column) ?? [];
  const changed = { ...reading, ignoreColumn: use === "ignoreColumn" ? [...ignored, column] : ignored };
  for (const option of USE_OPTIONS) {
    if (option === use) changed[option] = column;
    else if (reading[option] === column) changed[option] = undefined;
  }
  return changed;
}

const setting = (label: string, options: ReadOptions): Remedy => ({
  label,
  apply: (reading) => ({ ...reading, ...options }),
});

function columnAs(column: string | undefined, ...uses: ColumnUse[]): Remedy[] {
  if (column === undefined) return [];
  return uses.map((use) => ({
    label: use === "ignoreColumn" ? `Do not use ${quoted(column)}` : `Use ${quoted(column)} as ${COLUMN_USES[use]}`,
    apply: (reading) => withUse(reading, column, use),
  }));
}

export function remediesOfFault({ reason, column, option, choices = [] }: CampaignFacts): Remedy[] {
  switch (reason) {
    case "SheetUnclear":
      return choices.map((sheet) => ({ label: `Read ${quoted(sheet)}`, apply: () => ({ sheet }) }));
    case "ColumnUnclear":
      return choices.flatMap((choice) => columnAs(choice, option as ColumnUse));
    case "AmountAmbiguous":
      return [
        setting("Decimals follow a point", { decimal: "." }),
        setting("Decimals follow a comma", { decimal: "," }),
      ];
    case "HeaderMissing":
    case "UnitInHeading":
      return columnAs(column, "amountColumn", "ignoreColumn");
    case "TokensUnused":
      return columnAs(column, "tokenColumn", "ignoreColumn");
    default:
      return columnAs(column, "ignoreColumn");
  }
}

export function remediesOfWarning({ code, column }: CampaignWarning): Remedy[] {
  if (code === "AccountsUnused") return columnAs(column, "accountColumn");
  if (code === "AmountsUnused") return columnAs(column, "amountColumn");
  if (code === "ColumnUnusual") return columnAs(column, "ignoreColumn");
  return code === "HeaderGuessed" ? [setting("The first row is a recipient", { header: false })] : [];
}

export function remediesOfRows(problems: RowProblem[]): Remedy[] {
  const rows = new Set(problems.map(({ row }) => row)).size === 1 ? "this row" : "these rows";
  const listing = (label: string, option: "skipRows" | "keepRows"): Remedy => ({
    label,
    apply: (reading) => ({ ...reading, [option]: [reading[option] || [], rowChoiceOf(problems)].flat().join(",") }),
  });
  return [
    ...(problems.every(canSkip) ? [listing(`Leave ${rows} out`, "skipRows")] : []),
    ...(problems.every(({ canKeep }) => canKeep) ? [listing(`Fund ${rows} all the same`, "keepRows")] : []),
  ];
}
