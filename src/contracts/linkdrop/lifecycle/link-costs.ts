// What one link locks, and what comes back when it ends.
import { GGAS, type Ggas, thisAccount } from "../../shared/context";
import { ED25519_KEY_BYTES, type Key } from "../../shared/keys";
import { hasNativeHelpers } from "../../shared/native";
import { RECORD_OVERHEAD_BYTES } from "../../shared/table";
import { WALLET_GAS } from "../gas";
import { PAGE_BYTES_PER_KEY } from "../state/drop-keys";
import type { Drop } from "../state/drops";
import { eraseLink, type Link } from "../state/links";
import { itemBytes } from "../state/lists";
import { settings } from "../state/settings";
import { ACCOUNT_BYTES, credit } from "../ledger/balances";
import { barKey, barringCost } from "./ended-keys";
import { releaseStorage } from "../ledger/spare";

/** A link's record with every counter at its largest. */
const LINK_RECORD_BYTES = RECORD_OVERHEAD_BYTES + ED25519_KEY_BYTES + 100;
const LISTED_LINK_BYTES = LINK_RECORD_BYTES + itemBytes(1, ED25519_KEY_BYTES) + ED25519_KEY_BYTES + PAGE_BYTES_PER_KEY;
const ACCESS_KEY_BYTES = 107;
const LINK_HEADROOM_BYTES = 110;
export const PRICE_BYTES = 17;
/** Passwords and labels are priced with the longest link id. */
const EXTRA_HEADROOM_BYTES = 8;

/** The transaction's own fees, which are bought along with the attached gas. */
const TRANSACTION_GAS: Ggas = 1000;
/** About fifteen refused tries, or two that reach a root and find the name taken. A plain build burns far more. */
const RETRY_GAS: Ggas = hasNativeHelpers ? 55_000 : 300_000;

export function keyMethods(drop: Drop): string {
  return drop.onlyMethod || "claim,create_account_and_claim";
}

export function plainLinkBytes(drop: Drop): number {
  // Each method name is stored with four bytes of length, and without the comma.
  const methodBytes = keyMethods(drop).length + (drop.onlyMethod ? 4 : 7);
  return LISTED_LINK_BYTES + ACCESS_KEY_BYTES + thisAccount().length + methodBytes;
}

/** A key stands in its record, in two lists and in the access key. */
export function longKeyBytes(key: Key): number {
  return 4 * (key.length - ED25519_KEY_BYTES);
}

export function linkHeadroomBytes(isBought: boolean): number {
  return isBought ? LINK_HEADROOM_BYTES + PRICE_BYTES + ACCOUNT_BYTES : LINK_HEADROOM_BYTES;
}

export function extrasHeadroomBytes({ hasPasswords, hasLabel }: Link): number {
  return (hasPasswords ? EXTRA_HEADROOM_BYTES : 0) + (hasLabel ? EXTRA_HEADROOM_BYTES : 0);
}

/** Gas is bought dear and burnt cheap, and the difference returns to the key, so a link needs only one purchase. */
export function allowanceFor({ attemptGas, pools }: Drop, earlierUsesGas: Ggas): bigint {
  const { purchasePrice, burnPrice } = settings();
  // A claim that calls tokens, or carries a contract's code, can burn over `RETRY_GAS` in a single try.
  const isHeavy = attemptGas > WALLET_GAS || pools.length > 0;
  const retryGas = isHeavy && attemptGas > RETRY_GAS ? attemptGas : RETRY_GAS;
  return (BigInt(attemptGas + TRANSACTION_GAS) * purchasePrice + BigInt(earlierUsesGas + retryGas) * burnPrice) * GGAS;
}

/** At today's prices, which may have risen since the drop was made. */
export function newLinkAllowance(drop: Drop): bigint {
  const allowance = allowanceFor(drop, drop.earlierUsesGas) + drop.extraAllowance;
  return allowance > drop.allowance ? allowance : drop.allowance;
}

export function grantedAllowance(drop: Drop, link: Link): bigint {
  return link.allowance || drop.allowance;
}

/** The most that the access key can burn, which is what the ledger holds for it. */
export function heldAllowance(drop: Drop, link: Link): bigint {
  return grantedAllowance(drop, link) + link.earlierAllowances;
}

/** An estimate: the contract never sees what failed transactions burn. */
export function unspentAllowance(drop: Drop, link: Link): bigint {
  const granted = grantedAllowance(drop, link);
  if (link.gasSpent === 0) return granted;
  const spent = BigInt(link.gasSpent) * drop.burnPrice;
  return granted > spent ? granted - spent : 0n;
}

/** A replaced key gets enough for an attempt, and no less than the old one should have left. */
export function replacementAllowance(drop: Drop, link: Link): bigint {
  const oneAttempt = allowanceFor(drop, 0);
  const unspent = unspentAllowance(drop, link);
  return unspent > oneAttempt ? unspent : oneAttempt;
}

/** Erases a link and credits whoever paid for it. The caller deletes the access key and releases its allowance. */
export function endLink(drop: Drop, key: Key, link: Link, unspentEscrow: bigint, isBarred: boolean): void {
  eraseLink(drop, key, link);
  const headroom = linkHeadroomBytes(link.buyer !== "") + extrasHeadroomBytes(link);
  let storage = releaseStorage(drop.linkBytes + link.extraBytes, headroom);
  if (isBarred) {
    barKey(key);
    storage -= barringCost(key);
  }
  credit(link.buyer || drop.funder, storage + unspentEscrow, unspentAllowance(drop, link));
}
