// What a funder, a holder, a stranger or the owner must not be able to do with the contract's authority.
import test from "ava";
import { NEAR, near, newKey, TGAS } from "../../../support/index.js";
import { aCall, dropOf, ftAsset, nearAsset, refusalOf } from "./support/assets.js";
import { stateOf } from "./support/books.js";
import { unusedKey } from "./support/extremes.js";
import { CALLBACKS, CLAIM_METHODS, METHODS } from "./support/methods.js";
import { checkAfterEachTest, startStage } from "./support/stage.js";

const stage = await startStage();
const { chain, drops, ft, nft, rogue, recorder, funder, alice } = stage;
checkAfterEachTest(test, stage);

const GIFT = nearAsset(NEAR);
const deposit = near(5);
const codesOf = (outcomes) => outcomes.map(({ error }) => error?.code);
const refused = (t, assets, code, options) => t.throwsAsync(stage.newDrop(assets, options), { code });
const oneYocto = (args) => ({ args: JSON.stringify(args), attached_deposit: "1" });

const SPENDING_CALLS = [
  [ft, "storage_unregister", { force: true }],
  [ft, "near_withdraw", { amount: "50" }],
  [ft, "burn", { amount: "50" }],
  [ft, "ft_batch_transfer", { transfers: [{ receiver_id: funder, amount: "50" }] }],
  [ft, "ft_transfer", { receiver_id: funder, amount: "50" }],
  [ft, "a_name_that_no_list_has", {}],
  [nft, "nft_burn", { token_id: stage.bystandersToken }],
  [nft, "nft_batch_transfer", { transfers: [{ receiver_id: funder, token_id: stage.bystandersToken }] }],
];

test.serial("a call cannot aim at the contract itself, directly or through receiver_to_claimer", async (t) => {
  const trust = { args: JSON.stringify({ root_account: rogue }) };
  await refused(t, [[aCall(drops, "add_trusted_root", trust)]], "CallNotAllowed");
  await refused(t, [ftAsset(drops, 1n)], "InvalidArgument");
  for (const method of ["add_trusted_root", "storage_deposit"]) {
    const { key } = await stage.newDrop([[aCall("", method, { ...trust, receiver_to_claimer: true })]]);
    t.is(refusalOf(await stage.claim(key, { account_id: drops })), "CallNotAllowed");
  }
  t.deepEqual((await drops.view("get_settings")).trusted_roots, [chain.root.id]);
});

test.serial("a call cannot unregister, unwrap, burn or batch-transfer a token that the contract holds", async (t) => {
  for (const [token, method, args] of SPENDING_CALLS) {
    await refused(t, [[aCall(token, method, oneYocto(args))]], "CallNotAllowed");
    if (method === "ft_transfer") continue;
    const { key } = await stage.newDrop([[aCall("", method, { ...oneYocto(args), receiver_to_claimer: true })]]);
    t.is(refusalOf(await stage.claim(key, { account_id: token })), "CallNotAllowed", method);
  }
});

const FIELDS = {
  account_id_field: "who.account",
  drop_id_field: "drop",
  key_id_field: "key",
  funder_id_field: "funder",
};

const FORGERIES = {
  "plain values": '{"funder":"evil","drop":"evil","key":"evil","who":{"account":"evil"},"keypom_args":{"x":"evil"}}',
  "duplicate keys":
    '{"funder":"evil","funder":"evil","who":{"account":"evil","account":"evil"},"who":{"account":"evil"}}',
  "escaped keys": '{"f\\u0075nder":"evil","keypom\\u005fargs":"evil","\\u0077ho":{"acc\\u006funt":"evil"}}',
  "prototype keys": '{"__proto__":{"funder":"other"},"constructor":{"prototype":{"drop":"other"}},"funder":"evil"}',
  markers: '{"funder":"FUNDER","keypom_args":"KEYPOM_ARGS","who":{"account":"ACCOUNT"},"note":"NOTE"}',
  "text that closes its string": '{"note":"\\",\\"funder\\":\\"other","account":"evil","funder":"evil"}',
};

