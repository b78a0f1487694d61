// Taking links back, which needs only their public keys.
import { NearPromise } from "near-sdk-js";
import { type Args, asBoolean, asCount, asList, optional } from "../../shared/args";
import { caller, gasLeft, type Ggas, thisAccount } from "../../shared/context";
import { limitExceeded } from "../../shared/errors";
import { asKey, formatKey, type Key } from "../../shared/keys";
import { addDeleteKey, type ByteString } from "../../shared/native";
import { withActions } from "../../shared/promises";
import { Callback, callbackCost, promiseSucceeded } from "../callbacks";
import { LinkdropError, unauthorized } from "../errors";
import { emit, emitKeys, emitNft } from "../events";
import { FEE, requireGas, WORK } from "../gas";
import { collectGasRefund, requireBalance } from "../ledger/balances";
import { ALLOWANCES, balanceOf, move, SPARE } from "../ledger/ledger";
import { closeIfEmpty, isEmpty, leastGasToClose, MOST_REMOVALS } from "../lifecycle/close-drop";
import { endLink, newRefund, payRefund, type Refund } from "../lifecycle/end-link";
import { beginDeletion, endDeletion } from "../lifecycle/ended-keys";
import { refundLazyUses } from "../lifecycle/lazy-uses";
import { mostKeyCanBurn } from "../lifecycle/link-costs";
import { gasForMovable, nftsByOwner, requirePayer } from "../lifecycle/movable-links";
import { releaseUndelivered } from "../lifecycle/undelivered";
import { keyInDrop } from "../state/drop-keys";
import { type Drop, dropIdText, findDrop, saveDrop } from "../state/drops";
import { isBusy, type Link, links, payerOf, requireIdle } from "../state/links";
import { hasStock } from "../state/pools";
import { undeliveredAt } from "../state/undelivered";
import { LIMITS } from "../wire";

const DEFAULT_LIMIT = 100;
const ACTIONS_PER_RECEIPT = 100;
const UNDELIVERED_GAS = WORK.takeUndelivered + LIMITS.assetsPerUse * WORK.writeRecord;
/** A link counts towards `MOST_REMOVALS` for its records and for their size. */
const REMOVALS_PER_LINK = 3;
const REMOVALS_PER_NFT = 7;
const PROOF_BYTES_PER_REMOVAL = 2000;

const deletionCallback = new Callback("resolve_deletion", {
  version: 1,
  dropId: "" as ByteString,
  count: 0,
  allowances: 0n,
  deletion: 0,
  /** Who asked for the deletion, and the gas refund that they are owed for it. */
  payer: "",
  gasRefund: 0n,
});

/** The newest come first, so that no link has to move into a gap. A link that is busy is left out. */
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
    if (caller() !== drop.funder) {
      if (caller() !== link.buyer) throw unauthorized(caller(), drop.funder);
      requirePayer(drop, link);
    }
    requireIdle(key, link);
  }
  return keys;
}

function takeBackLastUndelivered(drop: Drop, key: Key, link: Link): void {
  const last = link.undelivered - 1;
  releaseUndelivered(link, last, undeliveredAt(link, last), balanceOf(payerOf(drop, link)));
  links.set(key, link);
}

/** Takes back what claimers did not collect, and gives the keys that this call can then delete. */
function clearLinks(drop: Drop, wanted: Key[]): { keys: Key[]; removalsLeft: number } {
  const reserved = gasToDelete(wanted.length) + WORK.finish + UNDELIVERED_GAS;
  let removalsLeft = MOST_REMOVALS;
  const keys = wanted.filter((key, index) => {
    const link = links.table.require(key);
    // A call that cannot get anywhere with its first link is refused, so repeating a call always makes progress.
    if (index === 0 && link.undelivered > 0) {
      requireGas(reserved);
      takeBackLastUndelivered(drop, key, link);
      removalsLeft--;
    }
    for (; link.undelivered > 0 && removalsLeft > 0 && gasLeft() >= reserved; removalsLeft--) {
      takeBackLastUndelivered(drop, key, link);
    }
    if (link.undelivered > 0 || removalsLeft <= 0) return false;
    removalsLeft -=
      (drop.hasNftKeys ? REMOVALS_PER_NFT : REMOVALS_PER_LINK) + Math.floor(link.extraBytes / PROOF_BYTES_PER_REMOVAL);
    return true;
  });
  return { keys, removalsLeft };
}

