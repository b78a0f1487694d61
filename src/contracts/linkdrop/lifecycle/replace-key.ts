// Gives a link a new access key, and keeps its state. The public key may stay the same, since replacing a key is also
// the only way to change its allowance. One batch deletes the old key and adds the new, so either both happen or none.
import { NearPromise } from "near-sdk-js";
import { type Ggas, storageCost, thisAccount } from "../../shared/context";
import { formatKey, type Key } from "../../shared/keys";
import { addDeleteKey, type ByteString, parseJson } from "../../shared/native";
import type { Payout } from "../../shared/nft-wire";
import { withActions } from "../../shared/promises";
import { Callback, callbackCost, promiseSucceeded, reportFailure } from "../callbacks";
import { emit } from "../events";
import { requireGas, WORK } from "../gas";
import { ALLOWANCES, balanceOf, ESCROW, IN_FLIGHT, move, payForStorage, refundStorage, SPARE } from "../ledger/ledger";
import { atLeastZero, spare } from "../ledger/spare";
import { type Drop, dropIdText } from "../state/drops";
import { dropOf, type Link, linkId, links, moveLink, passwords, payerOf } from "../state/links";
import { isMovable, movableOf, movables } from "../state/movables";
import { totals } from "../state/totals";
import { refundKeysNotAdded, withLinkKeys } from "./add-keys";
import { newRefund, payRefund } from "./end-link";
import { banBytes, banKey } from "./ended-keys";
import { longKeyBytes, mostKeyCanBurn, REPLACE_KEY_GAS, RESOLVE_REPLACEMENT_GAS, unspentAllowance } from "./link-costs";
import { gasForMovable, recordMove } from "./movable-links";
import { gasToOffer, offerToReceiver } from "./nft-hooks";

/**
 * The caller puts paid + fromSpare in flight. That is the allowance and the cost of `bytesToReplace`, or more if the
 * move was prepaid.
 */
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
  /** Set for a holder's move. The link's own key spends a prepaid move, and an account pays for itself. */
  movedBy: null as "link" | "account" | null,
  newOwner: "",
  /** The approved account that moves it. */
  authorized: "",
  /** What `nft_transfer_payout` answers, once the link has moved. */
  payoutJson: "" as ByteString,
  /** What `nft_transfer_call` tells the new owner. */
  hookArgs: "" as ByteString,
};

export type Replacement = typeof REPLACEMENT;

const replacementCallback = new Callback("resolve_replacement", REPLACEMENT);

/** The storage that moving a link to another public key takes: for a longer key, and for a ban on the old one. */
export function bytesToReplace(link: Link, oldKey: Key, newKey: Key): number {
  return Math.max(0, longKeyBytes(newKey) - longKeyBytes(oldKey)) + (link.hasCalledOthers ? banBytes(oldKey) : 0);
}

function gasToResolve(drop: Drop, { hashes, payoutJson, hookArgs }: Replacement): Ggas {
  const forBytes = (hashes.length + payoutJson.length + hookArgs.length) * WORK.confirmExtraByte;
  return RESOLVE_REPLACEMENT_GAS + gasForMovable(drop) + forBytes + (hookArgs === "" ? 0 : gasToOffer(hookArgs));
}

/** `otherGas` is what the caller needs afterwards. */
export function replaceKey(drop: Drop, link: Link, replacement: Replacement, otherGas: Ggas = 0): NearPromise {
  const { oldKey, newKey, allowance } = replacement;
  link.isBeingReplaced = true;
  links.set(oldKey, link);
  const gas = gasToResolve(drop, replacement);
  requireGas(REPLACE_KEY_GAS + callbackCost(gas) + otherGas);
  const batch = withActions(NearPromise.new(thisAccount()), (index) => addDeleteKey(index, oldKey));
  return withLinkKeys(batch, drop, [newKey], allowance).then(replacementCallback.promise(replacement, gas));
}

export function resolveReplacement(input: ByteString): NearPromise | Payout | true {
  const replacement = replacementCallback.read(input);
  const { oldKey, newKey, allowance, hashes, payoutJson, hookArgs } = replacement;
  const link = links.table.change(oldKey);
  const drop = dropOf(link);
  link.isBeingReplaced = false;
  if (!promiseSucceeded()) return undo(drop, replacement);
  const oldOwner = hookArgs && movableOf(link).owner;
  refundOldAllowance(drop, link, replacement);
  move(IN_FLIGHT, ALLOWANCES, allowance);
  if (newKey !== oldKey && isMovable(drop)) followMove(drop, link, replacement);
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
  if (hookArgs !== "") return offerToReceiver(newKey, oldOwner, replacement.newOwner, hookArgs);
  return payoutJson === "" || (parseJson(payoutJson) as Payout);
}

function undo(drop: Drop, { payer, paid, fromSpare, movedBy }: Replacement): NearPromise {
  const reason = "the new key is already an access key of this account";
  move(IN_FLIGHT, SPARE, fromSpare);
  if (movedBy !== "link") return refundKeysNotAdded(drop, payer, paid, reason);
  move(IN_FLIGHT, ESCROW, paid);
  return reportFailure("KeysNotAdded", { reason, credited: "0" });
}

/**
 * A refund of allowance is an estimate that spare NEAR stands behind. An account can move a link without end, so its
 * moves earn none: the link's payer gets the new allowance in place of the old.
 */
function refundOldAllowance(drop: Drop, link: Link, { oldKey, newKey, fromSpare, movedBy }: Replacement): void {
  if (movedBy === "account") return;
  // The allowance of a key that is gone is spare from now on, and so pays for its own refund.
  const payable = spare() - totals().gasRefunds + (newKey === oldKey ? 0n : mostKeyCanBurn(drop, link));
  const refund = { ...newRefund(), gas: unspentAllowance(drop, link) - fromSpare };
  payRefund(payerOf(drop, link), refund, atLeastZero(payable));
}

function followMove(drop: Drop, link: Link, replacement: Replacement): void {
  const { oldKey, newKey, payer, paid, allowance, movedBy } = replacement;
  recordMove(drop, link, newKey, replacement.newOwner, replacement.authorized);
  const movable = movables.change(linkId(link));
  if (replacement.hashes !== "") movable.passwordKey = "";
  movable.wasPassedOn ||= movedBy !== null;
  if (movedBy !== "link") return;
  movable.movesLeft--;
  move(IN_FLIGHT, balanceOf(payer), paid - allowance - storageCost(bytesToReplace(link, oldKey, newKey)));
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
