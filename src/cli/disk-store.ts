// Keeps a campaign as files in one folder.
import { existsSync, readdirSync, realpathSync } from "node:fs";
import type { CampaignStore } from "../campaign";
import { CommandError } from "./errors";
import { diskFile, writePrivate } from "./files";
import { withLock } from "./lock";
import { LOST_FILE_ADVICE } from "./wording";

const SUFFIX = ".campaign.json";

/** "party" and "party.campaign.json" name the same campaign. */
export function campaignPath(name: string): string {
  return name.endsWith(".json") ? name : `${name}${SUFFIX}`;
}

/** Such as party.links.csv beside party.campaign.json. */
export function besideCampaign(path: string, ending: string): string {
  return `${path.replace(/(\.campaign)?\.json$/, "")}.${ending}`;
}

/** The campaign that was named, or else the only one in this folder. */
export function findCampaign(name?: string): string {
  if (name !== undefined) {
    if (existsSync(campaignPath(name))) return campaignPath(name);
    throw new CommandError("NoCampaign", `There is no campaign file ${campaignPath(name)}.\n${LOST_FILE_ADVICE}`);
  }
  const [only, ...others] = readdirSync(".").filter((file) => file.endsWith(SUFFIX));
  if (only === undefined) {
    throw new CommandError("NoCampaign", `This folder has no *${SUFFIX} file. Name a campaign.\n${LOST_FILE_ADVICE}`);
  }
  if (others.length > 0) throw new CommandError("NoCampaign", `Name one of: ${[only, ...others].join(", ")}.`);
  return only;
}

/** Through a symbolic link, two runs would take different locks, and a save would replace the link. */
const realPath = (path: string): string => (existsSync(path) ? realpathSync(path) : path);

export const linksFileOf = (path: string): string => besideCampaign(path, "links.csv");

export function diskStore(path: string): CampaignStore {
  return {
    campaignFile: { ...diskFile(path), write: async (text, options) => writePrivate(realPath(path), text, options) },
    linksFile: diskFile(linksFileOf(path)),
    journalFile: (job) => diskFile(`${realPath(path)}.${job}.journal`),
    lock: (work) => withLock(realPath(path), work),
  };
}
