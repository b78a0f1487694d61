// A funded campaign: how to hand it out, and how its claims stand.
import type { CampaignStatus, State } from "../../../campaign";
import { originText } from "../../../campaign/create/summary";
import { claimersOf } from "../../../campaign/status/claimers";
import { Button } from "../../ui/controls";
import { Notice, Screen } from "../../ui/screen";
import { kindOf } from "../kinds";
import { download } from "../parts/download";
import { Failure, JobState, ProgressBar, useJob } from "../parts/job";
import { Section, Untidy, Warnings } from "../parts/layout";
import { inWorker } from "../work/in-worker";
import { CampaignFileButton } from "./campaign-file";
import { ClaimsChart } from "./chart";
import type { Funded } from "./funding";
import { HandOut } from "./hand-out";
import { LinkTable, type TableView } from "./link-table";
import { STATE_LOOKS, stateName } from "./states";
import type { Visit } from "./visit";
import type { Watch } from "./watch";

/** A state's own name says the first, and the funding screen has said the second. */
const SAID_ELSEWHERE = ["LinksGone", "SecretsRenewed"];

function Figures({ status: { counts, links }, kind }: { status: CampaignStatus; kind: string }) {
  const isShown = (state: State) => counts[state] > 0 || state === "claimed" || state === "unclaimed";
  const states = (Object.keys(STATE_LOOKS) as State[]).filter(isShown);
  const figures = [
    ["Links", links.length] as const,
    ...states.map((state) => [stateName(state, kind), counts[state]] as const),
  ];
  return (
    <dl class="figures">
      {figures.map(([name, count]) => (
        <div key={name}>
          <dt class="small">{name}</dt>
          <dd>{count.toLocaleString("en")}</dd>
        </div>
      ))}
    </dl>
  );
}

function Claims({ visit: { title, campaign }, watch }: { visit: Visit; watch: Watch }) {
  const { status, sightings, reading, isBehind, error, refresh } = watch;
  const job = useJob();
  const isUnnamed = status?.links.some(({ state, link }) => state === "claimed" && claimersOf(link).length === 0);
  const saveReport = ({ links }: CampaignStatus) =>
    job.run(async (options) =>
      download(
        `${title}.claims.csv`,
        await inWorker("statusCsv", { campaign: watch.campaign ?? campaign, links }, options),
      ),
    );
  return (
    <Section title="Claims">
      {status && <Figures status={status} kind={campaign.kind} />}
      {sightings && (
        <ClaimsChart sightings={sightings} noun={campaign.kind === "tickets" ? "Scans and claims" : "Claims"} />
      )}
      {reading && <ProgressBar doing="Reading links" progress={reading.progress} />}
      {status && isBehind && !reading && <p class="small">The figures and the list of links will catch up shortly.</p>}
      {error !== undefined && (
        <Failure title="The claims cannot be read" error={error} advice="The page keeps trying." />
      )}
      <div class="buttons">
        <Button kind="secondary" onClick={() => refresh()}>
          Refresh now
        </Button>
        {isUnnamed && (
          <Button kind="secondary" onClick={() => refresh({ findClaimers: true })}>
            Find who claimed
          </Button>
        )}
        {status && (
          <Button kind="secondary" onClick={() => saveReport(status)} isBusy={job.isRunning}>
            Download a report
          </Button>
        )}
      </div>
      <JobState job={job} doing="Writing the report" failed="The report was not written" />
    </Section>
  );
}

interface OverviewProps {
  visit: Visit;
  watch: Watch;
  /** Only if it was funded during this visit. */
  funded?: Funded;
  view: TableView;
  onView: (view: TableView) => void;
}

export function Overview({ visit, watch, funded, view, onView }: OverviewProps) {
  const { title, store, go } = visit;
  const { status, campaign = visit.campaign } = watch;
  const warnings = [...(funded?.warnings ?? []), ...(status?.warnings ?? [])].filter(
    ({ code }) => !SAID_ELSEWHERE.includes(code),
  );
  const isRefunded = visit.campaign.refunded || campaign.refunded;
  const isClosed = isRefunded && !warnings.some(({ code }) => code === "RefundUnfinished");
  return (
    <Screen title={title} text={`${kindOf(campaign.kind).name}: ${originText(campaign)}`}>
      <Warnings warnings={warnings} />
      {funded?.isTidy === false && !isRefunded && <Untidy />}
      {isClosed && <Notice tone="plain" title="This campaign is refunded" text="None of its links works any more." />}
      {!isRefunded && <HandOut visit={visit} />}
      <Claims visit={visit} watch={watch} />
      {status && (
        <Section title="The links">
          <LinkTable {...{ campaign, status, view, onView }} onOpen={(number) => go({ step: "link", number })} />
        </Section>
      )}
      <div class="buttons ending">
        {!isClosed && (
          <Button kind="secondary" onClick={() => go({ step: "refund" })}>
            Refund what is left
          </Button>
        )}
        <CampaignFileButton store={store} />
        <Button kind="quiet" onClick={() => go({ step: "forget" })}>
          Remove from this browser
        </Button>
      </div>
    </Screen>
  );
}
