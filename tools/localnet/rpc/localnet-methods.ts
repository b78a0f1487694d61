// Methods that no real node has. They choose what is chance on a real network or save requests, and change no rule.
import type { Submission } from "../node/chain";
import type { Choices, PoolSettings, TimingSettings } from "../harsh-settings";
import type { Pool } from "../pool/types";
import type { Json } from "../protocol/json";
import { InvalidTransaction } from "../runtime/types";
import type { Method } from "./dispatch";
import { invalidTransaction } from "./errors";
import { report } from "./instant-replies";
import { asList, asObject, asText, expected } from "./params";
import { query } from "./query";
import { asTransaction } from "./transaction-methods";

export interface Controls {
  harden(choices: Choices<TimingSettings>): void;
  startPool(choices: Choices<PoolSettings>, port?: number): Promise<Pool>;
}

const sendBlocks: Method = async (node, params) => {
  const blocks = asList(asObject(params, "params").blocks, "blocks").map((block) =>
    asList(block, "blocks[]").map((tx) => asTransaction(tx, "blocks[][]")),
  );
  const replyFor = (submission: Submission): Promise<Json> =>
    report(node, submission, "FINAL").catch((error: unknown) => {
      if (error instanceof InvalidTransaction) return { error: invalidTransaction(error).body };
      throw error;
    });
  const replies = await Promise.all(
    node.producer.submitBlocks(blocks).map((block) => Promise.all(block.map(replyFor))),
  );
  await node.producer.finalise();
  return replies;
};

/** The result of each query, or null where `query` would answer with an error. */
const queryMany: Method = (node, params) => {
  const answer = async (request: unknown): Promise<Json> => query(node, request);
  const requests = asList(asObject(params, "params").queries, "queries");
  return Promise.all(requests.map((request) => answer(request).catch(() => null)));
};

export function localnetMethods(controls: Controls): Record<string, Method> {
  const pools = new Map<string, Pool>();
  const onPool =
    (act: (pool: Pool, fields: Record<string, unknown>) => Promise<unknown>): Method =>
    async (_node, params) => {
      const { url, ...fields } = asObject(params, "params");
      const pool = pools.get(asText(url, "url")) ?? expected("url", "the address of a pool");
      return ((await act(pool, fields)) ?? {}) as Json;
    };
  return {
    localnet_send_blocks: sendBlocks,
    localnet_query_many: queryMany,
    localnet_harden(_node, params) {
      controls.harden(asObject(params, "params"));
      return {};
    },
    async localnet_start_pool(_node, params) {
      const pool = await controls.startPool(asObject(params, "params"));
      pools.set(pool.url, pool);
      return { url: pool.url, historyUrl: pool.historyUrl };
    },
    localnet_pool_set: onPool((pool, choices) => pool.set(choices)),
    localnet_pool_pin: onPool((pool, pin) => pool.pin(pin)),
    localnet_pool_unpin: onPool((pool) => pool.unpin()),
    localnet_pool_catch_up: onPool((pool) => pool.catchUp()),
    localnet_pool_requests: onPool((pool) => pool.requests()),
    localnet_pool_stop: onPool((pool) => pool.stop()),
  };
}
