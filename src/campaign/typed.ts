// Reads what a person types for one option. The front end says which flag or field it was.
import { formatNear, isLinkdropError, normalizeAccountId, parseNear } from "../client";
import { CampaignError } from "./errors";
import { readNumber } from "./recipients/numbers";

export function typedCount(text: string, least: number, most: number): number {
  if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
  throw new CampaignError("BadArgument", `Give a whole number from ${least} to ${most}, without separators.`);
}

export function typedAccount(text: string): string {
  try {
    return normalizeAccountId(text);
  } catch (error) {
    if (isLinkdropError(error) && error.facts.hasBadChecksum) throw error;
    throw new CampaignError("BadArgument", "Give a NEAR account id in lower case, such as alice.near.");
  }
}

/** The option names the unit, so "0.5" will do. */
export const typedNear = (text: string): string => formatNear(parseNear(/^[\d.]+$/.test(text) ? `${text} NEAR` : text));

export function typedNumber(text: string): string {
  const reading = readNumber(text, ".");
  if (reading.kind === "clear" && !text.includes(",")) return reading.value;
  throw new CampaignError("BadAmount", 'Write the amount in digits, with "." for decimals and no separators.');
}
