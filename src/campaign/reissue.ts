// Gives links new secrets. They are stored before the chain hears of them, so an interrupted reissue loses none.
import { type Client, generateKeyPair, isLinkdropError, type Journal, type KeyPair, reissueLink } from "../client";
import { getKeyInfos } from "../client/drops/read";
import type { Campaign, CampaignDrop, CampaignLink } from "./campaign";
import { openJournal } from "./journal";
import type { NumberedLink } from "./links";
import { followMoves } from "./moves";
import { type OpenCampaign, requireUsable, saveCampaign, saveLinksFile } from "./open";
import { requireFunder } from "./origin";
import type { ProgressOptions } from "./progress";

export interface ReissuePlan {
  /** Each link with the key that it moves to. */
  moves: (NumberedLink & { next: KeyPair })[];
}

export interface ReissueResult {
  reissued: NumberedLink[];
  /** These had been claimed or refunded, so there was nothing to move. */
  ended: NumberedLink[];
}

/** Makes and stores the new secrets, and sends nothing. A link whose reissue was interrupted keeps the one it got. */
export async function prepareReissue(open: OpenCampaign, links: NumberedLink[]): Promise<ReissuePlan> {
  requireUsable(open);
  const moves = links.map((entry) => ({ ...entry, next: (entry.link.next ??= generateKeyPair()) }));
  await saveCampaign(open);
  return { moves };
}

/** Moves each link to its new key, which ends the old one. Hold the store's lock from `prepareReissue` on. */
export async function reissueLinks(
  client: Client,
  open: OpenCampaign,
  { moves }: ReissuePlan,
  { onProgress }: ProgressOptions = {},
): Promise<ReissueResult> {
  const { store, campaign } = open;
  requireFunder(client, campaign);
  const journal = await openJournal(store.journalFile("reissue"));
  const result: ReissueResult = { reissued: [], ended: [] };
  onProgress?.({ stage: "reissue", done: 0, total: moves.length });
  for (const [index, { number, link, next }] of moves.entries()) {
    const isMoved = await move(client, campaign, link, next.publicKey, journal.part(`${number}`));
    if (isMoved) Object.assign(link, next, { movedTo: undefined });
    delete link.next;
    result[isMoved ? "reissued" : "ended"].push({ number, link });
    onProgress?.({ stage: "reissue", done: index + 1, total: moves.length });
  }
  // The links file goes first, so that after a crash the campaign file still says that the reissue is unfinished.
  await saveLinksFile(open);
  await saveCampaign(open);
  if (!campaign.links.some(({ next }) => next)) await journal.discard();
  return result;
}

/** Gives false if there was no link left to move. It takes a link back from whoever it was handed on to. */
async function move(client: Client, campaign: Campaign, link: CampaignLink, newPublicKey: string, journal: Journal) {
  const { password, passwordUses, drops } = campaign;
  const isMoved = async () => (await getKeyInfos(client, [newPublicKey]))[0] !== null;
  const hasMovedOn = () => followMoves(client, drops[link.drop] as CampaignDrop, [link]);
  if (await isMoved()) return true;
  await hasMovedOn();
  do {
    try {
      const publicKey = link.movedTo ?? link.publicKey;
      await reissueLink(client, { publicKey, newPublicKey, password, passwordUses, journal });
      return true;
    } catch (error) {
      if (!isLinkdropError(error, "UnknownKey", "LinkUsedUp")) throw error;
    }
  } while (await hasMovedOn());
  return isMoved();
}
