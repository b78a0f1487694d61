// Amounts and times as the current language writes them.
import type { FormatOptions } from "../../client";
import { formatTokenAmount } from "../../client/amounts";
import { currentLocale } from "./say";

const NEAR_DECIMALS = 24;

/** With a point, and without a unit. */
export const plainDecimal = (amount: bigint, decimals: number, options: FormatOptions = { places: 6 }): string =>
  formatTokenAmount(amount, { symbol: "", decimals }, options).trim();

/** The digits never pass through a `number`, which would round them. */
export function decimalText(plain: string): string {
  const [whole = "0", fraction] = plain.split(".");
  const format = new Intl.NumberFormat(currentLocale(), { numberingSystem: "latn" });
  const separator = format.formatToParts(0.5).find(({ type }) => type === "decimal")?.value ?? ".";
  return `${format.format(BigInt(whole))}${fraction ? separator + fraction : ""}`;
}

export const nearText = (yocto: bigint, options?: FormatOptions): string =>
  `${decimalText(plainDecimal(yocto, NEAR_DECIMALS, options))} NEAR`;

/** In the visitor's own time zone. */
export function timeText(time: Date): string {
  const day = { day: "numeric", month: "long", year: "numeric" } as const;
  return time.toLocaleString(currentLocale(), { ...day, hour: "numeric", minute: "2-digit", timeZoneName: "short" });
}

/** Such as "in 5 minutes". */
export const minutesAheadText = (minutes: number): string =>
  new Intl.RelativeTimeFormat(currentLocale()).format(minutes, "minute");
