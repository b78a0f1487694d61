// Pays for a stored campaign, new or interrupted. No money moves until its secrets have been downloaded.
import { useState } from "preact/hooks";
import { needsRefund } from "../../../campaign";
import { originText } from "../../../campaign/create/summary";
import { POSTER_WARNING } from "../../../campaign/recipes/crowds";
import { costText } from "../../../campaign/words";
import { isLinkdropError } from "../../../client";
import { Button } from "../../ui/controls";
import { Notice, Screen } from "../../ui/screen";
import { WithWallet } from "../account";
import { fund } from "../jobs";
import { JobState, useJob } from "../parts/job";
import { Section, Warnings } from "../parts/layout";
import type { Funder } from "../wallet";
import { CampaignFileButton } from "./campaign-file";
import { quotedTotals } from "./quoted-totals";
import type { Visit } from "./visit";

export type Funded = Awaited<ReturnType<typeof fund>>;

function adviceOn(error: unknown): string {
  if (isLinkdropError(error, "CampaignRefunded", "CampaignBusy")) return "";
  if (needsRefund(error)) return "This campaign cannot be finished. Refund it, to take back what was paid.";
  return "Nothing is lost, and nothing will be paid twice.";
}

export function FundingScreen({ visit, onFunded }: { visit: Visit; onFunded: (result: Funded) => void }) {
  const { store, campaign, title, reload, go } = visit;
  const { name } = store.campaignFile;
  const job = useJob();
  const [total] = useState(quotedTotals.get(name));
  const [isDownloaded, setDownloaded] = useState(false);
  const [renewal, setRenewal] = useState<{ goOn: () => void }>();

  const pay = (funder: Funder) =>
    job.run(async (options) => {
      const onSecretsRenewed = () =>
        new Promise<void>((goOn, giveUp) => {
          options.signal.addEventListener("abort", () => giveUp(options.signal.reason));
          setDownloaded(false);
          setRenewal({ goOn });
        });
      quotedTotals.delete(name);
      onFunded(await fund(funder, store, { ...options, onSecretsRenewed }));
      await reload();
    });
  function onDownloaded() {
    setDownloaded(true);
    renewal?.goOn();
    setRenewal(undefined);
  }

  const isNew = total !== undefined;
  const payText = job.error !== undefined ? "Try again" : isNew ? `Pay ${costText(total)}` : "Pay for what is left";
  return (
    <Screen icon="wallet" title={isNew ? `Fund “${title}”` : `Finish “${title}”`} text={originText(campaign)}>
      <Section title="1. Keep the campaign file">
        <p>
          It holds every link, and nobody else has a copy. Keep it private. This browser keeps it too, but a browser can
          be cleared.
        </p>
        {renewal && (
          <Notice
            tone="warn"
            title="Download the file again to go on"
            text="The links that are not paid for have new secrets, in case another copy has used the old ones."
          />
        )}
        <div class="buttons">
          <CampaignFileButton store={store} kind={isDownloaded ? "secondary" : "primary"} onDownloaded={onDownloaded} />
        </div>
      </Section>
      <Section title="2. Pay">
        {campaign.kind === "poster" && <Warnings warnings={[POSTER_WARNING]} />}
        {isDownloaded ? (
          <WithWallet accountId={campaign.funderId}>
            {(funder) => (
              <>
                <p>
                  {isNew
                    ? "If this tab closes, open the campaign again to go on."
                    : "Whatever the chain already has is not paid for again."}{" "}
                  Your wallet asks you to approve each step.
                </p>
                <div class="buttons">
                  <Button onClick={() => pay(funder)} isBusy={job.isRunning}>
                    {payText}
                  </Button>
                </div>
              </>
            )}
          </WithWallet>
        ) : (
          <p class="small">You can pay once the file is downloaded.</p>
        )}
        {!renewal && <JobState job={job} doing="Funding" failed="Funding stopped" advice={adviceOn(job.error)} />}
      </Section>
      {!job.isRunning && (
        <div class="buttons ending">
          {!quotedTotals.has(name) && !isLinkdropError(job.error, "CampaignRefunded") && (
            <Button kind="quiet" onClick={() => go({ step: "refund" })}>
              Give up, and refund what was paid
            </Button>
          )}
          <Button kind="quiet" onClick={() => go({ step: "forget" })}>
            Remove from this browser
          </Button>
        </div>
      )}
    </Screen>
  );
}
