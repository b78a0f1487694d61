import { formatKey, type Key } from "../../shared/keys";
import type { ByteString } from "../../shared/native";
import { countKey, Table } from "../../shared/table";
import { LinkdropError } from "../errors";
import { appendKeysToDrop, putKeyInDrop, removeKeyFromDrop } from "./drop-keys";
import { type Drop, drops, saveDrop } from "./drops";
import { LinkMap } from "./link-list";
import { putItem } from "./lists";
import { PREFIX } from "./prefixes";
import { changeCounters, totals } from "./totals";
import { type Use, useKey, uses } from "./uses";

/** A link has a record only while its access key is known to be one that this contract added. */
export const LINK = {
  version: 1,
  dropNumber: 0,
  keyId: 0,
  /** Its place in the list of all links, and in its drop's list. */
  slot: 0,
  dropSlot: 0,

  usesMade: 0,
  /** The group that the next use belongs to. */
  group: 0,
  claimsInFlight: 0,
  /** In Ggas: an estimate of what the claims have burnt. */
  gasSpent: 0,
  lastUsedNs: 0n,
  /** The NEAR that claims spent on registration before they failed and gave their use back. */
  spentDeposits: 0n,
  isBeingReplaced: false,

  /** Zero stands for the drop's allowance. */
  allowance: 0n,
  extraBytes: 0,
  extraNear: 0n,
  /** Empty if the funder paid for it. */
  buyer: "",
  price: 0n,
  recipient: "",
  hasPasswords: false,
  hasLabel: false,
  /** Whether its access key has paid for gas that a contract of the funder's choice may still hold. */
  hasCalledOthers: false,
  /** The allowances that this public key had before its top-ups. Their gas in flight returns to the present key. */
  earlierAllowances: 0n,
  /** What it gives of each pool's token on top of each use's own amount. */
  extraFts: [] as bigint[],

  /** Whether it paid for `linkRoomBytes`. Links from the first release did not. */
  hasRoom: false,
  /** In Ggas: what its access key has certainly burnt. */
  gasBurnt: 0,
  /** How much of the drop's `gasBond` has become spare. */
  spentBond: 0n,
  /** The numbers of uses that were given back after a later one had begun, lowest first. They are used next. */
  returnedUses: [] as number[],
  /** How often the calls of the next use have failed. */
  failedTries: 0,
  /** How many of its claims left something to collect. The link lives until that is none. */
  undelivered: 0,
};

export type Link = typeof LINK;

export const links = new LinkMap(new Table(PREFIX.link, LINK), PREFIX.linkList, {
  get: () => totals().linkCount,
  set: (length) => (changeCounters().linkCount = length),
});

export const HASH_BYTES = 32;
/** The use number of a password that every use needs. */
export const EVERY_USE = 0;

/** `hashes` holds one hash for each entry of `useNumbers`. */
export const PASSWORDS = { version: 1, useNumbers: [] as number[], hashes: "" as ByteString };
export type Passwords = typeof PASSWORDS;
export const passwords = new Table(PREFIX.passwords, PASSWORDS);

/** Keypom v3's `metadata`, and the `key_owner` that the link was added with. */
export const LABEL = { version: 1, metadata: null as ByteString | null, owner: "" };
export type Label = typeof LABEL;
export const labels = new Table(PREFIX.label, LABEL);

/** Names a link's passwords and label, which stay where they are when it gets a new key. */
export function linkId(link: Pick<Link, "dropNumber" | "keyId">): ByteString {
  return countKey(link.dropNumber) + countKey(link.keyId);
}

export function findLink(key: Key): Link {
  const link = links.get(key);
  if (link === null) throw new LinkdropError("UnknownKey", { public_key: formatKey(key) });
  return link;
}

/** No two claims that are paid get the same number, which is what makes a claim safe to repeat. */
export function nextUseNumber(link: Link): number {
  return link.returnedUses[0] ?? link.usesMade + 1;
}

export function returnUseNumber(link: Link, useNumber: number): void {
  link.usesMade--;
  const others = link.returnedUses;
  const returned = [...others.filter((use) => use < useNumber), useNumber, ...others.filter((use) => use > useNumber)];
  while (returned.length > 0 && returned[returned.length - 1] === link.usesMade + returned.length) returned.pop();
  link.returnedUses = returned;
}

export function nextUse(link: Link): Use {
  return uses.require(useKey(link.dropNumber, link.group));
}

export function dropOf(link: Link): Drop {
  return drops.table.require(nextUse(link).dropId);
}

/** Who paid for the link, and so gets back what is left of it. */
export function payerOf(drop: Drop, link: Link): string {
  return link.buyer || drop.funder;
}

export function isBusy(link: Link): boolean {
  return link.claimsInFlight > 0 || link.isBeingReplaced;
}

export function requireIdle(key: Key, link: Link): void {
  if (isBusy(link)) throw new LinkdropError("LinkBusy", { public_key: formatKey(key) });
}

/** `makeLink` may give the same object each time. The caller saves the drop. */
export function insertLinks(drop: Drop, keys: Key[], makeLink: (key: Key, index: number, keyId: number) => Link): void {
  const firstSlot = links.length;
  keys.forEach((key, index) => {
    const link = makeLink(key, index, drop.nextKeyId++);
    link.slot = firstSlot + index;
    link.dropSlot = drop.linkCount + index;
    links.table.insert(key, link);
  });
  links.listAll(keys);
  appendKeysToDrop(drop, keys);
}

export function eraseLink(drop: Drop, key: Key, link: Link): void {
  const movedKey = removeKeyFromDrop(drop, link.dropSlot);
  if (movedKey !== null) links.table.change(movedKey).dropSlot = link.dropSlot;
  links.erase(key, movedKey);
  if (link.hasPasswords) passwords.remove(linkId(link));
  if (link.hasLabel) labels.remove(linkId(link));
  saveDrop(drop);
}

export function moveLink(drop: Drop, link: Link, oldKey: Key, newKey: Key): void {
  links.table.remove(oldKey);
  links.set(newKey, link);
  putItem(PREFIX.linkList, link.slot, newKey);
  putKeyInDrop(drop, link.dropSlot, newKey);
  saveDrop(drop);
}
