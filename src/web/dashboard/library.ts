import type { Campaign } from "../../campaign";
import { parseCampaign } from "../../campaign/file";
import { browserStore, listCampaigns } from "./jobs/store";
import { fileNameOf } from "./places";

/** The campaigns that this browser keeps. A damaged one is null. */
export async function readLibrary(): Promise<{ name: string; campaign: Campaign | null }[]> {
  const library = [];
  for (const name of await listCampaigns()) {
    const text = await browserStore(name).campaignFile.read();
    try {
      library.push({ name, campaign: parseCampaign(text ?? "", name) });
    } catch {
      library.push({ name, campaign: null });
    }
  }
  return library;
}

/** The title's file name, with a number added if another campaign has it. */
export async function freeFileName(title: string): Promise<string> {
  const taken = new Set(await listCampaigns());
  let name = fileNameOf(title);
  for (let copy = 2; taken.has(name); copy++) name = fileNameOf(`${title} ${copy}`);
  return name;
}
