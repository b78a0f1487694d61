// The link that a transfer or an approval is about, and who is asking.
import { near } from "near-sdk-js";
import { type Args, asText } from "../../shared/args";
import { caller, thisAccount } from "../../shared/context";
import { formatKey, type Key } from "../../shared/keys";
import { signerKey } from "../../shared/native";
import { LinkdropError } from "../errors";
import type { Drop } from "../state/drops";
import { asLinkKey } from "../state/link-ids";
import { dropOf, findLink, type Link, requireIdle } from "../state/links";
import { isMovable, type Movable, movableOf } from "../state/movables";
import { LIMITS } from "../wire";

export interface HeldLink {
  key: Key;
  link: Link;
  drop: Drop;
  movable: Movable;
  /** Whether the link's own key signed. Otherwise an account called, which still has to prove its right. */
  isByKey: boolean;
}

export function findHeldLink(args: Args): HeldLink {
  const isByKey = caller() === thisAccount();
  // Only a full-access key can attach a deposit, so an app's limited key cannot give its user's link away.
  if (!isByKey && near.attachedDeposit() === 0n) throw new LinkdropError("OneYoctoRequired");
  if (isByKey && near.attachedDeposit() !== 0n) throw new LinkdropError("NotPayable", { caller: caller() });
  const key = isByKey ? signerKey() : asLinkKey(asText(args.token_id, "token_id", LIMITS.tokenIdBytes), "token_id");
  const link = findLink(key);
  const drop = dropOf(link);
  const facts = { public_key: formatKey(key) };
  if (!(isByKey ? isMovable(drop) : drop.hasNftKeys)) throw new LinkdropError("LinkNotMovable", facts);
  requireIdle(key, link);
  if (link.usesMade === drop.totalUses) throw new LinkdropError("LinkUsedUp", facts);
  return { key, link, drop, movable: movableOf(link), isByKey };
}
