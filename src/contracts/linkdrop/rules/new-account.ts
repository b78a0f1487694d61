// The first step of `create_account_and_claim`.
import { NearPromise } from "near-sdk-js";
import { type Ggas, thisAccount, toGas } from "../../shared/context";
import { formatKey } from "../../shared/keys";
import { addFullAccessKey, type ByteString } from "../../shared/native";
import { withActions, withCall, withRefundTo } from "../../shared/promises";
import { inject, toJson } from "../assets/call-arguments";
import { isParcel, unpackAsset } from "../assets";
import { LinkdropError } from "../errors";
import { ATTACHED } from "../gas";
import { dropIdText } from "../state/drops";
import { settings } from "../state/settings";
import type { Use } from "../state/uses";
import { lateTransferGas } from "./claim-gas";
import type { Claim, Opening } from "../state/claims";

export function isDirectlyUnder(accountId: string, parent: string): boolean {
  const dot = accountId.indexOf(".");
  return dot > 0 && accountId.slice(dot + 1) === parent;
}

function hasLostTrust(use: Use): boolean {
  return use.isRootTrusted && !settings().trustedRoots.includes(use.root);
}

/** A root that has lost its trust since the drop was made adds a step, and so some gas. */
export function requiredGasToCreate(use: Use): bigint {
  if (use.isBlank || use.onlyMethod === "claim" || !hasLostTrust(use)) return use.requiredGas;
  return use.requiredGas + toGas(Math.ceil(lateTransferGas(use.assets.map(unpackAsset).filter(isParcel))));
}

export function chooseCreation(use: Use, accountId: string): Opening {
  const self = thisAccount();
  if ((!use.isRootCustom || use.root === self) && isDirectlyUnder(accountId, self)) return "create";
  // Any other root may pass the call on to an account that can create the name.
  if (use.root !== self && (!use.isRootTrusted || hasLostTrust(use))) return "ask-root";
  if (use.root !== self && isDirectlyUnder(accountId, use.root)) return "pay-root";
  throw new LinkdropError("AccountNotUnderRoot", { new_account_id: accountId, root_account_id: use.root });
}

function rootArguments(claim: Claim, use: Use): ByteString {
  const accountId = `"${claim.accountId}"`;
  const key = `"${formatKey(claim.newKey)}"`;
  if (use.creationFields === null) return `{"new_account_id":${accountId},"new_public_key":${key}}`;
  const members = new Map([
    ["new_account_id", accountId],
    ["new_public_key", key],
  ]);
  const values = () => [claim.accountId, dropIdText(claim.dropId), `${claim.keyId}`, claim.funder];
  return toJson(inject(members, use.creationFields, values));
}

/** `extraGas` is the root's share of what the claim does not need. */
export function createAccount(claim: Claim, use: Use, extraGas: Ggas): NearPromise {
  if (claim.opening === "create") {
    const batch = NearPromise.new(claim.accountId).createAccount().transfer(claim.near);
    return withActions(batch, (index) => addFullAccessKey(index, claim.newKey));
  }
  // Such a root counts as burning all that it gets, and the callback adds the rest of that.
  if (claim.opening === "ask-root") claim.gasSpent += extraGas;
  const deposit = claim.opening === "pay-root" ? claim.near : 0n;
  const call = withCall(
    NearPromise.new(use.root),
    "create_account",
    rootArguments(claim, use),
    deposit,
    ATTACHED.rootCall + extraGas,
  );
  return deposit > 0n ? withRefundTo(call, claim.buyer || claim.funder) : call;
}
