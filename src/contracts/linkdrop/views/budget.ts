// A view cannot ask how much gas it has burnt, so it adds up an estimate. That keeps it within what nodes allow, and its
// answer within 4 MB, whatever anyone has stored.
import type { Ggas } from "../../shared/context";
import type { Use } from "../state/uses";

const VIEW_GAS: Ggas = 160_000;
/** Each item of a list may take this much, however little the others have left. */
const LEAST_FOR_ITEM: Ggas = 1000;

/** What it takes to read each of these and to show it. */
export const TO_SHOW = { record: 100, asset: 25, byte: 0.1 } as const;

export class Budget {
  constructor(public left: Ggas = VIEW_GAS) {}

  /** Gives false, and spends nothing, if that is too much. */
  spend(gas: Ggas): boolean {
    if (gas > this.left) return false;
    this.left -= gas;
    return true;
  }

  /** Shows one item of a list, which may take half of what is left. */
  forItem<T>(show: (budget: Budget) => T): T {
    const share = Math.max(this.left / 2, LEAST_FOR_ITEM);
    const own = new Budget(share);
    const shown = show(own);
    this.left -= share - own.left;
    return shown;
  }
}

export function bytesOfUse({ assets }: Use): number {
  return assets.reduce((sum, asset) => sum + asset.length, 0);
}

export function gasToShowAssets(use: Use): Ggas {
  return use.assets.length * TO_SHOW.asset + bytesOfUse(use) * TO_SHOW.byte;
}
