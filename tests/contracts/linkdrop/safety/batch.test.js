// create_drop_batch, the call that follows it, and the funder's metadata that it can change.
import test from "ava";
import { LIMITS } from "../../../../src/contracts/linkdrop/wire/index.ts";
import { NEAR, near, newKey, TGAS } from "../../../support/index.js";
import { aCall, dropOf, ftAsset, nearAsset, nftAsset } from "./support/assets.js";
import { brokenCallbacks, BYTE, inEveryBlock, recordsOf, stateOf, sum } from "./support/books.js";
import { checkAfterEachTest, OPERATORS_NEAR, startStage } from "./support/stage.js";

const stage = await startStage();
const { chain, drops, ft, rogue, recorder, funder, alice } = stage;
checkAfterEachTest(test, stage);

const GIFT = [nearAsset(NEAR)];
const PAID = { deposit: near(10) };
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const asOwner = (method, args) => chain.root.call(drops, method, args);

let dropCount = 0;

/** One drop for each list of assets. */
function batchOf(assetLists, more) {
  return {
    drop_ids: assetLists.map(() => `batch-${++dropCount}`),
    asset_datas: assetLists.map((assets) => [{ uses: 1, assets }]),
    drop_configs: assetLists.map(() => null),
    ...more,
  };
}

const create = (args, options = PAID, payer = funder) => payer.tryCall(drops, "create_drop_batch", args, options);
const thenCall = (receiver, method, more) => batchOf([GIFT], { on_success: aCall(receiver, method, more) });
const setMetadata = (payer, metadata, options) => payer.tryCall(drops, "set_funder_metadata", { metadata }, options);
const metadataOf = async (account_id) => (await drops.view("get_funder_info", { account_id }))?.metadata;
const roleOf = async (contract_id) => (await drops.view("get_contract_role", { contract_id })).role;
const recordCountOf = async (account) =>
  (await recordsOf(drops)).filter(({ key }) => atob(key).includes(account.id)).length;

async function priceOf({ drop_ids, asset_datas, drop_configs }, account_id) {
  let price = 0n;
  for (const [index, drop_id] of drop_ids.entries()) {
    const drop = { drop_id, asset_data: asset_datas[index], drop_config: drop_configs[index] };
    price += BigInt((await drops.view("quote_drop", { ...drop, account_id })).total);
  }
  return price;
}

/** What an action takes from the account's wallet and balance together, apart from gas. Every block must be solvent. */
async function costOf(t, account, action) {
  const worth = async () => (await account.balance()) + (await drops.balanceOf(account));
  const before = await worth();
  const [outcome, blocks] = await inEveryBlock(drops, action);
  t.true(blocks.every(({ solvent }) => solvent));
  t.deepEqual([outcome.error, brokenCallbacks(outcome, drops)], [null, []]);
  return before - (await worth()) - outcome.tokensBurnt;
}

/** Gives the error of an action that must change nothing. */
async function refusal(t, action) {
  const before = await stateOf(drops);
  const { error } = await action();
  t.true((await stateOf(drops)) === before);
  return error;
}

test.serial("a batch makes each drop as create_drop would, at its quote, and sends the excess back", async (t) => {
  await asOwner("set_fees", { drop_fee: near("0.01") });
  const payer = await chain.createAccount();
  const config = { metadata: "żółw", add_key_allowlist: [alice] };
  const batch = batchOf([GIFT, [ftAsset(ft, 1n)]], { drop_configs: [config, null] });
  const price = await priceOf(batch, payer);
  t.is(await costOf(t, payer, () => create(batch, PAID, payer)), price);
  t.is(await drops.balanceOf(payer), 0n);
  t.is(await drops.view("get_fees_collected"), `${near("0.02")}`);
  await asOwner("set_fees", { drop_fee: 0n });

  await stage.newDrop(GIFT, { id: "alone", links: 0, funder: payer, dropConfig: config });
  const [drop_id, other] = batch.drop_ids;
  const shown = await drops.view("get_drop_information_batch", { drop_ids: [drop_id, "unknown", other] });
  const alone = await drops.view("get_drop_information", { drop_id: "alone" });
  t.deepEqual(shown, [{ ...alone, drop_id }, null, await drops.view("get_drop_information", { drop_id: other })]);

  const key = newKey();
  await alice.call(drops, "add_keys", { drop_id, key_data: [{ public_key: key }] }, PAID);
  t.true((await stage.claim(key, { account_id: alice })).value);
});

