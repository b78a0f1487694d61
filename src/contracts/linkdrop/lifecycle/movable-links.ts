// What happens to a movable link's own record, and to its NFT, when the link begins, moves, is claimed and ends.
import { caller, type Ggas, storageCost, thisAccount } from "../../shared/context";
import { formatKey, type Key } from "../../shared/keys";
import { LinkdropError, unauthorized } from "../errors";
import { emitKeypom, emitNft } from "../events";
import { WORK } from "../gas";
import { type Drop, dropIdText } from "../state/drops";
import { tokenIdOf } from "../state/link-ids";
import { labels, type Link, linkId, payerOf } from "../state/links";
import { ALL_NFTS, isMovable, listNft, MOVABLE, type Movable, movableOf, movables, unlistNft } from "../state/movables";
import type { NftEvents } from "../wire";

/** The most that `bytesToReplace` gives: a ban on a secp256k1 key, or a ban on an ed25519 key and a longer new one. */
const MOST_BYTES_TO_MOVE = 201;

/** What is held in escrow for one move that the link's own key makes. */
export function prepaidMove(allowance: bigint): bigint {
  return allowance + storageCost(MOST_BYTES_TO_MOVE);
}

export function unspentMoves(drop: Drop, link: Link): bigint {
  if (!isMovable(drop)) return 0n;
  const { movesLeft, moveAllowance } = movableOf(link);
  return BigInt(movesLeft) * prepaidMove(moveAllowance);
}

/** What it adds to the gas of moving or ending one of the drop's links. */
export function gasForMovable(drop: Drop): Ggas {
  if (drop.hasNftKeys) return WORK.changeNft;
  return isMovable(drop) ? WORK.removeRecord : 0;
}

/** A buyer who has passed a link on, perhaps for a price, may no longer take it back. */
export function requirePayer(drop: Drop, link: Link): void {
  const payer = payerOf(drop, link);
  if (caller() !== payer) throw unauthorized(caller(), payer);
  if (link.buyer !== "" && isMovable(drop) && movableOf(link).wasPassedOn) {
    throw new LinkdropError("LinkPassedOn", { token_id: tokenIdOf(drop, link) });
  }
}

function giveTo(owner: string, link: Link, movable: Movable): void {
  movable.owner = owner || thisAccount();
  movable.ownerSlot = listNft(movable.owner, link);
}

export function beginMovable(drop: Drop, key: Key, link: Link, moveAllowance: bigint): void {
  const movable = { ...MOVABLE, key, movesLeft: drop.movesPerKey, moveAllowance };
  movables.save(linkId(link), movable);
  if (!drop.hasNftKeys) return;
  movable.slot = listNft(ALL_NFTS, link);
  giveTo(link.hasLabel ? labels.require(linkId(link)).owner : "", link, movable);
}

/** The data of an `nft_mint` or an `nft_burn`. The links must have their records. */
export function nftsByOwner(drop: Drop, batch: Link[]): NftEvents["nft_mint"] {
  const byOwner = new Map<string, string[]>();
  for (const link of batch) {
    const { owner } = movableOf(link);
    if (!byOwner.has(owner)) byOwner.set(owner, []);
    byOwner.get(owner)?.push(tokenIdOf(drop, link));
  }
  return Array.from(byOwner, ([owner_id, token_ids]) => ({ owner_id, token_ids }));
}

function ownerChange({ owner }: Movable, newOwner: string, authorized: string) {
  const self = thisAccount();
  return { authorized_id: authorized || undefined, old_owner_id: owner || self, new_owner_id: newOwner || self };
}

/** `newOwner` may be empty, and so may `authorized`, the approved account that asked for it. */
export function changeOwner(drop: Drop, link: Link, newOwner: string, authorized: string): void {
  const movable = movables.change(linkId(link));
  emitNft("nft_transfer", [{ ...ownerChange(movable, newOwner, authorized), token_ids: [tokenIdOf(drop, link)] }]);
  movable.approvals = [];
  unlistNft(movable.owner, movable);
  giveTo(newOwner, link, movable);
}

export function recordMove(drop: Drop, link: Link, newKey: Key, newOwner: string, authorized: string): void {
  const movable = movables.change(linkId(link));
  emitKeypom("key_transfer", {
    ...ownerChange(movable, newOwner, authorized),
    old_public_key: formatKey(movable.key),
    new_public_key: formatKey(newKey),
    drop_id: dropIdText(drop.id),
    token_id: tokenIdOf(drop, link),
  });
  if (link.hasPasswords) movable.passwordKey ||= movable.key;
  movable.key = newKey;
  if (drop.hasNftKeys) changeOwner(drop, link, newOwner, authorized);
}

/** A claim changes what the link is worth, so nobody may sell it under a listing from before. */
export function endListings(link: Link): void {
  if (movableOf(link).nextApprovalId === 0) return;
  const movable = movables.change(linkId(link));
  movable.approvals = [];
  movable.needsApprovalId = true;
}

export function eraseMovable(drop: Drop, link: Link): void {
  const movable = movableOf(link);
  if (drop.hasNftKeys) for (const list of [ALL_NFTS, movable.owner]) unlistNft(list, movable);
  movables.remove(linkId(link));
}
