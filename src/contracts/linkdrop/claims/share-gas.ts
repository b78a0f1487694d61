// Sets aside the gas that a claim's callbacks need, so that no other contract can use it up, and shares out the rest.
import { gasLeft, type Ggas } from "../../shared/context";
import { deliveryOf } from "../assets";
import { needsRegistration } from "../assets/ft";
import { MOST_EXTRA_GAS } from "../callbacks";
import { FEE, requireGas, transferFee, withMargin } from "../gas";
import { gasToCallRoot, gasToCheckRegistrations, gasToDeliver } from "../rules/claim-gas";
import { type Asset, isCall } from "../state/assets";
import type { Claim } from "../state/claims";
import type { Use } from "../state/uses";

/** A call may have no gas but its share. So beside one, a token's gas grows at most this much, unless it is named. */
const MOST_TOKEN_GROWTH = 3;

/**
 * Raises the gas of each token and call, and gives the root's extra gas. It refuses a claim that has too little, as
 * one with long user arguments can. A claim with less than its `required_gas` does not ask its tokens whether the
 * claimer is registered, since a needless registration costs less than a refused claim.
 */
export function shareGas(claim: Claim, use: Use, hasRequiredGas: boolean): Ggas {
  const { assets, firstStep } = claim;
  const callsRoot = firstStep === "pay-root" || firstStep === "ask-root";
  if (assets.length === 0 && !callsRoot) return 0;
  let firstStepGas = 0;
  if (callsRoot) firstStepGas = gasToCallRoot(use, assets, firstStep === "pay-root");
  else if (firstStep === "create") firstStepGas = FEE.accountCreation;
  else if (firstStep === "transfer") firstStepGas = transferFee(claim.accountId);
  if (firstStep === "transfer" && hasRequiredGas) {
    for (const asset of assets) asset.isCheckingRegistration = needsRegistration(asset);
    firstStepGas += gasToCheckRegistrations(assets);
  }
  const needed = gasToDeliver(assets, claim.settleGas, firstStepGas);
  return share(assets.length > 0 ? requireGas(needed) : Math.max(0, gasLeft() - needed), assets, callsRoot);
}

function callsOf(asset: Asset): number {
  return deliveryOf(asset).callsToSend(asset) + (asset.isCheckingRegistration ? 1 : 0);
}

function mostExtraBesideCalls({ gas, namedGas }: Asset): Ggas {
  return Math.max(0, (namedGas === 0 ? gas * MOST_TOKEN_GROWTH : withMargin(namedGas)) - gas);
}

/** The tokens and the root take their shares by weight, and the calls get all that they leave. */
function share(extraGas: Ggas, assets: Asset[], callsRoot: boolean): Ggas {
  const calls = assets.filter(isCall);
  // A root already has enough for a registrar, so it gets no share beside a call that names no gas.
  const rootWeight = callsRoot && calls.every(({ attachedGas }) => attachedGas > 0n) ? 1 : 0;
  let rootShare = 0;
  if (rootWeight > 0 || calls.length < assets.length) {
    // This part is not shared, and so reaches the callbacks as their margin.
    extraGas -= Math.min(extraGas / 4, MOST_EXTRA_GAS);
    let weights = rootWeight;
    for (const asset of assets) weights += deliveryOf(asset).gasWeight * callsOf(asset);
    const oneShare = Math.floor(extraGas / weights);
    rootShare = rootWeight * oneShare;
    extraGas -= rootShare;
    for (const token of assets) {
      if (isCall(token)) continue;
      let extra = deliveryOf(token).gasWeight * oneShare;
      if (calls.length > 0) {
        extra = Math.min(extra, mostExtraBesideCalls(token));
        extraGas -= extra * callsOf(token);
      }
      token.gas += extra;
    }
  }
  for (const call of calls) call.gas += Math.floor(extraGas / calls.length);
  return rootShare;
}
