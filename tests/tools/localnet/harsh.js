import { createHash } from "node:crypto";
import bs58 from "bs58";
import { startNode } from "./node.js";

/** Blocks so far apart that a test makes each one itself, and no speed of machine changes what it sees. */
export const BY_HAND = { blockMs: 60_000, missedBlockRate: 0 };
export const NO_FAULTS = { lagBlocks: 0, lossRate: 0, badGatewayRate: 0 };

const SIGNATURE_BYTES = 65;

/** A chain of the test's own, with one account beside the root. */
export async function startWorld(t, code) {
  const node = await startNode();
  t.teardown(() => node.stop());
  return { node, alice: await node.createAccount({ code }) };
}

export async function makeBlocks(node, count) {
  for (let made = 0; made < count; made++) await node.rpc("sandbox_fast_forward", { delta_height: 1 });
}

export const headerAt = async (node, finality = "optimistic") => (await node.rpc("block", { finality })).header;
export const heightOf = async (node, finality) => (await headerAt(node, finality)).height;

export function hashOf(signed) {
  const body = Buffer.from(signed, "base64").subarray(0, -SIGNATURE_BYTES);
  return bs58.encode(createHash("sha256").update(body).digest());
}

export const sendTx = (node, signed, wait_until) => node.request("send_tx", { signed_tx_base64: signed, wait_until });

export const txStatus = (node, signed, wait_until = "NONE") =>
  node.request("tx", { tx_hash: hashOf(signed), sender_account_id: "test.near", wait_until });

export const causeOf = ({ error }) => error?.cause.name;
export const refusalOf = ({ error }) => error?.data.TxExecutionError?.InvalidTxError;
