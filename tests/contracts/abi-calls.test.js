// Every method but the callbacks is called for real, and its arguments and result are checked against the ABI. A new
// method needs a call here.
import test from "ava";
import { POAP_MINT_FIELDS } from "../../src/contracts/poap/wire.ts";
import { NEAR, near, newKey, newKeys, startChain, TGAS } from "../support/index.js";
import { AbiChecker } from "./abi-checker.js";
import { toJson } from "./linkdrop/safety/support/mutations.js";
import { validArguments } from "./linkdrop/safety/support/valid-arguments.js";

const chain = await startChain();
const [drops, poapAccount, trialAccount, ft, nft, recorder, funder, alice] = await Promise.all([
  chain.deploy("drops", "linkdrop"),
  chain.deploy("poap", "poap"),
  chain.deploy("trial", "trial"),
  chain.deployFt(),
  chain.deployNft(),
  chain.deployRecorder(),
  chain.createAccount("funder"),
  chain.createAccount("alice"),
  chain.deployRegistrar(),
]);
const [linkdrop, poap, trial] = await Promise.all([drops, poapAccount, trialAccount].map(AbiChecker.of));
test.after.always(() => chain.stop());

const PAID = { deposit: near(10) };
const ONE_YOCTO = { deposit: 1n };
const ofAlice = { account_id: alice };
const ofFunder = { account_id: funder };
const page = { from_index: "0", limit: 10 };

/** A callback is private, and has no arguments or result in the ABI. */
const isCallback = ({ modifiers, params, result }) => modifiers?.includes("private") && !params && !result;
const unchecked = (checker) => checker.uncalled.filter((method) => !isCallback(method)).map(({ name }) => name);

test.serial("the linkdrop's settings fit its ABI", async (t) => {
  const contract_metadata = { version: "1", link: "https://example.com" };
  await linkdrop.call(drops, "new", { root_account: chain.root, owner_id: alice, contract_metadata });
  await linkdrop.call(drops, "migrate");
  await linkdrop.call(drops, "add_trusted_root", { root_account: alice });
  await linkdrop.call(drops, "remove_trusted_root", { root_account: alice });
  await linkdrop.call(drops, "mark_contract", { contract_id: ft, role: "token" });
  const asOwner = {
    set_root_account: { root_account: chain.root },
    set_contract_metadata: { contract_metadata },
    set_gas_price: { yocto_per_gas: 100_000_000, purchase_yocto_per_gas: "1000000000" },
    set_fees: { drop_fee: 1n, key_fee: 1n },
    set_fees_per_user: { ...ofAlice, drop_fee: 0n, key_fee: 0n },
    set_funders: { account_ids: null },
    freeze_contract: {},
    unfreeze_contract: {},
    add_prohibited_method: { method: "forbidden" },
    add_to_refund_allowlist: ofAlice,
    remove_from_refund_allowlist: ofAlice,
    withdraw_fees: { withdraw_to: alice },
    set_owner: { owner_id: funder },
  };
  for (const [method, args] of Object.entries(asOwner)) await linkdrop.call(alice, method, args);
  t.deepEqual(await linkdrop.view("get_fees_per_user", ofAlice), ["0", "0"]);
  t.is(await linkdrop.view("get_fees_per_user", ofFunder), null);
});

const [key, spareKey, newAccountKey] = newKeys(3);
const mixed = { drop_id: "mixed" };
const recordCall = { receiver_id: recorder, method_name: "record", args: "{}", attached_deposit: 0n };

