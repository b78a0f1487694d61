// Arguments that each method accepts, with every optional field filled in. A value's JavaScript type says what it is.
import { NEAR, newKey, TGAS } from "../../../../support/index.js";
import { HASH } from "./extremes.js";

const FAR_FUTURE = 2n ** 63n;

/** `stage` has the drops "sale", "single", "stocked", "linkless" and "nfts", and `key` is a link of "sale". A `!` marks a required field. */
export function validArguments({ ft, nft, recorder, alice, funder, lazyId }, key) {
  const fields = { account_id_field: "a", drop_id_field: "d", key_id_field: "k", funder_id_field: "f" };
  const time = { start: FAR_FUTURE, end: FAR_FUTURE + 9n, throttle: 1n, interval: 1n };
  const terms = { max_num_keys: 9, price_per_key: 1n, auto_withdraw_funds: true, start: 1n, end: FAR_FUTURE };
  const sale = { ...terms, allowlist: [alice], blocklist: [funder] };
  const call = {
    "receiver_id!": recorder,
    "method_name!": "record",
    "args!": "{}",
    "attached_deposit!": 1n,
    attached_gas: 9n * TGAS,
    receiver_to_claimer: false,
    user_args_rule: "AllUser",
  };
  const keyData = () => [
    { "public_key!": newKey(), password_by_use: { 1: HASH }, metadata: "m", key_owner: alice, recipient_id: alice },
    { "public_key!": newKey(), password: HASH, extra_yoctonear: 0n },
  ];
  const v2Keys = () => ({
    public_keys: [newKey()],
    passwords_per_use: [[{ "pw!": HASH, "key_use!": 1 }]],
    recipients: [alice],
  });
  const v3 = {
    "drop_id!": "new",
    key_data: keyData(),
    "asset_data!": [
      {
        "uses!": 1,
        "assets!": [
          { "yoctonear!": 1n },
          { "ft_contract_id!": ft, "ft_amount!": 1n, "registration_cost!": 1n },
          { "nft_contract_id!": nft },
          [{ ...call, keypom_args: fields }],
        ],
        config: {
          time,
          permissions: "claim",
          prove_account: true,
          max_tries: 2,
          account_creation_keypom_args: fields,
          root_account_id: alice,
          refund_deposit: true,
        },
      },
    ],
    drop_config: {
      metadata: "m",
      delete_empty_drop: true,
      extra_allowance_per_key: 1n,
      required_gas: 0n,
      auto_withdraw: true,
      sale,
      moves_per_key: 1,
      nft_keys_config: { token_metadata: { title: "t", copies: 1 }, royalties: { [alice]: 1 } },
    },
    token_gas: { [ft]: 9n * TGAS },
    keep_excess_deposit: true,
  };
  const usage = {
    permissions: "claim",
    refund_deposit: true,
    auto_delete_drop: true,
    auto_withdraw: true,
    account_creation_fields: fields,
  };
  const v2 = {
    "deposit_per_use!": 1n,
    drop_id: 5_000_000_000n,
    ...v2Keys(),
    metadata: "m",
    required_gas: 100n * TGAS,
    config: { uses_per_key: 1, time, root_account_id: alice, usage, sale },
    fc: { "methods!": [[{ ...call, ...fields }]] },
  };
  const limitedKey = { "public_key!": newKey(), "allowance!": 1n, "receiver_id!": alice, "method_names!": "a" };
  const page = { from_index: 0n, limit: 1 };
  const [ofKey, ofAccount, ofRoot] = [{ "key!": key }, { "account_id!": alice }, { "root_account!": alice }];
  const [ofSale, ofStocked] = [{ "drop_id!": "sale" }, { "drop_id!": "stocked" }];
  const saleList = { ...ofSale, "account_ids!": [alice] };
  const lazyUses = { "drop_id!": lazyId, "num_uses!": 1 };
  const metadata = { "version!": "1", "link!": "https://example.com" };
  const ofToken = { "token_id!": "nfts:0" };
  const transfer = () => ({ ...ofToken, "memo!": newKey(), receiver_id: funder, approval_id: 0 });
  const tokenSale = { "balance!": 1n, max_len_payout: 9 };
  const claim = { use: 1, fc_args: ["{}"] };

  return [
    ["claim", { ...ofAccount, ...claim }],
    ["create_account_and_claim", { "new_account_id!": alice, "new_public_key!": newKey(), ...claim }],
    ["create_drop", v3],
    ["create_drop", v2],
    [
      "create_drop",
      { deposit_per_use: 1n, simple: { lazy_register: true }, public_keys: [newKey()], passwords_per_key: [HASH] },
    ],
    [
      "create_drop",
      {
        deposit_per_use: 1n,
        ft: { "contract_id!": ft, "balance_per_use!": 1n, sender_id: alice, registration_cost: 1n },
      },
    ],
    ["create_drop", { deposit_per_use: 1n, nft: { "contract_id!": nft, sender_id: alice } }],
    ["add_keys", { ...ofSale, key_data: keyData(), first_key_id: 1, max_price_per_key: 1n }],
    ["add_keys", { ...ofSale, ...v2Keys() }],
    ["add_keys", { ...ofStocked, key_data: [{ "public_key!": newKey(), extra_ft_amounts: { [ft]: 1n } }] }],
    [
      "create_drop_batch",
      {
        "drop_ids!": ["batched"],
        "asset_datas!": [[{ "uses!": 1, "assets!": [{ "yoctonear!": 1n }] }]],
        "drop_configs!": [{ metadata: "m" }],
        change_user_metadata: "{}",
        on_success: { "receiver_id!": recorder, "method_name!": "record", "args!": "{}", "attached_deposit!": 1n },
        keep_excess_deposit: true,
      },
    ],
    ["get_drop_information_batch", { "drop_ids!": ["sale"] }],
    ["set_funder_metadata", { metadata: "{}" }],
    ["get_funder_info", ofAccount],
    ["name_token_gas", { "drop_id!": "linkless", "token_gas!": { [ft]: 9n * TGAS } }],
    ["ft_on_transfer", { "sender_id!": funder, "amount!": 1n, "msg!": "stocked" }],
    ["nft_on_transfer", { "sender_id!": funder, "token_id!": "t", "msg!": "stocked" }],
    ["register_ft_contract", { "account_id!": ft }],
    ["register_uses", lazyUses],
    ["unregister_uses", lazyUses],
    ["top_up_key", { "public_key!": key }],
    ["reissue_key", { "public_key!": key, "new_public_key!": newKey() }],
    ["nft_transfer", transfer()],
    ["nft_transfer_call", { ...ofToken, "memo!": newKey(), "receiver_id!": funder, "msg!": "m" }],
    ["nft_transfer_payout", { ...transfer(), ...tokenSale }],
    ["nft_approve", { ...ofToken, "account_id!": ft, msg: "m" }],
    ["nft_revoke", { ...ofToken, ...ofAccount }],
    ["nft_revoke_all", ofToken],
    ["nft_token", ofToken],
    ["nft_tokens", page],
    ["nft_supply_for_owner", ofAccount],
    ["nft_tokens_for_owner", { ...ofAccount, ...page }],
    ["nft_is_approved", { ...ofToken, "approved_account_id!": alice, approval_id: 0 }],
    ["nft_payout", { ...ofToken, ...tokenSale }],
    ["delete_keys", { ...ofSale, public_keys: [key], limit: 1, delete_on_empty: false, keep_empty_drop: true }],
    ["refund_assets", { "drop_id!": "single", assets_to_refund: 1 }],
    ["withdraw_ft_balance", { ...ofStocked, "ft_contract_id!": ft, tokens_to_withdraw: 1n, write_off: false }],
    ["withdraw_nft_tokens", { ...ofStocked, "nft_contract_id!": nft, token_ids: ["t"] }],
    ["withdraw_nft_tokens", { ...ofStocked, nft_contract_id: nft, limit: 1 }],
    ["withdraw_from_balance", { amount_to_withdraw: 1n }],
    ["update_sale", { ...ofSale, ...terms }],
    ...["add_to", "remove_from"].flatMap((verb) => [
      [`${verb}_sale_allowlist`, saleList],
      [`${verb}_sale_blocklist`, saleList],
      [`${verb}_refund_allowlist`, ofAccount],
    ]),
    ["send", { "public_key!": newKey() }],
    ["create_account", { "new_account_id!": alice, "new_public_key!": newKey() }],
    [
      "create_account_advanced",
      {
        "new_account_id!": alice,
        "options!": { full_access_keys: [newKey()], limited_access_keys: [limitedKey], contract_bytes: [0] },
      },
    ],
    ...["get_key_balance", "get_key_information", "get_drop_information"].map((view) => [view, ofKey]),
    ["get_key_information_batch", { "keys!": [key] }],
    ["get_claim_status", { ...ofKey, account_id: alice, method: "claim", use: 1 }],
    ["get_undelivered", { ...ofKey, ...page }],
    ["collect", { "public_key!": key, index: 0 }],
    ["get_asset_data", { ...ofSale, ...page }],
    ["get_contract_role", { "contract_id!": ft }],
    ["mark_contract", { "contract_id!": alice, role: "token" }],
    ["set_funders", { account_ids: [funder] }],
    ["get_keys", page],
    ["get_drops", page],
    ["get_key_supply_for_drop", ofSale],
    ["get_keys_for_drop", { ...ofSale, ...page }],
    ...["owner", "funder"].flatMap((role) => [
      [`get_drop_supply_for_${role}`, ofAccount],
      [`get_drops_for_${role}`, { ...ofAccount, ...page }],
    ]),
    ["get_nft_supply_for_drop", { ...ofStocked, contract_id: nft }],
    ["get_nft_token_ids_for_drop", { ...ofStocked, contract_id: nft, ...page }],
    ["can_user_add_keys", { ...ofSale, ...ofAccount }],
    ["quote_drop", { ...ofAccount, "deposit_per_use!": NEAR, key_count: 1, nft_token_ids: ["t"], ft_storage: 1n }],
    ["quote_keys", { ...ofSale, account_id: funder, key_count: 1 }],
    ...["get_user_balance", "get_waiting_gas_refund", "get_fees_per_user"].map((view) => [view, ofAccount]),
    ["set_root_account", ofRoot],
    ["add_trusted_root", ofRoot],
    ["remove_trusted_root", ofRoot],
    ["set_contract_metadata", { "contract_metadata!": metadata }],
    ["set_gas_price", { yocto_per_gas: 100_000_000n, purchase_yocto_per_gas: 1_000_000_000n }],
    ["set_fees", { drop_fee: 0n, key_fee: 0n }],
    ["set_fees_per_user", { ...ofAccount, "drop_fee!": 0n, "key_fee!": 0n }],
    ["add_prohibited_method", { "method!": "m" }],
    ["withdraw_fees", { "withdraw_to!": alice }],
    ["set_owner", { "owner_id!": alice }],
    ["new", { root_account: alice, owner_id: alice, contract_metadata: metadata, funders: [funder] }],
  ];
}
