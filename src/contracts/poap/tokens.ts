// Who holds which token, and the lists that enumerate them.
import { invalidArgument, quoted } from "../shared/errors";
import { utf8Encode } from "../shared/native";
import { countKey } from "../shared/table";
import { poapError } from "./errors";
import { metadataAndRoyaltyOf } from "./series";
import { holders, holdings, loadCollection, saveCollection, tokenList, type TokenRecord, tokens } from "./state";
import type { Token } from "./wire";

/** The longest id is two safe integers and a colon. */
const MAX_TOKEN_ID_LENGTH = 33;

export const tokenIdOf = (seriesId: number, edition: number) => `${seriesId}:${edition}`;
export const seriesIdOfToken = (tokenId: string) => Number(tokenId.slice(0, tokenId.indexOf(":")));

/** No account id contains a slash, so two owners' keys cannot collide. */
const holdingKey = (ownerId: string, position: number) => `${ownerId}/${countKey(position)}`;

export function asTokenId(value: unknown): string {
  if (typeof value === "string") return value;
  throw invalidArgument("token_id", "a string", value);
}

export function findToken(tokenId: string): TokenRecord | null {
  return tokenId.length > MAX_TOKEN_ID_LENGTH ? null : tokens.get(utf8Encode(tokenId));
}

export function loadToken(tokenId: string): TokenRecord {
  const token = findToken(tokenId);
  if (token === null) throw poapError("UnknownToken", { token_id: quoted(tokenId) });
  return token;
}

export function createToken(tokenId: string, ownerId: string): void {
  const collection = loadCollection();
  tokenList.save(countKey(collection.tokenCount++), { ...tokenList.template, tokenId });
  saveCollection(collection);
  giveTo(ownerId, tokenId, { ...tokens.template, approvals: [] });
}

export function moveToken(tokenId: string, token: TokenRecord, newOwnerId: string): void {
  takeFromOwner(token);
  giveTo(newOwnerId, tokenId, token);
}

function giveTo(ownerId: string, tokenId: string, token: TokenRecord): void {
  const holder = holders.get(ownerId) ?? { ...holders.template };
  token.ownerId = ownerId;
  token.position = holder.tokenCount++;
  holders.save(ownerId, holder);
  holdings.save(holdingKey(ownerId, token.position), { ...holdings.template, tokenId });
  tokens.save(tokenId, token);
}

/** The owner's last token moves into the gap. */
function takeFromOwner({ ownerId, position }: TokenRecord): void {
  const holder = holders.require(ownerId);
  const lastKey = holdingKey(ownerId, --holder.tokenCount);
  if (position < holder.tokenCount) {
    const last = holdings.require(lastKey);
    const moved = tokens.require(last.tokenId);
    moved.position = position;
    tokens.save(last.tokenId, moved);
    holdings.save(holdingKey(ownerId, position), last);
  }
  holdings.remove(lastKey);
  if (holder.tokenCount > 0) holders.save(ownerId, holder);
  else holders.remove(ownerId);
}

export const countHeldBy = (ownerId: string) => holders.get(ownerId)?.tokenCount ?? 0;
export const tokenIdHeldAt = (ownerId: string, position: number) =>
  holdings.require(holdingKey(ownerId, position)).tokenId;
export const tokenIdMintedAt = (index: number) => tokenList.require(countKey(index)).tokenId;

export function describeToken(tokenId: string): Token {
  const { ownerId, approvals } = loadToken(tokenId);
  const seriesId = seriesIdOfToken(tokenId);
  const { metadata, royalty } = metadataAndRoyaltyOf(seriesId);
  if (metadata.title !== null) metadata.title += ` - ${tokenId.slice(tokenId.indexOf(":") + 1)}`;
  return {
    token_id: tokenId,
    series_id: seriesId,
    owner_id: ownerId,
    metadata,
    approved_account_ids: Object.fromEntries(approvals),
    royalty,
  };
}
