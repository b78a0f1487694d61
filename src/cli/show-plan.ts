// What the command shows of a new campaign before it asks.
import { type Campaign, type CampaignPlan, type Cost, giftOf, type Understood } from "../campaign";
import { rowsText } from "../campaign/recipients/problems";
import { costText, counted, holdingText, listed } from "../campaign/words";
import { formatTokenAmount, giftNoteOf, TGAS } from "../client";
import { WALLET_GAS } from "../client/claims/terms";
import { shellWord, table, type Terminal } from "./terminal";
import { showWarnings } from "./wording";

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

export function showPlan(
  terminal: Terminal,
  path: string,
  { campaign, cost, understood, warnings }: CampaignPlan,
): void {
  if (understood) showUnderstood(terminal, understood, campaign.links.length);
  // This one explains a line of the cost, so it comes first.
  const preface = warnings.filter(({ code }) => code === "TrialCodeUnpublished");
  showWarnings(terminal, preface, { path, campaign });
  terminal.note(...summary(campaign), "", ...costLines(cost), "");
  showWarnings(
    terminal,
    warnings.filter((warning) => !preface.includes(warning)),
    { path, campaign },
  );
}

const ROLES = {
  amount: "the amount",
  account: "who may claim",
  token: "the token",
  nft: "the NFT",
  collection: "the NFT's contract",
};
const LONGEST_LABEL = 30;

function showUnderstood(terminal: Terminal, understood: Understood, count: number): void {
  const { file, sheet, columns, skippedRows, firstRows, totals, overrides } = understood;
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
  const rows = firstRows.map(({ row, label, gives, account }) => {
    const name = label.length > LONGEST_LABEL ? `${[...label].slice(0, LONGEST_LABEL).join("")}…` : label;
    return [`${row}`, name, gives, account ?? "whoever has the link"];
  });
  terminal.note(
    `Read ${counted(count, "recipient")} from ${file}${sheet === undefined ? "" : `, sheet "${sheet}"`}.`,
    ...table(
      facts.filter(([, text]) => text),
      "  ",
    ),
    "",
    ...table([["Row", "For", "Gives", "Can be claimed by"], ...rows], "  "),
    ...(count > rows.length ? [`  and ${count - rows.length} more`] : []),
    "",
  );
  const column = columns.used.find(({ role }) => role === "amount")?.heading ?? "";
  for (const { option, contractId, value, rows: replaced } of overrides) {
    const flag = option === "near" ? `--near ${value.replace(" NEAR", "")}` : `--ft ${contractId}:${value}`;
    const advice = `To give every link the flag's amount, add --ignore-column ${shellWord(column)}.`;
    terminal.warn(
      "FlagOverridden",
      `The column "${column}" replaces ${flag} in ${counted(replaced, "row")}. ${advice}`,
    );
  }
}

function summary(campaign: Campaign): string[] {
  const { links, drops, contractId, network, funderId } = campaign;
  const gifts = [...new Set(links.map((link) => giftOf(campaign, link)))];
  const more = gifts.length > 3 ? `; and ${counted(gifts.length - 3, "other amount")}` : "";
  const bound = links.filter((link) => link.recipientId).length;
  const { opensAt, expiresAt, metadata } = drops[0]?.spec ?? {};
  const note = Object.entries(giftNoteOf(metadata) ?? {}).filter(([, text]) => text !== null);
  return [
    `${counted(links.length, "link")} on ${contractId} (${network}), paid for by ${funderId}.`,
    `Each gives ${gifts.slice(0, 3).join("; or ")}${more}.`,
    ...(bound > 0 ? [`${bound} can be claimed only by the account in their row.`] : []),
    ...(opensAt ? [`They open on ${formatMoment(opensAt)}.`] : []),
    ...(expiresAt ? [`They expire on ${formatMoment(expiresAt)}.`] : []),
    ...note.map(([part, text]) => `The ${part}, which anyone can read on the chain: ${text}`),
  ];
}

function formatMoment(moment: Date | string): string {
  return new Date(moment).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "long" });
}

function costLines(cost: Cost): string[] {
  const items = Object.entries(ITEM_NAMES).flatMap(([item, name]) => {
    const amount = cost.items[item as keyof Cost["items"]];
    return amount > 0n ? [[name, costText(amount)]] : [];
  });
  const rows = [
    ...items,
    ["Total, plus gas for the transactions", costText(cost.total)],
    ["Refundable if nobody claims", holdingText(cost.refundable)],
    ...cost.fts.map((ft) => [`Tokens from ${ft.contractId}`, formatTokenAmount(ft.needed, ft.metadata)]),
    ...cost.nfts.map((nft) => [`NFTs from ${nft.contractId}`, `${nft.needed} (${listed(nft.tokenIds)})`]),
  ];
  const heavy = `A claim needs ${cost.requiredGas / TGAS} TGas, which is more than Meteor attaches.`;
  const slow = `If the tokens prove to burn much gas, the gas for claims rises by up to ${costText(cost.slowTokenReserve)}.`;
  return [
    ...table(rows, "  "),
    ...(cost.slowTokenReserve > 0n ? [slow] : []),
    ...(cost.requiredGas > WALLET_GAS ? [heavy] : []),
  ];
}
