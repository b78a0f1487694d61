// Whether a link can be claimed. Nothing here changes state, so a claim and a view share it. A refusal is thrown.
import { near } from "near-sdk-js";
import { isGiven } from "../../shared/args";
import { type ByteString, hexDecode, sha256 } from "../../shared/native";
import { carrierOf, isParcel, unpackAsset } from "../assets";
import type { Claimant, Parcel } from "../assets/kind";
import { LinkdropError } from "../errors";
import { EVERY_USE, HASH_BYTES } from "../parse/links";
import { drops } from "../state/drops";
import { type Link, linkId, passwords } from "../state/links";
import type { Use } from "../state/uses";
import { type ClaimRequest, userArgsFor } from "../parse/claim";

const MAX_PASSWORD_LENGTH = 1024;

export function checkLink(link: Link, use: Use, { method, expectedUse }: ClaimRequest): void {
  const useNumber = link.usesMade + 1;
  // The access key outlives this receipt, so only this count stops a second claim.
  if (useNumber > use.totalUses) throw new LinkdropError("LinkUsedUp");
  if (expectedUse !== null && expectedUse !== useNumber) {
    throw new LinkdropError("WrongUse", { expected: expectedUse, next: useNumber });
  }
  // A claim in flight may give its use back, so only a use that is just like it can be claimed beside it.
  const mustWait = link.claimsInFlight > 0 && (link.hasPasswords || useNumber === use.firstUse);
  if (mustWait || link.isBeingReplaced) throw new LinkdropError("LinkBusy");
  if (use.onlyMethod !== "" && use.onlyMethod !== method) {
    throw new LinkdropError("MethodNotAllowed", { allowed: use.onlyMethod });
  }
}

/** A use that gives nothing, such as a ticket's scan, names no real account. */
export function checkRecipient({ recipient }: Link, use: Use, { accountId, method }: ClaimRequest): void {
  if (recipient === "" || recipient === accountId) return;
  const givesNothing = use.isBlank || (method === "claim" && !use.sendsNear && !use.hasParcels);
  if (!givesNothing) throw new LinkdropError("WrongRecipient", { recipient_id: recipient });
}

export function passwordHash(link: Link): ByteString | null {
  if (!link.hasPasswords) return null;
  const { useNumbers, hashes } = passwords.require(linkId(link));
  const index = useNumbers[0] === EVERY_USE ? 0 : useNumbers.indexOf(link.usesMade + 1);
  return index < 0 ? null : hashes.slice(index * HASH_BYTES, (index + 1) * HASH_BYTES);
}

export function checkPassword(link: Link, password: unknown): void {
  const hash = passwordHash(link);
  if (hash === null) return;
  const bytes = typeof password === "string" && password.length <= MAX_PASSWORD_LENGTH ? hexDecode(password) : null;
  if (sha256(bytes ?? "") === hash) return;
  throw new LinkdropError(isGiven(password) ? "WrongPassword" : "PasswordRequired", { use: link.usesMade + 1 });
}

/** The window includes both of its ends. */
export function checkTime(link: Link, { startNs, endNs, throttleNs, intervalNs }: Use): void {
  if (startNs === null && endNs === null && throttleNs === null) return;
  const nowNs = near.blockTimestamp();
  if (startNs !== null && nowNs < startNs) throw new LinkdropError("DropNotStarted", { start_ns: `${startNs}` });
  if (endNs !== null && nowNs > endNs) throw new LinkdropError("DropExpired", { end_ns: `${endNs}` });
  if (throttleNs !== null && nowNs < link.lastUsedNs + throttleNs) {
    throw new LinkdropError("Throttled", { next_ns: `${link.lastUsedNs + throttleNs}` });
  }
  if (intervalNs !== null && startNs !== null) {
    const nextNs = startNs + intervalNs * BigInt(link.usesMade + 1);
    if (nowNs < nextNs) throw new LinkdropError("IntervalNotReached", { next_ns: `${nextNs}` });
  }
}

export function checkRegisteredUses(use: Use): void {
  if (use.isLazy && drops.table.require(use.dropId).registeredUses === 0) {
    throw new LinkdropError("OutOfStock", { contract_id: null, needed: "1", available: "0" });
  }
}

export function prepareParcels(link: Link, use: Use, request: ClaimRequest, isPreview: boolean): Parcel[] {
  if (!use.hasParcels) return [];
  const parcels = use.assets.map(unpackAsset).filter(isParcel);
  const userArgs = isGiven(request.userArgs)
    ? userArgsFor(
        parcels.filter((parcel) => carrierOf(parcel).takesUserArgs),
        request.userArgs,
      )
    : [];
  const claimant: Claimant = {
    accountId: request.accountId,
    dropNumber: link.dropNumber,
    dropId: use.dropId,
    keyId: link.keyId,
    funder: use.funder,
    extraFts: link.extraFts,
    userArgs: null,
    isCalled: parcels.some((parcel) => parcel.toClaimer),
    isPreview,
  };
  for (const parcel of parcels) {
    const carrier = carrierOf(parcel);
    claimant.userArgs = carrier.takesUserArgs ? (userArgs.shift() ?? null) : null;
    carrier.prepare(parcel, claimant);
  }
  return parcels;
}
