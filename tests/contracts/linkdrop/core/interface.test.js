// A released method must keep working, and every export can be called by anyone, so a change here is deliberate.
import test from "ava";
import { readWasm } from "../../../support/index.js";

const names = (text) => text.trim().split(/\s+/);

const LINKDROP = names(`
  claim create_account_and_claim get_key_balance get_key_information
  collect get_undelivered

  create_drop add_keys ft_on_transfer nft_on_transfer register_ft_contract register_uses add_to_balance top_up_key
  name_token_gas
  create_drop_batch resolve_on_success get_drop_information_batch set_funder_metadata get_funder_info
  delete_keys reissue_key refund_assets withdraw_ft_balance withdraw_nft_tokens unregister_uses withdraw_from_balance
  update_sale add_to_sale_allowlist remove_from_sale_allowlist add_to_sale_blocklist remove_from_sale_blocklist
  send create_account create_account_advanced

  nft_transfer_call resolve_transfer_call
  nft_transfer nft_transfer_payout nft_approve nft_revoke nft_revoke_all nft_is_approved nft_payout nft_metadata
  nft_token nft_total_supply nft_tokens nft_supply_for_owner nft_tokens_for_owner

  get_key_information_batch get_claim_status get_key_total_supply get_keys get_key_supply_for_drop get_keys_for_drop
  get_drop_information get_drop_total_supply get_drops get_drop_supply_for_owner get_drops_for_owner
  get_drop_supply_for_funder get_drops_for_funder get_nft_supply_for_drop get_nft_token_ids_for_drop can_user_add_keys
  quote_drop quote_keys get_user_balance get_waiting_gas_refund get_solvency get_settings contract_source_metadata
  get_next_drop_id get_gas_price get_root_account get_fees_collected get_fees_per_user get_asset_data get_contract_role

  set_owner set_root_account set_contract_metadata set_gas_price set_fees set_fees_per_user withdraw_fees
  freeze_contract unfreeze_contract add_prohibited_method add_to_refund_allowlist remove_from_refund_allowlist
  set_funders new migrate add_trusted_root remove_trusted_root mark_contract

  resolve_claim resolve_keys resolve_token_terms resolve_registration resolve_deletion resolve_withdrawal
  resolve_replacement resolve_payout resolve_account report_failure

  __contract_abi
`);

const POAP = names(`
  new new_default_meta add_approved_minter remove_approved_minter is_approved_minter
  create_series update_mint_id get_series_info get_supply_series get_series nft_supply_for_series nft_tokens_for_series
  nft_mint resolve_mint refuse_mint
  nft_transfer nft_transfer_call nft_resolve_transfer nft_token nft_metadata
  nft_approve nft_revoke nft_revoke_all nft_is_approved
  nft_total_supply nft_tokens nft_supply_for_owner nft_tokens_for_owner
  nft_payout nft_transfer_payout
  contract_source_metadata __contract_abi
`);

const TRIAL = names(`
  setup release execute callback create_account_and_claim finish_exit report_failure
  get_rules get_key_information get_drop_information
  contract_source_metadata __contract_abi
`);

const BUILDS = { linkdrop: LINKDROP, "plain/linkdrop": LINKDROP, poap: POAP, trial: TRIAL };

for (const [wasm, methods] of Object.entries(BUILDS)) {
  test(`build/${wasm}.wasm exports exactly its listed methods`, (t) => {
    const exported = WebAssembly.Module.exports(new WebAssembly.Module(readWasm(wasm)));
    const functions = exported.filter(({ kind }) => kind === "function").map(({ name }) => name);
    t.deepEqual(functions.toSorted(), methods.toSorted());
  });
}
