// Links as NFTs: the views of NEP-171, 177, 178, 181 and 199.
import { approvalIdOf } from "../../shared/approvals";
import { type Args, asAccountId, asCount, asText, optional } from "../../shared/args";
import { thisAccount } from "../../shared/context";
import type { Key } from "../../shared/keys";
import { parseJson } from "../../shared/native";
import type { CollectionMetadata, Payout, TokenMetadata } from "../../shared/nft-wire";
import { pageOf } from "../../shared/pages";
import { LinkdropError } from "../errors";
import { payoutOfLink } from "../rules/nft";
import { keyOfNft, tokenIdOf } from "../state/link-ids";
import { dropOf, findLink } from "../state/links";
import { movableOf, nftAt, nftCount, nftTermsOf } from "../state/movables";
import { LIMITS, type LinkToken } from "../wire";

function askedKey(args: Args): Key | null {
  return keyOfNft(asText(args.token_id, "token_id", LIMITS.tokenIdBytes));
}

function tokenOf(key: Key): LinkToken {
  const link = findLink(key);
  const drop = dropOf(link);
  const { owner, approvals } = movableOf(link);
  const { metadataJson, royalties } = nftTermsOf(drop);
  const metadata = parseJson(metadataJson) as TokenMetadata;
  const tokenId = tokenIdOf(drop, link);
  metadata.title ??= tokenId;
  return {
    token_id: tokenId,
    owner_id: owner,
    metadata,
    approved_account_ids: Object.fromEntries(approvals),
    royalty: Object.fromEntries(royalties),
  };
}

export function getCollection(): CollectionMetadata {
  const unset = { icon: null, base_uri: null, reference: null, reference_hash: null };
  return { spec: "nft-1.0.0", name: `Links of ${thisAccount()}`, symbol: "LINK", ...unset };
}

export function getToken(args: Args): LinkToken | null {
  const key = askedKey(args);
  return key === null ? null : tokenOf(key);
}

export function getTokens(owner: string, args: Args): LinkToken[] {
  asCount(args.limit ?? 0, "limit", 0, LIMITS.keysPerCall);
  return pageOf(args, nftCount(owner), (slot) => tokenOf(nftAt(owner, slot).key));
}

export function isApproved(args: Args): boolean {
  const accountId = asAccountId(args.approved_account_id, "approved_account_id");
  const asked = optional(args.approval_id, "approval_id", asCount);
  const key = askedKey(args);
  const current = key === null ? null : approvalIdOf(movableOf(findLink(key)), accountId);
  return current !== null && (asked === null || asked === current);
}

export function getPayout(args: Args): Payout {
  const key = askedKey(args);
  if (key === null) throw new LinkdropError("UnknownKey", { token_id: args.token_id as string });
  const link = findLink(key);
  return payoutOfLink(dropOf(link), link, args);
}
