// The real wallet selector with the trial module, as an app loads it.
import { createRequire } from "node:module";
import * as today from "../../../src/client/trial/wallet-selector.ts";

export const { actionCreators, setupWalletSelector } = createRequire(import.meta.url)("@near-wallet-selector/core");

export const CLAIM_PAGE = "http://127.0.0.1/claim/";

/** `stored` is the browser's storage. */
export async function openSelector({
  drops,
  app,
  link,
  stored = new Map(),
  setupTrialWallet = today.setupTrialWallet,
}) {
  const { rpcUrl } = drops.chain;
  const notices = [];
  const options = { linkdropId: drops.id, contractId: app.id, claimPage: CLAIM_PAGE };
  const selector = await setupWalletSelector({
    network: { networkId: "testnet", nodeUrl: rpcUrl },
    fallbackRpcUrls: [rpcUrl],
    allowMultipleSelectors: true,
    storage: {
      getItem: async (key) => stored.get(key) ?? null,
      setItem: async (key, value) => void stored.set(key, value),
      removeItem: async (key) => void stored.delete(key),
    },
    modules: [setupTrialWallet({ ...options, link, onNotice: (notice) => notices.push(notice) })],
  });
  return { selector, notices, stored, wallet: await selector.wallet(today.TRIAL_WALLET_ID) };
}
