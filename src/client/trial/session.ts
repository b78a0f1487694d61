// A visitor's trial in one browser: which account it is, and what they are told.
import type { Client } from "../client";
import { LinkdropError } from "../errors";
import { dig } from "../json";
import { keyPairOf } from "../keys";
import { formatLink, type ParsedLink } from "../links";
import type { Plan } from "../near/actions";
import { recheckIfMissing } from "../near/freshness";
import type { Outcome } from "../near/outcome";
import { getAccessKey } from "../near/query";
import { getTrial, type Trial, type TrialHolder } from "./account";
import { appKeyFor } from "./app-keys";
import { callFromTrial } from "./calls";
import { claimTrial, findTrialAccount } from "./claim";
import type { TrialNotice } from "./notices";
import { isTrialRefusal, trialRefusal } from "./refusals";

/** Also the name of its format. */
const STORAGE_KEY = "holder-v1";

export interface Visitor extends TrialHolder {
  /** The trial is over, and the secret is that of the app's keys. */
  hasExited?: true;
}

export interface SessionOptions {
  client: Client;
  /** The app's own contract. */
  contractId: string;
  storage: {
    getItem(key: string): Promise<unknown>;
    setItem(key: string, value: Visitor): Promise<void>;
    removeItem(key: string): Promise<void>;
  };
  claimPage: string;
  rootAccountId?: string;
  /** Where the claim page sends the visitor after the exit. */
  returnUrl: () => string | undefined;
  notify: (notice: TrialNotice) => void;
}

export class TrialSession {
  #lastCall: Promise<unknown> = Promise.resolve();

  constructor(private readonly options: SessionOptions) {}

  async holder(): Promise<Visitor | null> {
    const stored = await this.options.storage.getItem(STORAGE_KEY);
    const [accountId, secretKey] = [dig(stored, "accountId"), dig(stored, "secretKey")];
    if (typeof accountId !== "string" || typeof secretKey !== "string") return null;
    return { accountId, secretKey, ...(dig(stored, "hasExited") === true && { hasExited: true }) };
  }

  /** The key that signs the visitor's calls to the app's contract. */
  keyOf({ accountId, secretKey, hasExited }: Visitor): { accountId: string; publicKey: string } {
    const { publicKey } = hasExited ? appKeyFor(secretKey, this.options.contractId) : keyPairOf(secretKey);
    return { accountId, publicKey };
  }

  async requireHolder(): Promise<Visitor> {
    const holder = await this.holder();
    if (!holder) throw new LinkdropError("NotSignedIn", "Open the app from a trial link to use a trial account.");
    return holder;
  }

  /** A link names either the linkdrop contract, and is claimed, or an account that it has opened or that was kept. */
  async open({ contractId, secretKey }: ParsedLink): Promise<void> {
    const { client, storage, rootAccountId } = this.options;
    const accountId =
      contractId === client.contractId
        ? (await claimTrial(client, { secretKey, rootAccountId })).accountId
        : await findTrialAccount(client, { secretKey, accountId: contractId });
    if (accountId !== null) return storage.setItem(STORAGE_KEY, { accountId, secretKey });
    const owner = { accountId: contractId, secretKey, hasExited: true } as const;
    if (!(await recheckIfMissing(client, () => getAccessKey(client, this.keyOf(owner))))) {
      throw new LinkdropError("NotATrialLink", "This link opens no trial account here. Its trial may have ended.");
    }
    await storage.setItem(STORAGE_KEY, owner);
  }

  forget(): Promise<void> {
    return this.options.storage.removeItem(STORAGE_KEY);
  }

  /** The holder, unless their key is gone, as it is after an exit elsewhere. An outage signs nobody out. */
  async liveHolder(): Promise<Visitor | null> {
    const holder = await this.holder();
    if (!holder) return null;
    const { client } = this.options;
    const key = this.keyOf(holder);
    const impatient = { ...client, retry: { ...client.retry, attempts: 1, rateLimitWaitMs: 1 } };
    const found = await recheckIfMissing(impatient, () => getAccessKey(impatient, key)).catch(() => undefined);
    return found === null ? null : holder;
  }

  async trial(): Promise<Trial | null> {
    const holder = await this.holder();
    return holder && !holder.hasExited ? getTrial(this.options.client, holder) : null;
  }

  async exitUrl(): Promise<string> {
    const { accountId: contractId, secretKey, hasExited } = await this.requireHolder();
    if (hasExited) throw trialRefusal("NotATrial", { account_id: contractId });
    return formatLink({ page: this.options.claimPage, contractId, secretKey, redirectUrl: this.options.returnUrl() });
  }

  /**
   * A look that fails is no failure of the call before it, and the next look makes the offer. A balance may look short
   * only because gas is on its way back, so an early exit is offered only once a call has failed.
   */
  async offerExitIfDue(hasCallFailed = false): Promise<void> {
    const trial = await this.trial().catch(() => null);
    if (!trial || (trial.leftToSpend > 0n && !(hasCallFailed && trial.canExit))) return;
    const reason = trial.leftToSpend > 0n ? "The trial's balance is running out" : "The trial is over";
    const message = trial.exitRefusal?.message ?? `${reason}, and ${trial.accountId} can now be yours.`;
    this.options.notify({ kind: "exit-due", message, trial, exitUrl: await this.exitUrl() });
  }

  /** Calls wait for each other: each buys its gas from the one allowance, and gets most of it back only at its end. */
  call(transactions: () => Plan[]): Promise<Outcome> {
    const outcome = this.#lastCall.then(() => this.#send(transactions));
    this.#lastCall = outcome.catch(() => undefined);
    return outcome;
  }

  async #send(transactions: () => Plan[]): Promise<Outcome> {
    const holder = await this.requireHolder();
    let hasFailed = false;
    try {
      return await callFromTrial(this.options.client, { ...holder, transactions: transactions() });
    } catch (error) {
      hasFailed = true;
      if (isTrialRefusal(error)) {
        this.options.notify({ kind: "call-refused", message: error.message, error });
      }
      throw error;
    } finally {
      await this.offerExitIfDue(hasFailed);
    }
  }
}
