import {
  type Client,
  type CostItems,
  type DropQuote,
  type DropSpec,
  formatTokenAmount,
  parseNear,
  quoteDrop,
} from "../../client";
import { readFt } from "../../client/drops/fts";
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
    if (cost) addQuote(cost, quote, await firstRegistrations(client, cost, quote, spec));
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

/** The contract is registered with a token once, by the first drop that gives it. */
async function firstRegistrations(
  client: Client,
  cost: Cost,
  quote: DropQuote,
  { fts = [] }: DropSpec,
): Promise<bigint> {
  let sum = 0n;
  for (const { contractId, registrationCost: named } of quote.items.contractRegistration > 0n ? fts : []) {
    if (cost.fts.some((ft) => ft.contractId === contractId)) continue;
    const terms = await readFt(client, contractId, named === undefined ? undefined : parseNear(named));
    if (terms.needsRegistering) sum += terms.registrationCost;
  }
  return sum;
}

function addQuote(cost: Cost, quote: DropQuote, contractRegistration: bigint): void {
  for (const [item, amount] of Object.entries({ ...quote.items, contractRegistration })) {
    cost.items[item as keyof CostItems] += amount;
  }
  cost.total += quote.total - quote.items.contractRegistration + contractRegistration;
  cost.refundable += quote.refundable;
  cost.slowTokenReserve += quote.slowTokenReserve;
  if (quote.gasReserve > cost.gasReserve) cost.gasReserve = quote.gasReserve;
  if (quote.requiredGas > cost.requiredGas) cost.requiredGas = quote.requiredGas;
  for (const ft of quote.fts) {
    const same = cost.fts.find(({ contractId }) => contractId === ft.contractId);
    if (same) same.needed += ft.needed;
    else cost.fts.push(ft);
  }
  for (const { contractId, needed } of quote.nfts) {
    const same = cost.nfts.find((nft) => nft.contractId === contractId);
    const tokenIds = [...(same?.tokenIds ?? []), ...(quote.nftTokenIds[contractId] ?? [])];
    if (same) Object.assign(same, { needed: same.needed + needed, tokenIds });
    else cost.nfts.push({ contractId, needed, tokenIds });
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
