// What every command that makes links shares: quote, ask, save the secrets, spend, and resume.
import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import type { Command } from "commander";
import {
  type Client,
  createDrop,
  type CreateDropParameters,
  generateKeyPair,
  getBlock,
  newDropId,
  TGAS,
} from "../client";
import { type Campaign, type CampaignDrop, type CampaignLink, linksByDrop } from "../campaign/campaign";
import { giftOf, linksFileOf, urlOf, writeLinksFile } from "../campaign/describe";
import { campaignPath, readCampaign, realPath, writeCampaign } from "../campaign/file";
import { withLock } from "./lock";
import { finishAdvice, journalOf } from "../campaign/links";
import { accountOf, connect, type ConnectionOptions, signIn, withConnectionOptions } from "./connection";
import { CommandError } from "./errors";
import { chooseTarget, type TargetOptions, warnOfDeadEnd, warnOfNewTarget, withTargetOptions } from "../campaign/target";
import { formatMoment } from "../campaign/recipes/moments";
import { counted, shellWord, table, type Terminal } from "./terminal";
import { type Audience, type AudienceOptions, readAudience, withAudienceOptions } from "./audience";
import { warnOfMissingCalls } from "../campaign/create/check-calls";
import { type Cost, costLines, costText, linkSpecs, METEOR_GAS, quoteCampaign, refuseShortfall } from "../campaign/create/cost";

export interface CampaignOptions extends ConnectionOptions, AudienceOptions, TargetOptions {
  yes?: boolean;
  dryRun?: boolean;
}

export interface Draft extends Pick<Campaign, "password" | "passwordUses" | "title" | "gift" | "details"> {
  drops: Pick<CampaignDrop, "spec" | "nftTokenIds">[];
  /** What sets each recipient's link apart. By default, nothing does. */
  links?: Pick<CampaignLink, "drop" | "extraNear" | "extraFts">[];
  /** What `launch` spends beyond the drop, in yoctoNEAR. */
  setUpCost?: bigint;
}

/** One kind of campaign. */
export interface Recipe {
  /** The command's name. */
  kind: string;
  /** The flags that decide what the links give, as plain JSON. A second run resumes only if they are the same. */
  request: object;
  /** Wallets cannot open these links. */
  needsPage?: boolean;
  /** Runs once, before anything is saved. The client signs as the funder, and `now` is the chain's time. */
  draft(context: { client: Client; network: string; audience: Audience; now: Date }): Promise<Draft>;
  /** Takes the place of `createDrop`, and must be as safe to repeat. */
  launch?(client: Client, parameters: CreateDropParameters, campaign: Campaign): Promise<unknown>;
  /** More for the result: fields for --json, and rows of a name and a value for people. */
  report?(campaign: Campaign): { fields: object; rows: string[][] };
}

const DEFAULT_NAME = "linkdrop";
const STAGES = { drop: "Creating the drop", fts: "Sending tokens", nfts: "Sending NFTs", links: "Adding links" };
const MOST_LINKS_SHOWN = 5;

/** Call it after adding the command's own options. Its action gets the campaign's name and the options. */
export function withCampaignOptions(command: Command): Command {
  command.argument("[name]", "the campaign, kept in <name>.campaign.json", DEFAULT_NAME);
  withTargetOptions(withAudienceOptions(command))
    .optionsGroup("Options:")
    .option("-y, --yes", "spend without asking")
    .option("--dry-run", "show the cost, and write and spend nothing");
  return withConnectionOptions(command);
}

export async function runCampaign(terminal: Terminal, name: string, options: CampaignOptions, recipe: Recipe) {
  const path = campaignPath(name);
  const audience = readAudience(options);
  const job = { terminal, path, options, recipe, audience, request: fingerprint(recipe, audience) };
  const work = () => (existsSync(path) ? resume(job) : start(job));
  await (options.dryRun ? work() : withLock(realPath(path), work));
}

interface Job {
  terminal: Terminal;
  path: string;
  options: CampaignOptions;
  recipe: Recipe;
  audience?: Audience;
  request: string;
}

function fingerprint({ kind, request }: Recipe, audience?: Audience): string {
  const rows = audience?.recipients.map(({ cells, amount, account }) => [cells, amount, account]);
  return createHash("sha256")
    .update(JSON.stringify([kind, request, rows]))
    .digest("hex");
}