/** A funder who deletes bought links pays each buyer the price of the uses that were left. */
function repayBuyers(drop: Drop, deleted: Link[]): void {
  const sold = deleted.filter((link) => link.price > 0n);
  const unusedPrice = ({ price, usesMade }: Link) => price - (price * BigInt(usesMade)) / BigInt(drop.totalUses);
  const total = sold.reduce((sum, link) => sum + unusedPrice(link), 0n);
  requireBalance(drop.funder, total, "InsufficientBalance");
  for (const link of sold) move(balanceOf(drop.funder), balanceOf(link.buyer), unusedPrice(link));
}

/** Gives the links that it deleted. Their allowances stay a debt until the callback has seen the access keys go. */
function deleteBatch(drop: Drop, keys: Key[]): Link[] {
  const refunds = new Map<string, Refund>();
  let allowances = 0n;
  const deleted = keys.map((key) => {
    const link = links.table.require(key);
    const payer = payerOf(drop, link);
    let refund = refunds.get(payer);
    if (refund === undefined) refunds.set(payer, (refund = newRefund()));
    allowances += mostKeyCanBurn(drop, link);
    endLink(drop, key, link, refund, link.hasCalledOthers);
    return link;
  });
  refunds.forEach((refund, payer) => payRefund(payer, refund));
  const record = {
    version: 1,
    dropId: drop.id,
    count: keys.length,
    allowances,
    deletion: beginDeletion(keys),
    payer: caller(),
    gasRefund: refunds.get(caller())?.gas ?? 0n,
  };
  withActions(NearPromise.new(thisAccount()), (batch) => keys.forEach((key) => addDeleteKey(batch, key)))
    .then(deletionCallback.promise(record, WORK.resolveDeletion))
    .build();
  return deleted;
}

function gasToDelete(count: number): Ggas {
  const batches = Math.ceil(count / ACTIONS_PER_RECEIPT);
  return count * (FEE.keyAction + WORK.removeRecord) + batches * callbackCost(WORK.resolveDeletion);
}

function deleteLinks(drop: Drop, keys: Key[]): void {
  requireGas(gasToDelete(keys.length) + keys.length * gasForMovable(drop));
  const linkOf = (key: Key) => links.table.require(key);
  const burnt = drop.hasNftKeys ? nftsByOwner(drop, keys.map(linkOf)) : null;
  const deleted: Link[] = [];
  for (let start = 0; start < keys.length; start += ACTIONS_PER_RECEIPT) {
    deleted.push(...deleteBatch(drop, keys.slice(start, start + ACTIONS_PER_RECEIPT)));
  }
  drop.deletedLinks += keys.length;
  // A buyer who deletes their own links gives up the price, and leaves the funder's uses alone.
  if (caller() === drop.funder) {
    const usesLeft = deleted.reduce((sum, link) => sum + drop.totalUses - link.usesMade, 0);
    refundLazyUses(drop, Math.min(usesLeft, drop.registeredUses));
    repayBuyers(drop, deleted);
  }
  emitKeys("delete_key", dropIdText(drop.id), keys);
  // A full log cuts the later event, and clients learn from the earlier one which links they took back.
  if (burnt !== null) emitNft("nft_burn", burnt);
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
  const wanted = listed === null ? newestIdleKeys(drop, limit) : listedKeys(drop, listed, limit);
  const { keys, removalsLeft } = clearLinks(drop, wanted);

  const closes = deletesEmptyDrop(drop, args) && isFunder && keys.length === drop.linkCount && drop.pendingLinks === 0;
  if (closes && hasStock(drop)) {
    const hint = "withdraw the tokens first, or keep the drop with keep_empty_drop";
    throw new LinkdropError("StockNotEmpty", { drop_id: dropIdText(drop.id), hint });
  }
  if (keys.length > 0) deleteLinks(drop, keys);
  if (closes) {
    if (keys.length === 0 && isEmpty(drop)) requireGas(leastGasToClose(drop));
    drop.closing = true;
    saveDrop(drop);
    // The records of buyers and of moved links are still to be written.
    closeIfEmpty(drop, keys.length * WORK.writeRecord, removalsLeft);
  }
  return true;
}

export function resolveDeletion(input: ByteString): void {
  const { dropId, count, allowances, deletion, payer, gasRefund } = deletionCallback.read(input);
  if (promiseSucceeded()) {
    move(ALLOWANCES, SPARE, allowances);
    if (gasRefund > 0n) collectGasRefund(payer, gasRefund);
  } else emit("access_keys_left", { drop_id: dropIdText(dropId), count });
  endDeletion(deletion);
}
