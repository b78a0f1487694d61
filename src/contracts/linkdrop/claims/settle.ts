// The end of a claim. Its use goes back to the link if nothing arrived. Otherwise it is spent, and what did not arrive
// is kept for the claimer to collect, or else goes to the payer.
import { near } from "near-sdk-js";
import { thisAccount } from "../../shared/context";
import type { Key } from "../../shared/keys";
import { addDeleteKey } from "../../shared/native";
import { deliveryOf } from "../assets";
import { emitNft } from "../events";
import { BURN } from "../gas";
import { ALLOWANCES, balanceOf, ESCROW, IN_FLIGHT, move, OUTSIDE, SPENT_ALLOWANCES } from "../ledger/ledger";
import { payOut, PAYOUT_GAS, withdrawAll } from "../ledger/payouts";
import { unpromisedSpare } from "../ledger/spare";
import { coverBurn } from "../lifecycle/burn";
import { closeIfEmpty } from "../lifecycle/close-drop";
import { endLink, newRefund, payRefund } from "../lifecycle/end-link";
import { banKeyForCooldown } from "../lifecycle/ended-keys";
import { mostKeyCanBurn } from "../lifecycle/link-costs";
import { endListings, gasForMovable, nftsByOwner } from "../lifecycle/movable-links";
import { keepUndelivered } from "../lifecycle/undelivered";
import { accountOf } from "../state/accounts";
import { type Asset, isCall } from "../state/assets";
import { type Claim, payerOfClaim } from "../state/claims";
import { type Drop, drops, saveDrop } from "../state/drops";
import { type Link, links, payerOf, returnUseNumber } from "../state/links";
import type { RefusalCode } from "../wire";
import { logClaim, logCollection, logRefusal } from "./log";

/** Gives true only if everything arrived. */
export function settleClaim(claim: Claim): boolean {
  const { key, assets } = claim;
  const drop = drops.table.require(claim.dropId);
  const mayEndLink = claim.useNumber === drop.totalUses;
  // Only before any change do the totals agree with the account.
  const spare = mayEndLink || claim.collectedBy !== null ? unpromisedSpare() : 0n;
  const link = mayEndLink ? links.table.changeOrRemove(key) : links.table.change(key);
  link.claimsInFlight--;
  if (drop.hasNftKeys) endListings(link);
  move(IN_FLIGHT, OUTSIDE, claim.paidOut - claim.paidEarlier);
  // The last asset goes back first, so that NFTs get their old places.
  for (let index = assets.length - 1; index >= 0; index--) {
    const asset = assets[index] as Asset;
    deliveryOf(asset).settle(asset, claim);
  }

  const hasAllAssets = assets.every((asset) => asset.status === "delivered");
  const refusal = whyNothingArrived(claim);
  const goesBack = refusal !== null && canGiveUseBack(claim);
  const kept = goesBack || hasAllAssets ? [] : assetsToKeep(claim);
  if (goesBack) giveUseBack(claim, link);
  else disposeOfRest(claim, link, kept);
  if (claim.collectedBy !== "account") link.gasSpent += claim.gasSpent;

  const isSpent = link.usesMade === drop.totalUses && link.claimsInFlight === 0 && link.undelivered === 0;
  if (isSpent) endSpentLink(drop, key, link, spare);
  else if (claim.collectedBy !== "account") coverBurn(drop, link, claim);

  if (goesBack || (refusal !== null && claim.collectedBy !== null)) {
    logRefusal(claim.dropId, key, refusal, { account_id: claim.accountId });
    return false;
  }
  if (claim.collectedBy === null) countClaim(drop, claim, link, kept);
  else logCollection(claim, kept.length > 0);
  if (isSpent && drop.endsWithLastClaim && drop.linkCount === 0) closeSpentDrop(drop);

  const hasItsAccount = claim.newKey === "" || claim.wasCreated;
  return hasItsAccount && claim.nearOutcome !== "failed" && hasAllAssets;
}

