// What each job needs of its key and of the funder's balance, for the part of it that is still to do.
import { type Campaign, checkUnfinished, CampaignError, type NumberedLink, type OpenCampaign } from "../../../campaign";
import { type CampaignDrop, linkSpecs } from "../../../campaign/campaign";
import { lookupsOf } from "../../../campaign/moves";
import { costText, holdingText } from "../../../campaign/words";
import {
  type Client,
  type DropInfo,
  type DropQuote,
  getBalance,
  LIMITS,
  quoteDrop,
  quoteLinks,
  TGAS,
  viewContract,
} from "../../../client";
import { mapLimited, VIEWS_AT_ONCE } from "../../../client/batches";
import { getDropSummary, getKeyInfos } from "../../../client/drops/read";
import { NFTS_PER_STORAGE_PAYMENT } from "../../../client/drops/send-nfts";
import { nullOn } from "../../../client/errors";
import { callAction } from "../../../client/near/actions";
import type { Needs } from "./page-key";

/** Links with passwords or recipients go in smaller batches than the contract's limit. */
const LINKS_PER_CALL = LIMITS.keysPerCall / 2;
const GUARD_GAS = 100n * TGAS;

type Part = Awaited<ReturnType<typeof checkUnfinished>>[number];

const sum = (amounts: bigint[]) => amounts.reduce((total, amount) => total + amount, 0n);
const count = (numbers: number[]) => numbers.reduce((total, number) => total + number, 0);
const atLeastZero = (amount: bigint) => (amount > 0n ? amount : 0n);

async function quoteRest(client: Client, campaign: Campaign, { drop, links, onChain }: Part): Promise<DropQuote> {
  const { id: dropId, spec, nftTokenIds } = drop;
  if (!onChain) return quoteDrop(client, { dropId, drop: spec, nftTokenIds, links: linkSpecs(campaign, links) });
  if (onChain.next_key_id === 0) return quoteLinks(client, { dropId, nftTokenIds, links: linkSpecs(campaign, links) });
  const keys = links.map(({ publicKey }) => publicKey);
  const live = await getKeyInfos(client, keys);
  const missing = links.filter((_, index) => !live[index]);
  return quoteLinks(client, { dropId, links: linkSpecs(campaign, missing), stockForLinks: 0 });
}

/** A quote fails for a drop's id that is taken, so a deposit that a wallet sends late goes back with that failure. */
async function untilNextDropExists(client: Client, { drops, funderId }: Campaign) {
  for (const { id } of drops) {
    if (await getDropSummary(client, { dropId: id })) continue;
    const args = { drop_id: id, account_id: funderId, key_data: [], asset_data: [{ uses: 1, assets: [null] }] };
    return [callAction({ method: "quote_drop", args, gas: GUARD_GAS })];
  }
  return [];
}

function tokenApprovals(quotes: DropQuote[]): number {
  // The first NFT goes alone, to show what a transfer burns.
  const ofNfts = (held: number) => (held > 1 ? 1 + Math.ceil(held / NFTS_PER_STORAGE_PAYMENT) : held);
  const transfers = quotes.map(({ fts, nfts }) => fts.length + count(nfts.map(({ held }) => ofNfts(held))));
  return count(transfers) + Number(quotes.some(({ items }) => items.contractRegistration > 0n));
}

export async function needsToFund(client: Client, open: OpenCampaign): Promise<Needs> {
  const { campaign } = open;
  const methods = ["create_drop", "name_token_gas", "add_keys"];
  const parts = campaign.created || campaign.refunded ? [] : await checkUnfinished(client, open);
  const unfinished = parts.filter(({ links, onChain }) => !onChain || onChain.next_key_id < links.length);
  const quotes = await mapLimited(unfinished, 1, (part) => quoteRest(client, campaign, part));
  if (!quotes[0]) return { methods, transactions: 0, deposit: 0n };

  const registration = sum(quotes.map(({ items }) => items.contractRegistration));
  const lacking = sum(quotes.map(({ total }) => total)) - registration - (await getBalance(client)).available;
  const gasReserve = quotes.reduce((most, quote) => (quote.gasReserve > most ? quote.gasReserve : most), 0n);
  const { available } = quotes[0];
  if (lacking > 0n && lacking + gasReserve > available) {
    const needed = costText(lacking + gasReserve);
    throw new CampaignError(
      "NotEnoughFunds",
      `${campaign.funderId} has ${holdingText(available)} and needs ${needed}.`,
    );
  }
  // What slow tokens may add comes along if the account can spare it, which saves asking again.
  const spare = atLeastZero(available - gasReserve - registration - lacking);
  const reserve = sum(quotes.map(({ slowTokenReserve }) => slowTokenReserve));
  const series = campaign.kind === "tickets" ? unfinished.filter(({ onChain }) => !onChain).length : 0;
  return {
    methods,
    transactions: count(quotes.map(({ linkCount }) => 2 + Math.ceil(linkCount / LINKS_PER_CALL))),
    deposit: atLeastZero(lacking + (reserve < spare ? reserve : spare)),
    depositGuard: () => untilNextDropExists(client, campaign),
    approvals: series + tokenApprovals(quotes),
  };
}

export async function needsToReissue(client: Client, { drops }: Campaign, links: NumberedLink[]): Promise<Needs> {
  const costs = await mapLimited(links, VIEWS_AT_ONCE, async ({ link }) => {
    const [key = link.publicKey] = lookupsOf(drops[link.drop] as CampaignDrop, link);
    const status = await viewContract(client, "get_claim_status", { key }).catch(nullOn("UnknownKey"));
    return BigInt(status?.top_up_cost ?? 0);
  });
  const deposit = atLeastZero(sum(costs) - (await getBalance(client)).available);
  return { methods: ["reissue_key"], transactions: links.length, deposit };
}

/** At worst, each NFT goes back in a call of its own. */
export function needsToRefund(drops: (DropInfo | null)[]): Needs {
  const calls = ({ key_count, ft_asset_data, nft_asset_data }: DropInfo) =>
    2 +
    Math.ceil(key_count / LINKS_PER_CALL) +
    ft_asset_data.length +
    count(nft_asset_data.map((nft) => nft.token_count));
  return {
    methods: ["delete_keys", "withdraw_ft_balance", "withdraw_nft_tokens"],
    transactions: count(drops.map((drop) => (drop ? calls(drop) : 0))),
    deposit: 0n,
  };
}
