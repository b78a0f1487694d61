// Assets as the page lists them. They are plain JSON in no language, so a receipt can be shown again without the network.
import type { Client, DeliveredAsset, LinkCall, LinkTerms, NftId, Undelivered } from "../../client";
import { mapLimited, VIEWS_AT_ONCE } from "../../client/batches";
import { dig } from "../../client/json";
import { nullIfRefused, view } from "../../client/near/query";
import { plainText } from "../../client/text";
import { getFtMetadata } from "../../client/tokens";
import { readNftLook, type NftLook } from "./nft-look";

interface NearItem {
  kind: "near";
  yocto: string;
  isForNewAccounts?: boolean;
}

export interface FtItem {
  kind: "ft";
  contractId: string;
  units: string;
  decimals: number;
  /** Null if the token has no usable metadata. */
  symbol: string | null;
  name: string | null;
  image: string | null;
}

export interface NftItem extends NftLook {
  kind: "nft";
  contractId: string;
  /** Null for one that the claim mints, and for one that `mayDiffer` and is not chosen yet. */
  tokenId: string | null;
  /** The claim may give another of the drop's NFTs. */
  mayDiffer?: boolean;
}

interface CallItem {
  kind: "call";
  receiverId: string | null;
  method: string;
  args: string | null;
  yocto: string;
}

/** The first release stored its items like this, in English. */
interface WordedItem {
  kind: "near" | "ft" | "nft" | "call";
  title: string;
  source: string | null;
  image?: string | null;
  details?: string | null;
}

export type Item = (NearItem | FtItem | NftItem | CallItem | WordedItem) & { outcome?: DeliveredAsset["outcome"] };

const LONGEST_ARGUMENTS = 2000;
const LONGEST_STORED_IMAGE = 50_000;

async function ftItem(client: Client, { contractId, amount }: { contractId: string; amount: bigint }): Promise<Item> {
  const metadata = await getFtMetadata(client, { contractId });
  const { decimals = 0, symbol = null, name = null, icon: image = null } = metadata ?? {};
  return { kind: "ft", contractId, units: `${amount}`, decimals, symbol, name, image };
}

async function tokenItem(client: Client, { contractId, tokenId }: NftId): Promise<NftItem> {
  const request = view(client, { contractId, method: "nft_token", args: { token_id: tokenId } });
  const look = readNftLook(dig(await request.catch(nullIfRefused), "metadata"));
  return { kind: "nft", contractId, tokenId: plainText(tokenId, 64) ?? "", ...look };
}

/** A series contract can show the token that a drop's call is going to mint. */
async function mintItem(client: Client, contractId: string, dropId: string | null): Promise<Item | null> {
  if (!/^\d+$/.test(dropId ?? "") || !Number.isSafeInteger(Number(dropId))) return null;
  const args = { mint_id: Number(dropId) };
  const series = await view(client, { contractId, method: "get_series_info", args }).catch(nullIfRefused);
  return series ? { kind: "nft", contractId, tokenId: null, ...readNftLook(dig(series, "metadata")) } : null;
}

async function callItem(client: Client, call: LinkCall, dropId: string | null): Promise<Item> {
  const { receiverId, method, args, deposit } = call;
  const minted = method === "nft_mint" && receiverId !== null && (await mintItem(client, receiverId, dropId));
  if (minted) return minted;
  const shown = plainText(args, LONGEST_ARGUMENTS);
  return {
    kind: "call",
    receiverId,
    method: plainText(method, 256) ?? "",
    args: shown && args.length > LONGEST_ARGUMENTS ? `${shown}…` : shown,
    yocto: `${deposit}`,
  };
}

type Offered = Pick<
  LinkTerms,
  "near" | "nearOnlyForNewAccounts" | "fts" | "nfts" | "nftsMayDiffer" | "calls" | "dropId"
>;

export async function offeredItems(client: Client, terms: Offered): Promise<Item[]> {
  const { near, nearOnlyForNewAccounts: isForNewAccounts, fts, nfts, nftsMayDiffer: mayDiffer, calls, dropId } = terms;
  const nearItems: Item[] = near > 0n ? [{ kind: "near", yocto: `${near}`, isForNewAccounts }] : [];
  const others = await Promise.all([
    mapLimited(fts, VIEWS_AT_ONCE, (ft) => ftItem(client, ft)),
    mapLimited(nfts, VIEWS_AT_ONCE, async (nft) => ({ ...(await tokenItem(client, nft)), mayDiffer })),
    mapLimited(calls, VIEWS_AT_ONCE, (call) => callItem(client, call, dropId)),
  ]);
  return [...nearItems, ...others.flat()];
}

export async function undeliveredItems(client: Client, entries: Undelivered[], dropId: string | null): Promise<Item[]> {
  const items: Item[] = [];
  for (const { fts, nfts, calls } of entries) {
    for (const ft of fts) items.push(await ftItem(client, ft));
    for (const { contractId } of nfts)
      items.push({ kind: "nft", contractId, tokenId: null, mayDiffer: true, ...readNftLook(null) });
    for (const call of calls) items.push(await callItem(client, call, dropId));
  }
  return items;
}

/** Read again rather than taken from the offer: another claim may have had the NFT that was on show. */
export function deliveredItems(client: Client, assets: DeliveredAsset[], dropId: string | null): Promise<Item[]> {
  async function describe(asset: DeliveredAsset): Promise<Item> {
    switch (asset.kind) {
      case "near":
        return { kind: "near", yocto: `${asset.amount}` };
      case "ft":
        return ftItem(client, asset);
      case "nft":
        return tokenItem(client, asset);
      case "call":
        return callItem(client, { ...asset, args: "" }, dropId);
    }
  }
  const worthListing = assets.filter((asset) => asset.kind !== "near" || asset.amount > 0n);
  return Promise.all(worthListing.map(async (asset) => ({ ...(await describe(asset)), outcome: asset.outcome })));
}

/** A stranger's picture must not fill the storage that recovery phrases need. */
export const withoutLargeImages = (items: Item[]): Item[] =>
  items.map((item) =>
    "image" in item && (item.image?.length ?? 0) > LONGEST_STORED_IMAGE / items.length
      ? { ...item, image: null }
      : item,
  );
