// NEP-297 events. A list too long for the log is cut, and the event's `omitted` field counts what is missing.
import type { AccountId, Decimal, PublicKey } from "./common";
import type { FtAsset, NearAsset, NftAsset } from "./drops";
import type { ErrorCode, Facts, Refusal } from "./errors";

/** `returned`: it is back in the drop's stock or with whoever paid. `failed`: its deposit may have been kept. */
export type Outcome = "delivered" | "returned" | "failed";

export type CallSummary = {
  receiver_id: AccountId;
  method_name: string;
  attached_deposit: Decimal;
  attached_gas: Decimal;
};

/** The NEAR comes first, then the other assets in the use's order. Each call is a list of one. */
export type ClaimedAsset = NearAsset | FtAsset | (NftAsset & { token_id: string }) | CallSummary[];

type Claimed = {
  drop_id: string;
  public_key: PublicKey;
  key_id: number;
  use: number;
  assets: ClaimedAsset[];
  /** One for each asset. */
  outcomes: Outcome[];
  /** Present if the claimer can collect later what did not arrive. */
  collectable?: true;
};

/** Logged under the standard `keypom`, so that indexers written for it keep working. */
export interface KeypomEvents {
  drop_creation: { funder_id: AccountId; drop_id: string };
  drop_deletion: { funder_id: AccountId; drop_id: string };
  add_key: { drop_id: string; public_key: PublicKey }[];
  /** Links that were taken back. A link that is spent and has nothing to collect ends with no such event. */
  delete_key: { drop_id: string; public_key: PublicKey }[];
  claim: Claimed & { account_id: AccountId; uses_remaining: number };
  create_account_and_claim: Claimed & { new_account_id: AccountId; new_public_key: PublicKey; uses_remaining: number };
  /** A link that has no owner names the contract. */
  key_transfer: OwnerChange & {
    old_public_key: PublicKey;
    new_public_key: PublicKey;
    drop_id: string;
    token_id: string;
  };
}

type OwnerChange = { authorized_id?: AccountId; old_owner_id: AccountId; new_owner_id: AccountId };

/** Logged under the standard `nep171`, for links that are NFTs. */
export interface NftEvents {
  nft_mint: { owner_id: AccountId; token_ids: string[] }[];
  nft_burn: { owner_id: AccountId; token_ids: string[] }[];
  nft_transfer: (OwnerChange & { token_ids: string[] })[];
}

/** Without a contract it is a lazy drop's uses. */
type StockChange = { drop_id: string; contract_id: AccountId | null; amount: Decimal; token_ids?: string[] };

/** Logged under the standard `linkdrop`. */
export interface LinkdropEvents {
  /** The link is as it was. */
  claim_refused: Refusal & { drop_id: string; public_key: PublicKey };
  /** The assets are those that an earlier claim left undelivered. */
  collected: Claimed & { account_id: AccountId };
  /** A call was undone after it had been accepted, and its cost went back to the caller's balance. */
  change_undone: { code: ErrorCode; facts: Facts; drop_id: string; account_id: AccountId };
  key_replaced: { drop_id: string; old_public_key: PublicKey; new_public_key: PublicKey; allowance: Decimal };
  key_funded: { drop_id: string; public_key: PublicKey; amount: Decimal };
  /** Someone with full access had deleted one of these access keys, so the others are still on the account. */
  access_keys_left: { drop_id: string; count: number };
  keys_sold: { drop_id: string; buyer_id: AccountId; count: number; price: Decimal };
  sale_updated: { drop_id: string; change: string; account_ids?: AccountId[] };
  stock_added: StockChange;
  stock_withdrawn: StockChange & { receiver_id: AccountId; success: boolean };
  stock_written_off: StockChange;
  balance_added: { account_id: AccountId; amount: Decimal };
  balance_withdrawn: { account_id: AccountId; amount: Decimal; success: boolean };
  fees_withdrawn: { account_id: AccountId; amount: Decimal; success: boolean };
  account_created: { new_account_id: AccountId; amount: Decimal; success: boolean };
  settings_changed: { method: string; values: Facts };
}

type Logged<Standard, Events> = {
  [Name in keyof Events]: { standard: Standard; version: string; event: Name; data: Events[Name]; omitted?: number };
}[keyof Events];

export type ContractEvent =
  Logged<"keypom", KeypomEvents> | Logged<"linkdrop", LinkdropEvents> | Logged<"nep171", NftEvents>;
