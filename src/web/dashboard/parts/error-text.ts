// The library's messages name the cause. This adds what to do about it here, and rewords those meant for programmers.
import { messageOf } from "../../../campaign/errors";
import { isLinkdropError } from "../../../client/errors";

const REASONS: Record<string, string> = {
  FileLost: "If you have no other copy, your wallet can still find and refund its drops.",
  OldCopy: "Nothing was spent. Open the newest copy of the file, or make a new campaign.",
  GivesNothing: "Give an amount of NEAR, add a token or an NFT, or use a spreadsheet with a column of amounts.",
  NftsNotListed: "Type the ids of the NFTs to give.",
  MeteorCannotClaim: "Open them on a claim page instead.",
  NoWalletOnNetwork: "Open them on a claim page instead.",
  WalletsCannotOpen: "Open them on a claim page instead.",
  EncodingUnclear: "Save it as “CSV UTF-8”, or choose its encoding below.",
};

/** Such a message starts at its verb, for the option's name to go before it. */
const PREDICATE = /^(is|has|must|lists|names|takes) /;

export function errorText(error: unknown): string {
  if (!isLinkdropError(error)) return messageOf(error);
  const { code, message, facts } = error;
  if (code === "NetworkUnavailable") return "The network does not answer. Check your connection, and try again.";
  if (code === "InvalidArgument" && typeof facts.expected === "string") return `This must be ${facts.expected}.`;
  if (facts.reason === "BadValue" && PREDICATE.test(message)) return `This ${message}`;
  const cause = message.replace(/ Name .*$/, "");
  if (code === "RegistrationCostNeeded") return `${cause} Give that price under “If this token is unusual”.`;
  if (code === "TokenTooSlow") return `${cause} A new campaign can give ${facts.gas} under “If this token is unusual”.`;
  return [message, REASONS[`${facts.reason}`]].filter(Boolean).join(" ");
}
