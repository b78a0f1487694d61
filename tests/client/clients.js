import { createClient, generateKeyPair, keySigner } from "../../src/client/index.ts";
import { startFaultyNode } from "./faulty-node.js";

export const QUICK_RETRY = { firstDelayMs: 1, longestDelayMs: 5 };

/** A thirtieth of a real block, and the client's usual waits shortened to match. */
export const BLOCK_MS = 20;
export const retryAtBlockPace = { firstDelayMs: 8, longestDelayMs: 330 };

/** A client that signs as a test account, or as nobody. */
export const clientFor = (contract, account, options = {}) =>
  createClient({
    rpcUrl: contract.chain.rpcUrl,
    contractId: contract.id,
    signer: account && keySigner({ accountId: account.id, secretKey: account.key.secretKey }),
    retry: QUICK_RETRY,
    ...options,
  });

/** The same behind a faulty node of its own, which ends with the test. */
export async function faultyClientFor(t, contract, account, retry = {}) {
  const node = await startFaultyNode(contract.chain.rpcUrl);
  t.teardown(node.stop);
  return { node, client: clientFor(contract, account, { rpcUrl: node.url, retry: { ...QUICK_RETRY, ...retry } }) };
}

export const keyPairs = (count) => Array.from({ length: count }, generateKeyPair);
