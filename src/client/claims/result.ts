import type { ClaimedAsset, Outcome as AssetOutcome } from "../../contracts/linkdrop/wire/index";
import type { Client } from "../client";
import { eventData } from "../contract";
import type { Outcome } from "../near/outcome";

/** `returned`: it is back with the drop or its funder. `failed`: a call failed, and may have kept its deposit. */
export type DeliveredAsset = { outcome: AssetOutcome } & (
  | { kind: "near"; amount: bigint }
  | { kind: "ft"; contractId: string; amount: bigint }
  | { kind: "nft"; contractId: string; tokenId: string }
  | { kind: "call"; receiverId: string; method: string; deposit: bigint }
);

export interface ClaimResult {
  accountId: string;
  /** Whether everything arrived. Either way the use is spent. */
  isComplete: boolean;
  /** Whether something that did not arrive is kept for the account, which `collectUndelivered` then delivers. */
  isCollectable: boolean;
  /** False for a claim into an account that existed, and for a use that was spent without making the new one. */
  isAccountCreated: boolean;
  /** NEAR that was for a new account only, and went back to whoever paid. Not known, and zero, for a resumed claim. */
  withheldNear: bigint;
  /** Asset by asset. Null on other contracts, which do not report it. */
  assets: DeliveredAsset[] | null;
  /** Null on other contracts. */
  usesLeft: number | null;
  outcome: Outcome;
}

function readAsset(asset: ClaimedAsset, outcome: AssetOutcome): DeliveredAsset[] {
  if (Array.isArray(asset)) {
    return asset.map(({ receiver_id: receiverId, method_name: method, attached_deposit }) => ({
      kind: "call",
      receiverId,
      method,
      deposit: BigInt(attached_deposit),
      outcome,
    }));
  }
  if ("yoctonear" in asset) return [{ kind: "near", amount: BigInt(asset.yoctonear), outcome }];
  if ("token_id" in asset)
    return [{ kind: "nft", contractId: asset.nft_contract_id, tokenId: asset.token_id, outcome }];
  return [{ kind: "ft", contractId: asset.ft_contract_id, amount: BigInt(asset.ft_amount), outcome }];
}

export const deliveredAssets = ({ assets, outcomes }: { assets: ClaimedAsset[]; outcomes: AssetOutcome[] }) =>
  assets.flatMap((asset, index) => readAsset(asset, outcomes[index] ?? "failed"));

/** Keypom v3 logs events of the same names, without outcomes. */
export const claimEventOf = (client: Client, outcome: Outcome) =>
  [...eventData(client, outcome, "claim"), ...eventData(client, outcome, "create_account_and_claim")].find(
    ({ outcomes }) => Array.isArray(outcomes),
  );

/** What a claim's transaction itself tells. */
export function readClaim(
  client: Client,
  outcome: Outcome,
  accountId: string,
): Omit<ClaimResult, "isAccountCreated" | "withheldNear"> {
  const event = claimEventOf(client, outcome);
  if (!event) {
    // Older contracts return nothing, and then only the receipts tell.
    const isComplete =
      typeof outcome.value === "boolean" ? outcome.value : outcome.receipts.every(({ failure }) => !failure);
    return { accountId, isComplete, isCollectable: false, assets: null, usesLeft: null, outcome };
  }
  return {
    accountId: "account_id" in event ? event.account_id : event.new_account_id,
    isComplete: outcome.value === true,
    isCollectable: event.collectable === true,
    assets: deliveredAssets(event),
    usesLeft: event.uses_remaining,
    outcome,
  };
}
