// Every other method with a callback, at its largest, with the least gas that it accepts.
import test from "ava";
import { near, newKey, TGAS } from "../../../support/index.js";
import { aCall, dropOf, ftAsset, nearAsset, nftAsset } from "./support/assets.js";
import { brokenCallbacks } from "./support/books.js";
import {
  CONTROL,
  createImplicitAccount,
  HASH,
  longDropId,
  LONGEST_TOKEN_PAD,
  longName,
  unusedKey,
  unusedLongKey,
} from "./support/extremes.js";
import { checkAfterEachTest, startStage } from "./support/stage.js";

const stage = await startStage({ name: longName("drops") });
const { chain, drops, ft, nft, rogue } = stage;
const [funder, buyer] = await Promise.all([createImplicitAccount(chain), createImplicitAccount(chain)]);
checkAfterEachTest(test, stage);

const GIFT = nearAsset(near("0.01"));
const deposit = near(500);
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const passwords = (count) => Object.fromEntries(times(count, (index) => [index + 1, HASH]));
const newDrop = (assets, options) => stage.newDrop(assets, { id: longDropId(), funder, ...options });

/** Raises the gas until the first receipt passes. Until then the protocol has undone everything. */
async function withLeastGas(t, account, method, args, options) {
  for (let gas = TGAS; ;) {
    const outcome = await account.tryCall(drops, method, args, { ...options, gas });
    const { error } = outcome.receipts[0] ?? outcome;
    if (error === null) {
      t.deepEqual(brokenCallbacks(outcome, drops), [], `${method} with ${gas}`);
      return outcome;
    }
    if (error.code === "GasTooLow") gas = BigInt(error.facts.required);
    else if (error.code === "GasExceeded") gas += gas / 3n;
    else throw error;
  }
}

const BATCHES = {
  "one key": () => [{ public_key: unusedLongKey() }],
  "keys whose events just fit the log": () => times(28, () => ({ public_key: unusedLongKey() })),
  "keys whose events just overflow the log": () => times(32, () => ({ public_key: unusedLongKey() })),
  "a hundred keys": () => times(100, () => ({ public_key: unusedLongKey() })),
  "a key with every extra": () => [
    { public_key: unusedLongKey(), metadata: CONTROL.repeat(2000), key_owner: buyer, password_by_use: passwords(1000) },
  ],
  "keys with short extras": () =>
    times(30, () => ({ public_key: unusedLongKey(), metadata: "", recipient_id: buyer, password: HASH })),
};

for (const [name, batch] of Object.entries(BATCHES)) {
  test.serial(`the least gas adds, sells and deletes ${name}`, async (t) => {
    const drop_id = longDropId();
    const dropConfig = { sale: { price_per_key: 1n, auto_withdraw_funds: true } };
    const drop = { ...dropOf(drop_id, [], [nearAsset(1n)], { uses: 1000, dropConfig }), key_data: batch() };
    drop.asset_data[0].config = { permissions: "claim" };
    const enough = { deposit: near(1000) };
    t.true((await withLeastGas(t, funder, "create_drop", drop, enough)).value);
    t.true((await withLeastGas(t, buyer, "add_keys", { drop_id, key_data: batch() }, enough)).value);
    // It pays the buyer back.
    await funder.call(drops, "add_to_balance", {}, { deposit: near(1) });
    for (let round = 0; round < 2; round++) {
      const some = { drop_id, limit: drop.key_data.length, keep_empty_drop: true };
      t.true((await withLeastGas(t, funder, "delete_keys", some)).value);
    }
    t.is(await drops.view("get_key_supply_for_drop", { drop_id }), 0);
  });
}

test.serial("the least gas adds links with an extra amount of each of many tokens", async (t) => {
  const tokens = times(20, () => `${longName()}.test.near`);
  const assets = tokens.map((token) => ftAsset(token, 1n, 0n));
  const { dropId: drop_id } = await newDrop(assets, { links: 0, config: { permissions: "claim" } });
  const extra_ft_amounts = Object.fromEntries(tokens.map((token) => [token, 2n ** 128n - 1n]));
  const key_data = times(20, () => ({ public_key: unusedLongKey(), extra_ft_amounts }));
  t.true((await withLeastGas(t, funder, "add_keys", { drop_id, key_data }, { deposit })).value);
});

test.serial("a hundred keys' events, or text beyond the log's limit, are cut and fail no callback", async (t) => {
  const omitted = ({ events }, name) => events.find(({ event }) => event === name).omitted;
  const [drop_id, key] = [longDropId(), newKey()];
  const assets = times(15, () => nftAsset(nft));
  const drop = dropOf(drop_id, [key, ...times(99, unusedLongKey)], assets, { config: { permissions: "claim" } });
  const created = await funder.call(drops, "create_drop", drop, { deposit });
  t.is(created.event("add_key").length + omitted(created, "add_key"), 100);

  await stage.stockNfts(drop_id, 15, { funder, pad: LONGEST_TOKEN_PAD });
  const claimed = await stage.claim(key, { account_id: buyer });
  t.deepEqual([claimed.value, omitted(claimed, "claim")], [true, 1]);

  const deleted = await funder.call(drops, "delete_keys", { drop_id });
  t.is(deleted.event("delete_key").length + omitted(deleted, "delete_key"), 99);
  t.deepEqual(
    [created, claimed, deleted].flatMap(({ failures }) => failures),
    [],
  );
});

