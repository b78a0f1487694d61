// What a link that can move keeps beside its record. It is stored under the link's id, which a move does not change.
import { thisAccount } from "../../shared/context";
import type { Key } from "../../shared/keys";
import type { ByteString } from "../../shared/native";
import type { AccountNumbers } from "../../shared/royalties";
import { countKey, Table } from "../../shared/table";
import { LIMITS } from "../wire";
import type { Drop } from "./drops";
import { type Link, linkId } from "./links";
import { itemAt, putItem, removeItem } from "./lists";
import { PREFIX } from "./prefixes";

export const MOVABLE = {
  version: 1,
  key: "" as Key,
  /** The moves that its own key may still make, and the allowance that is in escrow for each. */
  movesLeft: 0,
  moveAllowance: 0n,
  /** The key that it had when its passwords were set, or empty if it still has that key. */
  passwordKey: "" as Key,
  /** Whether a holder has moved it, and so it may belong to someone who did not pay for it. */
  wasPassedOn: false,

  /** The rest is for an NFT. Its owner is this contract while it has none. */
  owner: "",
  /** Its place in the list of all NFTs, and in its owner's list. */
  slot: 0,
  ownerSlot: 0,
  approvals: [] as AccountNumbers,
  nextApprovalId: 0,
  /** Whether a claim came after an approval, so that a market may hold a listing that is no longer true. */
  needsApprovalId: false,
};

export type Movable = typeof MOVABLE;

export const movables = new Table(PREFIX.movable, MOVABLE);

/** The most that the record takes, and that an NFT's fields, approvals and entries in the lists add. */
export const MOVABLE_BYTES = 210;
export const NFT_BYTES = 440 + LIMITS.approvalsPerKey * 75;

/** What the NFTs of one drop share. */
const NFT_TERMS = { version: 1, metadataJson: "" as ByteString, royalties: [] as AccountNumbers };
export type NftTerms = typeof NFT_TERMS;
export const nftTerms = new Table(PREFIX.nftTerms, NFT_TERMS);

export function isMovable(drop: Drop): boolean {
  return drop.movableBytes > 0;
}

export function movableOf(link: Link): Movable {
  return movables.require(linkId(link));
}

export function nftTermsOf(drop: Drop): NftTerms {
  return nftTerms.require(countKey(drop.number));
}

export function hasOwner({ owner }: Movable): boolean {
  return owner !== "" && owner !== thisAccount();
}

/** Each owner has a list of link ids, and the empty name has the list of them all. */
export const ALL_NFTS = "";

const lengths = new Table(PREFIX.nftListLength, { version: 1, length: 0 });
const listOf = (owner: string): ByteString => `${PREFIX.nftList}${owner}:`;

export function nftCount(owner: string): number {
  return lengths.get(owner)?.length ?? 0;
}

export function nftAt(owner: string, slot: number): Movable {
  return movables.require(itemAt(listOf(owner), slot));
}

/** Gives the slot. */
export function listNft(owner: string, link: Link): number {
  const slot = nftCount(owner);
  putItem(listOf(owner), slot, linkId(link));
  lengths.save(owner, { version: 1, length: slot + 1 });
  return slot;
}

export function unlistNft(owner: string, movable: Movable): void {
  const field = owner === ALL_NFTS ? "slot" : "ownerSlot";
  const length = --lengths.change(owner).length;
  if (length === 0) lengths.remove(owner);
  const movedId = removeItem(listOf(owner), movable[field], length);
  if (movedId !== null) movables.change(movedId)[field] = movable[field];
}
