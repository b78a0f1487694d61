import { invalidArgument } from "../../shared/errors";
import { LinkdropError } from "../errors";
import { type Asset, isCall, unpackAsset } from "../state/assets";
import type { Use } from "../state/uses";
import type { Asset as WireAsset } from "../wire";
import { callAsset } from "./call";
import { ftAsset } from "./ft";
import type { AssetKind, Delivery } from "./kind";
import { nearAsset } from "./near";
import { nftAsset } from "./nft";
import { noAsset } from "./none";
import { countTakenBefore } from "./tokens";

/** An entry of `assets` does not name its kind, so the kinds try to read it in this order. */
const KINDS: readonly AssetKind[] = [noAsset, callAsset, ftAsset, nearAsset, nftAsset];

/** A claim looks these up dozens of times, and an object is quicker than a map. */
const KINDS_BY_NAME: Record<string, AssetKind> = {};
for (const kind of KINDS) KINDS_BY_NAME[kind.name] = kind;

export function kindOf(asset: Asset): AssetKind {
  const kind = KINDS_BY_NAME[asset.kind];
  if (kind === undefined) throw new LinkdropError("UnknownFormat", { asset: asset.kind });
  return kind;
}

export function isTokenOrCall(asset: Asset): boolean {
  return kindOf(asset).delivery !== null;
}

/** A link's extra amount of a token is added to the first of the use's assets that gives that token. */
export function tokensAndCallsOf(use: Use, extraFts: readonly bigint[] = []): Asset[] {
  const assets = use.hasTokensOrCalls ? use.assets.map(unpackAsset).filter(isTokenOrCall) : [];
  let index = 0;
  for (const asset of assets) {
    asset.index = index++;
    const extra = extraFts.length > 0 && asset.kind === "ft" ? extraFts[asset.pool] : undefined;
    if (extra !== undefined) asset[asset.takenBefore === 0n ? "amount" : "takenBefore"] += extra;
  }
  return assets;
}

/** Those of a use's tokens and calls that have these places, as if the use gave nothing else. */
export function onlyAssetsAt(assets: Asset[], indexes: number[]): Asset[] {
  const chosen = assets.filter(({ index }) => indexes.includes(index));
  countTakenBefore(chosen.filter((asset) => !isCall(asset)));
  return chosen;
}

export function deliveryOf(asset: Asset): Delivery {
  const delivery = KINDS_BY_NAME[asset.kind]?.delivery;
  if (!delivery) throw new LinkdropError("InconsistentState", { asset: asset.kind });
  return delivery;
}

export function readAsset(value: unknown, name: string): Asset[] {
  for (const kind of KINDS) {
    const assets = kind.read(value, name);
    if (assets !== null) return assets;
  }
  throw invalidArgument(name, "NEAR, an FT, an NFT, a list of calls or null", value);
}

/** Calls that came as one list are joined into one entry again. */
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
