// A refund of a campaign, of one link, or of a drop with no file: what it would do, and then what it did.
import { useEffect, useState } from "preact/hooks";
import {
  chooseLinks,
  describeHoldings,
  openCampaign,
  planRefund,
  planRefundById,
  type ProgressOptions,
  type RefundResult,
} from "../../../campaign";
import { tokenTexts } from "../../../campaign/holdings";
import { counted, holdingText } from "../../../campaign/words";
import { type Client, isLinkdropError } from "../../../client";
import { untranslated } from "../../languages/say";
import { Acknowledgement, BackButton, Button, Form } from "../../ui/controls";
import { Screen } from "../../ui/screen";
import { WithWallet } from "../account";
import { readDashboardConfig } from "../config";
import { type JobOptions, refund, refundDrop, type Tidied } from "../jobs";
import { JobState, useJob } from "../parts/job";
import { Facts, Untidy } from "../parts/layout";
import { readingClient } from "../reading-client";
import type { Funder } from "../wallet";
import type { Visit } from "./visit";

interface RefundProps {
  words: { question: string; action: string; done: string };
  funderId: string;
  plan(client: Client, options: ProgressOptions): ReturnType<typeof planRefundById>;
  carryOut(funder: Funder, writeOff: boolean, options: JobOptions): Promise<RefundResult & Tidied>;
  back(): void;
}

const filled = (rows: string[][]) => rows.filter(([, value]) => value);

async function describeResult(client: Client, result: RefundResult & Tidied) {
  const { links, near, writtenOff, waitingGasRefund, isTidy } = result;
  const returned = [...(near > 0n ? [holdingText(near)] : []), ...(await tokenTexts(client, result))];
  const rows = [
    ["Links ended", `${links}`],
    ["Came back", returned.join(", ") || "Nothing was left to return"],
    ["Given up", writtenOff ? (await tokenTexts(client, writtenOff)).join(", ") : ""],
    ["Unspent gas that follows later", waitingGasRefund > 0n ? holdingText(waitingGasRefund) : ""],
  ];
  return { rows: filled(rows), isTidy };
}

function Refund({ words, funderId, plan, carryOut, back }: RefundProps) {
  const [client] = useState(() => readingClient(readDashboardConfig(), funderId));
  const [planning, job] = [useJob(), useJob()];
  const [planned, setPlanned] = useState<string[][]>();
  const [result, setResult] = useState<{ rows: string[][]; isTidy: boolean }>();
  const look = () =>
    planning.run(async (options) => {
      const { liveLinks, uncollectedLinks, holdings } = await plan(client, options);
      const { text } = await describeHoldings(client, holdings);
      setPlanned([
        ["Stops working for good", counted(liveLinks, "live link")],
        [
          "Also taken back",
          uncollectedLinks > 0 ? `What the claimers of ${counted(uncollectedLinks, "link")} have not collected` : "",
        ],
        ["Comes back", `${text}, and the unspent deposits`],
      ]);
    });
  useEffect(look, []);
  const run = (funder: Funder, writeOff: boolean) =>
    job.run(async (options) => setResult(await describeResult(client, await carryOut(funder, writeOff, options))));

  if (result) {
    return (
      <Screen icon="check" title={words.done} text={<>To {untranslated(funderId)}</>}>
        <div class="stack start">
          <Facts rows={result.rows} />
          {!result.isTidy && <Untidy />}
          <Button onClick={back}>Done</Button>
        </div>
      </Screen>
    );
  }
  const canWriteOff = isLinkdropError(job.error, "WithdrawalFailed") && job.error.facts.canWriteOff === true;
  const advice = canWriteOff ? "Everything else has come back." : "Nothing is lost. Try again to finish.";
  return (
    <Screen icon="box" tone="warn" title={words.question} text="Nobody can claim a link once it is refunded.">
      <div class="stack start">
        <JobState job={planning} doing="Reading links" failed="The refund cannot be worked out" />
        {planning.error !== undefined && <Button onClick={look}>Try again</Button>}
        {planned && <Facts rows={filled(planned)} />}
        {planned && (
          <WithWallet accountId={funderId}>
            {(funder) => (
              <>
                <Button onClick={() => run(funder, false)} isBusy={job.isRunning}>
                  {words.action}
                </Button>
                <JobState job={job} doing="Refunding" failed="The refund stopped" advice={advice} />
                {canWriteOff && (
                  <Form onSubmit={() => run(funder, true)}>
                    <Acknowledgement>I understand that tokens which I give up can never be withdrawn</Acknowledgement>
                    <Button kind="secondary">Give up the tokens that will not move</Button>
                  </Form>
                )}
              </>
            )}
          </WithWallet>
        )}
        {!job.isRunning && <BackButton onClick={back} />}
      </div>
    </Screen>
  );
}

/** Without `number`, it is a refund of the whole campaign. */
export function CampaignRefund({
  visit: { store, campaign, title, reload, back },
  number,
}: {
  visit: Visit;
  number?: number;
}) {
  const linkNumbers = number === undefined ? undefined : [number];
  const words = linkNumbers
    ? { question: `Cancel link #${number}?`, action: "Cancel it", done: "Cancelled" }
    : { question: `Refund “${title}”?`, action: "Refund", done: "Refunded" };
  return (
    <Refund
      {...{ words, back }}
      funderId={campaign.funderId}
      plan={async (client, { onProgress }) => {
        const open = await openCampaign(store);
        return planRefund(client, open, {
          links: linkNumbers && chooseLinks(open.campaign, [`${number}`]),
          onProgress,
        });
      }}
      carryOut={(funder, writeOff, options) =>
        refund(funder, store, { linkNumbers, writeOff }, options).finally(reload)
      }
    />
  );
}

export const DropRefund = ({ funderId, dropId, back }: { funderId: string; dropId: string; back: () => void }) => (
  <Refund
    {...{ funderId, back }}
    words={{ question: `Refund drop ${dropId}?`, action: "Refund", done: "Refunded" }}
    plan={(client) => planRefundById(client, { dropId })}
    carryOut={(funder, writeOff, options) => refundDrop(funder, dropId, { writeOff }, options)}
  />
);
