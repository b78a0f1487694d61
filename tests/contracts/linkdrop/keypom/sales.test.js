// Links that someone other than the funder pays for.
import test from "ava";
import { NEAR, near, newKey, newKeys } from "../../../support/index.js";
import { gainOf, nearAsset } from "../core/setup.js";
import { codeOf, errorOf, MINUTE, startWorld } from "./setup.js";

const { chain, drops, funder, alice, bob, createV2, createV3, keyInfo, dropInfo, creditOf } = await startWorld(test);

const PRICE = near(2);
const ACCOUNTS_PER_CALL = 500;

const openSale = async (sale, config) => (await createV2({ config: { sale, ...config } }, { keys: [] })).dropId;
const buy = (buyer, dropId, keys = newKeys(1)) =>
  buyer.call(drops, "add_keys", { drop_id: dropId, public_keys: keys }, { deposit: near(10) });
const manage = (method, dropId, args, by = funder) => by.call(drops, method, { drop_id: dropId, ...args });
const mayBuy = (account, dropId) => drops.view("can_user_add_keys", { drop_id: dropId, account_id: account });
const members = (count, from = 0) => Array.from({ length: count }, (_, index) => `member-${from + index}.near`);

async function allow(dropId, count) {
  for (let from = 0; from < count; from += ACCOUNTS_PER_CALL) {
    const accountIds = members(Math.min(ACCOUNTS_PER_CALL, count - from), from);
    await manage("add_to_sale_allowlist", dropId, { account_ids: accountIds });
  }
}

test.serial("a buyer pays the price and the keys' costs, and the price goes to the funder's balance", async (t) => {
  const dropId = await openSale({ price_per_key: PRICE });
  const keys = newKeys(2);
  const quote = await drops.view("quote_keys", { drop_id: dropId, account_id: alice, public_keys: keys });
  t.like(quote, { sale_price: `${2n * PRICE}`, near: `${2n * NEAR}` });
  let outcome;
  const proceeds = await creditOf(funder, async () => {
    t.is(await creditOf(alice, async () => (outcome = await buy(alice, dropId, keys))), near(10) - BigInt(quote.total));
  });
  t.is(proceeds, 2n * PRICE);
  t.deepEqual(outcome.event("keys_sold"), { drop_id: dropId, buyer_id: alice.id, count: 2, price: `${PRICE}` });
  t.is((await keyInfo(keys[0])).payer_id, alice.id);
  t.is(await gainOf(bob, () => drops.claim(keys[0], { account_id: bob })), NEAR);
});

test.serial("auto_withdraw_funds sends the price to the funder's account", async (t) => {
  const dropId = await openSale({ price_per_key: PRICE, auto_withdraw_funds: true });
  t.is(await gainOf(funder, async () => t.is(await creditOf(funder, () => buy(alice, dropId)), 0n)), PRICE);
});

test.serial("a buyer who cannot pay is told the shortfall, and the funder's balance is not used", async (t) => {
  const dropId = await openSale({ price_per_key: PRICE });
  const [buyer, args] = [await chain.createAccount(), { drop_id: dropId, public_keys: newKeys(1) }];
  const { code, facts } = await errorOf(buyer.call(drops, "add_keys", args, { deposit: PRICE }));
  t.is(code, "InsufficientDeposit");
  t.is((await buyer.call(drops, "add_keys", args, { deposit: PRICE + BigInt(facts.shortfall) })).value, dropId);
});

test.serial("the cap counts spent keys and the funder's, but does not bind the funder", async (t) => {
  const dropId = await openSale({ max_num_keys: 3 });
  const key = newKey();
  await Promise.all([buy(funder, dropId), buy(alice, dropId, [key])]);
  await drops.claim(key, { account_id: alice });
  t.like(await errorOf(buy(bob, dropId, newKeys(2))), { code: "SoldOut", facts: { asked: 2, available: 1 } });
  await buy(bob, dropId);
  t.true(await mayBuy(bob, dropId));
  await buy(funder, dropId);
  t.is((await dropInfo(dropId)).next_key_id, 4);
});

