// A drop's uses, and the rules that say when and how each may be claimed.
import test from "ava";
import { NEAR, near, newKey, newKeys, TGAS } from "../../../support/index.js";
import { ftAsset, gainOf, nearAsset, newAccount, nftAsset, refusalOf } from "../core/setup.js";
import { AMPLE, claimPassword, codeOf, errorOf, MINUTE, startWorld, storedPassword, withTokens } from "./setup.js";

const world = await startWorld(test, async (base) => ({
  ...(await withTokens(base)),
  root: await base.chain.deployRecorder("app"),
}));
const { chain, drops, funder, alice, bob, ft, nft, root, createV2, createV3, keyInfo, dropInfo, creditOf } = world;

const claim = (key, more, options) => drops.claim(key, { account_id: alice, ...more }, options);
const methodsOf = async (key) => (await drops.accessKey(key)).FunctionCall.method_names;
const lastRootArgs = async () => JSON.parse((await root.lastCall()).args);

test.serial("a key with three uses pays three times, and is then deleted", async (t) => {
  const { key, dropId } = await createV2({ config: { uses_per_key: 3 } });
  for (const use of [1, 2, 3]) {
    t.like(await keyInfo(key), { cur_key_use: use, remaining_uses: 4 - use, uses_remaining: 4 - use });
    t.is((await dropInfo(dropId)).registered_uses, 4 - use);
    t.is(await gainOf(alice, () => claim(key)), NEAR);
  }
  t.is(await drops.accessKey(key), null);
  t.like(await dropInfo(dropId), { registered_uses: 0, key_count: 0, claim_count: 3 });
});

test.serial("a claim that names its use is refused when repeated", async (t) => {
  const { key } = await createV2({ config: { uses_per_key: 2 } });
  t.true((await claim(key, { use: 1 })).value);
  t.like((await claim(key, { use: 1 })).event("claim_refused"), { code: "WrongUse", facts: { next: 2 } });
});

test.serial("each use gives its own assets, and an empty use gives none", async (t) => {
  const { key, dropId } = await createV3([
    { uses: 1, assets: [null] },
    { uses: 2, assets: [nearAsset(near(2))] },
    { uses: 1, assets: [] },
    { uses: 1, assets: [ftAsset(ft, 7n), nftAsset(nft)] },
  ]);
  await ft.transferCall(funder, drops, 7n, dropId);
  await world.stockNfts(dropId, ["prize"]);

  for (const amount of [0n, near(2), near(2), 0n]) {
    t.like(await keyInfo(key), { yoctonear: `${amount}`, ft_list: [], nft_list: [] });
    t.is(await gainOf(alice, async () => t.true((await claim(key)).value)), amount);
  }
  t.like(await keyInfo(key), {
    ft_list: [{ contract_id: ft.id, amount: "7" }],
    nft_list: [{ contract_id: nft.id, token_id: "prize" }],
  });
  t.true((await claim(key)).value);
  t.deepEqual([await ft.balanceOf(alice), await nft.ownerOf("prize")], [7n, alice.id]);
});

test.serial("a link works only between its start and its end", async (t) => {
  const start = (await chain.now()) + 5n * MINUTE;
  const end = start + 5n * MINUTE;
  const { key } = await createV2({ config: { uses_per_key: 2, time: { start, end } } });
  t.like((await claim(key)).event("claim_refused"), { code: "DropNotStarted", facts: { start_ns: `${start}` } });
  await chain.skipTo(start);
  t.true((await claim(key)).value);
  await chain.skipTo(end + 1n);
  t.like((await claim(key)).event("claim_refused"), { code: "DropExpired", facts: { end_ns: `${end}` } });
  t.like(await keyInfo(key), { remaining_uses: 1, last_used: 0 });
});

