// The contract keeps nothing of a used link, and a node keeps its blocks for a day or so, so claimers go in the file.
import { type ClaimSearch, type Client, searchClaims, type SearchStep } from "../../client";
import type { Connection } from "../../cli/connection";
import { CommandError, messageOf } from "../../cli/errors";
import { type HistoryFlags, historyUrlOf } from "../../cli/history-source";
import { counted, shellWord, type Terminal } from "../../cli/terminal";
import { type CampaignDrop, type CampaignLink, linksByDrop } from "../campaign";
import type { OpenCampaign } from "../links";
import type { CampaignStates } from "./states";

/** The bounds of a search that nobody asked for. */
export const UNASKED = { claimsFromBlocks: 20, ms: 20_000 };
const SAVE_EVERY_MS = 2000;

interface Search extends ClaimSearch {
  drop: CampaignDrop;
  links: Map<string, CampaignLink>;
  /** A second try at what an earlier search missed. */
  isRetry?: boolean;
}

class OutOfTime extends Error {}

export function claimersOf(link: CampaignLink): string[] {
  return link.claimedBy ?? (link.ended === "claimed" && link.recipientId ? [link.recipientId] : []);
}

/**
 * Adds to the campaign the claims since the last search, and saves as it goes. A search that fails is no failure of
 * the command. With `claimers` it has no bounds, and also tries again what earlier searches missed.
 */
export async function searchClaimers(
  terminal: Terminal,
  connection: Connection,
  { path, campaign, save }: Pick<OpenCampaign, "path" | "campaign"> & { save(): unknown },
  drops: CampaignStates["drops"],
  options: HistoryFlags & { claimers?: boolean },
): Promise<void> {
  const isAsked = options.claimers === true;
  const searches = linksByDrop(campaign).flatMap(({ drop, links }): Search[] => {
    const live = drops.get(drop);
    if (!live && drop.openAt === undefined) return [];
    const byKey = new Map(links.map((link) => [link.publicKey, link]));
    const common = { drop, links: byKey, dropId: drop.id, openAt: live ? undefined : drop.openAt };
    const claimCount = live?.claim_count ?? drop.finalClaims ?? 0;
    const retries = isAsked && drop.missed ? [{ ...common, ...drop.missed, isRetry: true }] : [];
    return [...retries, { ...common, after: drop.searched ?? { height: 0, claims: 0 }, claimCount }];
  });
  const left = () => searches.reduce((sum, { after, claimCount }) => sum + Math.max(0, claimCount - after.claims), 0);
  const total = left();
  if (total === 0) return;

  const { client } = connection;
  const steps = searchClaims(isAsked ? client : timeLimited(client, UNASKED.ms), {
    searches,
    historyUrl: historyUrlOf(connection, options),
    mostFromBlocks: isAsked ? Infinity : UNASKED.claimsFromBlocks,
    onFallback: ({ message }) => terminal.note(message),
  });
  const showProgress = (done: number) => terminal.progress("Finding who claimed", done, total);
  let [missed, savedAt, isSaved] = [0, 0, true];
  try {
    showProgress(0);
    for await (const step of steps) {
      record(step, client.contractId);
      missed += step.missed;
      showProgress(total - left());
      isSaved = step.claims.length > 0 && Date.now() - savedAt >= SAVE_EVERY_MS && (await trySaving(save));
      if (isSaved) savedAt = Date.now();
    }
  } catch (error) {
    if (!(error instanceof OutOfTime)) terminal.note(`The search for who claimed stopped. ${messageOf(error)}`);
  }
  showProgress(total);
  if (!isSaved) await trySaving(save);

  const command = `linkdrop status ${shellWord(path)} --claimers`;
  if (missed > 0) {
    const problem = `The node cannot show who made ${counted(missed, "claim")}, most likely for their age.`;
    terminal.warn("ClaimersMissed", problem, `Try ${command} with --history URL, or with an archival --rpc.`);
  }
  if (left() > 0) {
    const problem = `Who made ${counted(left(), "claim")} is not known yet, and a node forgets after about a day.`;
    terminal.warn("ClaimersUnsearched", problem, `To go on with the search, run: ${command}`);
  }
}

/** If the file is in use or cannot be written, the next run searches again. */
async function trySaving(save: () => unknown): Promise<boolean> {
  try {
    await save();
    return true;
  } catch (error) {
    if (error instanceof CommandError) return false;
    throw error;
  }
}

function record({ search, claims, missed, reached }: SearchStep & { search: Search }, contractId: string): void {
  const { drop, after, links } = search;
  for (const { publicKey, accountId } of claims) {
    const link = links.get(publicKey);
    // A door admits a ticket by claiming it to the contract.
    if (link && accountId !== contractId) link.claimedBy = [...new Set([...(link.claimedBy ?? []), accountId])];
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
function timeLimited(client: Client, ms: number): Client {
  const { fetch = globalThis.fetch } = client;
  const endsAt = Date.now() + ms;
  const limit = AbortSignal.timeout(ms);
  return {
    ...client,
    fetch: (url, init) => fetch(url, { ...init, signal: AbortSignal.any([limit, init?.signal ?? limit]) }),
    onRetry({ delayMs }) {
      if (Date.now() + delayMs > endsAt) throw new OutOfTime();
    },
  };
}
