// The first receipt of a claim. It checks the rules, spends the use in state, and only then makes promises.
import { near, type NearPromise } from "near-sdk-js";
import { type Args, asCount, parseArguments } from "../../shared/args";
import { caller, type Ggas } from "../../shared/context";
import { ContractError } from "../../shared/errors";
import { asKey, type Key } from "../../shared/keys";
import { type ByteString, signerKey } from "../../shared/native";
import { deliveryOf } from "../assets";
import { ESCROW, IN_FLIGHT, measureSpare, move } from "../ledger/ledger";
import { releaseUndelivered } from "../lifecycle/undelivered";
import { type ClaimRequest, claimRequest, parseClaim } from "../parse/claim";
import { checkClaim, checkCollection } from "../rules/claim";
import type { Claim } from "../state/claims";
import { drops } from "../state/drops";
import { findLink, type Link, links, nextUse } from "../state/links";
import type { Use } from "../state/uses";
import type { ClaimMethod, RefusalCode } from "../wire";
import { deliverClaim } from "./deliver";
import { logRefusal } from "./log";
import { shareGas } from "./share-gas";

/** A refused claim returns false and changes nothing. */
export function beginClaim(method: ClaimMethod, input: ByteString): NearPromise | boolean {
  const key = signerKey();
  const link = findLink(key);
  let begin: () => NearPromise | boolean;
  try {
    const request = parseClaim(method, parseArguments(input), near.prepaidGas());
    begin = request.collect === null ? acceptClaim(key, link, request) : acceptCollection(key, link, request, "link");
  } catch (error) {
    if (!(error instanceof ContractError)) throw error;
    logRefusal(nextUse(link).dropId, key, error.code as RefusalCode, error.facts);
    return false;
  }
  return begin();
}

/** Collects for the caller, who pays the gas, and so needs neither the link's secret nor its allowance. */
export function collectAsAccount(args: Args): NearPromise | boolean {
  const key = asKey(args.public_key, "public_key");
  const request = claimRequest("claim", caller(), "", args, near.prepaidGas());
  request.collect = asCount(args.index ?? 0, "index");
  return acceptCollection(key, findLink(key), request, "account")();
}

/** Throws the claim's refusal, or gives the function that begins it. Only that changes state. */
function acceptClaim(key: Key, link: Link, request: ClaimRequest) {
  const use = nextUse(link);
  const claim = checkClaim(key, link, use, request);
  const extraRootGas = shareGas(claim, use, request);
  return () => {
    takeNear(claim, link, use);
    spendUse(claim, link, use);
    return launch(claim, link, use, extraRootGas);
  };
}

/** The same for what an earlier claim left undelivered. */
function acceptCollection(key: Key, link: Link, request: ClaimRequest, by: Claim["collectedBy"]) {
  const { claim, record, use } = checkCollection(key, link, request, by);
  shareGas(claim, use, request);
  return () => {
    measureSpare();
    releaseUndelivered(link, request.collect ?? 0, record, IN_FLIGHT, claim.assets);
    return launch(claim, link, use, 0);
  };
}

function launch(claim: Claim, link: Link, use: Use, extraRootGas: Ggas): NearPromise | boolean {
  for (const asset of claim.assets) deliveryOf(asset).take(asset, claim);
  if (claim.assets.length > 0 || claim.firstStep === "ask-root") link.hasCalledOthers = true;
  link.claimsInFlight++;
  links.set(claim.key, link);
  return deliverClaim(claim, use, extraRootGas);
}

/** Puts all the NEAR of the use in flight: the gift, and the deposits for its tokens and calls. */
function takeNear(claim: Claim, link: Link, use: Use): void {
  const gift = use.near + link.extraNear;
  if (use.refundsDeposit && claim.newKey === "") claim.refund = gift;
  else claim.near = gift;
  claim.escrow = use.escrow + link.extraNear;
  if (use.isLazy) {
    drops.table.change(use.dropId).registeredUses--;
    claim.escrow += use.near;
    claim.isLazy = true;
  }
  if (claim.escrow === 0n) return;
  link.spentDeposits -= claim.paidEarlier;
  measureSpare();
  move(ESCROW, IN_FLIGHT, claim.escrow - claim.paidEarlier);
}

/** `giveUseBack` in settle.ts undoes this. */
function spendUse(claim: Claim, link: Link, use: Use): void {
  link.usesMade++;
  if (link.returnedUses.length > 0) link.returnedUses = link.returnedUses.slice(1);
  if (link.usesMade === use.lastUse && use.lastUse < use.totalUses) link.group++;
  if (use.recordsTime) {
    claim.usedBeforeNs = link.lastUsedNs;
    claim.usedNs = link.lastUsedNs = near.blockTimestamp();
  }
}
