// Everyone at a poster takes a link of their own, at random, so nobody queues on one key's nonce and allowance.
import { LIMITS, type KeyInfo } from "../../contracts/linkdrop/wire/index";
import type { Client } from "../client";
import { viewContract } from "../contract";
import { getDropSummary, listLinks } from "../drops/read";
import { isLinkdropError, LinkdropError, nullOn } from "../errors";
import type { ParsedLink } from "../links";
import { recheckIfMissing, requireHeight } from "../near/freshness";
import { backOff } from "../near/rpc";
import type { SignedTransaction } from "../near/sign";
import type { Journal } from "../near/transact";
import { crowdDropId, crowdKey, type CrowdCode } from "./code";

export interface PosterLink extends ParsedLink {
  /** From 1. The chain has it as the link's `metadata`, which saves deriving every key to find one. */
  number: number;
}

/** What `claimFromPoster` keeps in a journal. */
export type PosterTransaction = SignedTransaction & { linkNumber?: number };

const LINKS_SAMPLED = 20;
/** A claim that is under way may fail, and then its link is free again. */
const WAITS_FOR_OTHERS = 4;
/** So many links without gas have one cause, which the next link would share. */
const MOST_LINKS_WITHOUT_GAS = 5;
const STEP = "poster";

const randomBelow = (limit: number) => Math.floor(Math.random() * limit);

export const posterLink = ({ contractId, seed, redirectUrl = null }: CrowdCode, number: number): PosterLink => ({
  contractId,
  redirectUrl,
  number,
  ...crowdKey(seed, number),
});

/** A link that its funder has reissued no longer derives from the seed. */
function anyOf(poster: CrowdCode, listed: KeyInfo[], passedOver: ReadonlySet<string>): PosterLink | undefined {
  const free = listed.filter(({ pk, uses_remaining }) => uses_remaining > 0 && !passedOver.has(pk));
  while (free.length > 0) {
    const [info] = free.splice(randomBelow(free.length), 1);
    const link = posterLink(poster, Number(info?.metadata));
    if (link.publicKey === info?.pk) return link;
  }
  return undefined;
}

/** One page from a random place nearly always has a free link. Failing that, it gives the whole list, page by page. */
async function* pagesToSearch(client: Client, dropId: string, count: number): AsyncGenerator<KeyInfo[]> {
  const start = randomBelow(count);
  const sample = { drop_id: dropId, from_index: start - (start % LINKS_SAMPLED), limit: LINKS_SAMPLED };
  yield await viewContract(client, "get_keys_for_drop", sample);
  if (count <= LINKS_SAMPLED) return;
  const page: KeyInfo[] = [];
  for await (const info of listLinks(client, { dropId })) {
    if (page.push(info) === LIMITS.keysPerCall) yield page.splice(0);
  }
  yield page;
}

async function search(client: Client, poster: CrowdCode, count: number, passedOver: ReadonlySet<string>) {
  let isAnyInFlight = false;
  for await (const page of pagesToSearch(client, crowdDropId(poster.seed), count)) {
    const link = anyOf(poster, page, passedOver);
    if (link) return { link };
    isAnyInFlight ||= page.some(({ uses_remaining, undelivered }) => uses_remaining === 0 && !undelivered);
  }
  return { isAnyInFlight };
}

/**
 * Finds an unclaimed link of a poster, usually in two requests, or throws `NoLinksLeft`. It reserves nothing.
 * `passedOver` holds public keys that are not wanted.
 */
export async function pickPosterLink(
  base: Client,
  poster: CrowdCode,
  passedOver: ReadonlySet<string> = new Set(),
): Promise<PosterLink> {
  const client = { ...base, contractId: poster.contractId };
  const dropId = crowdDropId(poster.seed);
  for (let waits = 0, countBefore = 0; ;) {
    requireHeight(client);
    const drop = await recheckIfMissing(client, () => getDropSummary(client, { dropId }));
    if (!drop || drop.closing || drop.key_count === 0) break;
    const found = await search(client, poster, drop.key_count, passedOver).catch(nullOn("UnknownDrop"));
    if (found?.link) return found.link;
    // A list that shrinks while it is read can hide a link.
    if (drop.key_count !== countBefore) countBefore = drop.key_count;
    else if (found?.isAnyInFlight && ++waits <= WAITS_FOR_OTHERS) await backOff(client, waits + 1);
    else break;
  }
  throw new LinkdropError("NoLinksLeft", "All of this poster's links have been claimed or taken back.");
}

export interface PosterClaimParameters<Result> {
  poster: CrowdCode;
  /** Claims one link with this journal, as `claimLink` and `claimIntoNewAccount` do. */
  claim(link: PosterLink, journal: Journal): Promise<Result>;
  /** The link to try first, such as the one whose gift was shown. */
  first?: PosterLink;
  /** With the same journal, a claim that went through is reported again, and no second link is taken. */
  journal?: Journal;
}

/** Claims one of a poster's links. It goes on to another only once its claim of the last is known to have failed. */
export async function claimFromPoster<Result>(
  client: Client,
  { poster, claim, first, journal = new Map<string, SignedTransaction>() }: PosterClaimParameters<Result>,
): Promise<Result> {
  const saved = async (): Promise<PosterTransaction | undefined> => journal.get(STEP);
  const journalOf = ({ number }: PosterLink): Journal => ({
    get: () => saved().then((transaction) => (transaction?.linkNumber === number ? transaction : undefined)),
    set: (_, transaction) => journal.set(STEP, { ...transaction, linkNumber: number } as PosterTransaction),
  });
  const begun = (await saved())?.linkNumber;
  let link = begun === undefined ? (first ?? (await pickPosterLink(client, poster))) : posterLink(poster, begun);
  const passedOver = new Set<string>();
  for (let withoutGas = 0; ;) {
    try {
      return await claim(link, journalOf(link));
    } catch (error) {
      const isTaken = isLinkdropError(error, "UnknownKey", "LinkUsedUp", "LinkBusy", "WrongUse", "TransactionDropped");
      const hasNoGas = isLinkdropError(error, "NotEnoughAllowance") && ++withoutGas < MOST_LINKS_WITHOUT_GAS;
      if (!isTaken && !hasNoGas) throw error;
    }
    link = await pickPosterLink(client, poster, passedOver.add(link.publicKey));
  }
}