test.serial("a batch names its whole shortfall, may use the balance, and may leave the excess there", async (t) => {
  const [payer, batch] = [await chain.createAccount(), batchOf([GIFT, GIFT, GIFT])];
  const price = await priceOf(batch, payer);
  t.like(await refusal(t, () => create(batch, { deposit: 5n }, payer)), {
    code: "InsufficientDeposit",
    facts: { needed: `${price}`, shortfall: `${price - 5n}` },
  });
  t.true((await create({ ...batch, keep_excess_deposit: true }, PAID, payer)).value);
  t.is(await drops.balanceOf(payer), PAID.deposit - price);
  t.true((await create(batchOf([GIFT]), {}, payer)).value);
});

test.serial("one bad drop refuses the whole batch, and the error says which", async (t) => {
  const [token, call] = [[nftAsset("either.near")], [[aCall("either.near", "act")]]];
  const batches = [
    ["DropIdTaken", batchOf([GIFT, GIFT], { drop_ids: ["twice", "twice"] })],
    ["DropIdTaken", batchOf([GIFT, GIFT], { drop_ids: ["free", "bystanders"] })],
    ["InvalidArgument", batchOf([GIFT, GIFT], { drop_ids: ["free", "a:b"] })],
    ["CallNotAllowed", batchOf([token, call])],
    ["TokenNotAllowed", batchOf([call, token])],
  ];
  for (const [code, batch] of batches)
    t.like(await refusal(t, () => create(batch)), { code, facts: { drop_index: 1 } });
});

test.serial("a batch needs at least one drop, and three lists of one length", async (t) => {
  const uneven = { drop_ids: [], asset_datas: [], drop_configs: [null, null] };
  for (const [argument, list] of Object.entries(uneven)) {
    const { error } = await create(batchOf([GIFT], { [argument]: list }));
    t.like(error, { code: "InvalidArgument", facts: { argument } });
  }
});

test.serial("a batch at its limit fits in 300 TGas, and one beyond a limit is refused within 20", async (t) => {
  const most = LIMITS.dropsPerCall;
  const largest = batchOf(times(most, () => [...GIFT, ftAsset(ft, 1n)]));
  const { events } = await create({ ...largest, on_success: aCall(recorder, "record") }, { ...PAID, gas: 300n * TGAS });
  t.is(events.filter(({ event }) => event === "drop_creation").length, most);
  t.is((await drops.view("get_drop_information_batch", largest)).filter(Boolean).length, most);
  await chain.together(largest.drop_ids.map((drop_id) => funder.prepare(drops, "delete_keys", { drop_id })));

  const tooMany = batchOf(times(most + 1, () => GIFT));
  const groups = times(LIMITS.useGroups / 2 + 1, () => ({ uses: 1, assets: [] }));
  for (const [limit, batch] of [
    [most, tooMany],
    [LIMITS.useGroups, batchOf([GIFT, GIFT], { asset_datas: [groups, groups] })],
  ]) {
    t.like((await create(batch, { ...PAID, gas: 20n * TGAS })).error, { code: "LimitExceeded", facts: { limit } });
  }
  await t.throwsAsync(drops.view("get_drop_information_batch", tooMany), { code: "LimitExceeded" });
});

test.serial("a freeze or a private deployment stops batches and new metadata, but not its removal", async (t) => {
  for (const [code, [close, open], args] of [
    ["ContractFrozen", ["freeze_contract", "unfreeze_contract"], {}],
    ["FunderNotListed", ["set_funders", "set_funders"], { account_ids: [alice] }],
  ]) {
    await setMetadata(funder, "{}", PAID);
    await asOwner(close, args);
    const outcomes = [await create(batchOf([GIFT])), await setMetadata(funder, "[]", PAID), await setMetadata(funder)];
    await asOwner(open, {});
    t.deepEqual(
      outcomes.map(({ error }) => error?.code),
      [code, code, undefined],
    );
  }
});

test.serial("on_success gets its deposit, its numbers as written, the spare gas, and no trusted field", async (t) => {
  const forged = { funder_id_field: "funder_id" };
  const args = `{"n":${2n ** 70n},"funder_id":"bystander","keypom_args":${JSON.stringify(forged)}}`;
  const extras = { keypom_args: forged, receiver_to_claimer: true };
  const batch = thenCall(recorder, "record", { args, attached_deposit: NEAR, ...extras });
  const price = await priceOf(batch, funder);
  t.is(await costOf(t, funder, () => create(batch, { ...PAID, gas: 100n * TGAS })), price + NEAR);
  const made = await recorder.lastCall();
  const noFields = { account_id_field: null, drop_id_field: null, key_id_field: null, funder_id_field: null };
  t.is(made.args, `{"n":${2n ** 70n},"funder_id":"bystander","keypom_args":${JSON.stringify(noFields)}}`);
  t.is(made.deposit, `${NEAR}`);
  t.true(BigInt(made.prepaid_gas) > 60n * TGAS);
});

