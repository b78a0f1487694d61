// The first receipt of a claim: check the rules, spend the use in state, and only then make promises.
import { near, NearPromise } from "near-sdk-js";
import { parseArguments } from "../../shared/args";
import { gasLeft, type Ggas, toGas } from "../../shared/context";
import { ContractError } from "../../shared/errors";
import type { Key } from "../../shared/keys";
import { type ByteString, signerKey } from "../../shared/native";
import { carrierOf } from "../assets";
import type { Parcel } from "../assets/kind";
import { gasTooLow } from "../errors";
import { BURN, FEE, requireGas, transferFee, WALLET_GAS } from "../gas";
import { drops } from "../state/drops";
import { findLink, type Link, links, nextUse } from "../state/links";
import type { Use } from "../state/uses";
import type { ClaimMethod, RefusalCode } from "../wire";
import { askingGas, creationGas, gasToDeliver } from "../rules/claim-gas";
import { CLAIM, type Claim, type Opening } from "../state/claims";
import { awaitOpening, sendNextWave } from "./deliver";
import { chooseCreation, createAccount, requiredGasToCreate } from "../rules/new-account";
import { type ClaimRequest, parseClaim } from "../parse/claim";
import {
  checkLink,
  checkPassword,
  checkRecipient,
  checkRegisteredUses,
  checkTime,
  prepareParcels,
} from "../rules/claim";
import { logRefusal } from "./settle";
import { shareGas } from "./share-gas";

interface Accepted {
  request: ClaimRequest;
  opening: Opening;
  parcels: Parcel[];
  /** Whether the tokens are asked if the account is registered. */
  asks: boolean;
  /** The root's share of the gas that the claim does not need. */
  rootGas: Ggas;
}

/**
 * Whether the claim has its whole `required_gas`. A wallet's fixed amount may do without the tokens' margin and without
 * asking them, since a needless registration costs less than the link. `spareGas` checks that it covers the rest.
 */
function checkGas(required: bigint, use: Use): boolean {
  const attached = near.prepaidGas();
  if (attached >= required) return true;
  if (use.hasTokenMargin && attached >= toGas(WALLET_GAS)) return false;
  throw gasTooLow(required, attached);
}

function openingGas(use: Use, { request, opening, parcels, asks }: Accepted): Ggas {
  if (opening === "") return 0;
  if (opening === "create") return FEE.accountCreation;
  if (opening !== "transfer") return creationGas({ ...use, isRootTrusted: opening === "pay-root" }, parcels);
  return transferFee(request.accountId) + (asks ? askingGas(parcels) : 0);
}

/** Long user arguments can need more than `required_gas`. NEAR alone never does. */
function spareGas(use: Use, accepted: Accepted): Ggas {
  const needed = gasToDeliver(accepted.parcels, use.settleGas, openingGas(use, accepted));
  return use.hasParcels ? requireGas(needed) : Math.max(0, gasLeft() - needed);
}

function accept(method: ClaimMethod, input: ByteString, link: Link, use: Use): Accepted {
  const request = parseClaim(method, parseArguments(input));
  const creates = method !== "claim" && !use.isBlank;
  checkLink(link, use, request);
  checkRecipient(link, use, request);
  if (link.hasPasswords) checkPassword(link, request.password);
  const hasAllGas = checkGas(creates ? requiredGasToCreate(use) : use.requiredGas, use);
  checkTime(link, use);
  checkRegisteredUses(use);
  const opening = creates ? chooseCreation(use, request.accountId) : use.sendsNear ? "transfer" : "";
  const parcels = prepareParcels(link, use, request, false);
  const accepted: Accepted = { request, opening, parcels, asks: hasAllGas && opening === "transfer", rootGas: 0 };
  const callsRoot = opening === "pay-root" || opening === "ask-root";
  if (use.hasParcels || callsRoot)
    accepted.rootGas = shareGas(spareGas(use, accepted), parcels, callsRoot, accepted.asks);
  return accepted;
}

function spendUse(key: Key, link: Link, use: Use, { request, opening, parcels }: Accepted): Claim {
  const claim = { ...CLAIM };
  claim.key = key;
  claim.dropId = use.dropId;
  claim.dropNumber = link.dropNumber;
  claim.keyId = link.keyId;
  claim.group = link.group;
  claim.useNumber = ++link.usesMade;
  claim.funder = use.funder;
  claim.buyer = link.buyer;
  claim.accountId = request.accountId;
  claim.newKey = request.newKey;
  claim.opening = opening;
  claim.near = use.near + link.extraNear;
  claim.escrow = use.escrow + link.extraNear;
  claim.settleGas = use.settleGas;
  claim.gasSpent = BURN.claim;

  link.claimsInFlight++;
  if (parcels.length > 0 || opening === "ask-root") link.hasCalledOut = true;
  if (link.usesMade === use.lastUse && use.lastUse < use.totalUses) link.group++;
  if (use.recordsTime) {
    claim.usedBeforeNs = link.lastUsedNs;
    claim.usedNs = link.lastUsedNs = near.blockTimestamp();
  }
  if (link.shortfall > 0n) {
    const deposits = use.escrow - use.near;
    claim.paidOut = claim.paidEarlier = link.shortfall < deposits ? link.shortfall : deposits;
    link.shortfall -= claim.paidEarlier;
  }
  links.set(key, link);

  if (use.isLazy) {
    drops.table.change(use.dropId).registeredUses--;
    claim.escrow += use.near;
    claim.isLazy = true;
    // The funder paid for this use, whoever paid for the link.
    claim.buyer = "";
  }
  if (use.refundsDeposit && request.method === "claim") {
    claim.refund = claim.near;
    claim.near = 0n;
  }
  for (const parcel of parcels) carrierOf(parcel).take?.(parcel, link.dropNumber);
  return claim;
}

/** The transfer, and beside it whatever the parcels want to know about the account. */
function transferAndAsk(claim: Claim, parcels: Parcel[]): NearPromise {
  let promise = NearPromise.new(claim.accountId).transfer(claim.near);
  for (const parcel of parcels) {
    const carrier = carrierOf(parcel);
    const question = carrier.ask?.(parcel, claim.accountId);
    if (!question) continue;
    parcel.isAsking = true;
    claim.gasSpent += carrier.gasBurnt(parcel);
    promise = promise.and(question);
  }
  return promise;
}

export function beginClaim(method: ClaimMethod, input: ByteString): NearPromise | boolean {
  const key = signerKey();
  const link = findLink(key);
  const use = nextUse(link);
  let accepted: Accepted;
  try {
    accepted = accept(method, input, link, use);
  } catch (error) {
    if (!(error instanceof ContractError)) throw error;
    logRefusal(use.dropId, key, error.code as RefusalCode, error.facts);
    return false;
  }
  const { opening, parcels } = accepted;
  const claim = spendUse(key, link, use, accepted);
  if (opening === "") return sendNextWave(claim, parcels);
  return awaitOpening(
    opening === "transfer"
      ? transferAndAsk(claim, accepted.asks ? parcels : [])
      : createAccount(claim, use, accepted.rootGas),
    claim,
    parcels,
  );
}
