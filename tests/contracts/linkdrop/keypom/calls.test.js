// Function calls as assets: their order, their gas and deposits, and how their arguments are built.
import test from "ava";
import { NEAR, near, newKeys, TGAS } from "../../../support/index.js";
import { aCall, gainOf, nearAsset, newAccount, refusalOf } from "../core/setup.js";
import { codeOf, errorOf, NO_FIELDS, startWorld } from "./setup.js";

const world = await startWorld(test, async ({ chain }) => ({
  app: await chain.deployRecorder("app"),
  wallet: await chain.deployRecorder("wallet"),
}));
const { chain, drops, funder, alice, app, wallet, createV2, createV3, keyInfo, dropInfo } = world;

const record = (more) => aCall(app, more);
const callDrop = (methods, fields, options) => createV2({ deposit_per_use: 0n, fc: { methods }, ...fields }, options);

async function claim(key, more) {
  return drops.claim(key, { account_id: alice, ...more }, { gas: (await keyInfo(key)).required_gas });
}

/** The calls that reach the app while `action` runs. */
async function callsDuring(action) {
  const count = await app.view("get_call_count");
  await action();
  return app.calls(count);
}

/** The text that the app gets from a drop of this one call. */
async function textFrom(call, userText) {
  const { key } = await callDrop([[record(call)]]);
  const [received] = await callsDuring(() => claim(key, { fc_args: userText && [userText] }));
  return received.args;
}

async function argsFrom(args, rule, userArgs) {
  const text = await textFrom({ args: JSON.stringify(args), user_args_rule: rule }, JSON.stringify(userArgs));
  const { keypom_args: _fields, ...rest } = JSON.parse(text);
  return rest;
}

test.serial("calls run one after another, each with its own deposit and at least its own gas", async (t) => {
  const calls = [
    record({ args: '{"step":1}', attached_deposit: NEAR, attached_gas: 10n * TGAS }),
    record({ method_name: "record_other", attached_gas: 50n * TGAS }),
    record({ args: '{"step":3}', attached_deposit: 1n, attached_gas: 20n * TGAS }),
  ];
  const { key } = await callDrop([calls]);
  const received = await callsDuring(async () => t.true((await claim(key)).value));
  t.like(received, [
    { method: "record", deposit: `${NEAR}`, predecessor_id: drops.id },
    { method: "record_other", deposit: "0" },
    { method: "record", deposit: "1" },
  ]);
  t.true(received[0].block_height < received[1].block_height && received[1].block_height < received[2].block_height);
  const shares = received.map(({ prepaid_gas }, index) => BigInt(prepaid_gas) - calls[index].attached_gas);
  t.true(shares[0] >= 0n);
  t.deepEqual(shares, Array(3).fill(shares[0]));
});

test.serial("calls that name no gas share what a wallet's 100 TGas leaves", async (t) => {
  const { key } = await callDrop([[record(), record()]], { deposit_per_use: NEAR });
  t.is((await keyInfo(key)).required_gas, `${100n * TGAS}`);
  const [first, second] = await callsDuring(async () => t.is(await gainOf(alice, () => claim(key)), NEAR));
  t.is(first.prepaid_gas, second.prepaid_gas);
  t.true(BigInt(first.prepaid_gas) > 25n * TGAS);
});

test.serial("with attached_gas and no NEAR a v2 key is claim-only, and asks for the sum and 20 TGas", async (t) => {
  const { key } = await callDrop([[record({ attached_gas: 280n * TGAS })]]);
  t.deepEqual((await drops.accessKey(key)).FunctionCall.method_names, ["claim"]);
  t.is((await keyInfo(key)).required_gas, `${300n * TGAS}`);
  t.true((await claim(key)).value);
  t.true(BigInt((await app.lastCall()).prepaid_gas) >= 280n * TGAS);
  t.is(await codeOf(callDrop([[record({ attached_gas: 281n * TGAS })]])), "UseTooHeavy");
});

