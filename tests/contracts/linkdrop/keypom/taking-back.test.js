// Deleting links, withdrawing stock, and giving a link a new key, more gas or one recipient.
import test from "ava";
import { LIMITS } from "../../../../src/contracts/linkdrop/wire/index.ts";
import { NEAR, near, newKey, newKeys, TGAS } from "../../../support/index.js";
import { aCall, ftAsset, gainOf, nearAsset, newAccount, nftAsset, refusalOf, REGISTRATION } from "../core/setup.js";
import { AMPLE, claimPassword, codeOf, errorOf, MINUTE, startWorld, storedPassword, withTokens } from "./setup.js";

const world = await startWorld(test, withTokens);
const {
  chain,
  drops,
  funder,
  alice,
  bob,
  ft,
  nft,
  stockNfts,
  createV2,
  createV3,
  keyInfo,
  dropInfo,
  creditOf,
  allowanceOf,
} = world;

const ask = (method, dropId, args, by = funder, options = {}) =>
  by.call(drops, method, { drop_id: dropId, ...args }, options);
const claim = (key, more, options) => drops.claim(key, { account_id: alice, ...more }, options);
const tokenIds = (dropId) => drops.view("get_nft_token_ids_for_drop", { drop_id: dropId });
const ftDrop = (terms, options) => createV2({ ft: { contract_id: ft, balance_per_use: 10n, ...terms } }, options);
const nftDrop = (terms) => createV2({ nft: { contract_id: nft, ...terms } });

const HASH = "ab".repeat(32);
const KEEP = { keep_excess_deposit: true };
const paidCall = aCall("app.near", { attached_deposit: near("0.3") });

const ROUND_TRIPS = {
  "a simple drop": () => createV2({ metadata: "party", config: { uses_per_key: 3 } }, { keys: newKeys(4) }),
  "a drop with passwords and secp256k1 keys": () =>
    createV2({ passwords_per_key: [HASH, null] }, { keys: newKeys(2, "secp256k1") }),
  "a function-call drop": () => createV2({ config: { uses_per_key: 2 }, fc: { methods: [null, [paidCall]] } }),
  "a sale": () => createV2({ config: { sale: { price_per_key: NEAR, allowlist: [alice], blocklist: [bob] } } }),
  "a lazy drop": async () => {
    const drop = await createV2({ simple: { lazy_register: true } });
    await ask("register_uses", drop.dropId, { num_uses: 5 });
    return drop;
  },
  "an FT drop": async () => {
    const drop = await ftDrop();
    await ft.transferCall(funder, drops, 30n, drop.dropId);
    await ask("refund_assets", drop.dropId);
    return drop;
  },
  "an NFT drop": async () => {
    const drop = await nftDrop();
    await stockNfts(drop.dropId, ["there", "back"]);
    await ask("refund_assets", drop.dropId);
    return drop;
  },
  "a v3 drop of every kind of asset": () =>
    createV3(
      [
        { uses: 2, assets: [nearAsset(NEAR), ftAsset(ft, 5n), null] },
        { uses: 1, assets: [nftAsset(nft), [paidCall]] },
      ],
      {
        ...KEEP,
        drop_config: { metadata: "all", extra_allowance_per_key: NEAR },
        each: { metadata: "seat", password_by_use: { 3: HASH }, recipient_id: alice },
      },
    ),
};

for (const [kind, create] of Object.entries(ROUND_TRIPS)) {
  test.serial(`creating and deleting ${kind} returns exactly what was charged`, async (t) => {
    const credit = await creditOf(funder, async () => {
      const { dropId, key } = await create();
      await ask("delete_keys", dropId);
      t.is(await drops.accessKey(key), null);
      t.is(await codeOf(dropInfo(dropId)), "UnknownDrop");
    });
    t.is(credit, AMPLE.deposit);
  });
}

test.serial("deleting a partly used link returns the NEAR of its remaining uses", async (t) => {
  const uses = [1, 2, 4].map((amount) => ({ uses: 2, assets: [nearAsset(near(amount))] }));
  const credit = await creditOf(funder, async () => {
    const { key, dropId } = await createV3(uses, KEEP);
    for (let use = 0; use < 3; use++) await claim(key);
    await ask("delete_keys", dropId);
  });
  const gasCost = AMPLE.deposit - near(4) - credit;
  t.true(gasCost > 0n && gasCost < near("0.01"), `${gasCost}`);
});

