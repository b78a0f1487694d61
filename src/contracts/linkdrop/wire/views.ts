// What the views return.
import type { Royalty, TokenMetadata } from "../../shared/nft-wire";
import type { ContractSourceMetadata } from "../../shared/wire";
import type { AccountId, BigNumber, Decimal, PublicKey } from "./common";
import type { AssetData, CallV2, CallV3, ClaimMethod, ConfigV2, ConfigV3 } from "./drops";
import type { Refusal } from "./errors";

export type FtEntry = { amount: Decimal; contract_id: AccountId };
export type NftEntry = { token_id: string; contract_id: AccountId };

/** A link and its next use, under the names of NEP-452, its drafts, and Keypom v2 and v3. */
export interface KeyInfo {
  required_gas: Decimal;
  yoctonear: Decimal;
  ft_list: FtEntry[];
  /** Only tokens in stock. */
  nft_list: NftEntry[];
  yoctoNEAR: Decimal;
  balance: Decimal;
  ft_data: FtEntry[];
  nft_data: NftEntry[];
  drop_id: string;
  pk: PublicKey;
  cur_key_use: number;
  remaining_uses: number;
  last_used: BigNumber;
  /** An estimate of what is left, in yoctoNEAR. */
  allowance: BigNumber;
  key_id: number;
  fc_list: { methods: CallV3[] }[];
  pub_key: PublicKey;
  token_id: string;
  owner_id: AccountId;
  uses_remaining: number;
  metadata: string | null;
  recipient_id: AccountId | null;
  /** Who paid for the link and gets its refunds: the funder or a buyer. */
  payer_id: AccountId;
  /** The NEAR that its remaining uses and moves hold, with their reserve. This and the next are absent from the first release. */
  escrow?: Decimal;
  /** How many entries `get_undelivered` has for it. */
  undelivered?: number;
  /** Present if the link can move: how often its own key may still move it. */
  moves_left?: number;
  /** In a list, present if its tokens and calls were too large to show. */
  abridged?: true;
}

/** What did not arrive when a use was spent, and the one account that may collect it. */
export interface Undelivered {
  /** It can change when another entry of the link is collected. */
  index: number;
  account_id: AccountId;
  use: number;
  ft_list: FtEntry[];
  /** Any token of each of these collections. */
  nft_list: { contract_id: AccountId }[];
  fc_list: { methods: CallV3[] }[];
  required_gas: Decimal;
  /** If not, the account must register with the tokens by itself first. */
  pays_registration: boolean;
  /** The NEAR that it holds for deposits. */
  escrow: Decimal;
}

export type ContractRole = "token" | "call_target";

/** A link as an NFT. One that has no owner names the contract. */
export interface LinkToken {
  /** `<drop id>:<key id>`. */
  token_id: string;
  owner_id: AccountId;
  metadata: TokenMetadata;
  approved_account_ids: Record<AccountId, number>;
  royalty: Royalty;
}

export interface MoveTerms {
  /** How often the link's own key may still move it. */
  moves_left: number;
  /** What that key must attach. */
  required_gas: Decimal;
  /** What a move to an ed25519 key costs its owner or an approved account. */
  deposit: Decimal;
  owner_id: AccountId | null;
  /** The key that the link had when its passwords were set. Conventional passwords are made from that one. */
  password_key: PublicKey;
}

export interface ClaimStatus {
  claimable: boolean;
  /** Why not. A password that is needed but was not given to the view is no reason. */
  refusal: Refusal | null;
  /** The number of the next use, from 1. */
  use: number;
  uses_remaining: number;
  needs_password: boolean;
  /** Whether this use or a later one does. */
  has_passwords?: true;
  methods: ClaimMethod[];
  /** New accounts are made directly under this one. */
  root_account_id: AccountId;
  recipient_id: AccountId | null;
  required_gas: Decimal;
  /** The least deposit that `top_up_key` accepts, and the most that `reissue_key` costs. */
  top_up_cost: Decimal;
  /** The NEAR is for a new account only: `claim` returns it to whoever paid. */
  refund_deposit: boolean;
  funder_id: AccountId;
  drop_metadata: string | null;
  /** The last moment at which the next use can be claimed. */
  end_ns: Decimal | null;
  /** Claims take NFTs in turn, so a link is sure of those in `key_info` only if the drop holds no more. */
  nfts_in_stock: number;
  /** What `get_key_information` gives, so that one request shows a link. */
  key_info: KeyInfo;
  /** Present if the link can move. */
  move?: MoveTerms;
}

/** `token_gas` is absent unless the funder has named it, and `kept` unless claimers can still collect some of the stock. */
type StockedToken = { contract_id: AccountId; token_gas?: Decimal; kept?: Decimal };

