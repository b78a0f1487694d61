/** The sender of refunds. No such account exists. */
export const SYSTEM = "system";

export function isAccountId(text: string): boolean {
  return text.length >= 2 && text.length <= 64 && /^[a-z\d]+([-_.][a-z\d]+)*$/.test(text);
}

export type AccountType = "named" | "near-implicit" | "eth-implicit" | "deterministic" | "universal";

export function accountType(id: string): AccountType {
  if (/^[\da-f]{64}$/.test(id)) return "near-implicit";
  if (/^0x[\da-f]{40}$/.test(id)) return "eth-implicit";
  if (/^0s[\da-f]{40}$/.test(id)) return "deterministic";
  if (/^0u[\da-hjkmnp-tv-z]{51}[0g]$/.test(id)) return "universal";
  return "named";
}

export function parentOf(id: string): string | null {
  return id.includes(".") ? id.slice(id.indexOf(".") + 1) : null;
}