test.serial("a throttle spaces each key's uses, and a failed claim does not start it", async (t) => {
  const config = { uses_per_key: 3, time: { throttle: 5n * MINUTE } };
  const { keys } = await createV2({ config }, { keys: newKeys(2) });
  t.is(refusalOf(await claim(keys[0], { account_id: chain.freshId() })), "AccountNotFound");
  t.true((await claim(keys[0])).value);
  const { code, facts } = (await claim(keys[0])).event("claim_refused");
  t.is(code, "Throttled");
  t.is((await keyInfo(keys[0])).last_used, Number(BigInt(facts.next_ns) - 5n * MINUTE));
  t.true((await claim(keys[1])).value);
  await chain.skipTo(BigInt(facts.next_ns));
  t.true((await claim(keys[0])).value);
});

test.serial("an interval has no effect on a v2 drop that does not state its uses", async (t) => {
  const start = (await chain.now()) + 2n * MINUTE;
  const { key } = await createV2({ config: { time: { start, interval: 1000n * MINUTE } } });
  await chain.skipTo(start);
  t.true((await claim(key)).value);
});

test.serial("each group of uses has its own time rules, and its interval counts all the key's uses", async (t) => {
  const start = (await chain.now()) + 2n * MINUTE;
  const later = { uses: 1, assets: [nearAsset(NEAR)], config: { time: { start, interval: 5n * MINUTE } } };
  const { key } = await createV3([{ uses: 1, assets: [nearAsset(NEAR)] }, later]);
  t.true((await claim(key)).value);
  await chain.skipTo(start + 5n * MINUTE);
  const opens = start + 10n * MINUTE;
  t.like((await claim(key)).event("claim_refused"), { code: "IntervalNotReached", facts: { next_ns: `${opens}` } });
  await chain.skipTo(opens);
  t.true((await claim(key)).value);
});

test.serial("nanoseconds keep every digit, bare or in quotes", async (t) => {
  const start = ((await chain.now()) + 100n * MINUTE) | 1n;
  for (const written of [`${start}`, `"${start}"`]) {
    const key = newKey();
    const args = `{"public_keys":["${key.publicKey}"],"deposit_per_use":"1","config":{"time":{"start":${written}}}}`;
    await funder.call(drops, "create_drop", args, AMPLE);
    t.is((await drops.view("get_claim_status", { key })).refusal.facts.start_ns, `${start}`);
  }
});

test.serial("time rules that no claim could meet are refused", async (t) => {
  const now = await chain.now();
  const cases = [
    [{ start: now - MINUTE }, "config.time.start"],
    [{ end: now - MINUTE }, "config.time.end"],
    [{ start: now + 9n * MINUTE, end: now + 9n * MINUTE }, "config.time.end"],
    [{ interval: MINUTE }, "config.time.start"],
    [{ start: now + 9n * MINUTE, interval: 0 }, "config.time.interval"],
    [{ throttle: 1.5 }, "config.time.throttle"],
  ];
  for (const [time, argument] of cases) {
    t.like(await errorOf(createV2({ config: { time } })), { code: "InvalidArgument", facts: { argument } });
  }
});

test.serial("the chain itself holds a claim-only or create-only key to its method", async (t) => {
  const calls = { claim: { account_id: alice }, create_account_and_claim: newAccount(chain).args };
  for (const [allowed, other] of [Object.keys(calls), Object.keys(calls).reverse()]) {
    const { key } = await createV2({ config: { usage: { permissions: allowed } } });
    t.deepEqual(await methodsOf(key), [allowed]);
    t.true((await drops.claim(key, calls[other])).rejected);
    t.true((await drops.claim(key, calls[allowed])).value);
  }
});

test.serial("where uses allow different methods, the contract holds each to its own", async (t) => {
  const only = (permissions) => ({ uses: 1, assets: [nearAsset(NEAR)], config: { permissions } });
  const { key } = await createV3([only("create_account_and_claim"), only("claim")]);
  t.is(refusalOf(await claim(key)), "MethodNotAllowed");
  t.true((await drops.claim(key, newAccount(chain).args)).value);
  t.is(refusalOf(await drops.claim(key, newAccount(chain).args)), "MethodNotAllowed");
  t.true((await claim(key)).value);
});