export interface DropInfo {
  drop_id: string;
  owner_id: AccountId;
  deposit_per_use: Decimal;
  /** At most one of these four is present, and none when the drop does not fit Keypom v2's types. */
  simple?: { lazy_register: boolean | null };
  nft?: { sender_id: AccountId | null; contract_id: AccountId };
  ft?: { contract_id: AccountId; sender_id: AccountId | null; balance_per_use: Decimal; ft_storage: Decimal };
  fc?: { methods: (CallV2[] | null)[] };
  config: ConfigV2 | null;
  metadata: string | null;
  registered_uses: number;
  /** Asked by key, that key's next use; asked by id, the most that any use needs. */
  required_gas: Decimal;
  /** How many links were ever added. */
  next_key_id: number;
  funder_id: AccountId;
  max_key_uses: number;
  asset_data: AssetData[];
  drop_config: ConfigV3 | null;
  /** `token_ids` holds the bottom 100; `get_nft_token_ids_for_drop` pages through all. */
  nft_asset_data: (StockedToken & { token_ids: string[]; token_count: number })[];
  ft_asset_data: (StockedToken & { balance_avail: Decimal; registration_cost: Decimal })[];
  /** Links that are live now. */
  key_count: number;
  /** Uses spent, over all links. */
  claim_count: number;
  /** Links that were taken back. */
  deleted_key_count: number;
  /** Its deletion waits for a token withdrawal, or for another `delete_keys` to finish it. */
  closing: boolean;
  /** Present if it was too large to show whole. Only its ids, counts and amounts of stock are then complete. */
  abridged?: true;
}

/** What a call would cost, in yoctoNEAR. `total` is the sum of the seven items from `near` to `sale_price`. */
export interface Quote {
  total: Decimal;
  near: Decimal;
  call_deposits: Decimal;
  /** Registering claimers with tokens. What is not needed comes back. */
  token_registration: Decimal;
  /** Gas for the claims, and the prepaid moves. What is not burnt comes back. */
  allowance: Decimal;
  storage: Decimal;
  /** The part of `storage` that is set aside for failed deliveries and unseen gas. Absent from the first release. */
  reserve?: Decimal;
  fees: Decimal;
  sale_price: Decimal;
  /** What comes back if the links are deleted unclaimed. */
  refundable: Decimal;
  /** The part of `total` for the drop itself, paid once. */
  drop_cost: Decimal;
  /** What one more link costs, with an ed25519 key and no password, label, recipient or extra NEAR. */
  key_cost: Decimal;
  /** Not in `total`: taken from the funder's balance as the NFTs in `nft_token_ids` arrive, and returned later. */
  nft_storage: Decimal;
  required_gas: Decimal;
  /** The payer's balance in the contract, which pays what the deposit does not. */
  balance: Decimal;
}

/** Holdings against debts, in yoctoNEAR. */
export interface Solvency {
  holdings: Decimal;
  storage: Decimal;
  /** The part of `storage` that holds nothing but a balance. That balance stakes it, and frees it on leaving. */
  storage_staked_by_balances: Decimal;
  /** Storage that is paid for and refundable, but may not be in use. */
  storage_headroom: Decimal;
  /** Balances, fees, every live use's NEAR and everything in flight. */
  owed: Decimal;
  /** The part of `owed` that waits for a callback, and may have left the account. Absent from the first release. */
  in_flight?: Decimal;
  /** What the access keys were granted. What is left of it is at most this. */
  allowances: Decimal;
  cushion: Decimal;
  /** What is held beyond all of the above. */
  spare: Decimal;
  /** Unspent allowance that is promised to funders, and paid only out of `spare`. */
  gas_refunds: Decimal;
  /** Whether holdings cover storage, and `owed` less `in_flight`. Gas comes out of `allowances`. */
  solvent: boolean;
}

/** An argument that a contract without it would ignore. */
export type Feature =
  | "token_gas"
  | "extra_ft_amounts"
  | "registration_cost"
  | "collect"
  | "max_tries"
  | "prove_account"
  | "write_off"
  | "funder_in_msg"
  | "stock_in_msg"
  | "moves_per_key"
  | "nft_keys_config"
  | "funders";

export interface Settings {
  format_version: number;
  owner_id: AccountId;
  root_account: AccountId;
  trusted_roots: AccountId[];
  drop_fee: Decimal;
  key_fee: Decimal;
  yocto_per_gas: Decimal;
  purchase_yocto_per_gas: Decimal;
  frozen: boolean;
  prohibited_methods: string[];
  /** Absent from the first release. */
  features?: Feature[];
  /** Who may fund, or null if anyone may. Absent from the first release. */
  funders?: AccountId[] | null;
}

/** What the owner says about the deployed code. Both are empty until they are set. */
export type SourceMetadata = { version: string; link: string };

/** NEP-330. The first release gives only `version` and `link`. */
export type SourceMetadataView = SourceMetadata & Partial<Pick<ContractSourceMetadata, "standards" | "build_info">>;