test.serial("the least gas undoes a drop and a batch whose keys cannot be added", async (t) => {
  const assets = [...times(8, () => nftAsset(`${longName()}.test.near`)), [aCall(rogue, "act")]];
  const keys = () => [...times(99, unusedLongKey), drops.key];
  const created = await withLeastGas(t, funder, "create_drop", dropOf(longDropId(), keys(), assets), { deposit });
  t.is(created.error.code, "KeysNotAdded");
  const alone = await withLeastGas(t, funder, "create_drop", dropOf(longDropId(), [drops.key], assets), { deposit });
  t.is(alone.error.code, "KeysNotAdded");
  const { dropId: drop_id } = await newDrop([GIFT], { links: 0 });
  const added = await withLeastGas(t, funder, "add_keys", { drop_id, public_keys: keys() }, { deposit });
  t.is(added.error.code, "KeysNotAdded");
});

test.serial("the least gas reissues and tops up a link, and undoes a reissue", async (t) => {
  const options = { uses: 1000, config: { permissions: "claim" }, keyData: { password_by_use: passwords(1000) } };
  const { key } = await newDrop([nearAsset(1n)], options);
  const reissue = (public_key, new_public_key, more) =>
    withLeastGas(t, funder, "reissue_key", { public_key, new_public_key, ...more }, { deposit });
  const [long, short] = [unusedLongKey(), unusedKey()];
  t.true((await reissue(key, long, options.keyData)).value);
  t.true((await reissue(long, short)).value);
  t.is((await reissue(short, drops.key)).error.code, "KeysNotAdded");
  t.true((await withLeastGas(t, buyer, "top_up_key", { public_key: short }, { deposit })).value);
});

for (const count of [1, 9, 12, 30]) {
  test.serial(`the least gas withdraws ${count} NFTs with the longest ids, or puts them back`, async (t) => {
    const { dropId: drop_id } = await newDrop([nftAsset(nft)], { links: 0 });
    await stage.stockNfts(drop_id, count, { funder, pad: LONGEST_TOKEN_PAD });
    const args = { drop_id, nft_contract_id: nft, limit: count };
    await nft.pause();
    t.false((await withLeastGas(t, funder, "withdraw_nft_tokens", args)).value);
    await nft.behave();
    await withLeastGas(t, funder, "withdraw_nft_tokens", args);
  });
}

test.serial("the least gas withdraws an FT, or puts it back, while its drop is being deleted", async (t) => {
  const assets = [ftAsset(ft, 1n), ...times(5, () => nftAsset(`${longName()}.test.near`)), [aCall(rogue, "act")]];
  const { dropId: drop_id } = await newDrop(assets, { links: 0 });
  await stage.stockFt(drop_id, 5n, { funder });
  await newDrop([GIFT], { links: 0 });
  const args = { drop_id, ft_contract_id: ft };
  await ft.pause();
  t.false((await withLeastGas(t, funder, "withdraw_ft_balance", args)).value);
  await ft.behave();
  const [withdrawal] = await chain.together([
    funder.prepare(drops, "withdraw_ft_balance", args),
    funder.prepare(drops, "delete_keys", { drop_id }),
  ]);
  t.deepEqual([withdrawal.value, withdrawal.failures], [true, []]);
  t.truthy(withdrawal.event("drop_deletion"));
});

test.serial("the least gas pays out a balance and fees, or credits them again", async (t) => {
  t.true((await withLeastGas(t, buyer, "withdraw_from_balance", {})).value);
  await chain.root.call(drops, "set_fees", { drop_fee: near("0.1") });
  await newDrop([GIFT], { links: 0 });
  await chain.root.call(drops, "set_fees", { drop_fee: 0n });
  const withdraw = (withdraw_to) => withLeastGas(t, chain.root, "withdraw_fees", { withdraw_to });
  t.false((await withdraw(`${longName()}.test.near`)).value);
  t.true((await withdraw(buyer)).value);
});

test.serial("the least gas funds a classic link", async (t) => {
  t.true((await withLeastGas(t, funder, "send", { public_key: unusedLongKey() }, { deposit })).value);
});

test.serial("the least gas returns the deposit for an account that cannot be made", async (t) => {
  const new_account_id = `${longName()}.test.near`;
  const options = { full_access_keys: times(97, unusedLongKey) };
  for (const [method, args] of [
    ["create_account", { new_account_id, new_public_key: newKey() }],
    ["create_account_advanced", { new_account_id, options }],
  ]) {
    const outcome = await withLeastGas(t, funder, method, args, { deposit });
    t.like(outcome.event("balance_withdrawn"), { amount: `${deposit}`, success: true });
  }
});

test.serial("no amount of gas loses the deposit of a call that asks a token for its terms", async (t) => {
  const token = await chain.deployFt(longName("token"));
  const drop = () => ({
    deposit_per_use: "0",
    public_keys: [unusedKey()],
    ft: { contract_id: token, balance_per_use: "1" },
  });
  for (const [method, args] of [
    ["create_drop", drop],
    ["register_ft_contract", () => ({ account_id: rogue })],
  ]) {
    for (let gas = 30n * TGAS, isDone = false; !isDone; gas += 2n * TGAS) {
      const before = await buyer.balance();
      const outcome = await buyer.tryCall(drops, method, args(), { deposit: near(1), gas });
      isDone = outcome.ok;
      if (isDone) t.deepEqual(outcome.failures, []);
      else t.is(before - (await buyer.balance()), outcome.tokensBurnt, `${method} with ${gas}`);
    }
  }
});