test.serial("a v2 use may spread its 280 TGas over many calls, and then asks for their callbacks too", async (t) => {
  const { key } = await callDrop([Array(7).fill(record({ attached_gas: 40n * TGAS }))]);
  t.true(BigInt((await keyInfo(key)).required_gas) > 300n * TGAS);
  const calls = await callsDuring(async () => t.true((await claim(key)).value));
  t.is(calls.filter(({ prepaid_gas }) => BigInt(prepaid_gas) >= 40n * TGAS).length, 7);
});

test.serial("a failed call does not stop the next, and its deposit goes back to the funder", async (t) => {
  const { key } = await callDrop([[record({ method_name: "fail", attached_deposit: NEAR }), record()]]);
  let outcome;
  t.is(await gainOf(funder, async () => (outcome = await claim(key))), NEAR);
  t.false(outcome.value);
  t.deepEqual(outcome.event("claim").outcomes, ["failed", "delivered"]);
});

test.serial("no call is made if the NEAR does not arrive", async (t) => {
  const { key } = await callDrop([[record()]], { deposit_per_use: NEAR });
  t.deepEqual(await callsDuring(() => claim(key, { account_id: chain.freshId() })), []);
  t.deepEqual(await callsDuring(() => drops.claim(key, newAccount(chain, alice.id).args)), []);
  t.is((await callsDuring(() => drops.claim(key, newAccount(chain).args))).length, 1);
});

test.serial("each use has its own calls, and a null use pays nothing and creates nothing", async (t) => {
  const methods = [null, [record({ args: '{"use":2}' })], [], [record({ args: '{"use":4}' })]];
  const { key } = await callDrop(methods, { deposit_per_use: NEAR, config: { uses_per_key: 4 } });
  const unborn = newAccount(chain);
  const received = await callsDuring(async () => {
    t.true((await claim(key, { account_id: "none", fc_args: ["{}", "{}"] })).value);
    t.is(await gainOf(alice, () => claim(key)), NEAR);
    t.false((await drops.claim(key, unborn.args)).value);
    t.is(await gainOf(alice, () => claim(key)), NEAR);
  });
  t.deepEqual(
    received.map(({ args }) => JSON.parse(args).use),
    [2, 4],
  );
  t.false(await unborn.account.exists());
});

test.serial("one list of calls serves every use, and other lengths are refused", async (t) => {
  const config = { uses_per_key: 3 };
  const { key } = await callDrop([[record()]], { config });
  for (let use = 0; use < 3; use++) t.is((await callsDuring(() => claim(key))).length, 1);
  for (const methods of [[null], [[record()], [record()]], []]) {
    t.is((await errorOf(callDrop(methods, { config }))).facts.argument, "fc.methods");
  }
});

test.serial("later groups of a v3 drop make their own calls", async (t) => {
  const group = (name) => ({ uses: 1, assets: [[record({ args: `{"name":"${name}"}`, attached_gas: 10n * TGAS })]] });
  const { key } = await createV3([group("first"), group("second")]);
  for (const name of ["first", "second"]) {
    await claim(key);
    t.like(JSON.parse((await app.lastCall()).args), { name });
  }
});

test.serial("keypom_args is always there, and nobody can write their own", async (t) => {
  t.is(await textFrom({}), JSON.stringify({ keypom_args: NO_FIELDS }));
  const forged = '{"keypom_args":{"account_id_field":"me"}}';
  for (const rule of ["AllUser", "UserPreferred", "FunderPreferred"]) {
    t.deepEqual(JSON.parse(await textFrom({ args: forged, user_args_rule: rule }, forged)), { keypom_args: NO_FIELDS });
  }
});

