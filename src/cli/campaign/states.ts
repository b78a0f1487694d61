import { type Client, type DropInfo, getDropStatus, type LinkState } from "../../client";
import { type Campaign, type CampaignDrop, type CampaignLink, linksByDrop } from "./campaign";

/** `gone` is a link that was claimed or refunded, where neither the chain nor the campaign file tells which. */
export type State = LinkState | "not-created";

export interface CampaignStates {
  links: Map<CampaignLink, { state: State; usesLeft: number }>;
  /** Null for a drop that is not on the chain. */
  drops: Map<CampaignDrop, DropInfo | null>;
}

export const isLive = (state?: State) => state === "unclaimed" || state === "partly-claimed" || state === "expired";

/** Asks the chain about the campaign's links, and fills in what it has forgotten from the file. */
export async function readStates(client: Client, campaign: Campaign): Promise<CampaignStates> {
  const states: CampaignStates = { links: new Map(), drops: new Map() };
  for (const { drop, links } of linksByDrop(campaign)) {
    const status = await getDropStatus(client, {
      dropId: drop.id,
      publicKeys: await Promise.all(links.map((link) => currentKey(client, drop, link))),
      refundedKeys: links.filter(({ ended }) => ended === "refunded").map(({ publicKey }) => publicKey),
    });
    states.drops.set(drop, status.drop);
    links.forEach((link, index) => {
      const { state = "gone", usesLeft = 0 } = status.links[index] ?? {};
      const absent = link.ended ?? (campaign.created ? state : "not-created");
      states.links.set(link, { state: isLive(state) ? state : absent, usesLeft });
    });
  }
  return states;
}

/** An interrupted reissue may have moved the link already. */
async function currentKey(client: Client, drop: CampaignDrop, link: CampaignLink): Promise<string> {
  if (!link.next) return link.publicKey;
  const { links } = await getDropStatus(client, { dropId: drop.id, publicKeys: [link.next.publicKey] });
  return isLive(links[0]?.state) ? link.next.publicKey : link.publicKey;
}

/** Writes down the claims, which cannot be told from refunds once the drop is closed. */
export function recordClaims({ links }: CampaignStates): void {
  for (const [link, { state }] of links) if (state === "claimed") link.ended = "claimed";
}
