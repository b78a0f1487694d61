// A module for @near-wallet-selector/core. It takes only types from there, so the app's copy is the only one.
import type { InstantLinkWallet, WalletBehaviourOptions, WalletModuleFactory } from "@near-wallet-selector/core";
import { createClient, type ClientOptions } from "../client";
import { isLinkdropError, LinkdropError } from "../errors";
import { isWebAddress, parseLink } from "../links";
import { checkAccountId } from "../near/account-id";
import type { Trial } from "./account";
import { callWithAppKeys } from "./app-keys";
import { exitTrial } from "./exit";
import { showNotice, type TrialNotice } from "./notices";
import { fromSelectorAction, outcomesOfBatches, rawOutcomeOf } from "./selector-shapes";
import { TrialSession, type Visitor } from "./session";

export type { TrialNotice } from "./notices";

export const TRIAL_WALLET_ID = "linkdrop-trial";

export interface TrialWalletOptions extends Pick<ClientOptions, "rpcUrl" | "headers" | "retry" | "fetch"> {
  /** The linkdrop contract whose links the app accepts. */
  linkdropId: string;
  /** The app's contract, which gets the calls that name no receiver. */
  contractId: string;
  /** The address of a claim page, where a visitor gets a recovery phrase and takes the account over. */
  claimPage: string;
  /** Needed only if the drop has a root of its own, to find the account of a link that is opened again. */
  rootAccountId?: string;
  /** By default, the fragment of the page's address. */
  link?: string;
  /** By default, a banner at the foot of the page. */
  onNotice?: (notice: TrialNotice) => void;
}

/** What `selector.wallet<TrialWallet>(TRIAL_WALLET_ID)` gives. */
export type TrialWallet = InstantLinkWallet & {
  /** Null when nobody is signed in, or the visitor has kept the account. */
  getTrial(): Promise<Trial | null>;
  /** The account's page on the claim page. It holds the account's secret. */
  getExitUrl(): Promise<string>;
  /** For an app that makes the new key itself. It signs the visitor out of this module. */
  exit(parameters: { newPublicKey: string }): Promise<{ otherKeys: string[] }>;
};

type Behaviour = Omit<TrialWallet, "id" | "type" | "metadata">;
type Outcomes = Awaited<ReturnType<Behaviour["signAndSendTransactions"]>>;
type Requested = { signerId?: string; receiverId?: string; actions: unknown[] };

const ICON =
  "data:image/svg+xml,%3Csvg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 24 24'%3E%3Cpath d='M12 2c4 5 7 9 7 13a7 7 0 0 1-14 0c0-4 3-8 7-13z'/%3E%3C/svg%3E";

/** A fragment that is meant as a link, even a damaged one, and not as a route of the app. */
const LINK_FRAGMENT = /^#[a-z\d._-]+\/(?:ed25519(?::|%3A))?[A-Za-z\d]{70,}(?:\?|$)/;

