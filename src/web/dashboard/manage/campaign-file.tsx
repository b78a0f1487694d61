import type { CampaignStore } from "../../../campaign";
import { Button } from "../../ui/controls";
import { download } from "../parts/download";
import { JobState, useJob } from "../parts/job";

interface CampaignFileProps {
  store: CampaignStore;
  kind?: "primary" | "secondary";
  onDownloaded?: () => void;
}

/** Downloads the file as it is stored now, whatever the screen was drawn from. */
export function CampaignFileButton({ store: { campaignFile }, kind = "secondary", onDownloaded }: CampaignFileProps) {
  const job = useJob();
  const save = () =>
    job.run(async () => {
      const text = await campaignFile.read();
      if (text === undefined) throw new Error("Another tab has removed it from this browser.");
      download(campaignFile.name, new Blob([text], { type: "application/json" }));
      onDownloaded?.();
    });
  return (
    <>
      <Button kind={kind} onClick={save}>
        Download the campaign file
      </Button>
      {!job.isRunning && <JobState job={job} failed="The file was not downloaded" />}
    </>
  );
}