async function start(job: Job): Promise<void> {
  const { terminal, path, options, recipe, audience, request } = job;
  if (!audience) throw new CommandError("NoLinks", "Say how many links to make, with --count or --recipients.");
  if (existsSync(linksFileOf(path))) {
    const message = `${linksFileOf(path)} is left from another campaign. Move it away, or give this one another name.`;
    throw new CommandError("FileExists", message);
  }
  terminal.note(...audience.notices);
  const connection = await connect(terminal, options);
  const { network, rpcUrl } = connection;
  const origin = { network, rpcUrl, contractId: connection.client.contractId, funderId: accountOf(connection) };
  const client = await signIn(connection);
  const block = await getBlock(client);
  const { drops, links, setUpCost, ...extras } = await recipe.draft({ client, network, audience, now: block.time });
  const needsPage = recipe.needsPage || extras.password !== undefined;
  const target = chooseTarget(options, { ...origin, needsPage });

  const campaign: Campaign = {
    kind: recipe.kind,
    ...origin,
    request,
    created: false,
    target,
    needsPage,
    ...extras,
    drops: drops.map((drop) => ({ id: newDropId(), ...drop, searched: { height: block.height, claims: 0 } })),
    columns: audience.columns,
    links: audience.recipients.map(({ cells, account }, index) => {
      terminal.progress("Making keys", index + 1, audience.recipients.length);
      const row = cells.length > 0 ? cells : undefined;
      return { ...generateKeyPair(), drop: 0, ...links?.[index], cells: row, recipientId: account };
    }),
  };
  const cost = await quoteCampaign(client, campaign, setUpCost, (done, total) =>
    terminal.progress("Working out the cost", done, total),
  );
  // Where the links can open depends on their gas, which only the quote tells.
  campaign.requiredGas = `${cost.requiredGas}`;
  campaign.target = chooseTarget(options, campaign);
  terminal.note(...summary(campaign), "", ...costLines(cost), "");
  warnOfNewTarget(terminal, path, campaign);
  await warnOfMissingCalls(
    terminal,
    client,
    drops.map(({ spec }) => spec),
  );
  refuseShortfall(cost, campaign.funderId);
  if (options.dryRun) {
    return terminal.result({ dryRun: true, links: campaign.links.length, cost }, ["Dry run: nothing was spent."]);
  }
  await terminal.confirm(`Spend ${costText(cost.total)} on ${network}?`, options);
  writeCampaign(path, campaign, { replace: false });
  await launch(job, client, campaign);
  report(job, campaign, "Created", cost);
}

async function resume(job: Job): Promise<void> {
  const { terminal, path, options, recipe, audience, request } = job;
  const campaign = readCampaign(path);
  const asksNothing = !audience && JSON.stringify(recipe.request) === "{}";
  const isSame = campaign.kind === recipe.kind && (asksNothing || campaign.request === request);
  if (campaign.refunded || !isSame) {
    const what = campaign.refunded ? "a campaign that was refunded" : "a different campaign";
    const advice = `For a new one, give another name: linkdrop ${recipe.kind} NAME …`;
    const unfinished =
      campaign.created || campaign.refunded ? "" : `\nIt is unfinished. ${finishAdvice(path, campaign)}`;
    throw new CommandError("CampaignExists", `${path} holds ${what}. ${advice}${unfinished}`);
  }
  const connection = await connect(terminal, options, campaign);
  const size = counted(campaign.links.length, "link");
  if (options.dryRun) {
    const state = campaign.created ? "has already been created" : "is unfinished, and would be finished";
    const result = { dryRun: true, links: campaign.links.length, created: campaign.created };
    return terminal.result(result, [`Dry run: ${path}, with ${size}, ${state}.`]);
  }
  const target = chooseTarget(options, campaign, campaign.target);
  const isRetargeted = JSON.stringify(target) !== JSON.stringify(campaign.target);
  campaign.target = target;
  (isRetargeted ? warnOfNewTarget : warnOfDeadEnd)(terminal, path, campaign);
  if (campaign.created) {
    if (isRetargeted || !existsSync(linksFileOf(path))) writeLinksFile(path, campaign);
    if (isRetargeted) writeCampaign(path, campaign, { replace: true });
    journalOf(path, "create").discard();
    return report(job, campaign, "Nothing was spent: an earlier run created these");
  }
  const client = await signIn(connection);
  await terminal.confirm(`${path} is unfinished. Pay for the rest of its ${size}?`, options);
  await launch(job, client, campaign);
  report(job, campaign, "Created");
}

