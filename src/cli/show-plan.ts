// What the command shows of a new campaign before it asks.
import { type Campaign, type CampaignPlan, type Cost, giftOf } from "../campaign";
import { costText, counted, holdingText, listed } from "../campaign/words";
import { formatTokenAmount, giftNoteOf, TGAS } from "../client";
import { WALLET_GAS } from "../client/claims/terms";
import { table, type Terminal } from "./terminal";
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

export function showPlan(terminal: Terminal, path: string, { campaign, cost, warnings }: CampaignPlan): void {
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
