import type { Denomination } from "./amounts";
import type { Client } from "./client";
import { LinkdropError } from "./errors";
import { dig } from "./json";
import { nullIfRefused, view } from "./near/query";
import { plainText } from "./text";

export { plainText };

/** Text from a token's contract is a stranger's text: show it as text, never as markup. */
export interface FtMetadata extends Denomination {
  name: string | null;
  /** A data URL of an image. */
  icon: string | null;
}

export interface NftMetadata {
  title: string | null;
  description: string | null;
  /** An https address or a data URL of an image. */
  mediaUrl: string | null;
  collection: string | null;
}

const MOST_DECIMALS = 77;
const LONGEST_IMAGE_URL = 2_000_000;
const NFTS_PER_PAGE = 50;

const imageUrl = (value: unknown, allowed: RegExp): string | null =>
  typeof value === "string" && value.length <= LONGEST_IMAGE_URL && allowed.test(value) ? value : null;

export function readInteger(value: unknown, source: string): bigint {
  if (typeof value === "string" && /^\d{1,39}$/.test(value)) return BigInt(value);
  throw new LinkdropError("UnexpectedReply", `${source} did not give a whole number as text.`);
}

/** NEP-148. Null if the contract has no usable symbol and decimals. */
export async function getFtMetadata(
  client: Client,
  { contractId }: { contractId: string },
): Promise<FtMetadata | null> {
  const metadata = await view(client, { contractId, method: "ft_metadata" }).catch(nullIfRefused);
  const symbol = plainText(dig(metadata, "symbol"), 32);
  const decimals = dig(metadata, "decimals");
  if (symbol === null || typeof decimals !== "number") return null;
  if (!Number.isInteger(decimals) || decimals < 0 || decimals > MOST_DECIMALS) return null;
  const icon = imageUrl(dig(metadata, "icon"), /^data:image\//);
  return { symbol, decimals, name: plainText(dig(metadata, "name"), 100), icon };
}

export async function getFtBalance(client: Client, holder: { contractId: string; accountId: string }): Promise<bigint> {
  const { contractId, accountId } = holder;
  const balance = await view(client, { contractId, method: "ft_balance_of", args: { account_id: accountId } });
  return readInteger(balance, `ft_balance_of on ${contractId}`);
}

/** NEP-145: the NEAR that registering one account costs. Zero for a token without registration. */
export async function getRegistrationCost(client: Client, { contractId }: { contractId: string }): Promise<bigint> {
  try {
    const bounds = await view(client, { contractId, method: "storage_balance_bounds" });
    return readInteger(dig(bounds, "min"), `storage_balance_bounds on ${contractId}`);
  } catch (error) {
    if (error instanceof LinkdropError && error.code === "MethodNotFound") return 0n;
    throw error;
  }
}

/** What it would cost to register this account with the token now: zero if it is registered. */
export async function getMissingRegistration(
  client: Client,
  { contractId, accountId }: { contractId: string; accountId: string },
): Promise<bigint> {
  const cost = await getRegistrationCost(client, { contractId });
  if (cost === 0n) return 0n;
  const args = { account_id: accountId };
  return (await view(client, { contractId, method: "storage_balance_of", args })) === null ? cost : 0n;
}

export interface NftId {
  contractId: string;
  tokenId: string;
}

const getNft = (client: Client, { contractId, tokenId }: NftId) =>
  view(client, { contractId, method: "nft_token", args: { token_id: tokenId } });

/** Null if there is no such token. */
export async function getNftOwner(client: Client, nft: NftId): Promise<string | null> {
  const owner = dig(await getNft(client, nft), "owner_id");
  return typeof owner === "string" ? owner : null;
}

/** NEP-177 lets `media` be relative to the contract's `base_uri`. */
export function readNftMetadata(token: unknown, contract: unknown): NftMetadata {
  const media = dig(token, "media");
  const base = dig(contract, "base_uri");
  const isRelative = typeof media === "string" && typeof base === "string" && !/^[a-z]+:/i.test(media);
  const url = isRelative ? `${base.replace(/\/$/, "")}/${media.replace(/^\//, "")}` : media;
  return {
    title: plainText(dig(token, "title"), 200),
    description: plainText(dig(token, "description"), 2000),
    mediaUrl: imageUrl(url, /^(https:\/\/|data:image\/)/),
    collection: plainText(dig(contract, "name"), 200),
  };
}

/** Whatever the contract does not tell is null. */
export async function getNftMetadata(client: Client, nft: NftId): Promise<NftMetadata> {
  const [token, contract] = await Promise.all([
    getNft(client, nft).catch(nullIfRefused),
    view(client, { contractId: nft.contractId, method: "nft_metadata" }).catch(nullIfRefused),
  ]);
  return readNftMetadata(dig(token, "metadata"), contract);
}

/** NEP-181: the ids of an account's tokens, up to `limit` of them. */
export async function listNfts(
  client: Client,
  { contractId, accountId, limit = Infinity }: { contractId: string; accountId: string; limit?: number },
): Promise<string[]> {
  const ids = new Set<string>();
  while (ids.size < limit) {
    const before = ids.size;
    const args = { account_id: accountId, from_index: `${before}`, limit: Math.min(NFTS_PER_PAGE, limit - before) };
    // Some contracts panic when asked for the page after the last.
    const request = view(client, { contractId, method: "nft_tokens_for_owner", args });
    const page = await (before === 0 ? request : request.catch(nullIfRefused));
    for (const token of Array.isArray(page) ? page : []) {
      const id = dig(token, "token_id");
      if (typeof id === "string") ids.add(id);
    }
    if (ids.size === before) break;
  }
  return [...ids].slice(0, limit);
}
