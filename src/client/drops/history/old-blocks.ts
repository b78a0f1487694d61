// Reads the past from a node, which may have dropped its old blocks, or not have the newest yet.
import type { DropInfo } from "../../../contracts/linkdrop/wire/index";
import { mapLimited, VIEWS_AT_ONCE } from "../../batches";
import type { Client } from "../../client";
import { isLinkdropError, nullOn } from "../../errors";
import { dig, isObject } from "../../json";
import { getBlock, view } from "../../near/query";
import { POOL_SPREAD, rpc, triesWhileBehind } from "../../near/rpc";
import { claimIn, type ClaimSearch, type HistoryMark, listAt, type SettledClaim } from "./past-claim";

/** Behind one address, a node that lacks a block this near the end is more likely behind than done with it. */
const RECENT_BLOCKS = 2 * POOL_SPREAD.blocks;
/** A node that does not track the shard knows none of its chunks, however old. Another may. */
const TRIES_FOR_A_CHUNK = 5;
const NO_SHARD = -1;

interface RawBlock {
  header: { hash: string; height: number; prev_height: number | null; timestamp: number };
  chunks: { chunk_hash: string; height_included: number }[];
}

function nullIfAbsent(error: unknown): null {
  const absent = /^(UNKNOWN|GARBAGE_COLLECTED)_(BLOCK|CHUNK|TRANSACTION)$/;
  if (isLinkdropError(error, "RpcRefused") && absent.test(`${error.facts.cause}`)) return null;
  throw error;
}

/** One serves all the drops of a search, so that nothing is asked twice. */
export class OldBlocks {
  #head = 0;
  #earliest?: number;
  /** By the number of shards, which changes when the network splits one. */
  readonly #shardIndexes = new Map<number, number | null>();
  readonly #blocks = new Map<number, RawBlock | null>();
  readonly #claims = new Map<number, SettledClaim[]>();

  constructor(private readonly client: Client) {}

  /** The latest final block, once it has the claims that are sought. */
  async end(search: ClaimSearch): Promise<HistoryMark> {
    let end = search.after;
    for await (const attempt of triesWhileBehind(this.client)) {
      if (this.#head === 0 || attempt > 1) this.#head = Math.max(this.#head, (await getBlock(this.client)).height);
      end = (await this.markAt(search, this.#head)) ?? end;
      if (end.claims === search.claimCount) break;
    }
    return end;
  }

  /** Where the node says that its blocks start. It can be wrong by thousands. */
  async earliest(): Promise<number> {
    return (this.#earliest ??=
      Number(dig(await rpc(this.client, "status", []), "sync_info", "earliest_block_height")) || 0);
  }

  /** Null if the node has no such block. The count is kept within the search's own. */
  markAt({ dropId, after, claimCount, openAt = Infinity }: ClaimSearch, height: number): Promise<HistoryMark | null> {
    const request = { method: "get_drop_information", args: { drop_id: dropId }, height };
    return view<DropInfo>(this.client, request)
      .catch(nullOn("UnknownDrop", "AccountNotFound", "ContractNotFound"))
      .then((drop) => drop?.claim_count ?? (height > openAt ? claimCount : 0))
      .then((claims) => ({ height, claims: Math.min(Math.max(claims, after.claims), claimCount) }), nullIfAbsent);
  }

  /** For a read at a height that is known to have a block. Null means that the node has dropped it. */
  async insist<Value>(height: number, read: () => Promise<Value | null>, leastTries = 1): Promise<Value | null> {
    for await (const attempt of triesWhileBehind(this.client)) {
      const value = await read().catch(nullIfAbsent);
      if (value !== null || (height < this.#head - RECENT_BLOCKS && attempt >= leastTries)) return value;
    }
    return null;
  }

  async block(height: number): Promise<RawBlock | null> {
    if (!this.#blocks.has(height)) this.#blocks.set(height, await this.#ask(height, "block", { block_id: height }));
    return this.#blocks.get(height) ?? null;
  }

  /** The claims whose transactions are in this block. Links sign as the contract, so they are in its shard's chunk. */
  async claimsSentIn({ header, chunks }: RawBlock): Promise<SettledClaim[]> {
    const { client } = this;
    const { height } = header;
    const known = this.#claims.get(height);
    if (known) return known;

    const shard = await this.#shardIndex(height, chunks.length);
    const hashes: string[] = [];
    for (const [index, { chunk_hash, height_included }] of chunks.entries()) {
      if (index !== (shard ?? index) || height_included !== height) continue;
      for (const sent of listAt(await this.#ask(height, "chunk", { chunk_id: chunk_hash }), "transactions")) {
        if (dig(sent, "signer_id") === client.contractId) hashes.push(`${dig(sent, "hash")}`);
      }
    }
    const time = new Date(header.timestamp / 1e6);
    const found = await mapLimited(hashes, VIEWS_AT_ONCE, async (hash) => {
      const params = { tx_hash: hash, sender_account_id: client.contractId, wait_until: "EXECUTED_OPTIMISTIC" };
      return claimIn(client, { time, height, hash }, listAt(await this.#ask(height, "tx", params), "receipts_outcome"));
    });
    this.#claims.set(height, found.flat());
    return found.flat();
  }

  /** Shards divide account names at sorted boundaries. Null if the node does not tell them: every chunk is read then. */
  async #shardIndex(height: number, shards: number): Promise<number | null> {
    if (shards > 1 && !this.#shardIndexes.has(shards)) {
      // A node that refuses the method gives `false`, and one that has just dropped the block gives null.
      const config = await this.#ask(height, "EXPERIMENTAL_protocol_config", { block_id: height }).catch(
        (error: unknown) => nullOn("RpcRefused")(error) ?? false,
      );
      if (config === null) return NO_SHARD;
      const versions = dig(config, "shard_layout");
      const boundaries = listAt(isObject(versions) && Object.values(versions)[0], "boundary_accounts");
      const index = boundaries.filter((boundary) => `${boundary}` <= this.client.contractId).length;
      this.#shardIndexes.set(shards, boundaries.length + 1 === shards ? index : null);
    }
    return this.#shardIndexes.get(shards) ?? null;
  }

  #ask<Result>(height: number, method: string, params: object): Promise<Result | null> {
    return this.insist(
      height,
      () => rpc<Result>(this.client, method, params),
      method === "chunk" ? TRIES_FOR_A_CHUNK : 1,
    );
  }
}
