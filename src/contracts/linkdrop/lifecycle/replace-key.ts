// Reissuing a link and topping it up. An allowance cannot be changed, so both replace the access key in one batch.
import { near, NearPromise } from "near-sdk-js";
import { type Args, isGiven } from "../../shared/args";
import { caller, storageCost, thisAccount } from "../../shared/context";
import { invalidArgument } from "../../shared/errors";
import { asKey, formatKey, type Key } from "../../shared/keys";
import { addDeleteKey, type ByteString } from "../../shared/native";
import { withActions } from "../../shared/promises";
import { Callback, callbackCost, promiseSucceeded, REPORT_FAILURE_GAS, reportFailure } from "../callbacks";
import { tooLittle, unauthorized } from "../errors";
import { emit } from "../events";
import { requireUnused, withLinkKeys } from "../funding/add-links";
import { FEE, requireGas, WORK } from "../gas";
import { charge, credit, takeDeposit } from "../ledger/balances";
import { barKey, barringCost } from "./ended-keys";
import { heldAllowance, longKeyBytes, replacementAllowance, unspentAllowance } from "./link-costs";
import { PAYOUT_GAS, returnExcess } from "../ledger/payouts";
import { affordable, releaseStorage, stakeStorage } from "../ledger/spare";
import { HASH_BYTES, passwordsOf } from "../parse/links";
import { type Drop, dropIdText } from "../state/drops";
import { changeLedger } from "../state/totals";
import { dropOf, findLink, type Link, linkId, links, moveLink, passwords, requireIdle } from "../state/links";

const REPLACEMENT = {
  version: 1,
  oldKey: "" as Key,
  newKey: "" as Key,
  payer: "",
  allowance: 0n,
  /** What the payer paid, storage for a longer key included. */
  paid: 0n,
  /** The part of the new allowance that is the old key's unspent one, advanced out of what the contract can spare. */
  carried: 0n,
  hashes: "" as ByteString,
};

type Replacement = typeof REPLACEMENT;

const replacementCallback = new Callback("resolve_replacement", REPLACEMENT);

function replace(drop: Drop, link: Link, replacement: Replacement): NearPromise {
  const { oldKey, newKey, allowance, carried, hashes } = replacement;
  link.isBeingReplaced = true;
  links.set(oldKey, link);
  changeLedger().owed += carried;
  const gas = WORK.resolveReplacement + REPORT_FAILURE_GAS + hashes.length * WORK.confirmExtraByte;
  requireGas(WORK.finish + FEE.receipt + 2 * FEE.keyAction + callbackCost(gas));
  const batch = withActions(NearPromise.new(thisAccount()), (index) => addDeleteKey(index, oldKey));
  return withLinkKeys(batch, drop, [newKey], allowance).then(replacementCallback.promise(replacement, gas));
}

/** In the stored order, and for the same uses, so that the link's storage stays as it is. */
function newHashes(drop: Drop, link: Link, args: Args): ByteString {
  if (!isGiven(args.password_by_use ?? args.password)) return "";
  const given = passwordsOf(args, "", drop.totalUses);
  const guarded = link.hasPasswords ? passwords.require(linkId(link)).useNumbers : [];
  const places = guarded.map((use) => given?.useNumbers.indexOf(use) ?? -1);
  if (places.includes(-1) || guarded.length !== (given?.useNumbers.length ?? 0)) {
    throw invalidArgument("password_by_use", "passwords for the same uses as before", args.password_by_use);
  }
  return places.map((place) => given?.hashes.slice(place * HASH_BYTES, (place + 1) * HASH_BYTES)).join("");
}