for (const [name, forged] of Object.entries(FORGERIES)) {
  test.serial(`neither funder nor claimer can forge an injected field with ${name}`, async (t) => {
    const rules = [null, "AllUser", "FunderPreferred", "UserPreferred", "MarkersOnly"];
    const attached_gas = 10n * TGAS;
    const calls = rules.map((user_args_rule) =>
      aCall(recorder, "record", { args: forged, user_args_rule, keypom_args: FIELDS, attached_gas }),
    );
    const { key, dropId } = await stage.newDrop([calls], { config: { permissions: "claim" } });
    const theirs = name === "markers" ? FORGERIES["text that closes its string"] : forged;
    const start = await recorder.view("get_call_count");
    t.true((await stage.claim(key, { account_id: alice, fc_args: rules.map(() => theirs) })).value);

    const received = await recorder.calls(start);
    t.is(received.length, rules.length);
    for (const { args } of received) {
      const parsed = JSON.parse(args);
      t.like(parsed, { who: { account: alice.id }, drop: dropId, key: "0", funder: funder.id });
      t.deepEqual(parsed.keypom_args, FIELDS);
      // A parser that keeps the first of two keys must see the same.
      t.is(JSON.stringify(parsed), args);
    }
  });
}

test.serial("a call that injects nothing cannot pass for one that does", async (t) => {
  const args = JSON.stringify({ funder: "evil", keypom_args: { funder_id_field: "funder" } });
  const { key } = await stage.newDrop([[aCall(recorder, "record", { args, user_args_rule: "UserPreferred" })]]);
  await stage.claim(key, { account_id: alice, fc_args: [args] });
  t.is(JSON.parse((await recorder.lastCall()).args).keypom_args.funder_id_field, null);
});

test.serial("injected fields cannot overlap each other, keypom_args or a root's own arguments", async (t) => {
  const overlapping = [
    { account_id_field: "a", funder_id_field: "a" },
    { account_id_field: "a.b", funder_id_field: "a" },
    { account_id_field: "a", funder_id_field: "a.b" },
    { drop_id_field: "keypom_args" },
    { drop_id_field: "keypom_args.funder_id_field" },
  ];
  for (const keypom_args of overlapping)
    await refused(t, [[aCall(recorder, "record", { keypom_args })]], "InvalidArgument");
  for (const drop_id_field of ["new_account_id", "new_public_key"]) {
    await refused(t, [GIFT], "InvalidArgument", { config: { account_creation_keypom_args: { drop_id_field } } });
  }
  const call = aCall(recorder, "record", { keypom_args: FIELDS, user_args_rule: "AllUser" });
  const { key } = await stage.newDrop([[call]]);
  t.is(refusalOf(await stage.claim(key, { account_id: alice, fc_args: ['{"who":["evil"]}'] })), "InvalidUserArgs");
});

test.serial("the id of a deleted drop with calls never passes to another funder", async (t) => {
  const assets = [[aCall(recorder, "record", { keypom_args: FIELDS })]];
  await stage.newDrop(assets, { id: "trusted" });
  await funder.call(drops, "delete_keys", { drop_id: "trusted" });
  await refused(t, assets, "DropIdTaken", { id: "trusted", funder: alice });
  await t.notThrowsAsync(stage.newDrop(assets, { id: "trusted" }));
});

test.serial("ids chosen ahead of the counter cannot make a creation dear", async (t) => {
  const next = await drops.view("get_next_drop_id");
  const squat = (_, index) =>
    alice.prepare(drops, "create_drop", dropOf(`${next + 40 - index}`, [], [null]), { deposit });
  await chain.together([...Array.from({ length: 40 }, squat), squat(null, 40)]);
  const create = () => funder.call(drops, "create_drop", { deposit_per_use: NEAR }, { deposit });
  const [crowded, free] = [await create(), await create()];
  t.true(crowded.gas - free.gas < 2n * TGAS);
});

