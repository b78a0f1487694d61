// What a transfer and a view both need to know of a link's NFT.
import type { Args } from "../../shared/args";
import type { Payout } from "../../shared/nft-wire";
import { payoutOf } from "../../shared/royalties";
import { LinkdropError } from "../errors";
import type { Drop } from "../state/drops";
import { tokenIdOf } from "../state/link-ids";
import type { Link } from "../state/links";
import { hasOwner, movableOf, nftTermsOf } from "../state/movables";

/** The holder of a link with no owner has no account to pay, and NEAR that a market sent here would be nobody's. */
export function payoutOfLink(drop: Drop, link: Link, args: Args): Payout {
  const movable = movableOf(link);
  if (!hasOwner(movable)) {
    const hint = "its key can give it one, with the receiver_id of nft_transfer";
    throw new LinkdropError("LinkHasNoOwner", { token_id: tokenIdOf(drop, link), hint });
  }
  return payoutOf(movable.owner, nftTermsOf(drop).royalties, args);
}
