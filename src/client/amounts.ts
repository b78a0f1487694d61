import { LinkdropError } from "./errors";

/** A number and its unit: "0.5 NEAR", "250 milliNEAR" or "1 yoctoNEAR". */
export type NearAmount = string;
/** A number and the token's symbol, "10 USDC", or a count of its smallest units, "10000000 units". */
export type TokenAmount = string;
/** "30 TGas", "500 GGas" or "1000 gas". */
export type GasAmount = string;

export interface Denomination {
  symbol: string;
  decimals: number;
}

export const TGAS = 10n ** 12n;
/** What each unit of a transaction's gas takes from an allowance or a balance at first. */
export const YOCTO_TO_BUY_GAS = 10n ** 9n;

const NEAR: Denomination = { symbol: "NEAR", decimals: 24 };
const RAW_UNITS: Denomination = { symbol: "units", decimals: 0 };
const GAS: Denomination = { symbol: "TGas", decimals: 12 };
const LONGEST_AMOUNT = 400;

/** Errors suggest the first of `accepted`. Where two share a symbol, the last one counts. */
function parseAmount(text: unknown, accepted: [Denomination, ...Denomination[]], bits: bigint): bigint {
  const shown = String(text).trim().slice(0, LONGEST_AMOUNT);
  const refuse = (reason: string) => new LinkdropError("InvalidAmount", `The amount "${shown}" ${reason}.`);
  const [{ symbol: usual }] = accepted;

  if (/^[\d.]+$/.test(shown)) throw refuse(`has no unit: write "${shown} ${usual}" if that is what you mean`);
  if (/^[\d.]*,\d/.test(shown)) throw refuse('has a comma: write decimals with "." and thousands without a separator');
  const [, whole, fraction = "", symbol] = /^(?=\.?\d)(\d*)(?:\.(\d+))?(?:\s+|(?=[a-z]))(\S.*)$/i.exec(shown) ?? [];
  if (typeof text !== "string" || text.length > LONGEST_AMOUNT || symbol === undefined) {
    throw refuse(`is not a number of zero or more with a unit, such as "1.5 ${usual}"`);
  }
  const unit = accepted.filter((known) => known.symbol.toLowerCase() === symbol.toLowerCase()).pop();
  if (!unit) throw refuse(`is not in ${accepted.map((known) => known.symbol).join(" or ")}`);
  if (/[^0]/.test(fraction.slice(unit.decimals))) {
    throw refuse(`has more than the ${unit.decimals} decimal places that ${unit.symbol} has`);
  }
  const amount = BigInt(`0${whole}${fraction.slice(0, unit.decimals).padEnd(unit.decimals, "0")}`);
  if (amount >> bits) throw refuse(`does not fit ${bits} bits`);
  return amount;
}

/** In yoctoNEAR. Nothing is ever rounded. */
export const parseNear = (amount: NearAmount): bigint =>
  parseAmount(amount, [NEAR, { symbol: "milliNEAR", decimals: 21 }, { symbol: "yoctoNEAR", decimals: 0 }], 128n);

/** In the token's smallest units. Without metadata, only "units" is accepted. */
export const parseTokenAmount = (amount: TokenAmount, token: Denomination | null): bigint =>
  parseAmount(amount, token ? [token, RAW_UNITS] : [RAW_UNITS], 128n);

export const parseGas = (amount: GasAmount): bigint =>
  parseAmount(amount, [GAS, { symbol: "GGas", decimals: 9 }, { symbol: "gas", decimals: 0 }], 64n);

export interface FormatOptions {
  /** Shows at most this many decimal places, or more where those would all be zero. By default nothing is cut. */
  places?: number;
  /** Round a cost up and a holding down (the default). */
  round?: "down" | "up";
}

export function formatTokenAmount(amount: bigint, token: Denomination | null, options: FormatOptions = {}): string {
  if (amount < 0n) return `-${formatTokenAmount(-amount, token, options)}`;
  const { symbol, decimals } = token ?? RAW_UNITS;
  const cutPlaces = Math.max(0, Math.min(decimals - (options.places ?? decimals), `${amount}`.length - 1));
  const step = 10n ** BigInt(cutPlaces);
  const rounded = ((options.round === "up" ? amount + step - 1n : amount) / step) * step;
  const digits = `${rounded}`.padStart(decimals + 1, "0");
  const point = digits.length - decimals;
  const fraction = digits.slice(point).replace(/0+$/, "");
  return `${digits.slice(0, point)}${fraction && "."}${fraction} ${symbol}`;
}

/** Without options the text is exact, so it also turns a bigint into a `NearAmount`. */
export const formatNear = (yocto: bigint, options?: FormatOptions): NearAmount =>
  formatTokenAmount(yocto, NEAR, options);

export const formatGas = (gas: bigint, options?: FormatOptions): GasAmount => formatTokenAmount(gas, GAS, options);
