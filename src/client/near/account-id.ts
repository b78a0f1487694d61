import { keccak_256 } from "@noble/hashes/sha3.js";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js";
import { LinkdropError } from "../errors";

export const isAccountId = (text: unknown): text is string =>
  typeof text === "string" && text.length >= 2 && text.length <= 64 && /^[a-z\d]+([-_.][a-z\d]+)*$/.test(text);

/** Such an account needs no creating: the first transfer to it does that. */
export const isImplicitAccountId = (text: string): boolean => /^([\da-f]{64}|0x[\da-f]{40})$/.test(text);

/** Returns the id. `role` names it in the error, which leaves out text long enough to be a misplaced secret key. */
export function checkAccountId(text: unknown, role = "The account"): string {
  if (isAccountId(text)) return text;
  const shown = typeof text === "string" && !/\w{40}/.test(text) ? ` ${JSON.stringify(text.slice(0, 80))}` : "";
  throw new LinkdropError(
    "InvalidAccountId",
    `${role}${shown} is not a NEAR account id: 2 to 64 lower-case letters and digits, joined by single ".", "-" or "_".`,
  );
}

/**
 * As `checkAccountId`, and also takes a `0x` address as Ethereum wallets show it. Mixed case is a checksum (EIP-55),
 * and a wrong one throws with the fact `hasBadChecksum`. Call it before lower-casing what a person gave.
 */
export function normalizeAccountId(text: string, role = "The account"): string {
  if (!/^0x[\da-f]{40}$/i.test(text)) return checkAccountId(text, role);
  const digits = text.slice(2);
  const lower = digits.toLowerCase();
  const hash = bytesToHex(keccak_256(utf8ToBytes(lower)));
  const checked = lower.replace(/./g, (digit, at: number) => (hash.charAt(at) >= "8" ? digit.toUpperCase() : digit));
  if ([lower, digits.toUpperCase(), checked].includes(digits)) return `0x${lower}`;
  const message = `${role} ${text} is mistyped: its capitals do not match its checksum. Copy it from the wallet again.`;
  throw new LinkdropError("InvalidAccountId", message, { hasBadChecksum: true });
}
