import type { KeyData, Quote, Settings } from "../../contracts/linkdrop/wire/index";
import { formatNear, formatTokenAmount } from "../amounts";
import { getBalance } from "../balance";
import { chunks, mapLimited, VIEWS_AT_ONCE } from "../batches";
import type { Client } from "../client";
import { gasFor, viewContract } from "../contract";
import { isLinkdropError, LinkdropError } from "../errors";
import { accountNotFound } from "../near/failures";
import { getAccount } from "../near/query";
import { getFtBalance, listNfts, ownedNfts, type FtMetadata } from "../tokens";
import { fundingOfLinks, fundingOfNewDrop, type Funding, type FundingParameters } from "./funding";
import { newDropId } from "./id";
import { quotedKeys } from "./link-data";
import { requireDrop } from "./read";
import type { DropSpec } from "./spec";
import { checkedNftIds, idsOn } from "./stock";
import { slowTokenReserve } from "./token-gas";

export const TRANSACTIONS_AT_ONCE = 4;
/** Gas refunds arrive a block or two after a transaction's result. */
const REFUNDS_ON_THEIR_WAY = 2;
/** So many slow NFTs take about as much gas as any other transaction here. */
const NFTS_PER_TRANSACTION = 4;

/** What the contract charges, in yoctoNEAR. */
export interface CostItems {
  near: bigint;
  callDeposits: bigint;
  /** Registering claimers with tokens. What is not needed comes back. */
  tokenRegistration: bigint;
  /** Gas for the claims. What is not burnt comes back. */
  allowance: bigint;
  storage: bigint;
  fees: bigint;
  salePrice: bigint;
  /** Registering the contract itself with tokens that are new to it. It does not come back. */
  contractRegistration: bigint;
}

export interface DropQuote {
  linkCount: number;
  items: CostItems;
  /** The sum of the items. */
  total: bigint;
  /** What comes back if no link is claimed. */
  refundable: bigint;
  /** Needed in the wallet on top of the total, for gas and the yoctoNEAR of each token transfer. Most of it is not spent. */
  gasReserve: bigint;
  /**
   * The most that the links' allowance, and so the total, can rise once the tokens' transfers have shown what they
   * burn. It stays unspent for a quick token, and is not counted among the shortfalls.
   */
  slowTokenReserve: bigint;
  /** The NEAR that the payer can spend now. */
  available: bigint;
  fts: { contractId: string; metadata: FtMetadata | null; needed: bigint; held: bigint }[];
  nfts: { contractId: string; needed: number; held: number }[];
  /** The NFTs that were named, or else the first that the payer owns. Pass it on to `createDrop` or `addLinks`. */
  nftTokenIds: Record<string, string[]>;
  /** What a claim has to attach, which a slow token raises. Above 100 TGas, not every wallet can claim. */
  requiredGas: bigint;
  /** What the payer lacks. Empty when they can go ahead. */
  shortfalls: LinkdropError[];
}

type PlainQuote = Omit<DropQuote, "slowTokenReserve">;

type AskQuote = (keys: { key_data: KeyData[]; key_count?: number; nft_token_ids?: string[] }) => Promise<Quote>;

async function heldNfts(
  client: Client,
  { payerId }: Funding,
  nft: { contractId: string; needed: number },
  parameters: FundingParameters,
) {
  const { contractId, needed } = nft;
  const holder = { contractId, accountId: payerId };
  if (!idsOn(parameters.nftTokenIds, contractId)) return listNfts(client, { ...holder, limit: needed });
  const tokenIds = checkedNftIds(parameters.nftTokenIds, contractId, needed);
  return ownedNfts(client, {
    ...holder,
    tokenIds,
    onChecked: (done) => parameters.onChecked?.({ done, total: needed }),
  });
}