test.serial("delete_keys takes the newest hundred by default, and at most 255", async (t) => {
  const keys = newKeys(360);
  const { dropId } = await createV2({ deposit_per_use: 1n }, { keys: keys.slice(0, 60) });
  for (const from of [60, 160, 260]) await ask("add_keys", dropId, { public_keys: keys.slice(from, from + 100) });
  await ask("delete_keys", dropId);
  t.like(await dropInfo(dropId), { key_count: 260, deleted_key_count: 100 });
  t.deepEqual([await drops.accessKey(keys[260]), (await keyInfo(keys[259])).key_id], [null, 259]);
  t.is(await codeOf(ask("delete_keys", dropId, { limit: 256 })), "LimitExceeded");
  await ask("delete_keys", dropId, { limit: 255 });
  t.is((await dropInfo(dropId)).key_count, 5);
  t.truthy((await ask("delete_keys", dropId)).event("drop_deletion"));
});

test.serial("delete_keys takes only the listed keys, and refuses a list that is wrong", async (t) => {
  const [{ keys, dropId }, other] = [await createV2({}, { keys: newKeys(3) }), await createV2()];
  t.is(await codeOf(ask("delete_keys", dropId, { public_keys: [keys[0], other.key] })), "KeyNotInDrop");
  t.is(await codeOf(ask("delete_keys", dropId, { public_keys: keys, limit: 2 })), "LimitExceeded");
  const outcome = await ask("delete_keys", dropId, { public_keys: [keys[0]] });
  t.deepEqual(outcome.event("delete_key"), [{ drop_id: dropId, public_key: keys[0].publicKey }]);
  t.like(await dropInfo(dropId), { key_count: 2, registered_uses: 3 });
  t.true((await claim(keys[0])).rejected);
  t.true((await claim(keys[2])).value);
});

test.serial("an emptied drop can be kept, in either shape's words, and deleted with an empty list", async (t) => {
  const kept = await createV3([{ uses: 1, assets: [null] }], { drop_config: { delete_empty_drop: false } });
  const cases = [
    [await createV2(), { delete_on_empty: false }, {}],
    [await createV2(), { keep_empty_drop: true }, {}],
    [kept, {}, { keep_empty_drop: false }],
  ];
  for (const [{ dropId }, keeping, deleting] of cases) {
    await ask("delete_keys", dropId, keeping);
    t.is((await dropInfo(dropId)).key_count, 0);
    t.truthy((await ask("delete_keys", dropId, { public_keys: [], ...deleting })).event("drop_deletion"));
  }
});

test.serial("deleting a lazy drop's keys releases as many registered uses as they had left", async (t) => {
  const lazy = { simple: { lazy_register: true }, config: { uses_per_key: 2 } };
  const { keys, dropId } = await createV2(lazy, { keys: newKeys(2) });
  await ask("register_uses", dropId, { num_uses: 3 });
  await ask("delete_keys", dropId, { public_keys: [keys[0]] });
  t.is((await dropInfo(dropId)).registered_uses, 1);
});

test.serial("neither a stranger nor the contract's owner can take anything back", async (t) => {
  const { key, dropId } = await ftDrop();
  await ft.transferCall(funder, drops, 10n, dropId);
  for (const caller of [bob, chain.root]) {
    for (const method of ["delete_keys", "refund_assets", "withdraw_ft_balance", "withdraw_nft_tokens"]) {
      const args = { public_keys: [key], ft_contract_id: ft, nft_contract_id: nft };
      t.is(await codeOf(ask(method, dropId, args, caller)), "Unauthorized");
    }
  }
});

test.serial("a drop with stock can lose keys, but cannot be deleted", async (t) => {
  const { keys, dropId } = await ftDrop({}, { keys: newKeys(2) });
  await ft.transferCall(funder, drops, 20n, dropId);
  await ask("delete_keys", dropId, { public_keys: [keys[0]] });
  t.is(await codeOf(ask("delete_keys", dropId)), "StockNotEmpty");
  t.like(await dropInfo(dropId), { key_count: 1, registered_uses: 2 });
});

test.serial("refund_assets returns FTs by uses, and no more than are registered", async (t) => {
  const { dropId } = await ftDrop();
  await ft.transferCall(funder, drops, 50n, dropId);
  const before = await ft.balanceOf(funder);
  t.true((await ask("refund_assets", dropId, { assets_to_refund: 2 })).value);
  t.is((await ft.balanceOf(funder)) - before, 20n);
  t.is(await codeOf(ask("refund_assets", dropId, { assets_to_refund: 4 })), "NotEnoughStock");
  await ask("refund_assets", dropId);
  t.is((await ft.balanceOf(funder)) - before, 50n);
  t.is(await codeOf(ask("refund_assets", dropId)), "NotEnoughStock");
  t.is(await codeOf(ask("refund_assets", (await createV2()).dropId)), "WrongDropType");
});

