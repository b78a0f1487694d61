// Voids a campaign's live links and takes back what they hold. A refund can stop anywhere and be run again.
import {
  type Client,
  getBalance,
  getBlock,
  isLinkdropError,
  type Refund,
  refundDrop,
  type RefundParameters,
} from "../client";
import { type Campaign, type CampaignLink, linksByDrop } from "./campaign";
import { type JobJournal, openJournal } from "./journal";
import { chooseLinks, type NumberedLink } from "./links";
import { type OpenCampaign, requireUsable, saveCampaign } from "./open";
import { requireFunder } from "./origin";
import type { ProgressOptions } from "./progress";
import { type CampaignStates, isLive, readStates, recordClaims } from "./status/states";

/** A claim that lands while its link is being deleted fails the whole deletion. */
const TRIES_AGAINST_CLAIMS = 5;

export interface RefundPlan {
  /** How many live links would be voided. */
  liveLinks: number;
  /** The user has already agreed to this refund, and it has no links left to void. */
  isOnlyFinishing: boolean;
  /** The chosen links, or undefined if the whole campaign is refunded and its drops are closed. */
  links?: NumberedLink[];
  states: CampaignStates;
}

export interface RefundResult extends Pick<Refund, "near" | "fts" | "nfts"> {
  /** How many links were voided. */
  links: number;
  /** Unspent gas that follows when the contract can spare it, in yoctoNEAR. */
  waitingGasRefund: bigint;
}

/** Finds what a refund would void, and changes nothing. Without `links`, it is a refund of the whole campaign. */
export async function planRefund(
  client: Client,
  open: OpenCampaign,
  options: ProgressOptions & { links?: NumberedLink[] } = {},
): Promise<RefundPlan> {
  const { links } = options;
  if (links) requireUsable(open);
  const states = await readStates(client, open.campaign, options);
  // A drop can also hold links that the campaign does not know of, such as those bought in its sale.
  const liveLinks = links
    ? links.filter(({ link }) => isLive(states.links.get(link)?.state)).length
    : [...states.drops.values()].reduce((sum, drop) => sum + (drop?.key_count ?? 0), 0);
  return { liveLinks, isOnlyFinishing: open.campaign.refunded === true && liveLinks === 0, links, states };
}

/** Carries out a plan. Hold the store's lock from `planRefund` on. */
export async function refundCampaign(
  client: Client,
  open: OpenCampaign,
  plan: RefundPlan,
  options: ProgressOptions = {},
): Promise<RefundResult> {
  const { store, campaign } = open;
  const isWhole = plan.links === undefined;
  requireFunder(client, campaign);
  recordClaims(plan.states);
  if (isWhole) campaign.refunded = true;
  await saveCampaign(open);

  // Links go first and the drops after, because only a drop's counts tell a late claim from a refund.
  const run = { client, campaign, journal: await openJournal(store.journalFile("refund")), ...options };
  const refunds = await voidLinks(run, plan);
  const after = await readStates(client, campaign, options);
  recordClaims(after);
  const { height } = await getBlock(client);
  for (const [drop, info] of after.drops) {
    if (isWhole && info) Object.assign(drop, { finalClaims: info.claim_count, openAt: height });
  }
  await saveCampaign(open);

  if (isWhole) refunds.push(...(await closeDrops(run)));
  await run.journal.discard();
  if (isWhole) for (const job of ["create", "reissue"] as const) await store.journalFile(job).remove();
  return sumRefunds(client, refunds);
}

interface Run extends ProgressOptions {
  client: Client;
  campaign: Campaign;
  journal: JobJournal;
}

/** An interrupted reissue may have left the link at either of its keys. */
const keysOf = ({ publicKey, next }: CampaignLink) => (next ? [publicKey, next.publicKey] : [publicKey]);

async function voidLinks(run: Run, plan: RefundPlan): Promise<Refund[]> {
  const { client, campaign, journal } = run;
  const chosen = new Set((plan.links ?? chooseLinks(campaign)).map(({ link }) => link));
  const keysToVoid = (links: CampaignLink[]) => links.filter((link) => chosen.has(link) && !link.ended).flatMap(keysOf);
  const whole = { done: 0, total: keysToVoid(campaign.links).length };
  const refunds: Refund[] = [];
  for (const { drop, links } of linksByDrop(campaign)) {
    const publicKeys = keysToVoid(links);
    run.onProgress?.({ stage: "void-links", ...whole });
    const refund = await refundDespiteClaims(client, {
      dropId: drop.id,
      publicKeys,
      keepBalance: plan.links === undefined,
      journal: journal.part(drop.id),
      onProgress: refundProgress(run, whole),
    });
    whole.done += publicKeys.length;
    const voided = new Set(refund.publicKeys);
    for (const link of links) if (keysOf(link).some((key) => voided.has(key))) link.ended = "refunded";
    refunds.push(refund);
  }
  return refunds;
}

async function refundDespiteClaims(client: Client, parameters: RefundParameters): Promise<Refund> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await refundDrop(client, parameters);
    } catch (error) {
      const lostToClaim = isLinkdropError(error, "UnknownKey", "KeyNotInDrop", "LinkBusy");
      if (!lostToClaim || attempt === TRIES_AGAINST_CLAIMS) throw error;
    }
  }
}

async function closeDrops(run: Run): Promise<Refund[]> {
  const { client, campaign, journal } = run;
  const refunds: Refund[] = [];
  const stuck: unknown[] = [];
  const report = (done: number) => run.onProgress?.({ stage: "close-drops", done, total: campaign.drops.length });
  report(0);
  for (const [index, { id }] of campaign.drops.entries()) {
    try {
      const parameters = { dropId: id, journal: journal.part(`close ${id}`), onProgress: refundProgress(run) };
      refunds.push(await refundDrop(client, parameters));
    } catch (error) {
      // A token that will not move must not hold up the NEAR of the other drops.
      if (!isLinkdropError(error, "WithdrawalFailed")) throw error;
      stuck.push(error);
    }
    report(index + 1);
  }
  if (stuck.length > 0) throw stuck[0];
  return refunds;
}

/** Passes on one drop's progress. `whole` places its links among all that are being voided. */
export function refundProgress(
  { onProgress }: ProgressOptions,
  whole?: { done: number; total: number },
): RefundParameters["onProgress"] {
  return ({ stage, done, total }) =>
    stage === "links"
      ? onProgress?.({ stage: "void-links", done: (whole?.done ?? 0) + done, total: whole?.total ?? total })
      : onProgress?.({ stage: "return-nfts", done, total });
}

export async function sumRefunds(client: Client, refunds: Refund[]): Promise<RefundResult> {
  const ftTotals = new Map<string, bigint>();
  for (const { contractId, amount } of refunds.flatMap(({ fts }) => fts)) {
    ftTotals.set(contractId, (ftTotals.get(contractId) ?? 0n) + amount);
  }
  return {
    links: refunds.reduce((sum, { publicKeys }) => sum + publicKeys.length, 0),
    near: refunds.reduce((sum, { near }) => sum + near, 0n),
    fts: [...ftTotals].map(([contractId, amount]) => ({ contractId, amount })),
    nfts: refunds.flatMap(({ nfts }) => nfts),
    waitingGasRefund: (await getBalance(client)).waitingGasRefund,
  };
}
