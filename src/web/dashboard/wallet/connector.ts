// All that touches NEAR Connect. It is loaded only when a wallet is first asked something.
import { NearConnector } from "@hot-labs/near-connect";
import type { NearWalletBase } from "@hot-labs/near-connect/build/types";
import { bytesToHex } from "@noble/hashes/utils.js";
import { dig } from "../../../client/json";
import { isAccountId } from "../../../client/near/account-id";
import type { Plan } from "../../../client/near/actions";
import { readDashboardConfig } from "../config";
import { connectorAction } from "./actions";
import { walletRefused, walletSilent, walletUnavailable } from "./errors";
import { SCRIPT_NONCE } from "./guard";

const config = readDashboardConfig();
const network = config.network === "mainnet" ? "mainnet" : "testnet";
const wallets = config.wallets.map((wallet) => ({ ...wallet, executor: new URL(wallet.executor, location.href).href }));

const connector = new NearConnector({
  network,
  manifest: { version: "1.0.0", wallets },
  providers: { [network]: config.rpcUrls },
  autoConnect: false,
  cspNonce: SCRIPT_NONCE,
  footerBranding: null,
  // The connector would register any "debug wallet" that it found in the browser's storage.
  storage: { get: async () => null, set: async () => {}, remove: async () => {} },
});

const checked = new Set<string>();

/** The connector would run and cache an error page as the script, and then wait for it for ever. */
async function pinnedWallet(walletId: string): Promise<NearWalletBase> {
  const pinned = wallets.find(({ id }) => id === walletId);
  if (!pinned) throw walletUnavailable("This site does not offer that wallet. Connect another.");
  if (!checked.has(walletId)) {
    const reply = await fetch(pinned.executor).catch(() => null);
    const script = reply?.ok ? await reply.arrayBuffer().catch(() => null) : null;
    const hash = script && new Uint8Array(await crypto.subtle.digest("SHA-256", script));
    if (!hash || bytesToHex(hash) !== pinned.version) {
      throw walletUnavailable(`The script of ${pinned.name} did not load. Check your connection and reload.`);
    }
    checked.add(walletId);
  }
  return connector.wallet(walletId);
}

/** The connector can only be told to give up by a click beside the wallet's frame. */
function closeFrames(): void {
  for (const backdrop of document.querySelectorAll<HTMLElement>(".hot-connector-popup .modal-container")) {
    backdrop.click();
  }
}

async function ask<Answer>(
  walletId: string,
  question: (wallet: NearWalletBase) => Promise<Answer>,
  signal?: AbortSignal,
): Promise<Answer> {
  const wallet = await pinnedWallet(walletId);
  if (signal?.aborted) throw walletSilent();
  return new Promise((resolve, reject) => {
    function giveUp() {
      reject(walletSilent());
      closeFrames();
    }
    signal?.addEventListener("abort", giveUp);
    void question(wallet)
      .then(resolve, (failure: unknown) => reject(walletRefused(failure)))
      .finally(() => signal?.removeEventListener("abort", giveUp));
  });
}

const firstAccountIn = (accounts: unknown) => dig([accounts].flat()[0], "accountId");

/** It asks for no key: that waits for a job, which knows what the key has to do. */
export async function signIn(walletId: string, signal?: AbortSignal): Promise<string> {
  const accountId = firstAccountIn(await ask(walletId, (wallet) => wallet.signIn({ network }), signal));
  if (isAccountId(accountId)) return accountId;
  throw walletRefused(undefined);
}

export const signOut = (walletId: string, signal: AbortSignal) =>
  ask(walletId, (wallet) => wallet.signOut({ network }), signal);

export async function send(walletId: string, signerId: string, plans: Plan[], signal: AbortSignal): Promise<string[]> {
  // Some wallets ignore `signerId`, and would pay from whichever account is selected.
  if (firstAccountIn(await ask(walletId, (wallet) => wallet.getAccounts({ network }), signal)) !== signerId) {
    throw walletUnavailable(`The wallet is no longer signed in as ${signerId}. Connect it again.`);
  }
  const transactions = plans.map(({ receiverId, actions }) => ({ receiverId, actions: actions.map(connectorAction) }));
  const request = { network, signerId, transactions } as const;
  const outcomes: unknown = await ask(walletId, (wallet) => wallet.signAndSendTransactions(request), signal);
  return [outcomes]
    .flat()
    .map((outcome) => dig(outcome, "transaction", "hash") ?? dig(outcome, "transaction_outcome", "id"))
    .filter((hash) => typeof hash === "string");
}
