// Shares out the gas that a claim does not need. It runs after every callback's gas is set aside, so none can starve.
import type { Ggas } from "../../shared/context";
import { carrierOf } from "../assets";
import type { Carrier, Parcel } from "../assets/kind";
import { MOST_EXTRA_GAS } from "../callbacks";
import { withMargin } from "../gas";

/** A call may live on its share. So beside one, a token whose gas is not named gets at most this many times its least. */
const MOST_TOKEN_GROWTH = 3;

function mostExtraBesideCalls({ gas, namedGas }: Parcel): Ggas {
  return Math.max(0, (namedGas === 0 ? gas * MOST_TOKEN_GROWTH : withMargin(namedGas)) - gas);
}

function callsOf(parcel: Parcel, carrier: Carrier, asks: boolean): number {
  return carrier.callsToSend(parcel) + (asks && carrier.ask && parcel.deposit > 0n ? 1 : 0);
}

/** Raises each parcel's gas, and gives the root's share. The calls get what the tokens and the root leave. */
export function shareGas(spare: Ggas, parcels: Parcel[], callsRoot: boolean, asks: boolean): Ggas {
  const calls = parcels.filter(({ method }) => method !== "");
  // A root starts with enough for a registrar, while a call that names no gas has next to nothing but its share.
  const rootWeight = callsRoot && calls.every(({ attachedGas }) => attachedGas > 0n) ? 1 : 0;
  let rootShare = 0;
  if (rootWeight > 0 || calls.length < parcels.length) {
    // What is left out here reaches the callbacks.
    spare -= Math.min(spare / 4, MOST_EXTRA_GAS);
    let weights = rootWeight;
    for (const parcel of parcels) {
      const carrier = carrierOf(parcel);
      weights += carrier.gasWeight * callsOf(parcel, carrier, asks);
    }
    const share = Math.floor(spare / weights);
    spare -= rootShare = rootWeight * share;
    for (const token of parcels) {
      if (token.method !== "") continue;
      const carrier = carrierOf(token);
      let extra = carrier.gasWeight * share;
      if (calls.length > 0) {
        extra = Math.min(extra, mostExtraBesideCalls(token));
        spare -= extra * callsOf(token, carrier, asks);
      }
      token.gas += extra;
    }
  }
  for (const call of calls) call.gas += Math.floor(spare / calls.length);
  return rootShare;
}
