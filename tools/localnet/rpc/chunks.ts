import bs58 from "bs58";
import type { Node } from "../node/node";
import { BLOCK_GAS_LIMIT } from "../protocol/config";
import { type Hash, hashOf, ZERO_HASH } from "../protocol/hash";
import { isRecord, type Json } from "../protocol/json";
import { shardOf } from "../protocol/shards";
import type { Transaction } from "../protocol/transaction";
import type { Block } from "../runtime/types";
import type { Method } from "./dispatch";
import { handlerError } from "./errors";
import { findBlock } from "./find-block";
import { asCount, asHash } from "./params";
import { transactionView } from "./views";

/** A chunk goes by its block's hash with the shard id mixed in. Mixing it in again gives the block's hash back. */
function mixInShard(hash: Hash, shardId: number): Hash {
  return bs58.encode(bs58.decode(hash).map((byte) => byte ^ shardId));
}

function transactionsOf({ chain, shards }: Node, block: Block, shardId: number): Transaction[] {
  return (chain.included.get(block) ?? []).filter(({ signerId }) => shardOf(shards, signerId) === shardId);
}

export function chunkHeader(node: Node, block: Block, shardId: number): Json {
  const hashes = transactionsOf(node, block, shardId).map(({ hash }) => hash);
  return {
    chunk_hash: mixInShard(block.hash, shardId),
    prev_block_hash: block.previous?.hash ?? ZERO_HASH,
    shard_id: shardId,
    height_created: block.height,
    height_included: block.height,
    gas_limit: BLOCK_GAS_LIMIT,
    tx_root: hashes.length > 0 ? hashOf(hashes.join()) : ZERO_HASH,
  };
}

function unknownChunk(chunk_hash: Hash): never {
  throw handlerError("UNKNOWN_CHUNK", { chunk_hash }, `Chunk Missing (unavailable on the node): ${chunk_hash}`);
}

function findChunk(node: Node, params: unknown): [block: Block, shardId: number] {
  const [first] = Array.isArray(params) ? params : [];
  const positional = Array.isArray(first) ? { block_id: first[0], shard_id: first[1] } : { chunk_id: first };
  const { chunk_id, block_id, shard_id }: Record<string, unknown> = isRecord(params) ? params : positional;
  if (block_id !== undefined) {
    const shardId = asCount(shard_id, "shard_id");
    if (node.shards.ids.includes(shardId)) return [findBlock(node, { block_id }), shardId];
    throw handlerError("INVALID_SHARD_ID", { shard_id: shardId }, `Shard id ${shardId} does not exist`);
  }
  const hash = asHash(chunk_id, "chunk_id");
  for (const shardId of node.shards.ids) {
    const block = node.chain.blocks.find(mixInShard(hash, shardId));
    if (block && node.holds(block)) return [block, shardId];
  }
  return unknownChunk(hash);
}

export const chunk: Method = (node, params) => {
  const [block, shardId] = findChunk(node, params);
  if (!node.member.tracksShard) unknownChunk(mixInShard(block.hash, shardId));
  const transactions = transactionsOf(node, block, shardId).map(transactionView);
  return { author: node.chain.names.rootId, header: chunkHeader(node, block, shardId), transactions, receipts: [] };
};