test.serial("funding a drop of every asset fits the linkdrop's ABI", async (t) => {
  const assets = [
    { yoctonear: NEAR },
    { ft_contract_id: ft, ft_amount: 1n, registration_cost: near("0.01") },
    { nft_contract_id: nft },
    [{ ...recordCall, attached_gas: 10n * TGAS, keypom_args: { account_id_field: "guest" } }],
    null,
  ];
  const drop = {
    ...mixed,
    key_data: [],
    asset_data: [{ uses: 1, assets, config: { time: { throttle: 1 }, permissions: "claim" } }],
    drop_config: { metadata: "Mixed", sale: { max_num_keys: 9, price_per_key: 1n, allowlist: [alice] } },
  };
  await linkdrop.call(funder, "add_to_balance", {}, PAID);
  await linkdrop.view("quote_drop", { ...drop, ...ofFunder, key_count: 2 });
  t.true(await linkdrop.call(funder, "create_drop", drop, PAID));
  await linkdrop.call(funder, "register_ft_contract", { account_id: ft }, PAID);
  await linkdrop.call(funder, "name_token_gas", { ...mixed, token_gas: { [ft]: 9n * TGAS } });
  await linkdrop.view("quote_keys", { ...mixed, key_count: 2 });
  const key_data = [{ public_key: key, metadata: "First", recipient_id: alice }, { public_key: spareKey }];
  await linkdrop.call(funder, "add_keys", { ...mixed, key_data, first_key_id: 0 }, PAID);

  // The tokens' accounts call the hooks themselves, so that the hooks' own results are seen.
  await ft.mint(drops, 9n);
  await linkdrop.call(ft, "ft_on_transfer", { sender_id: funder, amount: 9n, msg: "mixed" });
  for (const token_id of ["a", "b"]) {
    await funder.call(nft, "nft_mint", { receiver_id: drops, token_id, metadata: {} });
    await linkdrop.call(nft, "nft_on_transfer", { sender_id: funder, token_id, msg: "mixed" });
  }
  await linkdrop.call(funder, "update_sale", { ...mixed, price_per_key: 2n }, PAID);
  for (const change of ["add_to", "remove_from"]) {
    for (const list of ["allowlist", "blocklist"]) {
      await linkdrop.call(funder, `${change}_sale_${list}`, { ...mixed, account_ids: [recorder] }, PAID);
    }
  }
});

test.serial("a batch of drops and the funder's metadata fit the linkdrop's ABI", async (t) => {
  const batch = { drop_ids: ["batched"], asset_datas: [[{ uses: 1, assets: [null] }]], drop_configs: [null] };
  const extras = { change_user_metadata: '{"b":2}', on_success: recordCall };
  t.true(await linkdrop.call(funder, "set_funder_metadata", { metadata: '{"a":1}' }, PAID));
  t.true(await linkdrop.call(funder, "create_drop_batch", { ...batch, ...extras }, PAID));
  t.is((await linkdrop.view("get_drop_information_batch", { drop_ids: ["batched", "unknown"] }))[1], null);
  t.is((await linkdrop.view("get_funder_info", ofFunder)).metadata, '{"a":1,"b":2}');
});

test.serial("each of Keypom v2's kinds of drop fits the linkdrop's ABI", async (t) => {
  const kinds = {
    simple: { lazy_register: true },
    nft: { contract_id: nft },
    fc: { methods: [[{ ...recordCall, account_id_field: "guest" }], null] },
    ft: { contract_id: ft, balance_per_use: 1n },
  };
  const ids = {};
  for (const [kind, terms] of Object.entries(kinds)) {
    const config = { uses_per_key: 2, time: { throttle: "1" }, usage: { auto_withdraw: true } };
    const drop = { deposit_per_use: 1n, public_keys: [newKey()], config, [kind]: terms };
    ids[kind] = { drop_id: await linkdrop.call(funder, "create_drop", drop, PAID) };
    t.truthy((await linkdrop.view("get_drop_information", ids[kind]))[kind]);
  }
  await linkdrop.call(funder, "add_keys", { ...ids.simple, public_keys: [newKey()] }, PAID);
  await linkdrop.call(funder, "register_uses", { ...ids.simple, num_uses: 1 }, PAID);
  await linkdrop.call(funder, "unregister_uses", { ...ids.simple, num_uses: 1 });
  await ft.mint(drops, 1n);
  await linkdrop.call(ft, "ft_on_transfer", { sender_id: funder, amount: 1n, msg: ids.ft.drop_id });
  await linkdrop.call(funder, "refund_assets", ids.ft);
});

