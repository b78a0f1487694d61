// What every command that makes links shares: quote, ask, save the secrets, spend, and resume.
import { existsSync } from "node:fs";
import type { Command } from "commander";
import {
  type Audience,
  type Campaign,
  type CampaignPlan,
  type CampaignStore,
  checkUnfinished,
  fundCampaign,
  isSameRequest,
  needsRefund,
  openCampaign,
  type OpenCampaign,
  planCampaign,
  type Recipe,
  retargetCampaign,
  saveNewCampaign,
  type TargetOptions,
  urlOf,
} from "../campaign";
import { saveLinksFile } from "../campaign/open";
import { costText, counted } from "../campaign/words";
import { type Client, isLinkdropError } from "../client";
import { shippedTrialCode } from "../package-files";
import { type AudienceOptions, preferRowProblems, readAudience, withAudienceOptions } from "./audience";
import { connect, type ConnectionOptions, signIn, withConnectionOptions } from "./connection";
import { campaignPath, diskStore, linksFileOf } from "./disk-store";
import { CommandError } from "./errors";
import { showFileWarnings } from "./file-wording";
import { withTargetOptions } from "./options";
import { showPlan } from "./show-plan";
import { shellWord, table, type Terminal } from "./terminal";
import { finishAdvice, showWarnings } from "./wording";

export interface CampaignOptions extends ConnectionOptions, AudienceOptions, TargetOptions {
  yes?: boolean;
  dryRun?: boolean;
}

/**
 * More for a command's result: fields for --json, and rows of a name and a value for people. `handOut` is the row that
 * says how the links reach people, where that is not one by one.
 */
export type Extras = (campaign: Campaign, path: string) => { fields: object; rows: string[][]; handOut?: string[] };

const DEFAULT_NAME = "linkdrop";
const MOST_LINKS_SHOWN = 5;

/** Call it after adding the command's own options. Its action gets the campaign's name and the options. */
export function withCampaignOptions(command: Command, withAudience = withAudienceOptions): Command {
  command.argument("[name]", "the campaign, kept in <name>.campaign.json", DEFAULT_NAME);
  withTargetOptions(withAudience(command))
    .optionsGroup("Options:")
    .option("-y, --yes", "spend without asking")
    .option("--dry-run", "show the cost, and write and spend nothing");
  return withConnectionOptions(command);
}

export async function runCampaign(
  terminal: Terminal,
  name: string,
  options: CampaignOptions,
  recipe: Recipe,
  extras?: Extras,
) {
  const path = campaignPath(name);
  const store = diskStore(path);
  const run = { terminal, path, store, options, recipe, extras, audience: await readAudience(options) };
  const work = () => (existsSync(path) ? resume(run) : start(run).catch(preferRowProblems(run.audience)));
  await (options.dryRun ? work() : store.lock(work));
}

interface Run {
  terminal: Terminal;
  path: string;
  store: CampaignStore;
  options: CampaignOptions;
  recipe: Recipe;
  extras?: Extras;
  audience?: Audience;
}

async function start(run: Run): Promise<void> {
  const { terminal, path, store, options, recipe, audience } = run;
  if (!audience)
    throw new CommandError(
      "NoLinks",
      `Say how many links to make, with --count${recipe.kind === "poster" || recipe.kind === "kiosk" ? "" : " or --recipients"}.`,
    );
  if (existsSync(linksFileOf(path))) {
    const message = `${linksFileOf(path)} is left from another campaign. Move it away, or give this one another name.`;
    throw new CommandError("FileExists", message);
  }
  showFileWarnings(terminal, audience.warnings);
  const connection = await connect(terminal, options);
  const { network, rpcUrl } = connection;
  const client = await signIn(connection);
  const plan = await planCampaign(client, {
    network,
    rpcUrl,
    recipe,
    audience,
    target: options,
    accountCheck: options.accountCheck,
    onProgress: terminal.onProgress,
  });
  const { campaign, cost, understood, shortfall } = plan;
  showPlan(terminal, path, plan);
  if (shortfall) throw shortfall;
  if (options.dryRun) {
    return terminal.result({ dryRun: true, links: campaign.links.length, cost, understood }, [
      "Dry run: nothing was spent.",
    ]);
  }
  await terminal.confirm(`Spend ${costText(cost.total)} on ${network}?`, options);
  await fund(run, client, await saveNewCampaign(store, plan));
  report(run, campaign, "Created", { cost, understood });
}

