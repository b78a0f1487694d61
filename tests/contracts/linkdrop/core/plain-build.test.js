// The main flows on the build that has neither the snapshot nor the native helpers, as the stock compiler makes it.
import test from "ava";
import { NEAR, near, newKey, TGAS } from "../../../support/index.js";
import { aCall, ftAsset, gainOf, nearAsset, newAccount, nftAsset, refusalOf, startWorld } from "./setup.js";

const world = await startWorld(test, ["ft", "nft", "recorder"], { plain: true });
const { chain, drops, ft, nft, recorder, funder, alice, newLink, stock } = world;

async function claim(key, args) {
  const { required_gas: gas } = await drops.view("get_key_information", { key });
  return drops.claim(key, args, { gas });
}

test.serial("a v2-shaped drop is claimed into an existing account, once", async (t) => {
  const key = newKey();
  await funder.call(drops, "create_drop", { public_keys: [key], deposit_per_use: NEAR }, { deposit: near(5) });
  t.is(await gainOf(alice, async () => t.true((await claim(key, { account_id: alice })).value)), NEAR);
  t.is(await drops.accessKey(key), null);
});

test.serial("a taken name leaves the link working, and a free one gets the NEAR", async (t) => {
  const [{ key }, { account, args }] = [await newLink([nearAsset(NEAR)]), newAccount(chain)];
  t.is(refusalOf(await claim(key, { ...args, new_account_id: alice })), "AccountNotCreated");
  t.true((await claim(key, args)).value);
  t.is(await account.balance(), NEAR);
});

test.serial("a fungible token and an NFT are delivered", async (t) => {
  const { key, dropId } = await newLink([ftAsset(ft, 5n), nftAsset(nft)]);
  await Promise.all([stock.ft(ft, dropId, 5n), stock.nft(nft, dropId, "gift")]);
  t.true((await claim(key, { account_id: alice })).value);
  t.deepEqual([await ft.balanceOf(alice), await nft.ownerOf("gift")], [5n, alice.id]);
});

test.serial("a function call is made for the claimer", async (t) => {
  const { key } = await newLink([
    [aCall(recorder, { args: '{"note":"żółw"}', keypom_args: { account_id_field: "guest" } })],
  ]);
  t.true((await claim(key, { account_id: alice })).value);
  t.like(JSON.parse((await recorder.lastCall()).args), { note: "żółw", guest: alice.id });
});

test.serial("a batch makes its on_success call, unless a failure would lose its deposit", async (t) => {
  const batch = { drop_ids: ["batched"], asset_datas: [[{ uses: 1, assets: [] }]], drop_configs: [null] };
  const create = (attached_deposit) => {
    const on_success = aCall(recorder, { method_name: "record_other", attached_deposit });
    return funder.tryCall(drops, "create_drop_batch", { ...batch, on_success }, { deposit: NEAR, gas: 300n * TGAS });
  };
  t.is((await create(1n)).error?.code, "HostFunctionUnavailable");
  t.deepEqual([(await create(0n)).failures, (await recorder.lastCall()).method], [[], "record_other"]);
});

test.serial(
  "a key that cannot be added fails the call, by name if there is gas for that, and costs nothing",
  async (t) => {
    for (const [gas, codes] of [
      [300n, ["GasExceeded", "KeysNotAdded"]],
      [500n, ["KeysNotAdded"]],
    ]) {
      const payer = await chain.createAccount();
      const drop = { public_keys: [drops.key], deposit_per_use: NEAR };
      const outcome = await payer.tryCall(drops, "create_drop", drop, { deposit: near(5), gas: gas * TGAS });
      t.true(codes.includes(outcome.error.code), outcome.error.code);
      t.is(outcome.event("change_undone").code, "KeysNotAdded");
      t.is(await drops.balanceOf(payer), near(5));
    }
  },
);

test.serial("a link moves to a new key, which claims it", async (t) => {
  const [key, memo] = [newKey(), newKey()];
  const asset_data = [{ uses: 1, assets: [nearAsset(NEAR)] }];
  const drop = { drop_id: "moves", key_data: [{ public_key: key }], asset_data, drop_config: { moves_per_key: 1 } };
  await funder.call(drops, "create_drop", drop, { deposit: near(5) });
  const { required_gas: gas } = (await drops.view("get_claim_status", { key })).move;
  t.true((await drops.claim(key, { memo }, { method: "nft_transfer", gas })).value);
  t.true((await claim(memo, { account_id: alice })).value);
});

test.serial("an unclaimed link is taken back in full", async (t) => {
  const payer = await chain.createAccount();
  const drop = { public_keys: [newKey()], deposit_per_use: NEAR };
  const { value: drop_id } = await payer.call(drops, "create_drop", drop, { deposit: near(5) });
  await payer.call(drops, "delete_keys", { drop_id });
  t.is(await drops.balanceOf(payer), near(5));
});
