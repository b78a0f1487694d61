// What a funder sends to describe a drop, in Keypom v2's shape and in v3's.
import type { Royalty, TokenMetadata } from "../../shared/nft-wire";
import type { AccountId, Decimal, Hex, Nanoseconds, Optional, PublicKey } from "./common";

/** Where the contract writes facts that the receiver can rely on. A dot descends into an object. */
export type InjectedFields = Optional<{
  account_id_field: string;
  drop_id_field: string;
  key_id_field: string;
  funder_id_field: string;
}>;

export type TimeRules = Optional<{
  start: Nanoseconds;
  end: Nanoseconds;
  throttle: Nanoseconds;
  interval: Nanoseconds;
}>;

export type ClaimMethod = "claim" | "create_account_and_claim";

/** `MarkersOnly` lets the claimer fill upper-case markers such as `"INSERT_NAME"` and change nothing else. */
export type UserArgsRule = "AllUser" | "FunderPreferred" | "UserPreferred" | "MarkersOnly";

export type SaleTerms = Optional<{
  max_num_keys: number;
  price_per_key: Decimal;
  auto_withdraw_funds: boolean;
  start: Nanoseconds;
  end: Nanoseconds;
}>;

export type SaleConfig = SaleTerms & Optional<{ allowlist: AccountId[]; blocklist: AccountId[] }>;

export type CallRules = Optional<{
  /** No call is made unless the claiming account exists. */
  prove_account: boolean;
  /** A call that failed may be tried again, up to this many times in all. Each try has its own deposit. */
  max_tries: number;
}>;

export type UsageConfig = CallRules &
  Optional<{
    permissions: ClaimMethod;
    refund_deposit: boolean;
    auto_delete_drop: boolean;
    auto_withdraw: boolean;
    account_creation_fields: InjectedFields;
  }>;

export type ConfigV2 = Optional<{
  uses_per_key: number;
  time: TimeRules;
  root_account_id: AccountId;
  usage: UsageConfig;
  sale: SaleConfig;
}>;

type CallBase = {
  /** May be empty with `receiver_to_claimer`. */
  receiver_id: string;
  method_name: string;
  /** A JSON object as text. Empty means `{}`. */
  args: string;
  attached_deposit: Decimal;
} & Optional<{ attached_gas: Decimal; receiver_to_claimer: boolean; user_args_rule: UserArgsRule }>;

export type CallV2 = CallBase & InjectedFields;

/** With no `attached_gas`, or zero, a call gets a share of the gas that the claim does not need. */
export type CallV3 = CallBase & Optional<{ keypom_args: InjectedFields }>;

export type KeysV2 = Optional<{
  public_keys: PublicKey[];
  passwords_per_use: ({ pw: Hex; key_use: number }[] | null)[];
  passwords_per_key: (Hex | null)[];
  /** For each key, the one account that may claim it. */
  recipients: (AccountId | null)[];
}>;

/** By token contract: the gas that it burns in one call. */
export type TokenGas = Record<AccountId, Decimal>;

export type CreateDropV2 = { deposit_per_use: Decimal } & KeysV2 &
  Optional<{
    drop_id: Decimal;
    config: ConfigV2;
    metadata: string;
    required_gas: Decimal;
    token_gas: TokenGas;
    simple: Optional<{ lazy_register: boolean }>;
    nft: { contract_id: AccountId } & Optional<{ sender_id: AccountId }>;
    ft: { contract_id: AccountId; balance_per_use: Decimal } & Optional<{
      sender_id: AccountId;
      /** For a token that does not say what registration costs. */
      registration_cost: Decimal;
    }>;
    fc: { methods: (CallV2[] | null)[] };
  }>;

export type NearAsset = { yoctonear: Decimal };
export type FtAsset = { ft_contract_id: AccountId; registration_cost: Decimal; ft_amount: Decimal };
export type NftAsset = { nft_contract_id: AccountId };
export type Asset = NearAsset | FtAsset | NftAsset | CallV3[] | null;

export type UseConfig = CallRules &
  Optional<{
    time: TimeRules;
    permissions: ClaimMethod;
    account_creation_keypom_args: InjectedFields;
    root_account_id: AccountId;
    refund_deposit: boolean;
  }>;

/** The next `uses` uses of every key. */
export type AssetData = { uses: number; assets: Asset[] } & Optional<{ config: UseConfig }>;

export type KeyPasswords = Optional<{
  /** Stored hashes by use number, from "1". */
  password_by_use: Record<string, Hex>;
  /** One stored hash for every use. */
  password: Hex;
}>;

export type KeyData = { public_key: PublicKey } & KeyPasswords &
  Optional<{
    metadata: string;
    /** The owner of its NFT. In a drop without `nft_keys_config` it is only a label. */
    key_owner: AccountId;
    /** The one account that may claim this link. */
    recipient_id: AccountId;
    /** Added to this link's NEAR. Only in a one-use drop whose use has a NEAR asset, which may be "0". */
    extra_yoctonear: Decimal;
    /** By token contract: added to each use that gives the token. Only from the funder of a v3 drop. */
    extra_ft_amounts: Record<AccountId, Decimal>;
  }>;

export type ConfigV3 = Optional<{
  metadata: string;
  add_key_allowlist: AccountId[];
  delete_empty_drop: boolean;
  extra_allowance_per_key: Decimal;
  /** Funds each link for this much gas instead of 100 TGas. "0" means the least that each use needs. */
  required_gas: Decimal;
  auto_withdraw: boolean;
  sale: SaleConfig;
  /** How often each link's own key may move it. Every move is prepaid. With `nft_keys_config` the default is 1. */
  moves_per_key: number;
  /** Makes the links NFTs, with owners, approvals and royalties. */
  nft_keys_config: Optional<{ token_metadata: Optional<TokenMetadata>; royalties: Royalty }>;
}>;

export type CreateDropV3 = { drop_id: string; key_data: KeyData[]; asset_data: AssetData[] } & Optional<{
  drop_config: ConfigV3;
  token_gas: TokenGas;
  keep_excess_deposit: boolean;
}>;

/** The three lists have one entry for each drop. */
export type CreateDropBatch = {
  drop_ids: string[];
  asset_datas: AssetData[][];
  drop_configs: (ConfigV3 | null)[];
} & Optional<{
  /** A JSON object as text, whose members are set in the funder's metadata. */
  change_user_metadata: string;
  /** Made once the drops exist. Its deposit comes from what they leave of the caller's. */
  on_success: { receiver_id: AccountId; method_name: string; args: string; attached_deposit: Decimal };
  keep_excess_deposit: boolean;
}>;

export type AddKeysV2 = { drop_id: string; public_keys: PublicKey[] } & KeysV2;

export type AddKeysV3 = { drop_id: string; key_data: KeyData[] } & Optional<{ keep_excess_deposit: boolean }>;

/** Makes `add_keys` safe to repeat: it is refused unless the first new link would get this key id. */
export type ExpectedKeyId = Optional<{ first_key_id: number }>;

/** Keeps a funder who raises the price at the last moment from taking the difference out of the buyer's balance. */
export type PriceLimit = Optional<{ max_price_per_key: Decimal }>;
