import { TIMEOUT_BLOCKS } from "../harsh-settings";
import { ONE_SHARD, type ShardLayout, TEN_SHARDS } from "../protocol/shards";
import type { Block } from "../runtime/types";
import type { Chain } from "./chain";
import type { Producer } from "./producer";

/** How a member of a pool falls short of the chain itself. */
export interface Member {
  /** The height that it has reached, when the chain has reached `chainHeight`. */
  heightAt(chainHeight: number): number;
  keptBlocks: number;
  overstatedBlocks: number;
  timeoutBlocks: number;
  tracksShard: boolean;
  /** Whether it passes on a transaction that it accepts. */
  forwards: boolean;
  /** Whether it checks a transaction again with each block, and so tells the sender if it has turned invalid. */
  rechecks: boolean;
}

const FAULTLESS: Member = {
  heightAt: (chainHeight) => chainHeight,
  keptBlocks: Infinity,
  overstatedBlocks: 0,
  timeoutBlocks: TIMEOUT_BLOCKS,
  tracksShard: true,
  forwards: true,
  rechecks: false,
};

/** The chain as the node that answers a request knows it. */
export class Node {
  readonly chain: Chain;

  constructor(
    readonly producer: Producer,
    readonly member = FAULTLESS,
  ) {
    this.chain = producer.chain;
  }

  get isTimed(): boolean {
    return this.chain.blocks.lastInstant !== null;
  }

  /** Whether it answers as a public node does. The instant chain's own node tells more, and sooner. */
  get isStrict(): boolean {
    return this.isTimed || this.member !== FAULTLESS;
  }

  get shards(): ShardLayout {
    return this.isTimed ? TEN_SHARDS : ONE_SHARD;
  }

  get head(): Block {
    const { blocks } = this.chain;
    return blocks.atOrBefore(this.member.heightAt(blocks.head.height));
  }

  get final(): Block {
    return this.chain.blocks.confirmed(this.head, 2);
  }

  /** The earliest block that `status` names, which is long before the earliest that is kept. */
  get claimedEarliest(): Block {
    const { keptBlocks, overstatedBlocks } = this.member;
    return this.chain.blocks.atOrAfter(Math.max(0, this.head.height - keptBlocks - overstatedBlocks));
  }

  hasSeen(block: Block): boolean {
    return block.height <= this.head.height;
  }

  hasPruned(block: Block): boolean {
    return block.height < this.head.height - this.member.keptBlocks && block.height < this.final.height;
  }

  holds(block: Block): boolean {
    return this.hasSeen(block) && !this.hasPruned(block);
  }
}
