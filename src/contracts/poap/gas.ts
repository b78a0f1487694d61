import { near } from "near-sdk-js";
import { gasLeft, type Ggas, toGas, toGgasRoundingUp } from "../shared/context";
import { poapError } from "./notices";

/** The fees of two calls in a row, and the saving of state that follows them. */
const FINISHING: Ggas = 4_500;
/** A transfer to an implicit account is charged as if it created the account. */
export const DEAREST_TRANSFER: Ggas = 8_500;

/** What this call has used so far. A callback does about as much, in whichever build, since it starts the same engine. */
export const gasUsed = (): Ggas => toGgasRoundingUp(near.usedGas());

/** The gas for a call to another contract: all there is, less what is `reserved` for afterwards. */
export function gasToPassOn(least: Ggas, reserved: Ggas): Ggas {
  const available = gasLeft() - FINISHING - reserved;
  if (available >= least) return available;
  const attached = near.prepaidGas();
  throw poapError("GasTooLow", { attached: `${attached}`, needed: `${attached + toGas(least - available)}` });
}
