// What one link locks: its storage and its allowance.
import { GGAS, type Ggas, storageCost, thisAccount } from "../../shared/context";
import { ED25519_KEY_BYTES, type Key } from "../../shared/keys";
import { hasNativeHelpers } from "../../shared/native";
import { RECORD_OVERHEAD_BYTES } from "../../shared/table";
import { callbackCost, REPORT_FAILURE_GAS } from "../callbacks";
import { FEE, LEAST_GAS_PRICE, RECEIPT, WALLET_GAS, WORK } from "../gas";
import { ACCOUNT_BYTES } from "../state/accounts";
import { PAGE_BYTES_PER_KEY } from "../state/drop-keys";
import type { Drop } from "../state/drops";
import { LIST_PAGE_BYTES_PER_KEY } from "../state/link-list";
import { type Link, nextUse } from "../state/links";
import { itemBytes } from "../state/lists";
import { isMovable } from "../state/movables";
import { settings } from "../state/settings";
import { LIMITS } from "../wire";

/** A link's record with every counter at its largest. */
const LINK_RECORD_BYTES = RECORD_OVERHEAD_BYTES + ED25519_KEY_BYTES + 100;
const LIST_ITEM_BYTES = itemBytes(1, ED25519_KEY_BYTES);
const LISTED_LINK_BYTES = LINK_RECORD_BYTES + LIST_ITEM_BYTES + ED25519_KEY_BYTES + PAGE_BYTES_PER_KEY;
const ACCESS_KEY_BYTES = 107;
const LINK_HEADROOM_BYTES = 110;
const LAST_FIELDS_BYTES = 30;
const USE_NUMBER_BYTES = 4;
export const PRICE_BYTES = 17;
/** Passwords and labels are priced with the longest link id. */
const EXTRA_HEADROOM_BYTES = 8;
const HEADROOM_BOND = storageCost(70);

const LEAST_GGAS_PRICE = LEAST_GAS_PRICE * GGAS;

/** The transaction's own fees, which are bought along with the attached gas. */
const TRANSACTION_GAS: Ggas = 1000;
/** This covers about fifteen refused tries, or two that reach a root and find the name taken. */
const RETRY_GAS: Ggas = hasNativeHelpers ? 55_000 : 300_000;

export const RESOLVE_REPLACEMENT_GAS: Ggas = WORK.resolveReplacement + REPORT_FAILURE_GAS;
export const REPLACE_KEY_GAS: Ggas = WORK.finish + FEE.receipt + 2 * FEE.keyAction;

/** What a link's key attaches to move it. */
export const MOVE_GAS: Ggas =
  RECEIPT + WORK.checkMove + REPLACE_KEY_GAS + callbackCost(RESOLVE_REPLACEMENT_GAS + WORK.changeNft);

export function keyMethods(drop: Drop): string {
  const claims = drop.onlyMethod || "claim,create_account_and_claim";
  if (!isMovable(drop)) return claims;
  return `${claims},nft_transfer${drop.hasNftKeys ? ",nft_approve,nft_revoke" : ""}`;
}

export function plainLinkBytes(drop: Drop): number {
  // Each method name is stored with four bytes of length, and without the comma.
  const methods = keyMethods(drop);
  const methodBytes = methods.length + 1 + 3 * methods.split(",").length;
  return LISTED_LINK_BYTES + ACCESS_KEY_BYTES + thisAccount().length + methodBytes;
}

/** What a secp256k1 key takes beyond an ed25519 key, in the link's record, two lists and the access key. */
export function longKeyBytes(key: Key): number {
  return 4 * (key.length - ED25519_KEY_BYTES);
}

export function linkHeadroomBytes(isBought: boolean): number {
  return isBought ? LINK_HEADROOM_BYTES + PRICE_BYTES + ACCOUNT_BYTES : LINK_HEADROOM_BYTES;
}

export function extrasHeadroomBytes({ hasPasswords, hasLabel }: Link): number {
  return (hasPasswords ? EXTRA_HEADROOM_BYTES : 0) + (hasLabel ? EXTRA_HEADROOM_BYTES : 0);
}

