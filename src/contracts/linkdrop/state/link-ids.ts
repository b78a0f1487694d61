// Keypom v3 also names a link `<drop id>:<key id>`, which stays the same when the link gets a new key.
import { limitExceeded } from "../../shared/errors";
import { asKey, type Key } from "../../shared/keys";
import { parseUnsigned, utf8Encode } from "../../shared/native";
import { LinkdropError } from "../errors";
import { LIMITS } from "../wire";
import { keyInDrop } from "./drop-keys";
import { type Drop, dropIdText, drops } from "./drops";
import { type Link, linkId, links } from "./links";
import { isMovable, movables } from "./movables";

const MOST_KEY_ID_DIGITS = 15;

export function tokenIdOf(drop: Drop, link: Link): string {
  return `${dropIdText(drop.id)}:${link.keyId}`;
}

/** Null if the text is not of that shape. */
function parseTokenId(text: unknown): [drop: Drop | null, keyId: number] | null {
  if (typeof text !== "string" || text.length > LIMITS.dropIdBytes + 1 + MOST_KEY_ID_DIGITS) return null;
  const [dropId = "", digits = "", rest] = text.split(":");
  const keyId = rest === undefined && digits.length <= MOST_KEY_ID_DIGITS ? parseUnsigned(digits) : null;
  return keyId === null ? null : [drops.get(utf8Encode(dropId)), Number(keyId)];
}

/** A link only ever moves towards the start of its drop's list, so a search starts at the last slot it can have had. */
function keyWithId(drop: Drop | null, keyId: number): Key | null {
  if (drop === null || keyId >= drop.nextKeyId) return null;
  if (isMovable(drop)) return movables.get(linkId({ dropNumber: drop.number, keyId }))?.key ?? null;
  const start = Math.min(keyId, drop.linkCount - 1);
  for (let slot = start; slot >= 0; slot--) {
    if (start - slot === LIMITS.keySearchDepth) {
      throw limitExceeded("links searched for a token id", start - slot, start + 1);
    }
    const key = keyInDrop(drop, slot);
    if (links.table.require(key).keyId === keyId) return key;
  }
  return null;
}

/** Reads a public key or a link's id. Null if no link has that id. */
export function asKeyOrId(value: unknown, name: string): Key | null {
  const id = parseTokenId(value);
  return id === null ? asKey(value, name) : keyWithId(...id);
}

export function asLinkKey(value: unknown, name: string): Key {
  const key = asKeyOrId(value, name);
  if (key === null) throw new LinkdropError("UnknownKey", { token_id: value as string });
  return key;
}

/** The key of the NFT that has this id, or null if none has. */
export function keyOfNft(tokenId: string): Key | null {
  const id = parseTokenId(tokenId);
  return id?.[0]?.hasNftKeys ? keyWithId(...id) : null;
}
