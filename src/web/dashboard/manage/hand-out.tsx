// What goes to the people, the door, the kiosk's screen or the printer.
import { doorUrlOf, kioskUrlOf, openCampaign, posterUrlOf } from "../../../campaign";
import { Button } from "../../ui/controls";
import { download } from "../parts/download";
import { Copyable } from "../parts/fields";
import { JobState, useJob } from "../parts/job";
import { Section } from "../parts/layout";
import { inWorker } from "../work/in-worker";
import type { Visit } from "./visit";

function Links({ visit: { store, title, go } }: { visit: Visit }) {
  const job = useJob();
  const save = () =>
    job.run(async (options) =>
      download(`${title}.links.csv`, await inWorker("linksCsv", (await openCampaign(store)).campaign, options)),
    );
  return (
    <>
      <p class="small">Whoever has a link can claim it, so send each one privately.</p>
      <div class="buttons">
        <Button onClick={save} isBusy={job.isRunning}>
          Download the links
        </Button>
        <Button kind="secondary" onClick={() => go({ step: "cards" })}>
          Print cards
        </Button>
      </div>
      <JobState job={job} doing="Writing the links" failed="The links were not written" />
    </>
  );
}

export function HandOut({ visit }: { visit: Visit }) {
  const { campaign, go } = visit;
  const [kiosk, poster] = [kioskUrlOf(campaign), posterUrlOf(campaign)];
  const door = campaign.kind === "tickets" && doorUrlOf(campaign);
  return (
    <Section title="Hand it out">
      {kiosk && (
        <Copyable
          label="Kiosk address"
          note="Open it on the kiosk's screen. Whoever has it has every link."
          text={kiosk}
        />
      )}
      {poster && (
        <>
          <Copyable label="Poster address" note="It is what the poster's code holds." text={poster} />
          <div class="buttons">
            <Button onClick={() => go({ step: "cards" })}>Print the poster</Button>
          </div>
        </>
      )}
      {!kiosk && !poster && <Links visit={visit} />}
      {(door || campaign.password) && (
        <div class="pair">
          {door && <Copyable label="Door scanner" note="Open it on each phone at the door." text={door} />}
          {campaign.password && (
            <Copyable
              label={door ? "Door password" : "Password"}
              note={door ? "For the door's staff only." : "Claimers have to type it."}
              text={campaign.password}
            />
          )}
        </div>
      )}
    </Section>
  );
}
