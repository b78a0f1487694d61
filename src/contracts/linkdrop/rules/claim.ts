// Whether a link can be claimed. Nothing here changes state, so a claim and a view share it. A refusal is thrown.
import { near } from "near-sdk-js";
import { isGiven } from "../../shared/args";
import { thisAccount, toGas } from "../../shared/context";
import type { Key } from "../../shared/keys";
import { type ByteString, hexDecode, sha256 } from "../../shared/native";
import { asOtherAccount } from "../amounts";
import { deliveryOf, onlyAssetsAt, tokensAndCallsOf } from "../assets";
import { requireStockFor } from "../assets/tokens";
import { gasTooLow, LinkdropError } from "../errors";
import { BURN, WALLET_GAS } from "../gas";
import { atLeastZero } from "../ledger/spare";
import { type ClaimRequest, userArgsFor } from "../parse/claim";
import type { Asset } from "../state/assets";
import { CLAIM, type Claim } from "../state/claims";
import { drops } from "../state/drops";
import { EVERY_USE, HASH_BYTES, type Link, linkId, nextUseNumber, passwords } from "../state/links";
import { type Undelivered, undeliveredAt } from "../state/undelivered";
import { type Use, useKey, uses } from "../state/uses";
import { LIMITS } from "../wire";
import { chooseCreation, requiredGasToCreate } from "./new-account";

const MAX_PASSWORD_LENGTH = 1024;
const NEW_CLAIM: Claim = { ...CLAIM, gasSpent: BURN.claim };

/** Gives the claim that the request would start. A view skips the checks of whatever it was not given. */
export function checkClaim(key: Key, link: Link, use: Use, request: ClaimRequest): Claim {
  const { accountId, password, attachedGas } = request;
  const creates = request.method !== "claim" && !use.isNullUse;
  checkLink(link, use, request);
  if (link.recipient !== "" && accountId !== "") checkRecipient(link, use, request);
  if (link.hasPasswords && (attachedGas !== null || isGiven(password))) checkPassword(link, password);
  if (attachedGas !== null) checkGas(use, attachedGas, creates ? requiredGasToCreate(use) : use.requiredGas);
  checkTime(link, use);
  if (use.isLazy) requireStockFor(null, 1n, BigInt(drops.table.require(use.dropId).registeredUses));
  const claim = newClaim(key, link, use, request);
  if (link.spentDeposits > 0n) chargeEarlierTries(claim, link, use, creates);
  if (creates && accountId !== "") claim.firstStep = chooseCreation(use, accountId);
  if (use.hasTokensOrCalls) prepareAssets(claim, tokensAndCallsOf(use, link.extraFts), request);
  // A gift to this contract would only become spare.
  if (accountId === thisAccount() && !givesNothing(use, request))
    asOtherAccount(accountId, creates ? "new_account_id" : "account_id");
  return claim;
}

/** The same for collecting. The use's rules were met when it was spent, and its account is known to exist. */
export function checkCollection(key: Key, link: Link, request: ClaimRequest, by: Claim["collectedBy"]) {
  const record = findUndelivered(link, request);
  const use = uses.require(useKey(link.dropNumber, record.group));
  if (link.isBeingReplaced) throw new LinkdropError("LinkBusy");
  if (request.attachedGas !== null) checkGas(use, request.attachedGas, use.requiredGas);
  const claim = newClaim(key, link, use, request);
  claim.newKey = "";
  claim.collectedBy = by;
  claim.group = record.group;
  claim.useNumber = record.useNumber;
  claim.triesLeft = Math.max(0, record.tries - 1);
  claim.escrow = record.escrow + use.recordDeposit;
  prepareAssets(claim, tokensAndCallsOf(use, link.extraFts), request, record.assets);
  return { claim, record, use };
}

/** The record that the request names, if it is the account's. A view may name no account. */
function findUndelivered(link: Link, { collect, accountId }: ClaimRequest): Undelivered {
  const record = collect !== null && collect < link.undelivered ? undeliveredAt(link, collect) : null;
  if (record !== null && (accountId === "" || record.accountId === accountId)) return record;
  throw new LinkdropError("NothingToCollect", { account_id: accountId, index: collect });
}

