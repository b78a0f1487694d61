// Gives a link a new access key, and keeps its state. The public key may stay the same, since replacing a key is also
// the only way to change its allowance. One batch deletes the old key and adds the new, so either both happen or none.
import { NearPromise } from "near-sdk-js";
import { thisAccount } from "../../shared/context";
import { formatKey, type Key } from "../../shared/keys";
import { addDeleteKey, type ByteString } from "../../shared/native";
import { withActions } from "../../shared/promises";
import { Callback, callbackCost, promiseSucceeded, REPORT_FAILURE_GAS } from "../callbacks";
import { emit } from "../events";
import { FEE, requireGas, WORK } from "../gas";
import { ALLOWANCES, balanceOf, IN_FLIGHT, move, payForStorage, refundStorage, SPARE } from "../ledger/ledger";
import { atLeastZero, spare } from "../ledger/spare";
import { type Drop, dropIdText } from "../state/drops";
import { dropOf, type Link, linkId, links, moveLink, passwords, payerOf } from "../state/links";
import { totals } from "../state/totals";
import { refundKeysNotAdded, withLinkKeys } from "./add-keys";
import { newRefund, payRefund } from "./end-link";
import { banBytes, banKey } from "./ended-keys";
import { longKeyBytes, mostKeyCanBurn, unspentAllowance } from "./link-costs";

/** Always: paid + fromSpare = allowance + the cost of `bytesToReplace`. The caller puts that sum in flight. */
export const REPLACEMENT = {
  version: 1,
  oldKey: "" as Key,
  newKey: "" as Key,
  /** Who pays for the replacement, which need not be who paid for the link. */
  payer: "",
  allowance: 0n,
  paid: 0n,
  /** The part of the old key's gas refund that is paid at once, towards the new allowance. */
  fromSpare: 0n,
  /** The hashes of new passwords, or empty to keep the old ones. */
  hashes: "" as ByteString,
};

type Replacement = typeof REPLACEMENT;

const replacementCallback = new Callback("resolve_replacement", REPLACEMENT);

/** The storage that moving a link to another public key takes: for a longer key, and for a ban on the old one. */
export function bytesToReplace(link: Link, oldKey: Key, newKey: Key): number {
  return Math.max(0, longKeyBytes(newKey) - longKeyBytes(oldKey)) + (link.hasCalledOthers ? banBytes(oldKey) : 0);
}

export function replaceKey(drop: Drop, link: Link, replacement: Replacement): NearPromise {
  const { oldKey, newKey, allowance, hashes } = replacement;
  link.isBeingReplaced = true;
  links.set(oldKey, link);
  const gas = WORK.resolveReplacement + REPORT_FAILURE_GAS + hashes.length * WORK.confirmExtraByte;
  requireGas(WORK.finish + FEE.receipt + 2 * FEE.keyAction + callbackCost(gas));
  const batch = withActions(NearPromise.new(thisAccount()), (index) => addDeleteKey(index, oldKey));
  return withLinkKeys(batch, drop, [newKey], allowance).then(replacementCallback.promise(replacement, gas));
}

export function resolveReplacement(input: ByteString): NearPromise | true {
  const { oldKey, newKey, payer, allowance, paid, fromSpare, hashes } = replacementCallback.read(input);
  const link = links.table.change(oldKey);
  const drop = dropOf(link);
  const spareBefore = spare() - totals().gasRefunds;
  link.isBeingReplaced = false;
  if (!promiseSucceeded()) {
    move(IN_FLIGHT, SPARE, fromSpare);
    return refundKeysNotAdded(drop, payer, paid, "the new key is already an access key of this account");
  }
  move(IN_FLIGHT, ALLOWANCES, allowance);
  const refund = { ...newRefund(), gas: unspentAllowance(drop, link) - fromSpare };
  // The allowance of a key that is gone is spare from now on, and so pays for its own refund.
  payRefund(
    payerOf(drop, link),
    refund,
    atLeastZero(spareBefore + (newKey === oldKey ? 0n : mostKeyCanBurn(drop, link))),
  );
  // Gas that the old access key has in flight returns to the new one if the two have the same public key.
  if (newKey === oldKey) link.earlierAllowances = mostKeyCanBurn(drop, link);
  else changePublicKey(drop, link, oldKey, newKey);
  link.allowance = allowance;
  link.gasSpent = link.gasBurnt = 0;
  if (hashes !== "") passwords.change(linkId(link)).hashes = hashes;
  emit("key_replaced", {
    drop_id: dropIdText(drop.id),
    old_public_key: formatKey(oldKey),
    new_public_key: formatKey(newKey),
    allowance: `${allowance}`,
  });
  return true;
}

function changePublicKey(drop: Drop, link: Link, oldKey: Key, newKey: Key): void {
  const growth = longKeyBytes(newKey) - longKeyBytes(oldKey);
  move(ALLOWANCES, SPARE, mostKeyCanBurn(drop, link));
  payForStorage(IN_FLIGHT, bytesToReplace(link, oldKey, newKey));
  if (growth < 0) refundStorage(balanceOf(payerOf(drop, link)), -growth);
  moveLink(drop, link, oldKey, newKey);
  if (link.hasCalledOthers) banKey(oldKey);
  link.extraBytes += growth;
  link.earlierAllowances = 0n;
  link.hasCalledOthers = false;
}
