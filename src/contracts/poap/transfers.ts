// Transfers of tokens, as in NEP-171, and the payout that NEP-199 adds to them.
import { NearPromise } from "near-sdk-js";
import { approvalIdOf } from "../shared/approvals";
import { type Args, asAccountId, asCount, asText, isGiven, optional } from "../shared/args";
import { caller, type Ggas, thisAccount } from "../shared/context";
import { type ByteString, parseJson, promiseOutcome, stringifyJson } from "../shared/native";
import { withCall } from "../shared/promises";
import { type AccountNumbers, payoutOf } from "../shared/royalties";
import { asMessage, MIN_HOOK_GAS, refundApprovals } from "./approvals";
import { requireOneYocto } from "./deposits";
import { poapError } from "./errors";
import { logNftEvent } from "./events";
import { MAX_TRANSFER_GAS, gasToPassOn, gasUsed } from "./gas";
import { royaltyOf } from "./series";
import type { TokenRecord } from "./state";
import { asTokenId, loadToken, moveToken, seriesIdOfToken } from "./tokens";
import { type Payout, POAP_LIMITS } from "./wire";

/** Moving a token back may cost this much more than moving it out did. */
const RETURN_TOKEN_GAS: Ggas = 3_000;
/** The only answer that matters is `false`, so a longer one is not read. */
const MAX_ANSWER_BYTES = 64;

interface Transfer {
  tokenId: string;
  previousOwnerId: string;
  receiverId: string;
  /** The transfer has ended these approvals, but their storage is not refunded yet. */
  approvals: AccountNumbers;
}

function requireSender(token: TokenRecord, tokenId: string, approvalId: number | null): void {
  if (caller() === token.ownerId) return;
  const current = approvalIdOf(token, caller());
  if (current === null)
    throw poapError("Unauthorized", { token_id: tokenId, caller: caller(), allowed: token.ownerId });
  if (approvalId !== null && approvalId !== current) throw poapError("WrongApprovalId", { given: approvalId, current });
}

function send(args: Args): Transfer {
  requireOneYocto();
  const tokenId = asTokenId(args.token_id);
  const receiverId = asAccountId(args.receiver_id, "receiver_id");
  const memo = isGiven(args.memo) ? asText(args.memo, "memo", POAP_LIMITS.memoBytes) : undefined;
  const token = loadToken(tokenId);
  requireSender(token, tokenId, optional(args.approval_id, "approval_id", asCount));
  const { ownerId: previousOwnerId, approvals } = token;
  if (receiverId === previousOwnerId) throw poapError("AlreadyOwner", { token_id: tokenId, owner_id: receiverId });

  token.approvals = [];
  moveToken(tokenId, token, receiverId);
  logNftEvent("nft_transfer", {
    authorized_id: caller() === previousOwnerId ? undefined : caller(),
    old_owner_id: previousOwnerId,
    new_owner_id: receiverId,
    token_ids: [tokenId],
    memo,
  });
  return { tokenId, previousOwnerId, receiverId, approvals };
}

export function transfer(args: Args): void {
  const { previousOwnerId, approvals } = send(args);
  refundApprovals(previousOwnerId, approvals);
}

export function payout(args: Args): Payout {
  const tokenId = asTokenId(args.token_id);
  return payoutOf(loadToken(tokenId).ownerId, royaltyOf(seriesIdOfToken(tokenId)), args);
}

export function transferAndCall(args: Args): NearPromise {
  const msg = asMessage(args.msg);
  const sent = send(args);
  const hookArgs = stringifyJson({
    sender_id: caller(),
    previous_owner_id: sent.previousOwnerId,
    token_id: sent.tokenId,
    msg,
  });
  const resolverGas = gasUsed() + RETURN_TOKEN_GAS + MAX_TRANSFER_GAS;
  const hookGas = gasToPassOn(MIN_HOOK_GAS, resolverGas);
  return withCall(NearPromise.new(sent.receiverId), "nft_on_transfer", hookArgs, 0n, hookGas).then(
    withCall(NearPromise.new(thisAccount()), "nft_resolve_transfer", stringifyJson(sent), 0n, resolverGas),
  );
}

/** True if the token stays transferred: the receiver answered `false`, or has already passed it on. */
export function resolveTransfer(input: ByteString): boolean {
  const { tokenId, previousOwnerId, receiverId, approvals } = parseJson(input) as Transfer;
  const answer = promiseOutcome(0, MAX_ANSWER_BYTES);
  const token = loadToken(tokenId);
  if ((answer && parseJson(answer) === false) || token.ownerId !== receiverId) {
    refundApprovals(previousOwnerId, approvals);
    return true;
  }
  refundApprovals(receiverId, token.approvals);
  token.approvals = approvals;
  moveToken(tokenId, token, previousOwnerId);
  logNftEvent("nft_transfer", { old_owner_id: receiverId, new_owner_id: previousOwnerId, token_ids: [tokenId] });
  return false;
}
