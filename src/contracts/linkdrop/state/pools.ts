// A drop's stock: one pool for each token contract, shared by all its links.
import { MAX_U128 } from "../../shared/args";
import type { ByteString } from "../../shared/native";
import { countKey, Table } from "../../shared/table";
import { LinkdropError } from "../errors";
import { type Drop, dropIdText, type TokenKind } from "./drops";
import { itemAt, itemBytes, LONGEST_COUNT_KEY, putItem, takeItem } from "./lists";
import { PREFIX } from "./prefixes";

export const POOL = {
  version: 1,
  /** An amount of an FT, or a count of NFTs. */
  stock: 0n,
  /** What one use takes of an FT, and what registering a claimer with it costs. */
  unit: 1n,
  registration: 0n,
  /** Only the first release set this. */
  wasStocked: false,
  /** In Ggas: what the funder says that the token burns in one call, or zero. */
  gas: 0,
  /** How much of the stock claimers can still collect, and new claims must leave. */
  kept: 0n,
  /** How many NFTs were ever put at the bottom. */
  sunk: 0,
};

export type Pool = typeof POOL;

export const pools = new Table(PREFIX.pool, POOL);

export function poolKey(dropNumber: number, index: number): ByteString {
  return countKey(dropNumber) + countKey(index);
}

export function poolOf(drop: Drop, index: number): Pool {
  return pools.require(poolKey(drop.number, index));
}

export function findPoolIndex(drop: Drop, kind: TokenKind, contractId: string): number {
  const index = drop.pools.findIndex((pool) => pool[0] === kind && pool[1] === contractId);
  if (index >= 0) return index;
  throw new LinkdropError("TokenNotInDrop", { drop_id: dropIdText(drop.id), kind, contract_id: contractId });
}

export function hasStock(drop: Drop): boolean {
  return drop.pools.some((_, index) => poolOf(drop, index).stock > 0n);
}

/** Only a token that lies about its amounts can pass 128 bits, and that must not make a callback fail. */
export function addAmount(key: ByteString, amount: bigint): void {
  const pool = pools.change(key);
  pool.stock = pool.stock + amount > MAX_U128 ? MAX_U128 : pool.stock + amount;
}

/** As many as the longest count in a storage key can name. */
const TOKEN_PLACES = 2 ** 35;

/** The bottom token has slot 0. The places form a ring, so that a token can go beneath it and none has to move. */
function placeOf(key: ByteString, slot: number): number {
  return (slot - pools.require(key).sunk + TOKEN_PLACES) % TOKEN_PLACES;
}

/** Token ids are UTF-8. */
export function tokenAt(key: ByteString, slot: number): ByteString {
  return itemAt(PREFIX.poolTokenList + key, placeOf(key, slot));
}

export function addToken(key: ByteString, tokenId: ByteString, where: "top" | "bottom"): void {
  const pool = pools.change(key);
  if (where === "bottom") pool.sunk++;
  putItem(PREFIX.poolTokenList + key, placeOf(key, where === "top" ? Number(pool.stock) : 0), tokenId);
  pool.stock++;
}

/** Gives the token's id. The top token moves into the gap. */
export function takeTokenAt(key: ByteString, slot: number): ByteString {
  const topSlot = Number(--pools.change(key).stock);
  const top = takeItem(PREFIX.poolTokenList + key, placeOf(key, topSlot));
  if (slot === topSlot) return top;
  const taken = tokenAt(key, slot);
  putItem(PREFIX.poolTokenList + key, placeOf(key, slot), top);
  return taken;
}

export const TOKEN_HEADROOM_BYTES = 2 * LONGEST_COUNT_KEY.length;

export function tokenBytes(tokenId: ByteString): number {
  return itemBytes(PREFIX.poolTokenList.length + LONGEST_COUNT_KEY.length + 1, tokenId.length);
}