test.serial("the linkdrop's views fit its ABI", async (t) => {
  const views = {
    get_key_balance: { key },
    get_key_information: { key },
    get_key_information_batch: { keys: [key, newKey()] },
    get_claim_status: { key, ...ofAlice, method: "claim" },
    get_keys: page,
    get_key_supply_for_drop: mixed,
    get_keys_for_drop: { ...mixed, ...page },
    get_drop_information: { key },
    get_drops: page,
    get_asset_data: { ...mixed, ...page },
    get_contract_role: { contract_id: ft },
    get_drop_supply_for_owner: ofFunder,
    get_drops_for_owner: ofFunder,
    get_drop_supply_for_funder: ofFunder,
    get_drops_for_funder: ofFunder,
    get_nft_supply_for_drop: mixed,
    get_nft_token_ids_for_drop: { ...mixed, contract_id: nft },
    can_user_add_keys: { ...mixed, ...ofAlice },
    get_user_balance: ofFunder,
    get_waiting_gas_refund: ofFunder,
  };
  for (const [method, args] of Object.entries(views)) await linkdrop.view(method, args);
  for (const { name, kind, params } of linkdrop.uncalled) if (kind === "view" && !params) await linkdrop.view(name);
  t.truthy((await linkdrop.view("get_claim_status", { key, ...ofFunder })).refusal);
});

test.serial("claims, new accounts and taking back fit the linkdrop's ABI", async (t) => {
  const signedBy = async (link) => ({
    key: link,
    gas: (await linkdrop.view("get_key_information", { key: link })).required_gas,
  });
  await nft.pause();
  t.false(await linkdrop.call(drops, "claim", { ...ofAlice, use: 1 }, await signedBy(key)));
  await nft.behave();
  t.is((await linkdrop.view("get_undelivered", { key, ...page })).length, 1);
  t.true(await linkdrop.call(alice, "collect", { public_key: key, index: 0 }));
  await linkdrop.call(funder, "send", { public_key: newAccountKey }, PAID);
  const account = { new_account_id: chain.freshId(), new_public_key: newKey() };
  t.true(await linkdrop.call(drops, "create_account_and_claim", account, await signedBy(newAccountKey)));

  t.true(await linkdrop.call(funder, "create_account", { ...account, new_account_id: `a.${drops}` }, PAID));
  const advanced = { new_account_id: `b.${drops}`, options: { full_access_keys: [newKey()] } };
  t.true(await linkdrop.call(funder, "create_account_advanced", advanced, PAID));

  await linkdrop.call(funder, "top_up_key", { public_key: spareKey }, PAID);
  await linkdrop.call(funder, "reissue_key", { public_key: spareKey, new_public_key: newKey() }, PAID);
  await linkdrop.call(funder, "withdraw_ft_balance", { ...mixed, ft_contract_id: ft, tokens_to_withdraw: 1n });
  await linkdrop.call(funder, "withdraw_nft_tokens", { ...mixed, nft_contract_id: nft });
  await linkdrop.call(funder, "delete_keys", { ...mixed, keep_empty_drop: true });
  await linkdrop.call(funder, "withdraw_from_balance", { amount_to_withdraw: 1n });
});

test.serial("links as NFTs fit the linkdrop's ABI", async (t) => {
  const nft_keys_config = { token_metadata: { title: "Ticket" }, royalties: { [funder]: 100 } };
  const key_data = [{ public_key: newKey(), key_owner: alice }];
  const drop = { drop_id: "nfts", key_data, asset_data: [{ uses: 1, assets: [] }], drop_config: { nft_keys_config } };
  await linkdrop.call(funder, "create_drop", drop, PAID);
  const token = { token_id: "nfts:0" };
  await linkdrop.call(alice, "nft_approve", { ...token, ...ofFunder }, ONE_YOCTO);
  const views = {
    nft_token: token,
    nft_tokens: page,
    nft_supply_for_owner: ofAlice,
    nft_tokens_for_owner: ofAlice,
    nft_is_approved: { ...token, approved_account_id: funder },
    nft_payout: { ...token, balance: 1n },
    get_claim_status: { key: token.token_id },
  };
  for (const [view, args] of Object.entries(views)) t.truthy(await linkdrop.view(view, args));
  await linkdrop.call(alice, "nft_revoke", { ...token, ...ofFunder }, ONE_YOCTO);
  await linkdrop.call(alice, "nft_revoke_all", token, ONE_YOCTO);
  await linkdrop.call(alice, "nft_transfer", { ...token, memo: newKey(), receiver_id: funder }, PAID);
  await linkdrop.call(funder, "nft_transfer_call", { ...token, memo: newKey(), receiver_id: alice, msg: "" }, PAID);
  await linkdrop.call(funder, "nft_transfer_payout", { ...token, memo: newKey(), balance: 1n }, PAID);
});

