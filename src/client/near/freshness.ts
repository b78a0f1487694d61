// Behind one address there may be several nodes. A read must not come from one that has yet to see our last write.
import type { Client } from "../client";
import { dig } from "../json";
import { backOff, exchange, type RpcReply } from "./rpc";

const MOST_TRIES = 5;

/** Outcomes name their block by hash, and queries by height. The height is looked up only when a query needs it. */
export function noteWrite({ shared }: Client, blockHash: string | undefined): void {
  if (blockHash !== undefined) shared.writtenBlocks.add(blockHash);
}

async function learnHeight(client: Client, blockHash: string): Promise<void> {
  const { shared } = client;
  for (let attempt = 1; attempt <= MOST_TRIES; attempt++) {
    const height = dig((await exchange(client, "block", { block_id: blockHash })).result, "header", "height");
    if (typeof height === "number") {
      shared.writtenHeight = Math.max(shared.writtenHeight, height);
      break;
    }
    if (attempt < MOST_TRIES) await backOff(client, attempt);
  }
  shared.writtenBlocks.delete(blockHash);
}

/** A query of the latest block. If no node catches up in a few tries, the chain was replaced, as a local one can be. */
export async function queryLatest(client: Client, request: object): Promise<RpcReply> {
  const { shared } = client;
  for (const blockHash of shared.writtenBlocks) await learnHeight(client, blockHash);
  for (let attempt = 1; ; attempt++) {
    const reply = await exchange(client, "query", { ...request, finality: "optimistic" });
    const height = dig(reply.result ?? reply.error?.info, "block_height");
    if (typeof height !== "number" || height >= shared.writtenHeight) return reply;
    if (attempt === MOST_TRIES) {
      shared.writtenHeight = height;
      return reply;
    }
    await backOff(client, attempt);
  }
}
