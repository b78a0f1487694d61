// A drop's stock: one pool for each token contract, shared by all its links.
import { MAX_U128 } from "../../shared/args";
import type { ByteString } from "../../shared/native";
import { countKey, Table } from "../../shared/table";
import { LinkdropError } from "../errors";
import { type Drop, dropIdText, type TokenKind } from "./drops";
import { itemAt, itemBytes, LONGEST_COUNT_KEY, putItem, removeItem } from "./lists";
import { PREFIX } from "./prefixes";

export const POOL = {
  version: 1,
  /** An amount of an FT, or a count of NFTs. */
  stock: 0n,
  /** What one use takes of an FT, and what registering a claimer with it costs. */
  unit: 1n,
  registration: 0n,
  wasStocked: false,
  /** In Ggas: what the funder says that the token burns in one call, or zero. */
  gas: 0,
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

/** Token ids are UTF-8, and the oldest has slot 0. */
export function tokenAt(key: ByteString, slot: number): ByteString {
  return itemAt(PREFIX.poolTokenList + key, slot);
}

export function addToken(key: ByteString, tokenId: ByteString): void {
  putItem(PREFIX.poolTokenList + key, Number(pools.change(key).stock++), tokenId);
}

export function removeTokenAt(key: ByteString, slot: number): void {
  removeItem(PREFIX.poolTokenList + key, slot, Number(--pools.change(key).stock));
}

export const TOKEN_HEADROOM_BYTES = 2 * LONGEST_COUNT_KEY.length;

export function tokenBytes(tokenId: ByteString): number {
  return itemBytes(PREFIX.poolTokenList.length + LONGEST_COUNT_KEY.length + 1, tokenId.length);
}
