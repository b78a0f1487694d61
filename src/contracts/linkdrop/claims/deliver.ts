// A claim's callbacks. Nothing here may throw: it is the only code that gives back what did not arrive.
import { NearPromise } from "near-sdk-js";
import type { Ggas } from "../../shared/context";
import { type ByteString, promiseOutcome } from "../../shared/native";
import { carrierOf, packAsset, unpackAsset } from "../assets";
import type { Delivery, Parcel } from "../assets/kind";
import { promiseSucceeded } from "../callbacks";
import { ATTACHED, BURN, FEE, mayBeImplicit } from "../gas";
import { gasToFinish, lateTransferGas, stepGas } from "../rules/claim-gas";
import { type Claim, claimCallback } from "../state/claims";
import { settleClaim } from "./settle";

function resume(after: NearPromise, claim: Claim, parcels: Parcel[], extraGas: Ggas): NearPromise {
  claim.parcels = parcels.map(packAsset);
  claim.gasSpent += BURN.callback;
  return after.then(
    claimCallback.lastPromise(claim, stepGas(parcels) + extraGas + gasToFinish(parcels, claim.settleGas)),
  );
}

export function awaitOpening(opening: NearPromise, claim: Claim, parcels: Parcel[]): NearPromise {
  return resume(opening, claim, parcels, claim.opening === "ask-root" ? lateTransferGas(parcels) : 0);
}

function deliveryOf(claim: Claim, parcels: Parcel[]): Delivery {
  return {
    accountId: claim.accountId,
    dropNumber: claim.dropNumber,
    funder: claim.funder,
    payer: claim.buyer || claim.funder,
    isTokensOnly: claim.near === 0n && !claim.wasCreated && parcels.every((parcel) => !carrierOf(parcel).goesInTurn),
    spend(deposit) {
      if (claim.paidOut + claim.refund + deposit > claim.escrow) return false;
      claim.paidOut += deposit;
      return true;
    },
    recover(deposit) {
      claim.paidOut -= deposit;
    },
  };
}

function returnWhatWaits(parcels: Parcel[]): void {
  for (const parcel of parcels) if (parcel.status === "waiting") parcel.status = "returned";
}

/** Sends every waiting token and the next call, or settles the claim if nothing is left. */
export function sendNextWave(claim: Claim, parcels: Parcel[]): NearPromise | boolean {
  let wave: NearPromise | null = null;
  let delivery: Delivery | undefined;
  let isTurnTaken = false;
  for (const parcel of parcels) {
    if (parcel.status !== "waiting") continue;
    const carrier = carrierOf(parcel);
    if (carrier.goesInTurn && isTurnTaken) continue;
    const promise = carrier.send(parcel, (delivery ??= deliveryOf(claim, parcels)));
    parcel.status = promise === null ? "returned" : "sent";
    if (promise === null) continue;
    if (carrier.goesInTurn) isTurnTaken = true;
    claim.gasSpent += carrier.callsToSend(parcel) * carrier.gasBurnt(parcel);
    wave = wave === null ? promise : wave.and(promise);
  }
  return wave === null ? settleClaim(claim, parcels) : resume(wave, claim, parcels, 0);
}

function hearWave(claim: Claim, parcels: Parcel[]): void {
  const delivery = deliveryOf(claim, parcels);
  let resultIndex = 0;
  for (const parcel of parcels) {
    if (parcel.status !== "sent") continue;
    parcel.status = carrierOf(parcel).judge(parcel, resultIndex++, delivery);
    if (!parcel.createsAccount || parcel.status === "delivered") continue;
    // The later calls were meant for an account that is not the claimer's.
    returnWhatWaits(parcels);
    if (parcel.status === "returned") claim.gasSpent -= BURN.newAccount;
  }
}

/** True, false, or null for an answer that proves nothing. */
function rootsAnswer(): boolean | null {
  const answer = promiseOutcome(0, 5);
  if (answer === "true" || answer === "") return true;
  return answer === "false" ? false : null;
}

/** A failed batch of transfers and keys proves that the NEAR is back. Of a root's answers only a trusted `false` does. */
function hearOpening(claim: Claim): void {
  const { opening } = claim;
  const arrived = opening === "pay-root" ? rootsAnswer() : promiseSucceeded();
  if (arrived === null && claim.near > 0n) claim.nearOutcome = "failed";
  else claim.nearOutcome = arrived ? "delivered" : "returned";
  if (claim.nearOutcome !== "returned") claim.paidOut += claim.near;

  if (opening !== "transfer") {
    claim.wasCreated = arrived === true;
    claim.gasSpent += opening === "create" ? FEE.accountCreation : BURN.trustedRoot;
    if (arrived) claim.gasSpent += BURN.newAccount;
  } else {
    claim.gasSpent += mayBeImplicit(claim.accountId) ? FEE.accountCreation + BURN.newAccount : FEE.namedTransfer;
  }
  claim.opening = "";
}

function hearUntrustedRoot(claim: Claim, parcels: Parcel[]): NearPromise | boolean {
  claim.gasSpent += ATTACHED.rootCall;
  if (rootsAnswer() !== true) {
    claim.nearOutcome = "returned";
    returnWhatWaits(parcels);
    return settleClaim(claim, parcels);
  }
  claim.gasSpent += BURN.newAccount;
  claim.wasCreated = true;
  claim.opening = "transfer";
  return awaitOpening(NearPromise.new(claim.accountId).transfer(claim.near), claim, parcels);
}

export function resolveClaim(input: ByteString): NearPromise | boolean {
  const claim = claimCallback.read(input);
  const parcels = claim.parcels.map(unpackAsset);
  if (claim.opening === "ask-root") return hearUntrustedRoot(claim, parcels);
  if (claim.opening === "") {
    hearWave(claim, parcels);
    return sendNextWave(claim, parcels);
  }
  hearOpening(claim);
  if (claim.nearOutcome !== "delivered") returnWhatWaits(parcels);
  let resultIndex = 1;
  for (const parcel of parcels) if (parcel.isAsking) carrierOf(parcel).hear?.(parcel, resultIndex++);
  return sendNextWave(claim, parcels);
}
