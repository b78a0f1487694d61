// The work that grows with a campaign's size and cannot be cut into slices: reading, planning and writing files.
import * as kit from "../../../campaign";
import { summaryOf } from "../../../campaign/create/summary";
import { fileTooLargeError } from "../../../campaign/errors";
import { MAX_TEXT_MEGABYTES } from "../../../campaign/recipients/audience";
import { NETWORKS } from "../../../client";
import { fetched } from "../../fetched-code";
import type { DashboardConfig } from "../config";
import { readingClient } from "../reading-client";

export interface Sheet {
  file: File;
  reading: kit.ReadOptions;
}

export interface PlanRequest extends Pick<kit.PlanParameters, "target" | "accountCheck"> {
  kind: keyof typeof RECIPES;
  options: kit.GiftOptions & kit.TicketOptions;
  audience: number | Sheet;
}

export interface CardsRequest extends kit.CardOptions, Pick<kit.SheetOptions, "paper" | "title"> {
  campaign: kit.Campaign;
  fontUrl: string;
  extraFont?: File;
  picture?: File;
}

const RECIPES = { create: kit.giftRecipe, tickets: kit.ticketRecipe, kiosk: kit.kioskRecipe, poster: kit.posterRecipe };

async function bytesOf(file: File): Promise<kit.RecipientsFile> {
  const { name } = file;
  if (file.size > MAX_TEXT_MEGABYTES * 1e6) throw fileTooLargeError(name, MAX_TEXT_MEGABYTES);
  const buffer = await file.arrayBuffer().catch(() => {
    const message = `${name} has changed or moved since you chose it. Choose it again.`;
    throw new kit.CampaignError("BadArgument", message, { file: name });
  });
  return { name, bytes: new Uint8Array(buffer) };
}

const audienceOf = async ({ file, reading }: Sheet) => kit.inspectRecipients(await bytesOf(file), reading);

async function inspect(sheet: Sheet) {
  const { recipients, ...audience } = await audienceOf(sheet);
  return { ...audience, count: recipients.length };
}

async function plan(
  { config, funderId, request }: { config: DashboardConfig; funderId: string; request: PlanRequest },
  { onProgress }: kit.ProgressOptions,
) {
  const { kind, options, audience: asked, target, accountCheck } = request;
  const recipe = RECIPES[kind](options);
  const audience = typeof asked === "number" ? kit.anyRecipients(asked) : await audienceOf(asked);
  const client = readingClient(config, funderId);
  const network = await kit.checkNetwork(client, config.network);
  // A campaign file names its node only if that is not the network's usual one.
  const rpcUrl = config.rpcUrls.slice(0, 1).find((url) => url !== new URL(NETWORKS[config.network].rpcUrl).href);
  const parameters = { network, rpcUrl, recipe, audience, target, accountCheck, onProgress };
  const { shortfall, ...made } = await kit.planCampaign(client, parameters);
  const warnings = [...audience.warnings, ...made.warnings];
  return { ...made, warnings, summary: summaryOf(made.campaign), lacks: shortfall?.message };
}

const opened = (campaign: kit.Campaign) => ({ store: kit.memoryStore("This campaign"), campaign });
const csv = (text: string) => new Blob([text], { type: "text/csv" });

async function readFont(url: string) {
  const response = await fetch(url);
  if (!response.ok) throw new Error(response.statusText);
  return { name: "The font", bytes: new Uint8Array(await response.arrayBuffer()) };
}

async function cards(request: CardsRequest, { onProgress }: kit.ProgressOptions) {
  const { campaign, fontUrl, extraFont, picture, paper, title = campaign.title, label, caption } = request;
  const words = { label, caption, showsFunder: picture !== undefined };
  const sheet = {
    font: await fetched(readFont(fontUrl)),
    extraFonts: extraFont && [await bytesOf(extraFont)],
    picture: picture && (await bytesOf(picture)),
    paper,
    title,
    onProgress,
  };
  const poster = kit.posterCardOf(campaign, words);
  const all = poster ? [poster] : kit.cardsOf(campaign, kit.linksToHandOut(opened(campaign)).links, words);
  if (all.length === 0) throw new kit.CampaignError("NoSuchLink", "No link is left to print.");
  const { pdf, unprintable } = await (poster ? kit.posterPdf(poster, sheet) : kit.cardsPdf(all, sheet));
  return { pdf: new Blob([pdf as BlobPart], { type: "application/pdf" }), count: all.length, unprintable };
}

export const TASKS = {
  inspect,
  plan,
  cards,
  linksCsv: (campaign: kit.Campaign) => csv(kit.linksCsv(opened(campaign))),
  // Excel reads a file as UTF-8 only if it starts with a byte-order mark.
  statusCsv: ({ campaign, links }: { campaign: kit.Campaign; links: kit.LinkStatus[] }) =>
    csv(`\ufeff${kit.statusCsv(campaign, links)}`),
};