test.serial("on_success may not make a call that a drop may not", async (t) => {
  await asOwner("add_prohibited_method", { method: "forbidden" });
  for (const batch of [
    thenCall(drops, "withdraw_from_balance"),
    thenCall(rogue, "ft_transfer"),
    thenCall(rogue, "forbidden"),
    thenCall(ft, "storage_unregister"),
    thenCall(ft, "storage_unregister", { receiver_to_claimer: true }),
    batchOf([[nftAsset(rogue)]], { on_success: aCall(rogue, "act") }),
  ]) {
    t.is((await refusal(t, () => create(batch)))?.code, "CallNotAllowed");
  }
});

test.serial("the receiver of on_success cannot become a token until the call has ended", async (t) => {
  const naming = (id) => alice.prepare(drops, "create_drop", dropOf(id, [], [nftAsset(rogue)]), PAID);
  const batch = funder.prepare(drops, "create_drop_batch", thenCall(rogue, "act"), PAID);
  const [, [named]] = await chain.inBlocks([[batch], [naming("early")]]);
  t.is(named.error?.code, "TokenNotAllowed");
  t.is(await roleOf(rogue), null);
});

test.serial("a harmless on_success reaches a token, and keeps no drop from naming it", async (t) => {
  const registering = { args: JSON.stringify({ account_id: recorder }), attached_deposit: near("0.00125") };
  const batch = funder.prepare(drops, "create_drop_batch", thenCall(ft, "storage_deposit", registering), PAID);
  const naming = alice.prepare(drops, "create_drop", dropOf("meanwhile", [], [ftAsset(ft, 1n)]), PAID);
  const [, [named]] = await chain.inBlocks([[batch], [naming]]);
  t.deepEqual([named.value, await ft.isRegistered(recorder)], [true, true]);
});

test.serial("the deposit of on_success never comes from the balance", async (t) => {
  await funder.call(drops, "add_to_balance", {}, PAID);
  const batch = thenCall(recorder, "record", { attached_deposit: NEAR });
  const { code, facts } = await refusal(t, () => create(batch, { deposit: NEAR }));
  t.is(code, "InsufficientDeposit");
  t.true((await create(batch, { deposit: NEAR + BigInt(facts.shortfall) })).value);
});

test.serial("when on_success fails, the drops stay and its deposit goes back to the funder", async (t) => {
  await rogue.misbehave("act", "burn_gas");
  const taken = JSON.stringify({ new_account_id: alice, new_public_key: newKey() });
  for (const [receiver, method, args] of [
    [recorder, "fail", ""],
    [rogue, "act", ""],
    [rogue, "no_such_method", ""],
    ["nobody.test.near", "mint", ""],
    [chain.root, "create_account", taken],
    [chain.root, "create_account", ""],
  ]) {
    const batch = thenCall(receiver, method, { args, attached_deposit: NEAR });
    const price = await priceOf(batch, funder);
    t.is(await costOf(t, funder, () => create(batch, { ...PAID, gas: 80n * TGAS })), price, method);
  }
});

test.serial("on_success gets nothing back for an account that was made, or for another's false", async (t) => {
  await rogue.misbehave("create_account", { kind: "answer", text: "false" });
  const args = JSON.stringify(stage.newAccount());
  for (const root of [chain.root, rogue]) {
    const batch = thenCall(root, "create_account", { args, attached_deposit: NEAR });
    const price = await priceOf(batch, funder);
    t.is(await costOf(t, funder, () => create(batch)), price + NEAR);
  }
});

test.serial("a funder whose last drop goes during on_success is left enough to stake their record", async (t) => {
  const [payer, batch] = [await chain.createAccount(), thenCall(rogue, "act")];
  await chain.together([
    payer.prepare(drops, "create_drop_batch", batch, PAID),
    payer.prepare(drops, "delete_keys", { drop_id: batch.drop_ids[0] }),
    payer.prepare(drops, "withdraw_from_balance", {}),
  ]);
  const balance = await drops.balanceOf(payer);
  t.true(balance >= near("0.0015") && balance < near("0.003"));
});

