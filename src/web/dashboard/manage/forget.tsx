import type { CampaignStore } from "../../../campaign";
import { Acknowledgement, BackButton, Button, Form } from "../../ui/controls";
import { Screen } from "../../ui/screen";
import { forgetCampaign } from "../jobs/store";
import { JobState, useJob } from "../parts/job";
import { PLACES, titleOf } from "../places";
import { CampaignFileButton } from "./campaign-file";
import { forgetSightings } from "./sightings";

export function ForgetScreen({ store, back }: { store: CampaignStore; back: () => void }) {
  const { name } = store.campaignFile;
  const job = useJob();
  const forget = () =>
    job.run(async () => {
      await forgetCampaign(name);
      forgetSightings(name);
      location.replace(PLACES.home);
    });
  const text = "Nothing changes on the chain: live links keep working. Only the campaign file can show them again.";
  return (
    <Screen icon="alert" tone="warn" title={`Remove “${titleOf(name)}” from this browser?`} text={text}>
      <div class="stack start">
        <CampaignFileButton store={store} />
        <Form onSubmit={forget}>
          <Acknowledgement>I have the latest campaign file, or I no longer need it</Acknowledgement>
          <Button isBusy={job.isRunning}>Remove it</Button>
          <JobState job={job} failed="It was not removed" />
        </Form>
        <BackButton onClick={back} />
      </div>
    </Screen>
  );
}
