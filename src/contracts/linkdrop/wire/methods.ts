// Every method but the callbacks, with its arguments and its result. The build makes the ABI from these two interfaces.
import type { CollectionMetadata, Payout } from "../../shared/nft-wire";
import type { Method } from "../../shared/wire";
import type { AccountId, BigNumber, Decimal, Hex, NoArgs, Optional, Page, PublicKey } from "./common";
import type {
  AddKeysV2,
  AddKeysV3,
  AssetData,
  ClaimMethod,
  CreateDropBatch,
  CreateDropV2,
  CreateDropV3,
  ExpectedKeyId,
  KeyPasswords,
  PriceLimit,
  SaleTerms,
  TokenGas,
} from "./drops";
import type {
  ClaimStatus,
  ContractRole,
  DropInfo,
  KeyInfo,
  LinkToken,
  Quote,
  Settings,
  Solvency,
  SourceMetadata,
  SourceMetadataView,
  Undelivered,
} from "./views";

type OfDrop = { drop_id: string };
type OfAccount = { account_id: AccountId };
type OfKey = { key: PublicKey };
type OfToken = { token_id: string };
/** A call that the link's key signs is about that link, and needs no id. */
type OfOwnToken = Optional<OfToken>;
/** `memo` is the link's new public key. Without `receiver_id`, it has no owner afterwards. */
type Transfer = OfOwnToken & { memo: PublicKey } & Optional<{ receiver_id: AccountId; approval_id: number }>;
type TokenSale = { balance: Decimal } & Optional<{ max_len_payout: number }>;

/** JSON text for each call of the use: one flat list, or one list for each function-call asset. */
export type UserArgs = (string | null)[] | ((string | null)[] | null)[];

export type ClaimOptions = Optional<{
  password: Hex;
  fc_args: UserArgs;
  /** Makes a claim safe to repeat: it is refused unless this is the link's next use. */
  use: number;
  /** Spends no use, and delivers the entry of `get_undelivered` with this index to its account. */
  collect: number;
}>;

export type AccountOptions = Optional<{
  full_access_keys: PublicKey[];
  limited_access_keys: { public_key: PublicKey; allowance: Decimal; receiver_id: AccountId; method_names: string }[];
  contract_bytes: number[];
  contract_bytes_base64: string;
  use_global_contract_hash: string;
  use_global_contract_account_id: AccountId;
}>;

export type QuoteOptions = Optional<{
  /** Who would pay. It decides fees, a sale's price and a few bytes of storage. */
  account_id: AccountId;
  /** Plain links to count on top of those listed. */
  key_count: number;
  nft_token_ids: string[];
}>;

export interface ViewMethods {
  get_key_balance: Method<OfKey, Decimal>;
  get_key_information: Method<OfKey, KeyInfo>;
  get_key_information_batch: Method<{ keys: PublicKey[] }, (KeyInfo | null)[]>;
  get_claim_status: Method<
    OfKey & ClaimOptions & Optional<{ account_id: AccountId; method: ClaimMethod }>,
    ClaimStatus
  >;
  get_undelivered: Method<OfKey & Page, Undelivered[]>;
  get_key_total_supply: Method<NoArgs, number>;
  get_keys: Method<Page, KeyInfo[]>;
  get_key_supply_for_drop: Method<OfDrop, number>;
  get_keys_for_drop: Method<OfDrop & Page, KeyInfo[]>;
  get_drop_information: Method<OfDrop | OfKey, DropInfo>;
  get_drop_information_batch: Method<{ drop_ids: string[] }, (DropInfo | null)[]>;
  get_asset_data: Method<OfDrop & Page, AssetData[]>;
  get_drop_total_supply: Method<NoArgs, number>;
  get_drops: Method<Page, DropInfo[]>;
  get_drop_supply_for_owner: Method<OfAccount, number>;
  get_drops_for_owner: Method<OfAccount & Page, DropInfo[]>;
  get_drop_supply_for_funder: Method<OfAccount, number>;
  get_drops_for_funder: Method<OfAccount & Page, DropInfo[]>;
  get_nft_supply_for_drop: Method<OfDrop & Optional<{ contract_id: AccountId }>, number>;
  get_nft_token_ids_for_drop: Method<OfDrop & Page & Optional<{ contract_id: AccountId }>, string[]>;
  can_user_add_keys: Method<OfDrop & OfAccount, boolean>;
  /** For a v2 FT drop, give the token's minimum storage balance as `ft_storage`. */
  quote_drop: Method<
    (CreateDropV2 | CreateDropV3) & OfAccount & QuoteOptions & Optional<{ ft_storage: Decimal }>,
    Quote
  >;
  quote_keys: Method<OfDrop & Partial<AddKeysV2 | AddKeysV3> & QuoteOptions, Quote>;
  /** What could be withdrawn now. */
  get_user_balance: Method<OfAccount, Decimal>;
  /** Unspent allowance that the contract cannot pay yet, and that `get_user_balance` leaves out. */
  get_waiting_gas_refund: Method<OfAccount, Decimal>;
  /** Null for an account with no drop, balance or metadata. */
  get_funder_info: Method<OfAccount, { balance: BigNumber; metadata: string | null } | null>;
  get_solvency: Method<NoArgs, Solvency>;
  get_settings: Method<NoArgs, Settings>;
  get_contract_role: Method<{ contract_id: AccountId }, { role: ContractRole | null; is_marked: boolean }>;
  contract_source_metadata: Method<NoArgs, SourceMetadataView>;
  get_next_drop_id: Method<NoArgs, number>;
  get_gas_price: Method<NoArgs, BigNumber>;
  get_root_account: Method<NoArgs, AccountId>;
  get_fees_collected: Method<NoArgs, Decimal>;
  get_fees_per_user: Method<OfAccount, [dropFee: Decimal, keyFee: Decimal] | null>;

