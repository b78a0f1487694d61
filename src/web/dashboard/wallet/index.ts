// Who is signed in. It is part of the first screen, so the connector itself is loaded later.
import type { Plan } from "../../../client/near/actions";
import { fetched } from "../../fetched-code";
import { StoredValue } from "../../storage";
import { readDashboardConfig } from "../config";
import { walletUnavailable } from "./errors";

export interface Funder {
  accountId: string;
  walletId: string;
  walletName: string;
  /** Asks for one approval of all the plans, and gives the hashes that the wallet names. */
  send(plans: Plan[], signal: AbortSignal): Promise<string[]>;
}

const SIGN_OUT_WAIT_MS = 5000;

const signedIn = new StoredValue("localStorage", "linkdrop-dashboard-wallet-1", { walletId: "", accountId: "" });

async function loadConnector() {
  // Not every host sends `frame-ancestors`, and the connector offers itself to the window around it.
  if (top !== self) throw walletUnavailable("The dashboard does not work inside another page. Open it in its own tab.");
  return fetched(import("./connector"));
}

/** The account of the last visit. The wallet is asked whether that still holds before each request. */
export async function restore(): Promise<Funder | null> {
  const { walletId, accountId } = signedIn.read();
  const wallet = readDashboardConfig().wallets.find(({ id }) => id === walletId);
  return wallet ? funderOf(walletId, accountId) : null;
}

const funderOf = (walletId: string, accountId: string): Funder => ({
  accountId,
  walletId,
  walletName: readDashboardConfig().wallets.find(({ id }) => id === walletId)?.name ?? walletId,
  send: async (plans, signal) => (await loadConnector()).send(walletId, accountId, plans, signal),
});

export async function connect(walletId: string, { signal }: { signal?: AbortSignal } = {}): Promise<Funder> {
  const accountId = await (await loadConnector()).signIn(walletId, signal);
  signedIn.change({ walletId, accountId });
  return funderOf(walletId, accountId);
}

/** The page forgets the account whatever the wallet answers. */
export async function disconnect(): Promise<void> {
  const { walletId } = signedIn.read();
  signedIn.change({ walletId: "", accountId: "" });
  await loadConnector()
    .then(({ signOut }) => signOut(walletId, AbortSignal.timeout(SIGN_OUT_WAIT_MS)))
    .catch(() => {});
}