/** A call that failed may still have done something, so it counts as missing only if the drop allows another try. */
function isMissing({ status }: Asset, { triesLeft }: Claim): boolean {
  return status === "returned" || (status === "failed" && triesLeft > 0);
}

function whyNothingArrived(claim: Claim): RefusalCode | null {
  const { assets } = claim;
  if (claim.nearOutcome === "returned") return claim.newKey === "" ? "AccountNotFound" : "AccountNotCreated";
  if (assets.length === 0 || claim.near > 0n || claim.wasCreated) return null;
  if (!assets.every((asset) => isMissing(asset, claim))) return null;
  return assets.some((asset) => asset.createsAccount) ? "AccountNotCreated" : "NothingDelivered";
}

/** A use goes back only with the deposits for another try. One from the first release cannot be kept, so it always does. */
function canGiveUseBack({ collectedBy, recordDeposit, paidOut, spareDeposits }: Claim): boolean {
  return collectedBy === null && (recordDeposit === 0n || paidOut <= spareDeposits);
}

function giveUseBack(claim: Claim, link: Link): void {
  move(IN_FLIGHT, ESCROW, claim.escrow - claim.paidOut);
  link.spentDeposits += claim.paidOut;
  returnUseNumber(link, claim.useNumber);
  link.group = claim.group;
  if (claim.assets.some(({ status }) => status === "failed")) link.failedTries++;
  if (link.lastUsedNs === claim.usedNs) link.lastUsedNs = claim.usedBeforeNs;
  if (claim.isLazy) drops.table.change(claim.dropId).registeredUses++;
}

/** Nothing is kept for an account that may not have been made, since its name could go to someone else. */
function assetsToKeep(claim: Claim): Asset[] {
  const { assets, triesLeft } = claim;
  if (claim.recordDeposit === 0n || claim.nearOutcome === "failed") return [];
  if (assets.some(({ createsAccount, status }) => createsAccount && status !== "delivered")) return [];
  return assets.filter(
    (asset) => isMissing(asset, claim) && (triesLeft > 0 || !isCall(asset) || claim.collectedBy !== null),
  );
}

/** The NEAR that a spent use did not send stays with what is kept for the claimer, or else goes to the payer. */
function disposeOfRest(claim: Claim, link: Link, kept: Asset[]): void {
  const rest = claim.escrow - claim.paidOut - claim.refund;
  if (kept.length > 0) keepUndelivered(link, claim, kept);
  else if (rest > 0n) move(IN_FLIGHT, balanceOf(payerOfClaim(claim)), rest);
  if (claim.refund > 0n) payOut(IN_FLIGHT, payerOfClaim(claim), claim.refund).build();
}

function countClaim(drop: Drop, claim: Claim, link: Link, kept: Asset[]): void {
  link.failedTries = 0;
  drop.claimCount++;
  saveDrop(drop);
  logClaim(claim, drop.totalUses - link.usesMade, kept.length > 0);
}

function endSpentLink(drop: Drop, key: Key, link: Link, spare: bigint): void {
  addDeleteKey(near.promiseBatchCreate(thisAccount()), key);
  link.gasSpent += BURN.endingLink + gasForMovable(drop);
  if (drop.hasNftKeys) emitNft("nft_burn", nftsByOwner(drop, [link]));
  move(ALLOWANCES, SPENT_ALLOWANCES, mostKeyCanBurn(drop, link));
  const refund = newRefund();
  endLink(drop, key, link, refund, link.hasCalledOthers || !banKeyForCooldown(key));
  payRefund(payerOf(drop, link), refund, spare);
}

function closeSpentDrop(drop: Drop): void {
  const isClosed = closeIfEmpty(drop, drop.autoWithdraw ? PAYOUT_GAS : 0);
  if (isClosed && drop.autoWithdraw && accountOf(drop.funder).dropCount === 0) withdrawAll(drop.funder)?.build();
}
