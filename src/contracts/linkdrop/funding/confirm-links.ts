// Adding an access key can fail, so links are paid for first, and written only by the callback that has seen their keys
// added. That callback must not throw, since it holds what the payer was charged.
import { NearPromise } from "near-sdk-js";
import { type Ggas, storageCost, thisAccount } from "../../shared/context";
import type { Key } from "../../shared/keys";
import { type ByteString, packRecord } from "../../shared/native";
import { unpackVersioned } from "../../shared/table";
import { Callback, callbackCost, promiseSucceeded, REPORT_FAILURE_GAS } from "../callbacks";
import { emit, emitKeys, emitNft } from "../events";
import { FEE, requireGas, WORK } from "../gas";
import { ALLOWANCES, balanceOf, ESCROW, FEES, IN_FLIGHT, move, payForStorage, SPARE } from "../ledger/ledger";
import { payOut, PAYOUT_GAS } from "../ledger/payouts";
import { refundKeysNotAdded, withLinkKeys } from "../lifecycle/add-keys";
import { closeIfEmpty, gasReservedToClose } from "../lifecycle/close-drop";
import {
  extrasHeadroomBytes,
  headroomBond,
  linkHeadroomBytes,
  longKeyBytes,
  roomHeadroomBytes,
} from "../lifecycle/link-costs";
import { beginMovable, nftsByOwner } from "../lifecycle/movable-links";
import type { LinkExtras } from "../parse/specs";
import { buyerBytes, extraFtsByPool, extrasBytes, type LinksPlan } from "../plans/links";
import { type Drop, dropIdText, drops, saveDrop } from "../state/drops";
import { insertLinks, LABEL, labels, LINK, type Link, linkId, PASSWORDS, passwords } from "../state/links";
import { isMovable } from "../state/movables";
import { saleOf } from "../state/sales";

type PackedExtras = [
  passwords: ByteString,
  label: ByteString,
  recipient: string,
  extraNear: bigint,
  bytes: number,
  extraFts?: bigint[],
];

const AMOUNT_BYTES = 17;

/** `total` is in flight. It pays for the links' storage, allowances, bonds, price, fees and escrow. */
const PENDING_LINKS = {
  version: 1,
  dropId: "" as ByteString,
  buyer: "",
  keys: [] as Key[],
  extras: [] as PackedExtras[],
  allowance: 0n,
  price: 0n,
  bytes: 0,
  fees: 0n,
  total: 0n,
  createsDrop: false,
  paysOut: false,
  answersTrue: false,
  /** False only in a call that the first release began. */
  hasRoom: false,
};

type PendingLinks = typeof PENDING_LINKS;

const linksCallback = new Callback("resolve_keys", PENDING_LINKS);

/** For links that come with a new drop, which is deleted again if they cannot be added. */
interface NewDrop {
  dropFee: bigint;
  registration: NearPromise | null;
}

/** Adds the access keys. The caller has put the price of the links in flight, with the fee of a new drop. */
export function requestKeys(drop: Drop, plan: LinksPlan, newDrop: NewDrop | null): NearPromise {
  const { keys } = plan.spec;
  drop.pendingLinks += keys.length;
  saveDrop(drop);
  const pending = pendingLinks(drop, plan, newDrop);
  const gas = gasToConfirm(drop, pending);
  requireGas(WORK.finish + FEE.receipt + keys.length * FEE.keyAction + callbackCost(gas));
  const batch = withLinkKeys(NearPromise.new(thisAccount()), drop, keys, plan.allowance);
  // The keys are known to be unused only now, so the callback waits for the registration and they do not.
  const awaited = newDrop?.registration ? batch.and(newDrop.registration) : batch;
  return awaited.then(linksCallback.promise(pending, gas));
}

function packExtras(drop: Drop, extras: LinkExtras): PackedExtras {
  return [
    extras.passwords === null ? "" : packRecord(extras.passwords, PASSWORDS),
    extras.label === null ? "" : packRecord(extras.label, LABEL),
    extras.recipient,
    extras.extraNear,
    extrasBytes(drop, extras),
    extraFtsByPool(drop, extras),
  ];
}

function pendingLinks(drop: Drop, plan: LinksPlan, newDrop: NewDrop | null): PendingLinks {
  const dropFee = newDrop?.dropFee ?? 0n;
  return {
    version: 1,
    dropId: drop.id,
    buyer: plan.buyer,
    keys: plan.spec.keys,
    extras: plan.spec.extras.map((extras) => packExtras(drop, extras)),
    allowance: plan.allowance,
    price: plan.price,
    bytes: plan.bytes,
    fees: plan.fees + dropFee,
    total: plan.total + dropFee,
    createsDrop: newDrop !== null,
    paysOut: plan.price > 0n && saleOf(drop)?.autoWithdraw === true,
    answersTrue: plan.spec.answersTrue,
    hasRoom: true,
  };
}

