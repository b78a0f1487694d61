import { sha256 } from "@noble/hashes/sha2.js";
import bs58 from "bs58";
import { signerOf, type Client } from "../client";
import { LinkdropError } from "../errors";
import { queryLatest, recheckIfMissing } from "../near/freshness";
import { rpcRefusal, triesWhileBehind } from "../near/rpc";
import { transact, type Journal } from "../near/transact";

const YOCTO_BURNT_PER_PUBLISHED_BYTE = 10n ** 20n;
const WASM_MAGIC = [0x00, 0x61, 0x73, 0x6d];

/** The name under which `code` is published: its SHA-256 in base58. */
export const trialCodeHash = (code: Uint8Array): string => bs58.encode(sha256(code));

/** What publishing burns, in yoctoNEAR, gas aside. It is never returned. */
export const publishingCost = (code: Uint8Array): bigint => BigInt(code.length) * YOCTO_BURNT_PER_PUBLISHED_BYTE;

export function decodeCodeHash(codeHash: string): Uint8Array {
  const bytes = typeof codeHash === "string" && codeHash.length <= 44 ? bs58.decodeUnsafe(codeHash) : undefined;
  if (bytes?.length === 32) return bytes;
  throw new LinkdropError("InvalidArgument", "A code hash is 32 bytes in base58.");
}

async function findCode(client: Client, codeHash: string): Promise<true | null> {
  const { error } = await queryLatest(client, { request_type: "view_global_contract_code", code_hash: codeHash });
  if (error && error.cause !== "NO_GLOBAL_CONTRACT_CODE") throw rpcRefusal("a query for published code", error);
  return error ? null : true;
}

/** A wrong "no" would have the code paid for again, so it is taken only from a node that has caught up. */
export async function isTrialCodePublished(client: Client, { codeHash }: { codeHash: string }): Promise<boolean> {
  decodeCodeHash(codeHash);
  return (await recheckIfMissing(client, () => findCode(client, codeHash))) !== null;
}

export async function requirePublished(client: Client, codeHash: string): Promise<void> {
  if (await isTrialCodePublished(client, { codeHash })) return;
  const message = `The trial code ${codeHash} is not published on this network. The funder must publish it first.`;
  throw new LinkdropError("CodeNotPublished", message, { codeHash });
}

/**
 * Publishes the code as a global contract, unless anyone already has. It is published by hash, so nobody can change
 * it afterwards, and one publication serves every funder on the network.
 */
export async function publishTrialCode(
  client: Client,
  { code, journal }: { code: Uint8Array; journal?: Journal },
): Promise<{ codeHash: string; wasPublished: boolean }> {
  if (!WASM_MAGIC.every((byte, index) => code[index] === byte)) {
    throw new LinkdropError("InvalidArgument", "The trial code is not a wasm file.");
  }
  const codeHash = trialCodeHash(code);
  if (await isTrialCodePublished(client, { codeHash })) return { codeHash, wasPublished: true };

  const actions = [{ deployGlobalContract: { code, deployMode: { CodeHash: {} } } }];
  const plan = { receiverId: signerOf(client).accountId, actions };
  await transact(client, { plan, journal, step: `publish ${codeHash}` });
  // The code reaches the shards a few blocks after the transaction ends.
  for await (const _ of triesWhileBehind(client)) {
    if (await findCode(client, codeHash)) return { codeHash, wasPublished: false };
  }
  const message = `The code ${codeHash} was paid for and has not appeared yet. Wait for it: publishing again would pay again.`;
  throw new LinkdropError("OutcomeUnknown", message, { codeHash });
}