const pageUrl = () => (typeof location === "undefined" ? undefined : location.href.replace(/#.*/, ""));
const linkInAddress = () =>
  typeof location !== "undefined" && LINK_FRAGMENT.test(location.hash) ? location.hash : undefined;

const unsupported = (what: string) => () =>
  Promise.reject(new LinkdropError("NotSupported", `A trial account cannot ${what}: it has no full-access key.`));

function trialBehaviour(options: TrialWalletOptions, context: WalletBehaviourOptions<InstantLinkWallet>): Behaviour {
  const { linkdropId, contractId, claimPage, rootAccountId, onNotice: notify = showNotice } = options;
  const { rpcUrl = context.options.network.nodeUrl, headers, retry, fetch } = options;
  const client = createClient({ contractId: linkdropId, rpcUrl, headers, retry, fetch });
  const { storage } = context;
  const session = new TrialSession({
    client,
    contractId,
    storage,
    claimPage,
    rootAccountId,
    returnUrl: pageUrl,
    notify,
  });
  const accountsOf = (holder: Visitor | null) => (holder ? [session.keyOf(holder)] : []);
  let link = options.link ?? linkInAddress();
  let opening: Promise<void> | undefined;

  async function openLink(text: string): Promise<void> {
    try {
      await session.open(parseLink(text));
    } catch (error) {
      if (isLinkdropError(error)) notify({ kind: "sign-in-failed", message: error.message, error });
      throw error;
    }
    // The secret stays in the address until now, so that a reload can finish an interrupted claim.
    if (link === linkInAddress()) history.replaceState(history.state, "", pageUrl());
    link = undefined;
    await session.offerExitIfDue();
  }

  async function send(requests: Requested[]): Promise<Outcomes> {
    const holder = await session.requireHolder();
    const { accountId } = holder;
    if (requests.some(({ signerId = accountId }) => signerId !== accountId)) {
      throw new LinkdropError("InvalidArgument", `This wallet signs only for ${accountId}.`);
    }
    const plans = () =>
      requests.map(({ receiverId = contractId, actions }) => ({
        receiverId,
        actions: actions.map(fromSelectorAction),
      }));
    if (holder.hasExited) {
      const sent = await callWithAppKeys(client, holder, plans());
      return (await Promise.all(sent.map(({ hash }) => rawOutcomeOf(client, hash, accountId)))) as unknown as Outcomes;
    }
    const { hash } = await session.call(plans);
    return (await outcomesOfBatches(client, hash, accountId)) as unknown as Outcomes;
  }

  /** The selector starts this by itself. An app may call it too, to wait for the account. */
  async function signIn() {
    if (link !== undefined) await (opening ??= openLink(link).finally(() => (opening = undefined)));
    return accountsOf(await session.requireHolder());
  }

  /** A link that is opened in a tab where the app is already running changes only the fragment. */
  async function followAddress(): Promise<void> {
    await opening?.catch(() => undefined);
    link = linkInAddress();
    // The visitor has been told of a failure.
    const accounts = link === undefined ? null : await signIn().catch(() => null);
    if (accounts) context.emitter.emit("signedIn", { contractId, methodNames: [], accounts });
  }

  if (options.link === undefined && typeof window !== "undefined") window.addEventListener("hashchange", followAddress);
  if (link === undefined) void session.offerExitIfDue();
  return {
    getContractId: () => contractId,
    signIn,
    signOut: () => session.forget(),
    getAccounts: async () => accountsOf(await session.liveHolder()),
    signAndSendTransaction: async (request) => (await send([request]))[0] as Outcomes[number],
    signAndSendTransactions: ({ transactions }) => send(transactions),
    getTrial: () => session.trial(),
    getExitUrl: () => session.exitUrl(),
    async exit({ newPublicKey }) {
      const result = await exitTrial(client, { ...(await session.requireHolder()), newPublicKey });
      await session.forget();
      context.emitter.emit("signedOut", null);
      return result;
    },
    verifyOwner: unsupported("prove who owns it"),
    getPublicKey: unsupported("act as a signer"),
    signNep413Message: unsupported("sign messages"),
    signTransaction: unsupported("sign arbitrary transactions"),
    signDelegateAction: unsupported("sign delegate actions"),
  };
}

/** Signs a visitor in from a trial link, `<app>#<linkdrop contract>/<secret>`, and sends their calls with no prompt. */
export function setupTrialWallet(options: TrialWalletOptions): WalletModuleFactory<InstantLinkWallet> {
  // The selector would swallow these errors if they were thrown later.
  checkAccountId(options.linkdropId, "linkdropId");
  checkAccountId(options.contractId, "contractId");
  if (!isWebAddress(options.claimPage) || options.claimPage.includes("#")) {
    throw new LinkdropError("InvalidArgument", "claimPage must be an http or https address without a fragment.");
  }
  return async () => ({
    id: TRIAL_WALLET_ID,
    type: "instant-link",
    metadata: {
      name: "Trial account",
      description: "Try this app from a link, with no wallet.",
      iconUrl: ICON,
      deprecated: false,
      available: true,
      contractId: options.contractId,
      runOnStartup: (options.link ?? linkInAddress()) !== undefined,
    },
    init: async (context) => trialBehaviour(options, context),
  });
}
