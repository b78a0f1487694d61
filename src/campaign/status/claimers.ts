// The contract keeps nothing of a used link, and a node keeps its blocks for a day or so, so claimers go in the file.
import { type ClaimSearch, type Client, type HistoryOptions, searchClaims, type SearchStep } from "../../client";
import { type Campaign, type CampaignDrop, type CampaignLink, linksByDrop } from "../campaign";
import { messageOf } from "../errors";
import { type OpenCampaign, saveCampaign } from "../open";
import type { ProgressOptions } from "../progress";
import type { CampaignWarning } from "../warnings";
import { counted } from "../words";
import type { CampaignStates } from "./states";

/** It limits a quick search, and spaces out its saves. Times on the chain, such as an expiry, come from the chain. */
export interface Clock {
  /** Gives the time in milliseconds. */
  now(): number;
  /** Gives a signal that aborts after this many milliseconds. */
  timeout(ms: number): AbortSignal;
}

export interface SearchOptions extends HistoryOptions, ProgressOptions {
  /** The default, a quick search, has bounds. A full one has none, and also tries again what earlier searches missed. */
  claimers?: "none" | "quick" | "full";
  clock?: Clock;
}

interface SearchParameters extends SearchOptions {
  campaign: Campaign;
  /** The drops that are still on the chain. */
  drops: CampaignStates["drops"];
  save(): Promise<void>;
}

const SYSTEM_CLOCK: Clock = { now: () => Date.now(), timeout: (ms) => AbortSignal.timeout(ms) };
const QUICK = { claimsFromBlocks: 20, ms: 20_000 };
const SAVE_EVERY_MS = 2000;

interface Search extends ClaimSearch {
  drop: CampaignDrop;
  /** By id if they can move, and otherwise by key. */
  links: Map<number | string, CampaignLink>;
  /** A second try at what an earlier search missed. */
  isRetry?: boolean;
}

class OutOfTime extends Error {}

export function claimersOf(link: CampaignLink): string[] {
  return (
    link.claimedBy ?? ((link.ended === "claimed" || link.wasClaimed) && link.recipientId ? [link.recipientId] : [])
  );
}

export function addClaimers(link: CampaignLink, accountIds: string[]): void {
  if (accountIds.length > 0) link.claimedBy = [...new Set([...(link.claimedBy ?? []), ...accountIds])];
}

/**
 * Finds who claimed from the drops that a refund has just closed. It is a step of its own, so that no search can hold
 * the money up. Hold the store's lock while it runs.
 */
export async function findClaimersAfterRefund(
  client: Client,
  open: OpenCampaign,
  options: SearchOptions = {},
): Promise<{ warnings: CampaignWarning[] }> {
  const search = { ...options, campaign: open.campaign, drops: new Map(), save: () => saveCampaign(open) };
  return { warnings: await searchClaimers(client, search) };
}

/** Adds to the campaign the claims since the last search, and saves as it goes. A failure is only a warning. */
export async function searchClaimers(client: Client, parameters: SearchParameters): Promise<CampaignWarning[]> {
  const { claimers, clock = SYSTEM_CLOCK, historyUrl, onFallback, onProgress } = parameters;
  const isFull = claimers === "full";
  const searches = claimers === "none" ? [] : searchesOf(parameters, isFull);
  const left = () => searches.reduce((sum, { after, claimCount }) => sum + Math.max(0, claimCount - after.claims), 0);
  const total = left();
  if (total === 0) return [];

  const steps = searchClaims(isFull ? client : timeLimited(client, clock, QUICK.ms), {
    searches,
    historyUrl,
    mostFromBlocks: isFull ? Infinity : QUICK.claimsFromBlocks,
    onFallback,
  });
  const showProgress = (done: number) => onProgress?.({ stage: "find-claimers", done, total });
  // If the file is in use or cannot be written, the next run searches again.
  const trySaving = () =>
    parameters.save().then(
      () => true,
      () => false,
    );
  const warnings: CampaignWarning[] = [];
  let [missed, savedAt, isSaved] = [0, -Infinity, true];
  try {
    showProgress(0);
    for await (const step of steps) {
      record(step, client.contractId);
      missed += step.missed;
      showProgress(total - left());
      isSaved = step.claims.length > 0 && clock.now() - savedAt >= SAVE_EVERY_MS && (await trySaving());
      if (isSaved) savedAt = clock.now();
    }
  } catch (error) {
    const message = `The search for who claimed stopped. ${messageOf(error)}`;
    if (!(error instanceof OutOfTime)) warnings.push({ code: "SearchStopped", message });
  }
  showProgress(total);
  if (!isSaved) await trySaving();

  if (missed > 0) {
    const message = `The node cannot show who made ${counted(missed, "claim")}, most likely for their age.`;
    warnings.push({ code: "ClaimersMissed", message });
  }
  if (left() > 0) {
    const message = `Who made ${counted(left(), "claim")} is not known yet, and a node forgets after about a day.`;
    warnings.push({ code: "ClaimersUnsearched", message });
  }
  return warnings;
}

function searchesOf({ campaign, drops }: SearchParameters, withRetries: boolean): Search[] {
  return linksByDrop(campaign).flatMap(({ drop, links }): Search[] => {
    const live = drops.get(drop);
    if (!live && drop.openAt === undefined) return [];
    const byKey = new Map(links.map((link) => [link.keyId ?? link.publicKey, link]));
    const common = { drop, links: byKey, dropId: drop.id, openAt: live ? undefined : drop.openAt };
    const claimCount = live?.claim_count ?? drop.finalClaims ?? 0;
    const retries = withRetries && drop.missed ? [{ ...common, ...drop.missed, isRetry: true }] : [];
    return [...retries, { ...common, after: drop.searched ?? { height: 0, claims: 0 }, claimCount }];
  });
}

function record({ search, claims, missed, reached }: SearchStep & { search: Search }, contractId: string): void {
  const { drop, after, links } = search;
  for (const { publicKey, keyId, accountId } of claims) {
    const link = links.get(keyId) ?? links.get(publicKey);
    // A door admits a ticket by claiming it to the contract.
    if (link && accountId !== contractId) addClaimers(link, [accountId]);
  }
  search.after = reached;
  if (!search.isRetry) {
    drop.searched = reached;
    if (missed > 0) drop.missed = { after: drop.missed?.after ?? after, claimCount: reached.claims };
  } else if (missed === 0 && drop.missed?.after === after) {
    // The stretch shrinks from its start, up to the first claim that is missed again.
    drop.missed = reached.claims < search.claimCount ? { ...drop.missed, after: reached } : undefined;
  }
}

/** A client that neither asks nor waits beyond the limit. */
function timeLimited(client: Client, clock: Clock, ms: number): Client {
  const { fetch = globalThis.fetch } = client;
  const endsAt = clock.now() + ms;
  const limit = clock.timeout(ms);
  return {
    ...client,
    fetch: (url, init) => fetch(url, { ...init, signal: AbortSignal.any([limit, init?.signal ?? limit]) }),
    onRetry({ delayMs }) {
      if (clock.now() + delayMs > endsAt) throw new OutOfTime();
    },
  };
}
