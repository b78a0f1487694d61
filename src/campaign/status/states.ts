import { type Client, type DropInfo, getDropStatus, type LinkState } from "../../client";
import { type Campaign, type CampaignDrop, type CampaignLink, linksByDrop } from "../campaign";
import { isMovable, strangersKey } from "../moves";
import { refuseOtherOrigin } from "../origin";
import type { ProgressOptions } from "../progress";

/** `gone` is a link that was claimed or refunded, where neither the chain nor the campaign file tells which. */
export type State = LinkState | "not-created";

export const STATES: readonly State[] = [
  "unclaimed",
  "partly-claimed",
  "claimed",
  "expired",
  "refunded",
  "gone",
  "not-created",
];

export interface Standing {
  state: State;
  usesLeft: number;
  /** How many of the link's claims left something that can still be collected. */
  undelivered: number;
  /** Only while it is on the chain under a key that a holder has moved it to. */
  movedTo?: string;
}

export interface CampaignStates {
  links: Map<CampaignLink, Standing>;
  /** A drop that is not on the chain has null. */
  drops: Map<CampaignDrop, DropInfo | null>;
}

/** Links are read this many at a time, so that a large drop shows progress too. */
const LINKS_PER_STEP = 2000;

export const isLive = (state?: State) => state === "unclaimed" || state === "partly-claimed" || state === "expired";

/** A claimed link stays on the chain for as long as something of it can be collected. */
export const isOnChain = (link?: Standing) => link !== undefined && (isLive(link.state) || link.undelivered > 0);

/** Asks the chain about the campaign's links, and fills in what it has forgotten from the file. */
export async function readStates(
  client: Client,
  campaign: Campaign,
  { onProgress }: ProgressOptions,
): Promise<CampaignStates> {
  refuseOtherOrigin(campaign, { contract: client.contractId });
  const states: CampaignStates = { links: new Map(), drops: new Map() };
  const showProgress = () =>
    onProgress?.({ stage: "read-links", done: states.links.size, total: campaign.links.length });
  showProgress();
  for (const { drop, links: all } of linksByDrop(campaign)) {
    const refundedKeys = all.filter(({ ended }) => ended === "refunded").map(({ publicKey }) => publicKey);
    // Each step goes through all the refunded keys, which must not cost more than the step itself.
    const step = Math.max(LINKS_PER_STEP, refundedKeys.length);
    for (let start = 0; start < all.length; start += step) {
      const links = all.slice(start, start + step);
      const publicKeys = await Promise.all(links.map((link) => currentKey(client, drop, link)));
      const keyIds = links.map(({ keyId }) => keyId);
      const status = await getDropStatus(client, { dropId: drop.id, publicKeys, keyIds, refundedKeys });
      states.drops.set(drop, status.drop);
      links.forEach((link, index) => {
        const { state = "gone", usesLeft = 0, undelivered = 0, publicKey = link.publicKey } = status.links[index] ?? {};
        // Without its id, a link that has moved cannot be told from one that has ended.
        const inferred = isMovable(drop) && link.keyId === undefined ? "gone" : state;
        const absent = link.wasClaimed ? "claimed" : (link.ended ?? (campaign.created ? inferred : "not-created"));
        const movedTo = strangersKey(link, publicKey);
        const standing = { state, usesLeft, undelivered, ...(movedTo && { movedTo }) };
        states.links.set(link, isOnChain(standing) ? standing : { ...standing, state: absent });
      });
      showProgress();
    }
  }
  return states;
}

/** An interrupted reissue may have moved the link already. */
async function currentKey(client: Client, drop: CampaignDrop, link: CampaignLink): Promise<string> {
  if (!link.next || link.keyId !== undefined) return link.publicKey;
  const { links } = await getDropStatus(client, { dropId: drop.id, publicKeys: [link.next.publicKey] });
  return isOnChain(links[0]) ? link.next.publicKey : link.publicKey;
}

/** Writes down the moves, and the claims, which look like refunds once the drop is closed. Gives true if any is new. */
export function recordStates({ links }: CampaignStates): boolean {
  const claimed = [...links].filter(([link, now]) => now.state === "claimed" && !isOnChain(now) && !link.ended);
  for (const [link] of claimed) link.ended = "claimed";
  const moved = [...links].filter(([link, now]) => isOnChain(now) && now.movedTo !== link.movedTo);
  for (const [link, now] of moved) link.movedTo = now.movedTo;
  return claimed.length + moved.length > 0;
}
