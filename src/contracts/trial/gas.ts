import { near } from "near-sdk-js";
import { TrialError } from "./errors";

export const TGAS = 1_000_000_000_000n;

/** The protocol's lowest price. Counting at it never overstates what was burnt. */
export const YOCTO_PER_GAS = 100_000_000n;

/** Enough to add one more function call with short arguments, and to return. */
const FINISHING_GAS = 2n * TGAS;

export const gasLeft = (): bigint => near.prepaidGas() - near.usedGas();

/** The most gas that a call can attach to its last promise, if sending the arguments takes `argumentGas`. */
export function remainingGas(argumentGas = 0n): bigint {
  requireGas(FINISHING_GAS + argumentGas + TGAS);
  return gasLeft() - FINISHING_GAS - argumentGas;
}

export function requireGas(needed: bigint): void {
  const missing = needed - gasLeft();
  if (missing <= 0n) return;
  throw new TrialError("GasTooLow", { attached: `${near.prepaidGas()}`, needed: `${near.prepaidGas() + missing}` });
}
