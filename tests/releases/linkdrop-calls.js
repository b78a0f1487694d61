// One call for each way in which the linkdrop contract waits for a callback, both when it goes well and when it fails.
import { aCall, dropOf, ftAsset, nearAsset, nftAsset } from "../contracts/linkdrop/safety/support/assets.js";
import { NEAR, near, newKeys, TGAS } from "../support/index.js";

/** The same in every run, so that runs can be compared byte for byte. */
const KEYS = newKeys(30);

/**
 * Funds `drops`, and gives the calls by name, unsent. `ft` and `nft` work, and `pausedFt` and `pausedNft` refuse
 * every transfer once this returns. `idOf` names the accounts of this run.
 */
export async function prepareCalls({ drops, funder, claimer, tokens, recorder, idOf }) {
  const { chain } = drops;
  const { ft, nft, pausedFt, pausedNft, unknownFt, otherFt } = tokens;
  const keys = [...KEYS];
  const deposit = near(10);
  const call = (method, args, options) => funder.prepare(drops, method, args, { gas: 100n * TGAS, ...options });
  const claim = (key, args = { account_id: claimer }) => drops.prepareClaim(key, args);
  const newAccount = (name) => ({ new_account_id: idOf(name), new_public_key: keys.pop() });
  const sendFt = (token, msg) =>
    funder.prepare(token, "ft_transfer_call", { receiver_id: drops, amount: 5n, msg }, { deposit: 1n });
  const sendNft = (token, msg) =>
    funder.prepare(token, "nft_transfer_call", { receiver_id: drops, token_id: idOf(msg), msg }, { deposit: 1n });

  const record = [aCall(recorder, "record", { attached_deposit: NEAR, attached_gas: 10n * TGAS })];
  const assetsByDrop = {
    near: [nearAsset(NEAR)],
    missing: [nearAsset(NEAR)],
    created: [nearAsset(NEAR)],
    taken: [nearAsset(NEAR)],
    mixed: [nearAsset(NEAR), ftAsset(ft, 5n), nftAsset(nft), record],
    part: [nearAsset(NEAR), ftAsset(pausedFt, 5n), [aCall(recorder, "fail", { attached_deposit: NEAR })]],
    nothing: [nftAsset(pausedNft)],
    grown: [nearAsset(NEAR)],
    deleted: [nearAsset(NEAR)],
    reissued: [nearAsset(NEAR)],
    topped: [nearAsset(NEAR)],
    stock: [ftAsset(ft, 5n), nftAsset(nft)],
    stuck: [ftAsset(pausedFt, 5n), nftAsset(pausedNft)],
  };
  const key = Object.fromEntries(Object.keys(assetsByDrop).map((id) => [id, keys.pop()]));
  const ftStock = { mixed: ft, stock: ft, part: pausedFt, stuck: pausedFt };
  const nftStock = { mixed: nft, stock: nft, nothing: pausedNft, stuck: pausedNft };
  const each = (object, prepare) => Object.entries(object).map(([id, value]) => prepare(value, id));
  const inTurn = async (...steps) => {
    for (const step of steps) (await chain.together(step)).forEach((outcome) => outcome.orThrow());
  };
  await inTurn(
    [
      chain.root.prepare(drops, "set_fees", { drop_fee: near("0.01"), key_fee: 1n }),
      claimer.prepare(drops, "add_to_balance", {}, { deposit: NEAR }),
      call("add_to_balance", {}, { deposit: NEAR }),
      ...[pausedFt, pausedNft].map((token) => chain.root.prepare(token, "reset_behaviour")),
      ...[ft, pausedFt].map((token) => chain.root.prepare(token, "mint", { account_id: funder, amount: 10n })),
      ...[ft, pausedFt].map((token) => funder.prepare(token, "storage_deposit", { account_id: drops }, { deposit })),
      ...each(nftStock, (token, id) => funder.prepare(token, "nft_mint", { receiver_id: funder, token_id: idOf(id) })),
    ],
    each(assetsByDrop, (assets, id) => call("create_drop", dropOf(id, [key[id]], assets), { deposit })),
    [...each(ftStock, sendFt), ...each(nftStock, sendNft)],
    [pausedFt, pausedNft].map((token) => chain.root.prepare(token, "set_paused", { paused: true })),
  );

  const labelled = { public_key: keys.pop(), metadata: "label", password_by_use: { 1: "ab".repeat(32) } };
  const v2Ft = { public_keys: [keys.pop()], deposit_per_use: 0n, ft: { contract_id: unknownFt, balance_per_use: 1n } };
  return {
    "a claim": claim(key.near),
    "a claim for an account that does not exist": claim(key.missing, { account_id: idOf("nobody") }),
    "a claim into a new account": claim(key.created, newAccount("new")),
    "a claim into a name that is taken": claim(key.taken, newAccount("claimer")),
    "a claim of every kind of asset": claim(key.mixed),
    "a claim of which a part fails": claim(key.part),
    "a claim of which nothing arrives": claim(key.nothing),
    "a new drop": call("create_drop", dropOf("new", [keys.pop()], [nearAsset(NEAR)]), { deposit }),
    "a new drop that asks its token's price": call("create_drop", v2Ft, { deposit, gas: 200n * TGAS }),
    "added links": call("add_keys", { drop_id: "grown", key_data: [labelled] }, { deposit }),
    "a link whose key is taken": call(
      "add_keys",
      { drop_id: "grown", key_data: [{ public_key: drops.key }] },
      { deposit },
    ),
    "a registration with a token": call("register_ft_contract", { account_id: otherFt }, { deposit }),
    "a deletion": call("delete_keys", { drop_id: "deleted" }),
    "a reissue": call("reissue_key", { public_key: key.reissued, new_public_key: keys.pop() }, { deposit: NEAR }),
    "a top-up": call("top_up_key", { public_key: key.topped }, { deposit: NEAR }),
    "a withdrawal of FTs": call("withdraw_ft_balance", { drop_id: "stock", ft_contract_id: ft }),
    "a withdrawal of NFTs": call("withdraw_nft_tokens", { drop_id: "stock", nft_contract_id: nft }),
    "a failed withdrawal of FTs": call("withdraw_ft_balance", { drop_id: "stuck", ft_contract_id: pausedFt }),
    "a failed withdrawal of NFTs": call("withdraw_nft_tokens", { drop_id: "stuck", nft_contract_id: pausedNft }),
    "a withdrawal of NEAR": claimer.prepare(drops, "withdraw_from_balance", {}, { gas: 50n * TGAS }),
    "a failed withdrawal of fees": chain.root.prepare(drops, "withdraw_fees", { withdraw_to: idOf("nobody") }),
    "a new sub-account": call("create_account", newAccount("sub.drops"), { deposit: NEAR }),
  };
}