test.serial("two buyers in one block cannot both have the last key", async (t) => {
  const dropId = await openSale({ max_num_keys: 1 });
  const order = (buyer) =>
    buyer.prepare(drops, "add_keys", { drop_id: dropId, public_keys: newKeys(1) }, { deposit: near(2) });
  const outcomes = await chain.together([order(alice), order(bob)]);
  t.deepEqual(outcomes.map(({ error }) => error?.code).sort(), ["SoldOut", undefined]);
});

test.serial("a sale is open only within its window", async (t) => {
  const start = (await chain.now()) + 5n * MINUTE;
  const dropId = await openSale({ start, end: start + 5n * MINUTE });
  t.is(await codeOf(buy(alice, dropId)), "SaleNotStarted");
  t.deepEqual([await mayBuy(alice, dropId), await mayBuy(funder, dropId)], [false, false]);
  await buy(funder, dropId);
  await chain.skipTo(start);
  await buy(alice, dropId);
  await chain.skipTo(start + 6n * MINUTE);
  t.is(await codeOf(buy(alice, dropId)), "SaleEnded");
});

test.serial("an allowlist admits its members, and lapses with the last of them", async (t) => {
  const dropId = await openSale({ allowlist: [] });
  t.is(await codeOf(buy(alice, dropId)), "NotOnAllowlist");
  await manage("add_to_sale_allowlist", dropId, { account_ids: [alice] });
  await buy(alice, dropId);
  t.false(await mayBuy(bob, dropId));
  await manage("remove_from_sale_allowlist", dropId, { account_ids: [alice] });
  await buy(bob, dropId);
  t.is(await codeOf(manage("remove_from_sale_allowlist", dropId, { account_ids: [alice] })), "NoSale");
});

test.serial("a blocklist keeps its members out, even those on the allowlist", async (t) => {
  const dropId = await openSale({ allowlist: [alice, bob], blocklist: [alice] });
  t.is(await codeOf(buy(alice, dropId)), "OnBlocklist");
  await manage("add_to_sale_blocklist", dropId, { account_ids: [bob] });
  await manage("remove_from_sale_blocklist", dropId, { account_ids: [alice] });
  t.deepEqual([await mayBuy(alice, dropId), await mayBuy(bob, dropId)], [true, false]);
});

test.serial("a list's storage is taken from the funder's balance, and comes back exactly", async (t) => {
  const dropId = await openSale({});
  const change = (method) => creditOf(funder, () => manage(method, dropId, { account_ids: members(3) }));
  const charged = await change("add_to_sale_blocklist");
  t.true(charged < 0n);
  t.is(await change("add_to_sale_blocklist"), 0n);
  t.is(await change("remove_from_sale_blocklist"), -charged);
});

test.serial("update_sale changes the terms that it is given, and no others", async (t) => {
  const dropId = await openSale({ price_per_key: PRICE, max_num_keys: 5, blocklist: [bob] });
  await manage("update_sale", dropId, {
    price_per_key: 7n,
    max_num_keys: null,
    start: 1000,
    end: "9000000000000000000",
  });
  const terms = { max_num_keys: 5, price_per_key: "7", auto_withdraw_funds: null, start: 1000, end: 9e18 };
  t.deepEqual((await dropInfo(dropId)).config.sale, terms);
  t.is(await creditOf(funder, () => buy(alice, dropId)), 7n);
  t.is(await codeOf(manage("update_sale", dropId, {})), "InvalidArgument");
});

