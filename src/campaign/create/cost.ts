import {
  type Client,
  type CostItems,
  type DropQuote,
  formatNear,
  formatTokenAmount,
  quoteDrop,
  TGAS,
} from "../../client";
import { type Campaign, type CampaignLink, linksByDrop } from "../campaign";
import { CommandError, EXIT } from "../../cli/errors";
import { counted, listed, table } from "../../cli/terminal";

/** In yoctoNEAR and the tokens' smallest units. */
export interface Cost extends Pick<
  DropQuote,
  "total" | "refundable" | "gasReserve" | "slowTokenReserve" | "available" | "fts"
> {
  items: CostItems & { setUp: bigint };
  nfts: { contractId: string; needed: number; tokenIds: string[] }[];
  requiredGas: bigint;
}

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
/** What Meteor attaches to every claim. */
export const METEOR_GAS = 100n * TGAS;

export const linkSpecs = ({ password, passwordUses }: Campaign, links: CampaignLink[]) =>
  links.map(({ publicKey, recipientId, extraNear, extraFts }) => ({
    publicKey,
    recipientId,
    extraNear,
    extraFts,
    password,
    passwordUses,
  }));

/** Adds up the contract's quotes, and records in each drop the NFTs that it will take. */
export async function quoteCampaign(
  client: Client,
  campaign: Campaign,
  setUp = 0n,
  onProgress?: (done: number, total: number) => void,
): Promise<Cost> {
  let cost: Cost | undefined;
  const { length } = campaign.drops;
  for (const [index, { drop, links }] of linksByDrop(campaign).entries()) {
    const { id: dropId, spec, nftTokenIds } = drop;
    const quote = await quoteDrop(client, {
      dropId,
      drop: spec,
      nftTokenIds,
      links: linkSpecs(campaign, links),
      onChecked: ({ done, total }) => length === 1 && onProgress?.(done, total),
    });
    onProgress?.(index + 1, length);
    if (quote.nfts.length > 0) drop.nftTokenIds = quote.nftTokenIds;
    if (cost) addQuote(cost, quote);
    else cost = firstCost(quote, setUp);
  }
  if (!cost) throw new Error("A campaign has at least one drop.");
  return cost;
}

function firstCost(quote: DropQuote, setUp: bigint): Cost {
  const { items, total, refundable, gasReserve, slowTokenReserve, available, fts, requiredGas } = quote;
  const nfts = quote.nfts.map(({ contractId, needed }) => ({
    contractId,
    needed,
    tokenIds: quote.nftTokenIds[contractId] ?? [],
  }));
  return {
    items: { ...items, setUp },
    total: total + setUp,
    refundable,
    gasReserve,
    slowTokenReserve,
    available,
    fts,
    nfts,
    requiredGas,
  };
}

/** A campaign's drops differ only in their amounts, and the contract is registered with a token once. */
function addQuote(cost: Cost, quote: DropQuote): void {
  const { contractRegistration, ...perDrop } = quote.items;
  for (const [item, amount] of Object.entries(perDrop)) cost.items[item as keyof CostItems] += amount;
  cost.total += quote.total - contractRegistration;
  cost.refundable += quote.refundable;
  cost.slowTokenReserve += quote.slowTokenReserve;
  if (quote.gasReserve > cost.gasReserve) cost.gasReserve = quote.gasReserve;
  for (const ft of cost.fts) ft.needed += quote.fts.find((more) => more.contractId === ft.contractId)?.needed ?? 0n;
  for (const nft of cost.nfts) {
    nft.needed += quote.nfts.find((more) => more.contractId === nft.contractId)?.needed ?? 0;
    nft.tokenIds = [...nft.tokenIds, ...(quote.nftTokenIds[nft.contractId] ?? [])];
  }
}

export const costText = (yocto: bigint) => formatNear(yocto, { places: 4, round: "up" });
export const holdingText = (yocto: bigint) => formatNear(yocto, { places: 4 });

export function costLines(cost: Cost): string[] {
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
    ...(cost.requiredGas > METEOR_GAS ? [heavy] : []),
  ];
}

export function refuseShortfall(cost: Cost, funderId: string): void {
  const needed = cost.total + cost.gasReserve;
  const gas = `${costText(cost.gasReserve)} of that buys gas, and most of it comes back`;
  const lacks = [
    ...(cost.available < needed ? [`has ${holdingText(cost.available)} and needs ${costText(needed)} (${gas})`] : []),
    ...cost.fts
      .filter((ft) => ft.held < ft.needed)
      .map(
        (ft) => `has ${formatTokenAmount(ft.held, ft.metadata)} and needs ${formatTokenAmount(ft.needed, ft.metadata)}`,
      ),
    ...cost.nfts
      .filter((nft) => nft.tokenIds.length < nft.needed)
      .map((nft) => `has ${counted(nft.tokenIds.length, "NFT")} of ${nft.contractId} and needs ${nft.needed}`),
  ];
  if (lacks.length === 0) return;
  throw new CommandError("NotEnoughFunds", `${funderId} ${lacks.join("; ")}. Nothing was spent.`, EXIT.funds);
}