/** One view takes only so many links and NFT ids, so the parts are quoted apart, and what they share is counted once. */
async function askInParts(
  ask: AskQuote,
  { batches, linkCount }: Funding,
  nftIds: string[],
  { onChecked }: FundingParameters,
) {
  const split = batches.map(quotedKeys);
  const plain = split.reduce((sum, { key_data }) => sum - key_data.length, linkCount);
  const parts = [
    ...(plain > 0 ? [{ key_data: [], key_count: plain }] : []),
    ...split.flatMap(({ key_data }) => (key_data.length > 0 ? [{ key_data }] : [])),
    ...chunks(nftIds, 100).map((ids) => ({ key_data: [], nft_token_ids: ids })),
  ];
  const shared = await ask({ key_data: [] });
  let done = 0;
  const quotes = await mapLimited(parts, VIEWS_AT_ONCE, async (part) => {
    const quote = await ask(part);
    onChecked?.({ done: ++done, total: parts.length });
    return quote;
  });
  const sum = (item: Exclude<keyof Quote, "reserve">) =>
    quotes.reduce((total, quote) => total + BigInt(quote[item]) - BigInt(shared[item]), BigInt(shared[item]));
  return { sum, requiredGas: BigInt(shared.required_gas) };
}

export function gasReserveFor(prices: Settings, transactions: number): bigint {
  const bought = BigInt(Math.min(transactions, TRANSACTIONS_AT_ONCE + REFUNDS_ON_THEIR_WAY));
  const perGas = bought * BigInt(prices.purchase_yocto_per_gas) + BigInt(transactions) * BigInt(prices.yocto_per_gas);
  return gasFor("addKeys") * perGas;
}

function shortfallsOf(payerId: string, quote: Omit<PlainQuote, "shortfalls">): LinkdropError[] {
  const lack = (code: string, held: string, needed: string, facts: Record<string, unknown>) =>
    new LinkdropError(code, `${payerId} has ${held} and needs ${needed}.`, facts);
  const { available, total, gasReserve } = quote;
  const shortfalls: LinkdropError[] = [];
  if (available < total + gasReserve) {
    const up = (yocto: bigint) => formatNear(yocto, { places: 4, round: "up" });
    const needed = `${up(total + gasReserve)}, of which ${up(gasReserve)} buys gas and mostly comes back`;
    const facts = { held: `${available}`, needed: `${total + gasReserve}` };
    shortfalls.push(lack("NotEnoughBalance", formatNear(available, { places: 4 }), needed, facts));
  }
  for (const { contractId, metadata, held, needed } of quote.fts.filter((ft) => ft.held < ft.needed)) {
    const facts = { contractId, held: `${held}`, needed: `${needed}` };
    const wanted = `${formatTokenAmount(needed, metadata)} of ${contractId}`;
    shortfalls.push(lack("NotEnoughTokens", formatTokenAmount(held, metadata), wanted, facts));
  }
  for (const nft of quote.nfts.filter(({ held, needed }) => held < needed)) {
    shortfalls.push(lack("NotEnoughNfts", `${nft.held} of the NFTs of ${nft.contractId}`, `${nft.needed}`, nft));
  }
  return shortfalls;
}

