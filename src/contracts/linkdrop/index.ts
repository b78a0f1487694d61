// The linkdrop contract's entry points. Each one only hands over; wire/methods.ts has their arguments and results.
// The SDK declares a function here for each method, so no import may have the name of a method.
import { NearBindgen, type NearPromise } from "near-sdk-js";
import { type Args, asAccountId, parseArguments } from "../shared/args";
import { call, newMethod, useOwnState, view } from "../shared/bindgen";
import { caller } from "../shared/context";
import { throwReported } from "../shared/errors";
import type { ByteString } from "../shared/native";
import type { Payout } from "../shared/nft-wire";
import { flushTables } from "../shared/table";
import { beginClaim, collectAsAccount } from "./claims/begin";
import { resolveClaim } from "./claims/deliver";
import { createDrop } from "./funding";
import { addKeys } from "./funding/add-links";
import { resolveKeys } from "./funding/confirm-links";
import { createDropBatch } from "./funding/create-batch";
import { setFunderMetadata } from "./funding/funder-metadata";
import { resolveOnSuccess } from "./funding/on-success";
import { sendToKey } from "./funding/send";
import { receiveFt, receiveNft, registerUses, unregisterUses } from "./funding/stock";
import { nameTokenGas } from "./funding/token-gas";
import { registerWithToken, resolveRegistration, resolveTokenTerms } from "./funding/token-registration";
import { topUpKey } from "./funding/top-up";
import { addToBalance, availableBalance, waitingGasRefund } from "./ledger/balances";
import { resolvePayout, withdrawFromBalance } from "./ledger/payouts";
import { resolveTransferCall } from "./lifecycle/nft-hooks";
import { resolveReplacement } from "./lifecycle/replace-key";
import { changeAsOwner, changeSettings, initialize, checkFormat, withdrawFees } from "./owner";
import { deleteKeys, resolveDeletion } from "./refunds/delete-links";
import { reissueKey } from "./refunds/reissue";
import { refundAssets, resolveWithdrawal, withdrawFt, withdrawNfts } from "./refunds/withdraw-stock";
import { createAccount, createAccountAdvanced, resolveAccount } from "./registrar";
import { addToSaleList, removeFromSaleList, updateSale } from "./sales";
import { drops, findDrop } from "./state/drops";
import { links } from "./state/links";
import { ALL_NFTS, nftCount } from "./state/movables";
import { settings } from "./state/settings";
import { totals } from "./state/totals";
import { approve, revoke } from "./transfers/approvals";
import { transferLink } from "./transfers/transfer";
import { getContractRole, getFeesPerUser, getSettings, getSolvency, getSourceMetadata } from "./views/contract";
import * as dropViews from "./views/drops";
import { getFunderInfo } from "./views/funders";
import * as keyViews from "./views/keys";
import * as nftViews from "./views/nfts";
import { quoteDrop, quoteKeys } from "./views/quotes";
import type { ViewMethods } from "./wire";

type View<Name extends keyof ViewMethods> = ViewMethods[Name]["result"];
type Change = NearPromise | boolean | string | number;

@NearBindgen({})
class Linkdrop {
  // NEP-452

  /** Resolves to true only if every asset arrived. */
  @call({ signedByLink: true })
  claim(input: ByteString): Change {
    return beginClaim("claim", input);
  }

  @call({ signedByLink: true })
  create_account_and_claim(input: ByteString): Change {
    return beginClaim("create_account_and_claim", input);
  }

  @view({})
  get_key_balance(args: Args): View<"get_key_balance"> {
    return keyViews.getKeyBalance(args);
  }

  @view({})
  get_key_information(args: Args): View<"get_key_information"> {
    return keyViews.getKeyInformation(args);
  }

  // What did not arrive

  @call({})
  collect(args: Args): Change {
    return collectAsAccount(args);
  }

  @view({})
  get_undelivered(args: Args): View<"get_undelivered"> {
    return keyViews.getUndelivered(args);
  }

  // Funding

  @call({ payableFunction: true })
  create_drop(args: Args): Change {
    return createDrop(args);
  }

  @call({ payableFunction: true })
  create_drop_batch(args: Args): Change {
    return createDropBatch(args);
  }