test.serial("the five sale methods are the funder's, and need a sale", async (t) => {
  const [withSale, without] = [await openSale({ allowlist: [bob], blocklist: [bob] }), await openSale(undefined)];
  const lists = ["allowlist", "blocklist"].flatMap((list) => [`add_to_sale_${list}`, `remove_from_sale_${list}`]);
  const args = { account_ids: [alice], max_num_keys: 1 };
  for (const method of ["update_sale", ...lists]) {
    t.is(await codeOf(manage(method, withSale, args, alice)), "Unauthorized");
    t.is(await codeOf(manage(method, without, args)), "NoSale");
  }
  t.deepEqual([await mayBuy(funder, without), await mayBuy(alice, without)], [true, false]);
});

test.serial("a funder who deletes a bought link repays its costs, and the price of its unused part", async (t) => {
  const dropId = await openSale({ price_per_key: PRICE }, { uses_per_key: 2 });
  const [unused, halfUsed] = newKeys(2);
  const remove = (key) => manage("delete_keys", dropId, { public_keys: [key], delete_on_empty: false });
  t.is(await creditOf(alice, () => buy(alice, dropId, [unused]).then(() => remove(unused))), near(10));

  await buy(alice, dropId, [halfUsed]);
  await drops.claim(halfUsed, { account_id: alice });
  t.is(await creditOf(funder, () => remove(halfUsed)), -PRICE / 2n);
});

test.serial("a buyer may give up their own link, and gets back all but the price", async (t) => {
  const dropId = await openSale({ price_per_key: PRICE });
  const key = newKey();
  const credit = await creditOf(alice, async () => {
    await buy(alice, dropId, [key]);
    t.is(await codeOf(manage("delete_keys", dropId, { public_keys: [key] }, bob)), "Unauthorized");
    await manage("delete_keys", dropId, { public_keys: [key] }, alice);
  });
  t.is(credit, near(10) - PRICE);
  t.is((await dropInfo(dropId)).key_count, 0);
});

test.serial("add_key_allowlist lets the named accounts add keys to a v3 drop, at their own cost", async (t) => {
  const config = { drop_config: { add_key_allowlist: [alice] } };
  const { dropId } = await createV3([{ uses: 1, assets: [nearAsset(NEAR)] }], config);
  const add = (by) =>
    by.call(drops, "add_keys", { drop_id: dropId, key_data: [{ public_key: newKey() }] }, { deposit: near(2) });
  t.is(await creditOf(funder, () => add(alice)), 0n);
  t.is(await codeOf(add(bob)), "NotOnAllowlist");
  t.true((await add(funder)).value);
  t.like(await dropInfo(dropId), { key_count: 3, drop_config: { add_key_allowlist: [alice.id] } });
});

test.serial("a list of 10,000 accounts makes a purchase no dearer than a list of 10", async (t) => {
  const sale = { price_per_key: PRICE, allowlist: [alice] };
  const [short, long] = [await openSale(sale), await openSale(sale)];
  await allow(short, 9);
  await allow(long, 9999);
  t.true(await mayBuy("member-9998.near", long));
  const purchase = async (dropId) => {
    let outcome;
    const credit = await creditOf(alice, async () => (outcome = await buy(alice, dropId)));
    return { credit, gas: outcome.gas };
  };
  const [few, many] = [await purchase(short), await purchase(long)];
  t.is(many.credit, few.credit);
  // The list's length is a byte longer, and a real node's trie is a little deeper.
  t.true(many.gas * 100n <= few.gas * 101n, `${many.gas} against ${few.gas}`);
});

test.serial("a drop with a long list is deleted over several calls, and all its storage comes back", async (t) => {
  const credit = await creditOf(funder, async () => {
    const dropId = await openSale({});
    await allow(dropId, 1000);
    await manage("delete_keys", dropId);
    t.true((await dropInfo(dropId)).closing);
    t.is(await codeOf(buy(funder, dropId)), "DropClosing");
    for (let isGone = false; !isGone;) isGone = (await manage("delete_keys", dropId)).event("drop_deletion");
  });
  t.is(credit, near(50));
});