async function quoteFunding(
  client: Client,
  funding: Funding,
  ask: AskQuote,
  parameters: FundingParameters,
): Promise<PlainQuote> {
  const { payerId: accountId, linkCount, batches, stock } = funding;
  const payer = await getAccount(client, { accountId });
  if (!payer) throw accountNotFound(accountId);

  let contractRegistration = 0n;
  const fts: DropQuote["fts"] = [];
  for (const [contractId, needed] of stock.fts) {
    const terms = funding.fts.get(contractId);
    const held = await getFtBalance(client, { contractId, accountId });
    fts.push({ contractId, metadata: terms?.metadata ?? null, needed, held });
    if (terms?.needsRegistering) contractRegistration += terms.registrationCost;
  }
  const nfts: DropQuote["nfts"] = [];
  const nftTokenIds: DropQuote["nftTokenIds"] = {};
  for (const [contractId, needed] of stock.nfts) {
    const ids = await heldNfts(client, funding, { contractId, needed }, parameters);
    nfts.push({ contractId, needed, held: ids.length });
    nftTokenIds[contractId] = ids;
  }

  const nftIds = Object.values(nftTokenIds).flat();
  const { sum, requiredGas } = await askInParts(ask, funding, nftIds, parameters);
  const linkBatches = batches.length || Math.ceil(linkCount / 100);
  const transactions = 1 + linkBatches + fts.length + Math.ceil(nftIds.length / NFTS_PER_TRANSACTION);
  const quote = {
    linkCount,
    items: {
      near: sum("near"),
      callDeposits: sum("call_deposits"),
      tokenRegistration: sum("token_registration"),
      allowance: sum("allowance"),
      storage: sum("storage") + sum("nft_storage"),
      fees: sum("fees"),
      salePrice: sum("sale_price"),
      contractRegistration,
    },
    total: sum("total") + sum("nft_storage") + contractRegistration,
    refundable: sum("refundable") + sum("nft_storage"),
    gasReserve: gasReserveFor(funding.settings, transactions),
    available: payer.available + (client.wallet ? (await getBalance(client)).available : 0n),
    fts,
    nfts,
    nftTokenIds,
    requiredGas,
  };
  return { ...quote, shortfalls: shortfallsOf(accountId, quote) };
}

const TIME_FIELDS = {
  "time.start": "opensAt",
  "time.end": "expiresAt",
  "sale.start": "sale.opensAt",
  "sale.end": "sale.endsAt",
};

/** The contract names a time by its own field and in nanoseconds. */
function explainTimes(error: unknown): never {
  const argument = isLinkdropError(error, "InvalidArgument") ? `${error.facts.argument}` : "";
  const [, name] = Object.entries(TIME_FIELDS).find(([field]) => argument.endsWith(field)) ?? [];
  if (name === undefined) throw error;
  const rule = name.endsWith("opensAt") ? "a time in the future" : "a time in the future, and after opensAt";
  throw new LinkdropError("InvalidArgument", `${name} must be ${rule}.`, { argument: name }, { cause: error });
}

export interface QuoteDropParameters extends FundingParameters {
  drop: DropSpec;
  /** A longer id takes a few bytes more. By default, one like those of `newDropId`. */
  dropId?: string;
}

export function quoteNewDrop(client: Client, funding: Funding, parameters: QuoteDropParameters): Promise<PlainQuote> {
  const drop = { drop_id: parameters.dropId ?? newDropId(), account_id: funding.payerId, ...funding.wire };
  const ask: AskQuote = (keys) => viewContract(client, "quote_drop", { ...drop, ...keys });
  return quoteFunding(client, funding, ask, parameters).catch(explainTimes);
}

export function quoteMoreLinks(client: Client, funding: Funding, parameters: FundingParameters & { dropId: string }) {
  const payer = { drop_id: parameters.dropId, account_id: funding.payerId };
  const ask: AskQuote = (keys) => viewContract(client, "quote_keys", { ...payer, ...keys });
  return quoteFunding(client, funding, ask, parameters);
}

/** What `createDrop` would cost, by the contract's own figures, and whether the payer has it. It spends nothing. */
export async function quoteDrop(client: Client, parameters: QuoteDropParameters): Promise<DropQuote> {
  const funding = await fundingOfNewDrop(client, parameters);
  const quote = await quoteNewDrop(client, funding, parameters);
  return { ...quote, slowTokenReserve: await slowTokenReserve(client, funding, null) };
}

/** The same for `addLinks`. For anyone but the funder it includes a sale's price and leaves out the tokens. */
export async function quoteLinks(
  client: Client,
  parameters: FundingParameters & { dropId: string },
): Promise<DropQuote> {
  const drop = await requireDrop(client, parameters);
  const funding = await fundingOfLinks(client, drop, parameters);
  const quote = await quoteMoreLinks(client, funding, parameters);
  return { ...quote, slowTokenReserve: await slowTokenReserve(client, funding, drop) };
}