test.serial("refund_deposit pays new accounts, and sends the funder what an existing one would get", async (t) => {
  const { key } = await createV2({ config: { uses_per_key: 2, usage: { refund_deposit: true } } });
  const funderGain = await gainOf(funder, async () => t.is(await gainOf(alice, () => claim(key)), 0n));
  t.is(funderGain, NEAR);
  const { account, args } = newAccount(chain);
  await drops.claim(key, args);
  t.is(await account.balance(), NEAR);
});

test.serial("auto_delete_drop deletes a drop with its last key", async (t) => {
  const { keys, dropId } = await createV2({ config: { usage: { auto_delete_drop: true } } }, { keys: newKeys(2) });
  await claim(keys[0]);
  t.is((await dropInfo(dropId)).key_count, 1);
  t.like((await claim(keys[1])).event("drop_deletion"), { drop_id: dropId });
  t.is(await codeOf(dropInfo(dropId)), "UnknownDrop");
});

test.serial("a spent v3 drop goes unless delete_empty_drop is false", async (t) => {
  const uses = [{ uses: 1, assets: [nearAsset(NEAR)] }];
  const [plain, kept] = [await createV3(uses), await createV3(uses, { drop_config: { delete_empty_drop: false } })];
  await Promise.all([claim(plain.key), claim(kept.key)]);
  t.is(await codeOf(dropInfo(plain.dropId)), "UnknownDrop");
  t.is((await dropInfo(kept.dropId)).claim_count, 1);
});

test.serial("auto_withdraw sends the funder their balance once their last drop is gone", async (t) => {
  const config = { usage: { auto_delete_drop: true, auto_withdraw: true } };
  const [first, second] = [await createV2({ config }, { by: bob }), await createV2({ config }, { by: bob })];
  t.is(await gainOf(bob, () => claim(first.key)), 0n);
  const balance = await drops.balanceOf(bob);
  t.true((await gainOf(bob, () => claim(second.key))) > balance);
  t.is(await drops.balanceOf(bob), 0n);
});

test.serial("a custom root gets the named fields, and a wallet's 100 TGas is enough", async (t) => {
  const fields = {
    account_id_field: "who",
    drop_id_field: "drop",
    key_id_field: "link",
    funder_id_field: "sponsor",
  };
  const config = { root_account_id: root, usage: { account_creation_fields: fields } };
  const { keys, dropId } = await createV2({ config }, { keys: newKeys(2) });
  const { account, key, args } = newAccount(chain, `ada.${root}`);
  t.true((await drops.claim(keys[1], args)).value);
  t.is(await account.balance(), NEAR);
  t.deepEqual(await lastRootArgs(), {
    new_account_id: account.id,
    new_public_key: key.publicKey,
    keypom_args: fields,
    who: account.id,
    drop: dropId,
    link: "1",
    sponsor: funder.id,
  });
  t.true(
    BigInt((await root.lastCall()).prepaid_gas) > 70n * TGAS,
    "the root gets the gas that the claim does not need",
  );
});

test.serial("a root gets keypom_args from a v2 drop only if asked, and from a v3 drop always", async (t) => {
  const noFields = { account_id_field: null, drop_id_field: null, key_id_field: null, funder_id_field: null };
  const v3 = (config) => createV3([{ uses: 1, assets: [nearAsset(NEAR)], config }]);
  const cases = [
    [await createV2({ config: { root_account_id: root } }), undefined],
    [await createV2({ config: { root_account_id: root, usage: { account_creation_fields: {} } } }), noFields],
    [await v3({ root_account_id: root }), noFields],
    [
      await v3({ root_account_id: root, account_creation_keypom_args: { funder_id_field: "by" } }),
      { ...noFields, funder_id_field: "by" },
    ],
  ];
  for (const [index, [{ key }, expected]] of cases.entries()) {
    t.true((await drops.claim(key, newAccount(chain, `guest${index}.${root}`).args)).value);
    t.deepEqual((await lastRootArgs()).keypom_args, expected);
  }
});

