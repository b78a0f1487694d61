// Voids a campaign's live links and takes back what they hold. A refund can stop anywhere and be run again.
import {
  type Client,
  getBalance,
  getBlock,
  isLinkdropError,
  LinkdropError,
  type Refund,
  refundDrop,
  type RefundParameters,
} from "../client";
import { type Holdings, stockOf, sumHoldings } from "../client/drops/holdings";
import { type CampaignDrop, type CampaignLink, linksByDrop } from "./campaign";
import { holdingsOfLinks, undeliveredOfLinks } from "./holdings";
import { type JobJournal, openJournal } from "./journal";
import { chooseLinks, type NumberedLink } from "./links";
import { followMoves, keysOf, lookupsOf } from "./moves";
import { type OpenCampaign, requireUsable, saveCampaign } from "./open";
import { requireFunder } from "./origin";
import type { ProgressOptions } from "./progress";
import { type CampaignStates, isLive, isOnChain, readStates, recordStates } from "./status/states";

/** A claim or a move that lands while its link is being deleted fails the whole deletion. */
const TRIES_AGAINST_HOLDERS = 5;

export interface RefundPlan {
  /** How many live links would be voided. */
  liveLinks: number;
  /** How many links keep something that a claimer has not collected, which would be taken back too. */
  uncollectedLinks: number;
  /** What would come back, besides deposits and the funder's balance in the contract. */
  holdings: Holdings;
  /** The user has already agreed to this refund, and it has no links left to void. */
  isOnlyFinishing: boolean;
  /** The chosen links, or undefined if the whole campaign is refunded and its drops are closed. */
  links?: NumberedLink[];
  states: CampaignStates;
  holdingsByDrop: Map<CampaignDrop, Holdings>;
}

export type RefundOptions = ProgressOptions & Pick<RefundParameters, "writeOff">;

export interface RefundResult extends Pick<Refund, "near" | "fts" | "nfts" | "writtenOff"> {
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
  const chosen = (links ?? chooseLinks(open.campaign)).map(({ link }) => link);
  const uncollected = chosen.filter((link) => states.links.get(link)?.undelivered);
  const spent = uncollected.filter((link) => states.links.get(link)?.state === "claimed");
  // A drop can also hold links that the campaign does not know of, such as those bought in its sale.
  const liveLinks = links
    ? links.filter(({ link }) => isLive(states.links.get(link)?.state)).length
    : [...states.drops.values()].reduce((sum, drop) => sum + (drop?.key_count ?? 0), 0) - spent.length;
  const holdingsByDrop = new Map<CampaignDrop, Holdings>();
  for (const { drop, links: own } of linksByDrop({ drops: open.campaign.drops, links: chosen })) {
    const info = states.drops.get(drop);
    if (!info) continue;
    const held = await holdingsOfLinks(client, info, lookupsOnChain(states, drop, own));
    const keeping = links ? own.filter((link) => states.links.get(link)?.undelivered) : [];
    const kept = await undeliveredOfLinks(
      client,
      keeping.flatMap((link) => keysOf({ ...link, movedTo: states.links.get(link)?.movedTo })),
    );
    holdingsByDrop.set(drop, links ? sumHoldings([held, kept]) : { near: held.near, ...stockOf(info) });
  }
  const isOnlyFinishing = liveLinks + spent.length === 0 && (links !== undefined || open.campaign.refunded === true);
  const holdings = sumHoldings(holdingsByDrop.values());
  return { liveLinks, uncollectedLinks: uncollected.length, holdings, isOnlyFinishing, links, states, holdingsByDrop };
}

/** Carries out a plan. Hold the store's lock from `planRefund` on. */
export async function refundCampaign(
  client: Client,
  open: OpenCampaign,
  plan: RefundPlan,
  options: RefundOptions = {},
): Promise<RefundResult> {
  const { store, campaign } = open;
  const isWhole = plan.links === undefined;
  requireFunder(client, campaign);
  recordStates(plan.states);
  for (const [link, now] of plan.states.links) if (now.state === "claimed" && isOnChain(now)) link.wasClaimed = true;
  if (isWhole) campaign.refunded = true;
  await saveCampaign(open);

  // Links go first and the drops after, because only a drop's counts tell a late claim from a refund.
  const run = { client, store, campaign, journal: await openJournal(store.journalFile("refund")), ...options };
  const wasInterrupted = !run.journal.isEmpty();
  const refunds = await voidLinks(run, plan);
  const after = await readStates(client, campaign, options);
  recordStates(after);
  const { height } = await getBlock(client);
  for (const [drop, info] of after.drops) {
    if (isWhole && info) Object.assign(drop, { finalClaims: info.claim_count, openAt: height });
  }
  await saveCampaign(open);

  const most = wasInterrupted ? undefined : plan.holdingsByDrop;
  refunds.push(...(await (isWhole ? closeDrops(run) : returnGifts(run, after, most))));
  await run.journal.discard();
  if (isWhole) for (const job of ["create", "reissue"] as const) await store.journalFile(job).remove();
  return sumRefunds(client, refunds);
}

interface Run extends RefundOptions, OpenCampaign {
  client: Client;
  journal: JobJournal;
}

const lookupsOnChain = (states: CampaignStates, drop: CampaignDrop, links: CampaignLink[]) =>
  links.filter((link) => isOnChain(states.links.get(link))).flatMap((link) => lookupsOf(drop, link));

