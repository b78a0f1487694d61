// The end of a claim. Its use is either given back to the link, or spent, with what did not arrive going to the payer.
import { near } from "near-sdk-js";
import { thisAccount } from "../../shared/context";
import { formatKey, type Key } from "../../shared/keys";
import { addDeleteKey, type ByteString } from "../../shared/native";
import { deliveryOf } from "../assets";
import { emit, emitKeypom } from "../events";
import { BURN } from "../gas";
import { ALLOWANCES, balanceOf, ESCROW, IN_FLIGHT, move, OUTSIDE, SPENT_ALLOWANCES } from "../ledger/ledger";
import { payOut, PAYOUT_GAS, withdrawAll } from "../ledger/payouts";
import { closeIfEmpty } from "../lifecycle/close-drop";
import { endLink, newRefund, payRefund } from "../lifecycle/end-link";
import { banKeyForCooldown } from "../lifecycle/ended-keys";
import { mostKeyCanBurn } from "../lifecycle/link-costs";
import { accountOf } from "../state/accounts";
import { type Claim, payerOfClaim } from "../state/claims";
import { type Drop, dropIdText, drops, saveDrop } from "../state/drops";
import { type Link, links, payerOf } from "../state/links";
import type { ClaimedAsset, Facts, Outcome, RefusalCode } from "../wire";

/** Gives true only if everything arrived. */
export function settleClaim(claim: Claim): boolean {
  const { key, assets } = claim;
  const drop = drops.table.require(claim.dropId);
  const link = claim.useNumber === drop.totalUses ? links.table.changeOrRemove(key) : links.table.change(key);
  link.claimsInFlight--;
  link.gasSpent += claim.gasSpent;
  move(IN_FLIGHT, OUTSIDE, claim.paidOut - claim.paidEarlier);
  // The last asset goes back first, so that NFTs get their old places.
  for (let index = assets.length - 1; index >= 0; index--) {
    const asset = assets[index];
    if (asset?.status === "returned") deliveryOf(asset).returnToStock?.(asset, claim);
  }
  const refusal = whyNothingArrived(claim);
  if (refusal !== null) {
    giveUseBack(claim, link);
    logRefusal(claim.dropId, key, refusal, { account_id: claim.accountId });
    return false;
  }

  const isLastUse = link.usesMade === drop.totalUses && link.claimsInFlight === 0;
  if (isLastUse) endSpentLink(drop, key, link);
  drop.claimCount++;
  saveDrop(drop);
  if (claim.escrow !== claim.paidOut) returnUnsentNear(claim);
  logClaim(claim, drop.totalUses - link.usesMade);
  if (isLastUse && drop.endsWithLastClaim && drop.linkCount === 0) closeSpentDrop(drop);

  const hasItsAccount = claim.newKey === "" || claim.wasCreated;
  return hasItsAccount && claim.nearOutcome !== "failed" && assets.every((asset) => asset.status === "delivered");
}

/** Why the use goes back to the link, or null if it is spent. */
function whyNothingArrived(claim: Claim): RefusalCode | null {
  const { assets } = claim;
  if (claim.nearOutcome === "returned") return claim.newKey === "" ? "AccountNotFound" : "AccountNotCreated";
  if (assets.length === 0 || claim.near > 0n || claim.wasCreated) return null;
  if (assets.some((asset) => asset.status !== "returned")) return null;
  return assets.some((asset) => asset.createsAccount) ? "AccountNotCreated" : "NothingDelivered";
}

function giveUseBack(claim: Claim, link: Link): void {
  move(IN_FLIGHT, ESCROW, claim.escrow - claim.paidOut);
  link.spentDeposits += claim.paidOut;
  link.usesMade--;
  link.group = claim.group;
  if (link.lastUsedNs === claim.usedNs) link.lastUsedNs = claim.usedBeforeNs;
  if (claim.isLazy) drops.table.change(claim.dropId).registeredUses++;
}

function returnUnsentNear(claim: Claim): void {
  const payer = payerOfClaim(claim);
  move(IN_FLIGHT, balanceOf(payer), claim.escrow - claim.paidOut - claim.refund);
  if (claim.refund > 0n) payOut(IN_FLIGHT, payer, claim.refund).build();
}

function endSpentLink(drop: Drop, key: Key, link: Link): void {
  addDeleteKey(near.promiseBatchCreate(thisAccount()), key);
  link.gasSpent += BURN.settling;
  move(ALLOWANCES, SPENT_ALLOWANCES, mostKeyCanBurn(drop, link));
  const refund = newRefund();
  endLink(drop, key, link, refund, link.hasCalledOthers || !banKeyForCooldown(key));
  payRefund(payerOf(drop, link), refund);
}

function closeSpentDrop(drop: Drop): void {
  const isClosed = closeIfEmpty(drop, drop.autoWithdraw ? PAYOUT_GAS : 0);
  if (isClosed && drop.autoWithdraw && accountOf(drop.funder).dropCount === 0) withdrawAll(drop.funder)?.build();
}

export function logRefusal(dropId: ByteString, key: Key, code: RefusalCode, facts: Facts): void {
  emit("claim_refused", { code, facts, drop_id: dropIdText(dropId), public_key: formatKey(key) });
}

function logClaim(claim: Claim, usesRemaining: number): void {
  const assets: ClaimedAsset[] = [];
  const outcomes: Outcome[] = [];
  if (claim.nearOutcome !== null && claim.near > 0n) {
    assets.push({ yoctonear: `${claim.near}` });
    outcomes.push(claim.nearOutcome);
  }
  for (const asset of claim.assets) {
    assets.push(deliveryOf(asset).toEvent(asset));
    outcomes.push(asset.status as Outcome);
  }
  const facts = {
    drop_id: dropIdText(claim.dropId),
    public_key: formatKey(claim.key),
    key_id: claim.keyId,
    use: claim.useNumber,
    uses_remaining: usesRemaining,
    assets,
    outcomes,
  };
  if (claim.newKey === "") emitKeypom("claim", Object.assign(facts, { account_id: claim.accountId }));
  else {
    const account = { new_account_id: claim.accountId, new_public_key: formatKey(claim.newKey) };
    emitKeypom("create_account_and_claim", Object.assign(facts, account));
  }
}
