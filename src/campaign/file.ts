// The campaign file's format.
import { isAccountId } from "../client";
import { isCrowdSeed } from "../client/crowds/code";
import { dig, isObject, tryParseJson } from "../client/json";
import type { Campaign } from "./campaign";
import { CampaignError } from "./errors";

const FORMAT = "linkdrop-campaign";

/**
 * A file has the lowest version that is safe. A release that reads only version 1 would leave out `extraFts` unnoticed,
 * and one that reads only 2 would take a link that has moved for a claimed one.
 */
function versionFor(links: unknown): number {
  const anyHas = (field: string) => Array.isArray(links) && links.some((link) => dig(link, field) !== undefined);
  if (anyHas("keyId")) return 3;
  return anyHas("extraFts") ? 2 : 1;
}

/** `name` is what an error calls the file. */
export function parseCampaign(text: string, name: string): Campaign {
  const damaged = (what: string) =>
    new CampaignError("BadCampaign", `${name} is not a usable campaign file: ${what}. It was left as it is.`, {
      reason: "FileLost",
      file: name,
    });
  // The parser's own message is not passed on, because it could quote a secret.
  const file = tryParseJson(text.replace(/^\ufeff/, ""));
  if (file === undefined) throw damaged("it is not JSON");
  if (!isObject(file) || file.format !== FORMAT) throw damaged(`its "format" is not "${FORMAT}"`);
  if (file.version !== versionFor(file.links))
    throw damaged(`it has version ${String(file.version)}, so update linkdrop-kit`);
  const fault = faultIn(file);
  if (fault) throw damaged(`its ${fault} is missing or damaged`);
  return file as unknown as Campaign;
}

/** Each link gets a line of its own, so that a person can find theirs. */
export function formatCampaign({ links, ...rest }: Campaign): string {
  // A campaign that was read from a file has that file's version, which its links may since have outgrown.
  const fields = Object.assign({ format: FORMAT, version: 0 }, rest, { version: versionFor(links) });
  const head = JSON.stringify(fields, null, 2).slice(0, -"\n}".length);
  const lines = links.map((link) => `    ${JSON.stringify(link)}`).join(",\n");
  return `${head},\n  "links": [\n${lines}\n  ]\n}\n`;
}

const isText = (value: unknown) => typeof value === "string";
const isTexts = (value: unknown) => Array.isArray(value) && value.every(isText);
const isKeyPair = (value: unknown) => isObject(value) && isText(value.publicKey) && isText(value.secretKey);
const isAmounts = (value: unknown) =>
  Array.isArray(value) && value.every((ft) => isObject(ft) && isText(ft.contractId) && isText(ft.amount));
const isDrop = (value: unknown) => isObject(value) && isText(value.id) && isObject(value.spec);
const isDigits = (value: unknown) => typeof value === "string" && /^\d+$/.test(value);
const isCreation = (value: unknown) =>
  isDigits(dig(value, "nonceBefore")) &&
  isDigits(dig(value, "transaction", "nonce")) &&
  ["hash", "signerId", "publicKey", "base64"].every((name) => isText(dig(value, "transaction", name)));

function faultIn(file: Record<string, unknown>): string | undefined {
  const { drops, links } = file;
  const checks = {
    kind: isText(file.kind),
    network: isText(file.network),
    contractId: isAccountId(file.contractId),
    funderId: isAccountId(file.funderId),
    created: typeof file.created === "boolean",
    creation: file.creation === undefined || isCreation(file.creation),
    seed: file.kind === "poster" || file.kind === "kiosk" ? isCrowdSeed(file.seed) : file.seed === undefined,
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
      (file.kind === "poster" && !isDigits(link.metadata)) ||
      !isAmounts(link.extraFts ?? []) ||
      !Number.isSafeInteger(link.keyId ?? 0) ||
      !isText(link.movedTo ?? "") ||
      !isKeyPair(link.next ?? link),
  );
  return bad < 0 ? undefined : `link ${bad + 1}`;
}