test.serial("a v2 FT drop takes whole uses, from its sender_id alone, and refunds go there", async (t) => {
  const { dropId } = await ftDrop({ sender_id: bob });
  await ft.mint(bob, 25n);
  t.is((await ft.transferCall(funder, drops, 10n, dropId)).failures[0].code, "Unauthorized");
  t.is((await ft.transferCall(bob, drops, 25n, dropId)).failures[0].code, "AmountNotWholeUses");
  await ft.transferCall(bob, drops, 20n, dropId);
  t.is(await ft.balanceOf(bob), 5n);
  await ask("refund_assets", dropId);
  t.is(await ft.balanceOf(bob), 25n);
});

test.serial("NFTs go back newest first, as many at a time as the gas and the limit allow", async (t) => {
  const most = LIMITS.tokensPerWithdrawal;
  const ids = Array.from({ length: most + 10 }, (_, index) => `card-${index}`);
  const { dropId } = await nftDrop();
  const take = (limit) => ask("withdraw_nft_tokens", dropId, { nft_contract_id: nft, limit });
  await stockNfts(dropId, ids);
  t.is(await codeOf(take(100)), "LimitExceeded");
  t.true((await ask("refund_assets", dropId, { assets_to_refund: most })).value);
  t.deepEqual([await tokenIds(dropId), await nft.ownerOf("card-10")], [ids.slice(0, 10), funder.id]);

  t.true((await ask("refund_assets", dropId, {}, funder, { gas: 50n * TGAS })).value);
  const { length } = await tokenIds(dropId);
  t.true(length > 0 && length < 10);
  t.true((await take(100)).value);
  t.deepEqual([await tokenIds(dropId), await nft.ownerOf("card-0")], [[], funder.id]);
  t.is(await codeOf(take(100)), "NotEnoughStock");
});

test.serial("a v3 drop takes NFTs from its funder alone, whose balance must cover their storage", async (t) => {
  const owner = await chain.createAccount();
  const { dropId } = await createV3([{ uses: 1, assets: [nftAsset(nft)] }], { by: owner });
  await Promise.all([nft.mint(bob, "bobs"), nft.mint(owner, "own")]);
  t.is((await nft.transferCall(bob, drops, "bobs", dropId)).failures[0].code, "Unauthorized");
  const [{ code, facts }] = (await nft.transferCall(owner, drops, "own", dropId)).failures;
  t.deepEqual([code, await nft.ownerOf("own")], ["InsufficientBalance", owner.id]);

  const quote = await drops.view("quote_keys", { drop_id: dropId, nft_token_ids: ["own"] });
  t.is(facts.shortfall, quote.nft_storage);
  await owner.call(drops, "add_to_balance", {}, { deposit: quote.nft_storage });
  t.true((await nft.transferCall(owner, drops, "own", dropId)).value);
});

test.serial("the v3 withdrawals take an amount, named tokens or the newest few", async (t) => {
  const { dropId } = await createV3([{ uses: 1, assets: [ftAsset(ft, 10n), nftAsset(nft)] }], KEEP);
  await ft.transferCall(funder, drops, 25n, dropId);
  await stockNfts(dropId, ["a", "b", "c", "d", "e"]);
  const takeFt = (amount) => ask("withdraw_ft_balance", dropId, { ft_contract_id: ft, tokens_to_withdraw: amount });
  const takeNfts = (args) => ask("withdraw_nft_tokens", dropId, { nft_contract_id: nft, ...args });

  t.true((await takeFt(7n)).value);
  t.true((await takeNfts({ limit: 1 })).value);
  t.true((await takeNfts({ token_ids: ["a", "c"] })).value);
  t.is(await codeOf(takeFt(19n)), "NotEnoughStock");
  t.is(await codeOf(takeNfts({ token_ids: ["b", "a"] })), "NotEnoughStock");
  t.is(await codeOf(ask("withdraw_ft_balance", dropId, { ft_contract_id: nft })), "TokenNotInDrop");
  t.like(await dropInfo(dropId), {
    ft_asset_data: [{ contract_id: ft.id, balance_avail: "18", registration_cost: `${REGISTRATION}` }],
    nft_asset_data: [{ contract_id: nft.id, token_ids: ["d", "b"], token_count: 2 }],
  });
  t.deepEqual(await Promise.all(["a", "c", "e"].map((id) => nft.ownerOf(id))), Array(3).fill(funder.id));
});

test.serial("a withdrawal that fails returns false, and the stock is as it was", async (t) => {
  const { dropId } = await createV3([{ uses: 1, assets: [ftAsset(ft, 10n), nftAsset(nft)] }], KEEP);
  await ft.transferCall(funder, drops, 25n, dropId);
  await stockNfts(dropId, ["x", "y", "z"]);
  const before = await dropInfo(dropId);
  await Promise.all([ft.pause(), nft.pause()]);
  t.teardown(() => Promise.all([ft.behave(), nft.behave()]));
  t.false((await ask("withdraw_ft_balance", dropId, { ft_contract_id: ft })).value);
  t.false((await ask("withdraw_nft_tokens", dropId, { nft_contract_id: nft })).value);
  t.deepEqual(await dropInfo(dropId), before);
});