function gasToConfirm(drop: Drop, { keys, extras, createsDrop, paysOut }: PendingLinks): Ggas {
  const forMoving = drop.hasNftKeys ? WORK.mintNft : Number(isMovable(drop)) * WORK.removeRecord;
  let confirming = keys.length * (WORK.confirmKey + forMoving) + (paysOut ? PAYOUT_GAS : 0);
  for (const [hashes, label, , , , extraFts = []] of extras) {
    confirming +=
      WORK.confirmKey + (hashes.length + label.length + extraFts.length * AMOUNT_BYTES) * WORK.confirmExtraByte;
  }
  const undoing = REPORT_FAILURE_GAS + (createsDrop ? gasReservedToClose(drop) : 0);
  return WORK.confirmKeys + Math.max(confirming, undoing);
}

function addExtras(link: Link, [hashes, label, recipient, extraNear, bytes, extraFts = []]: PackedExtras): void {
  link.hasPasswords = hashes !== "";
  link.hasLabel = label !== "";
  link.recipient = recipient;
  link.extraNear = extraNear;
  link.extraFts = extraFts;
  link.extraBytes += bytes;
  if (link.hasPasswords) passwords.save(linkId(link), unpackVersioned(hashes, PASSWORDS));
  if (link.hasLabel) labels.save(linkId(link), unpackVersioned(label, LABEL));
}

/** Gives the headroom of the links' storage. */
function writeLinks(drop: Drop, { keys, extras, buyer, price, allowance, hasRoom }: PendingLinks): number {
  const plain = { ...LINK, buyer, price, hasRoom, allowance: allowance === drop.allowance ? 0n : allowance };
  plain.dropNumber = drop.number;
  const sharedBytes = buyerBytes(buyer);
  let headroomBytes = keys.length * (linkHeadroomBytes(buyer !== "") + (hasRoom ? roomHeadroomBytes(drop) : 0));
  const movableLinks: Link[] | null = isMovable(drop) ? [] : null;
  insertLinks(drop, keys, (key, index, keyId) => {
    const own = extras[index];
    const link = own === undefined && movableLinks === null ? plain : { ...plain };
    movableLinks?.push(link);
    link.keyId = keyId;
    link.extraBytes = sharedBytes + longKeyBytes(key);
    if (own === undefined) return link;
    addExtras(link, own);
    headroomBytes += extrasHeadroomBytes(link);
    return link;
  });
  movableLinks?.forEach((link, index) => beginMovable(drop, keys[index] as Key, link, allowance));
  if (drop.hasNftKeys) emitNft("nft_mint", nftsByOwner(drop, movableLinks ?? []));
  return headroomBytes;
}

function confirm(drop: Drop, pending: PendingLinks): void {
  const { keys, buyer, price, bytes, fees, total } = pending;
  const count = BigInt(keys.length);
  const allowances = pending.allowance * count;
  const proceeds = price * count;
  const bonds = pending.hasRoom ? headroomBond(drop) * count : 0n;
  payForStorage(IN_FLIGHT, bytes, writeLinks(drop, pending));
  move(IN_FLIGHT, ALLOWANCES, allowances);
  move(IN_FLIGHT, FEES, fees);
  move(IN_FLIGHT, SPARE, bonds);
  move(IN_FLIGHT, ESCROW, total - storageCost(bytes) - allowances - fees - bonds - proceeds);
  if (pending.paysOut) payOut(IN_FLIGHT, drop.funder, proceeds).build();
  else move(IN_FLIGHT, balanceOf(drop.funder), proceeds);

  const dropId = dropIdText(drop.id);
  if (buyer !== "") emit("keys_sold", { drop_id: dropId, buyer_id: buyer, count: keys.length, price: `${price}` });
  emitKeys("add_key", dropId, keys);
}

function undo(drop: Drop, { buyer, total, createsDrop }: PendingLinks): NearPromise {
  const reason = "one of the keys is already an access key of this account";
  const failure = refundKeysNotAdded(drop, buyer || drop.funder, total, reason);
  if (createsDrop) closeIfEmpty(drop, REPORT_FAILURE_GAS);
  return failure;
}

export function resolveKeys(input: ByteString): NearPromise | string | true {
  const pending = linksCallback.read(input);
  const answer = pending.answersTrue || dropIdText(pending.dropId);
  // With no links to wait for, the drop may be gone already.
  if (pending.keys.length === 0) {
    move(IN_FLIGHT, FEES, pending.fees);
    return answer;
  }
  const drop = drops.table.change(pending.dropId);
  drop.pendingLinks -= pending.keys.length;
  if (!promiseSucceeded()) return undo(drop, pending);
  confirm(drop, pending);
  return answer;
}
