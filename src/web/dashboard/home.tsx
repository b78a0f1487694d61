import { useState } from "preact/hooks";
import type { Campaign } from "../../campaign";
import { counted, holdingText } from "../../campaign/words";
import { fetched } from "../fetched-code";
import { untranslated } from "../languages/say";
import { Button, LinkButton } from "../ui/controls";
import { Icon } from "../ui/icon";
import { Notice, Screen } from "../ui/screen";
import { useLoaded } from "../ui/task";
import { useFunder, WalletPicker } from "./account";
import { kindOf } from "./kinds";
import { readLibrary } from "./library";
import { FilePicker } from "./parts/fields";
import { Failure, JobState, useJob } from "./parts/job";
import { Section } from "./parts/layout";
import { placeOf, PLACES, titleOf } from "./places";
import type { Funder } from "./wallet";

const loadJobs = () => fetched(import("./jobs"));

function stageOf(campaign: Campaign | null): [tone: string, name: string] {
  if (!campaign) return ["bad", "Damaged"];
  if (campaign.refunded) return ["plain", "Refunded"];
  return campaign.created ? ["good", "Funded"] : ["warn", "Unfinished"];
}

function CampaignRow({ name, campaign }: { name: string; campaign: Campaign | null }) {
  const [tone, stage] = stageOf(campaign);
  const kind = kindOf(campaign?.kind);
  return (
    <li>
      <a class="listed" href={placeOf(name)}>
        <Icon name={kind.icon} />
        <span class="names">
          <strong>{untranslated(titleOf(name))}</strong>
          {campaign && (
            <span class="small">
              {kind.name} · {counted(campaign.links.length, "link")} · {untranslated(campaign.funderId)}
            </span>
          )}
        </span>
        <span class={`tag ${tone}`}>{stage}</span>
      </a>
    </li>
  );
}

function Campaigns() {
  const { module: library, error } = useLoaded(readLibrary);
  if (error !== undefined) return <Failure title="This browser's campaigns cannot be read" error={error} />;
  if (!library?.length) return null;
  return (
    <Section title="In this browser">
      <ul class="list">
        {library.map((entry) => (
          <CampaignRow key={entry.name} {...entry} />
        ))}
      </ul>
    </Section>
  );
}

/** What an interrupted job, or a claim's unspent gas, has left behind. */
function Leftovers({ funder }: { funder: Funder }) {
  const { module: found } = useLoaded(async () => (await loadJobs()).findLeftovers(funder));
  const [withdrawn, setWithdrawn] = useState<bigint>();
  const job = useJob();
  if (withdrawn !== undefined) {
    return <Notice tone="good" title="Tidied up" text={withdrawn > 0n && `${holdingText(withdrawn)} came back.`} />;
  }
  if (!found || (found.balance === 0n && found.publicKeys.length === 0)) return null;
  const tidy = () => job.run(async (options) => setWithdrawn(await (await loadJobs()).tidyUp(funder, options)));
  return (
    <Section title="Left to tidy up">
      {found.balance > 0n && <p>The contract holds {holdingText(found.balance)} of yours that is in no link.</p>}
      {found.publicKeys.length > 0 && <p>A key that this page used is still on your account.</p>}
      <div class="buttons">
        <Button kind="secondary" onClick={tidy} isBusy={job.isRunning}>
          Tidy up
        </Button>
      </div>
      <JobState job={job} failed="Nothing was tidied" />
    </Section>
  );
}

function OpenFile() {
  const job = useJob();
  const open = (file: File) =>
    job.run(async () => {
      const { openFile } = await fetched(import("./manage/open-file"));
      location.hash = placeOf(await openFile(file));
    });
  return (
    <Section title="From somewhere else">
      <FilePicker label="Open a campaign file" note="One that this page or the linkdrop command saved" onFile={open} />
      <JobState job={job} failed="The file was not opened" />
      <p class="small">
        Lost the file? <a href={PLACES.drops}>Find and refund your wallet's drops</a>.
      </p>
    </Section>
  );
}

export function Home() {
  const funder = useFunder();
  const text = "Put NEAR, tokens, NFTs or tickets behind links. The links are made in this browser, and stay with you.";
  return (
    <Screen icon="link" title="Your campaigns" text={text}>
      <div class="stack start">
        {funder && <LinkButton href={PLACES.create}>New campaign</LinkButton>}
        {funder === null && <WalletPicker />}
      </div>
      <Campaigns />
      {funder && <Leftovers key={funder.accountId} funder={funder} />}
      <OpenFile />
    </Screen>
  );
}
