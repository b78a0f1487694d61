import { invalidArgument } from "../../shared/errors";
import { type ByteString, packRecord } from "../../shared/native";
import { unpackVersioned } from "../../shared/table";
import { LinkdropError } from "../errors";
import type { Asset as WireAsset } from "../wire";
import { callAsset } from "./call";
import { ftAsset } from "./ft";
import { ASSET, type Asset, type AssetKind, type Carrier, type Parcel } from "./kind";
import { nearAsset } from "./near";
import { nftAsset } from "./nft";
import { noAsset } from "./none";

/** Entries have no tag, so they are tried in this order. */
const KINDS: readonly AssetKind[] = [noAsset, callAsset, ftAsset, nearAsset, nftAsset];

/** A claim looks these up dozens of times, and an object is quicker than a map. */
const KINDS_BY_NAME: Record<string, AssetKind> = {};
for (const kind of KINDS) KINDS_BY_NAME[kind.name] = kind;

export function kindOf(asset: Asset): AssetKind {
  const kind = KINDS_BY_NAME[asset.kind];
  if (kind === undefined) throw new LinkdropError("UnknownFormat", { asset: asset.kind });
  return kind;
}

export function isParcel(asset: Asset): boolean {
  return kindOf(asset).carrier !== null;
}

export function carrierOf(parcel: Parcel): Carrier {
  const carrier = KINDS_BY_NAME[parcel.kind]?.carrier;
  if (!carrier) throw new LinkdropError("InconsistentState", { asset: parcel.kind });
  return carrier;
}

export function readAsset(value: unknown, name: string): Asset[] {
  for (const kind of KINDS) {
    const assets = kind.read(value, name);
    if (assets !== null) return assets;
  }
  throw invalidArgument(name, "NEAR, an FT, an NFT, a list of calls or null", value);
}

export function writeAssets(assets: Asset[]): WireAsset[] {
  const entries: WireAsset[] = [];
  for (const asset of assets) {
    const entry = kindOf(asset).write(asset);
    const previous = entries[entries.length - 1];
    if (asset.continuesList && Array.isArray(previous) && Array.isArray(entry)) previous.push(...entry);
    else entries.push(entry);
  }
  return entries;
}

export function packAsset(asset: Asset): ByteString {
  return packRecord(asset, ASSET);
}

export function unpackAsset(bytes: ByteString): Asset {
  return unpackVersioned(bytes, ASSET);
}
