// The views, field by field, on a contract that holds known drops.
import test from "ava";
import { NEAR, near, newKey, newKeys, TGAS } from "../../../support/index.js";
import { aCall, ftAsset, nearAsset, nftAsset, REGISTRATION } from "../core/setup.js";
import { codeOf, MINUTE, NO_FIELDS, startWorld, storedPassword, withTokens } from "./setup.js";

const world = await startWorld(test, withTokens);
const { chain, drops, funder, alice, bob, ft, nft, stockNfts, createV2, createV3, keyInfo, dropInfo } = world;

const TYPES = ["simple", "ft", "nft", "fc"];

const listed = async (view, args, field) => (await drops.view(view, args)).map((item) => item[field]);
const publicKeys = (keys) => keys.map((key) => key.publicKey);
const typeFields = (drop) => Object.fromEntries(Object.entries(drop).filter(([name]) => TYPES.includes(name)));

test.serial("key lists are in the order of adding, fifty to a page unless asked otherwise", async (t) => {
  const first = await createV2({}, { keys: newKeys(2) });
  const { keys, dropId } = await createV2({ deposit_per_use: 1n }, { keys: newKeys(100) });
  const all = publicKeys([...first.keys, ...keys]);
  t.is(await drops.view("get_key_total_supply"), 102);
  t.is(await drops.view("get_key_supply_for_drop", { drop_id: dropId }), 100);
  t.deepEqual(await listed("get_keys", {}, "pk"), all.slice(0, 50));
  t.deepEqual(await listed("get_keys", { from_index: "99", limit: 2 }, "pub_key"), all.slice(99, 101));
  const page = (args) => listed("get_keys_for_drop", { drop_id: dropId, ...args }, "pk");
  t.deepEqual(await page({}), all.slice(2, 52));
  t.deepEqual(await page({ limit: 100, from_index: null }), all.slice(2));
  t.deepEqual(await page({ from_index: 98 }), all.slice(100));
  t.deepEqual([await page({ from_index: "100" }), await page({ limit: 0 })], [[], []]);
  t.is(await codeOf(page({ limit: 1001 })), "LimitExceeded");
  t.deepEqual(await listed("get_key_information_batch", { keys }, "pk"), all.slice(2));
});

test.serial("a removal moves the last key into the gap, and key ids are never reused", async (t) => {
  const { keys, dropId } = await createV2({}, { keys: newKeys(4) });
  await drops.claim(keys[1], { account_id: alice });
  await funder.call(drops, "add_keys", { drop_id: dropId, public_keys: newKeys(1) });
  t.deepEqual(await listed("get_keys_for_drop", { drop_id: dropId }, "key_id"), [0, 3, 2, 4]);
  t.is((await keyInfo(`${dropId}:3`)).pk, keys[3].publicKey);
  t.is(await drops.view("get_key_balance", { key: `${dropId}:4` }), `${NEAR}`);
  t.is(await codeOf(keyInfo(`${dropId}:1`)), "UnknownKey");
  const batch = await drops.view("get_key_information_batch", { keys: keys.slice(0, 2) });
  t.deepEqual(batch, [await keyInfo(keys[0]), null]);
});

test.serial("drop lists page by funder, under both versions' names, and over all funders", async (t) => {
  const total = await drops.view("get_drop_total_supply");
  const ids = Array.from({ length: 52 }, (_, index) => `${2_000_000_000 + index}`);
  const create = (id) => [bob.prepare(drops, "create_drop", { drop_id: id, deposit_per_use: 1n }, { deposit: NEAR })];
  await chain.inBlocks(ids.map(create));
  t.is(await drops.view("get_drop_total_supply"), total + 52);
  t.deepEqual(await listed("get_drops", { from_index: `${total}`, limit: 2 }, "drop_id"), ids.slice(0, 2));
  for (const role of ["owner", "funder"]) {
    const page = (args) => listed(`get_drops_for_${role}`, { account_id: bob, ...args }, "drop_id");
    t.is(await drops.view(`get_drop_supply_for_${role}`, { account_id: bob }), 52);
    t.deepEqual([await page({}), await page({ from_index: "50" })], [ids.slice(0, 50), ids.slice(50)]);
    t.is(await drops.view(`get_drop_supply_for_${role}`, { account_id: alice }), 0);
    t.deepEqual(await page({ account_id: alice }), []);
  }
  await bob.call(drops, "delete_keys", { drop_id: ids[0] });
  t.deepEqual(await listed("get_drops_for_owner", { account_id: bob, limit: 2 }, "drop_id"), [ids[51], ids[1]]);
});

