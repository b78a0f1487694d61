import test from "ava";
import fc from "fast-check";
import { LIMITS } from "../../../../src/contracts/linkdrop/wire/index.ts";
import { awkwardText, garbled, parsedByNode, repliesLike, sample, trapsIn } from "../../../support/generated.js";
import { near, newKey, TGAS } from "../../../support/index.js";
import { aCall, dropOf, ftAsset, nearAsset, nftAsset } from "./support/assets.js";
import { brokenCallbacks, stateOf } from "./support/books.js";
import { HASH, unusedKey } from "./support/extremes.js";
import { CALLBACKS, CLAIM_METHODS, METHODS } from "./support/methods.js";
import { anyValue, spoilt, toJson, wrongValuesAt } from "./support/mutations.js";
import { call, sendInBlocks } from "./support/sender.js";
import { checkAfterEachTest, startStage } from "./support/stage.js";
import { validArguments } from "./support/valid-arguments.js";

const stage = await startStage();
const { chain, drops, recorder, funder, alice } = stage;
// These stand in for tokens, since the hooks are called here with no transfer.
const [ft, nft, blank] = await Promise.all([
  chain.deploy("fake-ft", "fixtures/rogue", { balance: near(1000) }),
  chain.createAccount("fake-nft"),
  chain.deploy("blank", "linkdrop"),
]);
const { key } = await stage.newDrop([[aCall(recorder, "record", { user_args_rule: "AllUser" })]], {
  id: "sale",
  dropConfig: { sale: { allowlist: [alice], blocklist: [alice] }, extra_allowance_per_key: near(50) },
});
await stage.newDrop([ftAsset(ft, 1n), nftAsset(nft)], { id: "stocked" });
await stage.newDrop([ftAsset(ft, 1n)], { id: "single" });
await stage.newDrop([ftAsset(ft, 1n)], { id: "linkless", links: 0 });
await stage.newDrop([], { id: "nfts", keyData: { key_owner: funder }, dropConfig: { nft_keys_config: {} } });
const lazy = { deposit_per_use: 1n, simple: { lazy_register: true } };
const { value: lazyId } = await funder.call(drops, "create_drop", lazy, { deposit: near(5) });
// Every call of a block pays its deposit before any is refused.
await chain.root.transfer(funder, near(10_000_000));
checkAfterEachTest(test, stage);

