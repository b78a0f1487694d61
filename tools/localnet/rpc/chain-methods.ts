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
    return { author: ROOT_ACCOUNT_ID, header, chunks: [] };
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