test.serial("the account, drop, key and funder are written as strings at nested paths, in both shapes", async (t) => {
  const fields = {
    account_id_field: "proposal.kind.member_id",
    drop_id_field: "origin.drop",
    key_id_field: "origin.key",
    funder_id_field: "sponsor",
  };
  const call = record({
    args: '{"proposal":{"text":"hi","kind":{"member_id":"old"}}}',
    user_args_rule: "UserPreferred",
  });
  const made = [
    await callDrop([[{ ...call, ...fields }]], {}, { keys: newKeys(2) }),
    await createV3([{ uses: 1, assets: [[{ ...call, keypom_args: fields }]] }], { keys: newKeys(2) }),
  ];
  for (const { keys, dropId } of made) {
    await claim(keys[1], { fc_args: ['{"sponsor":"forged","origin":{"key":"0"}}'] });
    t.deepEqual(JSON.parse((await app.lastCall()).args), {
      proposal: { text: "hi", kind: { member_id: alice.id } },
      origin: { drop: dropId, key: "1" },
      sponsor: funder.id,
      keypom_args: fields,
    });
  }
});

test.serial("a call that could never be built is refused when the drop is made", async (t) => {
  const cases = [
    { args: "{oops" },
    { args: "[1]" },
    { args: '{"a":1}', account_id_field: "a.b" },
    { account_id_field: "id", drop_id_field: "id" },
    { account_id_field: "a", drop_id_field: "a.b" },
    { funder_id_field: "keypom_args.funder_id_field" },
    { receiver_id: "" },
  ];
  for (const call of cases) t.is(await codeOf(callDrop([[record(call)]])), "InvalidArgument");
});

const FUNDERS = { shared: "funder", deep: { shared: "funder", own: 1 }, list: [1, 2], mixed: { a: 1 } };
const USERS = { shared: "user", deep: { shared: "user", added: 2 }, list: [3], mixed: 5, extra: true };

test.serial("AllUser replaces the funder's arguments", async (t) => {
  t.deepEqual(await argsFrom(FUNDERS, "AllUser", USERS), USERS);
});

test.serial("UserPreferred merges objects, and the claimer wins", async (t) => {
  t.deepEqual(await argsFrom(FUNDERS, "UserPreferred", USERS), {
    ...USERS,
    deep: { shared: "user", own: 1, added: 2 },
  });
});

test.serial("FunderPreferred merges objects, and the funder wins", async (t) => {
  const merged = { ...FUNDERS, deep: { shared: "funder", own: 1, added: 2 }, extra: true };
  t.deepEqual(await argsFrom(FUNDERS, "FunderPreferred", USERS), merged);
});

test.serial("the funder's arguments stand if the call has no rule or the claimer sends none", async (t) => {
  t.deepEqual(await argsFrom(FUNDERS, null, USERS), FUNDERS);
  t.deepEqual(await argsFrom(FUNDERS, "AllUser", undefined), FUNDERS);
});

test.serial("MarkersOnly fills markers with strings and objects, and changes nothing else", async (t) => {
  const args = { name: "NAME", deep: { again: "NAME", card: "CARD" }, count: "COUNT", price: "100", list: ["NAME"] };
  const name = 'A "quoted" $& name';
  t.deepEqual(await argsFrom(args, "MarkersOnly", { name, card: { a: 1 }, count: 3, 100: "1", price: "1" }), {
    ...args,
    name,
    deep: { again: name, card: { a: 1 } },
  });
});

test.serial("UserPreferred fills markers in short arguments too", async (t) => {
  const args = await argsFrom({ options: { owner: "INSERT_OWNER" } }, "UserPreferred", { INSERT_OWNER: "ada" });
  t.deepEqual(args, { options: { owner: "ada" }, INSERT_OWNER: "ada" });
});

test.serial("long arguments take a claimer's input through markers only", async (t) => {
  const args = { padding: "x".repeat(4096), name: "NAME" };
  const user = { name: "ada", padding: "" };
  t.deepEqual(await argsFrom(args, "UserPreferred", user), { ...args, name: "ada" });
  t.deepEqual(await argsFrom(args, "AllUser", user), args);
  t.deepEqual(await argsFrom(args, "FunderPreferred", user), args);
});

