// The callback of `create_drop` and `add_keys`. It must not throw: it holds what the payer was charged.
import type { NearPromise } from "near-sdk-js";
import type { Ggas } from "../../shared/context";
import { formatKey, type Key } from "../../shared/keys";
import { type ByteString, packRecord } from "../../shared/native";
import { unpackVersioned } from "../../shared/table";
import { Callback, promiseSucceeded, REPORT_FAILURE_GAS, reportFailure } from "../callbacks";
import { emit, emitKeypom } from "../events";
import { WORK } from "../gas";
import { credit } from "../ledger/balances";
import { extrasHeadroomBytes, linkHeadroomBytes, longKeyBytes } from "../lifecycle/link-costs";
import { payOut, PAYOUT_GAS } from "../ledger/payouts";
import { stakeStorage } from "../ledger/spare";
import type { LinkExtras } from "../parse/specs";
import { closeIfEmpty, gasToCloseSoon } from "../lifecycle/close-drop";
import { type Drop, dropIdText, drops } from "../state/drops";
import { changeLedger } from "../state/totals";
import { insertLinks, LABEL, labels, LINK, type Link, linkId, PASSWORDS, passwords } from "../state/links";
import { saleOf } from "../state/sales";
import type { Creation } from "./add-links";
import { buyerBytes, extraFtsByPool, extrasBytes, type LinksPlan } from "../plans/links";

type PackedExtras = [
  passwords: ByteString,
  label: ByteString,
  recipient: string,
  extraNear: bigint,
  bytes: number,
  extraFts?: bigint[],
];

const AMOUNT_BYTES = 17;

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
};

type PendingLinks = typeof PENDING_LINKS;

export const linksCallback = new Callback("resolve_keys", PENDING_LINKS);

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

export function pendingLinks(drop: Drop, plan: LinksPlan, creation: Creation | null): PendingLinks {
  const dropFee = creation?.dropFee ?? 0n;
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
    createsDrop: creation !== null,
    paysOut: plan.price > 0n && saleOf(drop)?.autoWithdraw === true,
    answersTrue: plan.spec.answersTrue,
  };
}

export function gasToConfirm(drop: Drop, { keys, extras, createsDrop, paysOut }: PendingLinks): Ggas {
  let confirming = keys.length * WORK.confirmKey + (paysOut ? PAYOUT_GAS : 0);
  for (const [hashes, label, , , , extraFts = []] of extras) {
    confirming +=
      WORK.confirmKey + (hashes.length + label.length + extraFts.length * AMOUNT_BYTES) * WORK.confirmExtraByte;
  }
  const undoing = REPORT_FAILURE_GAS + (createsDrop ? gasToCloseSoon(drop) : 0);
  return WORK.confirmKeys + Math.max(confirming, undoing);
}

function addExtras(link: Link, [hashes, label, recipient, extraNear, bytes, extraFts = []]: PackedExtras): void {
  link.hasPasswords = hashes !== "";
  link.hasLabel = label !== "";
  link.recipient = recipient;
  link.extraNear = extraNear;
  link.extraFts = extraFts;
  link.extraBytes += bytes;
  changeLedger().headroomBytes += extrasHeadroomBytes(link);
  if (link.hasPasswords) passwords.save(linkId(link), unpackVersioned(hashes, PASSWORDS));
  if (link.hasLabel) labels.save(linkId(link), unpackVersioned(label, LABEL));
}

function writeLinks(drop: Drop, { keys, extras, buyer, price, allowance }: PendingLinks): void {
  const plain = { ...LINK, buyer, price, allowance: allowance === drop.allowance ? 0n : allowance };
  plain.dropNumber = drop.number;
  const sharedBytes = buyerBytes(buyer);
  insertLinks(drop, keys, (key, index, keyId) => {
    const link = { ...plain };
    link.keyId = keyId;
    link.extraBytes = sharedBytes + longKeyBytes(key);
    const own = extras[index];
    if (own !== undefined) addExtras(link, own);
    return link;
  });
}

function confirm(drop: Drop, pending: PendingLinks): void {
  const { keys, buyer, price } = pending;
  writeLinks(drop, pending);
  stakeStorage(pending.bytes, keys.length * linkHeadroomBytes(buyer !== ""));
  const books = changeLedger();
  const allowances = pending.allowance * BigInt(keys.length);
  books.owed -= allowances;
  books.allowances += allowances;
  books.fees += pending.fees;

  const dropId = dropIdText(drop.id);
  if (buyer !== "") {
    const proceeds = price * BigInt(keys.length);
    if (pending.paysOut) payOut(drop.funder, proceeds).build();
    else credit(drop.funder, proceeds);
    emit("keys_sold", { drop_id: dropId, buyer_id: buyer, count: keys.length, price: `${price}` });
  }
  emitKeypom(
    "add_key",
    keys.map((key) => ({ drop_id: dropId, public_key: formatKey(key) })),
  );
}

function undo(drop: Drop, { buyer, total, createsDrop }: PendingLinks): NearPromise {
  const payer = buyer || drop.funder;
  credit(payer, total);
  const facts = { reason: "one of the keys is already an access key of this account", credited: `${total}` };
  emit("change_undone", { code: "KeysNotAdded", facts, drop_id: dropIdText(drop.id), account_id: payer });
  if (createsDrop) closeIfEmpty(drop, REPORT_FAILURE_GAS);
  return reportFailure("KeysNotAdded", facts);
}

export function resolveKeys(input: ByteString): NearPromise | string | true {
  const pending = linksCallback.read(input);
  const answer = pending.answersTrue || dropIdText(pending.dropId);
  // With no links to wait for, the drop may be gone already.
  if (pending.keys.length === 0) {
    changeLedger().fees += pending.fees;
    return answer;
  }
  const drop = drops.table.change(pending.dropId);
  drop.pendingLinks -= pending.keys.length;
  if (!promiseSucceeded()) return undo(drop, pending);
  confirm(drop, pending);
  return answer;
}
