// What was made of a recipients file, for the user to hold against what they meant before they pay.
import { formatNear, formatTokenAmount } from "../../client";
import type { Campaign } from "../campaign";
import { giftOf, labeller } from "../describe";
import type { Audience, ColumnUse } from "../recipients/audience";
import type { Amounts, RowAmounts } from "../recipes/amounts";
import { counted } from "../words";
import type { Cost } from "./cost";

const ROWS_SHOWN = 5;

/** `amount` is in yoctoNEAR, in a token's smallest unit or in NFTs, and `text` is the same for people. */
interface Figure {
  amount: bigint;
  text: string;
}

export interface Understood {
  file: string;
  sheet?: string;
  columns: { used: Pick<ColumnUse, "heading" | "role">[]; unused: string[] };
  skippedRows: number[];
  firstRows: { row: number; label: string; gives: string; account?: string }[];
  /** One for each asset. NEAR has no contract. `largest` is the most that one use of a link gives. */
  totals: (Figure & { contractId?: string; largest?: Figure & { row: number } })[];
  /** The options whose amount some rows replace with their own. */
  overrides: { option: "near" | "ft"; contractId?: string; value: string; rows: number }[];
}

export function understoodOf(
  audience: Audience,
  campaign: Campaign,
  cost: Cost,
  rows?: RowAmounts,
): Understood | undefined {
  const { file, source, columns, recipients } = audience;
  if (file === undefined || !source) return undefined;
  const label = labeller(campaign);
  return {
    file,
    sheet: source.sheet,
    columns: {
      used: source.uses.map(({ heading, role }) => ({ heading, role })),
      unused: columns.filter((_, index) => !source.uses.some((use) => use.index === index)),
    },
    skippedRows: source.skippedRows,
    firstRows: campaign.links.slice(0, ROWS_SHOWN).map((link, index) => {
      const nft = rows?.amounts[index]?.nft;
      const gives = giftOf(campaign, link) + (nft ? ` (${nft.tokenId} of ${nft.contractId})` : "");
      return { row: recipients[index]?.row ?? 0, label: label(link), gives, account: link.recipientId };
    }),
    totals: totalsOf(cost, rows?.amounts ?? []),
    overrides: rows ? overridesOf(rows) : [],
  };
}

function totalsOf({ items, fts, nfts }: Cost, amounts: Amounts[]): Understood["totals"] {
  function figures(amount: bigint, format: (amount: bigint) => string, ofLink: (link: Amounts) => bigint | undefined) {
    let largest: (Figure & { row: number }) | undefined;
    for (const link of amounts) {
      const own = ofLink(link) ?? 0n;
      if (own > (largest?.amount ?? 0n)) largest = { row: link.row, amount: own, text: format(own) };
    }
    return { amount, text: format(amount), largest };
  }
  return [
    ...(items.near > 0n ? [figures(items.near, formatNear, ({ near }) => near)] : []),
    ...fts.map(({ contractId, needed, metadata }) => ({
      contractId,
      ...figures(
        needed,
        (units) => formatTokenAmount(units, metadata),
        (link) => link.fts.find(({ token }) => token.contractId === contractId)?.units,
      ),
    })),
    ...nfts.map(({ contractId, needed }) => ({ contractId, amount: BigInt(needed), text: counted(needed, "NFT") })),
  ];
}

function overridesOf({ options: { near, ft = [] }, amounts }: RowAmounts): Understood["overrides"] {
  const rowsOf = (asset: string) =>
    amounts.filter(({ own }) => (typeof own === "object" ? own.contractId : own && "NEAR") === asset).length;
  const given = [
    { option: "near" as const, value: near, rows: rowsOf("NEAR") },
    ...ft.map(({ contractId, amount }) => ({
      option: "ft" as const,
      contractId,
      value: amount,
      rows: rowsOf(contractId),
    })),
  ];
  return given.flatMap(({ value, ...rest }) => (value !== undefined && rest.rows > 0 ? [{ ...rest, value }] : []));
}