test.serial("large integers and non-ASCII text arrive as they were written", async (t) => {
  const funders = '"big":340282366920938463463374607431768211455,"ns":1700000000000000001,"名前":"Zoë 🎟️ \\u0000\\""';
  const users = '"low":-9007199254740993,"ratio":1.10,"note":"Привет 👩‍👩‍👧"';
  const call = { args: `{"in":{${funders}}}`, user_args_rule: "UserPreferred", account_id_field: "in.who" };
  const text = await textFrom(call, `{"in":{${users}}}`);
  t.true(text.startsWith(`{"in":{${funders},${users},"who":"${alice}"},"keypom_args":`), text);
});

test.serial("an 83 kB argument is filled in and delivered within a claim of 150 TGas", async (t) => {
  const bytes = Array.from({ length: 28_586 }, (_, index) => (index * 37) % 100);
  const args = JSON.stringify({ name: "INSERT_NAME", options: { contract_bytes: bytes } });
  t.true(args.length > 82_900);
  const calls = [record({ args, user_args_rule: "UserPreferred", account_id_field: "options.owner" }), record()];
  const { key, dropId } = await callDrop([calls], { required_gas: 150n * TGAS });
  t.is((await dropInfo(dropId)).fc.methods[0][0].args, args);
  const claimArgs = { account_id: alice, fc_args: ['{"INSERT_NAME":"ada"}', null] };
  const [received] = await callsDuring(async () =>
    t.true((await drops.claim(key, claimArgs, { gas: 150n * TGAS })).value),
  );
  t.deepEqual(JSON.parse(received.args), {
    name: "ada",
    options: { contract_bytes: bytes, owner: alice.id },
    keypom_args: { ...NO_FIELDS, account_id_field: "options.owner" },
  });
});

test.serial("fc_args may be one flat list, or one list for each list of calls", async (t) => {
  const open = record({ user_args_rule: "AllUser", attached_gas: 10n * TGAS });
  const { key } = await createV3([{ uses: 3, assets: [[open, open], nearAsset(1n), [open]] }]);
  const numbers = async (userArgs) =>
    (await callsDuring(() => claim(key, { fc_args: userArgs }))).map(({ args }) => JSON.parse(args).n);
  t.deepEqual(await numbers(['{"n":1}', null, '{"n":3}']), [1, undefined, 3]);
  t.deepEqual(await numbers([[null, '{"n":2}'], ['{"n":3}']]), [undefined, 2, 3]);
  t.deepEqual(await numbers([null, ['{"n":3}']]), [undefined, undefined, 3]);
});

test.serial("bad fc_args are refused, and the use is kept", async (t) => {
  const { key } = await callDrop([[record(), record({ user_args_rule: "AllUser", account_id_field: "a.b" })]]);
  const received = await callsDuring(async () => {
    for (const userArgs of [["{}"], [null, "{oops"], [null, "[]"], [null, '{"a":1}'], [["{}"]]]) {
      t.is(refusalOf(await claim(key, { fc_args: userArgs })), "InvalidUserArgs");
    }
  });
  t.deepEqual(received, []);
  t.true((await claim(key)).value);
});

test.serial("receiver_to_claimer calls the claiming account, which may not be this contract", async (t) => {
  const call = record({ receiver_id: "", receiver_to_claimer: true, attached_deposit: near("0.5") });
  const { key } = await callDrop([[call]]);
  t.is(refusalOf(await claim(key, { account_id: drops })), "CallNotAllowed");
  t.true((await claim(key, { account_id: wallet })).value);
  t.like(await wallet.lastCall(), { method: "record", deposit: `${near("0.5")}` });
});

test.serial("no drop may call this contract, or a method that moves tokens", async (t) => {
  const banned = ["nft_transfer", "nft_transfer_call", "nft_approve", "nft_transfer_payout"];
  const calls = [...banned, "ft_transfer", "ft_transfer_call"].map((name) => record({ method_name: name }));
  for (const call of [...calls, aCall(drops)]) t.is(await codeOf(callDrop([[call]])), "CallNotAllowed");
});