  @call({ payableFunction: true })
  set_funder_metadata(args: Args): Change {
    return setFunderMetadata(args);
  }

  @call({ payableFunction: true })
  add_keys(args: Args): Change {
    return addKeys(args);
  }

  @call({})
  name_token_gas(args: Args): void {
    nameTokenGas(args);
  }

  @call({})
  ft_on_transfer(args: Args): Change {
    return receiveFt(args);
  }

  @call({})
  nft_on_transfer(args: Args): Change {
    return receiveNft(args);
  }

  @call({ payableFunction: true })
  register_ft_contract(args: Args): Change {
    return registerWithToken(args);
  }

  @call({ payableFunction: true })
  register_uses(args: Args): void {
    registerUses(args);
  }

  @call({ payableFunction: true })
  add_to_balance(): Change {
    return addToBalance(caller());
  }

  @call({ payableFunction: true })
  top_up_key(args: Args): Change {
    return topUpKey(args);
  }

  // Taking back

  @call({})
  delete_keys(args: Args): Change {
    return deleteKeys(args);
  }

  @call({ payableFunction: true })
  reissue_key(args: Args): Change {
    return reissueKey(args);
  }

  @call({})
  refund_assets(args: Args): Change {
    return refundAssets(args);
  }

  @call({})
  withdraw_ft_balance(args: Args): Change {
    return withdrawFt(args);
  }

  @call({})
  withdraw_nft_tokens(args: Args): Change {
    return withdrawNfts(args);
  }

  @call({ payableFunction: true })
  unregister_uses(args: Args): void {
    unregisterUses(args);
  }

  @call({})
  withdraw_from_balance(args: Args): Change {
    return withdrawFromBalance(args);
  }

  // Links that move, and links as NFTs

  @call({ payableFunction: true })
  nft_transfer(args: Args): Change {
    return transferLink("nft_transfer", args);
  }

  @call({ payableFunction: true })
  nft_transfer_call(args: Args): Change {
    return transferLink("nft_transfer_call", args);
  }

  @call({ payableFunction: true })
  nft_transfer_payout(args: Args): Change {
    return transferLink("nft_transfer_payout", args);
  }

  @call({ payableFunction: true })
  nft_approve(args: Args): Change | null {
    return approve(args);
  }

  @call({ payableFunction: true })
  nft_revoke(args: Args): void {
    revoke(args, false);
  }

  @call({ payableFunction: true })
  nft_revoke_all(args: Args): void {
    revoke(args, true);
  }

  @view({})
  nft_metadata(): View<"nft_metadata"> {
    return nftViews.getCollection();
  }

  @view({})
  nft_token(args: Args): View<"nft_token"> {
    return nftViews.getToken(args);
  }

  @view({})
  nft_total_supply(): View<"nft_total_supply"> {
    return `${nftCount(ALL_NFTS)}`;
  }

  @view({})
  nft_tokens(args: Args): View<"nft_tokens"> {
    return nftViews.getTokens(ALL_NFTS, args);
  }

  @view({})
  nft_supply_for_owner(args: Args): View<"nft_supply_for_owner"> {
    return `${nftCount(asAccountId(args.account_id, "account_id"))}`;
  }

  @view({})
  nft_tokens_for_owner(args: Args): View<"nft_tokens_for_owner"> {
    return nftViews.getTokens(asAccountId(args.account_id, "account_id"), args);
  }

  @view({})
  nft_is_approved(args: Args): View<"nft_is_approved"> {
    return nftViews.isApproved(args);
  }

  @view({})
  nft_payout(args: Args): View<"nft_payout"> {
    return nftViews.getPayout(args);
  }

  // Sales

  @call({ payableFunction: true })
  update_sale(args: Args): void {
    updateSale(args);
  }

  @call({ payableFunction: true })
  add_to_sale_allowlist(args: Args): void {
    addToSaleList(args, "allowlist");
  }

  @call({ payableFunction: true })
  remove_from_sale_allowlist(args: Args): void {
    removeFromSaleList(args, "allowlist");
  }

  @call({ payableFunction: true })
  add_to_sale_blocklist(args: Args): void {
    addToSaleList(args, "blocklist");
  }

