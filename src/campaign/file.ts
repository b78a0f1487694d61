import { existsSync, readdirSync, realpathSync } from "node:fs";
import { isAccountId } from "../client";
import { CommandError } from "../cli/errors";
import { readBytes, writePrivate } from "../cli/files";
import { isObject } from "../cli/json";
import type { Campaign } from "./campaign";

const FORMAT = "linkdrop-campaign";
const SUFFIX = ".campaign.json";

/** Version 2 is for links with `extraFts`, which a release that reads only version 1 would leave out unnoticed. */
const versionFor = (links: unknown) =>
  Array.isArray(links) && links.some((link) => isObject(link) && link.extraFts) ? 2 : 1;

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
    throw new CommandError("NoCampaign", `There is no campaign file ${campaignPath(name)}.`);
  }
  const [only, ...others] = readdirSync(".").filter((file) => file.endsWith(SUFFIX));
  if (only === undefined) throw new CommandError("NoCampaign", `This folder has no *${SUFFIX} file. Name a campaign.`);
  if (others.length > 0) throw new CommandError("NoCampaign", `Name one of: ${[only, ...others].join(", ")}.`);
  return only;
}

/** Through a symbolic link, two runs would take different locks, and a save would replace the link. */
export const realPath = (path: string): string => (existsSync(path) ? realpathSync(path) : path);

export function readCampaign(path: string): Campaign {
  const text = readBytes(path).toString("utf8");
  const damaged = (what: string) =>
    new CommandError("BadCampaign", `${path} is not a usable campaign file: ${what}. It was left as it is.`);
  let file: unknown;
  try {
    file = JSON.parse(text.replace(/^\ufeff/, ""));
  } catch {
    // The parser's own message could quote a secret.
    throw damaged("it is not JSON");
  }
  if (!isObject(file) || file.format !== FORMAT) throw damaged(`its "format" is not "${FORMAT}"`);
  if (file.version !== versionFor(file.links))
    throw damaged(`it has version ${String(file.version)}, so update linkdrop-kit`);
  const fault = faultIn(file);
  if (fault) throw damaged(`its ${fault} is missing or damaged`);
  return file as unknown as Campaign;
}

/** One link a line, so that a person can find theirs. */
export function writeCampaign(path: string, { links, ...rest }: Campaign, options: { replace: boolean }): void {
  const head = JSON.stringify({ format: FORMAT, version: versionFor(links), ...rest }, null, 2).slice(0, -"\n}".length);
  const lines = links.map((link) => `    ${JSON.stringify(link)}`).join(",\n");
  writePrivate(realPath(path), `${head},\n  "links": [\n${lines}\n  ]\n}\n`, options);
}

const isText = (value: unknown) => typeof value === "string";
const isTexts = (value: unknown) => Array.isArray(value) && value.every(isText);
const isKeyPair = (value: unknown) => isObject(value) && isText(value.publicKey) && isText(value.secretKey);
const isAmounts = (value: unknown) =>
  Array.isArray(value) && value.every((ft) => isObject(ft) && isText(ft.contractId) && isText(ft.amount));
const isDrop = (value: unknown) => isObject(value) && isText(value.id) && isObject(value.spec);

function faultIn(file: Record<string, unknown>): string | undefined {
  const { drops, links } = file;
  const checks = {
    kind: isText(file.kind),
    network: isText(file.network),
    contractId: isAccountId(file.contractId),
    funderId: isAccountId(file.funderId),
    created: typeof file.created === "boolean",
    target: isObject(file.target),
    columns: isTexts(file.columns),
    drops: Array.isArray(drops) && drops.length > 0 && drops.every(isDrop),
    links: Array.isArray(links),
  };
  const field = Object.entries(checks).find(([, isSound]) => !isSound)?.[0];
  if (field !== undefined || !Array.isArray(drops) || !Array.isArray(links)) return `"${field}"`;
  const bad = links.findIndex(
    (link: unknown) =>
      !(isObject(link) && isKeyPair(link) && typeof link.drop === "number" && link.drop in drops) ||
      !isTexts(link.cells ?? []) ||
      !isAmounts(link.extraFts ?? []) ||
      !isKeyPair(link.next ?? link),
  );
  return bad < 0 ? undefined : `link ${bad + 1}`;
}
