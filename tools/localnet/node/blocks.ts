import { randomUUID } from "node:crypto";
import { type Hash, hashOf } from "../protocol/hash";
import type { Block } from "../runtime/types";

/** The mean of near-sandbox's shortest and longest block time, which a skipped block adds to the clock. */
const SKIPPED_BLOCK_NS = 1_300_000_000n;
/** What one adds once blocks are timed: a public network's block time. */
const SKIPPED_TIMED_BLOCK_NS = 600_000_000n;
const NS_PER_MS = 1_000_000n;

/** The chain of blocks, and its clock: real time plus whatever has been skipped. */
export class Blocks {
  readonly genesis: Block = { height: 0, hash: hashOf(randomUUID()), previous: null, timestampNs: realTimeNs() };
  head = this.genesis;
  /** The last block that was final as soon as it was made, if timed blocks have followed it. */
  lastInstant: Block | null = null;
  private readonly made = [this.genesis];
  private readonly byId = new Map<Hash | number, Block>([
    [this.genesis.height, this.genesis],
    [this.genesis.hash, this.genesis],
  ]);
  /** A timed chain that fast-forwards has an empty block at each height between, made when it is first asked for. */
  private readonly leaps: { from: Block; toHeight: number }[] = [];
  private skippedNs = 0n;

  get headAgeMs(): number {
    return Number((realTimeNs() + this.skippedNs - this.head.timestampNs) / NS_PER_MS);
  }

  find(heightOrHash: Hash | number): Block | undefined {
    return this.byId.get(heightOrHash) ?? (typeof heightOrHash === "number" ? this.fill(heightOrHash) : undefined);
  }

  atOrBefore(height: number): Block {
    return this.find(height) ?? this.made.findLast((block) => block.height < height) ?? this.genesis;
  }

  atOrAfter(height: number): Block {
    return this.find(height) ?? this.made.find((block) => block.height > height) ?? this.head;
  }

  /** The newest block up to `head` that has blocks on the next `depth` heights. At a depth of 2 it is final. */
  confirmed(head: Block, depth: 1 | 2): Block {
    const { lastInstant } = this;
    if (!lastInstant || head.height <= lastInstant.height) return head;
    for (let height = head.height - depth; height > lastInstant.height; height--) {
      const block = this.find(height);
      if (block && this.find(height + 1) && this.find(height + depth)) return block;
    }
    return lastInstant;
  }

  /** `skip` moves on by that many heights, with their time. With `missesOne`, the next height gets no block. */
  append(skip = 0, missesOne = false): Block {
    const from = this.head;
    const height = from.height + (skip || (missesOne ? 2 : 1));
    if (this.lastInstant && skip > 1) this.leaps.push({ from, toHeight: height });
    this.skippedNs += BigInt(skip) * (this.lastInstant ? SKIPPED_TIMED_BLOCK_NS : SKIPPED_BLOCK_NS);
    const now = realTimeNs() + this.skippedNs;
    this.head = this.add(height, hashOf(from.hash), now > from.timestampNs ? now : from.timestampNs + 1n);
    this.made.push(this.head);
    return this.head;
  }

  private fill(height: number): Block | undefined {
    const from = this.leaps.find((leap) => leap.from.height < height && height < leap.toHeight)?.from;
    if (!from) return undefined;
    const timestampNs = from.timestampNs + BigInt(height - from.height) * SKIPPED_TIMED_BLOCK_NS;
    return this.add(height, hashOf(`${from.hash} ${height}`), timestampNs);
  }

  private add(height: number, hash: Hash, timestampNs: bigint): Block {
    const before = (): Block => this.atOrBefore(height - 1);
    const block = {
      height,
      hash,
      timestampNs,
      get previous() {
        return before();
      },
    };
    this.byId.set(height, block).set(hash, block);
    return block;
  }
}

function realTimeNs(): bigint {
  return BigInt(Date.now()) * NS_PER_MS;
}
