// Approvals, as in NEP-178. The owner pays for each approval's storage, and gets that back when the approval ends.
import { near, NearPromise } from "near-sdk-js";
import { approvalIdOf } from "../shared/approvals";
import { type Args, asAccountId, asCount, asText, isGiven, optional } from "../shared/args";
import { caller, type Ggas, storageCost } from "../shared/context";
import { limitExceeded } from "../shared/errors";
import { stringifyJson } from "../shared/native";
import { withCall } from "../shared/promises";
import type { AccountNumbers } from "../shared/royalties";
import { excessOver, pay, requireOneYocto } from "./deposits";
import { poapError } from "./errors";
import { gasToPassOn } from "./gas";
import { type TokenRecord, tokens } from "./state";
import { asTokenId, loadToken } from "./tokens";
import { POAP_LIMITS, POAP_STORAGE_BYTES } from "./wire";

const APPROVAL_COST = storageCost(POAP_STORAGE_BYTES.approval);
export const MIN_HOOK_GAS: Ggas = 3_000;

export const asMessage = (value: unknown) => asText(value, "msg", POAP_LIMITS.messageBytes);

export function refundApprovals(ownerId: string, ended: AccountNumbers): void {
  pay(ownerId, APPROVAL_COST * BigInt(ended.length));
}

function loadOwnToken(tokenId: string, method: string): TokenRecord {
  const token = loadToken(tokenId);
  if (token.ownerId !== caller()) throw poapError("Unauthorized", { method, caller: caller(), allowed: token.ownerId });
  return token;
}

export function approve(args: Args): NearPromise | undefined {
  const tokenId = asTokenId(args.token_id);
  const accountId = asAccountId(args.account_id, "account_id");
  const msg = isGiven(args.msg) ? asMessage(args.msg) : null;
  const token = loadOwnToken(tokenId, "nft_approve");
  const others = token.approvals.filter(([approvedId]) => approvedId !== accountId);
  if (others.length >= POAP_LIMITS.approvalsPerToken) {
    throw limitExceeded("approvals", POAP_LIMITS.approvalsPerToken, others.length + 1);
  }
  // Renewing stores nothing new, but the standard still asks for a yoctoNEAR.
  const excess = excessOver(others.length < token.approvals.length ? 1n : APPROVAL_COST, near.attachedDeposit());

  const approvalId = ++token.lastApprovalId;
  token.approvals = [...others, [accountId, approvalId]];
  tokens.save(tokenId, token);
  pay(caller(), excess);
  if (msg === null) return undefined;
  const hookArgs = stringifyJson({ token_id: tokenId, owner_id: caller(), approval_id: approvalId, msg });
  return withCall(NearPromise.new(accountId), "nft_on_approve", hookArgs, 0n, gasToPassOn(MIN_HOOK_GAS, 0));
}

/** If no account is given, every approval of the token ends. */
export function revoke(tokenId: string, accountId: string | null): void {
  requireOneYocto();
  const token = loadOwnToken(tokenId, accountId === null ? "nft_revoke_all" : "nft_revoke");
  const ended = token.approvals.filter(([approvedId]) => accountId === null || approvedId === accountId);
  token.approvals = token.approvals.filter((approval) => !ended.includes(approval));
  tokens.save(tokenId, token);
  refundApprovals(token.ownerId, ended);
}

export function isApproved(args: Args): boolean {
  const token = loadToken(asTokenId(args.token_id));
  const current = approvalIdOf(token, asAccountId(args.approved_account_id, "approved_account_id"));
  const asked = optional(args.approval_id, "approval_id", asCount);
  return current !== null && (asked === null || asked === current);
}
