import { near } from "near-sdk-js";
import { gasLeft, type Ggas, toGas, toGgasRoundingUp } from "../shared/context";
import { poapError } from "./errors";

/** Enough to schedule a call and its callback, and then to save the state. */
const FINISHING_GAS: Ggas = 4_500;
/** A transfer to an implicit account costs the most, because it is charged as if it created the account. */
export const MAX_TRANSFER_GAS: Ggas = 8_500;

/** What this call has used so far. It estimates a callback in either build, since that starts the same engine. */
export const gasUsed = (): Ggas => toGgasRoundingUp(near.usedGas());

/** The gas for a call to another contract: all there is, less what is `reserved` for afterwards. */
export function gasToPassOn(least: Ggas, reserved: Ggas): Ggas {
  const available = gasLeft() - FINISHING_GAS - reserved;
  if (available >= least) return available;
  const attached = near.prepaidGas();
  throw poapError("GasTooLow", { attached: `${attached}`, needed: `${attached + toGas(least - available)}` });
}
