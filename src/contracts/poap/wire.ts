// The POAP contract's interface as JSON: types and constants only, so a client can bundle it. docs/poap.md explains it.
import type { CollectionMetadata, Payout, Royalty, TokenMetadata } from "../shared/nft-wire";
import type { AccountId, ContractSourceMetadata, Decimal, Method, NoArgs, Optional, Page } from "../shared/wire";

export type { CollectionMetadata, Payout, Royalty, TokenMetadata };

/** A drop id below 2^64. It is accepted as a number or as a string, and returned as a number. */
type MintId = number | bigint | Decimal;

export const POAP_LIMITS = {
  /** A series' or the collection's metadata, as JSON. */
  metadataBytes: 32_768,
  /** The token's owner is the tenth, and markets need not accept a payout to more than ten accounts. */
  royaltyReceivers: 9,
  approvalsPerToken: 10,
  memoBytes: 1000,
  messageBytes: 16_384,
  /** The longest description of a drop that is read to find its funder. */
  dropInformationBytes: 32_768,
} as const;

/** Storage is charged at these flat sizes, which are enough whoever comes to own the token. */
export const POAP_STORAGE_BYTES = { token: 520, approval: 80, seriesBeyondMetadata: 1500 } as const;

/** The call that a drop makes to mint. Add the POAP contract as `receiver_id`. Its deposit is exactly one token's storage. */
export const POAP_MINT_CALL = {
  method_name: "nft_mint",
  args: "",
  attached_deposit: "5200000000000000000000",
  attached_gas: "10000000000000",
} as const;

/** The fields that the linkdrop fills in for that call. Spread them into a v2 call, or make them v3's `keypom_args`. */
export const POAP_MINT_FIELDS = {
  account_id_field: "receiver_id",
  drop_id_field: "mint_id",
  funder_id_field: "funder_id",
} as const;

export interface Series {
  series_id: number;
  mint_id: number | bigint;
  metadata: TokenMetadata;
  royalty: Royalty | null;
  owner_id: AccountId;
}

export interface Token {
  /** `<series_id>:<edition>`, with editions from 1. */
  token_id: string;
  series_id: number;
  owner_id: AccountId;
  metadata: TokenMetadata;
  approved_account_ids: Record<AccountId, number>;
  royalty: Royalty | null;
}

type OfAccount = { account_id: AccountId };
type OfToken = { token_id: string };
/** `series_id` wins if both are given. */
type OfSeries = Optional<{ series_id: number; mint_id: MintId }>;
type Transfer = OfToken & { receiver_id: AccountId } & Optional<{ approval_id: number; memo: string }>;
type Sale = { balance: Decimal } & Optional<{ max_len_payout: number }>;

export interface PoapViewMethods {
  /** Gives null for an unknown `series_id`, and panics for an unknown `mint_id`. */
  get_series_info: Method<OfSeries, Series | null>;
  get_series: Method<Page, Series[]>;
  get_supply_series: Method<NoArgs, number>;
  is_approved_minter: Method<OfAccount, boolean>;
  nft_supply_for_series: Method<OfSeries, Decimal>;
  nft_tokens_for_series: Method<OfSeries & Page, Token[]>;
  nft_metadata: Method<NoArgs, CollectionMetadata>;
  nft_token: Method<OfToken, Token | null>;
  nft_total_supply: Method<NoArgs, Decimal>;
  nft_tokens: Method<Page, Token[]>;
  nft_supply_for_owner: Method<OfAccount, Decimal>;
  nft_tokens_for_owner: Method<OfAccount & Page, Token[]>;
  nft_is_approved: Method<OfToken & { approved_account_id: AccountId } & Optional<{ approval_id: number }>, boolean>;
  nft_payout: Method<OfToken & Sale, Payout>;
  contract_source_metadata: Method<NoArgs, ContractSourceMetadata>;
}

export interface PoapChangeMethods {
  /**
   * Sets the collection up. The owner starts as a minter.
   * @init
   * @private
   */
  new: Method<{
    owner_id: AccountId;
    metadata: Pick<CollectionMetadata, "spec" | "name" | "symbol"> & Optional<CollectionMetadata>;
  }>;
  /**
   * Does the same as `new`, with a default name and symbol.
   * @init
   */
  new_default_meta: Method<{ owner_id: AccountId }>;
  add_approved_minter: Method<OfAccount>;
  remove_approved_minter: Method<OfAccount>;
  /** Gives the series id, and returns any excess deposit. The caller owns the series, and must be the drop's funder. */
  create_series: Method<
    { metadata: Optional<TokenMetadata> } & Optional<{ mint_id: MintId; royalty: Royalty }>,
    number
  >;
  update_mint_id: Method<{ old_mint_id: MintId; new_mint_id: MintId }>;
  /** Gives the token id. Any excess deposit goes to the funder. */
  nft_mint: Method<
    { mint_id: Decimal; receiver_id: AccountId; funder_id?: AccountId; keypom_args: Record<string, string | null> },
    string
  >;
  nft_transfer: Method<Transfer>;
  nft_transfer_call: Method<Transfer & { msg: string }, boolean>;
  nft_transfer_payout: Method<Transfer & Sale, Payout>;
  nft_approve: Method<OfToken & OfAccount & Optional<{ msg: string }>, unknown>;
  nft_revoke: Method<OfToken & OfAccount>;
  nft_revoke_all: Method<OfToken>;
}

/** These are logged under the standard `poap`. Mints and transfers are logged under `nep171`. */
export interface PoapEvents {
  series_created: { series_id: number; mint_id: Decimal; owner_id: AccountId };
  mint_id_changed: { series_id: number; old_mint_id: Decimal; new_mint_id: Decimal };
  minter_added: OfAccount;
  minter_removed: OfAccount;
}

/** A panic's message is the code, a space, and the facts as a JSON object. */
export type PoapErrorCode =
  | "InvalidJson"
  | "InvalidArgument"
  | "LimitExceeded"
  | "NotPayable"
  | "NotInitialized"
  | "AlreadyInitialized"
  | "UnknownFormat"
  | "InconsistentState"
  | "Unauthorized"
  | "OneYoctoRequired"
  | "InsufficientDeposit"
  | "GasTooLow"
  | "MintIdTaken"
  | "UnknownSeries"
  | "NotAMinter"
  | "FieldNotInjected"
  | "WrongFunder"
  | "FunderUnknown"
  | "SeriesSoldOut"
  | "UnknownToken"
  | "WrongApprovalId"
  | "AlreadyOwner";
