import { type OpenCampaign, refuseRefunded, saveCampaign, saveLinksFile } from "./open";
import { chooseTarget, deadEndWarnings, newTargetWarnings, refuseTemplate, type TargetOptions } from "./target";
import type { CampaignWarning } from "./warnings";

/**
 * Points a campaign's links at another place, which spends nothing, since the chain knows only their keys. An
 * unfinished campaign is saved with the change once its funding ends. Hold the store's lock while this runs.
 */
export async function retargetCampaign(
  open: OpenCampaign,
  options: TargetOptions,
): Promise<{ warnings: CampaignWarning[] }> {
  const { campaign } = open;
  refuseRefunded(open);
  if (campaign.seed) refuseTemplate(campaign.kind, options);
  const target = chooseTarget(options, campaign, campaign.target);
  if (JSON.stringify(target) === JSON.stringify(campaign.target)) return { warnings: deadEndWarnings(campaign) };
  campaign.target = target;
  if (campaign.created) {
    // The links file goes first, so that a second try after a crash still sees a change to make.
    await saveLinksFile(open);
    await saveCampaign(open);
  }
  return { warnings: newTargetWarnings(campaign) };
}