test.serial("a lazy drop pays only as many uses as its funder has registered", async (t) => {
  const lazy = { deposit_per_use: near(1000), simple: { lazy_register: true } };
  const { keys, dropId } = await createV2(lazy, { keys: newKeys(2) });
  const uses = (count) => ({ drop_id: dropId, num_uses: count });
  t.is(refusalOf(await claim(keys[0])), "OutOfStock");

  const register = () => funder.call(drops, "register_uses", uses(3), { deposit: near(3000) });
  t.is(await creditOf(funder, register), 0n);
  t.is(await gainOf(alice, () => claim(keys[0])), near(1000));
  t.is(await codeOf(funder.call(drops, "unregister_uses", uses(3))), "NotEnoughStock");
  t.is(await creditOf(funder, () => funder.call(drops, "unregister_uses", uses(2))), near(2000));
  t.like(await dropInfo(dropId), { registered_uses: 0, simple: { lazy_register: true } });
  t.is(refusalOf(await claim(keys[1])), "OutOfStock");

  t.is(await codeOf(funder.call(drops, "register_uses", uses(100))), "InsufficientDeposit");
  t.is(await codeOf(bob.call(drops, "register_uses", uses(1))), "Unauthorized");
  const eager = { drop_id: (await createV2()).dropId, num_uses: 1 };
  t.is(await codeOf(funder.call(drops, "register_uses", eager)), "WrongDropType");
});

test.serial("metadata comes back as it was given", async (t) => {
  const metadata = '{"title":"Fête 🎉 \\"2027\\""}\n';
  t.is((await dropInfo((await createV2({ metadata })).dropId)).metadata, metadata);
  const { key, dropId } = await createV3([{ uses: 1, assets: [null] }], {
    drop_config: { metadata },
    each: { metadata: "席 12", key_owner: bob },
  });
  t.like(await dropInfo(dropId), { metadata, drop_config: { metadata } });
  t.like(await keyInfo(key), { metadata: "席 12", owner_id: bob.id });
});

test.serial("a chosen id leaves the counter alone, and is free again once its drop is deleted", async (t) => {
  const largest = `${2n ** 128n - 1n}`;
  const next = await drops.view("get_next_drop_id");
  t.is((await createV2({ drop_id: largest })).dropId, largest);
  t.is(await drops.view("get_next_drop_id"), next);
  t.is(await codeOf(createV2({ drop_id: largest })), "DropIdTaken");
  for (const id of ["999999999", `${2n ** 128n}`]) t.is(await codeOf(createV2({ drop_id: id })), "InvalidArgument");
  await funder.call(drops, "delete_keys", { drop_id: largest });
  t.is((await createV2({ drop_id: largest }, { by: bob })).dropId, largest);
});

test.serial("the counter steps over a number that a v3 drop has taken", async (t) => {
  const next = await drops.view("get_next_drop_id");
  await createV3([{ uses: 1, assets: [null] }], { drop_id: `${next + 1}` });
  t.deepEqual([(await createV2()).dropId, (await createV2()).dropId], [`${next}`, `${next + 2}`]);
});

test.serial("extra_allowance_per_key is added to each key's allowance", async (t) => {
  const allowanceWith = async (extra) => {
    const { key } = await createV3([{ uses: 1, assets: [null] }], { drop_config: { extra_allowance_per_key: extra } });
    return BigInt((await drops.accessKey(key)).FunctionCall.allowance);
  };
  t.is((await allowanceWith(NEAR)) - (await allowanceWith(0n)), NEAR);
});