test.serial("NFT ids are listed oldest first, and other drops have none", async (t) => {
  const { dropId } = await createV2({ nft: { contract_id: nft } });
  await stockNfts(dropId, ["one", "two", "三"]);
  const page = (args) => drops.view("get_nft_token_ids_for_drop", { drop_id: dropId, ...args });
  t.is(await drops.view("get_nft_supply_for_drop", { drop_id: dropId }), 3);
  t.deepEqual([await page({}), await page({ from_index: 1, limit: 1 })], [["one", "two", "三"], ["two"]]);
  t.is((await dropInfo(dropId)).registered_uses, 3);
  const simple = { drop_id: (await createV2()).dropId };
  t.deepEqual([await drops.view("get_nft_supply_for_drop", simple), await page(simple)], [0, []]);
});

test.serial("views of an unknown drop panic, and an unknown account has nothing", async (t) => {
  const views = ["get_drop_information", "get_key_supply_for_drop", "get_keys_for_drop", "get_nft_supply_for_drop"];
  for (const view of [...views, "get_nft_token_ids_for_drop", "can_user_add_keys", "quote_keys"]) {
    t.is(await codeOf(drops.view(view, { drop_id: "404", account_id: alice })), "UnknownDrop");
  }
  t.is(await codeOf(drops.view("get_drop_information", { key: newKey() })), "UnknownKey");
  t.is(await codeOf(drops.view("get_drop_information", {})), "InvalidArgument");
  t.is(await drops.view("get_user_balance", { account_id: "nobody.near" }), "0");
  t.is(await drops.view("get_waiting_gas_refund", { account_id: "nobody.near" }), "0");
});

test.serial("a plain v2 drop and its key show v2's fields", async (t) => {
  const { key, dropId } = await createV2();
  t.like(await drops.view("get_drop_information", { drop_id: "404", key }), {
    drop_id: dropId,
    owner_id: funder.id,
    deposit_per_use: `${NEAR}`,
    config: null,
    metadata: null,
    registered_uses: 1,
    required_gas: `${100n * TGAS}`,
    next_key_id: 1,
  });
  const allowance = Number((await drops.accessKey(key)).FunctionCall.allowance);
  const fields = { pk: key.publicKey, cur_key_use: 1, remaining_uses: 1, last_used: 0, allowance, key_id: 0 };
  t.like(await keyInfo(key), { drop_id: dropId, ...fields });
  const raw = await chain.provider.viewCall(drops.id, "get_key_information", { key: key.publicKey });
  t.regex(Buffer.from(raw.result).toString(), /"allowance":\d{23,},/);
});

test.serial("a v2 drop shows exactly one type, with null for what was left out", async (t) => {
  const call = aCall("app.near", { drop_id_field: "id" });
  const shown = { ...NO_FIELDS, ...call, attached_gas: null, receiver_to_claimer: null, user_args_rule: null };
  const token = { contract_id: ft.id, balance_per_use: "3" };
  const cases = [
    [{}, { simple: { lazy_register: null } }],
    [{ nft: { contract_id: nft, sender_id: bob } }, { nft: { contract_id: nft.id, sender_id: bob.id } }],
    [{ ft: token }, { ft: { ...token, sender_id: null, ft_storage: `${REGISTRATION}` } }],
    [{ fc: { methods: [null, [call]] }, config: { uses_per_key: 2 } }, { fc: { methods: [null, [shown]] } }],
    [{ fc: { methods: [[call]] }, config: { uses_per_key: 2 } }, { fc: { methods: [[shown]] } }],
    [{ fc: { methods: [null] } }, { fc: { methods: [null] } }],
  ];
  for (const [fields, expected] of cases) {
    const { dropId, key } = await createV2(fields);
    const drop = await dropInfo(dropId);
    t.deepEqual(typeFields(drop), expected);
    t.deepEqual([drop.deposit_per_use, await drops.view("get_key_balance", { key })], [`${NEAR}`, `${NEAR}`]);
  }
});

