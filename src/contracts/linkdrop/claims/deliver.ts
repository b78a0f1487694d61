// Sends what a claim gives, and reads the results. The first step pays or creates the account. Then the tokens leave
// together, and the calls one after another. The callback must never throw: only it gives back what did not arrive.
import { NearPromise } from "near-sdk-js";
import type { Ggas } from "../../shared/context";
import { formatKey } from "../../shared/keys";
import { addFullAccessKey, type ByteString, promiseOutcome } from "../../shared/native";
import { withActions, withCall, withRefundTo } from "../../shared/promises";
import { deliveryOf } from "../assets";
import { injectClaim, toJson } from "../assets/call-arguments";
import { readAnswers, withQuestions } from "../assets/registration";
import { Callback, promiseSucceeded } from "../callbacks";
import { ATTACHED, BURN, FEE, LEAST_BURN, mayBeImplicit } from "../gas";
import { gasToFinish, gasToPassOn, gasToTransferLater } from "../rules/claim-gas";
import { isCall, packAsset, unpackAsset } from "../state/assets";
import { CLAIM, type Claim, payerOfClaim } from "../state/claims";
import type { Use } from "../state/uses";
import { settleClaim } from "./settle";

const claimCallback = new Callback("resolve_claim", CLAIM);

export function deliverClaim(claim: Claim, use: Use, extraRootGas: Ggas): NearPromise | boolean {
  if (claim.firstStep === "") return sendNextAssets(claim);
  return thenResolve(withQuestions(takeFirstStep(claim, use, extraRootGas), claim), claim);
}

/** The callback after each step. It reads that step's results, and then takes the next step or settles the claim. */
export function resolveClaim(input: ByteString): NearPromise | boolean {
  const claim = claimCallback.read(input);
  claim.assets = claim.packedAssets.map(unpackAsset);
  claim.gasBurnt += LEAST_BURN.call;
  if (claim.firstStep !== "") readAnswers(claim);
  if (claim.firstStep === "ask-root") return resolveUntrustedRoot(claim);
  if (claim.firstStep === "") readAssetResults(claim);
  else readFirstStepResults(claim);
  return sendNextAssets(claim);
}

/** Hands the claim to `resolveClaim`, with the gas for all that it may still have to do. */
function thenResolve(promise: NearPromise, claim: Claim): NearPromise {
  const { assets } = claim;
  claim.packedAssets = assets.map(packAsset);
  claim.assets = [];
  claim.gasSpent += BURN.callback;
  const transferGas = claim.firstStep === "ask-root" ? gasToTransferLater(assets) : 0;
  const gas = gasToPassOn(assets) + transferGas + gasToFinish(assets, claim.settleGas);
  return promise.then(claimCallback.promise(claim, gas));
}

// The first step

function takeFirstStep(claim: Claim, use: Use, extraRootGas: Ggas): NearPromise {
  if (claim.firstStep === "transfer") return transferNear(claim);
  return claim.firstStep === "create" ? createAccount(claim) : callRoot(claim, use, extraRootGas);
}

/** Even a transfer of nothing proves that the account exists. */
function transferNear({ accountId, near }: Claim): NearPromise {
  return NearPromise.new(accountId).transfer(near);
}

function createAccount({ accountId, near, newKey }: Claim): NearPromise {
  const batch = NearPromise.new(accountId).createAccount().transfer(near);
  return withActions(batch, (index) => addFullAccessKey(index, newKey));
}

function callRoot(claim: Claim, use: Use, extraGas: Ggas): NearPromise {
  // An untrusted root counts as burning all the gas that it gets. The callback adds the fixed part of that.
  if (claim.firstStep === "ask-root") claim.gasSpent += extraGas;
  const deposit = claim.firstStep === "pay-root" ? claim.near : 0n;
  const args = rootArguments(claim, use);
  const call = withCall(NearPromise.new(use.root), "create_account", args, deposit, ATTACHED.rootCall + extraGas);
  return deposit > 0n ? withRefundTo(call, payerOfClaim(claim)) : call;
}

