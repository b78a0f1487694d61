// Small pieces of the sentences that people read.
import { formatNear } from "../client";

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** Shows the first few items of a list. */
export function listed(items: readonly string[]): string {
  return items.slice(0, 8).join(", ") + (items.length > 8 ? ", …" : "");
}

/** A cost is rounded up and a holding down, so that what looks like enough is enough. */
export const costText = (yocto: bigint) => formatNear(yocto, { places: 4, round: "up" });
export const holdingText = (yocto: bigint) => formatNear(yocto, { places: 4 });