const NAMED_ERROR = /^[A-Z]\w+ \{/;
const INPUT_ERRORS = ["InvalidArgument", "InvalidPublicKey", "InvalidJson", "InvalidUserArgs", "LimitExceeded"];
const PAYABLE =
  /^(create_(drop|account$|account_adv)|add_keys|register_|top_up|reissue|set_funder_m|send|nft_(transfer|approve|revoke))/;
const OWNERS = /^set_(?!funder_m)|prohibited|refund_allowlist|withdraw_fees/;
const CASES = validArguments({ ...stage, ft, nft, lazyId }, key);

function callOf(method, args) {
  if (CLAIM_METHODS.includes(method)) return call(drops, drops, method, args, { key, gas: 100n * TGAS });
  if (method === "new") return call(blank, blank, method, args);
  const special = {
    ft_on_transfer: ft,
    nft_on_transfer: nft,
    add_trusted_root: drops,
    remove_trusted_root: drops,
    mark_contract: drops,
  };
  const signer = special[method] ?? (OWNERS.test(method) ? chain.root : funder);
  return call(signer, drops, method, args, { deposit: PAYABLE.test(method) ? near(60) : 0n });
}

async function send(calls) {
  const [outcomes] = await sendInBlocks(chain, [calls]);
  // The operator's own calls burn a little of its NEAR.
  const own = outcomes.filter((_, index) => calls[index].signer === drops && calls[index].key === undefined);
  if (own.length > 0)
    await chain.root.transfer(
      drops,
      own.reduce((sum, { tokensBurnt }) => sum + tokensBurnt, 0n),
    );
  return outcomes;
}

/** A panic's code or a refusal's. */
const codeOf = (outcome) => outcome.event("claim_refused")?.code ?? outcome.error?.message.split(" ")[0];

const callsOf = (method, inputs) => inputs.map((input) => callOf(method, input));

const describe = ({ method, args }, outcome) => `${method}: ${codeOf(outcome)} for ${`${args}`.slice(0, 2000)}`;

test.serial("a wrong type, a missing field, a bad number, deep nesting or odd text gets a named error", async (t) => {
  const before = await stateOf(drops);
  for (const [method, args] of CASES) {
    const calls = callsOf(method, spoilt(method, args, wrongValuesAt, 2));
    const outcomes = await send(calls);
    const missed = calls.flatMap((one, index) =>
      INPUT_ERRORS.includes(codeOf(outcomes[index])) ? [] : describe(one, outcomes[index]),
    );
    t.deepEqual(missed, []);
  }
  t.true((await stateOf(drops)) === before);
});

test.serial("every method refuses input that is no JSON object, and a deposit that it does not expect", async (t) => {
  const methods = METHODS.filter((method) => !CALLBACKS.includes(method));
  const inputs = ["{", "[]", "null", '{"a":1}x', Uint8Array.of(0x7b, 0x22, 0xff, 0x22, 0x3a, 0x31, 0x7d)];
  const asOperator = (one) => (one.method === "migrate" ? { ...one, signer: drops } : one);
  const garbled = await send(methods.map((method, index) => asOperator(callOf(method, inputs[index % inputs.length]))));
  t.deepEqual(new Set(garbled.map(codeOf)), new Set(["InvalidJson", "InvalidArgument"]));

  const paid = await send(methods.map((method) => call(alice, drops, method, "[]", { deposit: 1n })));
  const payable = methods.filter((_, index) => codeOf(paid[index]) === "InvalidArgument");
  t.deepEqual(
    payable.filter((method) => !PAYABLE.test(method) && !/sale|add_to_balance|unregister_uses/.test(method)),
    [],
  );
});

test.serial("beyond each limit a call is refused by name", async (t) => {
  const over = (limit, item) => Array.from({ length: LIMITS[limit] + 1 }, (_, index) => item(index));
  const text = (limit) => "x".repeat(LIMITS[limit] + 1);
  const drop = (assets, options) => ["create_drop", dropOf("big", [unusedKey()], assets, options)];
  const callWith = (more) => drop([[aCall(recorder, "record", more)]]);
  const groups = (asset_data) => ["create_drop", { drop_id: "big", asset_data }];
  const beyond = {
    keysPerCall: ["add_keys", { drop_id: "sale", public_keys: over("keysPerCall", unusedKey) }],
    keysPerDeletion: ["delete_keys", { drop_id: "sale", limit: LIMITS.keysPerDeletion + 1 }],
    usesPerKey: groups([LIMITS.usesPerKey, 1].map((uses) => ({ uses, assets: [] }))),
    useGroups: groups(over("useGroups", () => ({ uses: 1, assets: [] }))),
    assetsPerUse: drop(over("assetsPerUse", () => nearAsset(1n))),
    tokenContractsPerDrop: groups(
      over("tokenContractsPerDrop", (index) => ({ uses: 1, assets: [nftAsset(`t${index}`)] })),
    ),
    passwordsPerKey: drop([], {
      uses: 2000,
      keyData: { password_by_use: Object.fromEntries(over("passwordsPerKey", (index) => [index + 1, HASH])) },
    }),
    accountsPerCall: ["add_to_sale_allowlist", { drop_id: "sale", account_ids: over("accountsPerCall", () => alice) }],
    tokensPerWithdrawal: [
      "withdraw_nft_tokens",
      { drop_id: "stocked", nft_contract_id: nft, token_ids: over("tokensPerWithdrawal", String) },
    ],
    dropIdBytes: ["create_drop", dropOf("ż".repeat(LIMITS.dropIdBytes / 2 + 1), [], [])],
    tokenIdBytes: ["nft_on_transfer", { sender_id: funder, msg: "stocked", token_id: text("tokenIdBytes") }],
    methodNameBytes: callWith({ method_name: text("methodNameBytes") }),
    fieldPathBytes: callWith({ keypom_args: { key_id_field: text("fieldPathBytes") } }),
    fieldPathDepth: callWith({ keypom_args: { key_id_field: over("fieldPathDepth", () => "a").join(".") } }),
    dropMetadataBytes: drop([], { dropConfig: { metadata: text("dropMetadataBytes") } }),
    keyMetadataBytes: drop([], { keyData: { metadata: text("keyMetadataBytes") } }),
    callArgumentBytes: callWith({ args: text("callArgumentBytes") }),
    userArgumentBytes: ["claim", { account_id: alice, fc_args: [text("userArgumentBytes")] }],
  };
  const outcomes = await send(Object.values(beyond).map(([method, args]) => callOf(method, args)));
  Object.keys(beyond).forEach((limit, index) => {
    const { code, facts } = outcomes[index].error ?? outcomes[index].event("claim_refused");
    t.deepEqual([code, facts.limit], ["LimitExceeded", LIMITS[limit]], limit);
  });
});

test.serial("sums that outgrow their numbers are refused by name", async (t) => {
  const create = (assets, options) => callOf("create_drop", dropOf("big", [], assets, options));
  const outcomes = await send([
    create(Array(3).fill(ftAsset(ft, 2n ** 128n - 1n))),
    create([nearAsset(10n ** 34n)], { uses: LIMITS.usesPerKey }),
    create([Array(20).fill(aCall(recorder, "record", { attached_gas: 2n ** 64n - 1n }))]),
    create([], { dropConfig: { required_gas: 2n ** 64n - 1n } }),
  ]);
  t.deepEqual(outcomes.map(codeOf), ["InvalidArgument", "InvalidArgument", "UseTooHeavy", "UseTooHeavy"]);
});

test.serial("the arguments that these tests spoil are valid, and cover every method that takes any", async (t) => {
  const takesNone =
    /^(add_to_balance|migrate|(un)?freeze_contract|contract_source_metadata|nft_(metadata|total_supply)|get_(\w+_total_supply|solvency|settings|next_drop_id|gas_price|root_account|fees_collected))$/;
  const covered = [...CASES.map(([method]) => method), ...CALLBACKS];
  t.deepEqual(
    METHODS.filter((method) => !covered.includes(method) && !takesNone.test(method)),
    [],
  );

  // The others would take the link or the contract away from the next test.
  const harmless = CASES.filter(([method]) => !/claim$|reissue|delete_keys|set_owner|set_root|trusted/.test(method));
  const outcomes = await send(harmless.map(([method, args]) => callOf(method, toJson(args))));
  t.deepEqual(
    harmless.filter((_, index) => INPUT_ERRORS.includes(codeOf(outcomes[index]))).map(([method]) => method),
    [],
  );
});

test.serial("a msg stocks only the drop that it names, and any other is refused by name", async (t) => {
  const names = ["stocked", JSON.stringify({ drop_id: "stocked", funder_id: funder })];
  const messages = fc.oneof(awkwardText, fc.json(), ...names.map((name) => garbled(name).map(String)));
  const args = (msg, index) => ({ sender_id: funder, amount: 1n, token_id: `token-${index}`, msg });
  for (const hook of ["ft_on_transfer", "nft_on_transfer"]) {
    const calls = callsOf(hook, sample(messages, 60, hook).map(args));
    for (const [index, outcome] of (await send(calls)).entries()) {
      const { msg } = calls[index].args;
      if (outcome.ok) t.true([msg, parsedByNode(msg)?.drop_id].includes(outcome.event("stock_added").drop_id), msg);
      else t.regex(outcome.error.message, NAMED_ERROR, msg);
    }
  }
});

const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

/** The manual's merge, in which `winner` wins conflicts. */
function merged(winner, other) {
  if (!isObject(winner) || !isObject(other)) return winner;
  const members = new Map(Object.entries(other));
  for (const [name, value] of Object.entries(winner)) members.set(name, merged(value, members.get(name)));
  return Object.fromEntries(members);
}

test.serial(
  "a call gets the funder's and the claimer's arguments as its rule says, or the claim is refused",
  async (t) => {
    const name = fc.oneof(fc.constantFrom("a", "b", "who", "keypom_args", "__proto__"), awkwardText);
    const { object } = fc.letrec((tie) => ({
      object: fc.dictionary(name, tie("value"), { maxKeys: 3 }),
      value: fc.oneof({ maxDepth: 2 }, fc.constantFrom(null, 1.5, [{}], "é\ud800"), tie("object")),
    }));
    const json = object.map((value) => JSON.stringify(value));
    const RULES = {
      AllUser: (_funder, user) => user,
      FunderPreferred: merged,
      UserPreferred: (funder, user) => merged(user, funder),
      MarkersOnly: (funder) => funder,
    };
    const userJson = fc.oneof({ weight: 2, arbitrary: json }, json.chain(garbled).map(String).filter(Boolean));
    for (const [rule, args, userArgs] of sample(fc.tuple(fc.constantFrom(...Object.keys(RULES)), json, userJson), 16)) {
      const keypom_args = { account_id_field: "who", drop_id_field: null, key_id_field: null, funder_id_field: null };
      const link = await stage.newDrop([[aCall(recorder, "record", { args, user_args_rule: rule, keypom_args })]]);
      const outcome = await drops.claim(link.key, { account_id: alice, fc_args: [userArgs] });
      const user = parsedByNode(userArgs);
      if (isObject(user)) {
        const expected = { ...RULES[rule](JSON.parse(args), user), keypom_args, who: alice.id };
        t.deepEqual(JSON.parse((await recorder.lastCall()).args), expected, `${rule} ${args} ${userArgs}`);
      } else {
        t.is(codeOf(outcome), "InvalidUserArgs", userArgs);
      }
    }
  },
);

test.serial("no reply of a token or a root breaks a callback", async (t) => {
  const { rogue } = stage;
  const claiming = async (assets, args, options) => {
    const { dropId, key } = await stage.newDrop(assets, options);
    if (assets[0].ft_amount) await rogue.call(drops, "ft_on_transfer", { sender_id: funder, amount: 1n, msg: dropId });
    stage.allowSpentRegistration();
    return drops.claim(key, args);
  };
  const registering = () => funder.tryCall(drops, "register_ft_contract", { account_id: rogue }, { deposit: near(1) });
  const ftDrop = () => ({
    deposit_per_use: 1n,
    public_keys: [newKey()],
    ft: { contract_id: rogue, balance_per_use: 1n },
  });
  const creating = () => funder.tryCall(drops, "create_drop", ftDrop(), { deposit: near(9) });
  const claimingFt = () => claiming([ftAsset(rogue, 1n)], { account_id: alice });
  const [bounds, balance] = ['{"min":"1250","max":null}', '{"total":"1250","available":"0"}'];
  const questions = [
    ["storage_balance_bounds", bounds, registering],
    ["storage_balance_bounds", bounds, creating],
    ["storage_balance_of", balance, registering],
    ["storage_balance_of", balance, claimingFt],
    ["ft_transfer", "null", claimingFt],
    [
      "create_account",
      "true",
      () => claiming([nearAsset(near(1))], stage.newAccount(rogue), { config: { root_account_id: rogue } }),
    ],
  ];
  for (const [method, honest, ask] of questions) {
    // A trusted root cannot be named as a token, so this waits until last.
    if (method === "create_account") await stage.asOperator("add_trusted_root", { root_account: rogue });
    for (const text of sample(repliesLike(honest), 4, method + ask.name)) {
      await rogue.misbehave(method, { kind: "answer", text });
      const outcome = await ask();
      t.deepEqual([...trapsIn(outcome, drops), ...brokenCallbacks(outcome, drops)], [], `${method}: ${text}`);
      t.true(
        outcome.receipts.some(({ executor }) => executor === rogue.id),
        "the question was asked",
      );
    }
    await rogue.behave();
  }
});

test.serial(
  "any JSON in any place, and any garbled byte, is accepted or refused by name, and leaves the books right",
  async (t) => {
    for (const [method, args] of CASES.filter(([name]) => !OWNERS.test(name))) {
      const calls = callsOf(method, [
        ...spoilt(method, args, () => anyValue, 1),
        ...sample(garbled(toJson(args)), 4, method),
      ]);
      const outcomes = await send(calls);
      const isUnnamed = ({ error, rejected }) => error !== null && !rejected && !NAMED_ERROR.test(error.message);
      t.deepEqual(
        calls.flatMap((one, index) => (isUnnamed(outcomes[index]) ? describe(one, outcomes[index]) : [])),
        [],
      );
      t.deepEqual(
        outcomes.flatMap((outcome) => brokenCallbacks(outcome, drops)),
        [],
      );
    }
  },
);