  nft_metadata: Method<NoArgs, CollectionMetadata>;
  nft_token: Method<OfToken, LinkToken | null>;
  nft_total_supply: Method<NoArgs, Decimal>;
  nft_tokens: Method<Page, LinkToken[]>;
  nft_supply_for_owner: Method<OfAccount, Decimal>;
  nft_tokens_for_owner: Method<OfAccount & Page, LinkToken[]>;
  nft_is_approved: Method<OfToken & { approved_account_id: AccountId } & Optional<{ approval_id: number }>, boolean>;
  nft_payout: Method<OfToken & TokenSale, Payout>;
}

/** Gives the tokens up for good, and sends nothing. */
type WriteOff = Optional<{ write_off: boolean }>;

type SaleListChange = Method<OfDrop & { account_ids: AccountId[] }>;

export interface ChangeMethods {
  /**
   * Called by the contract's own account. Both accounts default to that one. With `funders`, only they may fund.
   * @init
   * @private
   */
  new: Method<
    Optional<{ root_account: AccountId; owner_id: AccountId; contract_metadata: SourceMetadata; funders: AccountId[] }>
  >;
  /** Called by the contract's own account, in the transaction that deploys new code. Gives the format version. */
  migrate: Method<NoArgs, number>;

  claim: Method<OfAccount & ClaimOptions, boolean>;
  create_account_and_claim: Method<{ new_account_id: AccountId; new_public_key: PublicKey } & ClaimOptions, boolean>;
  /** Like a claim's `collect`, for the account itself, which pays the gas. */
  collect: Method<{ public_key: PublicKey } & Optional<{ index: number; fc_args: UserArgs }>, boolean>;

  /** Gives the drop id for the v2 shape and `true` for the v3 shape. */
  create_drop: Method<CreateDropV2 | CreateDropV3, string | true>;
  create_drop_batch: Method<CreateDropBatch, true>;
  add_keys: Method<(AddKeysV2 | AddKeysV3) & ExpectedKeyId & PriceLimit, string | true>;
  delete_keys: Method<
    OfDrop & Optional<{ public_keys: PublicKey[]; limit: number; delete_on_empty: boolean; keep_empty_drop: boolean }>,
    true
  >;
  /** Payable. New passwords must guard the same uses. */
  reissue_key: Method<{ public_key: PublicKey; new_public_key: PublicKey } & KeyPasswords, true>;
  /** Payable. The deposit becomes the link's allowance. */
  top_up_key: Method<{ public_key: PublicKey }, true>;