function checkLink(link: Link, use: Use, { method, expectedUse }: ClaimRequest): void {
  // The access key outlives this receipt, so only this count stops a second claim.
  if (link.usesMade >= use.totalUses) throw new LinkdropError("LinkUsedUp");
  if (expectedUse !== null && expectedUse !== nextUseNumber(link)) {
    throw new LinkdropError("WrongUse", { expected: expectedUse, next: nextUseNumber(link) });
  }
  if (link.isBeingReplaced || (link.claimsInFlight > 0 && mustWait(link, use))) throw new LinkdropError("LinkBusy");
  if (use.onlyMethod !== "" && use.onlyMethod !== method) {
    throw new LinkdropError("MethodNotAllowed", { allowed: use.onlyMethod });
  }
}

/** A claim in flight may give its use back, so only a use that is just like it can be claimed beside it. */
function mustWait(link: Link, use: Use): boolean {
  const isDifferent = link.hasPasswords || link.usesMade + 1 === use.firstUse || use.maxTries > 1;
  return isDifferent || link.claimsInFlight >= LIMITS.claimsInFlight;
}

/** Such a use, like a ticket's scan, may name any account. */
function givesNothing(use: Use, { method }: ClaimRequest): boolean {
  return use.isNullUse || (method === "claim" && !use.sendsNear && !use.hasTokensOrCalls);
}

function checkRecipient({ recipient }: Link, use: Use, request: ClaimRequest): void {
  if (recipient === request.accountId || givesNothing(use, request)) return;
  throw new LinkdropError("WrongRecipient", { recipient_id: recipient });
}

/**
 * Failed tries have spent some of the link's deposits. That falls on the last uses of the group, so that this one goes
 * short only if it must. Only a use from the first release can then be left without a registration. A use with
 * `max_tries` pays for its own tries, since the later uses are promised as many.
 */
function chargeEarlierTries(claim: Claim, link: Link, use: Use, creates: boolean): void {
  const mostForOne = use.recordDeposit > 0n ? use.spareDeposits : use.escrow - use.near;
  const laterUses = use.maxTries > 1 ? 0 : use.lastUse - link.usesMade - 1;
  claim.paidOut = claim.paidEarlier = atLeastZero(link.spentDeposits - mostForOne * BigInt(laterUses));
  if (creates && claim.paidEarlier > use.spareDeposits) throw new LinkdropError("RegistrationSpent");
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

export function requireNotExpired({ endNs }: Use): void {
  if (endNs !== null && near.blockTimestamp() > endNs) throw new LinkdropError("DropExpired", { end_ns: `${endNs}` });
}

/** The window includes both of its ends. */
function checkTime(link: Link, use: Use): void {
  const { startNs, endNs, throttleNs, intervalNs } = use;
  if (startNs === null && endNs === null && throttleNs === null) return;
  const nowNs = near.blockTimestamp();
  if (startNs !== null && nowNs < startNs) throw new LinkdropError("DropNotStarted", { start_ns: `${startNs}` });
  requireNotExpired(use);
  if (throttleNs !== null && nowNs < link.lastUsedNs + throttleNs) {
    throw new LinkdropError("Throttled", { next_ns: `${link.lastUsedNs + throttleNs}` });
  }
  if (intervalNs !== null && startNs !== null) {
    const nextNs = startNs + intervalNs * BigInt(link.usesMade + 1);
    if (nowNs < nextNs) throw new LinkdropError("IntervalNotReached", { next_ns: `${nextNs}` });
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
  claim.useNumber = nextUseNumber(link);
  claim.funder = use.funder;
  // The funder pays for the uses of a lazy drop, whoever paid for the link.
  if (!use.isLazy) claim.buyer = link.buyer;
  claim.accountId = request.accountId;
  claim.newKey = request.newKey;
  if (!use.sendsNear) claim.firstStep = "";
  claim.settleGas = use.settleGas;
  if (use.recordDeposit === 0n) return claim;
  claim.recordDeposit = use.recordDeposit;
  claim.spareDeposits = use.spareDeposits;
  claim.triesLeft = use.maxTries > 1 ? use.maxTries - 1 - link.failedTries : 0;
  return claim;
}

function prepareAssets(claim: Claim, assets: Asset[], request: ClaimRequest, only: number[] | null = null): void {
  const { accountId, userArgs, attachedGas } = request;
  const given = userArgsFor(assets, userArgs);
  const knowsArguments = attachedGas !== null || (accountId !== "" && isGiven(userArgs));
  claim.assets = only === null ? assets : onlyAssetsAt(assets, only);
  for (const asset of claim.assets) deliveryOf(asset).prepare(asset, claim, knowsArguments ? given : null);
}
