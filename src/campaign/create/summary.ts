// A plan in the words that every front end shows before it asks.
import { formatTokenAmount, giftNoteOf, TGAS } from "../../client";
import { WALLET_GAS } from "../../client/claims/terms";
import type { Campaign } from "../campaign";
import { giftOf } from "../describe";
import { rowsText } from "../recipients/problems";
import { costText, counted, holdingText, listed } from "../words";
import type { Cost } from "./cost";
import type { Understood } from "./understood";

const ITEM_NAMES: Record<keyof Cost["items"], string> = {
  near: "NEAR in the links",
  callDeposits: "Deposits for calls",
  tokenRegistration: "Registering claimers with tokens",
  allowance: "Gas for claims (what is not burnt comes back)",
  storage: "Storage",
  fees: "The contract's fees",
  salePrice: "Price of the links",
  contractRegistration: "Registering the contract with tokens",
  setUp: "Setting up",
};

export const ROLES = {
  amount: "the amount",
  account: "who may claim",
  token: "the token",
  nft: "the NFT",
  collection: "the NFT's contract",
};

export const readingText = ({ file, sheet }: Pick<Understood, "file" | "sheet">, count: number): string =>
  `Read ${counted(count, "recipient")} from ${file}${sheet === undefined ? "" : `, sheet "${sheet}"`}.`;

/** Pairs of a name and a value. A blank name goes on with the one before. */
export function understoodFacts({ columns, skippedRows, totals }: Understood): string[][] {
  const used = columns.used.map(({ heading, role }) => `"${heading}" as ${ROLES[role]}`);
  const facts = [
    ["Columns used", used.join(", ") || "none"],
    ["Not used, only copied", columns.unused.map((heading) => `"${heading}"`).join(", ")],
    ["Skipped", skippedRows.length > 0 ? rowsText(skippedRows) : ""],
    ...totals.map(({ contractId, text, largest }, index) => [
      index === 0 ? "In all" : " ",
      text +
        (contractId ? ` of ${contractId}` : "") +
        (largest ? `; the largest is ${largest.text}, in row ${largest.row}` : ""),
    ]),
  ];
  return facts.filter(([, text]) => text);
}

export const originText = ({ links, contractId, network, funderId }: Campaign): string =>
  `${counted(links.length, "link")} on ${contractId} (${network}), paid for by ${funderId}.`;

export function summaryOf(campaign: Campaign): string[] {
  const { links, drops } = campaign;
  const gifts = [...new Set(links.map((link) => giftOf(campaign, link)))];
  const more = gifts.length > 3 ? `; and ${counted(gifts.length - 3, "other amount")}` : "";
  const bound = links.filter((link) => link.recipientId).length;
  const { opensAt, expiresAt, metadata, movesPerLink = 0 } = drops[0]?.spec ?? {};
  // Taking a link from a kiosk is its first move.
  const handOns = movesPerLink - Number(campaign.kind === "kiosk");
  const note = Object.entries(giftNoteOf(metadata) ?? {}).filter(([, text]) => text !== null);
  return [
    originText(campaign),
    `Each gives ${gifts.slice(0, 3).join("; or ")}${more}.`,
    ...(bound > 0 ? [`${bound} can be claimed only by the account in their row.`] : []),
    ...(opensAt ? [`They open on ${formatMoment(opensAt)}.`] : []),
    ...(expiresAt ? [`They expire on ${formatMoment(expiresAt)}.`] : []),
    ...(handOns ? [`Each can be handed on ${counted(handOns, "time")}.`] : []),
    ...note.map(([part, text]) => `The ${part}, which anyone can read on the chain: ${text}`),
  ];
}

function formatMoment(moment: Date | string): string {
  return new Date(moment).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "long" });
}

export const TOTAL_NAME = "Total, plus gas for the transactions";

/** Pairs of a name and an amount. */
export function costRows(cost: Cost): string[][] {
  const items = Object.entries(ITEM_NAMES).flatMap(([item, name]) => {
    const amount = cost.items[item as keyof Cost["items"]];
    return amount > 0n ? [[name, costText(amount)]] : [];
  });
  return [
    ...items,
    [TOTAL_NAME, costText(cost.total)],
    ["Refundable if nobody claims", holdingText(cost.refundable)],
    ...cost.fts.map((ft) => [`Tokens from ${ft.contractId}`, formatTokenAmount(ft.needed, ft.metadata)]),
    ...cost.nfts.map((nft) => [`NFTs from ${nft.contractId}`, `${nft.needed} (${listed(nft.tokenIds)})`]),
  ];
}

export function costRemarks(cost: Cost): string[] {
  const heavy = `A claim needs ${cost.requiredGas / TGAS} TGas, which is more than Meteor attaches.`;
  const slow = `If the tokens prove to burn much gas, the gas for claims rises by up to ${costText(cost.slowTokenReserve)}.`;
  return [...(cost.slowTokenReserve > 0n ? [slow] : []), ...(cost.requiredGas > WALLET_GAS ? [heavy] : [])];
}
