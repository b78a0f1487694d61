// The protocol adds a gas refund to whichever access key has the signer's public key when the refund lands. A key that
// was added again too soon would inherit the old key's gas in flight, which nobody has paid for. So the key of an ended
// link is banned for as long as any of its gas can still return.
import type { Key } from "../../shared/keys";
import { type ByteString, hasStorage, readStorage, removeStorage, writeStorage } from "../../shared/native";
import { countKey, RECORD_OVERHEAD_BYTES } from "../../shared/table";
import { currentCooldownPeriod } from "../ledger/spare";
import { PREFIX } from "../state/prefixes";
import { changeCounters, totals } from "../state/totals";

const FINGERPRINT_BYTES = 8;
/** Every claim reads the totals, so they hold no more than this for each cooldown period. */
const MOST_SPENT_KEYS_BYTES = 32 * FINGERPRINT_BYTES;

function fingerprint(key: Key): ByteString {
  return key.slice(1, 1 + FINGERPRINT_BYTES);
}

export function banBytes(key: Key): number {
  return RECORD_OVERHEAD_BYTES + PREFIX.link.length + key.length;
}

/**
 * Bans a key for good, since another contract can keep its gas in flight for days. It leaves an empty value where the
 * link's record was, so one lookup finds either. The caller has removed that record, and pays for `banBytes`.
 */
export function banKey(key: Key): void {
  writeStorage(PREFIX.link + key, "");
}

/** Bans a key whose allowance has just moved to `SPENT_ALLOWANCES`, for as long as it stays there. False if full. */
export function banKeyForCooldown(key: Key): boolean {
  const counters = changeCounters();
  if (counters.spentKeysNow.length >= MOST_SPENT_KEYS_BYTES) return false;
  counters.spentKeysNow += fingerprint(key);
  return true;
}

function keysInCooldown(): ByteString {
  const { cooldownPeriod, spentKeysNow, spentKeysBefore } = totals();
  const age = currentCooldownPeriod() - cooldownPeriod;
  if (age === 0) return spentKeysNow + spentKeysBefore;
  return age === 1 ? spentKeysNow : "";
}

/** Bans keys until `endDeletion` is given the result. A deletion's callback runs after the keys' last transactions. */
export function beginDeletion(keys: Key[]): number {
  const counters = changeCounters();
  counters.deletionsInFlight++;
  writeStorage(PREFIX.deletion + countKey(counters.nextDeletion), keys.map(fingerprint).join(""));
  return counters.nextDeletion++;
}

export function endDeletion(deletion: number): void {
  changeCounters().deletionsInFlight--;
  removeStorage(PREFIX.deletion + countKey(deletion));
}

function keysBeingDeleted(): ByteString {
  let { deletionsInFlight: unfound, nextDeletion: deletion } = totals();
  let fingerprints = "";
  while (unfound > 0 && deletion > 0) {
    const batch = readStorage(PREFIX.deletion + countKey(--deletion));
    if (batch === null) continue;
    fingerprints += batch;
    unfound--;
  }
  return fingerprints;
}

/** The first of the keys that belongs to a link, or is banned. */
export function findTakenKey(keys: Key[]): Key | undefined {
  const recent = keysInCooldown() + keysBeingDeleted();
  return keys.find((key) => hasStorage(PREFIX.link + key) || (recent !== "" && recent.includes(fingerprint(key))));
}
