// Assets as the page lists them. They are plain JSON, so a receipt can be shown again without the network.
import {
  formatNear,
  formatTokenAmount,
  getFtMetadata,
  getNftMetadata,
  type Client,
  type DeliveredAsset,
  type FtMetadata,
  type LinkCall,
  type LinkPreview,
  type NftMetadata,
} from "../../client";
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

const nearItem = (amount: bigint): Item => ({ kind: "near", title: formatNear(amount, PLACES), source: null });

const ftItem = (contractId: string, amount: bigint, metadata: FtMetadata | null): Item => ({
  kind: "ft",
  title: formatTokenAmount(amount, metadata, PLACES),
  source: metadata?.name ? `${metadata.name} · ${contractId}` : contractId,
  image: metadata?.icon,
});

const nftItem = (source: string, untitled: string, { title, mediaUrl, description }: NftMetadata): Item => ({
  kind: "nft",
  title: title ?? untitled,
  source,
  image: mediaUrl,
  details: description,
});

const tokenItem = (contractId: string, tokenId: string, metadata: NftMetadata): Item =>
  nftItem(`NFT · ${contractId}`, `Token ${plainText(tokenId, 64) ?? ""}`, metadata);

/** A series contract can show the token that a drop's call is going to mint. */
async function mintItem(client: Client, contractId: string, dropId: string | null): Promise<Item | null> {
  if (!/^\d+$/.test(dropId ?? "") || !Number.isSafeInteger(Number(dropId))) return null;
  const ask = (method: string, args?: object) => view(client, { contractId, method, args }).catch(nullIfRefused);
  const [series, collection] = await Promise.all([
    ask("get_series_info", { mint_id: Number(dropId) }),
    ask("nft_metadata"),
  ]);
  if (!series) return null;
  return nftItem(
    `NFT minted for you · ${contractId}`,
    "Keepsake",
    readNftMetadata(dig(series, "metadata"), collection),
  );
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

export async function offeredItems(client: Client, preview: LinkPreview): Promise<Item[]> {
  return [
    ...(preview.near > 0n ? [nearItem(preview.near)] : []),
    ...preview.fts.map(({ contractId, amount, metadata }) => ftItem(contractId, amount, metadata)),
    ...preview.nfts.map(({ contractId, tokenId, metadata }) => tokenItem(contractId, tokenId, metadata)),
    ...(await Promise.all(preview.calls.map((call) => callItem(client, call, preview.dropId)))),
  ];
}

/** Read again rather than taken from the offer: another claim may have had the NFT that was on show. */
export function deliveredItems(client: Client, assets: DeliveredAsset[], dropId: string | null): Promise<Item[]> {
  async function describe(asset: DeliveredAsset): Promise<Item> {
    switch (asset.kind) {
      case "near":
        return nearItem(asset.amount);
      case "ft":
        return ftItem(asset.contractId, asset.amount, await getFtMetadata(client, asset));
      case "nft":
        return tokenItem(asset.contractId, asset.tokenId, await getNftMetadata(client, asset));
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
