// Asks the wallet, and believes only the chain: a wallet can fail after it has sent, or send and never answer.
import { type Client, isLinkdropError } from "../../../client";
import { nullOn } from "../../../client/errors";
import type { Plan } from "../../../client/near/actions";
import { catchUp, requireHeight } from "../../../client/near/freshness";
import type { Outcome } from "../../../client/near/outcome";
import { getAccount } from "../../../client/near/query";
import { triesWhileBehind } from "../../../client/near/rpc";
import { findTransaction } from "../../../client/near/send";
import type { Funder } from "../wallet";
import { walletSilent } from "../wallet/errors";

/** One request so often fits the lowest rate limit of a public node. */
const WATCH_EVERY_MS = 2500;

export type Wallet = Pick<Funder, "accountId" | "send">;

export interface Approval {
  number: number;
  /** As far as is known. A step that fails adds one. */
  total: number;
  purpose: "start" | "set-up" | "tokens" | "nfts" | "finish";
}

export interface ApprovalOptions {
  /** Told null once the wallet is no longer waited for. */
  onApproval?: (approval: Approval | null) => void;
  /** Stops waiting for the wallet. */
  signal?: AbortSignal;
}

type Answer = { hashes: string[] } | { failure: unknown };

export class Approvals {
  #asked = 0;
  #total = 0;

  constructor(
    private readonly client: Client,
    private readonly wallet: Wallet,
    private readonly options: ApprovalOptions,
  ) {}

  expect(more: number): void {
    this.#total = this.#asked + more;
  }

  /** As `BackingWallet.send`. */
  async ask(purpose: Approval["purpose"], plans: Plan[], isDone: () => Promise<boolean>): Promise<Outcome[]> {
    const { onApproval, signal } = this.options;
    const balance = await this.#balance();
    if (signal?.aborted) throw walletSilent();
    const number = ++this.#asked;
    onApproval?.({ number, total: purpose === "finish" ? number : Math.max(this.#total, number + 1), purpose });
    const waiting = new AbortController();
    const answer = this.wallet.send(plans, waiting.signal).then(
      (hashes) => ({ hashes }),
      (failure: unknown) => ({ failure }),
    );
    try {
      return await this.#settle(answer, { count: plans.length, isDone, balance });
    } finally {
      waiting.abort();
      onApproval?.(null);
    }
  }

  async #settle(
    pending: Promise<Answer> | null,
    { count, isDone, balance }: { count: number; isDone: () => Promise<boolean>; balance: bigint | undefined },
  ): Promise<Outcome[]> {
    for (let [outcomes, seen]: [Outcome[], bigint | undefined] = [[], balance]; ;) {
      const answer = await this.#pause(pending);
      if (answer && "failure" in answer) {
        await catchUp(this.client);
        if (await isDone()) return outcomes;
        throw answer.failure;
      }
      if (answer) [pending, outcomes] = [null, await this.#lookUp(answer.hashes.slice(0, count))];
      if (outcomes.length === count) return outcomes;
      try {
        // Every transaction changes the balance, and its refund of gas changes it again when it has ended.
        const now = await this.#balance();
        if (now === seen) continue;
        requireHeight(this.client);
        // A wallet that is about to answer still tells what its transactions burnt.
        if (await isDone()) return this.#lastWord(pending, count, outcomes);
        seen = now;
      } catch (error) {
        // The person may be in the middle of approving, so a node's bad moment does not end the wait.
        if (!isLinkdropError(error)) throw error;
      }
    }
  }

  async #lastWord(pending: Promise<Answer> | null, count: number, known: Outcome[]): Promise<Outcome[]> {
    const answer = pending && (await this.#pause(pending));
    return answer && "hashes" in answer ? this.#lookUp(answer.hashes.slice(0, count)) : known;
  }

  /** Gives the answer, or null when it is time to look at the chain. */
  #pause(pending: Promise<Answer> | null): Promise<Answer | null> {
    const { signal } = this.options;
    return new Promise((resolve) => {
      const stop = () => end({ failure: walletSilent() });
      const timer = setTimeout(end, WATCH_EVERY_MS, null);
      function end(answer: Answer | null) {
        clearTimeout(timer);
        signal?.removeEventListener("abort", stop);
        resolve(answer);
      }
      signal?.addEventListener("abort", stop);
      if (signal?.aborted) stop();
      void pending?.then(end);
    });
  }

  async #balance(): Promise<bigint | undefined> {
    return (await getAccount(this.client, this.wallet))?.balance;
  }

  /** The wallet's own node may be ahead of ours. It stops at the first that ours does not show. */
  async #lookUp(hashes: string[]): Promise<Outcome[]> {
    const outcomes: Outcome[] = [];
    for (const hash of hashes) {
      let outcome: Outcome | null = null;
      for await (const _ of triesWhileBehind(this.client)) {
        const sent = { hash, signerId: this.wallet.accountId };
        outcome = await findTransaction(this.client, sent).catch(nullOn("OutcomeUnknown", "RpcRefused"));
        if (outcome) break;
      }
      if (!outcome) break;
      outcomes.push(outcome);
    }
    return outcomes;
  }
}
