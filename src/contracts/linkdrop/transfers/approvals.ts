// Approvals, as in NEP-178. Their storage is paid for with the link, since its key can attach no deposit.
import { near, type NearPromise } from "near-sdk-js";
import { type Args, asAccountId, optional } from "../../shared/args";
import { caller, toGgasRoundingUp } from "../../shared/context";
import { limitExceeded } from "../../shared/errors";
import { stringifyJson } from "../../shared/native";
import { asOtherAccount } from "../amounts";
import { unauthorized } from "../errors";
import { BURN, requireGas, WORK } from "../gas";
import { balanceOf, move, receiveDeposit, SPARE } from "../ledger/ledger";
import { PAYOUT_GAS, returnExcess } from "../ledger/payouts";
import { asMessage, callHook, gasForHook } from "../lifecycle/nft-hooks";
import { tokenIdOf } from "../state/link-ids";
import { linkId, links } from "../state/links";
import { movables } from "../state/movables";
import { LIMITS } from "../wire";
import { findHeldLink, type HeldLink } from "./holder";

/** Finds the link, for its owner or its key, and marks its approvals as changed. */
function changeApprovals(args: Args): HeldLink {
  const held = findHeldLink(args);
  const { key, link, movable } = held;
  if (held.isByKey) {
    link.gasSpent += BURN.claim;
    links.set(key, link);
  } else {
    if (caller() !== movable.owner) throw unauthorized(caller(), movable.owner);
    keepOneYocto();
  }
  movables.save(linkId(link), movable);
  return held;
}

/** Markets tell wallets to attach more, for storage that costs nothing here. */
function keepOneYocto(): void {
  const deposit = receiveDeposit(balanceOf(caller()));
  move(balanceOf(caller()), SPARE, 1n);
  if (deposit === 1n) return;
  requireGas(WORK.finish + PAYOUT_GAS);
  returnExcess(caller(), deposit, 1n);
}

export function approve(args: Args): NearPromise | null {
  const accountId = asOtherAccount(args.account_id, "account_id");
  const msg = optional(args.msg, "msg", asMessage);
  const { drop, link, movable, isByKey } = changeApprovals(args);
  const approvalId = movable.nextApprovalId++;
  movable.approvals = movable.approvals.filter(([approved]) => approved !== accountId);
  if (movable.approvals.push([accountId, approvalId]) > LIMITS.approvalsPerKey) {
    throw limitExceeded("approvals", LIMITS.approvalsPerKey, movable.approvals.length);
  }
  if (msg === null) return null;
  if (isByKey) {
    // The market may burn all the gas, or keep it in flight for days.
    link.gasSpent += toGgasRoundingUp(near.prepaidGas());
    link.hasCalledOthers = true;
  }
  const hookArgs = stringifyJson({
    token_id: tokenIdOf(drop, link),
    owner_id: movable.owner,
    approval_id: approvalId,
    msg,
  });
  requireGas(gasForHook(hookArgs));
  return callHook(accountId, "nft_on_approve", hookArgs);
}

export function revoke(args: Args, revokesAll: boolean): void {
  const accountId = revokesAll ? null : asAccountId(args.account_id, "account_id");
  const { movable } = changeApprovals(args);
  movable.approvals = movable.approvals.filter(([approved]) => !revokesAll && approved !== accountId);
}