/**
 * What a link may store beyond its drop's `linkBytes`: a share of a page of all links, its record's last fields, and
 * what it needs in order to move.
 */
export function linkRoomBytes({ totalUses, movableBytes }: Drop): number {
  const returnedUses = Math.min(totalUses, LIMITS.claimsInFlight) - 1;
  return LIST_PAGE_BYTES_PER_KEY + LAST_FIELDS_BYTES + returnedUses * USE_NUMBER_BYTES + movableBytes;
}

/** A key in a page also does without the item that `linkBytes` pays for. */
export function roomHeadroomBytes(drop: Drop): number {
  return linkRoomBytes(drop) + LIST_ITEM_BYTES - LIST_PAGE_BYTES_PER_KEY;
}

/**
 * Headroom is the most that may be unused, so every live link makes the spare NEAR seem less than it is. It makes up
 * for that with this much, which becomes spare and is repaid like a gas refund.
 */
export function headroomBond(drop: Drop): bigint {
  return isMovable(drop) ? HEADROOM_BOND + storageCost(drop.movableBytes) : HEADROOM_BOND;
}

/**
 * The allowance that a link's claims need. The protocol sells gas for more than it burns it at, and gives the key the
 * difference back. So one claim is counted at the purchase price, and earlier uses and retries at the burn price.
 */
export function costOfClaims(drop: Drop, earlierUsesGas: Ggas): bigint {
  const attemptGas = isMovable(drop) ? Math.max(drop.attemptGas, MOVE_GAS) : drop.attemptGas;
  const { purchasePrice, burnPrice } = settings();
  // A claim that calls tokens, or carries a contract's code, can burn over `RETRY_GAS` in a single try.
  const isHeavy = attemptGas > WALLET_GAS || drop.pools.length > 0;
  const retryGas = isHeavy && attemptGas > RETRY_GAS ? attemptGas : RETRY_GAS;
  return (BigInt(attemptGas + TRANSACTION_GAS) * purchasePrice + BigInt(earlierUsesGas + retryGas) * burnPrice) * GGAS;
}

/** Gas prices may have risen since the drop was made, and a new link gets the greater allowance. */
export function allowanceForNewLink(drop: Drop): bigint {
  const allowance = costOfClaims(drop, drop.earlierUsesGas) + drop.extraAllowance;
  return allowance > drop.allowance ? allowance : drop.allowance;
}

function allowanceOf(drop: Drop, link: Link): bigint {
  return link.allowance || drop.allowance;
}

export function leastCostOfGas(gas: Ggas): bigint {
  return BigInt(gas) * LEAST_GGAS_PRICE;
}

/** What the ledger holds in `ALLOWANCES` for this link. */
export function mostKeyCanBurn(drop: Drop, link: Link): bigint {
  const granted = allowanceOf(drop, link) + link.earlierAllowances;
  return link.gasBurnt === 0 ? granted : granted - leastCostOfGas(link.gasBurnt);
}

/** This is an estimate, since the contract never sees what failed transactions burn. */
export function unspentAllowance(drop: Drop, link: Link): bigint {
  const granted = allowanceOf(drop, link);
  if (link.gasSpent === 0) return granted;
  const spent = BigInt(link.gasSpent) * drop.burnPrice;
  return granted > spent ? granted - spent : 0n;
}

/** The least allowance of a key that replaces this link's: enough for a claim, and no less than the link has left. */
export function topUpCost(drop: Drop, link: Link): bigint {
  const oneAttempt = costOfClaims(drop, 0);
  const unspent = unspentAllowance(drop, link);
  return unspent > oneAttempt ? unspent : oneAttempt;
}

/** The NEAR in escrow for the uses that a link has left, and for its gas bond. */
export function unspentEscrow(drop: Drop, link: Link): bigint {
  const bond = drop.gasBond - link.spentBond;
  if (link.usesMade === drop.totalUses) return bond;
  const extras = bond - link.spentDeposits;
  if (link.usesMade === 0) return drop.linkEscrow + link.extraNear + extras;
  const use = nextUse(link);
  return use.escrow * BigInt(use.lastUse - link.usesMade) + use.escrowAfter + extras;
}
