import type { AssetData, KeyData, Quote } from "../../contract/wire/index";
import { formatNear, formatTokenAmount } from "../amounts";
import { chunks, mapLimited, VIEWS_AT_ONCE } from "../batches";
import { signerOf, type Client } from "../client";
import { gasFor, viewContract } from "../contract";
import { isLinkdropError, LinkdropError } from "../errors";
import { accountNotFound } from "../near/failures";
import { getAccount } from "../near/query";
import { getFtBalance, getFtMetadata, getMissingRegistration, getNftOwner, listNfts, type FtMetadata } from "../tokens";
import { describeDrop } from "./describe";
import { count } from "./fields";
import { newDropId } from "./id";
import { batchLinks, quotedKeys } from "./link-data";
import type { DropSpec, LinkSpec } from "./spec";
import { checkedNftIds, idsOn, NFTS_PER_TRANSACTION, stockFor, type NftTokenIds } from "./stock";

export const TRANSACTIONS_AT_ONCE = 4;
/** Gas refunds arrive a block or two after a transaction's result. */
const REFUNDS_ON_THEIR_WAY = 2;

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
  /** The NEAR that the payer can spend now. */
  available: bigint;
  fts: { contractId: string; metadata: FtMetadata | null; needed: bigint; held: bigint }[];
  nfts: { contractId: string; needed: number; held: number }[];
  /** The NFTs that were named, or else the first that the payer owns. Pass it on to `createDrop` or `addLinks`. */
  nftTokenIds: Record<string, string[]>;
  /** What a claim has to attach. Above 100 TGas, not every wallet can claim. */
  requiredGas: bigint;
  /** What the payer lacks. Empty when they can go ahead. */
  shortfalls: LinkdropError[];
}

export interface FundingParameters {
  /** For a quote, the number of plain links will do. */
  links: readonly LinkSpec[] | number;
  /** How many links to send tokens for, if not these: a sale is stocked before it has any. */
  stockForLinks?: number;
  nftTokenIds?: NftTokenIds;
  /** The client's signer unless given. */
  payerId?: string;
}

type AskQuote = (keys: { key_data: KeyData[]; key_count?: number; nft_token_ids?: string[] }) => Promise<Quote>;

export function linksToStock({ links, stockForLinks }: FundingParameters): number {
  const wanted = stockForLinks ?? (typeof links === "number" ? links : links.length);
  return wanted === 0 ? 0 : count(wanted, stockForLinks === undefined ? "links" : "stockForLinks");
}

async function heldNfts(client: Client, contractId: string, payerId: string, needed: number, named?: NftTokenIds) {
  if (!idsOn(named, contractId)) return listNfts(client, { contractId, accountId: payerId, limit: needed });
  const ids = checkedNftIds(named, contractId, needed);
  const owners = await mapLimited(ids, VIEWS_AT_ONCE, (tokenId) => getNftOwner(client, { contractId, tokenId }));
  return ids.filter((_, index) => owners[index] === payerId);
}

/** One view takes only so many links and NFT ids, so the parts are quoted apart, and what they share is counted once. */
async function askInParts(ask: AskQuote, batches: KeyData[][], plainLinks: number, nftIds: string[]) {
  const split = batches.map(quotedKeys);
  const plain = split.reduce((sum, { key_count }) => sum + key_count, plainLinks);
  const parts = [
    ...(plain > 0 ? [{ key_data: [], key_count: plain }] : []),
    ...split.flatMap(({ key_data }) => (key_data.length > 0 ? [{ key_data }] : [])),
    ...chunks(nftIds, 100).map((ids) => ({ key_data: [], nft_token_ids: ids })),
  ];
  const shared = await ask({ key_data: [] });
  const quotes = await mapLimited(parts, VIEWS_AT_ONCE, ask);
  const sum = (item: keyof Quote) =>
    quotes.reduce((total, quote) => total + BigInt(quote[item]) - BigInt(shared[item]), BigInt(shared[item]));
  return { sum, requiredGas: BigInt(shared.required_gas) };
}

async function gasReserveFor(client: Client, transactions: number): Promise<bigint> {
  const prices = await viewContract(client, "get_settings", {});
  const bought = BigInt(Math.min(transactions, TRANSACTIONS_AT_ONCE + REFUNDS_ON_THEIR_WAY));
  const perGas = bought * BigInt(prices.purchase_yocto_per_gas) + BigInt(transactions) * BigInt(prices.yocto_per_gas);
  return gasFor("addKeys") * perGas;
}

function shortfallsOf(payerId: string, quote: Omit<DropQuote, "shortfalls">): LinkdropError[] {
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

async function quoteFunding(client: Client, assetData: AssetData[], ask: AskQuote, funding: FundingParameters) {
  const { links, payerId: accountId = signerOf(client).accountId } = funding;
  const linkCount = linksToStock({ links });
  const batches = typeof links === "number" ? [] : batchLinks(links, assetData);
  const stock = stockFor(assetData, linksToStock(funding));
  const payer = await getAccount(client, { accountId });
  if (!payer) throw accountNotFound(accountId);

  let contractRegistration = 0n;
  const fts: DropQuote["fts"] = [];
  for (const [contractId, needed] of stock.fts) {
    const [metadata, held, registration] = await Promise.all([
      getFtMetadata(client, { contractId }),
      getFtBalance(client, { contractId, accountId }),
      getMissingRegistration(client, { contractId, accountId: client.contractId }),
    ]);
    fts.push({ contractId, metadata, needed, held });
    contractRegistration += registration;
  }
  const nfts: DropQuote["nfts"] = [];
  const nftTokenIds: DropQuote["nftTokenIds"] = {};
  for (const [contractId, needed] of stock.nfts) {
    const ids = await heldNfts(client, contractId, accountId, needed, funding.nftTokenIds);
    nfts.push({ contractId, needed, held: ids.length });
    nftTokenIds[contractId] = ids;
  }

  const nftIds = Object.values(nftTokenIds).flat();
  const { sum, requiredGas } = await askInParts(ask, batches, typeof links === "number" ? links : 0, nftIds);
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
    gasReserve: await gasReserveFor(client, transactions),
    available: payer.available,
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

/** What `createDrop` would cost, by the contract's own figures, and whether the payer has it. It spends nothing. */
export async function quoteDrop(client: Client, parameters: QuoteDropParameters): Promise<DropQuote> {
  const { drop, dropId = newDropId(), payerId = signerOf(client).accountId } = parameters;
  const wire = await describeDrop(client, drop);
  const ask: AskQuote = (keys) =>
    viewContract(client, "quote_drop", { drop_id: dropId, account_id: payerId, ...wire, ...keys });
  return quoteFunding(client, wire.asset_data, ask, parameters).catch(explainTimes);
}

/** The same for `addLinks`. For anyone but the funder it includes a sale's price and leaves out the tokens. */
export async function quoteLinks(
  client: Client,
  parameters: FundingParameters & { dropId: string },
): Promise<DropQuote> {
  const { dropId, payerId = signerOf(client).accountId } = parameters;
  const drop = await viewContract(client, "get_drop_information", { drop_id: dropId });
  const ask: AskQuote = (keys) => viewContract(client, "quote_keys", { drop_id: dropId, account_id: payerId, ...keys });
  const stockForLinks = parameters.stockForLinks ?? (payerId === drop.funder_id ? undefined : 0);
  return quoteFunding(client, drop.asset_data, ask, { ...parameters, stockForLinks });
}
