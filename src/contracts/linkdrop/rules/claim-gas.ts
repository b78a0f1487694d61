// The gas that a claim needs. Creation and the claim itself add it up with the same functions, so they cannot disagree.
import { type Ggas, thisAccount } from "../../shared/context";
import { deliveryOf } from "../assets";
import { callsItsClaimer } from "../assets/call";
import { gasToAsk, needsRegistration } from "../assets/registration";
import { callbackCost } from "../callbacks";
import { ATTACHED, FEE, RECEIPT, WORK } from "../gas";
import { PAYOUT_GAS } from "../ledger/payouts";
import { gasReservedToClose } from "../lifecycle/close-drop";
import { gasForMovable } from "../lifecycle/movable-links";
import { type Asset, isCall } from "../state/assets";
import type { Drop } from "../state/drops";
import type { Use } from "../state/uses";
import { type ClaimMethod, LIMITS } from "../wire";

/** Injected fields make a root's arguments longer. */
const ROOT_ARGUMENTS_GAS = 100;
const ROOT_CALL_GAS = FEE.call + ROOT_ARGUMENTS_GAS + ATTACHED.rootCall;

/** A link may have a password for each use, all in one record that a claim reads and the last claim removes. */
function gasForPasswords({ totalUses }: Use): Ggas {
  return Math.min(totalUses, LIMITS.passwordsPerKey) * WORK.storedPassword;
}

/** The most that settling a claim of this use needs, apart from its tokens and calls. */
export function gasToSettle(drop: Drop, use: Use): Ggas {
  const closingDrop = drop.endsWithLastClaim ? gasReservedToClose(drop) + (drop.autoWithdraw ? PAYOUT_GAS : 0) : 0;
  const endingLink = FEE.receipt + FEE.keyAction + WORK.banKey + gasForPasswords(use) + gasForMovable(drop);
  return Math.ceil(WORK.settleClaim + endingLink + closingDrop + (use.refundsDeposit ? PAYOUT_GAS : 0));
}

/** What a callback needs to read the claim and its promises' results, and to hand the claim to the next callback. */
export function gasToPassOn(assets: Asset[]): Ggas {
  let gas = WORK.passClaim;
  for (const { args, tokenId } of assets) gas += WORK.passAsset + (args.length + tokenId.length) * WORK.callbackByte;
  return gas;
}

/** What a callback needs after it has read its results: to send what is waiting, call by call, and then to settle. */
export function gasToFinish(assets: Asset[], settleGas: Ggas): Ggas {
  let gas = settleGas + assets.length * WORK.settleAsset;
  let calls = 0;
  let isAnyWaiting = false;
  for (const asset of assets) {
    if (asset.status !== "waiting") continue;
    gas += deliveryOf(asset).gasToSend(asset);
    if (isCall(asset)) calls++;
    isAnyWaiting = true;
  }
  return isAnyWaiting ? gas + Math.max(calls, 1) * callbackCost(gasToPassOn(assets)) : gas;
}

/** An untrusted root is not given the NEAR, so a transfer with a callback of its own follows it. */
export function gasToTransferLater(assets: Asset[]): Ggas {
  return FEE.accountCreation + callbackCost(gasToPassOn(assets));
}

/** Whether a claim of this use can leave something that its claimer may collect later. */
export function mayLeaveUndelivered(use: Use, assets: Asset[]): boolean {
  return use.maxTries > 1 || !assets.every(isCall);
}

/** What a collection needs to remove its record, for which it reads all of the use's assets again. */
export function gasToRelease({ assets }: Use): Ggas {
  return WORK.takeUndelivered + assets.length * WORK.passAsset;
}

export function gasToCallRoot(use: Use, assets: Asset[], isTrusted: boolean): Ggas {
  const fields = use.creationFields === null ? 0 : 2 * WORK.prepareCall;
  return WORK.checkRoot + fields + ROOT_CALL_GAS + (isTrusted ? 0 : gasToTransferLater(assets));
}

function gasToTake(asset: Asset): Ggas {
  if (!isCall(asset)) return WORK.takeAsset;
  return callsItsClaimer(asset) ? WORK.countCaller : 0;
}

/** What a claim needs once it has been accepted. `firstStepGas` is zero if it has no first step. */
export function gasToDeliver(assets: Asset[], settleGas: Ggas, firstStepGas: Ggas): Ggas {
  const passing = gasToPassOn(assets);
  const firstStep = firstStepGas === 0 ? 0 : firstStepGas + callbackCost(passing);
  const taking = assets.reduce((gas, asset) => gas + gasToTake(asset), 0);
  return WORK.beginClaim + (assets.length === 0 ? 0 : passing + taking) + firstStep + gasToFinish(assets, settleGas);
}

/** The most that any claim of this use by this method can need. */
export function mostGasNeeded(use: Use, assets: Asset[], method: ClaimMethod): Ggas {
  const creates = method === "create_account_and_claim" && !use.isNullUse;
  const longest = assets.map((asset) => ({
    ...asset,
    args: asset.args + " ".repeat(deliveryOf(asset).mostAddedBytes(asset)),
    isCheckingRegistration: !creates && needsRegistration(asset),
  }));
  const preparing = assets.reduce((gas, asset) => gas + deliveryOf(asset).gasToPrepare(asset), 0);
  let firstStep = use.sendsNear ? FEE.accountCreation : 0;
  if (creates) {
    firstStep = use.root === thisAccount() ? FEE.accountCreation : gasToCallRoot(use, longest, use.isRootTrusted);
  }
  const collecting = !creates && mayLeaveUndelivered(use, assets) ? gasToRelease(use) : 0;
  const checks = RECEIPT + WORK.checkClaim + WORK.checkPassword + gasForPasswords(use);
  return Math.ceil(
    checks + collecting + preparing + gasToDeliver(longest, use.settleGas, firstStep + gasToAsk(longest)),
  );
}
