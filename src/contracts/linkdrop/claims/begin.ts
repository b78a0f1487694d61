// The first receipt of a claim. It checks the rules, spends the use in state, and only then makes promises.
import { near, type NearPromise } from "near-sdk-js";
import { parseArguments } from "../../shared/args";
import type { Ggas } from "../../shared/context";
import { ContractError } from "../../shared/errors";
import { type ByteString, signerKey } from "../../shared/native";
import { deliveryOf } from "../assets";
import { ESCROW, IN_FLIGHT, measureSpare, move } from "../ledger/ledger";
import { parseClaim } from "../parse/claim";
import { checkClaim } from "../rules/claim";
import type { Claim } from "../state/claims";
import { drops } from "../state/drops";
import { findLink, type Link, links, nextUse } from "../state/links";
import type { Use } from "../state/uses";
import type { ClaimMethod, RefusalCode } from "../wire";
import { deliverClaim } from "./deliver";
import { logRefusal } from "./settle";
import { shareGas } from "./share-gas";

/** A refused claim returns false and changes nothing. */
export function beginClaim(method: ClaimMethod, input: ByteString): NearPromise | boolean {
  const key = signerKey();
  const link = findLink(key);
  const use = nextUse(link);
  const attachedGas = near.prepaidGas();
  let claim: Claim;
  let extraRootGas: Ggas;
  try {
    claim = checkClaim(key, link, use, parseClaim(method, parseArguments(input), attachedGas));
    extraRootGas = shareGas(claim, use, attachedGas >= use.requiredGas);
  } catch (error) {
    if (!(error instanceof ContractError)) throw error;
    logRefusal(use.dropId, key, error.code as RefusalCode, error.facts);
    return false;
  }
  takeNear(claim, link, use);
  for (const asset of claim.assets) deliveryOf(asset).takeFromStock?.(asset, claim);
  spendUse(claim, link, use);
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
  if (link.spentDeposits > 0n) {
    const deposits = use.escrow - use.near;
    claim.paidOut = claim.paidEarlier = link.spentDeposits < deposits ? link.spentDeposits : deposits;
    link.spentDeposits -= claim.paidEarlier;
  }
  measureSpare();
  move(ESCROW, IN_FLIGHT, claim.escrow - claim.paidEarlier);
}

/** `giveUseBack` in settle.ts undoes this. */
function spendUse(claim: Claim, link: Link, use: Use): void {
  link.usesMade++;
  link.claimsInFlight++;
  if (link.usesMade === use.lastUse && use.lastUse < use.totalUses) link.group++;
  if (claim.assets.length > 0 || claim.firstStep === "ask-root") link.hasCalledOthers = true;
  if (use.recordsTime) {
    claim.usedBeforeNs = link.lastUsedNs;
    claim.usedNs = link.lastUsedNs = near.blockTimestamp();
  }
  links.set(claim.key, link);
}
