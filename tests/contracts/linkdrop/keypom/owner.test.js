// The owner's methods, and the limits of what they reach.
import test from "ava";
import { NEAR, near, newKeys } from "../../../support/index.js";
import { aCall, gainOf, newAccount } from "../core/setup.js";
import { AMPLE, codeOf, startWorld } from "./setup.js";

const world = await startWorld(test, async ({ chain }) => ({ app: await chain.deployRecorder("app") }));
const { chain, drops, funder, alice, bob, app, createV2, creditOf, allowanceOf } = world;

const asOwner = (method, args) => chain.root.call(drops, method, args);
const feesCollected = async () => BigInt(await drops.view("get_fees_collected"));

/** What the funder is out of pocket after making a drop of two keys and deleting it. */
async function roundTripCost(by) {
  const credit = await creditOf(by, async () => {
    const { dropId } = await createV2({}, { keys: newKeys(2), by });
    await by.call(drops, "delete_keys", { drop_id: dropId });
  });
  return AMPLE.deposit - credit;
}

test.serial("a new contract has no fees, and the root, owner and source that it was given", async (t) => {
  t.is(await drops.view("get_root_account"), chain.root.id);
  t.is(await drops.view("get_gas_price"), 100_000_000);
  t.is(await drops.view("get_next_drop_id"), 0);
  t.is(await drops.view("get_fees_collected"), "0");
  t.is(await drops.view("get_fees_per_user", { account_id: funder }), null);
  t.like(await drops.view("contract_source_metadata"), { version: "test", link: "https://example.com/linkdrop" });
  const settings = { owner_id: chain.root.id, trusted_roots: [chain.root.id], drop_fee: "0", key_fee: "0" };
  t.like(await drops.view("get_settings"), { ...settings, frozen: false });
  t.is(await codeOf(drops.call(drops, "new", { owner_id: bob })), "AlreadyInitialized");
});

test.serial("nobody else can call the owner's methods", async (t) => {
  const methods = [
    ...["set_owner", "set_root_account", "set_contract_metadata", "set_gas_price", "set_fees", "set_fees_per_user"],
    ...["withdraw_fees", "freeze_contract", "unfreeze_contract", "add_prohibited_method"],
    ...["add_to_refund_allowlist", "remove_from_refund_allowlist", "add_trusted_root", "remove_trusted_root", "new"],
  ];
  const outcomes = await chain.together(methods.map((method) => bob.prepare(drops, method, {})));
  t.deepEqual(
    outcomes.map(({ error }) => error?.code),
    methods.map(() => "Unauthorized"),
  );
});

test.serial("fees are charged for each drop and key, and are all that deleting does not return", async (t) => {
  await asOwner("set_fees", { drop_fee: NEAR });
  await asOwner("set_fees", { key_fee: near("0.1") });
  t.is(await roundTripCost(funder), near("1.2"));
  t.is(await feesCollected(), near("1.2"));
});

test.serial("an account's own fees replace the general ones", async (t) => {
  await asOwner("set_fees_per_user", { account_id: bob, drop_fee: "0", key_fee: "5" });
  t.deepEqual(await drops.view("get_fees_per_user", { account_id: bob }), ["0", "5"]);
  t.is(await roundTripCost(bob), 10n);
  await asOwner("set_fees", { drop_fee: "0", key_fee: "0" });
});

test.serial("withdraw_fees sends all the fees, and keeps them if the transfer fails", async (t) => {
  const fees = await feesCollected();
  t.false((await asOwner("withdraw_fees", { withdraw_to: chain.freshId() })).value);
  t.is(await feesCollected(), fees);
  t.is(await gainOf(alice, async () => t.true((await asOwner("withdraw_fees", { withdraw_to: alice })).value)), fees);
  t.is(await feesCollected(), 0n);
});