test.serial("a link's key can call no other method, and can do nothing else", async (t) => {
  const { key } = await stage.newDrop([GIFT]);
  const others = METHODS.filter((method) => !CLAIM_METHODS.includes(method));
  const outcomes = await chain.together(others.map((method) => drops.prepareClaim(key, {}, { method })));
  t.deepEqual(new Set(codesOf(outcomes)), new Set(["MethodNameMismatch"]));
  const holder = chain.account(drops.id, key);
  await t.throwsAsync(holder.transfer(alice, 1n), { code: "RequiresFullAccess" });
  await t.throwsAsync(holder.call(rogue, "claim", {}, { gas: TGAS }), { code: "ReceiverMismatch" });
});

test.serial("a stranger cannot call a callback, a claim, new, the migration or an owner's method", async (t) => {
  const owners = METHODS.filter((method) =>
    /^set_(?!funder_m)|freeze|prohibited|refund_allowlist|withdraw_fees/.test(method),
  );
  const own = [...CALLBACKS, ...CLAIM_METHODS, "new", "migrate", "add_trusted_root", "remove_trusted_root"];
  const before = await stateOf(drops);
  const outcomes = await chain.together([
    ...[...own, ...owners].map((method) => alice.prepare(drops, method, { root_account: rogue })),
    ...own.map((method) => chain.root.prepare(drops, method, { root_account: rogue })),
  ]);
  t.deepEqual(new Set(codesOf(outcomes)), new Set(["Unauthorized"]));
  t.true(CALLBACKS.length >= 10 && owners.length >= 12 && (await stateOf(drops)) === before);
  await t.throwsAsync(stage.asOperator("new", {}), { code: "AlreadyInitialized" });
});

test.serial("a stranger who signs with a link's key on their own account cannot claim it", async (t) => {
  const { key } = await stage.newDrop([GIFT], { keys: [alice.key] });
  t.is((await alice.tryCall(drops, "claim", { account_id: alice }, { key })).error?.code, "Unauthorized");
});

test.serial("a stranger cannot touch someone else's drop", async (t) => {
  const [drop_id, public_key] = ["bystanders", stage.bystandersKey];
  const attempts = {
    add_keys: { drop_id, public_keys: [newKey()] },
    delete_keys: { drop_id, public_keys: [public_key], keep_empty_drop: true },
    reissue_key: { public_key, new_public_key: newKey() },
    withdraw_ft_balance: { drop_id, ft_contract_id: ft },
    withdraw_nft_tokens: { drop_id, nft_contract_id: nft },
    refund_assets: { drop_id },
    unregister_uses: { drop_id, num_uses: 1 },
    update_sale: { drop_id, price_per_key: "0" },
  };
  for (const caller of [alice, chain.root]) {
    const outcomes = await chain.together(Object.entries(attempts).map((call) => caller.prepare(drops, ...call)));
    t.deepEqual(new Set(codesOf(outcomes)), new Set(["Unauthorized"]));
  }
});

test.serial("nothing that the owner sets stops or diverts a funded claim or a withdrawal", async (t) => {
  const { key } = await stage.newDrop([GIFT, [aCall(recorder, "record")]]);
  const govern = (calls) => chain.together(Object.entries(calls).map((call) => chain.root.prepare(drops, ...call)));
  const outcomes = await govern({
    freeze_contract: {},
    set_root_account: { root_account: rogue },
    set_gas_price: { yocto_per_gas: 100_000_000_000 },
    set_fees: { drop_fee: near(1000), key_fee: near(1000) },
    add_prohibited_method: { method: "record" },
  });
  t.true(outcomes.every(({ ok }) => ok));
  const account = stage.newAccount();
  t.true((await stage.claim(key, account)).value);
  t.is(await chain.account(account.new_account_id).balance(), NEAR);
  t.true((await funder.call(drops, "withdraw_from_balance")).value);
  await govern({
    unfreeze_contract: {},
    set_root_account: { root_account: chain.root },
    set_gas_price: { yocto_per_gas: 100_000_000, purchase_yocto_per_gas: 1_000_000_000 },
    set_fees: { drop_fee: 0n, key_fee: 0n },
  });
});

