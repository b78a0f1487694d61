import { type Client, type CostItems, type DropQuote, formatTokenAmount, quoteDrop } from "../../client";
import { type Campaign, linksByDrop, linkSpecs } from "../campaign";
import { CampaignError } from "../errors";
import type { ProgressOptions } from "../progress";
import { costText, counted, holdingText } from "../words";

/** Amounts are in yoctoNEAR and in the tokens' smallest units. */
export interface Cost extends Pick<
  DropQuote,
  "total" | "refundable" | "gasReserve" | "slowTokenReserve" | "available" | "fts"
> {
  items: CostItems & { setUp: bigint };
  nfts: { contractId: string; needed: number; tokenIds: string[] }[];
  requiredGas: bigint;
}

/** Adds up the contract's quotes, and records in each drop the NFTs that it will take. Progress is counted in links. */
export async function quoteCampaign(
  client: Client,
  campaign: Campaign,
  { setUpCost = 0n, onProgress }: ProgressOptions & { setUpCost?: bigint } = {},
): Promise<Cost> {
  let cost: Cost | undefined;
  let [linksBefore, reported] = [0, 0];
  // A drop's quote goes through its NFTs and then through its links, and the count must not fall back in between.
  function report(done: number) {
    reported = Math.max(reported, done);
    onProgress?.({ stage: "quote", done: reported, total: campaign.links.length });
  }
  report(0);
  for (const { drop, links } of linksByDrop(campaign)) {
    const { id: dropId, spec, nftTokenIds } = drop;
    const quote = await quoteDrop(client, {
      dropId,
      drop: spec,
      nftTokenIds,
      links: linkSpecs(campaign, links),
      onChecked: ({ done, total }) => report(linksBefore + Math.floor(((links.length - 1) * done) / total)),
    });
    report((linksBefore += links.length));
    if (quote.nfts.length > 0) drop.nftTokenIds = quote.nftTokenIds;
    if (cost) addQuote(cost, quote);
    else cost = firstCost(quote, setUpCost);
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

export function shortfallOf(cost: Cost, funderId: string): CampaignError | undefined {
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
  if (lacks.length === 0) return undefined;
  return new CampaignError("NotEnoughFunds", `${funderId} ${lacks.join("; ")}. Nothing was spent.`);
}
