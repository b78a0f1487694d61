// Works out a new campaign and its cost. Nothing here stores or spends, so a front end can ask before either happens.
import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js";
import { type Client, getBlock } from "../../client";
import { signerOf } from "../../client/client";
import type { Campaign, CampaignLink, Origin } from "../campaign";
import { CampaignError } from "../errors";
import { type ProgressOptions, yieldToEvents } from "../progress";
import type { Audience } from "../recipients/audience";
import { problemsError } from "../recipients/problems";
import type { Draft, DraftContext, Recipe } from "../recipes/recipe";
import { newDropIdFor, newKeyFor } from "../secrets";
import { chooseTarget, newTargetWarnings, type TargetOptions } from "../target";
import type { CampaignWarning } from "../warnings";
import { missingCallWarnings } from "./check-calls";
import { checkAccounts, unusedTokenProblems } from "./check-rows";
import { starterWarnings } from "./check-starter";
import { type Cost, quoteCampaign, shortfallOf } from "./cost";
import { type Understood, understoodOf } from "./understood";

/** About 20 ms of work. */
const KEYS_AT_ONCE = 50;
/** Asking about more accounts than this can take minutes, so a file with other problems is refused first. */
const QUICK_ACCOUNT_CHECK = 200;

export interface PlanParameters extends Pick<Origin, "network" | "rpcUrl">, ProgressOptions {
  recipe: Recipe;
  audience: Audience;
  /** Where the links open. By default, the network's usual place. */
  target?: TargetOptions;
  /** False leaves out the request for each account that a link is bound to. */
  accountCheck?: boolean;
}

export interface CampaignPlan {
  /** It already has its secrets. */
  campaign: Campaign;
  cost: Cost;
  /** Only for links made from a file. */
  understood?: Understood;
  warnings: CampaignWarning[];
  /** What the funder lacks, if anything. Such a plan can be shown, but not saved. */
  shortfall?: CampaignError;
}

/** The client's signer names the funder, and is not asked to sign. */
export async function planCampaign(client: Client, parameters: PlanParameters): Promise<CampaignPlan> {
  const { network, rpcUrl, recipe, audience, target = {}, onProgress } = parameters;
  const origin = { network, rpcUrl, contractId: client.contractId, funderId: signerOf(client).accountId };
  const block = await getBlock(client);
  const { draft, accounts } = await draftAndCheck({ client, network, audience, target, now: block.time }, parameters);
  const { drops, links: _, rows, setUpCost, warnings = [], ...extras } = draft;
  const needsPage = recipe.needsPage || extras.password !== undefined;

  const campaign: Campaign = {
    kind: recipe.kind,
    ...origin,
    request: fingerprint(recipe, audience),
    created: false,
    target: chooseTarget(target, { ...origin, needsPage }),
    needsPage,
    ...extras,
    drops: drops.map((drop) => ({ id: newDropIdFor(extras), ...drop, searched: { height: block.height, claims: 0 } })),
    columns: audience.columns,
    links: await makeLinks(audience, draft, parameters),
  };
  const cost = await quoteCampaign(client, campaign, { setUpCost, onProgress });
  // Where the links can open depends on their gas, which only the quote tells.
  campaign.requiredGas = `${cost.requiredGas}`;
  campaign.target = chooseTarget(target, campaign);
  return {
    campaign,
    cost,
    understood: understoodOf(audience, campaign, cost, rows),
    warnings: [
      ...(accounts?.warnings ?? []),
      ...warnings,
      ...starterWarnings(campaign, accounts?.existing),
      ...newTargetWarnings(campaign),
      ...(await missingCallWarnings(client, campaign)),
    ],
    shortfall: shortfallOf(cost, campaign.funderId),
  };
}

/** Throws once, with the problems that the reader, the recipe and the chain find in the rows. */
async function draftAndCheck(context: DraftContext, parameters: PlanParameters) {
  const { client, audience } = context;
  let problems = [...(audience.problems ?? []), ...(await unusedTokenProblems(client, audience))];
  const without = (found: typeof problems): Audience => {
    const rows = new Set(found.map(({ row }) => row));
    return { ...audience, recipients: audience.recipients.filter(({ row }) => !rows.has(row)) };
  };

  const draft = await parameters.recipe.draft({ ...context, audience: without(problems) }).catch((error: unknown) => {
    const more = error instanceof CampaignError ? error.facts.problems : undefined;
    // Any other refusal may come only from the rows that are left out.
    if (!more && problems.length === 0) throw error;
    problems = problems.concat(more ?? []);
  });
  const bound = audience.recipients.filter(({ account }) => account).length;
  const isWorthAsking = parameters.accountCheck !== false && (problems.length === 0 || bound <= QUICK_ACCOUNT_CHECK);
  const certain = without(problems.filter(({ canKeep }) => canKeep));
  const accounts = isWorthAsking
    ? await checkAccounts(client, certain, draft?.drops[0]?.spec ?? {}, parameters)
    : undefined;
  problems = problems.concat(accounts?.problems ?? []);
  if (!draft || problems.length > 0) throw problemsError(audience.file ?? "", problems);
  return { draft, accounts };
}

/** Whether these are the options that made the campaign. With no options and no audience, the kind alone decides. */
export function isSameRequest(campaign: Campaign, recipe: Recipe, audience?: Audience): boolean {
  const asksNothing = !audience && JSON.stringify(recipe.request) === "{}";
  return campaign.kind === recipe.kind && (asksNothing || campaign.request === fingerprint(recipe, audience));
}

/** Campaign files hold this hash, so what goes into it must not change. */
function fingerprint({ kind, request }: Recipe, audience?: Audience): string {
  const rows = audience?.recipients.map(({ cells, amount, account, token, nft }) => [
    cells,
    amount,
    account,
    ...((token ?? nft) ? [token, nft] : []),
  ]);
  return bytesToHex(sha256(utf8ToBytes(JSON.stringify([kind, request, rows]))));
}

async function makeLinks({ recipients }: Audience, draft: Draft, { onProgress }: ProgressOptions) {
  const links: CampaignLink[] = [];
  for (const [index, { cells, account }] of recipients.entries()) {
    if (index % KEYS_AT_ONCE === 0) await yieldToEvents();
    const row = cells.length > 0 ? cells : undefined;
    links.push({ ...newKeyFor(draft, index), drop: 0, ...draft.links?.[index], cells: row, recipientId: account });
    onProgress?.({ stage: "make-keys", done: index + 1, total: recipients.length });
  }
  return links;
}