  @call({ payableFunction: true })
  remove_from_sale_blocklist(args: Args): void {
    removeFromSaleList(args, "blocklist");
  }

  // near-linkdrop

  @call({ payableFunction: true })
  send(args: Args): Change {
    return sendToKey(args);
  }

  @call({ payableFunction: true })
  create_account(args: Args): Change {
    return createAccount(args);
  }

  @call({ payableFunction: true })
  create_account_advanced(args: Args): Change {
    return createAccountAdvanced(args);
  }

  // Views

  @view({})
  get_key_information_batch(args: Args): View<"get_key_information_batch"> {
    return keyViews.getKeyInformationBatch(args);
  }

  @view({})
  get_claim_status(args: Args): View<"get_claim_status"> {
    return keyViews.getClaimStatus(args);
  }

  @view({})
  get_key_total_supply(): View<"get_key_total_supply"> {
    return links.length;
  }

  @view({})
  get_keys(args: Args): View<"get_keys"> {
    return keyViews.getKeys(args);
  }

  @view({})
  get_key_supply_for_drop(args: Args): View<"get_key_supply_for_drop"> {
    return findDrop(args.drop_id).linkCount;
  }

  @view({})
  get_keys_for_drop(args: Args): View<"get_keys_for_drop"> {
    return keyViews.getKeysForDrop(args);
  }

  @view({})
  get_drop_information(args: Args): View<"get_drop_information"> {
    return dropViews.getDropInformation(args);
  }

  @view({})
  get_drop_information_batch(args: Args): View<"get_drop_information_batch"> {
    return dropViews.getDropInformationBatch(args);
  }

  @view({})
  get_funder_info(args: Args): View<"get_funder_info"> {
    return getFunderInfo(args);
  }

  @view({})
  get_asset_data(args: Args): View<"get_asset_data"> {
    return dropViews.getAssetData(args);
  }

  @view({})
  get_drop_total_supply(): View<"get_drop_total_supply"> {
    return drops.length;
  }

  @view({})
  get_drops(args: Args): View<"get_drops"> {
    return dropViews.getDrops(args);
  }

  @view({})
  get_drop_supply_for_owner(args: Args): View<"get_drop_supply_for_owner"> {
    return dropViews.getDropSupplyForFunder(args);
  }

  @view({})
  get_drops_for_owner(args: Args): View<"get_drops_for_owner"> {
    return dropViews.getDropsForFunder(args);
  }

  @view({})
  get_drop_supply_for_funder(args: Args): View<"get_drop_supply_for_funder"> {
    return dropViews.getDropSupplyForFunder(args);
  }

  @view({})
  get_drops_for_funder(args: Args): View<"get_drops_for_funder"> {
    return dropViews.getDropsForFunder(args);
  }

  @view({})
  get_nft_supply_for_drop(args: Args): View<"get_nft_supply_for_drop"> {
    return dropViews.getNftSupplyForDrop(args);
  }

  @view({})
  get_nft_token_ids_for_drop(args: Args): View<"get_nft_token_ids_for_drop"> {
    return dropViews.getNftTokenIdsForDrop(args);
  }

  @view({})
  can_user_add_keys(args: Args): View<"can_user_add_keys"> {
    return dropViews.canUserAddKeys(args);
  }

  @view({})
  quote_drop(args: Args): View<"quote_drop"> {
    return quoteDrop(args);
  }

  @view({})
  quote_keys(args: Args): View<"quote_keys"> {
    return quoteKeys(args);
  }

  @view({})
  get_user_balance(args: Args): View<"get_user_balance"> {
    return `${availableBalance(asAccountId(args.account_id, "account_id"))}`;
  }

  @view({})
  get_waiting_gas_refund(args: Args): View<"get_waiting_gas_refund"> {
    return `${waitingGasRefund(asAccountId(args.account_id, "account_id"))}`;
  }

  @view({})
  get_solvency(): View<"get_solvency"> {
    return getSolvency();
  }

  @view({})
  get_settings(): View<"get_settings"> {
    return getSettings();
  }

  @view({})
  get_contract_role(args: Args): View<"get_contract_role"> {
    return getContractRole(args);
  }

  @view({})
  contract_source_metadata(): View<"contract_source_metadata"> {
    return getSourceMetadata();
  }

