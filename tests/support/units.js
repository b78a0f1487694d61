export const NEAR = 10n ** 24n;
export const TGAS = 10n ** 12n;

/** The options of a call that a token standard guards. */
export const ONE_YOCTO = { deposit: 1n };

/** `near("0.25")` in yoctoNEAR. */
export function near(amount) {
  const [whole, fraction = ""] = String(amount).split(".");
  return BigInt(whole) * NEAR + BigInt(fraction.padEnd(24, "0"));
}

/** JSON as contracts take it: amounts as decimal strings, accounts and keys by name. Text and bytes pass unchanged. */
export function encodeArguments(args) {
  if (typeof args === "string" || args instanceof Uint8Array) return Buffer.from(args);
  return Buffer.from(JSON.stringify(args, (_, value) => (typeof value === "bigint" ? value.toString() : value)));
}
