// Takes a campaign out of its store, and puts it back.
import type { Campaign } from "./campaign";
import { toCsvFile } from "./csv";
import { linkRows } from "./describe";
import { CampaignError } from "./errors";
import { formatCampaign, parseCampaign } from "./file";
import { chooseLinks, isReissuing } from "./links";
import type { CampaignStore } from "./storage";

export interface OpenCampaign {
  store: CampaignStore;
  campaign: Campaign;
}

/** Opens a campaign in order to look at it. It takes no lock. */
export async function openCampaign(store: CampaignStore): Promise<OpenCampaign> {
  const file = store.campaignFile.name;
  const text = await store.campaignFile.read();
  if (text === undefined) throw new CampaignError("NoCampaign", `There is no campaign file ${file}.`, { file });
  return { store, campaign: parseCampaign(text, file) };
}

/** Gives `work` a campaign that nobody else can change meanwhile. Funding, reissuing and refunding happen in here. */
export function changeCampaign<Result>(
  store: CampaignStore,
  work: (open: OpenCampaign) => Promise<Result>,
): Promise<Result> {
  return store.lock(async () => work(await openCampaign(store)));
}

export function saveCampaign({ store, campaign }: OpenCampaign): Promise<void> {
  return store.campaignFile.write(formatCampaign(campaign), { replace: true });
}

/** Links are handed out only once all of them work. */
export function requireUsable(open: OpenCampaign): void {
  refuseRefunded(open);
  if (open.campaign.created) return;
  const [file, { kind }] = [open.store.campaignFile.name, open.campaign];
  throw new CampaignError("CampaignUnfinished", `${file} is not fully created.`, { reason: "Unfinished", file, kind });
}

export function refuseRefunded({ store, campaign }: OpenCampaign): void {
  if (!campaign.refunded) return;
  const file = store.campaignFile.name;
  throw new CampaignError("CampaignRefunded", `${file} has been refunded, so its links are void.`, { file });
}

/** The text of the file for a mail merge, without the links that are known to have ended or moved. */
export function linksCsv(open: OpenCampaign): string {
  requireUsable(open);
  const live = chooseLinks(open.campaign).filter(({ link }) => !link.ended && !link.movedTo);
  return toCsvFile(linkRows(open.campaign, live));
}

export async function saveLinksFile(open: OpenCampaign): Promise<void> {
  await open.store.linksFile?.write(linksCsv(open), { replace: true });
}

/** Sorts the chosen links into those that can be handed out, those being reissued, and those that moved or ended. */
export function linksToHandOut(open: OpenCampaign, choices?: string[]) {
  requireUsable(open);
  const chosen = chooseLinks(open.campaign, choices);
  return {
    links: chosen.filter(({ link }) => !link.ended && !link.next && !link.movedTo),
    moved: chosen.filter(({ link }) => !link.ended && !link.next && link.movedTo),
    reissuing: chosen.filter(isReissuing),
    ended: chosen.filter(({ link }) => link.ended),
  };
}
