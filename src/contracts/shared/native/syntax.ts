export const MAX_U128 = 0xffffffffffffffffffffffffffffffffn;

/** NEAR's rule: 2 to 64 characters; lower-case letters and digits, joined by single `.`, `-` or `_`. */
export function isAccountId(text: string): boolean {
  return text.length >= 2 && text.length <= 64 && /^[a-z0-9]+(?:[._-][a-z0-9]+)*$/.test(text);
}

/** One to 39 decimal digits and nothing else, with a value that fits 128 bits. Otherwise null. */
export function parseUnsigned(text: string): bigint | null {
  if (!/^[0-9]{1,39}$/.test(text)) return null;
  const value = BigInt(text);
  return value <= MAX_U128 ? value : null;
}
