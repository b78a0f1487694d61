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
