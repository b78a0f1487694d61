// One link: its address and its code, and the means to replace or cancel it.
import { useState } from "preact/hooks";
import { type CampaignStatus, giftOf, labeller, type ReissueResult, urlOf } from "../../../campaign";
import { claimersOf } from "../../../campaign/status/claimers";
import { isLive } from "../../../campaign/status/states";
import { QrCode } from "../../ticket/qr-code";
import { BackButton, Button } from "../../ui/controls";
import { Notice, Screen } from "../../ui/screen";
import { WithWallet } from "../account";
import { reissue, type Tidied } from "../jobs";
import { Copyable } from "../parts/fields";
import { JobState, useJob } from "../parts/job";
import { Facts, Section, Untidy } from "../parts/layout";
import type { Funder } from "../wallet";
import { CampaignFileButton } from "./campaign-file";
import { stateName } from "./states";
import type { Visit } from "./visit";

function Replace({ visit: { store, campaign, reload, go }, number }: { visit: Visit; number: number }) {
  const job = useJob();
  const [outcome, setOutcome] = useState<ReissueResult & Tidied>();
  const replace = (funder: Funder) =>
    job.run(async (options) => {
      setOutcome(undefined);
      setOutcome(await reissue(funder, store, [number], options).finally(reload));
    });
  return (
    <Section title="Lost, or sent to the wrong person?">
      <p>
        Replacing gives the gift a new link. Cancelling takes the gift back. Either way, the old link stops working.
      </p>
      <WithWallet accountId={campaign.funderId}>
        {(funder) => (
          <div class="buttons">
            <Button kind="secondary" onClick={() => replace(funder)} isBusy={job.isRunning}>
              Replace the link
            </Button>
            {!job.isRunning && (
              <Button kind="secondary" onClick={() => go({ step: "refund", number })}>
                Cancel the link
              </Button>
            )}
          </div>
        )}
      </WithWallet>
      <JobState
        job={job}
        doing="Replacing"
        failed="Replacing stopped"
        advice="Nothing is lost. Replace it again to finish."
      />
      {outcome?.isTidy === false && <Untidy />}
      {outcome?.ended[0] && <Notice tone="warn" title="It was not replaced" text="It had been claimed or refunded." />}
      {outcome?.reissued[0] && (
        <>
          <Notice
            tone="good"
            title="The link above is the new one"
            text="The files that you downloaded have the old one."
          />
          <div class="buttons">
            <CampaignFileButton store={store} kind="primary" />
          </div>
        </>
      )}
    </Section>
  );
}

export function LinkScreen({ visit, number, status }: { visit: Visit; number: number; status?: CampaignStatus }) {
  const { campaign, back } = visit;
  const link = campaign.links[number - 1];
  const seen = status?.links[number - 1];
  if (!link) return <Screen icon="alert" tone="bad" title="There is no such link" />;
  const state = link.ended ?? seen?.state;
  const isUsable = !campaign.refunded && (state === undefined || isLive(state));
  const facts = [
    ["Gives", giftOf(campaign, link)],
    ["State", state ? stateName(state, campaign.kind) : ""],
    ["Reserved for", link.recipientId ?? ""],
    ["Claimed by", claimersOf(seen?.link ?? link).join(", ")],
    ...campaign.columns.map((heading, index) => [heading, link.cells?.[index] ?? ""]),
  ];
  const movedTo = seen?.link.publicKey === link.publicKey ? seen.movedTo : link.movedTo;
  const isShown = isUsable && !link.next && !movedTo;
  const url = urlOf(campaign, link);
  return (
    <Screen title={`Link #${number}`} text={<bdi class="clipped">{labeller(campaign)(link)}</bdi>}>
      <div class="beside">
        <div class="stack">
          <Facts rows={facts.filter(([, value]) => value)} />
          {isShown && <Copyable label="The link" note="Whoever has it can claim it." text={url} />}
          {isUsable && link.next && (
            <Notice
              tone="warn"
              title="It is being replaced"
              text="Replace it again to finish, and to see the new link."
            />
          )}
          {isUsable && movedTo && (
            <Notice
              tone="plain"
              title="Only its present holder has this link"
              text="Replacing or cancelling takes it from them."
            />
          )}
        </div>
        {isShown && <QrCode text={url} label="The link's QR code" />}
      </div>
      {isUsable && <Replace visit={visit} number={number} />}
      <div class="buttons ending">
        <BackButton onClick={back} />
      </div>
    </Screen>
  );
}