async function resume(run: Run): Promise<void> {
  const { terminal, path, store, options } = run;
  const open = await openCampaign(store);
  const { campaign } = open;
  refuseOtherCampaign(run, campaign);
  const connection = await connect(terminal, options, campaign);
  const size = counted(campaign.links.length, "link");
  if (!campaign.created) await advising(run, campaign, checkUnfinished(connection.client, open));
  if (options.dryRun) {
    const state = campaign.created ? "has already been created" : "is unfinished, and would be finished";
    const result = { dryRun: true, links: campaign.links.length, created: campaign.created };
    return terminal.result(result, [`Dry run: ${path}, with ${size}, ${state}.`]);
  }
  showWarnings(terminal, (await retargetCampaign(open, options)).warnings, { path, campaign });
  if (campaign.created) {
    // A run that was killed at its very end leaves no links file, or a journal that `fundCampaign` clears away.
    if (!existsSync(linksFileOf(path))) await saveLinksFile(open);
    await fundCampaign(connection.client, open);
    return report(run, campaign, "Nothing was spent: an earlier run created these");
  }
  const client = await signIn(connection);
  await terminal.confirm(`${path} is unfinished. Pay for the rest of its ${size}?`, options);
  await fund(run, client, open);
  report(run, campaign, "Created");
}

function refuseOtherCampaign({ path, recipe, audience }: Run, campaign: Campaign): void {
  const { created, refunded, kind } = campaign;
  if (!refunded && isSameRequest(campaign, recipe, audience)) return;
  const what = refunded ? "a campaign that was refunded" : "a different campaign";
  const advice = `For a new one, give another name: linkdrop ${recipe.kind} NAME …`;
  const unfinished = created || refunded ? "" : `\nIt is unfinished. ${finishAdvice(path, kind)}`;
  throw new CommandError("CampaignExists", `${path} holds ${what}. ${advice}${unfinished}`);
}

async function fund(run: Run, client: Client, open: OpenCampaign): Promise<void> {
  const { terminal, path } = run;
  const { campaign } = open;
  const options = { trialCode: shippedTrialCode, onProgress: terminal.onProgress };
  const { warnings } = await advising(run, campaign, fundCampaign(client, open, options));
  showWarnings(terminal, warnings, { path, campaign });
}

/** If a step of the funding fails, this says how to go on. */
async function advising<Result>({ terminal, path }: Run, { kind }: Campaign, step: Promise<Result>): Promise<Result> {
  try {
    return await step;
  } catch (error) {
    // A refund from an old copy would void the links that people hold.
    if (isLinkdropError(error, "CampaignRefunded")) throw error;
    const refund = `back what was paid with: linkdrop refund ${shellWord(path)}`;
    terminal.advice = needsRefund(error)
      ? [`This campaign cannot be finished. Take ${refund}`]
      : [`Nothing is lost, and nothing will be paid twice. ${finishAdvice(path, kind)}`, `Or take ${refund}`];
    throw error;
  }
}

function report(
  { terminal, path, extras }: Run,
  campaign: Campaign,
  verb: string,
  planned?: Pick<CampaignPlan, "cost" | "understood">,
): void {
  const { links, drops, network, contractId } = campaign;
  const extra = extras?.(campaign, path);
  const dropIds = drops.map(({ id }) => id);
  const result = { campaign: path, linksFile: linksFileOf(path), network, contractId, dropIds, links: links.length };
  const rows = [
    ["Links", `${linksFileOf(path)} (whoever has a link can claim it)`],
    ["Campaign", `${path} (keep it, and keep it private)`],
    ...(extra?.rows ?? []),
    extra?.handOut ?? ["Print cards", `linkdrop qr ${shellWord(path)}`],
    ["See claims", `linkdrop status ${shellWord(path)}`],
  ];
  // Secrets are shown to a person at a terminal, and never to what may be a log.
  const isShown = terminal.io.stdout.isTTY && links.length <= MOST_LINKS_SHOWN && !extra?.handOut;
  const urls = isShown ? ["", ...links.map((link) => urlOf(campaign, link))] : [];
  terminal.result({ ...result, ...planned, ...extra?.fields }, [
    `${verb} ${counted(links.length, "link")}.`,
    ...table(rows, "  "),
    ...urls,
  ]);
}
