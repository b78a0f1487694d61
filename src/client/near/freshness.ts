// The nodes behind one address are at different heights. This keeps a read from coming from too far back.
import type { Client } from "../client";
import { LinkdropError } from "../errors";
import { dig } from "../json";
import { sleep } from "./pace";
import { exchange, POOL_SPREAD, rpc, triesWhileBehind, type RpcReply } from "./rpc";

const BLOCK_MS = 600;
const LEAST_POLL_MS = 60;
/** A block from further in the future than this shows that the chain's clock and ours cannot be compared. */
const CLOCK_TOLERANCE_MS = 1000;

export function noteHeight({ shared: { freshness } }: Client, height: number): void {
  freshness.seenHeight = Math.max(freshness.seenHeight, height);
}

/** From here on, reads see at least this block. By default, the newest that any node has shown. */
export function requireHeight(client: Client, height = client.shared.freshness.seenHeight): void {
  noteHeight(client, height);
  const { freshness } = client.shared;
  freshness.leastHeight = Math.max(freshness.leastHeight, height);
}

export function noteWrite({ shared }: Client, blockHash: string | undefined): void {
  if (blockHash !== undefined) shared.freshness.writes.set(blockHash, null);
}

async function learnHeight(client: Client, blockHash: string): Promise<void> {
  for await (const _ of triesWhileBehind(client)) {
    const { result, error } = await exchange(client, "block", { block_id: blockHash });
    const height = dig(result, "header", "height");
    if (typeof height === "number") return requireHeight(client, height);
    if (error?.cause === "GARBAGE_COLLECTED_BLOCK") return;
  }
  // A block that no node shows in all that time is an old one, or else every node has passed it by now.
}

async function learnWrites(client: Client): Promise<void> {
  const { writes } = client.shared.freshness;
  for (const [blockHash, begun] of [...writes]) {
    if (!writes.has(blockHash)) continue;
    const learning = begun ?? writes.get(blockHash) ?? learnHeight(client, blockHash);
    writes.set(blockHash, learning);
    await learning.catch((error: unknown) => {
      writes.set(blockHash, null);
      throw error;
    });
    writes.delete(blockHash);
  }
}

/** A block that was made since the call will do. Without a clock to trust, so will waiting as long as a node can lag. */
async function awaitPresent(client: Client): Promise<void> {
  const calledAt = Date.now();
  const timeLeft = () => calledAt + POOL_SPREAD.ms - Date.now();
  let firstHeight: number | undefined;
  for (let poll = 0; poll <= POOL_SPREAD.blocks + 1 && timeLeft() > 0; poll++) {
    type Reply = { header: { height: number; timestamp: number } };
    const { height, timestamp } = (await rpc<Reply>(client, "block", { finality: "optimistic" })).header;
    const madeAt = Math.round(timestamp / 1e6);
    const isNew = madeAt >= calledAt && madeAt <= Date.now() + CLOCK_TOLERANCE_MS;
    if (isNew || height >= (firstHeight ??= height) + POOL_SPREAD.blocks) return requireHeight(client, height);
    await sleep(LEAST_POLL_MS + Math.min(Math.max(calledAt - madeAt, 0), BLOCK_MS));
  }
  await sleep(Math.max(timeLeft(), 0));
}

/** Makes later reads show everything that had happened on chain when this was called, whoever did it. */
export async function catchUp(client: Client): Promise<void> {
  await awaitPresent(client);
  client.shared.freshness.firstCatchUp ??= Promise.resolve();
}

/** For a thing that may have been made a moment ago: null counts only from a node that has caught up. */
export async function recheckIfMissing<Thing>(
  client: Client,
  read: () => Promise<Thing | null>,
): Promise<Thing | null> {
  const found = await read();
  if (found !== null) return found;
  await catchUp(client);
  return read();
}

/** A client that can spend must see what an earlier run, or another program, did a moment before it started. */
function catchUpOnce(client: Client): Promise<void> {
  const { freshness } = client.shared;
  return (freshness.firstCatchUp ??= catchUp(client).catch((error: unknown) => {
    freshness.firstCatchUp = undefined;
    throw error;
  }));
}

/** A query of the latest block. That something is missing is believed only from the newest height that was seen. */
export async function queryLatest(client: Client, request: object): Promise<RpcReply> {
  const { freshness } = client.shared;
  if (client.signer) await catchUpOnce(client);
  await learnWrites(client);
  const { leastHeight, seenHeight } = freshness;
  let behind = 0;
  for await (const _ of triesWhileBehind(client)) {
    const reply = await exchange(client, "query", { ...request, finality: "optimistic" });
    const height = dig(reply.result ?? reply.error?.info, "block_height");
    if (typeof height !== "number") return reply;
    noteHeight(client, height);
    const isRefusal = reply.error !== undefined || dig(reply.result, "error") !== undefined;
    behind = (isRefusal ? seenHeight : leastHeight) - height;
    if (behind <= 0) return reply;
  }
  const message = `The NEAR node stays ${behind} blocks behind what this client has already seen.`;
  throw new LinkdropError("NetworkUnavailable", message, { method: "query", reason: "it is behind" });
}
