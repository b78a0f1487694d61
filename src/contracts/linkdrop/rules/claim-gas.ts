// The gas that a claim needs. Creation and the claim itself add it up with the same functions, so they cannot disagree.
import { type Ggas, thisAccount } from "../../shared/context";
import { carrierOf } from "../assets";
import type { Asset, Parcel } from "../assets/kind";
import { callbackCost } from "../callbacks";
import { ATTACHED, FEE, RECEIPT, WORK } from "../gas";
import type { Use } from "../state/uses";
import { type ClaimMethod, LIMITS } from "../wire";

/** Injected fields make a root's arguments longer. */
const ROOT_ARGUMENTS_GAS = 100;
const ROOT_CALL_GAS = FEE.call + ROOT_ARGUMENTS_GAS + ATTACHED.rootCall;

/** A link may have a password for each use, all in one record that a claim reads and the last claim removes. */
export function passwordsGas({ totalUses }: Use): Ggas {
  return Math.min(totalUses, LIMITS.passwordsPerKey) * WORK.storedPassword;
}

/** What a callback needs to read the claim, hear its answers and pass the claim on. */
export function stepGas(parcels: Parcel[]): Ggas {
  let gas = WORK.step;
  for (const { args, tokenId } of parcels) {
    gas += WORK.stepPerParcel + (args.length + tokenId.length) * WORK.carriedByte;
  }
  return gas;
}

/** From a callback that has heard its answers, to the end: sending what waits, a step for each wave, and settling. */
export function gasToFinish(parcels: Parcel[], settleGas: Ggas): Ggas {
  let gas = settleGas + parcels.length * WORK.settleParcel;
  let turns = 0;
  let isAnyWaiting = false;
  for (const parcel of parcels) {
    if (parcel.status !== "waiting") continue;
    const carrier = carrierOf(parcel);
    gas += carrier.gasToSend(parcel);
    if (carrier.goesInTurn) turns++;
    isAnyWaiting = true;
  }
  return isAnyWaiting ? gas + Math.max(turns, 1) * callbackCost(stepGas(parcels)) : gas;
}

/** The transfer that follows a root that is not trusted with the NEAR. */
export function lateTransferGas(parcels: Parcel[]): Ggas {
  return FEE.accountCreation + callbackCost(stepGas(parcels));
}

export function askingGas(parcels: Parcel[]): Ggas {
  return parcels.reduce((gas, parcel) => gas + carrierOf(parcel).gasToAsk(parcel), 0);
}

export function creationGas(use: Use, parcels: Parcel[]): Ggas {
  if (use.root === thisAccount()) return FEE.accountCreation;
  const fields = use.creationFields === null ? 0 : 2 * WORK.prepareCall;
  return WORK.checkRoot + fields + ROOT_CALL_GAS + (use.isRootTrusted ? 0 : lateTransferGas(parcels));
}

/** From the moment that a claim is accepted, with `openingGas` for its first step if it has one. */
export function gasToDeliver(parcels: Parcel[], settleGas: Ggas, openingGas: Ggas): Ggas {
  const step = stepGas(parcels);
  const opening = openingGas === 0 ? 0 : openingGas + callbackCost(step);
  const taking = parcels.reduce((gas, parcel) => (carrierOf(parcel).take ? gas + WORK.takeAsset : gas), 0);
  return WORK.beginClaim + (parcels.length === 0 ? 0 : step + taking) + opening + gasToFinish(parcels, settleGas);
}

/** The most that any claim of this use by this method can need. */
export function mostGasNeeded(use: Use, assets: Asset[], method: ClaimMethod): Ggas {
  const parcels = assets.map((asset) => ({ ...asset, args: asset.args + " ".repeat(carrierOf(asset).growth(asset)) }));
  const preparing = assets.reduce((gas, asset) => gas + carrierOf(asset).gasToPrepare(asset), 0);
  let opening = use.sendsNear ? FEE.accountCreation + askingGas(parcels) : 0;
  if (method === "create_account_and_claim" && !use.isBlank) opening = creationGas(use, parcels);
  const checks = RECEIPT + WORK.checkClaim + WORK.checkPassword + passwordsGas(use);
  return Math.ceil(checks + preparing + gasToDeliver(parcels, use.settleGas, opening));
}