test.serial("the least gas that a batch accepts ends on_success, whatever the receiver answers", async (t) => {
  await rogue.misbehave("act", { kind: "flood", bytes: 5000 });
  const batch = thenCall(rogue, "act", { args: JSON.stringify({ pad: "x".repeat(20_000) }), attached_deposit: 1n });
  const { error } = await create(batch, { ...PAID, gas: 18n * TGAS });
  t.is(error.code, "GasTooLow");
  const outcome = await create(batch, { ...PAID, gas: BigInt(error.facts.required) + TGAS / 100n });
  t.true(outcome.value);
  t.deepEqual([brokenCallbacks(outcome, drops), await roleOf(rogue)], [[], null]);
});

test.serial("metadata costs its bytes, stays as written, and leaves nothing behind", async (t) => {
  const payer = await chain.createAccount();
  t.is(await drops.view("get_funder_info", { account_id: payer }), null);
  const text = '{ "name": "żółw \\" </script>", "n": 1180591620717411303424 }';
  const usage = await drops.storageUsage();
  const cost = await costOf(t, payer, () => setMetadata(payer, text, PAID));
  t.is(cost, BigInt((await drops.storageUsage()) - usage) * BYTE);
  t.deepEqual(await drops.view("get_funder_info", { account_id: payer }), { balance: 0, metadata: text });
  t.is(await costOf(t, payer, () => setMetadata(payer, text.replace("name", "n"))), -3n * BYTE);
  t.is(await costOf(t, payer, () => setMetadata(payer, null)), 3n * BYTE - cost);
  t.is(await recordCountOf(payer), 0);
});

test.serial(
  "metadata may be paid from the balance, and a rest too small to stake its record is sent out",
  async (t) => {
    const payer = await chain.createAccount();
    t.is((await refusal(t, () => setMetadata(payer, "{}", { deposit: 1n }))).code, "InsufficientDeposit");
    await payer.call(drops, "add_to_balance", {}, { deposit: near("0.0016") });
    t.deepEqual(await drops.view("get_funder_info", { account_id: payer }), { balance: 1.6e21, metadata: null });
    t.true((await costOf(t, payer, () => setMetadata(payer, "{}"))) < near("0.001"));
    t.deepEqual([await drops.balanceOf(payer), await recordCountOf(payer)], [0n, 1]);
  },
);

test.serial("change_user_metadata adds its members to the stored object, at the price of their bytes", async (t) => {
  const payer = await chain.createAccount();
  await create(batchOf([GIFT], { change_user_metadata: '{"a":{"x":1.0},"b":2}' }), PAID, payer);
  const batch = batchOf([GIFT], { change_user_metadata: '{"b":3,"__proto__":"\\",é"}' });
  const price = await priceOf(batch, payer);
  t.is(await costOf(t, payer, () => create(batch, PAID, payer)), price + 20n * BYTE);
  t.is(await metadataOf(payer), '{"a":{"x":1.0},"b":3,"__proto__":"\\",é"}');
});

test.serial("metadata that is no JSON, cannot be added to, or grows too long is refused", async (t) => {
  const adding = (change_user_metadata) => () => create(batchOf([GIFT], { change_user_metadata }));
  const padded = (name, bytes) => JSON.stringify({ [name]: "x".repeat(bytes) });
  const half = LIMITS.funderMetadataBytes / 2;
  for (const [stored, action, code] of [
    ["{}", () => setMetadata(funder, "{", PAID), "InvalidArgument"],
    ["{}", () => setMetadata(funder, "", PAID), "InvalidArgument"],
    ["{}", () => setMetadata(funder, padded("a", 2 * half), PAID), "LimitExceeded"],
    ["{}", adding("[]"), "InvalidArgument"],
    ["[]", adding("{}"), "InvalidArgument"],
    [padded("a", half), adding(padded("b", half)), "LimitExceeded"],
  ]) {
    t.true((await setMetadata(funder, stored, PAID)).value);
    t.is((await refusal(t, action))?.code, code);
  }
});

test.serial("a gas refund that waited pays for a batch once the contract can spare it", async (t) => {
  const payer = await chain.createAccount();
  const { dropId: drop_id } = await stage.newDrop(GIFT, { funder: payer });
  // This leaves less than the cushion, so a part of the refund must wait.
  const { holdings, storage, storage_headroom, owed, allowances } = await drops.view("get_solvency");
  await drops.transfer(
    chain.root,
    BigInt(holdings) - sum([storage, storage_headroom, owed, allowances, OPERATORS_NEAR]),
  );
  await payer.call(drops, "delete_keys", { drop_id });
  await payer.call(drops, "withdraw_from_balance");
  t.is((await create(batchOf([GIFT]), {}, payer)).error?.code, "InsufficientDeposit");
  await chain.root.transfer(drops, NEAR);
  t.true((await create(batchOf([GIFT]), {}, payer)).value);
});
