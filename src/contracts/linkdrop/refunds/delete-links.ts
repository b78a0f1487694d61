// Taking links back, which needs only their public keys.
import { NearPromise } from "near-sdk-js";
import { type Args, asBoolean, asCount, asList, optional } from "../../shared/args";
import { caller, thisAccount } from "../../shared/context";
import { limitExceeded } from "../../shared/errors";
import { asKey, formatKey, type Key } from "../../shared/keys";
import { addDeleteKey, type ByteString } from "../../shared/native";
import { withActions } from "../../shared/promises";
import { Callback, callbackCost, promiseSucceeded } from "../callbacks";
import { LinkdropError, unauthorized } from "../errors";
import { emit, emitKeypom } from "../events";
import { releaseUses } from "../funding/stock";
import { FEE, requireGas, WORK } from "../gas";
import { charge, credit } from "../ledger/balances";
import { beginDeletion, endDeletion } from "../lifecycle/ended-keys";
import { endLink, heldAllowance } from "../lifecycle/link-costs";
import { keyInDrop } from "../state/drop-keys";
import { type Drop, dropIdText, findDrop, saveDrop } from "../state/drops";
import { changeLedger } from "../state/totals";
import { isBusy, type Link, links, nextUse, requireIdle } from "../state/links";
import { hasStock } from "../state/pools";
import { LIMITS } from "../wire";
import { closeIfEmpty } from "../lifecycle/close-drop";

const DEFAULT_LIMIT = 100;
const ACTIONS_PER_RECEIPT = 100;

const deletionCallback = new Callback("resolve_deletion", {
  version: 1,
  dropId: "" as ByteString,
  count: 0,
  allowances: 0n,
  deletion: 0,
});

/** The newest first, so that no link has to move into a gap. Links with a claim in flight are left. */
function newestIdleKeys(drop: Drop, limit: number): Key[] {
  const keys: Key[] = [];
  for (let slot = drop.linkCount - 1; slot >= Math.max(0, drop.linkCount - limit); slot--) {
    const key = keyInDrop(drop, slot);
    if (!isBusy(links.table.require(key))) keys.push(key);
  }
  return keys;
}

function listedKeys(drop: Drop, listed: Key[], limit: number): Key[] {
  if (listed.length > limit) throw limitExceeded("public_keys", limit, listed.length);
  const keys = [...new Set(listed)].reverse();
  for (const key of keys) {
    const link = links.get(key);
    if (link?.dropNumber !== drop.number) {
      throw new LinkdropError("KeyNotInDrop", { public_key: formatKey(key), drop_id: dropIdText(drop.id) });
    }
    if (caller() !== drop.funder && caller() !== link.buyer) throw unauthorized(caller(), drop.funder);
    requireIdle(key, link);
  }
  return keys;
}

function unspentEscrow(drop: Drop, link: Link): bigint {
  if (link.usesMade === 0) return drop.linkEscrow + link.extraNear - link.shortfall;
  const use = nextUse(link);
  return use.escrow * BigInt(use.lastUse - link.usesMade) + use.escrowAfter - link.shortfall;
}

/** A buyer gets back the price of the uses that the funder takes away, but not of those that they give up. */
function priceToReturn(drop: Drop, link: Link): bigint {
  if (link.price === 0n || caller() !== drop.funder) return 0n;
  return link.price - (link.price * BigInt(link.usesMade)) / BigInt(drop.totalUses);
}

/** The allowances stay a debt until the callback has seen the access keys go. */
function deleteBatch(drop: Drop, keys: Key[]): [priceOwed: bigint, usesLeft: number] {
  let allowances = 0n;
  let priceOwed = 0n;
  let usesLeft = 0;
  for (const key of keys) {
    const link = links.table.require(key);
    allowances += heldAllowance(drop, link);
    usesLeft += drop.totalUses - link.usesMade;
    endLink(drop, key, link, unspentEscrow(drop, link), link.hasCalledOut);
    if (link.buyer === "") continue;
    const price = priceToReturn(drop, link);
    credit(link.buyer, price);
    priceOwed += price;
  }
  const record = { version: 1, dropId: drop.id, count: keys.length, allowances, deletion: beginDeletion(keys) };
  withActions(NearPromise.new(thisAccount()), (batch) => keys.forEach((key) => addDeleteKey(batch, key)))
    .then(deletionCallback.promise(record, WORK.resolveDeletion))
    .build();
  return [priceOwed, usesLeft];
}

function deleteLinks(drop: Drop, keys: Key[]): void {
  const batches = Math.ceil(keys.length / ACTIONS_PER_RECEIPT);
  requireGas(keys.length * (FEE.keyAction + WORK.removeRecord) + batches * callbackCost(WORK.resolveDeletion));
  let priceOwed = 0n;
  let usesLeft = 0;
  for (let start = 0; start < keys.length; start += ACTIONS_PER_RECEIPT) {
    const [price, uses] = deleteBatch(drop, keys.slice(start, start + ACTIONS_PER_RECEIPT));
    priceOwed += price;
    usesLeft += uses;
  }
  drop.deletedLinks += keys.length;
  if (caller() === drop.funder) releaseUses(drop, Math.min(usesLeft, drop.registeredUses));
  charge(drop.funder, priceOwed, "InsufficientBalance");
  const dropId = dropIdText(drop.id);
  emitKeypom(
    "delete_key",
    keys.map((key) => ({ drop_id: dropId, public_key: formatKey(key) })),
  );
}

function deletesEmptyDrop(drop: Drop, args: Args): boolean {
  const keeps = optional(args.keep_empty_drop, "keep_empty_drop", asBoolean);
  const deletes = optional(args.delete_on_empty, "delete_on_empty", asBoolean);
  if (keeps === true || deletes === false) return false;
  return keeps === false || deletes === true || drop.closing || !drop.survivesLastDeletion;
}

export function deleteKeys(args: Args): true {
  const drop = findDrop(args.drop_id);
  const limit = asCount(args.limit ?? DEFAULT_LIMIT, "limit", 0, LIMITS.keysPerDeletion);
  const listed = optional(args.public_keys, "public_keys", (list, at) =>
    asList(list, at, LIMITS.keysPerDeletion, asKey),
  );
  const isFunder = caller() === drop.funder;
  if (!isFunder && !listed?.length) throw unauthorized(caller(), drop.funder);
  const keys = listed === null ? newestIdleKeys(drop, limit) : listedKeys(drop, listed, limit);

  const closes = deletesEmptyDrop(drop, args) && isFunder && keys.length === drop.linkCount && drop.pendingLinks === 0;
  if (closes && hasStock(drop)) {
    const hint = "withdraw the tokens first, or keep the drop with keep_empty_drop";
    throw new LinkdropError("StockNotEmpty", { drop_id: dropIdText(drop.id), hint });
  }
  if (keys.length > 0) deleteLinks(drop, keys);
  if (closes) {
    drop.closing = true;
    saveDrop(drop);
    // The records of buyers and of moved links are still to be written.
    closeIfEmpty(drop, keys.length * WORK.writeRecord);
  }
  return true;
}

export function resolveDeletion(input: ByteString): void {
  const { dropId, count, allowances, deletion } = deletionCallback.read(input);
  endDeletion(deletion);
  if (promiseSucceeded()) changeLedger().allowances -= allowances;
  else emit("access_keys_left", { drop_id: dropIdText(dropId), count });
}