/** Only whoever paid for a link may reissue it, or a funder could take a bought one. */
export function reissueKey(args: Args): NearPromise {
  const oldKey = asKey(args.public_key, "public_key");
  const newKey = asKey(args.new_public_key, "new_public_key");
  const link = findLink(oldKey);
  const drop = dropOf(link);
  const payer = link.buyer || drop.funder;
  if (caller() !== payer) throw unauthorized(caller(), payer);
  requireIdle(oldKey, link);
  requireUnused([newKey]);
  const hashes = newHashes(drop, link, args);

  const deposit = takeDeposit(payer);
  const allowance = replacementAllowance(drop, link);
  const storage = storageCost(Math.max(0, longKeyBytes(newKey) - longKeyBytes(oldKey)));
  const carried = affordable(unspentAllowance(drop, link));
  const paid = allowance - carried + storage + (link.hasCalledOut ? barringCost(oldKey) : 0n);
  const promise = replace(drop, link, { version: 1, oldKey, newKey, payer, allowance, paid, carried, hashes });
  charge(payer, paid, "InsufficientDeposit");
  if (deposit > paid) requireGas(PAYOUT_GAS + callbackCost(WORK.resolveReplacement + REPORT_FAILURE_GAS));
  returnExcess(payer, deposit, paid);
  return promise;
}

/** The least deposit keeps a stranger from swapping a large allowance for a small one. */
export function topUpKey(args: Args): NearPromise {
  const key = asKey(args.public_key, "public_key");
  const link = findLink(key);
  const drop = dropOf(link);
  requireIdle(key, link);
  const deposit = near.attachedDeposit();
  const needed = replacementAllowance(drop, link);
  if (deposit < needed) throw tooLittle("InsufficientDeposit", caller(), needed, deposit);
  changeLedger().owed += deposit;
  const terms = { oldKey: key, newKey: key, payer: caller(), allowance: deposit, paid: deposit };
  return replace(drop, link, { ...REPLACEMENT, ...terms });
}

function chargeForKeyLength(drop: Drop, link: Link, { oldKey, newKey }: Replacement): void {
  const growth = longKeyBytes(newKey) - longKeyBytes(oldKey);
  link.extraBytes += growth;
  if (growth > 0) stakeStorage(growth, 0);
  if (growth < 0) credit(link.buyer || drop.funder, releaseStorage(-growth, 0));
}

/** Gas that the old access key has in flight returns to the new one, if the two have the same public key. */
function endOldKey(drop: Drop, link: Link, { oldKey, newKey }: Replacement): void {
  if (newKey === oldKey) {
    link.earlierAllowances = heldAllowance(drop, link);
    return;
  }
  changeLedger().allowances -= heldAllowance(drop, link);
  moveLink(drop, link, oldKey, newKey);
  if (link.hasCalledOut) barKey(oldKey);
  link.earlierAllowances = 0n;
  link.hasCalledOut = false;
}

export function resolveReplacement(input: ByteString): NearPromise | true {
  const replacement = replacementCallback.read(input);
  const { oldKey, newKey, payer, allowance, paid, carried, hashes } = replacement;
  const link = links.table.change(oldKey);
  const drop = dropOf(link);
  const books = changeLedger();
  link.isBeingReplaced = false;
  if (!promiseSucceeded()) {
    books.owed -= carried;
    credit(payer, paid);
    const facts = { reason: "the new key is already an access key of this account", credited: `${paid}` };
    emit("change_undone", { code: "KeysNotAdded", facts, drop_id: dropIdText(drop.id), account_id: payer });
    return reportFailure("KeysNotAdded", facts);
  }
  books.owed -= allowance;
  books.allowances += allowance;
  endOldKey(drop, link, replacement);
  credit(link.buyer || drop.funder, 0n, unspentAllowance(drop, link) - carried);
  link.allowance = allowance;
  link.gasSpent = 0;
  chargeForKeyLength(drop, link, replacement);
  if (hashes !== "") passwords.change(linkId(link)).hashes = hashes;
  emit("key_replaced", {
    drop_id: dropIdText(drop.id),
    old_public_key: formatKey(oldKey),
    new_public_key: formatKey(newKey),
    allowance: `${allowance}`,
  });
  return true;
}
