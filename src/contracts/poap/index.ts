import { NearBindgen } from "near-sdk-js";
import { type Args, asAccountId, asU64 } from "../shared/args";
import { call, newMethod, useOwnState, view } from "../shared/bindgen";
import { type ByteString, parseJson } from "../shared/native";
import { pageOf } from "../shared/pages";
import { flushTables } from "../shared/table";
import { approve, isApproved, revoke } from "./approvals";
import { beginMint, refusalOf, resolveMint } from "./mint";
import { addMinter, DEFAULT_METADATA, initialize, removeMinter, requireContractOwner } from "./owner";
import { chosenSeriesId, createSeries, describeSeries, loadSeries, seriesExists, updateMintId } from "./series";
import { SOURCE_METADATA } from "./source-metadata";
import { collectionMetadata, loadCollection, minters } from "./state";
import { asTokenId, countHeldBy, describeToken, findToken, tokenIdHeldAt, tokenIdMintedAt, tokenIdOf } from "./tokens";
import { payout, resolveTransfer, transfer, transferAndCall } from "./transfers";

const accountIn = (args: Args) => asAccountId(args.account_id, "account_id");

/** NFT series whose tokens are minted as links are claimed. wire.ts has each method's arguments and result. */
@NearBindgen({})
class Poap {
  @call({ privateFunction: true })
  new_default_meta(args: Args) {
    initialize(asAccountId(args.owner_id, "owner_id"), DEFAULT_METADATA);
  }

  @call({})
  add_approved_minter(args: Args) {
    requireContractOwner("add_approved_minter");
    addMinter(accountIn(args));
  }

  @call({})
  remove_approved_minter(args: Args) {
    requireContractOwner("remove_approved_minter");
    removeMinter(accountIn(args));
  }

  @view({})
  is_approved_minter(args: Args) {
    return minters.has(accountIn(args));
  }

  // Series

  @call({ payableFunction: true })
  create_series(args: Args) {
    return createSeries(args);
  }

  @call({})
  update_mint_id(args: Args) {
    updateMintId(asU64(args.old_mint_id, "old_mint_id"), asU64(args.new_mint_id, "new_mint_id"));
  }

  @call({ payableFunction: true })
  nft_mint(args: Args) {
    return beginMint(args);
  }

  @call({ callback: true })
  resolve_mint(request: ByteString) {
    return resolveMint(request);
  }

  @call({ callback: true })
  refuse_mint(refusal: ByteString) {
    throw refusalOf(refusal);
  }

  @view({})
  get_series_info(args: Args) {
    const seriesId = chosenSeriesId(args);
    return seriesExists(seriesId) ? describeSeries(seriesId) : null;
  }

  @view({})
  get_supply_series() {
    return loadCollection().seriesCount;
  }

  @view({})
  get_series(args: Args) {
    return pageOf(args, loadCollection().seriesCount, (index) => describeSeries(index + 1));
  }

  @view({})
  nft_supply_for_series(args: Args) {
    return `${loadSeries(chosenSeriesId(args)).minted}`;
  }

  @view({})
  nft_tokens_for_series(args: Args) {
    const seriesId = chosenSeriesId(args);
    return pageOf(args, loadSeries(seriesId).minted, (index) => describeToken(tokenIdOf(seriesId, index + 1)));
  }

  // NEP-171 and NEP-177

  @call({ payableFunction: true })
  nft_transfer(args: Args) {
    transfer(args);
  }

  @call({ payableFunction: true })
  nft_transfer_call(args: Args) {
    return transferAndCall(args);
  }

  @call({ callback: true })
  nft_resolve_transfer(sent: ByteString) {
    return resolveTransfer(sent);
  }

  @view({})
  nft_token(args: Args) {
    const tokenId = asTokenId(args.token_id);
    return findToken(tokenId) && describeToken(tokenId);
  }

  @view({})
  nft_metadata() {
    return parseJson(collectionMetadata());
  }

  // NEP-178

  @call({ payableFunction: true })
  nft_approve(args: Args) {
    return approve(args);
  }

  @call({ payableFunction: true })
  nft_revoke(args: Args) {
    revoke(asTokenId(args.token_id), accountIn(args));
  }

  @call({ payableFunction: true })
  nft_revoke_all(args: Args) {
    revoke(asTokenId(args.token_id), null);
  }

  @view({})
  nft_is_approved(args: Args) {
    return isApproved(args);
  }

  // NEP-181

  @view({})
  nft_total_supply() {
    return `${loadCollection().tokenCount}`;
  }

  @view({})
  nft_tokens(args: Args) {
    return pageOf(args, loadCollection().tokenCount, (index) => describeToken(tokenIdMintedAt(index)));
  }

  @view({})
  nft_supply_for_owner(args: Args) {
    return `${countHeldBy(accountIn(args))}`;
  }

  @view({})
  nft_tokens_for_owner(args: Args) {
    const ownerId = accountIn(args);
    return pageOf(args, countHeldBy(ownerId), (index) => describeToken(tokenIdHeldAt(ownerId, index)));
  }

  // NEP-199

  @view({})
  nft_payout(args: Args) {
    return payout(args);
  }

  @call({ payableFunction: true })
  nft_transfer_payout(args: Args) {
    const owed = payout(args);
    transfer(args);
    return owed;
  }

  // NEP-330

  @view({})
  contract_source_metadata() {
    return SOURCE_METADATA;
  }
}

useOwnState(Poap, flushTables);

const init = newMethod((args) => initialize(asAccountId(args.owner_id, "owner_id"), args.metadata), flushTables);
export { init as new };
