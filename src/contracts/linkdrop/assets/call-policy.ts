// Calls are made by the account that holds everyone's tokens, so a funder cannot be allowed to choose them freely.
import { thisAccount } from "../../shared/context";
import { LinkdropError } from "../errors";
import type { Asset } from "../state/assets";
import { tokenContract } from "../state/token-contracts";

const BANNED_EVERYWHERE = [
  "nft_transfer",
  "nft_transfer_call",
  "nft_approve",
  "nft_transfer_payout",
  "ft_transfer",
  "ft_transfer_call",
];

/** All that may be called on a contract whose tokens are held here. */
const HARMLESS = ["nft_mint", "nft_batch_mint", "ft_mint", "mint", "storage_deposit"];

/**
 * A token's first deposit reaches this account a block before its hook says so. For that block, no method with one of
 * these words may be called on a token that a drop names. Other methods may, since anyone can name any contract.
 */
const SPENDING_WORDS = ["transfer", "withdraw", "burn", "unregister", "approve"];

export function whyMethodIsBanned(method: string): string | null {
  return BANNED_EVERYWHERE.includes(method) ? "the method moves tokens" : null;
}

export function whyReceiverIsBanned(receiver: string, method: string): string | null {
  if (receiver === thisAccount()) return "the receiver is this contract";
  if (HARMLESS.includes(method)) return null;
  const { pools, stockedPools } = tokenContract(receiver);
  if (stockedPools > 0) return `this contract holds the receiver's tokens, and calls only ${HARMLESS.join(", ")} there`;
  if (pools > 0 && SPENDING_WORDS.some((word) => method.includes(word))) return "a drop awaits the receiver's tokens";
  return null;
}

export function callNotAllowed({ contract, method }: Asset, reason: string): LinkdropError {
  return new LinkdropError("CallNotAllowed", { receiver_id: contract, method_name: method, reason });
}
