import type { Node } from "../node/node";
import {
  BLOCK_GAS_LIMIT,
  EPOCH_LENGTH,
  GAS_PRICE,
  PROTOCOL_VERSION,
  TRANSACTION_VALIDITY_BLOCKS,
} from "../protocol/config";
import { hashOf, ZERO_HASH } from "../protocol/hash";
import { isRecord, type Json } from "../protocol/json";
import { TEN_SHARDS_VIEW } from "../protocol/shards";
import { epochAt } from "../runtime/actions/function-call";
import type { Block } from "../runtime/types";
import { chunkHeader } from "./chunks";
import type { Method } from "./dispatch";
import { findBlock } from "./find-block";
import { asObject } from "./params";

const findBlockOrHead = (node: Node, block_id: unknown): Block => findBlock(node, { block_id, finality: "optimistic" });
const timeOf = (block: Block): string => new Date(Number(block.timestampNs / 1_000_000n)).toISOString();
const epochId = (epoch: number): string => hashOf(`epoch ${epoch}`);

function genesisConfig({ chain }: Node): Record<string, Json> {
  return {
    protocol_version: PROTOCOL_VERSION,
    chain_id: chain.names.chainId,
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
      last_final_block: node.chain.blocks.confirmed(block, 2).hash,
      last_ds_final_block: node.chain.blocks.confirmed(block, 1).hash,
      latest_protocol_version: PROTOCOL_VERSION,
    };
    const chunks = node.shards.ids.map((shardId) => chunkHeader(node, block, shardId));
    return { author: node.chain.names.rootId, header, chunks };
  },

  status(node) {
    const head = findBlockOrHead(node, null);
    const earliest = node.claimedEarliest;
    return {
      version: { version: "localnet", build: "localnet" },
      chain_id: node.chain.names.chainId,
      genesis_hash: node.chain.blocks.genesis.hash,
      protocol_version: PROTOCOL_VERSION,
      latest_protocol_version: PROTOCOL_VERSION,
      validators: [],
      sync_info: {
        latest_block_hash: head.hash,
        latest_block_height: head.height,
        latest_block_time: timeOf(head),
        earliest_block_hash: earliest.hash,
        earliest_block_height: earliest.height,
        earliest_block_time: timeOf(earliest),
        syncing: false,
      },
    };
  },

  health: () => null,

  gas_price(node, params) {
    findBlockOrHead(node, Array.isArray(params) ? params[0] : isRecord(params) ? params.block_id : null);
    return { gas_price: `${GAS_PRICE}` };
  },

  validators({ head }) {
    const epoch = epochAt(head.height);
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
    const shard_layout = node.isTimed ? TEN_SHARDS_VIEW : undefined;
    return { ...genesisConfig(node), shard_layout, runtime_config: node.chain.config };
  },
};
