// A series is the template of one drop's tokens. Its mint id is that drop's id, and its owner that drop's funder.
import { near } from "near-sdk-js";
import { type Args, asCount, asU64, isGiven, optional } from "../shared/args";
import { caller, storageCost } from "../shared/context";
import { parseJson } from "../shared/native";
import { asTokenMetadata, metadataJson } from "../shared/nft-metadata";
import { asRoyalty } from "../shared/royalties";
import { countKey, flushTables } from "../shared/table";
import { excessOver, pay } from "./deposits";
import { poapError } from "./errors";
import { logPoapEvent } from "./events";
import { allSeries, loadCollection, mintIds, saveCollection, seriesDetails, type SeriesRecord } from "./state";
import { POAP_LIMITS, type Series, type TokenMetadata } from "./wire";

/** `update_mint_id` takes no deposit, so a new series pays in advance for the bytes that a longer id would add. */
const MINT_ID_GROWTH_BYTES = 28;

export function createSeries(args: Args): number {
  const collection = loadCollection();
  const seriesId = ++collection.seriesCount;
  const mintId = optional(args.mint_id, "mint_id", asU64) ?? BigInt(seriesId);
  const metadata = asTokenMetadata(args.metadata, "metadata");
  const royalty = optional(args.royalty, "royalty", (given, name) =>
    asRoyalty(given, name, POAP_LIMITS.royaltyReceivers),
  );

  const bytesBefore = near.storageUsage();
  takeMintId(mintId, seriesId);
  saveSeries(seriesId, { ...allSeries.template, ownerId: caller(), mintId, copies: metadata.copies });
  const json = metadataJson(metadata, "metadata", POAP_LIMITS.metadataBytes);
  seriesDetails.save(countKey(seriesId), { ...seriesDetails.template, metadata: json, royalty });
  saveCollection(collection);
  flushTables();
  const cost = storageCost(Number(near.storageUsage() - bytesBefore) + MINT_ID_GROWTH_BYTES);
  const excess = excessOver(cost, near.attachedDeposit());

  logPoapEvent("series_created", { series_id: seriesId, mint_id: `${mintId}`, owner_id: caller() });
  pay(caller(), excess);
  return seriesId;
}

export function updateMintId(oldMintId: bigint, newMintId: bigint): void {
  const seriesId = seriesIdOf(oldMintId);
  const series = loadSeries(seriesId);
  if (caller() !== series.ownerId) {
    throw poapError("Unauthorized", { method: "update_mint_id", caller: caller(), allowed: series.ownerId });
  }
  takeMintId(newMintId, seriesId);
  mintIds.remove(`${oldMintId}`);
  series.mintId = newMintId;
  saveSeries(seriesId, series);
  logPoapEvent("mint_id_changed", { series_id: seriesId, old_mint_id: `${oldMintId}`, new_mint_id: `${newMintId}` });
}

function takeMintId(mintId: bigint, seriesId: number): void {
  const taken = mintIds.get(`${mintId}`);
  if (taken !== null) {
    const facts = { mint_id: `${mintId}`, series_id: taken.seriesId, owner_id: loadSeries(taken.seriesId).ownerId };
    throw poapError("MintIdTaken", facts);
  }
  mintIds.save(`${mintId}`, { ...mintIds.template, seriesId });
}

export function seriesIdOf(mintId: bigint): number {
  const entry = mintIds.get(`${mintId}`);
  if (entry === null) throw poapError("UnknownSeries", { mint_id: `${mintId}` });
  return entry.seriesId;
}

/** The series that a view asks about. If it is named by `series_id`, it may not exist. */
export function chosenSeriesId(args: Args): number {
  return isGiven(args.series_id) ? asCount(args.series_id, "series_id") : seriesIdOf(asU64(args.mint_id, "mint_id"));
}

export function seriesExists(seriesId: number): boolean {
  return allSeries.get(countKey(seriesId)) !== null;
}

export function loadSeries(seriesId: number): SeriesRecord {
  const series = allSeries.get(countKey(seriesId));
  if (series === null) throw poapError("UnknownSeries", { series_id: seriesId });
  return series;
}

export function saveSeries(seriesId: number, series: SeriesRecord): void {
  allSeries.save(countKey(seriesId), series);
}

export function royaltyOf(seriesId: number) {
  return seriesDetails.require(countKey(seriesId)).royalty;
}

/** What a series and its tokens have in common. */
export function metadataAndRoyaltyOf(seriesId: number): Pick<Series, "metadata" | "royalty"> {
  const { metadata, royalty } = seriesDetails.require(countKey(seriesId));
  return { metadata: parseJson(metadata) as TokenMetadata, royalty: royalty && Object.fromEntries(royalty) };
}

export function describeSeries(seriesId: number): Series {
  const { mintId, ownerId } = loadSeries(seriesId);
  return { series_id: seriesId, mint_id: mintId, ...metadataAndRoyaltyOf(seriesId), owner_id: ownerId };
}
