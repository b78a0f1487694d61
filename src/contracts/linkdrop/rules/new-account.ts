// Who creates the account in `create_account_and_claim`.
import { thisAccount, toGas } from "../../shared/context";
import { tokensAndCallsOf } from "../assets";
import { LinkdropError } from "../errors";
import type { FirstStep } from "../state/claims";
import { settings } from "../state/settings";
import type { Use } from "../state/uses";
import { gasToTransferLater } from "./claim-gas";

function isDirectlyUnder(accountId: string, parent: string): boolean {
  const dot = accountId.indexOf(".");
  return dot > 0 && accountId.slice(dot + 1) === parent;
}

function hasLostTrust(use: Use): boolean {
  return use.isRootTrusted && !settings().trustedRoots.includes(use.root);
}

/** A root that has lost its trust since the drop was made adds a transfer to the claim, and so some gas. */
export function requiredGasToCreate(use: Use): bigint {
  if (use.isNullUse || use.onlyMethod === "claim" || !hasLostTrust(use)) return use.requiredGas;
  return use.requiredGas + toGas(Math.ceil(gasToTransferLater(tokensAndCallsOf(use))));
}

export function chooseCreation(use: Use, accountId: string): FirstStep {
  const self = thisAccount();
  if ((!use.isRootCustom || use.root === self) && isDirectlyUnder(accountId, self)) return "create";
  // An untrusted root gets any name, since it may pass the call on to an account that can create that name.
  if (use.root !== self && (!use.isRootTrusted || hasLostTrust(use))) return "ask-root";
  if (use.root !== self && isDirectlyUnder(accountId, use.root)) return "pay-root";
  throw new LinkdropError("AccountNotUnderRoot", { new_account_id: accountId, root_account_id: use.root });
}
