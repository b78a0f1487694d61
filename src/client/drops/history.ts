// Who claimed a link. The contract keeps only a count, so this searches the blocks that the node still has.
import type { DropInfo } from "../../contract/wire/index";
import { mapLimited, VIEWS_AT_ONCE } from "../batches";
import { claimEventOf } from "../claims/result";
import type { Client } from "../client";
import { viewContract } from "../contract";
import { isLinkdropError, nullOn } from "../errors";
import { normalizePublicKey } from "../keys";
import { getBlock, view } from "../near/query";
import { rpc } from "../near/rpc";
import { findTransaction } from "../near/send";

/** How long before the count rose its transaction is looked for. A congested shard can delay a receipt. */
const MOST_BLOCKS_BACK = 30;
/** A height can have no block. This many in a row are taken for the end of the node's memory. */
const MOST_SKIPPED_HEIGHTS = 8;

export interface PastClaim {
  publicKey: string;
  use: number;
  accountId: string;
  isNewAccount: boolean;
  time: Date;
  height: number;
  hash: string;
}

export interface FindClaimsParameters {
  dropId: string;
  /** Only these links' claims. */
  publicKeys?: readonly string[];
  /** Only claims after this block, such as the last one that an earlier search found. */
  afterHeight?: number;
}

interface Sample {
  height: number;
  claims: number;
}

const nullIfNoBlock = (error: unknown): null => {
  if (
    isLinkdropError(error, "RpcRefused") &&
    /^(UNKNOWN|GARBAGE_COLLECTED)_(BLOCK|CHUNK)$/.test(`${error.facts.cause}`)
  ) {
    return null;
  }
  throw error;
};

async function sampleAt(client: Client, dropId: string, height: number): Promise<Sample | null> {
  const request = { method: "get_drop_information", args: { drop_id: dropId }, height };
  const drop = view<DropInfo>(client, request).catch(nullOn("UnknownDrop", "AccountNotFound", "ContractNotFound"));
  return drop.then((info) => ({ height, claims: info?.claim_count ?? 0 }), nullIfNoBlock);
}

/** The first height from `from` up to `to` that has a block. */
async function sampleFrom(client: Client, dropId: string, from: number, to: number): Promise<Sample | null> {
  for (let height = from; height < Math.min(to, from + MOST_SKIPPED_HEIGHTS); height++) {
    const sample = await sampleAt(client, dropId, height);
    if (sample) return sample;
  }
  return null;
}

/** Halves the range until it has each block at which the count rose, and by how much. */
async function* rises(client: Client, dropId: string, low: Sample, high: Sample): AsyncGenerator<Sample> {
  if (high.claims <= low.claims) return;
  const half = Math.ceil((low.height + high.height) / 2);
  const middle = await sampleFrom(client, dropId, half, high.height);
  if (middle) {
    yield* rises(client, dropId, low, middle);
    yield* rises(client, dropId, middle, high);
    return;
  }
  // A gap in the heights: go on from the blocks on either side of it.
  const inner = await blockBefore(client, dropId, low, high);
  if (inner) yield* rises(client, dropId, low, inner);
  const before = inner ?? low;
  if (high.claims > before.claims) yield { height: high.height, claims: high.claims - before.claims };
}

interface RawBlock {
  header: { height: number; prev_height: number | null; timestamp: number };
  chunks: { chunk_hash: string; height_included: number }[];
}

const blockAt = (client: Client, height: number) =>
  rpc<RawBlock>(client, "block", { block_id: height }).catch(nullIfNoBlock);

async function blockBefore(client: Client, dropId: string, low: Sample, high: Sample): Promise<Sample | null> {
  const height = (await blockAt(client, high.height))?.header.prev_height ?? 0;
  return height > low.height ? sampleAt(client, dropId, height) : null;
}

async function claimsIn(client: Client, dropId: string, { header, chunks }: RawBlock): Promise<PastClaim[]> {
  type Chunk = { transactions: { hash: string; signer_id: string }[] };
  const fresh = chunks.filter(({ height_included }) => height_included === header.height);
  const read = ({ chunk_hash }: { chunk_hash: string }) => rpc<Chunk>(client, "chunk", { chunk_id: chunk_hash });
  const transactions = (await mapLimited(fresh, VIEWS_AT_ONCE, read)).flatMap((chunk) => chunk.transactions);
  const ours = transactions.filter(({ signer_id }) => signer_id === client.contractId);

  const found = await mapLimited(ours, VIEWS_AT_ONCE, async ({ hash }): Promise<PastClaim[]> => {
    const outcome = await findTransaction(client, { hash, signerId: client.contractId });
    const event = outcome && claimEventOf(client, outcome);
    if (event?.drop_id !== dropId) return [];
    const isNewAccount = "new_account_id" in event;
    const accountId = isNewAccount ? event.new_account_id : event.account_id;
    const { height, timestamp } = header;
    return [
      {
        publicKey: event.public_key,
        use: event.use,
        accountId,
        isNewAccount,
        time: new Date(timestamp / 1e6),
        height,
        hash,
      },
    ];
  });
  return found.flat();
}

/**
 * A drop's claims, oldest first, as far back as the node remembers: a few days, unless it is archival. The drop must
 * still be open. It takes about twenty requests for each block that holds a claim.
 */
export async function findClaims(client: Client, parameters: FindClaimsParameters): Promise<PastClaim[]> {
  const { dropId, afterHeight = 0 } = parameters;
  const wanted = parameters.publicKeys && new Set(parameters.publicKeys.map(normalizePublicKey));
  await viewContract(client, "get_drop_information", { drop_id: dropId });
  const status = await rpc<{ sync_info: { earliest_block_height?: number | null } }>(client, "status", []);
  const head = (await getBlock(client)).height;
  const earliest = Math.max(afterHeight, status.sync_info.earliest_block_height ?? 0);
  const high = await sampleAt(client, dropId, head);
  const low = (await sampleFrom(client, dropId, earliest, head)) ?? { height: earliest, claims: 0 };

  const claims: PastClaim[] = [];
  let searchedTo = low.height;
  for await (const rise of high ? rises(client, dropId, low, high) : []) {
    const found: PastClaim[] = [];
    let height: number | null = rise.height;
    for (let back = 0; back < MOST_BLOCKS_BACK && height !== null && height > searchedTo; back++) {
      const block: RawBlock | null = await blockAt(client, height);
      found.unshift(...(block ? await claimsIn(client, dropId, block) : []));
      height = found.length < rise.claims ? (block?.header.prev_height ?? null) : null;
    }
    claims.push(...found);
    searchedTo = rise.height;
  }
  return claims.filter(({ publicKey }) => wanted?.has(publicKey) ?? true);
}
