// The contract keeps nothing of a used link, and a node keeps its blocks for days, so claimers go in the file.
import { type Client, type DropInfo, findClaims, getBlock, isLinkdropError, view } from "../../client";
import type { Terminal } from "../terminal";
import { type Campaign, type CampaignLink, linksByDrop } from "./campaign";
import type { CampaignStates } from "./states";

/** Each claim takes about twenty requests to find, so more are searched for only when asked. */
export const CLAIMS_SEARCHED_UNASKED = 20;

export function unsearchedClaims({ drops }: CampaignStates): number {
  return [...drops].reduce(
    (sum, [drop, info]) => sum + (info ? info.claim_count - (drop.searched?.claims ?? 0) : 0),
    0,
  );
}

export function claimersOf(link: CampaignLink): string[] {
  return link.claimedBy ?? (link.ended === "claimed" && link.recipientId ? [link.recipientId] : []);
}

/** Adds to the campaign the claims since the last search. A node that will not show old blocks is no failure. */
export async function searchClaimers(terminal: Terminal, client: Client, campaign: Campaign, states: CampaignStates) {
  for (const { drop, links } of linksByDrop(campaign)) {
    const count = states.drops.get(drop)?.claim_count ?? 0;
    if (count <= (drop.searched?.claims ?? 0)) continue;
    const byKey = new Map(links.map((link) => [link.publicKey, link]));
    try {
      const { height } = await getBlock(client);
      const claims = await findClaims(client, { dropId: drop.id, afterHeight: drop.searched?.height });
      for (const { publicKey, accountId } of claims) {
        const link = byKey.get(publicKey);
        // A door admits a ticket by claiming it to the contract.
        if (link && accountId !== client.contractId)
          link.claimedBy = [...new Set([...(link.claimedBy ?? []), accountId])];
      }
      // Counted at that height, because the newest claims are not final yet and have to be searched for next time.
      drop.searched = { height, claims: await claimCountAt(client, drop.id, height) };
    } catch (error) {
      if (!isLinkdropError(error, "RpcRefused", "UnknownDrop")) throw error;
      terminal.note(`Cannot tell who claimed. ${error.message}`);
    }
  }
}

async function claimCountAt(client: Client, dropId: string, height: number): Promise<number> {
  const args = { drop_id: dropId };
  return (await view<DropInfo>(client, { method: "get_drop_information", args, height })).claim_count;
}