test.serial("no method of the linkdrop was left unchecked", (t) => {
  t.deepEqual(unchecked(linkdrop), []);
});

test("the linkdrop's ABI has every optional argument that the contract is tested with", (t) => {
  for (const [method, args] of validArguments({ ft, nft, recorder, alice, funder, lazyId: "1" }, key)) {
    t.notThrows(() => linkdrop.checkArguments(method, toJson(args)));
  }
});

test("the checker refuses a wrong type, a missing argument and a field that the ABI lacks", (t) => {
  const check = (args) => () => linkdrop.checkArguments("create_account_advanced", args);
  t.throws(check({ new_account_id: 7, options: {} }), { message: /new_account_id does not fit/ });
  t.throws(check({ options: {} }), { message: /new_account_id does not fit/ });
  t.throws(check({ new_account_id: alice, options: { colour: "red" } }), { message: /options does not fit/ });
});

test.serial("every method of the POAP contract fits its ABI", async (t) => {
  const collection = { spec: "nft-1.0.0", name: "Events", symbol: "EVT", icon: "data:," };
  await poap.call(poapAccount, "new", { owner_id: funder, metadata: collection });
  await poap.call(funder, "add_approved_minter", ofAlice);
  const metadata = { title: "Meetup", copies: 9, issued_at: 1, expires_at: "2" };
  const series_id = await poap.call(funder, "create_series", { mint_id: 7, metadata, royalty: { [alice]: 100 } }, PAID);
  await poap.call(funder, "update_mint_id", { old_mint_id: 7, new_mint_id: "8" });
  const mint = { mint_id: "8", receiver_id: alice, funder_id: funder, keypom_args: POAP_MINT_FIELDS };
  const token = { token_id: await poap.call(alice, "nft_mint", mint, PAID) };
  await poap.call(funder, "remove_approved_minter", ofAlice);
  await poap.call(alice, "nft_approve", { ...token, ...ofFunder }, PAID);
  const views = {
    is_approved_minter: ofAlice,
    get_series_info: { mint_id: 8 },
    get_series: page,
    nft_supply_for_series: { series_id },
    nft_tokens_for_series: { series_id, ...page },
    nft_token: token,
    nft_tokens: page,
    nft_supply_for_owner: ofAlice,
    nft_tokens_for_owner: ofAlice,
    nft_is_approved: { ...token, approved_account_id: funder, approval_id: 1 },
    nft_payout: { ...token, balance: NEAR, max_len_payout: 10 },
  };
  for (const [method, args] of Object.entries(views)) await poap.view(method, args);
  for (const { name, kind } of poap.uncalled) if (kind === "view") await poap.view(name);
  await poap.call(alice, "nft_revoke", { ...token, ...ofFunder }, ONE_YOCTO);
  await poap.call(alice, "nft_revoke_all", token, ONE_YOCTO);
  await poap.call(alice, "nft_transfer_call", { ...token, receiver_id: funder, msg: "" }, ONE_YOCTO);
  await poap.call(alice, "nft_transfer", { ...token, receiver_id: funder, memo: "A gift" }, ONE_YOCTO);
  await poap.call(funder, "nft_transfer_payout", { ...token, receiver_id: alice, balance: NEAR }, ONE_YOCTO);

  poap.contract = await chain.deploy("second-poap", "poap");
  await poap.call(poap.contract, "new_default_meta", { owner_id: funder });
  t.deepEqual(unchecked(poap), []);
});

test.serial("every method of the trial contract fits its ABI", async (t) => {
  await trial.call(trialAccount, "setup", { contracts: recorder, amounts: "*", methods: "*", funder, floor: NEAR });
  const params = { methodName: "record", args: { note: "hello" }, gas: 20n * TGAS, deposit: 1n };
  const transactions = [{ receiverId: recorder, actions: [{ type: "FunctionCall", params }] }];
  await trial.call(trialAccount, "execute", { transactions });
  for (const { name, kind, params } of trial.uncalled) {
    if (kind === "view") await trial.view(name, params ? { key: trialAccount.key } : {});
  }
  await trial.call(funder, "release");
  await trial.call(trialAccount, "create_account_and_claim", {
    new_account_id: trialAccount,
    new_public_key: newKey(),
  });
  t.deepEqual(unchecked(trial), ["callback", "report_failure"]);
});
