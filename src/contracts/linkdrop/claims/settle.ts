// The end of a claim: the use is either given back whole, or spent with the rest of it credited.
import { NearPromise } from "near-sdk-js";
import { type Ggas, thisAccount } from "../../shared/context";
import { formatKey, type Key } from "../../shared/keys";
import { addDeleteKey, type ByteString } from "../../shared/native";
import { withActions } from "../../shared/promises";
import { carrierOf } from "../assets";
import type { Parcel } from "../assets/kind";
import { emit, emitKeypom } from "../events";
import { BURN, FEE, WORK } from "../gas";
import { accountOf, credit } from "../ledger/balances";
import { barKeyWhileRetiring } from "../lifecycle/ended-keys";
import { endLink, heldAllowance } from "../lifecycle/link-costs";
import { payOut, PAYOUT_GAS, withdrawAll } from "../ledger/payouts";
import { retireAllowance } from "../ledger/spare";
import { closeIfEmpty, gasToCloseSoon } from "../lifecycle/close-drop";
import { type Drop, dropIdText, drops } from "../state/drops";
import { changeLedger } from "../state/totals";
import { type Link, links } from "../state/links";
import type { Use } from "../state/uses";
import type { ClaimedAsset, Facts, Outcome, RefusalCode } from "../wire";
import { passwordsGas } from "../rules/claim-gas";
import type { Claim } from "../state/claims";

/** The most that `settleClaim` needs, parcels aside. */
export function gasToSettle(drop: Drop, use: Use): Ggas {
  const closing = drop.endsWithLastClaim ? gasToCloseSoon(drop) + (drop.autoWithdraw ? PAYOUT_GAS : 0) : 0;
  const retiring = FEE.receipt + FEE.keyAction + WORK.barKey + passwordsGas(use);
  return Math.ceil(WORK.settleClaim + retiring + closing + (use.refundsDeposit ? PAYOUT_GAS : 0));
}

/** Why the use goes back to the link, or null if it is spent. */
function whyNothingArrived(claim: Claim, parcels: Parcel[]): RefusalCode | null {
  if (claim.nearOutcome === "returned") return claim.newKey === "" ? "AccountNotFound" : "AccountNotCreated";
  if (parcels.length === 0 || claim.near > 0n || claim.wasCreated) return null;
  if (parcels.some((parcel) => parcel.status !== "returned")) return null;
  return parcels.some((parcel) => parcel.createsAccount) ? "AccountNotCreated" : "NothingDelivered";
}

export function logRefusal(dropId: ByteString, key: Key, code: RefusalCode, facts: Facts): void {
  emit("claim_refused", { code, facts, drop_id: dropIdText(dropId), public_key: formatKey(key) });
}

function giveUseBack(claim: Claim, link: Link, code: RefusalCode): void {
  link.usesMade--;
  link.group = claim.group;
  link.shortfall += claim.paidOut;
  if (link.lastUsedNs === claim.usedNs) link.lastUsedNs = claim.usedBeforeNs;
  if (claim.isLazy) drops.table.change(claim.dropId).registeredUses++;
  logRefusal(claim.dropId, claim.key, code, { account_id: claim.accountId });
}

function logClaim(claim: Claim, parcels: Parcel[], usesRemaining: number): void {
  const assets: ClaimedAsset[] = [];
  const outcomes: Outcome[] = [];
  if (claim.nearOutcome !== null && claim.near > 0n) {
    assets.push({ yoctonear: `${claim.near}` });
    outcomes.push(claim.nearOutcome);
  }
  for (const parcel of parcels) {
    assets.push(carrierOf(parcel).report(parcel));
    outcomes.push(parcel.status as Outcome);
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

function retireLink(drop: Drop, { key }: Claim, link: Link): void {
  withActions(NearPromise.new(thisAccount()), (batch) => addDeleteKey(batch, key)).build();
  link.gasSpent += BURN.settling;
  retireAllowance(heldAllowance(drop, link));
  endLink(drop, key, link, 0n, link.hasCalledOut || !barKeyWhileRetiring(key));
}

function closeSpentDrop(drop: Drop): void {
  const isClosed = closeIfEmpty(drop, drop.autoWithdraw ? PAYOUT_GAS : 0);
  if (isClosed && drop.autoWithdraw && accountOf(drop.funder).dropCount === 0) withdrawAll(drop.funder)?.build();
}

/** True only if everything arrived. */
export function settleClaim(claim: Claim, parcels: Parcel[]): boolean {
  const link = links.table.change(claim.key);
  link.claimsInFlight--;
  link.gasSpent += claim.gasSpent;
  if (claim.paidOut !== claim.paidEarlier) changeLedger().owed -= claim.paidOut - claim.paidEarlier;
  // In reverse, so that NFTs get their old places.
  for (let index = parcels.length - 1; index >= 0; index--) {
    const parcel = parcels[index];
    if (parcel?.status === "returned") carrierOf(parcel).putBack?.(parcel, claim.dropNumber);
  }
  const refusal = whyNothingArrived(claim, parcels);
  if (refusal !== null) {
    giveUseBack(claim, link, refusal);
    return false;
  }

  const drop = drops.table.change(claim.dropId);
  const isLastUse = link.usesMade === drop.totalUses && link.claimsInFlight === 0;
  if (isLastUse) retireLink(drop, claim, link);
  drop.claimCount++;
  const payer = claim.buyer || claim.funder;
  if (claim.escrow !== claim.paidOut) credit(payer, claim.escrow - claim.paidOut - claim.refund);
  if (claim.refund > 0n) payOut(payer, claim.refund).build();
  logClaim(claim, parcels, drop.totalUses - link.usesMade);
  if (isLastUse && drop.endsWithLastClaim && drop.linkCount === 0) closeSpentDrop(drop);

  const hasItsAccount = claim.newKey === "" || claim.wasCreated;
  return hasItsAccount && claim.nearOutcome !== "failed" && parcels.every((parcel) => parcel.status === "delivered");
}