async function launch({ terminal, path, recipe }: Job, client: Client, campaign: Campaign): Promise<void> {
  const journal = journalOf(path, "create");
  let linksBefore = 0;
  try {
    for (const { drop, links } of linksByDrop(campaign)) {
      const parameters: CreateDropParameters = {
        dropId: drop.id,
        drop: drop.spec,
        nftTokenIds: drop.nftTokenIds,
        links: linkSpecs(campaign, links),
        journal: journal.part(drop.id),
        onProgress({ stage, done, total }) {
          // With many drops, only the count of links tells how far the whole has come.
          const added = linksBefore + (stage === "links" ? done : 0);
          if (stage === "links" || campaign.drops.length > 1)
            terminal.progress(STAGES.links, added, campaign.links.length);
          else terminal.progress(STAGES[stage], done, total);
        },
      };
      if (recipe.launch) await recipe.launch(client, parameters, campaign);
      else noteRequiredGas(terminal, campaign, BigInt((await createDrop(client, parameters)).required_gas));
      linksBefore += links.length;
    }
  } catch (error) {
    terminal.advice = [
      `Nothing is lost, and nothing will be paid twice. ${finishAdvice(path, campaign)}`,
      `Or take back what was paid with: linkdrop refund ${shellWord(path)}`,
    ];
    throw error;
  }
  campaign.created = true;
  writeCampaign(path, campaign, { replace: true });
  writeLinksFile(path, campaign);
  journal.discard();
}

/** Slow tokens raise a claim's gas above what the quote showed. */
function noteRequiredGas(terminal: Terminal, campaign: Campaign, gas: bigint): void {
  const known = BigInt(campaign.requiredGas ?? 0);
  if (gas <= known) return;
  campaign.requiredGas = `${gas}`;
  if (campaign.target.wallet !== "meteor" || gas <= METEOR_GAS || known > METEOR_GAS) return;
  const problem = `The tokens burn so much that a claim needs ${gas / TGAS} TGas, and Meteor attaches 100.`;
  terminal.warn("SlowTokens", problem, "It may be refused, which keeps the link. Run this again with --page.");
}

function summary(campaign: Campaign): string[] {
  const { links, drops, contractId, network, funderId } = campaign;
  const gifts = [...new Set(links.map((link) => giftOf(campaign, link)))];
  const more = gifts.length > 3 ? `; and ${counted(gifts.length - 3, "other amount")}` : "";
  const bound = links.filter((link) => link.recipientId).length;
  const { opensAt, expiresAt } = drops[0]?.spec ?? {};
  return [
    `${counted(links.length, "link")} on ${contractId} (${network}), paid for by ${funderId}.`,
    `Each gives ${gifts.slice(0, 3).join("; or ")}${more}.`,
    ...(bound > 0 ? [`${bound} can be claimed only by the account in their row.`] : []),
    ...(opensAt ? [`They open on ${formatMoment(opensAt)}.`] : []),
    ...(expiresAt ? [`They expire on ${formatMoment(expiresAt)}.`] : []),
  ];
}

function report({ terminal, path, recipe }: Job, campaign: Campaign, verb: string, cost?: Cost): void {
  const { links, drops, network, contractId } = campaign;
  const extra = recipe.report?.(campaign);
  const dropIds = drops.map(({ id }) => id);
  const result = { campaign: path, linksFile: linksFileOf(path), network, contractId, dropIds, links: links.length };
  const rows = [
    ["Links", `${linksFileOf(path)} (whoever has a link can claim it)`],
    ["Campaign", `${path} (keep it, and keep it private)`],
    ...(extra?.rows ?? []),
    ["Print cards", `linkdrop qr ${shellWord(path)}`],
    ["See claims", `linkdrop status ${shellWord(path)}`],
  ];
  // Secrets are shown to a person at a terminal, and never to what may be a log.
  const isShown = terminal.io.stdout.isTTY && links.length <= MOST_LINKS_SHOWN;
  const urls = isShown ? ["", ...links.map((link) => urlOf(campaign, link))] : [];
  terminal.result({ ...result, cost, ...extra?.fields }, [
    `${verb} ${counted(links.length, "link")}.`,
    ...table(rows, "  "),
    ...urls,
  ]);
}
