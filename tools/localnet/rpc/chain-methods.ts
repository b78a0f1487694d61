import { ROOT_ACCOUNT_ID } from "../node/genesis";
import type { Producer } from "../node/producer";
import {
  BLOCK_GAS_LIMIT,
  CHAIN_ID,
  EPOCH_LENGTH,
  GAS_PRICE,
  PROTOCOL_VERSION,
  TRANSACTION_VALIDITY_BLOCKS,
} from "../protocol/config";
import { hashOf, ZERO_HASH } from "../protocol/hash";
import { isRecord, type Json } from "../protocol/json";
import { epochAt } from "../runtime/actions/function-call";
import type { Block } from "../runtime/types";
import { handlerError } from "./errors";
import { asCount, asHash, asObject, expected } from "./params";
import { transactionView } from "./views";

export type Method = (node: Producer, params: unknown) => Json | Promise<Json>;

/** Every block is final as soon as it is made, so each finality means the head. */
export function findBlock(node: Producer, { block_id, finality, sync_checkpoint }: Record<string, unknown>): Block {
  const { blocks } = node.chain;
  if (block_id !== undefined && block_id !== null) {
    const id = typeof block_id === "string" ? asHash(block_id, "block_id") : asCount(block_id, "block_id");
    const block = blocks.find(id);
    if (block) return block;
    const data = `DB Not Found Error: ${typeof id === "number" ? "BLOCK HEIGHT" : "BLOCK"}: ${id} \n Cause: Unknown`;
    throw handlerError("UNKNOWN_BLOCK", { block_reference: { block_id: id } }, data);
  }
  if (sync_checkpoint === "genesis" || sync_checkpoint === "earliest_available") return blocks.genesis;
  if (finality !== "final" && finality !== "near-final" && finality !== "optimistic") {
    expected("finality", "final, near-final or optimistic, unless there is a `block_id`");
  }
  node.refreshHead();
  return blocks.head;
}

const findBlockOrHead = (node: Producer, block_id: unknown): Block => findBlock(node, { block_id, finality: "final" });
const timeOf = (block: Block): string => new Date(Number(block.timestampNs / 1_000_000n)).toISOString();
const epochId = (epoch: number): string => hashOf(`epoch ${epoch}`);

/** A block has one chunk, which goes by the block's own hash. */
function chunkHeader({ chain }: Producer, block: Block): Json {
  const hashes = chain.included.get(block)?.map(({ hash }) => hash);
  return {
    chunk_hash: block.hash,
    prev_block_hash: block.previous?.hash ?? ZERO_HASH,
    shard_id: 0,
    height_created: block.height,
    height_included: block.height,
    gas_limit: BLOCK_GAS_LIMIT,
    tx_root: hashes ? hashOf(hashes.join()) : ZERO_HASH,
  };
}

function findChunk(node: Producer, params: unknown): Block {
  const [first] = Array.isArray(params) ? params : [];
  const positional = Array.isArray(first) ? { block_id: first[0], shard_id: first[1] } : { chunk_id: first };
  const { chunk_id, block_id, shard_id }: Record<string, unknown> = isRecord(params) ? params : positional;
  if (block_id !== undefined) {
    if (asCount(shard_id, "shard_id") === 0) return findBlock(node, { block_id });
    throw handlerError("INVALID_SHARD_ID", { shard_id: Number(shard_id) }, `Shard id ${shard_id} does not exist`);
  }
  const chunk_hash = asHash(chunk_id, "chunk_id");
  const block = node.chain.blocks.find(chunk_hash);
  if (block) return block;
  throw handlerError("UNKNOWN_CHUNK", { chunk_hash }, `Chunk Missing (unavailable on the node): ${chunk_hash}`);
}

function genesisConfig({ chain }: Producer): Record<string, Json> {
  return {
    protocol_version: PROTOCOL_VERSION,
    chain_id: CHAIN_ID,
    genesis_time: timeOf(chain.blocks.genesis),
    genesis_height: chain.blocks.genesis.height,
    epoch_length: EPOCH_LENGTH,
    gas_limit: BLOCK_GAS_LIMIT,
    min_gas_price: `${GAS_PRICE}`,
    max_gas_price: `${GAS_PRICE}`,
    transaction_validity_period: TRANSACTION_VALIDITY_BLOCKS,
    num_block_producer_seats: 1,
    minimum_stake_ratio: [1, 6250],
  };
}

export const chainMethods: Record<string, Method> = {
  block(node, params) {
    const block = findBlock(node, Array.isArray(params) ? { block_id: params[0] } : asObject(params, "params"));
    const header = {
      height: block.height,
      hash: block.hash,
      prev_height: block.previous?.height ?? null,
      prev_hash: block.previous?.hash ?? ZERO_HASH,
      epoch_id: epochId(epochAt(block.height)),
      next_epoch_id: epochId(epochAt(block.height) + 1),
      timestamp: block.timestampNs,
      timestamp_nanosec: `${block.timestampNs}`,
      random_value: hashOf(`${block.hash} random`),
      gas_price: `${GAS_PRICE}`,
      last_final_block: block.hash,
      last_ds_final_block: block.hash,
      latest_protocol_version: PROTOCOL_VERSION,
    };
    return { author: ROOT_ACCOUNT_ID, header, chunks: [chunkHeader(node, block)] };
  },

  chunk(node, params) {
    const block = findChunk(node, params);
    const transactions = (node.chain.included.get(block) ?? []).map(transactionView);
    return { author: ROOT_ACCOUNT_ID, header: chunkHeader(node, block), transactions, receipts: [] };
  },

  status(node) {
    const head = findBlockOrHead(node, null);
    const { genesis } = node.chain.blocks;
    return {
      version: { version: "localnet", build: "localnet" },
      chain_id: CHAIN_ID,
      genesis_hash: genesis.hash,
      protocol_version: PROTOCOL_VERSION,
      latest_protocol_version: PROTOCOL_VERSION,
      validators: [],
      sync_info: {
        latest_block_hash: head.hash,
        latest_block_height: head.height,
        latest_block_time: timeOf(head),
        earliest_block_hash: genesis.hash,
        earliest_block_height: genesis.height,
        earliest_block_time: timeOf(genesis),
        syncing: false,
      },
    };
  },

  health: () => null,

  gas_price(node, params) {
    findBlockOrHead(node, Array.isArray(params) ? params[0] : isRecord(params) ? params.block_id : null);
    return { gas_price: `${GAS_PRICE}` };
  },

  validators({ chain }) {
    const epoch = epochAt(chain.blocks.head.height);
    return {
      current_validators: [],
      next_validators: [],
      current_fishermen: [],
      next_fishermen: [],
      current_proposals: [],
      prev_epoch_kickout: [],
      epoch_start_height: (epoch - 1) * EPOCH_LENGTH,
      epoch_height: epoch,
    };
  },

  genesis_config: genesisConfig,
  EXPERIMENTAL_genesis_config: genesisConfig,

  EXPERIMENTAL_protocol_config(node, params) {
    findBlock(node, asObject(params, "params"));
    return { ...genesisConfig(node), runtime_config: node.chain.config };
  },
};
