// A holder moves a link to a new key: with the link's own key, as its owner, or as an approved account.
import type { NearPromise } from "near-sdk-js";
import { approvalIdOf } from "../../shared/approvals";
import { type Args, asAccountId, asCount, optional } from "../../shared/args";
import { caller, storageCost, thisAccount } from "../../shared/context";
import { invalidArgument } from "../../shared/errors";
import { asKey } from "../../shared/keys";
import { stringifyJson } from "../../shared/native";
import { asOtherAccount } from "../amounts";
import { LinkdropError, unauthorized } from "../errors";
import { BURN } from "../gas";
import { charge } from "../ledger/balances";
import { balanceOf, ESCROW, IN_FLIGHT, measureSpare, move, receiveDeposit } from "../ledger/ledger";
import { PAYOUT_GAS, returnExcess } from "../ledger/payouts";
import { requireUnused } from "../lifecycle/add-keys";
import { topUpCost } from "../lifecycle/link-costs";
import { gasForMovable, prepaidMove } from "../lifecycle/movable-links";
import { asMessage } from "../lifecycle/nft-hooks";
import { bytesToReplace, replaceKey, REPLACEMENT, type Replacement } from "../lifecycle/replace-key";
import { payoutOfLink } from "../rules/nft";
import { tokenIdOf } from "../state/link-ids";
import { payerOf } from "../state/links";
import { hasOwner } from "../state/movables";
import { findHeldLink, type HeldLink } from "./holder";

type TransferMethod = "nft_transfer" | "nft_transfer_call" | "nft_transfer_payout";

export function transferLink(method: TransferMethod, args: Args): NearPromise {
  const newKey = asKey(args.memo, "memo");
  const msg = method === "nft_transfer_call" ? asMessage(args.msg, "msg") : null;
  const newOwner =
    msg === null
      ? (optional(args.receiver_id, "receiver_id", asAccountId) ?? "")
      : asOtherAccount(args.receiver_id, "receiver_id");
  const approvalId = optional(args.approval_id, "approval_id", asCount);
  const held = findHeldLink(args);
  const { drop, link, movable } = held;
  if (newOwner !== "" && !drop.hasNftKeys) {
    throw invalidArgument("receiver_id", "nothing, in a drop without nft_keys_config", newOwner);
  }
  const authorized = authorize(held, approvalId);
  const payoutJson = method === "nft_transfer_payout" ? stringifyJson(payoutOfLink(drop, link, args)) : "";
  const told = { sender_id: caller(), previous_owner_id: movable.owner, token_id: tokenIdOf(drop, link), msg };
  const hookArgs = msg === null ? "" : stringifyJson(told);
  requireUnused([newKey]);
  const replacement = { ...REPLACEMENT, oldKey: held.key, newKey, newOwner, authorized, payoutJson, hookArgs };
  return held.isByKey ? spendPrepaidMove(held, replacement) : payForMove(held, replacement);
}

/** Gives the caller if it acts by an approval. */
function authorize({ movable, isByKey }: HeldLink, given: number | null): string {
  if (caller() === (movable.owner || thisAccount())) return "";
  const approvalId = approvalIdOf(movable, caller());
  if (approvalId === null)
    throw unauthorized(isByKey ? "the link's key" : caller(), hasOwner(movable) ? movable.owner : "the link's key");
  if (given !== approvalId && (given !== null || movable.needsApprovalId)) {
    throw new LinkdropError("WrongApprovalId", { approval_id: given, current: approvalId });
  }
  return caller();
}

function spendPrepaidMove({ drop, link, movable }: HeldLink, replacement: Replacement): NearPromise {
  if (movable.movesLeft === 0) throw new LinkdropError("NoMovesLeft", { moves_per_key: drop.movesPerKey });
  const allowance = movable.moveAllowance;
  const paid = prepaidMove(allowance);
  measureSpare();
  move(ESCROW, IN_FLIGHT, paid);
  link.gasSpent += BURN.move + gasForMovable(drop);
  return replaceKey(drop, link, { ...replacement, movedBy: "link", payer: payerOf(drop, link), allowance, paid });
}

function payForMove({ drop, link, key }: HeldLink, replacement: Replacement): NearPromise {
  const payer = caller();
  const deposit = receiveDeposit(balanceOf(payer));
  const allowance = topUpCost(drop, link);
  const paid = allowance + storageCost(bytesToReplace(link, key, replacement.newKey));
  charge(payer, IN_FLIGHT, paid);
  const promise = replaceKey(drop, link, { ...replacement, movedBy: "account", payer, allowance, paid }, PAYOUT_GAS);
  returnExcess(payer, deposit, paid);
  return promise;
}