function rootArguments(claim: Claim, { creationFields }: Use): ByteString {
  const accountId = `"${claim.accountId}"`;
  const key = `"${formatKey(claim.newKey)}"`;
  if (creationFields === null) return `{"new_account_id":${accountId},"new_public_key":${key}}`;
  const members = new Map([
    ["new_account_id", accountId],
    ["new_public_key", key],
  ]);
  return toJson(injectClaim(members, creationFields, claim));
}

/** Whether the root says that it created the account. Null if it failed, or gave an answer that proves nothing. */
function readRootResult(): boolean | null {
  const answer = promiseOutcome(0, 5);
  if (answer === "true" || answer === "") return true;
  return answer === "false" ? false : null;
}

/** A failed transfer or creation proves that the NEAR is back. Of a trusted root's results, only `false` does. */
function readFirstStepResults(claim: Claim): void {
  const { firstStep } = claim;
  const arrived = firstStep === "pay-root" ? readRootResult() : promiseSucceeded();
  if (arrived === null && claim.near > 0n) claim.nearOutcome = "failed";
  else claim.nearOutcome = arrived ? "delivered" : "returned";
  if (claim.nearOutcome !== "returned") claim.paidOut += claim.near;
  if (!arrived) cancelWaitingAssets(claim);

  if (firstStep === "transfer") {
    claim.gasSpent += mayBeImplicit(claim.accountId) ? FEE.accountCreation + BURN.newAccount : FEE.namedTransfer;
  } else {
    claim.wasCreated = arrived === true;
    claim.gasSpent += firstStep === "create" ? FEE.accountCreation : BURN.trustedRoot;
  }
  if (firstStep !== "transfer" && arrived) {
    claim.gasSpent += BURN.newAccount;
    claim.gasBurnt += LEAST_BURN.newAccount;
  }
  claim.firstStep = "";
}

/** An untrusted root was given no NEAR, so the NEAR follows by transfer once the root says that the account exists. */
function resolveUntrustedRoot(claim: Claim): NearPromise | boolean {
  claim.gasSpent += ATTACHED.rootCall;
  if (readRootResult() !== true) {
    claim.nearOutcome = "returned";
    cancelWaitingAssets(claim);
    return settleClaim(claim);
  }
  claim.gasSpent += BURN.newAccount;
  claim.wasCreated = true;
  claim.firstStep = "transfer";
  return thenResolve(transferNear(claim), claim);
}

// Tokens and calls

/** Sends every waiting token and the next call, or settles the claim if nothing is left. */
function sendNextAssets(claim: Claim): NearPromise | boolean {
  let sent: NearPromise | null = null;
  let hasSentCall = false;
  for (const asset of claim.assets) {
    if (asset.status !== "waiting" || (hasSentCall && isCall(asset))) continue;
    const delivery = deliveryOf(asset);
    const promise = delivery.send(asset, claim);
    asset.status = promise === null ? "returned" : "sent";
    if (promise === null) continue;
    if (isCall(asset)) hasSentCall = true;
    claim.gasSpent += delivery.callsToSend(asset) * delivery.gasBurnt(asset);
    sent = sent === null ? promise : sent.and(promise);
  }
  return sent === null ? settleClaim(claim) : thenResolve(sent, claim);
}

function readAssetResults(claim: Claim): void {
  let resultIndex = 0;
  for (const asset of claim.assets) {
    if (asset.status !== "sent") continue;
    const delivery = deliveryOf(asset);
    asset.status = delivery.readResult(asset, claim, resultIndex++);
    if (asset.status === "delivered") continue;
    const counted = delivery.gasBurnt(asset);
    asset.wasRefused = true;
    claim.gasSpent += delivery.callsToSend(asset) * (delivery.gasBurnt(asset) - counted);
    if (!asset.createsAccount) continue;
    // The later calls were meant for the new account, whose name may belong to someone else.
    cancelWaitingAssets(claim);
    if (asset.status === "returned") claim.gasSpent -= BURN.newAccount;
  }
}

function cancelWaitingAssets({ assets }: Claim): void {
  for (const asset of assets) if (asset.status === "waiting") asset.status = "returned";
}
