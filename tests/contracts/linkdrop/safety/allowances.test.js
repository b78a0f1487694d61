// An allowance is a cap on spending the contract's own NEAR, and the contract never sees what failed calls burn.
import test from "ava";
import { NEAR, near, newKey, TGAS } from "../../../support/index.js";
import { aCall, dropOf, nearAsset } from "./support/assets.js";
import { allowancesOf } from "./support/books.js";
import { checkAfterEachTest, startStage } from "./support/stage.js";

const stage = await startStage();
const { chain, drops, rogue, recorder, alice } = stage;
checkAfterEachTest(test, stage);

const GIFT = nearAsset(NEAR);
const allowanceOf = async (key) => (await allowancesOf(drops)).get(key.publicKey);
const richLink = (assets, options) =>
  stage.newDrop(assets, { dropConfig: { extra_allowance_per_key: near(3), delete_empty_drop: false }, ...options });

/** Refused claims that take nearly all of a rich link's allowance out for one block. */
const gasInFlight = (key) => [1, 2, 3].map(() => drops.prepareClaim(key, {}, { gas: 1000n * TGAS }));

/** Until no spent key counts as a debt any more. */
const waitForCooldown = () => chain.provider.fastForward(40);

function addAgain(key) {
  const drop = dropOf(`again-${key.bare}`.slice(0, 30), [key], [GIFT]);
  return stage.funder.prepare(drops, "create_drop", drop, { deposit: near(2) });
}

test.serial("a holder burns the allowance, and the funder then gets back everything but that", async (t) => {
  const funder = await chain.createAccount();
  const [key, drop_id] = [newKey(), "burnt"];
  const lean = { config: { permissions: "claim" }, dropConfig: { required_gas: "0" } };
  await funder.call(
    drops,
    "create_drop",
    { ...dropOf(drop_id, [key], [GIFT], lean), keep_excess_deposit: true },
    { deposit: near(2) },
  );
  const granted = await allowanceOf(key);
  const bond = BigInt((await drops.view("quote_keys", { drop_id, key_count: 1 })).reserve);

  const heavy = `[${"[0],".repeat(50_000)}`;
  for (let gas = 20n * TGAS; gas > TGAS;) {
    if ((await drops.claim(key, heavy, { method: "claim", gas })).rejected) gas = (gas * 2n) / 3n;
  }
  const burnt = granted - (await allowanceOf(key));
  t.true(burnt > (granted * 3n) / 4n);

  await funder.call(drops, "delete_keys", { drop_id });
  const { amount } = (await funder.call(drops, "withdraw_from_balance")).event("balance_withdrawn");
  t.true(BigInt(amount) >= near(2) - granted - bond - near("0.0015"));
  t.true(BigInt(amount) <= near(2) - burnt);
  t.true(BigInt(await drops.view("get_waiting_gas_refund", { account_id: funder })) >= burnt);
});

test.serial("gas that returns to a topped-up key stays a debt", async (t) => {
  const { key } = await richLink([GIFT]);
  const topUp = alice.prepare(drops, "top_up_key", { public_key: key }, { deposit: near(4) });
  const [[outcome]] = await chain.inBlocks([[topUp], [], gasInFlight(key)]);
  t.true(outcome.value);
  t.true((await allowanceOf(key)) > near(6));
  await stage.funder.call(drops, "withdraw_from_balance");
});

test.serial("a key cannot be added again while it is being deleted", async (t) => {
  const { key, dropId } = await richLink([GIFT]);
  const deletion = stage.funder.prepare(drops, "delete_keys", { drop_id: dropId });
  const [[, added]] = await chain.inBlocks([[deletion, addAgain(key)], [], gasInFlight(key)]);
  t.is(added.error?.code, "KeyInUse");
  t.true((await chain.transactions.send(addAgain(key))).value);
});

test.serial("a token cannot choose the moment at which a key is added", async (t) => {
  const key = newKey();
  await rogue.misbehave("storage_deposit", "failing_promise");
  const slow = { public_keys: [key], deposit_per_use: "0", ft: { contract_id: rogue, balance_per_use: "1" } };
  const [[first], , , [second]] = await chain.inBlocks([
    [alice.prepare(drops, "create_drop", slow, { deposit: NEAR })],
    [],
    [],
    [addAgain(key)],
  ]);
  t.deepEqual([first.error, second.error?.code], [null, "KeysNotAdded"]);
});

test.serial("a spent key cannot be added again until its gas has come back", async (t) => {
  const { key } = await richLink([GIFT]);
  const claim = drops.prepareClaim(key, { account_id: alice });
  const [, [added]] = await chain.inBlocks([[claim], [addAgain(key)], [], gasInFlight(key)]);
  t.is(added.error?.code, "KeyInUse");
  t.is((await chain.transactions.send(addAgain(key))).error?.code, "KeyInUse");
  await waitForCooldown();
  t.true((await chain.transactions.send(addAgain(key))).value);
});

test.serial("a key that gave gas to another contract is never added again, however it ended", async (t) => {
  const { keys, dropId } = await richLink([[aCall(recorder, "record")]], { links: 3, uses: 2 });
  const [spent, deleted, reissued] = keys;
  for (const key of [spent, ...keys]) t.true((await drops.claim(key, { account_id: alice })).value);
  await stage.funder.call(drops, "delete_keys", { drop_id: dropId, public_keys: [deleted] });
  const reissue = { public_key: reissued, new_public_key: newKey() };
  await stage.funder.call(drops, "reissue_key", reissue, { deposit: near(5) });
  await waitForCooldown();
  for (const key of keys) t.is((await chain.transactions.send(addAgain(key))).error?.code, "KeyInUse");
});

test.serial("a crowd of spent keys is remembered too", async (t) => {
  const { keys } = await stage.newDrop([nearAsset(1n)], { links: 80 });
  const outcomes = await chain.together(keys.map((key) => drops.prepareClaim(key, { account_id: alice })));
  t.true(outcomes.every(({ value }) => value === true));
  const again = await chain.together([addAgain(keys[0]), addAgain(keys[79])]);
  t.deepEqual(
    again.map(({ error }) => error?.code),
    ["KeyInUse", "KeyInUse"],
  );
});
