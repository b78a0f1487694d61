// Sets aside the gas that a claim's callbacks need, so that no other contract can use it up, and shares out the rest.
import { gasLeft, type Ggas } from "../../shared/context";
import { deliveryOf } from "../assets";
import { gasToAsk, needsRegistration, questionsTo } from "../assets/registration";
import { FEE, requireGas, transferFee, WALLET_GAS, withMargin } from "../gas";
import type { ClaimRequest } from "../parse/claim";
import { gasToCallRoot, gasToDeliver, gasToRelease } from "../rules/claim-gas";
import { type Asset, isCall } from "../state/assets";
import type { Claim } from "../state/claims";
import type { Use } from "../state/uses";

/** A call may have no gas but its share. So beside one, a token's gas grows at most this much, unless it is named. */
const MOST_TOKEN_GROWTH = 3;

/** The callbacks' margin gets a quarter of what is attached beyond `required_gas` and a wallet's gas, up to this. */
const MOST_MARGIN: Ggas = 30_000;
/** It also gets a quarter of the shares of tokens and roots, up to this. */
const MOST_FROM_SHARES: Ggas = 2400;

/**
 * Raises the gas of each token and call, and gives the root's extra gas. It refuses a claim that has too little, as
 * one with long user arguments can. A claim with less than its `required_gas` asks its tokens nothing about
 * registration, since a needless registration costs less than a refused claim.
 */
export function shareGas(claim: Claim, use: Use, { attachedGas }: ClaimRequest): Ggas {
  const { assets, firstStep } = claim;
  const callsRoot = firstStep === "pay-root" || firstStep === "ask-root";
  if (assets.length === 0 && !callsRoot) return 0;
  let firstStepGas = 0;
  if (callsRoot) firstStepGas = gasToCallRoot(use, assets, firstStep === "pay-root");
  else if (firstStep === "create") firstStepGas = FEE.accountCreation;
  else if (firstStep === "transfer") firstStepGas = transferFee(claim.accountId);
  const beyondRequired = Number((attachedGas ?? 0n) - use.requiredGas) / 1e9;
  for (const asset of assets) {
    asset.isCheckingRegistration = beyondRequired >= 0 && firstStep === "transfer" && needsRegistration(asset);
    asset.asksPrice &&= beyondRequired >= 0;
  }
  const releasing = claim.collectedBy === null ? 0 : gasToRelease(use);
  const needed = releasing + gasToDeliver(assets, claim.settleGas, firstStepGas + gasToAsk(assets));
  const extraGas = assets.length > 0 ? requireGas(needed) : Math.max(0, gasLeft() - needed);
  const beyondWallet = Math.min(beyondRequired, Number(attachedGas) / 1e9 - WALLET_GAS);
  const margin = Math.min(Math.max(0, beyondWallet / 4), MOST_MARGIN, extraGas);
  return share(extraGas - margin, assets, callsRoot);
}

function callsOf(asset: Asset): number {
  return deliveryOf(asset).callsToSend(asset) + questionsTo(asset);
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
    extraGas -= Math.min(extraGas / 4, MOST_FROM_SHARES);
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
