// Everything that the contract stores. Each template is a released format, so add fields only at its end, and
// never change a default.
import type { ByteString } from "../shared/native";
import type { AccountNumbers } from "../shared/royalties";
import { Table } from "../shared/table";
import { poapError } from "./errors";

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
  /** The token's index in its owner's list. */
  position: number;
  approvals: AccountNumbers;
  lastApprovalId: number;
}

const SINGLE_KEY = "";
const collections = new Table("c", { version: 1, ownerId: "", seriesCount: 0, tokenCount: 0 });
const collectionDetails = new Table("C", { version: 1, metadata: "" as ByteString });

/** The approved minters, by account id. */
export const minters = new Table("m", { version: 1 });
/** The series, by series id. What a mint does not need to read is kept apart, in `seriesDetails`. */
export const allSeries = new Table<SeriesRecord>("s", { version: 1, ownerId: "", mintId: 0n, copies: null, minted: 0 });
export const seriesDetails = new Table("S", {
  version: 1,
  metadata: "" as ByteString,
  royalty: null as AccountNumbers | null,
});
/** The series that each mint id stands for. The key is the mint id in decimal. */
export const mintIds = new Table("i", { version: 1, seriesId: 0 });
/** The tokens, by token id. */
export const tokens = new Table<TokenRecord>("t", {
  version: 1,
  ownerId: "",
  position: 0,
  approvals: [],
  lastApprovalId: 0,
});
/** The id of every token, in the order of minting. */
export const tokenList = new Table("l", { version: 1, tokenId: "" });
/** How many tokens each account holds. */
export const holders = new Table("h", { version: 1, tokenCount: 0 });
/** Each account's list of tokens, by account id and position. */
export const holdings = new Table("H", { version: 1, tokenId: "" });

export type Collection = typeof collections.template;

export function createCollection(ownerId: string, metadata: ByteString): void {
  if (collections.has(SINGLE_KEY)) throw poapError("AlreadyInitialized");
  saveCollection({ ...collections.template, ownerId });
  collectionDetails.save(SINGLE_KEY, { ...collectionDetails.template, metadata });
}

export function loadCollection(): Collection {
  const collection = collections.get(SINGLE_KEY);
  if (collection === null) throw poapError("NotInitialized");
  return collection;
}

export function saveCollection(collection: Collection): void {
  collections.save(SINGLE_KEY, collection);
}

export function collectionMetadata(): ByteString {
  loadCollection();
  return collectionDetails.require(SINGLE_KEY).metadata;
}
