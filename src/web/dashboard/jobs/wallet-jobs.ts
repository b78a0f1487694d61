// The campaign library's jobs, paid for by a wallet. Nothing here needs a browser.
import {
  chooseLinks,
  fundCampaign,
  type FundOptions,
  type OpenCampaign,
  planRefund,
  prepareReissue,
  type ProgressOptions,
  refundById,
  refundCampaign,
  type RefundOptions,
  reissueLinks,
} from "../../../campaign";
import { saveCampaign } from "../../../campaign/open";
import { requireFunder } from "../../../campaign/origin";
import { clearingPlans, findLeftovers } from "../../../campaign/page-keys";
import { type Client, generateKeyPair, getBalance, isLinkdropError, keySigner, withdrawBalance } from "../../../client";
import { withdrawalRefusal } from "../../../client/balance";
import { getDropSummary } from "../../../client/drops/read";
import { type ApprovalOptions, Approvals, type Wallet } from "./approvals";
import { needsToFund, needsToRefund, needsToReissue } from "./needs";
import { type Needs, PageKey } from "./page-key";

/** A job whose key or balance runs short asks the wallet for more, but not for ever. */
const MOST_STARTS = 3;

export interface JobOptions extends ProgressOptions, ApprovalOptions {}

export interface Tidied {
  /** False if the job is done, but its key is still on the account or NEAR is still in the balance. */
  isTidy: boolean;
}

export class WalletJobs {
  /** Its signer only names the funder. */
  readonly client: Client;
  readonly #approvals: Approvals;

  constructor(
    base: Client,
    private readonly wallet: Wallet,
    private readonly options: JobOptions = {},
  ) {
    this.client = { ...base, signer: keySigner({ accountId: wallet.accountId, ...generateKeyPair() }) };
    this.#approvals = new Approvals(this.client, wallet, options);
  }

  async fund(open: OpenCampaign, options: FundOptions = {}) {
    const { campaign } = open;
    requireFunder(this.client, campaign);
    if (!campaign.created && !campaign.paidFromBalance) {
      campaign.paidFromBalance = true;
      await saveCampaign(open);
    }
    return this.#run(
      () => needsToFund(this.client, open),
      (client) => fundCampaign(client, open, { ...this.options, ...options }),
    );
  }

  async reissue(open: OpenCampaign, linkNumbers: number[]) {
    requireFunder(this.client, open.campaign);
    const links = chooseLinks(open.campaign, linkNumbers.map(String));
    const plan = await prepareReissue(open, links);
    return this.#run(
      () => needsToReissue(this.client, open.campaign, links),
      (client) => reissueLinks(client, open, plan, this.options),
    );
  }

  async refund(open: OpenCampaign, { linkNumbers, writeOff }: RefundOptions & { linkNumbers?: number[] } = {}) {
    requireFunder(this.client, open.campaign);
    const links = linkNumbers && chooseLinks(open.campaign, linkNumbers.map(String));
    const plan = await planRefund(this.client, open, { ...this.options, links });
    return this.#run(
      async () => needsToRefund([...plan.states.drops.values()]),
      (client) => refundCampaign(client, open, plan, { ...this.options, writeOff }),
    );
  }

  refundDrop(dropId: string, { writeOff }: RefundOptions = {}) {
    return this.#run(
      async () => needsToRefund([await getDropSummary(this.client, { dropId })]),
      (client) => refundById(client, { ...this.options, dropId, writeOff }),
    );
  }

  /** Removes every key that a page has added, and gives the yoctoNEAR that it withdrew. */
  async tidyUp(key?: PageKey): Promise<bigint> {
    const { client } = this;
    const ownKey = key?.client.signer?.publicKey;
    const before = await findLeftovers(client, ownKey);
    const plans = clearingPlans(client, before);
    if (plans.length === 0) return 0n;
    async function isDone() {
      const { publicKeys, balance } = await findLeftovers(client, ownKey);
      const isWithdrawn = before.balance === 0n || balance < before.balance;
      return isWithdrawn && !publicKeys.some((key) => before.publicKeys.includes(key));
    }
    const outcomes = await this.#approvals.ask("finish", plans, isDone);
    const failure = outcomes.map((outcome) => outcome.failure ?? withdrawalRefusal(outcome)).find(Boolean);
    if (failure && !(await isDone())) throw failure;
    return before.balance;
  }

  async #run<Result>(needsNow: () => Promise<Needs>, work: (client: Client) => Promise<Result>) {
    for (let start = 1; ; start++) {
      const needs = await needsNow();
      this.#approvals.expect(2 + (needs.approvals ?? 0));
      const key = new PageKey(this.client, this.wallet.accountId, this.#approvals, needs);
      try {
        const result = await work(key.client);
        return { ...result, isTidy: await this.#finish(key) } satisfies Tidied;
      } catch (error) {
        if (start === MOST_STARTS || !isLinkdropError(error, "InsufficientDeposit", "NotEnoughAllowance")) throw error;
        // The journal would offer the same transaction for as long as its key exists.
        if (error.code === "NotEnoughAllowance") await this.tidyUp(key);
      }
    }
  }

  /** The job's result stands whatever happens here. */
  async #finish(key: PageKey): Promise<boolean> {
    try {
      // The key does this itself, so that the NEAR is back even if the last approval is never given.
      if (key.wasAskedFor && (await getBalance(key.client)).available > 0n) await withdrawBalance(key.client);
      await this.tidyUp(key);
      return true;
    } catch (error) {
      if (isLinkdropError(error)) return false;
      throw error;
    }
  }
}
