// Taking a link away from whoever holds it, by giving it a new key.
import type { NearPromise } from "near-sdk-js";
import { type Args, isGiven } from "../../shared/args";
import { storageCost } from "../../shared/context";
import { invalidArgument } from "../../shared/errors";
import { asKey } from "../../shared/keys";
import type { ByteString } from "../../shared/native";
import { charge } from "../ledger/balances";
import { balanceOf, IN_FLIGHT, move, receiveDeposit, SPARE } from "../ledger/ledger";
import { PAYOUT_GAS, returnExcess } from "../ledger/payouts";
import { affordable } from "../ledger/spare";
import { requireUnused } from "../lifecycle/add-keys";
import { topUpCost, unspentAllowance } from "../lifecycle/link-costs";
import { requirePayer } from "../lifecycle/movable-links";
import { bytesToReplace, replaceKey, REPLACEMENT } from "../lifecycle/replace-key";
import { passwordsOf } from "../parse/links";
import type { Drop } from "../state/drops";
import { dropOf, findLink, HASH_BYTES, type Link, linkId, passwords, payerOf, requireIdle } from "../state/links";

/** Only whoever paid for a link may reissue it, or a funder could take a bought one. */
export function reissueKey(args: Args): NearPromise {
  const oldKey = asKey(args.public_key, "public_key");
  const newKey = asKey(args.new_public_key, "new_public_key");
  const link = findLink(oldKey);
  const drop = dropOf(link);
  const payer = payerOf(drop, link);
  requirePayer(drop, link);
  requireIdle(oldKey, link);
  requireUnused([newKey]);
  const hashes = newHashes(drop, link, args);

  const deposit = receiveDeposit(balanceOf(payer));
  const allowance = topUpCost(drop, link);
  const fromSpare = affordable(unspentAllowance(drop, link));
  const paid = allowance - fromSpare + storageCost(bytesToReplace(link, oldKey, newKey));
  const replacement = { ...REPLACEMENT, oldKey, newKey, payer, allowance, paid, fromSpare, hashes };
  const promise = replaceKey(drop, link, replacement, deposit > paid ? PAYOUT_GAS : 0);
  move(SPARE, IN_FLIGHT, fromSpare);
  charge(payer, IN_FLIGHT, paid);
  returnExcess(payer, deposit, paid);
  return promise;
}

/** New passwords must be for the same uses, so that the link's storage stays as it is. They keep the stored order. */
function newHashes(drop: Drop, link: Link, args: Args): ByteString {
  if (!isGiven(args.password_by_use ?? args.password)) return "";
  const given = passwordsOf(args, "", drop.totalUses);
  const useNumbers = link.hasPasswords ? passwords.require(linkId(link)).useNumbers : [];
  const places = useNumbers.map((use) => given?.useNumbers.indexOf(use) ?? -1);
  if (places.includes(-1) || useNumbers.length !== (given?.useNumbers.length ?? 0)) {
    throw invalidArgument("password_by_use", "passwords for the same uses as before", args.password_by_use);
  }
  return places.map((place) => given?.hashes.slice(place * HASH_BYTES, (place + 1) * HASH_BYTES)).join("");
}
