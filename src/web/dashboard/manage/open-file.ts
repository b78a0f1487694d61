import { CampaignError, fileTooLargeError } from "../../../campaign/errors";
import { parseCampaign } from "../../../campaign/file";
import { importCampaign } from "../jobs";
import { browserStore } from "../jobs/store";
import { freeFileName, readLibrary } from "../library";
import { titleOf } from "../places";

const MOST_MEGABYTES = 200;

/** Stores a campaign file in this browser, and gives its name there. It never replaces what is stored. */
export async function openFile(file: File): Promise<string> {
  if (file.size > MOST_MEGABYTES * 1e6) throw fileTooLargeError(file.name, MOST_MEGABYTES);
  const text = await file.text();
  const [drop] = parseCampaign(text, file.name).drops;
  const twin = (await readLibrary()).find(({ campaign }) => campaign?.drops[0]?.id === drop?.id)?.name;
  if (twin === undefined) {
    const name = await freeFileName(titleOf(file.name));
    await importCampaign(name, text);
    return name;
  }
  if ((await browserStore(twin).campaignFile.read()) === text) return twin;
  const advice = "To use the file in its place, first remove that one from this browser.";
  throw new CampaignError("FileExists", `This browser has another copy of it, as “${titleOf(twin)}”. ${advice}`);
}