test.serial("a freeze stops new drops and keys, but no claim, deletion or withdrawal", async (t) => {
  const { keys, dropId } = await createV2({}, { keys: newKeys(2) });
  const more = { drop_id: dropId, public_keys: newKeys(1) };
  await asOwner("freeze_contract");
  t.is(await codeOf(createV2()), "ContractFrozen");
  t.is(await codeOf(funder.call(drops, "add_keys", more, AMPLE)), "ContractFrozen");
  t.is(await codeOf(funder.call(drops, "send", { public_key: more.public_keys[0] }, AMPLE)), "ContractFrozen");
  t.true((await drops.claim(keys[0], { account_id: alice })).value);
  await funder.call(drops, "delete_keys", { drop_id: dropId, delete_on_empty: false });
  await funder.call(drops, "withdraw_from_balance");
  t.is(await drops.balanceOf(funder), 0n);
  await asOwner("unfreeze_contract");
  t.is((await funder.call(drops, "add_keys", more, AMPLE)).value, dropId);
});

test.serial("a prohibited method is refused in new drops, and funded ones still call it", async (t) => {
  const fields = { fc: { methods: [[aCall(app, { method_name: "record_other" })]] } };
  const { key } = await createV2(fields);
  await asOwner("add_prohibited_method", { method: "record_other" });
  t.is(await codeOf(createV2(fields)), "CallNotAllowed");
  t.true((await drops.claim(key, { account_id: alice })).value);
});

test.serial(
  "a new root serves new drops, and gets their NEAR only once the contract's account trusts it",
  async (t) => {
    const earlier = await createV2();
    await asOwner("set_root_account", { root_account: app });
    t.teardown(() => asOwner("set_root_account", { root_account: chain.root }));
    t.is(await drops.view("get_root_account"), app.id);
    t.true((await drops.claim(earlier.key, newAccount(chain).args)).value);

    const depositToRoot = async (name) => {
      const { account, args } = newAccount(chain, `${name}.${app}`);
      await drops.claim((await createV2()).key, args);
      t.is(await account.balance(), NEAR);
      return BigInt((await app.lastCall()).deposit);
    };
    t.is(await depositToRoot("first"), 0n);
    t.is(await codeOf(asOwner("add_trusted_root", { root_account: app })), "Unauthorized");
    await drops.call(drops, "add_trusted_root", { root_account: app });
    t.is(await depositToRoot("second"), NEAR);
    await drops.call(drops, "remove_trusted_root", { root_account: app });
    t.is(await depositToRoot("third"), 0n);
  },
);

test.serial("higher gas prices give new keys a larger allowance", async (t) => {
  const before = await allowanceOf((await createV2()).key);
  await asOwner("set_gas_price", { yocto_per_gas: 200_000_000, purchase_yocto_per_gas: "2000000000" });
  t.is(await drops.view("get_gas_price"), 200_000_000);
  t.is(await allowanceOf((await createV2()).key), 2n * before);
  t.is(await codeOf(asOwner("set_gas_price", { yocto_per_gas: 0 })), "InvalidArgument");
});

test.serial("a funder gets allowance back whether or not they are on the refund allowlist", async (t) => {
  for (const method of ["add_to_refund_allowlist", "remove_from_refund_allowlist"]) {
    await asOwner(method, { account_id: funder });
    t.is(await roundTripCost(funder), 0n);
  }
});

test.serial("the owner can change the source metadata, and hand over to another", async (t) => {
  const metadata = { contract_metadata: { version: "2.0.0", link: "https://example.com/2" } };
  const outcome = await asOwner("set_owner", { owner_id: alice });
  t.deepEqual(outcome.event("settings_changed"), { method: "set_owner", values: { owner_id: alice.id } });
  t.is(await codeOf(asOwner("set_contract_metadata", metadata)), "Unauthorized");
  await alice.call(drops, "set_contract_metadata", metadata);
  t.like(await drops.view("contract_source_metadata"), metadata.contract_metadata);
});
