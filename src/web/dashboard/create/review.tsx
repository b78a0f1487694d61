// What was understood, what a claimer will see, and what it costs.
import type { Understood } from "../../../campaign";
import { costRemarks, costRows, readingText, TOTAL_NAME, understoodFacts } from "../../../campaign/create/summary";
import { quoted } from "../../../campaign/recipients/problems";
import { counted } from "../../../campaign/words";
import { Acknowledgement, BackButton, Button, Form } from "../../ui/controls";
import { Notice, Screen } from "../../ui/screen";
import { keepNewCampaign } from "../jobs";
import { freeFileName } from "../library";
import { quotedTotals } from "../manage/quoted-totals";
import { JobState, useJob } from "../parts/job";
import { Facts, Section, Warnings } from "../parts/layout";
import { placeOf } from "../places";
import type { ResultOf } from "../work/in-worker";
import { ClaimerView } from "./claimer-view";

function UnderstoodSheet({ understood, count }: { understood: Understood; count: number }) {
  const { columns, firstRows, overrides } = understood;
  const hasAccounts = columns.used.some(({ role }) => role === "account");
  const amounts = quoted(columns.used.find(({ role }) => role === "amount")?.heading ?? "");
  return (
    <Section title="Your spreadsheet">
      <p>{readingText(understood, count)}</p>
      <Facts rows={understoodFacts(understood)} />
      <table class="rows">
        <thead>
          <tr>
            <th>Row</th>
            <th>For</th>
            <th>Gives</th>
            {hasAccounts && <th>Can be claimed by</th>}
          </tr>
        </thead>
        <tbody>
          {firstRows.map(({ row, label, gives, account }) => (
            <tr>
              <td>{row}</td>
              <td>
                <bdi class="clipped">{label}</bdi>
              </td>
              <td>{gives}</td>
              {hasAccounts && <td>{account ?? "whoever has the link"}</td>}
            </tr>
          ))}
        </tbody>
      </table>
      {count > firstRows.length && <p class="small">And {counted(count - firstRows.length, "more row")}.</p>}
      {overrides.map(({ contractId, value, rows }) => (
        <p class="notice warn">
          The column {amounts} replaces your amount of {value}
          {contractId && ` of ${contractId}`} in {counted(rows, "row")}. To give everyone yours, go back and change how
          the file is read.
        </p>
      ))}
    </Section>
  );
}

export function Review({ title, plan, onBack }: { title: string; plan: ResultOf<"plan">; onBack: () => void }) {
  const { campaign, cost, understood, summary, warnings, lacks } = plan;
  const job = useJob();
  const keep = () =>
    job.run(async () => {
      const name = await freeFileName(title);
      await keepNewCampaign(name, plan);
      quotedTotals.set(name, cost.total);
      location.replace(placeOf(name));
    });
  return (
    <Screen title="Check your campaign" text="Nothing has been spent.">
      <div class="beside">
        <div class="stack">
          <Section title="The links">
            <ul class="lines">
              {summary.map((line) => (
                <li>{line}</li>
              ))}
            </ul>
          </Section>
          {understood && <UnderstoodSheet understood={understood} count={campaign.links.length} />}
          <Section title="The cost, as the contract quotes it">
            <Facts rows={costRows(cost)} total={TOTAL_NAME} />
            {costRemarks(cost).map((remark) => (
              <p class="small">{remark}</p>
            ))}
          </Section>
        </div>
        <Section title={understood ? "What the first person sees" : "What a claimer sees"}>
          <ClaimerView campaign={campaign} cost={cost} />
        </Section>
      </div>
      <Form onSubmit={keep}>
        <Warnings warnings={warnings} />
        {lacks && <Notice title="The wallet does not hold enough" text={lacks} />}
        {!lacks && campaign.kind === "poster" && (
          <Acknowledgement>I understand that one person could claim every link</Acknowledgement>
        )}
        <div class="buttons">
          {!lacks && <Button isBusy={job.isRunning}>Continue</Button>}
          <BackButton onClick={onBack} />
        </div>
        <JobState job={job} doing="Saving" failed="The campaign was not saved" />
      </Form>
    </Screen>
  );
}