  /** Moves a link to a new key. Its own key spends a prepaid move, and an account pays for the new allowance. */
  nft_transfer: Method<Transfer, true>;
  /** Gives false if the receiver refused the link, and its earlier owner has it again. */
  nft_transfer_call: Method<Transfer & { receiver_id: AccountId; msg: string }, boolean>;
  nft_transfer_payout: Method<Transfer & TokenSale, Payout>;
  /** With `msg`, it gives the answer of the approved account's `nft_on_approve`. */
  nft_approve: Method<OfOwnToken & OfAccount & Optional<{ msg: string }>, unknown>;
  nft_revoke: Method<OfOwnToken & OfAccount>;
  nft_revoke_all: Method<OfToken>;

  /** For the funder, while the drop has no links. */
  name_token_gas: Method<OfDrop & { token_gas: TokenGas }>;
  /** `msg` is the drop id, which a colon and the funder may follow. */
  ft_on_transfer: Method<{ sender_id: AccountId; amount: Decimal; msg: string }, "0">;
  nft_on_transfer: Method<{ sender_id: AccountId; token_id: string; msg: string }, false>;
  /** Payable, and open to anyone. Registers the contract with a token; what is not needed goes back to the caller. */
  register_ft_contract: Method<OfAccount, boolean>;
  register_uses: Method<OfDrop & { num_uses: number }>;
  unregister_uses: Method<OfDrop & { num_uses: number }>;
  refund_assets: Method<OfDrop & Optional<{ assets_to_refund: number }> & WriteOff, boolean>;
  withdraw_ft_balance: Method<
    OfDrop & { ft_contract_id: AccountId } & Optional<{ tokens_to_withdraw: Decimal }> & WriteOff,
    boolean
  >;
  /** With neither ids nor a limit, as many from the top as the gas allows. */
  withdraw_nft_tokens: Method<
    OfDrop & { nft_contract_id: AccountId } & Optional<{ token_ids: string[]; limit: number }> & WriteOff,
    boolean
  >;

  add_to_balance: Method<NoArgs, true>;
  withdraw_from_balance: Method<Optional<{ amount_to_withdraw: Decimal }>, boolean>;
  /** Payable. JSON text, which replaces the whole of the caller's. With none, it is removed. */
  set_funder_metadata: Method<Optional<{ metadata: string }>, true>;

  update_sale: Method<OfDrop & SaleTerms>;
  add_to_sale_allowlist: SaleListChange;
  remove_from_sale_allowlist: SaleListChange;
  add_to_sale_blocklist: SaleListChange;
  remove_from_sale_blocklist: SaleListChange;

  send: Method<{ public_key: PublicKey }, true>;
  create_account: Method<{ new_account_id: AccountId; new_public_key: PublicKey }, boolean>;
  create_account_advanced: Method<{ new_account_id: AccountId; options: AccountOptions }, boolean>;

  set_owner: Method<{ owner_id: AccountId }>;
  set_root_account: Method<{ root_account: AccountId }>;
  /** Called by the contract's own account, since a trusted root can take NEAR that others own. */
  add_trusted_root: Method<{ root_account: AccountId }>;
  remove_trusted_root: Method<{ root_account: AccountId }>;
  /** Called by the contract's own account. No new drop may give the contract the other role. */
  mark_contract: Method<{ contract_id: AccountId } & Optional<{ role: ContractRole }>>;
  /** Replaces the list of who may fund. With none, anyone may. */
  set_funders: Method<Optional<{ account_ids: AccountId[] }>>;
  set_contract_metadata: Method<{ contract_metadata: SourceMetadata }>;
  set_gas_price: Method<Optional<{ yocto_per_gas: BigNumber | Decimal; purchase_yocto_per_gas: BigNumber | Decimal }>>;
  set_fees: Method<Optional<{ drop_fee: Decimal; key_fee: Decimal }>>;
  set_fees_per_user: Method<OfAccount & { drop_fee: Decimal; key_fee: Decimal }>;
  withdraw_fees: Method<{ withdraw_to: AccountId }, boolean>;
  freeze_contract: Method<NoArgs>;
  unfreeze_contract: Method<NoArgs>;
  add_prohibited_method: Method<{ method: string }>;
  /** Accepted for Keypom's sake: every funder gets unspent allowance back. */
  add_to_refund_allowlist: Method<OfAccount>;
  remove_from_refund_allowlist: Method<OfAccount>;
}
