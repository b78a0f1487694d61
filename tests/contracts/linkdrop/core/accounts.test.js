// near-linkdrop's interface, and where new accounts come from.
import test from "ava";
import { Linkdrop, NEAR, near, newKey, readWasm, TGAS } from "../../../support/index.js";
import { gainOf, linkMaker, nearAsset, newAccount, refusalOf, startWorld } from "./setup.js";

const { chain, drops, recorder, funder, alice, newLink } = await startWorld(test, ["recorder"]);

/** The smallest wasm module: it has no methods. */
const EMPTY_MODULE = Buffer.from("0061736d01000000", "hex");
let count = 0;
const subAccount = () => newAccount(chain, `sub-${++count}.${drops}`);
const giftOf = async (key) => BigInt(await drops.view("get_key_balance", { key }));
const createAdvanced = (new_account_id, options, deposit = NEAR) =>
  funder.tryCall(drops, "create_account_advanced", { new_account_id, options }, { deposit });

test.serial("send makes a link that holds the deposit less the link's own costs", async (t) => {
  const key = newKey();
  await funder.call(drops, "send", { public_key: key.bare }, { deposit: 2n * NEAR, gas: 30n * TGAS });
  const gift = await giftOf(key);
  t.true(gift < 2n * NEAR && gift > near("1.85"), `the link holds ${gift}`);
  t.is((await drops.view("get_key_information", { key })).balance, `${gift}`);
  t.is(await gainOf(alice, () => drops.claim(key, { account_id: alice })), gift);
});

test.serial("a link made by send creates an account", async (t) => {
  const [key, { account, args }] = [newKey(), newAccount(chain)];
  await funder.call(drops, "send", { public_key: key }, { deposit: NEAR });
  const gift = await giftOf(key);
  t.true((await drops.claim(key, args)).value);
  t.is(await account.balance(), gift);
});

test.serial("send refuses a deposit that would not pay for the link", async (t) => {
  for (const deposit of [0n, near("0.001")]) {
    t.is(
      (await funder.tryCall(drops, "send", { public_key: newKey() }, { deposit })).error.code,
      "InsufficientDeposit",
    );
  }
});

test.serial("a second send adds to the link if it comes from the same sender, and is refused otherwise", async (t) => {
  const key = newKey();
  await funder.call(drops, "send", { public_key: key }, { deposit: NEAR });
  const [gift, before] = [await giftOf(key), await alice.balance()];
  const second = await alice.tryCall(drops, "send", { public_key: key }, { deposit: NEAR });
  t.is(second.error.code, "KeyInUse");
  t.deepEqual([await giftOf(key), await alice.balance()], [gift, before - second.tokensBurnt]);

  await funder.call(drops, "send", { public_key: key }, { deposit: NEAR });
  t.is(await gainOf(alice, () => drops.claim(key, { account_id: alice })), gift + NEAR);
});

test.serial("create_account makes a sub-account within 28 TGas, with or without a deposit", async (t) => {
  for (const deposit of [NEAR, 0n]) {
    const { account, key } = subAccount();
    const args = { new_account_id: account, new_public_key: key.bare, unknown_field: 1 };
    const created = await funder.call(drops, "create_account", args, { deposit, gas: 28n * TGAS });
    t.true(created.value);
    t.deepEqual(created.event("account_created"), { new_account_id: account.id, amount: `${deposit}`, success: true });
    t.deepEqual([await account.balance(), await account.accessKey(key)], [deposit, "FullAccess"]);
  }
});

test.serial("create_account returns false and the deposit if the name is taken or is not its to give", async (t) => {
  const { args } = subAccount();
  await funder.call(drops, "create_account", args);
  for (const new_account_id of [args.new_account_id, chain.freshId()]) {
    const before = await funder.balance();
    const failed = await funder.call(drops, "create_account", { ...args, new_account_id }, { deposit: NEAR });
    t.false(failed.value);
    t.is(await funder.balance(), before - failed.tokensBurnt);
  }
});

