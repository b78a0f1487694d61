import { LinkdropError } from "../../../client/errors";
import { dig } from "../../../client/json";
import { plainText } from "../../../client/text";

const LONGEST_REASON = 200;

export const walletUnavailable = (message: string) => new LinkdropError("WalletUnavailable", message);

export const walletSilent = () =>
  new LinkdropError("WalletSilent", "The wallet has not answered. If it still sends the request, nothing is lost.");

/** Wallets fail with an error, a string or anything else, and a refusal looks like any other failure. */
export function walletRefused(failure: unknown): LinkdropError {
  const reason = plainText(dig(failure, "message") ?? failure, LONGEST_REASON);
  const quoted = reason ? ` It said: ${reason}` : "";
  return new LinkdropError("WalletRefused", `The wallet did not approve the request.${quoted}`);
}
