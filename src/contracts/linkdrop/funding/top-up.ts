// Anyone may give a link a new allowance, for when the old one is too small for a claim.
import type { NearPromise } from "near-sdk-js";
import type { Args } from "../../shared/args";
import { caller } from "../../shared/context";
import { asKey } from "../../shared/keys";
import { tooLittle } from "../errors";
import { IN_FLIGHT, receiveDeposit } from "../ledger/ledger";
import { topUpCost } from "../lifecycle/link-costs";
import { replaceKey, REPLACEMENT } from "../lifecycle/replace-key";
import { dropOf, findLink, requireIdle } from "../state/links";

export function topUpKey(args: Args): NearPromise {
  const key = asKey(args.public_key, "public_key");
  const link = findLink(key);
  const drop = dropOf(link);
  requireIdle(key, link);
  const deposit = receiveDeposit(IN_FLIGHT);
  // Without a least deposit, a stranger could swap a large allowance for a small one.
  const needed = topUpCost(drop, link);
  if (deposit < needed) throw tooLittle("InsufficientDeposit", caller(), needed, deposit);
  const terms = { oldKey: key, newKey: key, payer: caller(), allowance: deposit, paid: deposit };
  return replaceKey(drop, link, { ...REPLACEMENT, ...terms });
}