test.serial("create_account_advanced adds full and limited keys", async (t) => {
  const [{ account, key }, limited, unlimited] = [subAccount(), newKey(), newKey("secp256k1")];
  const limited_access_keys = [
    { public_key: limited, allowance: NEAR, receiver_id: recorder, method_names: "record,fail" },
    { public_key: unlimited, allowance: "0", receiver_id: recorder, method_names: "" },
  ];
  t.true((await createAdvanced(account, { full_access_keys: [key], limited_access_keys })).value);

  t.is(await account.balance(), NEAR);
  t.is(await account.accessKey(key), "FullAccess");
  t.deepEqual(await account.accessKey(limited), {
    FunctionCall: { allowance: `${NEAR}`, receiver_id: recorder.id, method_names: ["record", "fail"] },
  });
  t.deepEqual(await account.accessKey(unlimited), {
    FunctionCall: { allowance: null, receiver_id: recorder.id, method_names: [] },
  });
});

test.serial("create_account_advanced deploys code given as bytes or as base64", async (t) => {
  for (const options of [
    { contract_bytes: [...EMPTY_MODULE] },
    { contract_bytes_base64: EMPTY_MODULE.toString("base64") },
  ]) {
    const { account } = subAccount();
    t.true((await createAdvanced(account, options)).value);
    t.deepEqual(await chain.provider.viewCode(account.id), EMPTY_MODULE);
  }
});

test.serial("create_account_advanced deploys a contract of real size", async (t) => {
  const { account } = subAccount();
  const contract_bytes_base64 = readWasm("fixtures/recorder").toString("base64");
  t.true((await createAdvanced(account, { contract_bytes_base64 }, near(10))).orThrow().value);
  t.is(await account.view("get_call_count"), 0);
});

test.serial("create_account_advanced refuses no options, two kinds of code and bad bytes", async (t) => {
  for (const options of [
    {},
    { contract_bytes: [0], contract_bytes_base64: "AA==" },
    { contract_bytes: [256] },
    { contract_bytes_base64: "*" },
    { use_global_contract_hash: "abc" },
  ]) {
    t.is((await createAdvanced(subAccount().account, options)).error?.code, "InvalidArgument", JSON.stringify(options));
  }
});

test.serial(
  "create_account_advanced returns false and the deposit if the global contract does not exist",
  async (t) => {
    const [{ account }, before] = [subAccount(), await funder.balance()];
    const failed = await createAdvanced(account, { use_global_contract_account_id: alice });
    t.false(failed.value);
    t.false(await account.exists());
    t.is(await funder.balance(), before - failed.tokensBurnt);
  },
);

test.serial("a claim asks the root for a name under the root", async (t) => {
  const [{ key }, { args }] = [await newLink([nearAsset(NEAR)]), newAccount(chain)];
  const claimed = await drops.claim(key, args);
  t.like(
    claimed.events.find(({ event }) => event === "account_created"),
    { emitter: chain.root.id },
  );
  t.like(claimed.event("create_account_and_claim"), {
    new_account_id: args.new_account_id,
    new_public_key: args.new_public_key.publicKey,
  });
});

test.serial("a claim creates a sub-account of the contract without asking any root", async (t) => {
  const [{ key }, { account, args }] = [await newLink([nearAsset(NEAR)]), subAccount()];
  const claimed = await drops.claim(key, args);
  t.true(claimed.value);
  t.is(await account.balance(), NEAR);
  t.deepEqual([...new Set(claimed.receipts.map(({ executor }) => executor))].sort(), [drops.id, account.id]);
});

test.serial("a taken sub-account name leaves the link working", async (t) => {
  const [{ key }, taken, free] = [await newLink([nearAsset(NEAR)]), subAccount(), subAccount()];
  await funder.call(drops, "create_account", taken.args);
  t.is(refusalOf(await drops.claim(key, taken.args)), "AccountNotCreated");
  t.true((await drops.claim(key, free.args)).value);
  t.deepEqual([await taken.account.balance(), await free.account.balance()], [0n, NEAR]);
});

test.serial("a root that the owner does not trust gets no deposit, and the NEAR follows by transfer", async (t) => {
  const { key } = await newLink([nearAsset(NEAR)], { config: { root_account_id: recorder } });
  const { account, args } = newAccount(chain, `guest.${recorder}`);
  t.true((await drops.claim(key, args)).value);
  t.like(await recorder.lastCall(), { method: "create_account", deposit: "0" });
  t.is(await account.balance(), NEAR);
});

test.serial("the contract can be its own root", async (t) => {
  const root = new Linkdrop(chain, chain.root.id, chain.root.key);
  const { key } = await linkMaker(root, funder)([nearAsset(NEAR)]);
  const { account, args } = newAccount(chain);
  t.true((await root.claim(key, args)).value);
  t.is(await account.balance(), NEAR);
});
