import { randomUUID } from "node:crypto";
import { type Hash, hashOf } from "../protocol/hash";
import type { Block } from "../runtime/types";

/** The mean of near-sandbox's shortest and longest block time, which a skipped block adds to the clock. */
const SKIPPED_BLOCK_NS = 1_300_000_000n;
const NS_PER_MS = 1_000_000n;

/** The chain of blocks, and its clock: real time plus whatever has been skipped. */
export class Blocks {
  readonly genesis: Block = { height: 0, hash: hashOf(randomUUID()), previous: null, timestampNs: realTimeNs() };
  head = this.genesis;
  private readonly byId = new Map<Hash | number, Block>([
    [this.genesis.height, this.genesis],
    [this.genesis.hash, this.genesis],
  ]);
  private skippedNs = 0n;

  get headAgeMs(): number {
    return Number((realTimeNs() + this.skippedNs - this.head.timestampNs) / NS_PER_MS);
  }

  find(heightOrHash: Hash | number): Block | undefined {
    return this.byId.get(heightOrHash);
  }

  append(skip = 0): Block {
    const { height, hash, timestampNs } = this.head;
    this.skippedNs += BigInt(skip) * SKIPPED_BLOCK_NS;
    const now = realTimeNs() + this.skippedNs;
    this.head = {
      height: height + Math.max(1, skip),
      hash: hashOf(hash),
      previous: { height, hash },
      timestampNs: now > timestampNs ? now : timestampNs + 1n,
    };
    this.byId.set(this.head.height, this.head).set(this.head.hash, this.head);
    return this.head;
  }
}

function realTimeNs(): bigint {
  return BigInt(Date.now()) * NS_PER_MS;
}
