// Where each of a campaign's links stands. It needs no key, and its result holds no secret once it is described.
import { type Client, eventOf } from "../../client";
import type { Campaign } from "../campaign";
import { toCsv } from "../csv";
import { giftOf, headerWith, labeller } from "../describe";
import { openJournal } from "../journal";
import { chooseLinks, isReissuing, type NumberedLink } from "../links";
import { isMovable } from "../moves";
import { changeCampaign, type OpenCampaign, saveCampaign } from "../open";
import { deadEndWarnings } from "../target";
import type { CampaignWarning } from "../warnings";
import { addClaimers, claimersOf, searchClaimers, type SearchOptions } from "./claimers";
import { type CampaignStates, isLive, readStates, recordStates, type Standing, type State, STATES } from "./states";

export interface StatusOptions extends SearchOptions {
  /** By default, every link. */
  links?: NumberedLink[];
}

export interface LinkStatus extends NumberedLink, Standing {}

export interface CampaignStatus {
  links: LinkStatus[];
  counts: Record<State, number>;
  /** Only a ticket campaign has these. They count all of its links. */
  tickets?: { issued: number; admitted: number; collected: number };
  warnings: CampaignWarning[];
}

/** Call it without the store's lock. It takes that only for the moments in which it saves claims. */
export async function getStatus(
  client: Client,
  open: OpenCampaign,
  options: StatusOptions = {},
): Promise<CampaignStatus> {
  const { campaign } = open;
  const states = await readStates(client, campaign, options);
  const links = (options.links ?? chooseLinks(campaign)).map((entry): LinkStatus => ({
    ...entry,
    state: "gone",
    usesLeft: 0,
    undelivered: 0,
    ...states.links.get(entry.link),
  }));
  // The commands that work offline leave out the links that the file knows to be claimed or moved. A busy file can wait.
  if (recordStates(states)) await saveClaims(open).catch(() => undefined);
  const search = { ...options, campaign, drops: states.drops, save: () => saveClaims(open) };
  const warnings = [
    ...(await searchClaimers(client, search)),
    ...(await interruptionWarnings(open, states)),
    ...(links.some(({ state }) => isLive(state)) ? deadEndWarnings(campaign) : []),
  ];
  const counts = Object.fromEntries(STATES.map((state) => [state, countIn(links, state)])) as CampaignStatus["counts"];
  return { links, counts, tickets: campaign.kind === "tickets" ? ticketCounts(campaign, states) : undefined, warnings };
}

const countIn = (links: { state: State }[], wanted: State) => links.filter(({ state }) => state === wanted).length;

/** Puts links' statuses in plain data for people, without their secrets. */
export function describeStatus(campaign: Campaign, links: LinkStatus[]) {
  const labelOf = labeller(campaign);
  return links.map(({ number, link, state, usesLeft, undelivered, movedTo }) => ({
    number,
    state,
    ...(movedTo && { movedTo }),
    claimedBy: claimersOf(link),
    usesLeft,
    undelivered,
    gives: giftOf(campaign, link),
    publicKey: link.publicKey,
    label: labelOf(link),
    cells: link.cells ?? [],
  }));
}

export function statusCsv(campaign: Campaign, links: LinkStatus[]): string {
  const canMove = campaign.drops.some(isMovable);
  const ours = ["number", "state", "claimed by", "uses left", "gives", "public key", ...(canMove ? ["moved to"] : [])];
  const header = headerWith(ours, campaign.columns);
  const rows = describeStatus(campaign, links).map(
    ({ number, state, claimedBy, usesLeft, gives, publicKey, movedTo = "", cells }) => [
      `${number}`,
      state,
      claimedBy.join(" "),
      `${usesLeft}`,
      gives,
      publicKey,
      ...(canMove ? [movedTo] : []),
      ...cells,
    ],
  );
  return toCsv([header, ...rows]);
}

function ticketCounts({ links }: Campaign, states: CampaignStates): CampaignStatus["tickets"] {
  const [[drop, live] = []] = states.drops;
  // The drop's own counts miss a ticket whose POAP is still to be collected, or was taken back uncollected.
  const missed = [...states.links].filter(
    ([link, now]) => now.undelivered > 0 || (link.wasClaimed && link.ended === "refunded"),
  );
  const event = live && eventOf(live, missed.length);
  if (event) return { issued: event.issued, admitted: event.admitted, collected: event.collected };
  // The drop is closed. Each admission was one claim, and each collection one more.
  const all = [...states.links.values()];
  const collected = countIn(all, "claimed");
  const admitted = drop?.finalClaims === undefined ? collected : drop.finalClaims - collected;
  return { issued: links.length - countIn(all, "not-created"), admitted, collected };
}

async function interruptionWarnings({ store, campaign }: OpenCampaign, states: CampaignStates) {
  const warnings: CampaignWarning[] = [];
  if (!campaign.created && !campaign.refunded) {
    warnings.push({ code: "CreateUnfinished", message: "This campaign is unfinished." });
  }
  const refundJournal = await openJournal(store.journalFile("refund"));
  if (!refundJournal.isEmpty() || (campaign.refunded && [...states.drops.values()].some(Boolean))) {
    warnings.push({ code: "RefundUnfinished", message: "A refund is unfinished." });
  }
  if (chooseLinks(campaign).some(isReissuing)) {
    warnings.push({ code: "ReissueUnfinished", message: "A reissue is unfinished." });
  }
  if (countIn([...states.links.values()], "gone") > 0) {
    const message = '"gone" means claimed or refunded: a refund that this file has no record of makes them look alike.';
    warnings.push({ code: "LinksGone", message });
  }
  return warnings;
}

/** Adds the claims to the file as it is by now, since another run may have changed it during the search. */
function saveClaims({ store, campaign: found }: OpenCampaign): Promise<void> {
  return changeCampaign(store, async (current) => {
    const { drops, links } = current.campaign;
    if (drops[0]?.id !== found.drops[0]?.id) return;
    const isRefunding = !(await openJournal(store.journalFile("refund"))).isEmpty();
    drops.forEach((drop, index) => {
      const { searched, missed } = found.drops[index] ?? {};
      if ((searched?.height ?? 0) >= (drop.searched?.height ?? 0)) Object.assign(drop, { searched, missed });
    });
    links.forEach((link, index) => {
      const { publicKey, ended, movedTo, claimedBy = [] } = found.links[index] ?? {};
      addClaimers(link, claimedBy);
      // A key that a reissue has just replaced is missing too.
      if (publicKey !== link.publicKey || link.next) return;
      if (ended === "claimed") link.ended ??= ended;
      // A refund knows its own deletions by the keys that it has written here.
      if (!isRefunding) link.movedTo = movedTo;
    });
    await saveCampaign(current);
  });
}