test.serial(
  "a funder cannot take a bought link, delete it and keep its price, or raise the price unseen",
  async (t) => {
    const seller = await chain.createAccount();
    const dropConfig = { sale: { price_per_key: near(2), auto_withdraw_funds: true } };
    const { dropId: drop_id } = await stage.newDrop([GIFT], { links: 0, funder: seller, dropConfig });
    const key = newKey();
    const purchase = { drop_id, key_data: [{ public_key: key }], max_price_per_key: near(2) };
    await alice.call(drops, "add_keys", purchase, { deposit });
    await t.throwsAsync(seller.call(drops, "reissue_key", { public_key: key, new_public_key: newKey() }), {
      code: "Unauthorized",
    });
    await t.throwsAsync(seller.call(drops, "delete_keys", { drop_id }), { code: "InsufficientBalance" });

    const owed = await drops.balanceOf(alice);
    await seller.call(drops, "update_sale", { drop_id, price_per_key: near(3) }, { deposit: near(2) });
    await seller.call(drops, "delete_keys", { drop_id, keep_empty_drop: true });
    t.true((await drops.balanceOf(alice)) - owed >= near(3));
    await t.throwsAsync(alice.call(drops, "add_keys", purchase, { deposit }), { code: "PriceTooHigh" });
  },
);

test.serial("the operator's own key cannot become a link, and is never deleted", async (t) => {
  const payer = await chain.createAccount();
  const drop = { public_keys: [newKey(), drops.key], deposit_per_use: NEAR };
  t.is((await payer.tryCall(drops, "create_drop", drop, { deposit })).error.code, "KeysNotAdded");
  t.is(await drops.balanceOf(payer), deposit);

  const { key, dropId: drop_id } = await stage.newDrop([GIFT]);
  const outcomes = await chain.inBlocks([
    [funder.prepare(drops, "add_keys", { drop_id, public_keys: [drops.key] }, { deposit })],
    [funder.prepare(drops, "delete_keys", { drop_id, public_keys: [drops.key] })],
    [funder.prepare(drops, "reissue_key", { public_key: key, new_public_key: drops.key }, { deposit })],
    [funder.prepare(drops, "top_up_key", { public_key: drops.key }, { deposit })],
    [funder.prepare(drops, "send", { public_key: drops.key }, { deposit })],
  ]);
  t.deepEqual(codesOf(outcomes.flat()), ["KeysNotAdded", "KeyNotInDrop", "KeysNotAdded", "UnknownKey", "KeysNotAdded"]);
  t.is(await drops.accessKey(drops.key), "FullAccess");
  t.true((await stage.claim(key, { account_id: alice })).value);
});

test.serial("another drop's key, or one key spelled twice, cannot become a new link", async (t) => {
  const [key, taken] = [newKey(), stage.bystandersKey];
  for (const keys of [[taken], [taken.bare], [key, key], [key, unusedKey(), key.bare]]) {
    await refused(t, [GIFT], "KeyInUse", { keys });
  }
  await refused(t, [GIFT], "InvalidPublicKey", { keys: [`ed25519:1${taken.bare}`] });
  await t.throwsAsync(alice.call(drops, "send", { public_key: taken }, { deposit }), { code: "KeyInUse" });
});

test.serial("of two drops that add one key in the same block, the second is undone", async (t) => {
  const [key, payer] = [newKey(), await chain.createAccount()];
  const drop = { public_keys: [key], deposit_per_use: NEAR };
  const outcomes = await chain.together(
    [funder, payer].map((account) => account.prepare(drops, "create_drop", drop, { deposit })),
  );
  t.deepEqual(codesOf(outcomes), [undefined, "KeysNotAdded"]);
  t.is(await drops.balanceOf(payer), deposit);
  t.is((await drops.view("get_key_information", { key })).payer_id, funder.id);
});
