// Everyone who claims one link shares its key's nonce and its allowance, so a crowd has to take turns.
import type { Client } from "../client";
import { getDrop } from "../drops/read";
import { isLinkdropError, nullOn } from "../errors";
import { backOff } from "../near/rpc";
import { readTerms, type LinkTerms } from "./terms";

/** Another claim holds the link, or most of its allowance, for a few blocks. */
const WAITS_WHILE_NOBODY_IS_SERVED = 4;

const offerOf = ({ near, fts, nfts, calls, canClaimToExisting, canClaimToNew }: LinkTerms) =>
  JSON.stringify(
    [near, fts, nfts.map(({ contractId }) => contractId), calls, canClaimToExisting, canClaimToNew],
    (_, value: unknown) => (typeof value === "bigint" ? `${value}` : value),
  );

export const givesTheSame = (one: LinkTerms, other: LinkTerms): boolean => offerOf(one) === offerOf(other);

/**
 * Whether a claim may take whichever use is next when it runs. Claims that all name one use are refused but for one,
 * and each refusal burns allowance that the link's later uses need.
 */
export async function areUsesAlike(client: Client, { dropId, usesLeft, needsPassword }: LinkTerms): Promise<boolean> {
  if (dropId === null || usesLeft < 2 || needsPassword) return false;
  return ((await getDrop(client, { dropId }))?.asset_data.at(-1)?.uses ?? 0) >= usesLeft;
}

/** A node drops a transaction without a word if another takes its nonce or its allowance while it waits. */
const mayBeOvertaken = (error: unknown) =>
  isLinkdropError(error, "TransactionDropped") ||
  (isLinkdropError(error, "OutcomeUnknown") && !error.facts.isForgotten) ||
  (isLinkdropError(error, "NetworkUnavailable") && error.facts.reason === "TIMEOUT_ERROR");

/**
 * Gives a function that takes a claim's failure. If other claims explain it, that waits and resolves to true. It goes
 * on doing so for as long as the link's uses are being spent, and so always comes to an end.
 */
export function queueAt(client: Client, publicKey: string, namedUse?: number) {
  let fewestLeft = Infinity;
  let [waits, idleWaits] = [0, 0];
  return async function waitForTurn(error: unknown, meant: LinkTerms | undefined): Promise<boolean> {
    const isPassed = namedUse === undefined && isLinkdropError(error, "WrongUse");
    const isHeld = isPassed || isLinkdropError(error, "NotEnoughAllowance", "LinkBusy");
    if (!isHeld && !mayBeOvertaken(error)) return false;

    const terms = await readTerms(client, publicKey).catch(nullOn("UnknownKey"));
    if (isPassed && terms?.refusal === null && meant && !givesTheSame(terms, meant)) return false;
    const usesLeft = terms?.usesLeft ?? 0;
    idleWaits = usesLeft < Math.min(fewestLeft, meant?.usesLeft ?? Infinity) ? 0 : idleWaits + 1;
    fewestLeft = Math.min(fewestLeft, usesLeft);
    if (idleWaits > (isHeld ? WAITS_WHILE_NOBODY_IS_SERVED : 0)) return false;
    await backOff(client, ++waits + 2);
    return true;
  };
}
