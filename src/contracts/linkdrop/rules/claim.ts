// Whether a link can be claimed. Nothing here changes state, so a claim and a view share it. A refusal is thrown.
import { near } from "near-sdk-js";
import { isGiven } from "../../shared/args";
import { toGas } from "../../shared/context";
import type { Key } from "../../shared/keys";
import { type ByteString, hexDecode, sha256 } from "../../shared/native";
import { deliveryOf, tokensAndCallsOf } from "../assets";
import { gasTooLow, LinkdropError } from "../errors";
import { BURN, WALLET_GAS } from "../gas";
import { type ClaimRequest, userArgsFor } from "../parse/claim";
import { type Asset, isCall } from "../state/assets";
import { CLAIM, type Claim } from "../state/claims";
import { drops } from "../state/drops";
import { EVERY_USE, HASH_BYTES, type Link, linkId, passwords } from "../state/links";
import type { Use } from "../state/uses";
import { chooseCreation, requiredGasToCreate } from "./new-account";

const MAX_PASSWORD_LENGTH = 1024;
const NEW_CLAIM: Claim = { ...CLAIM, assets: [] as Asset[], gasSpent: BURN.claim };

/** Gives the claim that the request would start. A view skips the checks of whatever it was not given. */
export function checkClaim(key: Key, link: Link, use: Use, request: ClaimRequest): Claim {
  const { accountId, password, attachedGas } = request;
  const creates = request.method !== "claim" && !use.isNullUse;
  checkLink(link, use, request);
  if (link.recipient !== "" && accountId !== "") checkRecipient(link, use, request);
  if (link.hasPasswords && (attachedGas !== null || isGiven(password))) checkPassword(link, password);
  if (attachedGas !== null) checkGas(use, attachedGas, creates ? requiredGasToCreate(use) : use.requiredGas);
  checkTime(link, use);
  if (use.isLazy) checkRegisteredUses(use);
  const claim = newClaim(key, link, use, request);
  if (creates && accountId !== "") claim.firstStep = chooseCreation(use, accountId);
  if (use.hasTokensOrCalls) prepareAssets(claim, link, use, request);
  return claim;
}

function checkLink(link: Link, use: Use, { method, expectedUse }: ClaimRequest): void {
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

/** A use that gives nothing, such as a ticket's scan, may name any account. */
function checkRecipient({ recipient }: Link, use: Use, { accountId, method }: ClaimRequest): void {
  const givesNothing = use.isNullUse || (method === "claim" && !use.sendsNear && !use.hasTokensOrCalls);
  if (recipient !== accountId && !givesNothing) throw new LinkdropError("WrongRecipient", { recipient_id: recipient });
}

/** The hash of the password that the link's next use needs, if it needs one. */
export function passwordHash(link: Link): ByteString | null {
  if (!link.hasPasswords) return null;
  const { useNumbers, hashes } = passwords.require(linkId(link));
  const index = useNumbers[0] === EVERY_USE ? 0 : useNumbers.indexOf(link.usesMade + 1);
  return index < 0 ? null : hashes.slice(index * HASH_BYTES, (index + 1) * HASH_BYTES);
}

function checkPassword(link: Link, password: unknown): void {
  const hash = passwordHash(link);
  if (hash === null) return;
  const bytes = typeof password === "string" && password.length <= MAX_PASSWORD_LENGTH ? hexDecode(password) : null;
  if (sha256(bytes ?? "") === hash) return;
  throw new LinkdropError(isGiven(password) ? "WrongPassword" : "PasswordRequired", { use: link.usesMade + 1 });
}

/** A wallet that attaches a fixed amount may go without the tokens' margin. `shareGas` checks that it has the rest. */
function checkGas(use: Use, attached: bigint, required: bigint): void {
  if (attached < required && !(use.hasTokenMargin && attached >= toGas(WALLET_GAS)))
    throw gasTooLow(required, attached);
}

/** The window includes both of its ends. */
function checkTime(link: Link, { startNs, endNs, throttleNs, intervalNs }: Use): void {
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

function checkRegisteredUses(use: Use): void {
  if (drops.table.require(use.dropId).registeredUses === 0) {
    throw new LinkdropError("OutOfStock", { contract_id: null, needed: "1", available: "0" });
  }
}

/** Only the fields that say who claims what. claims/begin.ts adds the NEAR as it spends the use. */
function newClaim(key: Key, link: Link, use: Use, request: ClaimRequest): Claim {
  const claim = { ...NEW_CLAIM };
  claim.key = key;
  claim.dropId = use.dropId;
  claim.dropNumber = link.dropNumber;
  claim.keyId = link.keyId;
  claim.group = link.group;
  claim.useNumber = link.usesMade + 1;
  claim.funder = use.funder;
  // The funder pays for the uses of a lazy drop, whoever paid for the link.
  if (!use.isLazy) claim.buyer = link.buyer;
  claim.accountId = request.accountId;
  claim.newKey = request.newKey;
  if (!use.sendsNear) claim.firstStep = "";
  claim.settleGas = use.settleGas;
  return claim;
}

function prepareAssets(claim: Claim, link: Link, use: Use, { accountId, userArgs, attachedGas }: ClaimRequest): void {
  claim.assets = tokensAndCallsOf(use);
  const given = isGiven(userArgs) ? userArgsFor(claim.assets.filter(isCall), userArgs) : [];
  const knowsArguments = attachedGas !== null || (accountId !== "" && isGiven(userArgs));
  const additions = { extraFts: link.extraFts, userArgs: knowsArguments ? given : null };
  for (const asset of claim.assets) deliveryOf(asset).prepare(asset, claim, additions);
}
