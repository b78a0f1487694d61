// The protocol adds a gas refund to whichever access key has the signer's public key when the refund lands. A key that
// came back too soon would inherit the old key's gas in flight, beyond what anyone paid for. So an ended key stays
// unusable for as long as any of its gas can still return.
import { storageCost } from "../../shared/context";
import type { Key } from "../../shared/keys";
import { type ByteString, hasStorage, readStorage, removeStorage, writeStorage } from "../../shared/native";
import { countKey, RECORD_OVERHEAD_BYTES } from "../../shared/table";
import { changeLedger, ledger } from "../state/totals";
import { PREFIX } from "../state/prefixes";
import { retiringKeys } from "../ledger/spare";

const FINGERPRINT_BYTES = 8;
/** For each retiring period. Every callback reads the ledger, so it must stay small. */
const MOST_RETIRING_BYTES = 32 * FINGERPRINT_BYTES;

export function barringCost(key: Key): bigint {
  return storageCost(RECORD_OVERHEAD_BYTES + PREFIX.link.length + key.length);
}

function fingerprint(key: Key): ByteString {
  return key.slice(1, 1 + FINGERPRINT_BYTES);
}

/**
 * For good, since another contract can keep gas in flight for days. It leaves an empty value where the link's record
 * was, so one lookup finds either. The caller has removed the record, and takes `barringCost` from the payer.
 */
export function barKey(key: Key): void {
  writeStorage(PREFIX.link + key, "");
  changeLedger().owed -= barringCost(key);
}

/** For as long as the allowance that has just been retired stays a debt. False if there is no room. */
export function barKeyWhileRetiring(key: Key): boolean {
  const books = changeLedger();
  if (books.retiringKeysNow.length >= MOST_RETIRING_BYTES) return false;
  books.retiringKeysNow += fingerprint(key);
  return true;
}

/** Until `endDeletion` is given the result. The deletion's callback runs after the keys' last transactions. */
export function beginDeletion(keys: Key[]): number {
  const books = changeLedger();
  books.deletionsInFlight++;
  writeStorage(PREFIX.deletion + countKey(books.nextDeletion), keys.map(fingerprint).join(""));
  return books.nextDeletion++;
}

export function endDeletion(deletion: number): void {
  changeLedger().deletionsInFlight--;
  removeStorage(PREFIX.deletion + countKey(deletion));
}

function keysBeingDeleted(): ByteString {
  let { deletionsInFlight: unfound, nextDeletion: deletion } = ledger();
  let fingerprints = "";
  while (unfound > 0 && deletion > 0) {
    const batch = readStorage(PREFIX.deletion + countKey(--deletion));
    if (batch === null) continue;
    fingerprints += batch;
    unfound--;
  }
  return fingerprints;
}

/** The first key that is a link's, or was one too recently. */
export function findTakenKey(keys: Key[]): Key | undefined {
  const recent = retiringKeys() + keysBeingDeleted();
  return keys.find((key) => hasStorage(PREFIX.link + key) || (recent !== "" && recent.includes(fingerprint(key))));
}
