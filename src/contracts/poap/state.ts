// Everything that is stored. Each template is a released format: add fields at its end, and never change a default.
import type { ByteString } from "../shared/native";
import { Table } from "../shared/table";
import { poapError } from "./notices";

/** An account with its share of a sale, or with the id of its approval. */
export type AccountNumbers = [accountId: string, value: number][];

export interface SeriesRecord {
  version: number;
  ownerId: string;
  mintId: bigint;
  copies: number | null;
  minted: number;
}

export interface TokenRecord {
  version: number;
  ownerId: string;
  /** Its place among its owner's tokens. */
  position: number;
  approvals: AccountNumbers;
  lastApprovalId: number;
}

const ONLY = "";
const collections = new Table("c", { version: 1, ownerId: "", seriesCount: 0, tokenCount: 0 });
const collectionDetails = new Table("C", { version: 1, metadata: "" as ByteString });

/** By account id. */
export const minters = new Table("m", { version: 1 });
/** By series id. What a mint does not need is in `seriesDetails`. */
export const allSeries = new Table<SeriesRecord>("s", { version: 1, ownerId: "", mintId: 0n, copies: null, minted: 0 });
export const seriesDetails = new Table("S", {
  version: 1,
  metadata: "" as ByteString,
  royalty: null as AccountNumbers | null,
});
/** By mint id in decimal. */
export const mintIds = new Table("i", { version: 1, seriesId: 0 });
/** By token id. */
export const tokens = new Table<TokenRecord>("t", {
  version: 1,
  ownerId: "",
  position: 0,
  approvals: [],
  lastApprovalId: 0,
});
/** By order of minting. */
export const tokenList = new Table("l", { version: 1, tokenId: "" });
/** By account id. */
export const holders = new Table("h", { version: 1, tokenCount: 0 });
/** By account id and position. */
export const holdings = new Table("H", { version: 1, tokenId: "" });

export type Collection = typeof collections.template;

export function createCollection(ownerId: string, metadata: ByteString): void {
  if (collections.has(ONLY)) throw poapError("AlreadyInitialized");
  saveCollection({ ...collections.template, ownerId });
  collectionDetails.save(ONLY, { ...collectionDetails.template, metadata });
}

export function loadCollection(): Collection {
  const collection = collections.get(ONLY);
  if (collection === null) throw poapError("NotInitialized");
  return collection;
}

export function saveCollection(collection: Collection): void {
  collections.save(ONLY, collection);
}

export function collectionMetadata(): ByteString {
  loadCollection();
  return collectionDetails.require(ONLY).metadata;
}