test.serial("a required_gas below the need is refused with the need, and that figure works", async (t) => {
  const { code, facts } = await errorOf(createV2({ required_gas: TGAS }));
  t.is(code, "RequiredGasTooLow");
  const { key } = await createV2({ required_gas: facts.needed_gas });
  t.true((await drops.claim(key, newAccount(chain).args, { gas: facts.needed_gas })).value);
});

test.serial("passwords are hashed as Keypom hashes them", async (t) => {
  const example = { publicKey: "ed25519:6TupyNrcHGTt5XRLmHTc2KGaiSbjhQi1KHtCXTgbcr4Y" };
  const password = "16e5189bfd38b6ecba3f1affa721b5cecb5575e1b9a1dfe864842c2bc1930e35";
  const stored = "d5d2d717b4484ac22ccb4bcfd2dd0727e8ca9cb08d77fc79bf5e7d0e3c7f073b";
  t.deepEqual([claimPassword("pw", example, 1), storedPassword("pw", example, 1)], [password, stored]);
  const { key } = await createV2({ config: { uses_per_key: 2 }, passwords_per_key: [stored.toUpperCase()] });
  t.true((await claim(key, { password })).value);
  t.true((await claim(key, { password: password.toUpperCase() })).value);
});

test.serial("a password per key guards all its uses, and leaves other keys open", async (t) => {
  const [guarded, open] = newKeys(2);
  const stored = storedPassword("secret", guarded);
  const fields = { config: { uses_per_key: 2 }, passwords_per_key: [stored, null] };
  const { dropId } = await createV2(fields, { keys: [guarded, open] });
  t.false(JSON.stringify([await keyInfo(guarded), await dropInfo(dropId)]).includes(stored));
  for (const use of [1, 2]) {
    t.like((await claim(guarded)).event("claim_refused"), { code: "PasswordRequired", facts: { use } });
    t.true((await claim(guarded, { password: claimPassword("secret", guarded) })).value);
  }
  t.true((await claim(open, { password: "anything" })).value);
});

test.serial("a password per use opens that use alone, in both shapes", async (t) => {
  const [v2, v3] = newKeys(2);
  const guards = [1, 3].map((use) => ({ key_use: use, pw: storedPassword("base", v2, use) }));
  await createV2({ config: { uses_per_key: 3 }, passwords_per_use: [guards] }, { keys: [v2] });
  const byUse = { 1: storedPassword("base", v3, 1), 3: storedPassword("base", v3, 3) };
  await createV3([{ uses: 3, assets: [nearAsset(NEAR)] }], { keys: [v3], each: { password_by_use: byUse } });

  for (const key of [v2, v3]) {
    const forUse = (use) => ({ password: claimPassword("base", key, use) });
    for (const wrong of [forUse(3), { password: "base" }, { password: storedPassword("base", key, 1) }]) {
      t.is(refusalOf(await claim(key, wrong)), "WrongPassword");
    }
    t.true((await claim(key, forUse(1))).value);
    t.true((await claim(key)).value);
    t.is(refusalOf(await claim(key, forUse(1))), "WrongPassword");
    t.true((await drops.claim(key, { ...newAccount(chain).args, ...forUse(3) })).value);
  }
});

test.serial("passwords that do not fit their keys are refused", async (t) => {
  const pw = "ab".repeat(32);
  const cases = [
    [{ passwords_per_key: [pw, pw] }, "passwords_per_key"],
    [{ passwords_per_use: [] }, "passwords_per_use"],
    [{ passwords_per_key: [pw], passwords_per_use: [[{ key_use: 1, pw }]] }, "passwords_per_use[0]"],
    [{ passwords_per_use: [[{ key_use: 2, pw }]] }, "passwords_per_use[0][0].key_use"],
    [{ passwords_per_key: ["zz".repeat(32)] }, "passwords_per_key[0]"],
  ];
  for (const [fields, argument] of cases) t.is((await errorOf(createV2(fields))).facts.argument, argument);
});
