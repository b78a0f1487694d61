// The contract keeps nothing of a used link, but a node still has the claim's transaction for a few days.
import { type Client, findTransaction, isLinkdropError, readEvents, rpc } from "../client";

interface RawBlock {
  header: { height: number; prev_hash: string };
  chunks: { chunk_hash: string; shard_id: number }[];
}

interface RawChunk {
  transactions: { hash: string; signer_id: string; public_key: string }[];
}

/** A claim's receipts end, and its key is deleted, within this many blocks of its transaction. */
const LONGEST_CLAIM_BLOCKS = 40;
/** Not every height has a block. */
const MOST_SKIPPED_HEIGHTS = 8;

const nullIfForgotten = (error: unknown) => {
  if (isLinkdropError(error, "RpcRefused")) return null;
  throw error;
};

export async function latestHeight(client: Client): Promise<number> {
  return (await rpc<RawBlock>(client, "block", { finality: "optimistic" })).header.height;
}

/** Finds who claimed a link: first the block where its access key went, then its transaction just before. */
export class ClaimerSearch {
  private contractShard?: number;

  private constructor(
    private readonly client: Client,
    private readonly earliest: number,
    private readonly latest: number,
  ) {}

  /** `since` is a height at which the links existed, and none had been claimed. */
  static async start(client: Client, since: number): Promise<ClaimerSearch> {
    type Status = { sync_info: { earliest_block_height?: number | null; latest_block_height: number } };
    const { sync_info: known } = await rpc<Status>(client, "status", []);
    return new ClaimerSearch(client, Math.max(since, known.earliest_block_height ?? 0), known.latest_block_height);
  }

  /** Null if the node no longer tells. */
  async claimerOf(publicKey: string, since = this.earliest): Promise<string | null> {
    const gone = await this.heightWhenGone(publicKey, Math.max(since, this.earliest));
    let id: string | number | null = gone;
    for (let step = 0; id !== null && step < LONGEST_CLAIM_BLOCKS; step++) {
      const block: RawBlock | null = await rpc<RawBlock>(this.client, "block", { block_id: id }).catch(nullIfForgotten);
      const claimer = block && (await this.claimerIn(block, publicKey));
      if (claimer) return claimer;
      id = block?.header.prev_hash ?? null;
    }
    return null;
  }

  private async heightWhenGone(publicKey: string, since: number): Promise<number | null> {
    let [low, high, gone] = [since, this.latest, this.latest];
    let wasSeen = false;
    while (low <= high) {
      const middle = Math.floor((low + high) / 2);
      const found = await this.keyAtOrAfter(publicKey, middle, high);
      if (found && !found.exists) [gone, high] = [found.height, middle - 1];
      else low = (found?.height ?? middle) + 1;
      wasSeen ||= found?.exists === true;
    }
    return wasSeen ? gone : null;
  }

  private async keyAtOrAfter(publicKey: string, first: number, last: number) {
    const request = { request_type: "view_access_key", account_id: this.client.contractId, public_key: publicKey };
    for (let height = first; height <= Math.min(last, first + MOST_SKIPPED_HEIGHTS); height++) {
      try {
        return {
          height,
          exists: "nonce" in (await rpc<object>(this.client, "query", { ...request, block_id: height })),
        };
      } catch (error) {
        if (isLinkdropError(error) && error.facts.cause === "UNKNOWN_ACCESS_KEY") return { height, exists: false };
        nullIfForgotten(error);
      }
    }
    return null;
  }

  private async claimerIn({ chunks }: RawBlock, publicKey: string): Promise<string | null> {
    const { client } = this;
    for (const { chunk_hash, shard_id } of chunks) {
      if (shard_id !== (this.contractShard ?? shard_id)) continue;
      const chunk = await rpc<RawChunk>(client, "chunk", { chunk_id: chunk_hash }).catch(nullIfForgotten);
      for (const { hash, signer_id: signerId, public_key } of chunk?.transactions ?? []) {
        if (signerId !== client.contractId || public_key !== publicKey) continue;
        this.contractShard = shard_id;
        const outcome = await findTransaction(client, { hash, signerId }).catch(nullIfForgotten);
        for (const { event, data } of outcome ? readEvents(client, outcome) : []) {
          if (event === "claim" && data.uses_remaining === 0) return data.account_id;
          if (event === "create_account_and_claim" && data.uses_remaining === 0) return data.new_account_id;
        }
      }
    }
    return null;
  }
}