test.serial("a v2 config comes back as given, with null at every level and without the sale's lists", async (t) => {
  const config = {
    time: { throttle: "60" },
    usage: { auto_withdraw: false, account_creation_fields: { drop_id_field: "drop" } },
    sale: { max_num_keys: 9, allowlist: [alice] },
  };
  t.deepEqual((await dropInfo((await createV2({ config })).dropId)).config, {
    uses_per_key: null,
    root_account_id: null,
    time: { start: null, end: null, throttle: 60, interval: null },
    usage: {
      permissions: null,
      refund_deposit: null,
      auto_delete_drop: null,
      auto_withdraw: false,
      account_creation_fields: { ...NO_FIELDS, drop_id_field: "drop" },
    },
    sale: { max_num_keys: 9, price_per_key: null, auto_withdraw_funds: null, start: null, end: null },
  });
});

test.serial("a v3 drop and its key show v3's fields", async (t) => {
  const call = { ...aCall("app.near"), attached_gas: `${10n * TGAS}`, keypom_args: { key_id_field: "key" } };
  const assets = [nearAsset("5"), ftAsset(ft, "3"), nftAsset(nft), [call, call], null];
  const assetData = [
    { uses: 2, assets, config: { permissions: "claim" } },
    { uses: 1, assets: [null], config: null },
  ];
  const { key, dropId } = await createV3(assetData);
  const drop = await dropInfo(dropId);
  t.deepEqual(typeFields(drop), {});
  t.like(drop, {
    funder_id: funder.id,
    max_key_uses: 3,
    asset_data: JSON.parse(JSON.stringify(assetData, (_, value) => (typeof value === "bigint" ? `${value}` : value))),
    drop_config: null,
    next_key_id: 1,
    nft_asset_data: [{ contract_id: nft.id, token_ids: [] }],
    ft_asset_data: [{ contract_id: ft.id, balance_avail: "0", registration_cost: `${REGISTRATION}` }],
  });
  const info = await keyInfo(key);
  t.deepEqual(info.nft_list, []);
  t.like(info, {
    yoctonear: "5",
    ft_list: [{ amount: "3", contract_id: ft.id }],
    fc_list: [{ methods: [call, call] }],
    pub_key: key.publicKey,
    token_id: `${dropId}:0`,
    owner_id: drops.id,
    uses_remaining: 3,
  });
});

test.serial("get_claim_status says whether a link can be claimed, and why not", async (t) => {
  const key = newKey();
  const config = { uses_per_key: 2, time: { throttle: 10n * MINUTE }, usage: { permissions: "claim" } };
  const guards = [[{ key_use: 2, pw: storedPassword("base", key, 2) }]];
  await createV2({ config, passwords_per_use: guards, recipients: [alice] }, { keys: [key] });
  const status = (args) => drops.view("get_claim_status", { key, ...args });
  const whyNot = async (args) => (await status(args)).refusal?.code;

  t.like(await status(), { claimable: true, refusal: null, use: 1, needs_password: false, methods: ["claim"] });
  t.like(await status(), { refund_deposit: false, key_info: await drops.view("get_key_information", { key }) });
  t.is(await whyNot({ account_id: bob }), "WrongRecipient");
  t.is(await whyNot({ method: "create_account_and_claim" }), "MethodNotAllowed");
  await drops.claim(key, { account_id: alice });
  t.like(await status(), { claimable: false, use: 2, needs_password: true, refusal: { code: "Throttled" } });
  t.is(await whyNot({ password: "00" }), "WrongPassword");
});

test.serial("a quote's items add up, and links that are only counted cost what listed ones do", async (t) => {
  const assets = [nearAsset(NEAR), ftAsset(ft, 1n), [aCall("app.near", { attached_deposit: near("0.5") })]];
  const drop = { account_id: funder, drop_id: "quoted", asset_data: [{ uses: 2, assets }] };
  const quote = await drops.view("quote_drop", { ...drop, key_count: 3 });
  t.like(quote, { near: `${near(6)}`, call_deposits: `${near(3)}`, token_registration: `${6n * REGISTRATION}` });
  const items = ["near", "call_deposits", "token_registration", "allowance", "storage", "fees", "sale_price"];
  const total = items.reduce((sum, item) => sum + BigInt(quote[item]), 0n);
  t.is(BigInt(quote.total), total);
  t.is(BigInt(quote.drop_cost) + 3n * BigInt(quote.key_cost), total);
  const keyData = newKeys(3).map((key) => ({ public_key: key }));
  t.deepEqual(await drops.view("quote_drop", { ...drop, key_data: keyData }), quote);
});