  @view({})
  get_next_drop_id(): View<"get_next_drop_id"> {
    return totals().nextDropId;
  }

  @view({})
  get_gas_price(): View<"get_gas_price"> {
    return settings().burnPrice;
  }

  @view({})
  get_root_account(): View<"get_root_account"> {
    return settings().root;
  }

  @view({})
  get_fees_collected(): View<"get_fees_collected"> {
    return `${totals().fees}`;
  }

  @view({})
  get_fees_per_user(args: Args): View<"get_fees_per_user"> {
    return getFeesPerUser(args);
  }

  // The owner

  @call({})
  set_owner(args: Args): void {
    changeAsOwner("set_owner", args);
  }

  @call({})
  set_root_account(args: Args): void {
    changeAsOwner("set_root_account", args);
  }

  @call({})
  set_contract_metadata(args: Args): void {
    changeAsOwner("set_contract_metadata", args);
  }

  @call({})
  set_gas_price(args: Args): void {
    changeAsOwner("set_gas_price", args);
  }

  @call({})
  set_fees(args: Args): void {
    changeAsOwner("set_fees", args);
  }

  @call({})
  set_fees_per_user(args: Args): void {
    changeAsOwner("set_fees_per_user", args);
  }

  @call({})
  set_funders(args: Args): void {
    changeAsOwner("set_funders", args);
  }

  @call({})
  freeze_contract(args: Args): void {
    changeAsOwner("freeze_contract", args);
  }

  @call({})
  unfreeze_contract(args: Args): void {
    changeAsOwner("unfreeze_contract", args);
  }

  @call({})
  add_prohibited_method(args: Args): void {
    changeAsOwner("add_prohibited_method", args);
  }

  @call({})
  add_to_refund_allowlist(args: Args): void {
    changeAsOwner("add_to_refund_allowlist", args);
  }

  @call({})
  remove_from_refund_allowlist(args: Args): void {
    changeAsOwner("remove_from_refund_allowlist", args);
  }

  @call({})
  withdraw_fees(args: Args): Change {
    return withdrawFees(args);
  }

  // The contract's own account. No link's key may call these, and no drop may call this contract

  @call({ privateFunction: true })
  migrate(): Change {
    return checkFormat();
  }

  @call({ privateFunction: true })
  add_trusted_root(args: Args): void {
    changeSettings("add_trusted_root", args);
  }

  @call({ privateFunction: true })
  remove_trusted_root(args: Args): void {
    changeSettings("remove_trusted_root", args);
  }

  @call({ privateFunction: true })
  mark_contract(args: Args): void {
    changeSettings("mark_contract", args);
  }

  // Callbacks

  @call({ callback: true })
  resolve_claim(input: ByteString): Change {
    return resolveClaim(input);
  }

  @call({ callback: true })
  resolve_keys(input: ByteString): Change {
    return resolveKeys(input);
  }

  @call({ callback: true })
  resolve_on_success(input: ByteString): void {
    resolveOnSuccess(input);
  }

  @call({ callback: true })
  resolve_token_terms(input: ByteString): Change {
    return resolveTokenTerms(input);
  }

  @call({ callback: true })
  resolve_registration(): Change {
    return resolveRegistration();
  }

  @call({ callback: true })
  resolve_deletion(input: ByteString): void {
    resolveDeletion(input);
  }

  @call({ callback: true })
  resolve_withdrawal(input: ByteString): Change {
    return resolveWithdrawal(input);
  }

  @call({ callback: true })
  resolve_replacement(input: ByteString): Change | Payout {
    return resolveReplacement(input);
  }

  @call({ callback: true })
  resolve_transfer_call(input: ByteString): Change {
    return resolveTransferCall(input);
  }

  @call({ callback: true })
  resolve_payout(input: ByteString): Change {
    return resolvePayout(input);
  }

  @call({ callback: true })
  resolve_account(input: ByteString): Change {
    return resolveAccount(input);
  }

  @call({ callback: true })
  report_failure(input: ByteString): void {
    throwReported(parseArguments(input));
  }
}

useOwnState(Linkdrop, flushTables);

const init = newMethod(initialize, flushTables);
export { init as new };
