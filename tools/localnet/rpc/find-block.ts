import type { Node } from "../node/node";
import type { Block } from "../runtime/types";
import { handlerError } from "./errors";
import { asCount, asHash, expected } from "./params";

/** The block that a request names. `forState` is for a query, which words a pruned block differently. */
export function findBlock(node: Node, request: Record<string, unknown>, forState = false): Block {
  const block = blockNamed(node, request);
  if (!node.hasPruned(block)) return block;
  const { height, hash } = block;
  if (!forState || height < node.claimedEarliest.height)
    unknownBlock(node, typeof request.block_id === "string" ? hash : height);
  const data = `The data for block #${height} is garbage collected on this node, use an archival node to fetch historical data`;
  throw handlerError("GARBAGE_COLLECTED_BLOCK", { block_height: height, block_hash: hash }, data);
}

function blockNamed(node: Node, { block_id, finality, sync_checkpoint }: Record<string, unknown>): Block {
  const { blocks } = node.chain;
  if (block_id !== undefined && block_id !== null) {
    const id = typeof block_id === "string" ? asHash(block_id, "block_id") : asCount(block_id, "block_id");
    const block = blocks.find(id);
    return block && node.hasSeen(block) ? block : unknownBlock(node, id);
  }
  if (sync_checkpoint === "genesis") return blocks.genesis;
  if (sync_checkpoint === "earliest_available") return node.claimedEarliest;
  if (finality !== "final" && finality !== "near-final" && finality !== "optimistic") {
    expected("finality", "final, near-final or optimistic, unless there is a `block_id`");
  }
  node.producer.refreshHead();
  return finality === "optimistic" ? node.head : blocks.confirmed(node.head, finality === "final" ? 2 : 1);
}

/** A public node answers HTTP 422 for a height that it has passed, since asking again will not help. */
function unknownBlock(node: Node, id: string | number): never {
  const data = `DB Not Found Error: ${typeof id === "number" ? "BLOCK HEIGHT" : "BLOCK"}: ${id} \n Cause: Unknown`;
  const isPassed = node.isStrict && typeof id === "number" && id < node.head.height;
  throw handlerError("UNKNOWN_BLOCK", { block_reference: { block_id: id } }, data, isPassed ? 422 : 200);
}
