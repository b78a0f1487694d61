// The gas of a claim's calls to a token.
import type { Ggas } from "../../shared/context";
import { FEE, withMargin } from "../gas";
import type { Parcel } from "./kind";

export function giveLeastGas(parcel: Parcel, usual: Ggas, named: Ggas): void {
  parcel.namedGas = named;
  parcel.gas = named > usual ? named : usual;
}

/** No contract can see what another burnt, so a token whose gas the drop does not name counts as burning all it got. */
export function tokenGasBurnt({ gas, namedGas }: Parcel): Ggas {
  return FEE.call + (namedGas === 0 ? gas : Math.min(gas, withMargin(namedGas)));
}
