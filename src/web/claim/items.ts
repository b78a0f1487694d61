// Assets as the page lists them. They are plain JSON, so a receipt can be shown again without the network.
import {
  formatNear,
  formatTokenAmount,
  getFtMetadata,
  type Client,
  type DeliveredAsset,
  type LinkCall,
  type LinkTerms,
  type NftId,
  type NftMetadata,
} from "../../client";
import { mapLimited, VIEWS_AT_ONCE } from "../../client/batches";
import { nullIfRefused, view } from "../../client/near/query";
import { dig } from "../../client/json";
import { plainText } from "../../client/text";
import { readNftMetadata } from "../../client/tokens";

export interface Item {
  kind: "near" | "ft" | "nft" | "call";
  title: string;
  /** Always names the contract, since anyone can give a token a famous symbol. */
  source: string | null;
  image?: string | null;
  /** A call's arguments, or an NFT's description. */
  details?: string | null;
  outcome?: DeliveredAsset["outcome"];
}

const LONGEST_DETAILS = 2000;
const LONGEST_STORED_IMAGE = 50_000;
const PLACES = { places: 6 };

const nearItem = (amount: bigint, source: string | null = null): Item => ({
  kind: "near",
  title: formatNear(amount, PLACES),
  source,
});

async function ftItem(client: Client, { contractId, amount }: { contractId: string; amount: bigint }): Promise<Item> {
  const metadata = await getFtMetadata(client, { contractId });
  return {
    kind: "ft",
    title: formatTokenAmount(amount, metadata, PLACES),
    source: metadata?.name ? `${metadata.name} · ${contractId}` : contractId,
    image: metadata?.icon,
  };
}

const nftItem = (source: string, untitled: string, { title, mediaUrl, description }: NftMetadata): Item => ({
  kind: "nft",
  title: title ?? untitled,
  source,
  image: mediaUrl,
  details: description,
});

/** Only a picture's relative address needs the collection's own metadata, which would be one more request. */
async function nftMetadata(client: Client, contractId: string, token: unknown): Promise<NftMetadata> {
  const own = dig(token, "metadata");
  const metadata = readNftMetadata(own, null);
  if (metadata.mediaUrl !== null || typeof dig(own, "media") !== "string") return metadata;
  return readNftMetadata(own, await view(client, { contractId, method: "nft_metadata" }).catch(nullIfRefused));
}

async function tokenItem(client: Client, { contractId, tokenId }: NftId): Promise<Item> {
  const token = await view(client, { contractId, method: "nft_token", args: { token_id: tokenId } }).catch(
    nullIfRefused,
  );
  const untitled = `Token ${plainText(tokenId, 64) ?? ""}`;
  return nftItem(`NFT · ${contractId}`, untitled, await nftMetadata(client, contractId, token));
}

/** A series contract can show the token that a drop's call is going to mint. */
async function mintItem(client: Client, contractId: string, dropId: string | null): Promise<Item | null> {
  if (!/^\d+$/.test(dropId ?? "") || !Number.isSafeInteger(Number(dropId))) return null;
  const args = { mint_id: Number(dropId) };
  const series = await view(client, { contractId, method: "get_series_info", args }).catch(nullIfRefused);
  if (!series) return null;
  return nftItem(`NFT minted for you · ${contractId}`, "Keepsake", await nftMetadata(client, contractId, series));
}

async function callItem(client: Client, call: LinkCall, dropId: string | null): Promise<Item> {
  const { receiverId, method, args, deposit } = call;
  const minted = method === "nft_mint" && receiverId !== null && (await mintItem(client, receiverId, dropId));
  if (minted) return minted;
  const payment = deposit > 0n ? `, with ${formatNear(deposit, PLACES)} from the link` : "";
  const shown = plainText(args, LONGEST_DETAILS);
  return {
    kind: "call",
    title: `Call to ${plainText(method, 256) ?? "a method"}`,
    source: `On ${receiverId ?? "your account"}${payment}`,
    details: shown && args.length > LONGEST_DETAILS ? `${shown}…` : shown,
  };
}

export async function offeredItems(client: Client, terms: LinkTerms): Promise<Item[]> {
  const { near, nearOnlyForNewAccounts, fts, nfts, calls, dropId } = terms;
  const nearItems = near > 0n ? [nearItem(near, nearOnlyForNewAccounts ? "Only for a new account" : null)] : [];
  const others = await Promise.all([
    mapLimited(fts, VIEWS_AT_ONCE, (ft) => ftItem(client, ft)),
    mapLimited(nfts, VIEWS_AT_ONCE, (nft) => tokenItem(client, nft)),
    mapLimited(calls, VIEWS_AT_ONCE, (call) => callItem(client, call, dropId)),
  ]);
  return [...nearItems, ...others.flat()];
}

/** Read again rather than taken from the offer: another claim may have had the NFT that was on show. */
export function deliveredItems(client: Client, assets: DeliveredAsset[], dropId: string | null): Promise<Item[]> {
  async function describe(asset: DeliveredAsset): Promise<Item> {
    switch (asset.kind) {
      case "near":
        return nearItem(asset.amount);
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
    (item.image?.length ?? 0) > LONGEST_STORED_IMAGE / items.length ? { ...item, image: null } : item,
  );
