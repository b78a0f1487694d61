// All that is read and checked before links are quoted or paid for, so that the two agree and neither asks twice.
import type { DropInfo, Feature, KeyData, Settings } from "../../contracts/linkdrop/wire/index";
import { signerOf, type Client } from "../client";
import { viewContract } from "../contract";
import { LinkdropError } from "../errors";
import { readDescription, type WireDrop } from "./describe";
import { count, invalid } from "./fields";
import { readFtsOf, type Fts } from "./fts";
import { batchLinks } from "./link-data";
import type { DropSpec, LinkSpec } from "./spec";
import { stockFor, type NftTokenIds, type Stock } from "./stock";

export interface FundingParameters {
  /** For a quote, the number of plain links will do. */
  links: readonly LinkSpec[] | number;
  /** How many links to send tokens for, if not these: a sale is stocked before it has any. */
  stockForLinks?: number;
  nftTokenIds?: NftTokenIds;
  /** The client's signer unless given. */
  payerId?: string;
  /** Told how far a quote has come with the payer's NFTs, and then with the links. */
  onChecked?: (progress: { done: number; total: number }) => void;
}

export interface Funding {
  payerId: string;
  funderId: string;
  settings: Settings;
  /** The drop's description, or as much of it as decides what a link costs. */
  wire: WireDrop;
  fts: Fts;
  linkCount: number;
  /** Empty if only the number of links was given. */
  batches: KeyData[][];
  stock: Stock;
}

export const hasFeature = ({ features }: Settings, feature: Feature) => features?.includes(feature) === true;

export function contractTooOld(client: Client, lack: string): LinkdropError {
  const message = `${client.contractId} runs an older release, which ${lack}. Its owner can upgrade it with linkdrop deploy.`;
  return new LinkdropError("ContractTooOld", message, { contractId: client.contractId });
}

const countOf = (wanted: number, name: string) => (wanted === 0 ? 0 : count(wanted, name));

async function fundingOf(client: Client, wire: WireDrop, fts: Fts, parameters: FundingParameters): Promise<Funding> {
  const { links, stockForLinks, payerId = signerOf(client).accountId } = parameters;
  const batches = typeof links === "number" ? [] : await batchLinks(links, wire.asset_data, fts);
  const linkCount = countOf(typeof links === "number" ? links : links.length, "links");
  const stock = stockFor(wire.asset_data, countOf(stockForLinks ?? linkCount, "stockForLinks"), batches.flat());
  const settings = await viewContract(client, "get_settings", {});
  // The contract ignores arguments that it does not know, and the links would then give less than was promised.
  if (!hasFeature(settings, "extra_ft_amounts") && batches.flat().some((key) => key.extra_ft_amounts)) {
    throw contractTooOld(client, "cannot give links of one drop different amounts of a token");
  }
  if (!hasFeature(settings, "token_gas") && wire.token_gas) throw contractTooOld(client, "gives tokens fixed gas");
  if (!hasFeature(settings, "prove_account") && wire.asset_data.some(({ config }) => config?.prove_account)) {
    throw contractTooOld(client, "cannot prove a claimer's account");
  }
  if (!hasFeature(settings, "max_tries") && wire.asset_data.some(({ config }) => (config?.max_tries ?? 1) > 1)) {
    throw contractTooOld(client, "gives a call only one try");
  }
  if (!hasFeature(settings, "moves_per_key") && wire.drop_config.moves_per_key) {
    throw contractTooOld(client, "cannot let a holder move a link");
  }
  if (!hasFeature(settings, "nft_keys_config") && wire.drop_config.nft_keys_config) {
    throw contractTooOld(client, "cannot make links NFTs");
  }
  if (!wire.drop_config.nft_keys_config && batches.flat().some((key) => key.key_owner)) {
    throw invalid("A link's ownerId", "in a drop with asNfts");
  }
  return { payerId, funderId: payerId, settings, wire, fts, linkCount, batches, stock };
}

export async function fundingOfNewDrop(
  client: Client,
  parameters: FundingParameters & { drop: DropSpec },
  begun: DropInfo | null = null,
): Promise<Funding> {
  const { wire, fts } = await readDescription(client, parameters.drop, begun);
  return fundingOf(client, wire, fts, parameters);
}

/** Anyone but the funder buys links, and sends no tokens unless they ask to. */
export async function fundingOfLinks(client: Client, drop: DropInfo, parameters: FundingParameters): Promise<Funding> {
  const isFunder = (parameters.payerId ?? signerOf(client).accountId) === drop.funder_id;
  const stockForLinks = parameters.stockForLinks ?? (isFunder ? undefined : 0);
  const fts: Fts = isFunder || stockForLinks !== 0 ? await readFtsOf(client, drop) : new Map();
  const wire = { asset_data: drop.asset_data, drop_config: drop.drop_config ?? {} };
  return { ...(await fundingOf(client, wire, fts, { ...parameters, stockForLinks })), funderId: drop.funder_id };
}
