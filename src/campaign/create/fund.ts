// Pays for a campaign. Its secrets are stored first, and then the funding can stop anywhere and be run again.
import { type Client, type CreateDropParameters, isLinkdropError } from "../../client";
import { linksByDrop, linkSpecs } from "../campaign";
import { CampaignError } from "../errors";
import { formatCampaign } from "../file";
import { openJournal } from "../journal";
import { recordKeyIds } from "../moves";
import { type OpenCampaign, refuseRefunded, saveCampaign, saveLinksFile } from "../open";
import { requireFunder } from "../origin";
import { takeOverFromPage } from "../page-keys";
import type { ProgressOptions } from "../progress";
import { fundGifts } from "../recipes/gifts";
import type { FundDrop, FundingContext } from "../recipes/recipe";
import { fundTickets } from "../recipes/tickets";
import { fundTrial } from "../recipes/trial";
import type { CampaignStore } from "../storage";
import type { CampaignWarning } from "../warnings";
import type { CampaignPlan } from "./plan";
import { journalOfDrop, prepareResume, type ResumeOptions } from "./resume";

const FUNDING_BY_KIND = new Map<string, FundDrop>([
  ["create", fundGifts],
  ["poster", fundGifts],
  ["kiosk", fundGifts],
  ["tickets", fundTickets],
  ["trial", fundTrial],
]);

const STAGES = { drop: "create-drop", fts: "send-fts", nfts: "send-nfts", links: "add-links" } as const;

/** The stores whose secrets this program has just made, and which no other run can have funded. */
const justPlanned = new WeakSet<CampaignStore>();

export interface FundOptions extends ProgressOptions, Pick<FundingContext, "trialCode">, ResumeOptions {}

/** Stores a plan's secrets, and spends nothing. It never replaces a campaign. */
export async function saveNewCampaign(
  store: CampaignStore,
  { campaign, shortfall }: CampaignPlan,
): Promise<OpenCampaign> {
  if (shortfall) throw shortfall;
  await store.campaignFile.write(formatCampaign(campaign), { replace: false });
  justPlanned.add(store);
  return { store, campaign };
}

/** Pays for whatever the campaign still lacks, and for nothing twice. Hold the store's lock while it runs. */
export async function fundCampaign(
  client: Client,
  open: OpenCampaign,
  options: FundOptions = {},
): Promise<{ warnings: CampaignWarning[] }> {
  const { store, campaign } = open;
  refuseRefunded(open);
  const journal = await openJournal(store.journalFile("create"));
  const warnings: CampaignWarning[] = [];
  if (!campaign.created) {
    requireFunder(client, campaign);
    const fundDrop = fundingOf(open);
    if (!justPlanned.delete(store)) warnings.push(...(await prepareResume(client, open, journal, options)));
    if (campaign.paidFromBalance && !client.wallet) await takeOverFromPage(client);
    let linksBefore = 0;
    for (const { drop, links } of linksByDrop(campaign)) {
      const parameters = {
        dropId: drop.id,
        drop: drop.spec,
        nftTokenIds: drop.nftTokenIds,
        links: linkSpecs(campaign, links),
        journal: journalOfDrop(client, open, journal, drop.id),
        onProgress: progressOfDrop(open, linksBefore, options),
      };
      await fundDrop(client, parameters, { campaign, warnings, trialCode: options.trialCode });
      await recordKeyIds(client, drop, links);
      linksBefore += links.length;
    }
    campaign.created = true;
    delete campaign.creation;
    await saveCampaign(open);
    await saveLinksFile(open);
  }
  await journal.discard();
  return { warnings };
}

/** Whether funding failed because of what the campaign file asks for, so that the only way on is a refund. */
export function needsRefund(fundingError: unknown): boolean {
  return isLinkdropError(fundingError, "UnsafeTrialLink", "TokenTooSlow", "CampaignExpired", "DropExpired");
}

function fundingOf({ store, campaign: { kind } }: OpenCampaign): FundDrop {
  const fundDrop = FUNDING_BY_KIND.get(kind);
  if (fundDrop) return fundDrop;
  const file = store.campaignFile.name;
  throw new CampaignError("BadCampaign", `${file} is a campaign of an unknown kind, so update linkdrop-kit.`, {
    file,
    kind,
  });
}

function progressOfDrop(
  { campaign }: OpenCampaign,
  linksBefore: number,
  { onProgress }: ProgressOptions,
): CreateDropParameters["onProgress"] {
  return ({ stage, done, total }) => {
    if (stage !== "links" && campaign.drops.length === 1) return onProgress?.({ stage: STAGES[stage], done, total });
    // With many drops, only the count of links tells how far the whole has come.
    const added = linksBefore + (stage === "links" ? done : 0);
    onProgress?.({ stage: STAGES.links, done: added, total: campaign.links.length });
  };
}