test.serial(
  "a reissued link keeps its place, uses, throttle and password, and its old key stops working",
  async (t) => {
    const [lost, fresh] = newKeys(2);
    const { dropId } = await createV3(
      [{ uses: 3, assets: [nearAsset(NEAR)], config: { time: { throttle: 5n * MINUTE } } }],
      {
        keys: [newKey(), lost],
        each: { metadata: "Ada", password: storedPassword("base", lost) },
      },
    );
    const password = claimPassword("base", lost);
    await claim(lost, { password });
    const { pk: _old, pub_key: _same, allowance: _estimate, ...state } = await keyInfo(lost);

    const args = { public_key: lost, new_public_key: fresh };
    t.is(await codeOf(bob.call(drops, "reissue_key", args, { deposit: NEAR })), "Unauthorized");
    const outcome = await funder.call(drops, "reissue_key", args);
    t.like(outcome.event("key_replaced"), { old_public_key: lost.publicKey, new_public_key: fresh.publicKey });
    t.like(await keyInfo(fresh), { ...state, key_id: 1, remaining_uses: 2, metadata: "Ada" });
    t.is((await drops.view("get_keys_for_drop", { drop_id: dropId }))[1].pk, fresh.publicKey);
    t.true((await claim(lost, { password })).rejected);

    t.is(refusalOf(await claim(fresh)), "PasswordRequired");
    t.is(refusalOf(await claim(fresh, { password })), "Throttled");
    await chain.skipTo((await chain.now()) + 5n * MINUTE);
    t.is(await gainOf(alice, () => claim(fresh, { password })), NEAR);
  },
);

test.serial("reissuing can change the passwords, and costs nothing for an unused link", async (t) => {
  const [leaked, fresh] = newKeys(2);
  await createV2({ passwords_per_use: [[{ key_use: 1, pw: storedPassword("old", leaked, 1) }]] }, { keys: [leaked] });
  const args = { public_key: leaked, new_public_key: fresh, password_by_use: { 1: storedPassword("new", fresh, 1) } };
  t.is(await creditOf(funder, () => funder.call(drops, "reissue_key", args)), 0n);
  t.is(refusalOf(await claim(fresh, { password: claimPassword("old", leaked, 1) })), "WrongPassword");
  t.true((await claim(fresh, { password: claimPassword("new", fresh, 1) })).value);
});

test.serial("a link cannot be reissued under a key that is in use, and stays as it was", async (t) => {
  const { keys } = await createV2({}, { keys: newKeys(2) });
  const reissue = (key) => funder.call(drops, "reissue_key", { public_key: keys[0], new_public_key: key });
  t.is(await codeOf(reissue(keys[1])), "KeyInUse");
  t.is(await creditOf(funder, async () => t.is(await codeOf(reissue(drops.key)), "KeysNotAdded")), 0n);
  t.true((await claim(keys[0])).value);
});

test.serial("anyone can top up a link whose allowance has run out", async (t) => {
  const { key } = await createV2({ passwords_per_key: [storedPassword("base", drops.key)] });
  let tries = 0;
  while (!(await claim(key, { password: "00" })).rejected) tries++;
  t.true(tries >= 10, `${tries} tries`);
  const password = claimPassword("base", drops.key);
  t.is((await claim(key, { password })).error.code, "NotEnoughAllowance");

  const cost = BigInt((await drops.view("get_claim_status", { key })).top_up_cost);
  const topUp = (deposit) => bob.call(drops, "top_up_key", { public_key: key }, { deposit });
  t.like(await errorOf(topUp(cost - 1n)), { code: "InsufficientDeposit", facts: { shortfall: "1" } });
  await topUp(cost);
  t.is(await allowanceOf(key), cost);
  t.is(await gainOf(alice, () => claim(key, { password })), NEAR);
});

test.serial("a link that is bound to a recipient pays that account alone", async (t) => {
  const [bound, open] = newKeys(2);
  await createV2({ recipients: [alice, null] }, { keys: [bound, open] });
  const refusal = { code: "WrongRecipient", facts: { recipient_id: alice.id } };
  t.like((await claim(bound, { account_id: bob })).event("claim_refused"), refusal);
  t.is(refusalOf(await drops.claim(bound, newAccount(chain).args)), "WrongRecipient");
  t.true((await claim(bound)).value);
  t.true((await claim(open, { account_id: bob })).value);
});

test.serial("a link can be bound to an account that it then creates", async (t) => {
  const { account, args } = newAccount(chain);
  const { key } = await createV3([{ uses: 1, assets: [nearAsset(NEAR)] }], { each: { recipient_id: account } });
  t.is((await keyInfo(key)).recipient_id, account.id);
  t.true((await drops.claim(key, args)).value);
});
