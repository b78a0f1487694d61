import type { Denomination } from "./amounts";
import { mapLimited, VIEWS_AT_ONCE } from "./batches";
import type { Client } from "./client";
import { LinkdropError, nullOn } from "./errors";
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

/** NEP-145: the NEAR that registering one account costs, or null if the token does not say. */
export async function getRegistrationCost(client: Client, { contractId }: { contractId: string }) {
  const read = (bounds: unknown) => readInteger(dig(bounds, "min"), `storage_balance_bounds on ${contractId}`);
  return view(client, { contractId, method: "storage_balance_bounds" }).then(read, nullOn("MethodNotFound"));
}

export interface Registration {
  isRegistered: boolean;
  /** The NEAR that the token keeps for the account, or zero if it does not say. */
  locked: bigint;
}

/** NEP-145: an account's standing with a token. Null for a token without registration. */
export async function getRegistration(
  client: Client,
  { contractId, accountId }: { contractId: string; accountId: string },
): Promise<Registration | null> {
  const read = (balance: unknown) => {
    const [total, available] = ["total", "available"].map((name) => /^\d{1,39}$/.exec(`${dig(balance, name)}`)?.[0]);
    // Some tokens answer with an empty balance for an account that they do not know.
    const isRegistered = balance !== null && total !== "0";
    return { isRegistered, locked: total && available ? BigInt(total) - BigInt(available) : 0n };
  };
  const args = { account_id: accountId };
  return view(client, { contractId, method: "storage_balance_of", args }).then(read, nullOn("MethodNotFound"));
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

interface NftHolder {
  contractId: string;
  accountId: string;
}

/** The ids of an account's tokens, a page at a time. `wanted` is asked for each page's size. */
async function* nftPages(client: Client, { contractId, accountId }: NftHolder, wanted: (seen: number) => number) {
  const seen = new Set<string>();
  for (let limit; (limit = Math.min(NFTS_PER_PAGE, wanted(seen.size))) > 0;) {
    const args = { account_id: accountId, from_index: `${seen.size}`, limit };
    // Some contracts panic when asked for the page after the last.
    const request = view(client, { contractId, method: "nft_tokens_for_owner", args });
    const page = await (seen.size === 0 ? request : request.catch(nullIfRefused));
    const ids = (Array.isArray(page) ? page : []).map((token) => dig(token, "token_id"));
    const fresh = [...new Set(ids)].filter((id): id is string => typeof id === "string" && !seen.has(id));
    if (fresh.length === 0) return;
    for (const id of fresh) seen.add(id);
    yield fresh;
  }
}

/** NEP-181: the ids of an account's tokens, up to `limit` of them. */
export async function listNfts(client: Client, { limit = Infinity, ...holder }: NftHolder & { limit?: number }) {
  const ids: string[] = [];
  for await (const page of nftPages(client, holder, (seen) => limit - seen)) ids.push(...page);
  return ids.slice(0, limit);
}

/**
 * Those of the tokens that the account owns. It reads the account's list for as long as that is the shorter way, and
 * then asks for each token that it has not met.
 */
export async function ownedNfts(
  client: Client,
  { tokenIds, onChecked, ...holder }: NftHolder & { tokenIds: readonly string[]; onChecked?: (done: number) => void },
): Promise<string[]> {
  const unmet = new Set(tokenIds);
  let pagesRead = 0;
  async function readList() {
    for await (const page of nftPages(client, holder, () => (unmet.size > ++pagesRead ? NFTS_PER_PAGE : 0))) {
      for (const id of page) unmet.delete(id);
      onChecked?.(tokenIds.length - unmet.size);
    }
  }
  await readList().catch(nullIfRefused);
  let checked = tokenIds.length - unmet.size;
  await mapLimited([...unmet], VIEWS_AT_ONCE, async (tokenId) => {
    if ((await getNftOwner(client, { ...holder, tokenId })) === holder.accountId) unmet.delete(tokenId);
    onChecked?.(++checked);
  });
  return tokenIds.filter((id) => !unmet.has(id));
}
