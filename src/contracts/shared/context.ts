// Facts about the running call. Every call starts from a fresh heap, so a module's variable lasts for one call.
import { near } from "near-sdk-js";

/** Gas budgets are plain numbers of Ggas (1,000 to a TGas), which cost far less to add up than bigints. */
export type Ggas = number;

export const GGAS = 1_000_000_000n;
export const YOCTO_PER_BYTE = 10_000_000_000_000_000_000n;

let self = "";
let predecessor = "";
let height = 0;

export function thisAccount(): string {
  return self || (self = near.currentAccountId());
}

export function caller(): string {
  return predecessor || (predecessor = near.predecessorAccountId());
}

export function blockHeight(): number {
  return height || (height = Number(near.blockIndex()));
}

export function toGas(ggas: Ggas): bigint {
  return BigInt(ggas) * GGAS;
}

export function toGgasRoundingUp(gas: bigint): Ggas {
  return Math.ceil(Number(gas) / 1e9);
}

/** What this call has neither burnt nor handed to promises. */
export function gasLeft(): Ggas {
  return Math.floor(Number(near.prepaidGas() - near.usedGas()) / 1e9);
}

export function storageCost(bytes: number): bigint {
  return BigInt(bytes) * YOCTO_PER_BYTE;
}
