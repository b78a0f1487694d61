// Calls are made by the account that holds everyone's tokens. So a contract is either a token, which gets only harmless
// calls, or the target of other calls. Whichever comes second is refused, and so nothing is stopped once it is funded.
import { thisAccount } from "../../shared/context";
import { LinkdropError } from "../errors";
import type { Asset } from "../state/assets";
import { roleRecordOf } from "../state/contract-roles";
import { settings } from "../state/settings";

const BANNED_EVERYWHERE = [
  "nft_transfer",
  "nft_transfer_call",
  "nft_approve",
  "nft_transfer_payout",
  "ft_transfer",
  "ft_transfer_call",
];

/** Links are NFTs of this contract, so a market believes these calls when they come from it. */
const NFT_HOOKS = ["nft_on_approve", "nft_on_revoke", "nft_on_transfer"];
const SPEAKS_FOR_NFTS = "the method speaks for this contract's own NFTs";

const HARMLESS = ["nft_mint", "nft_batch_mint", "ft_mint", "mint", "storage_deposit"];

export function isHarmless(method: string): boolean {
  return HARMLESS.includes(method);
}

export function whyMethodIsBanned(method: string): string | null {
  if (NFT_HOOKS.includes(method)) return SPEAKS_FOR_NFTS;
  return BANNED_EVERYWHERE.includes(method) ? "the method moves tokens" : null;
}

/** Why a token gets no such call. `who` says who made it one. */
export function onlyHarmlessCalls(who: string): string {
  return `${who} names the receiver as a token, so only ${HARMLESS.join(", ")} may be called there. Call it through another contract, or from a deployment of your own`;
}

export function whyReceiverIsBanned(receiver: string, method: string): string | null {
  if (receiver === thisAccount()) return "the receiver is this contract";
  if (isHarmless(method)) return null;
  // A drop from the first release may hold such a call.
  if (NFT_HOOKS.includes(method)) return SPEAKS_FOR_NFTS;
  const { pools, mark } = roleRecordOf(receiver);
  if (mark === "token") return onlyHarmlessCalls("the operator");
  return pools > 0 ? onlyHarmlessCalls("a drop") : null;
}

export function callNotAllowed({ contract, method }: Asset, reason: string): LinkdropError {
  return new LinkdropError("CallNotAllowed", { receiver_id: contract, method_name: method, reason });
}

export function requireMayBeToken(contract: string): void {
  const { callers, mark } = roleRecordOf(contract);
  const isReserved = mark === "call_target" || settings().trustedRoots.includes(contract);
  if (callers === 0 && !isReserved) return;
  const cause = isReserved ? "the operator keeps it for calls" : "a drop calls it, and could move its tokens";
  const reason = `${cause}. ${isReserved ? "Use" : "Wait until that drop is gone, or use"} a deployment of your own`;
  throw new LinkdropError("TokenNotAllowed", { contract_id: contract, reason });
}
