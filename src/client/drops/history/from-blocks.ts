// The contract keeps only a count of claims. So this finds each block at which it rose, and then the transactions.
import type { OldBlocks } from "./old-blocks";
import {
  type ClaimSearch,
  type HistoryMark,
  MOST_BLOCKS_TO_SETTLE,
  type PastClaim,
  type SearchStep,
} from "./past-claim";

export async function* searchBlocks(node: OldBlocks, search: ClaimSearch): AsyncGenerator<SearchStep> {
  /**
   * Halves the range, and gives marks in order, so that each rise is in its mark's own block or in dropped ones.
   * `hole` is the highest height in the range that is known to have no block, whether skipped or dropped.
   */
  async function* marks(
    low: HistoryMark,
    high: HistoryMark,
    hole = low.height,
    guess = 0,
  ): AsyncGenerator<HistoryMark> {
    if (high.claims > low.claims && high.height - hole > 1) {
      const height = guess > hole && guess < high.height ? guess : Math.floor((hole + high.height) / 2);
      const middle = await node.markAt(search, height);
      if (middle) yield* marks(low, middle, hole);
      return yield* middle ? marks(middle, high) : marks(low, high, height);
    }
    if (high.claims > low.claims && hole > low.height) {
      const height = (await node.block(high.height))?.header.prev_height ?? 0;
      const before = height > low.height && (await node.insist(height, () => node.markAt(search, height)));
      if (before) yield* marks(low, before);
    }
    yield high;
  }

  let { after: last } = search;
  const end = await node.end(search);
  if (end.claims <= last.claims) return;
  for await (const reached of marks(last, end, last.height, await node.earliest())) {
    const rise = reached.claims - last.claims;
    const claims = rise > 0 ? await claimsSettledAt(node, search.dropId, reached.height, rise) : [];
    yield { claims, missed: Math.max(0, rise - claims.length), reached };
    if (reached.claims === end.claims) return;
    last = reached;
  }
}

/** Claims overlap, so the latest transaction before a rise need not be the one that caused it. */
async function claimsSettledAt(node: OldBlocks, dropId: string, height: number, count: number): Promise<PastClaim[]> {
  let block = await node.block(height);
  const hash = block?.header.hash;
  const claims: PastClaim[] = [];
  for (let back = 0; block; back++) {
    const sent = await node.claimsSentIn(block);
    claims.unshift(...sent.filter((s) => s.dropId === dropId && s.block.hash === hash).map(({ claim }) => claim));
    const previous: number | null = block.header.prev_height;
    if (claims.length >= count || back === MOST_BLOCKS_TO_SETTLE || previous === null) break;
    block = await node.block(previous);
  }
  return claims;
}
