// Works out a new campaign and its cost. Nothing here stores or spends, so a front end can ask before either happens.
import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js";
import { type Client, generateKeyPair, getBlock, newDropId } from "../../client";
import { signerOf } from "../../client/client";
import type { Campaign, CampaignLink, Origin } from "../campaign";
import type { CampaignError } from "../errors";
import { type ProgressOptions, yieldToEvents } from "../progress";
import type { Audience } from "../recipients/audience";
import type { Draft, Recipe } from "../recipes/recipe";
import { chooseTarget, newTargetWarnings, type TargetOptions } from "../target";
import type { CampaignWarning } from "../warnings";
import { missingCallWarnings } from "./check-calls";
import { starterWarnings } from "./check-starter";
import { type Cost, quoteCampaign, shortfallOf } from "./cost";

/** About 20 ms of work. */
const KEYS_AT_ONCE = 50;

export interface PlanParameters extends Pick<Origin, "network" | "rpcUrl">, ProgressOptions {
  recipe: Recipe;
  audience: Audience;
  /** Where the links open. By default, the network's usual place. */
  target?: TargetOptions;
}

export interface CampaignPlan {
  /** It already has its secrets. */
  campaign: Campaign;
  cost: Cost;
  warnings: CampaignWarning[];
  /** What the funder lacks, if anything. Such a plan can be shown, but not saved. */
  shortfall?: CampaignError;
}

/** The client's signer names the funder, and is not asked to sign. */
export async function planCampaign(client: Client, parameters: PlanParameters): Promise<CampaignPlan> {
  const { network, rpcUrl, recipe, audience, target = {}, onProgress } = parameters;
  const origin = { network, rpcUrl, contractId: client.contractId, funderId: signerOf(client).accountId };
  const block = await getBlock(client);
  const draft = await recipe.draft({ client, network, audience, target, now: block.time });
  const { drops, links, setUpCost, warnings = [], ...extras } = draft;
  const needsPage = recipe.needsPage || extras.password !== undefined;

  const campaign: Campaign = {
    kind: recipe.kind,
    ...origin,
    request: fingerprint(recipe, audience),
    created: false,
    target: chooseTarget(target, { ...origin, needsPage }),
    needsPage,
    ...extras,
    drops: drops.map((drop) => ({ id: newDropId(), ...drop, searched: { height: block.height, claims: 0 } })),
    columns: audience.columns,
    links: await makeLinks(audience, links, parameters),
  };
  const cost = await quoteCampaign(client, campaign, { setUpCost, onProgress });
  // Where the links can open depends on their gas, which only the quote tells.
  campaign.requiredGas = `${cost.requiredGas}`;
  campaign.target = chooseTarget(target, campaign);
  return {
    campaign,
    cost,
    warnings: [
      ...warnings,
      ...starterWarnings(campaign),
      ...newTargetWarnings(campaign),
      ...(await missingCallWarnings(client, campaign)),
    ],
    shortfall: shortfallOf(cost, campaign.funderId),
  };
}

/** Whether these are the options that made the campaign. With no options and no audience, the kind alone decides. */
export function isSameRequest(campaign: Campaign, recipe: Recipe, audience?: Audience): boolean {
  const asksNothing = !audience && JSON.stringify(recipe.request) === "{}";
  return campaign.kind === recipe.kind && (asksNothing || campaign.request === fingerprint(recipe, audience));
}

/** Campaign files hold this hash, so what goes into it must not change. */
function fingerprint({ kind, request }: Recipe, audience?: Audience): string {
  const rows = audience?.recipients.map(({ cells, amount, account }) => [cells, amount, account]);
  return bytesToHex(sha256(utf8ToBytes(JSON.stringify([kind, request, rows]))));
}

async function makeLinks({ recipients }: Audience, drafted: Draft["links"], { onProgress }: ProgressOptions) {
  const links: CampaignLink[] = [];
  for (const [index, { cells, account }] of recipients.entries()) {
    if (index % KEYS_AT_ONCE === 0) await yieldToEvents();
    const row = cells.length > 0 ? cells : undefined;
    links.push({ ...generateKeyPair(), drop: 0, ...drafted?.[index], cells: row, recipientId: account });
    onProgress?.({ stage: "make-keys", done: index + 1, total: recipients.length });
  }
  return links;
}