async function voidLinks(run: Run, plan: RefundPlan): Promise<Refund[]> {
  const { campaign } = run;
  const chosen = new Set((plan.links ?? chooseLinks(campaign)).map(({ link }) => link));
  const toVoid = (links: CampaignLink[]) => links.filter((link) => chosen.has(link) && !link.ended);
  const whole = { done: 0, total: toVoid(campaign.links).flatMap(keysOf).length };
  const refunds: Refund[] = [];
  for (const { drop, links: all } of linksByDrop(campaign)) {
    const own = toVoid(all);
    run.onProgress?.({ stage: "void-links", ...whole });
    const { refund, isDone } = await voidDespiteHolders(run, drop, own, refundProgress(run, whole));
    whole.done += own.flatMap(keysOf).length;
    const voided = new Set(refund.publicKeys);
    for (const link of all) if (keysOf(link).some((key) => voided.has(key))) link.ended = "refunded";
    // Closing a drop takes whatever links are left in it.
    if (!isDone && plan.links) throw new LinkdropError("LinkBusy", "These links keep moving. Refund them again.");
    refunds.push(refund);
  }
  return refunds;
}

/** A deletion names only keys, so a link's present key is saved first. A later run then knows whose it was. */
async function voidDespiteHolders(
  run: Run,
  drop: CampaignDrop,
  links: CampaignLink[],
  onProgress: RefundParameters["onProgress"],
): Promise<{ refund: Refund; isDone: boolean }> {
  const { client, journal } = run;
  const parameters = { dropId: drop.id, keepBalance: true, journal: journal.part(drop.id), onProgress };
  for (let attempt = 1; ; attempt++) {
    const isLast = attempt === TRIES_AGAINST_HOLDERS;
    const publicKeys = links.flatMap(keysOf);
    const refund = await refundDrop(client, { ...parameters, publicKeys }).catch((error: unknown) => {
      if (isLast || !isLinkdropError(error, "UnknownKey", "KeyNotInDrop", "LinkBusy")) throw error;
    });
    const hasMoved = await followMoves(client, drop, links);
    if (hasMoved) await saveCampaign(run);
    if (refund && (isLast || !hasMoved)) return { refund, isDone: !hasMoved };
  }
}

/** A token that will not move must not hold up the NEAR of the other drops. */
async function despiteStuckTokens<Item>(items: Item[], refund: (item: Item, index: number) => Promise<Refund>) {
  const refunds: Refund[] = [];
  const stuck: unknown[] = [];
  for (const [index, item] of items.entries()) {
    try {
      refunds.push(await refund(item, index));
    } catch (error) {
      if (!isLinkdropError(error, "WithdrawalFailed")) throw error;
      stuck.push(error);
    }
  }
  if (stuck.length > 0) throw stuck[0];
  return refunds;
}

async function closeDrops(run: Run): Promise<Refund[]> {
  const { client, campaign, journal } = run;
  const report = (done: number) => run.onProgress?.({ stage: "close-drops", done, total: campaign.drops.length });
  report(0);
  return despiteStuckTokens(campaign.drops, async ({ id }, index) => {
    const parameters = { dropId: id, journal: journal.part(`close ${id}`), onProgress: refundProgress(run) };
    const refund = await refundDrop(client, { ...parameters, writeOff: run.writeOff });
    report(index + 1);
    return refund;
  });
}

/**
 * Returns what voided links held, and leaves the live ones all that they need. `most` is what the voided ones held,
 * which the chain no longer shows to a run that finishes an earlier one.
 */
async function returnGifts(run: Run, states: CampaignStates, most?: Map<CampaignDrop, Holdings>): Promise<Refund[]> {
  const { client, campaign, journal } = run;
  const touched = linksByDrop(campaign).filter(
    ({ drop }) => !journal.isEmpty() && states.drops.get(drop)?.deleted_key_count,
  );
  return despiteStuckTokens(touched, async ({ drop, links }) => {
    const [info, live] = [states.drops.get(drop), lookupsOnChain(states, drop, links)];
    const hasTokens = info && info.ft_asset_data.length + info.nft_asset_data.length > 0;
    // Links that the file does not know of, such as a sale's, need tokens too.
    const knowsAllLinks = hasTokens && info.key_count <= live.length && !drop.spec.sale && !drop.spec.coFunders;
    const keep = knowsAllLinks && (await holdingsOfLinks(client, info, live));
    const surplus = keep ? { keep, most: most?.get(drop) } : undefined;
    return refundDrop(client, { dropId: drop.id, publicKeys: [], surplus, journal: journal.part(`gifts ${drop.id}`) });
  });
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
  const lost = refunds.flatMap(({ writtenOff }) => writtenOff ?? []);
  return {
    links: refunds.reduce((sum, { publicKeys }) => sum + publicKeys.length, 0),
    near: refunds.reduce((sum, { near }) => sum + near, 0n),
    fts: [...ftTotals].map(([contractId, amount]) => ({ contractId, amount })),
    nfts: refunds.flatMap(({ nfts }) => nfts),
    ...(lost.length > 0 && {
      writtenOff: { fts: lost.flatMap(({ fts }) => fts), nfts: lost.flatMap(({ nfts }) => nfts) },
    }),
    waitingGasRefund: (await getBalance(client)).waitingGasRefund,
  };
}
