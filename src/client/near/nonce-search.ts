// Which transaction used up a nonce. Every question names its block, so the answer is the same from any node that has one.
import type { Client } from "../client";
import { LinkdropError } from "../errors";
import { dig } from "../json";
import { exchange, POOL_SPREAD, rpcRefusal, triesWhileBehind } from "./rpc";
import type { SignedTransaction } from "./sign";

interface RawBlock {
  header: { height: number; prev_height: number | null };
  chunks: { chunk_hash: string; height_included: number }[];
}

interface RawChunk {
  transactions: { hash: string; signer_id: string; public_key: string }[];
}

/** Nodes prune at different heights, so an old block is asked for more than once. */
const TRIES_FOR_AN_OLD_BLOCK = 3;
const NOT_HELD = /^(UNKNOWN|GARBAGE_COLLECTED)_(BLOCK|CHUNK)$/;

export const outcomeUnknown = (hash: string, reason: string, facts = {}) =>
  new LinkdropError("OutcomeUnknown", `It is not known whether transaction ${hash} ran: ${reason}.`, {
    hash,
    ...facts,
  });

export class NonceSearch {
  constructor(
    private readonly client: Client,
    private readonly transaction: SignedTransaction,
  ) {}

  /** The hashes of the key's transactions in the block that used up the nonce, which had happened by `spentHeight`. */
  async hashesAtSpending(spentHeight: number): Promise<string[]> {
    const { signedAt, blockHash, publicKey } = this.transaction;
    const start = await this.#held(signedAt ?? 0, () => this.#block(signedAt ?? blockHash));
    let [low, high] = [start.header.height, spentHeight];
    let spending = await this.#held(high, () => this.#keyAt(high));
    // The nonce was already used when this was signed, unless the start is only the block that an old record names.
    if (signedAt !== undefined && (await this.#held(low, () => this.#keyAt(low))).isSpent) return [];

    for (let middle = low; ;) {
      // A height without an answer may have no block, so the next one asked is nearer to one that has.
      middle = Math.ceil((middle + high) / 2);
      let key = middle < high ? await this.#keyAt(middle) : null;
      if (middle >= high) {
        const block = await this.#held(high, () => this.#block(high));
        middle = block.header.prev_height ?? 0;
        if (middle <= low) return this.#hashesIn(block, publicKey, spending.nonce);
        key = await this.#held(middle, () => this.#keyAt(middle));
      }
      if (key === null) continue;
      if (key.isSpent) [high, spending] = [middle, key];
      else low = middle;
      middle = low;
    }
  }

  async #hashesIn({ header, chunks }: RawBlock, publicKey: string, nonce: bigint | null): Promise<string[]> {
    const { signerId, hash } = this.transaction;
    for (const { chunk_hash } of chunks.filter(({ height_included }) => height_included === header.height)) {
      const chunk = await this.#held(header.height, () => this.#ask<RawChunk>("chunk", { chunk_id: chunk_hash }));
      const own = chunk.transactions.filter((other) => other.signer_id === signerId && other.public_key === publicKey);
      if (own.length > 0) return own.map((other) => other.hash);
    }
    // Deleting the key, or adding it again, uses up its nonces with no transaction of its own.
    if (nonce !== BigInt(this.transaction.nonce)) return [];
    throw outcomeUnknown(hash, `its nonce was used in block ${header.height}, and the node does not show by what`);
  }

  async #keyAt(height: number): Promise<{ isSpent: boolean; nonce: bigint | null } | null> {
    const { signerId, publicKey } = this.transaction;
    const request = { request_type: "view_access_key", account_id: signerId, public_key: publicKey, block_id: height };
    const { result, error } = await exchange(this.client, "query", request);
    if (error && NOT_HELD.test(error.cause)) return null;
    if (error && !/^UNKNOWN_(ACCOUNT|ACCESS_KEY)$/.test(error.cause)) throw rpcRefusal("a query", error);
    const shown = dig(result, "nonce");
    const nonce = typeof shown === "number" ? BigInt(shown) : null;
    return { isSpent: nonce === null || nonce >= BigInt(this.transaction.nonce), nonce };
  }

  #block(id: number | string) {
    return this.#ask<RawBlock>("block", { block_id: id });
  }

  async #ask<Result>(method: string, params: object): Promise<Result | null> {
    const { result, error } = await exchange(this.client, method, params);
    if (error && !NOT_HELD.test(error.cause)) throw rpcRefusal(method, error);
    return error ? null : (result as Result);
  }

  /** Asks about a block that is known to exist, until a node that holds it answers. */
  async #held<Answer>(height: number, ask: () => Promise<Answer | null>): Promise<Answer> {
    const isOld = height < this.client.shared.freshness.seenHeight - 10 * POOL_SPREAD.blocks;
    for await (const attempt of triesWhileBehind(this.client)) {
      const answer = await ask();
      if (answer !== null) return answer;
      if (isOld && attempt >= TRIES_FOR_AN_OLD_BLOCK) break;
    }
    const reason = "this node has forgotten that far back, so ask an archival node";
    throw outcomeUnknown(this.transaction.hash, reason, { isForgotten: true });
  }
}
