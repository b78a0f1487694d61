// A holder who moves a link gives it a key that the campaign never sees. Its id stays, so the file keeps that.
import { type Client, viewContract } from "../client";
import { linkIdOf, mapKeyInfos } from "../client/drops/read";
import type { CampaignDrop, CampaignLink } from "./campaign";

export const isMovable = ({ spec }: CampaignDrop): boolean => Boolean(spec.movesPerLink || spec.asNfts);

/** The keys that a link was last known under. An interrupted reissue may have left it at either of two. */
export function keysOf({ publicKey, movedTo = publicKey, next }: CampaignLink): string[] {
  return next ? [movedTo, next.publicKey] : [movedTo];
}

/** What to ask the contract's views for, so as to find a link wherever it is by then. */
export function lookupsOf(drop: CampaignDrop, link: CampaignLink): string[] {
  return link.keyId === undefined ? keysOf(link) : [linkIdOf(drop.id, link.keyId)];
}

/** Gives a link's present key, unless that is one of the campaign's own. */
export function strangersKey({ publicKey, next }: CampaignLink, presentKey: string): string | undefined {
  return presentKey === publicKey || presentKey === next?.publicKey ? undefined : presentKey;
}

/** Batches of links can reach the chain in any order, so their ids are read back before any link is handed out. */
export async function recordKeyIds(client: Client, drop: CampaignDrop, links: CampaignLink[]): Promise<void> {
  if (!isMovable(drop)) return;
  const publicKeys = links.map(({ publicKey }) => publicKey);
  const found = await mapKeyInfos(client, publicKeys, (info) => (info?.drop_id === drop.id ? info.key_id : undefined));
  // An old copy of the file finds some links gone. If the rest came in order, and no others, then so did those.
  const isInOrder =
    found.includes(undefined) &&
    found.every((keyId, index) => (keyId ?? index) === index) &&
    (await viewContract(client, "get_drop_information", { drop_id: drop.id })).next_key_id === links.length;
  links.forEach((link, index) => (link.keyId ??= isInOrder ? index : found[index]));
}

/** Notes the present keys of those links that are still on the chain. Gives true if any has changed. */
export async function followMoves(client: Client, drop: CampaignDrop, all: CampaignLink[]): Promise<boolean> {
  const links = all.filter(({ keyId }) => keyId !== undefined);
  const ids = links.flatMap((link) => lookupsOf(drop, link));
  const presentKeys = await mapKeyInfos(client, ids, (info) => info?.pk);
  let hasChanged = false;
  links.forEach((link, index) => {
    const presentKey = presentKeys[index];
    if (presentKey === undefined || keysOf(link).includes(presentKey)) return;
    link.movedTo = strangersKey(link, presentKey);
    hasChanged = true;
  });
  return hasChanged;
}
