// What the screens call: the wallet's jobs on this site's network, each under its locks.
import {
  type CampaignPlan,
  type CampaignStore,
  changeCampaign,
  checkNetwork,
  type FundOptions,
  type OpenCampaign,
  parseCampaign,
  type RefundOptions,
  saveNewCampaign,
} from "../../../campaign";
import { refuseOtherOrigin } from "../../../campaign/origin";
import * as pageKeys from "../../../campaign/page-keys";
import { createClient, type DropInfo, listDrops } from "../../../client";
import { readDashboardConfig } from "../config";
import type { Funder } from "../wallet";
import { withLock } from "./locks";
import { browserStore, originalMark } from "./store";
import { type JobOptions, WalletJobs } from "./wallet-jobs";

export type { Approval } from "./approvals";
export type { JobOptions, Tidied } from "./wallet-jobs";

type WriteOff = Pick<RefundOptions, "writeOff">;

const { network, contractId, rpcUrls } = readDashboardConfig();

const jobsOf = (funder: Funder, options?: JobOptions) =>
  new WalletJobs(createClient({ rpcUrl: rpcUrls, contractId }), funder, options);

/** An account's jobs share its balance, and each one ends by removing every page's key. */
function withAccount<Result>(funder: Funder, options: JobOptions, work: (jobs: WalletJobs) => Promise<Result>) {
  return withLock(`account ${funder.accountId}`, funder.accountId, async () => {
    const jobs = jobsOf(funder, options);
    await checkNetwork(jobs.client, network);
    return work(jobs);
  });
}

function withCampaign<Result>(
  funder: Funder,
  store: CampaignStore,
  options: JobOptions,
  work: (jobs: WalletJobs, open: OpenCampaign) => Promise<Result>,
) {
  return changeCampaign(store, (open) => {
    refuseOtherOrigin(open.campaign, { network, contract: contractId, account: funder.accountId });
    return withAccount(funder, options, (jobs) => work(jobs, open));
  });
}

/** Without this, a browser that is short of space may remove a site's data. It may still say no. */
const askToKeepData = () => void navigator.storage?.persist?.().catch(() => {});

export async function keepNewCampaign(name: string, plan: CampaignPlan): Promise<OpenCampaign> {
  plan.campaign.paidFromBalance = true;
  const open = await saveNewCampaign(browserStore(name), plan);
  await originalMark(name).write("", { replace: true });
  askToKeepData();
  return open;
}

export async function importCampaign(name: string, text: string): Promise<OpenCampaign> {
  const [store, campaign] = [browserStore(name), parseCampaign(text, name)];
  refuseOtherOrigin(campaign, { network, contract: contractId });
  await store.campaignFile.write(text, { replace: false });
  askToKeepData();
  return { store, campaign };
}

export const fund = (
  funder: Funder,
  store: CampaignStore,
  options: JobOptions & Pick<FundOptions, "onSecretsRenewed"> = {},
) =>
  withCampaign(funder, store, options, async (jobs, open) => {
    const isOriginal = (await originalMark(store.campaignFile.name).read()) !== undefined;
    return jobs.fund(open, { isOriginal, onSecretsRenewed: options.onSecretsRenewed });
  });

export const reissue = (funder: Funder, store: CampaignStore, linkNumbers: number[], options: JobOptions = {}) =>
  withCampaign(funder, store, options, (jobs, open) => jobs.reissue(open, linkNumbers));

/** With `linkNumbers` it cancels those links, and otherwise it ends the campaign. */
export const refund = (
  funder: Funder,
  store: CampaignStore,
  which: WriteOff & { linkNumbers?: number[] } = {},
  options: JobOptions = {},
) => withCampaign(funder, store, options, (jobs, open) => jobs.refund(open, which));

export const refundDrop = (funder: Funder, dropId: string, how: WriteOff = {}, options: JobOptions = {}) =>
  withAccount(funder, options, (jobs) => jobs.refundDrop(dropId, how));

export const tidyUp = (funder: Funder, options: JobOptions = {}) =>
  withAccount(funder, options, (jobs) => jobs.tidyUp());

export const findLeftovers = (funder: Funder) => pageKeys.findLeftovers(jobsOf(funder).client);

export async function findDrops(funder: Funder): Promise<DropInfo[]> {
  const drops: DropInfo[] = [];
  for await (const drop of listDrops(jobsOf(funder).client)) drops.push(drop);
  return drops;
}
