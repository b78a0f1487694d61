// What registration with a token costs, and links that differ in their amount of a token.
import test from "ava";
import { createImplicitAccount } from "../safety/support/extremes.js";
import { NEAR, near, newKey, newKeys, TGAS } from "../../../support/index.js";
import { deployFtWithoutBounds } from "../../../support/slow-tokens.js";
import { ftAsset, nftAsset, refusalOf, REGISTRATION, startWorld } from "./setup.js";

const { chain, drops, ft, nft, funder, alice, stock } = await startWorld(test, ["ft", "nft"]);

const freshName = () => chain.freshId("token").split(".")[0];

/** The outcome, and what it cost the payer beyond gas. */
async function register(payer, account_id, deposit) {
  const before = await payer.balance();
  const outcome = await payer.tryCall(drops, "register_ft_contract", { account_id }, { deposit, gas: 30n * TGAS });
  return [outcome, before - (await payer.balance()) - outcome.tokensBurnt];
}

test.serial("register_ft_contract works with 30 TGas, and returns what it does not need", async (t) => {
  for (const payer of [alice, await createImplicitAccount(chain)]) {
    const token = await chain.deployFt(freshName());
    for (const price of [REGISTRATION, 0n]) {
      const [outcome, paid] = await register(payer, token, NEAR);
      t.deepEqual([outcome.value, outcome.failures, paid, await token.isRegistered(drops)], [true, [], price, true]);
    }
  }
});

test.serial("with a token that has no bounds, register_ft_contract pays the deposit, once", async (t) => {
  const token = await deployFtWithoutBounds(chain, freshName());
  for (const deposit of [0n, NEAR]) {
    const [outcome, paid] = await register(alice, token, deposit);
    t.deepEqual([outcome.error.code, paid], ["TokenNotReady", 0n]);
  }
  for (const price of [REGISTRATION, 0n]) {
    const [outcome, paid] = await register(alice, token, REGISTRATION);
    t.deepEqual([outcome.value, paid, await token.isRegistered(drops)], [true, price, true]);
  }
});

test.serial("register_ft_contract pays nothing to an account that knows nothing of registration", async (t) => {
  const [outcome, paid] = await register(alice, nft, REGISTRATION);
  t.deepEqual([outcome.error.code, paid], ["TokenNotReady", 0n]);
});

const v2Drop = (contract_id, key, registration_cost) => ({
  public_keys: [key],
  deposit_per_use: "0",
  ft: { contract_id, balance_per_use: "5", registration_cost },
});
const create = (drop) => funder.tryCall(drops, "create_drop", drop, { deposit: NEAR });
const registrationOf = async (drop_id) => (await drops.view("get_drop_information", { drop_id })).ft.ft_storage;

test.serial("a v2 drop of a token that has no bounds takes the price that its funder names", async (t) => {
  const [token, key] = [await deployFtWithoutBounds(chain, freshName()), newKey()];
  t.is((await create(v2Drop(token, key))).error.code, "TokenNotReady");
  const quote = await drops.view("quote_drop", { ...v2Drop(token, key, REGISTRATION), account_id: funder });
  t.is(quote.token_registration, `${REGISTRATION}`);

  const { value: dropId } = await create(v2Drop(token, key, REGISTRATION));
  t.true(await token.isRegistered(drops));
  await stock.ft(token, dropId, 5n);
  t.true((await drops.claim(key, { account_id: alice })).value);
  t.is(await token.balanceOf(alice), 5n);
});

test.serial("a token's own price holds over the funder's, and a token with no registration costs 0", async (t) => {
  t.is(await registrationOf((await create(v2Drop(ft, newKey(), near("0.1")))).value), `${REGISTRATION}`);
  const free = await create(v2Drop(nft, newKey(), 0n));
  t.is(await registrationOf(free.value), "0");
  t.is(free.failures.length, 2, "only the two questions fail");
});

const v3Drop = (drop_id, key_data, asset_data, drop_config) => ({ drop_id, key_data, asset_data, drop_config });
const withExtra = (public_key, token, amount) => ({ public_key, extra_ft_amounts: { [token]: amount } });

test.serial("a link's extra amount is shown and given in each use, also after a reissue", async (t) => {
  const [plain, rich, reissued] = newKeys(3);
  const uses = [{ uses: 2, assets: [ftAsset(ft, 1n), ftAsset(ft, 2n)] }];
  await create(v3Drop("extra", [{ public_key: plain }, withExtra(rich, ft, 100n)], uses));
  const amountsOf = async (key) => (await drops.view("get_key_information", { key })).ft_list.map((ft) => ft.amount);
  t.deepEqual(await amountsOf(plain), ["1", "2"]);
  t.deepEqual(await amountsOf(rich), ["101", "2"]);

  const claim = (key) => drops.claim(key, { account_id: alice });
  await stock.ft(ft, "extra", 102n);
  t.is(refusalOf(await claim(rich)), "OutOfStock");
  await stock.ft(ft, "extra", 107n);
  t.is((await claim(rich)).event("claim").assets[0].ft_amount, "101");
  await funder.call(drops, "reissue_key", { public_key: rich, new_public_key: reissued }, { deposit: NEAR });
  for (const key of [reissued, plain]) t.true((await claim(key)).value);
  t.is(await ft.balanceOf(alice), 209n);
  t.is(await ft.balanceOf(drops), 0n);
});

test.serial("only the funder of a v3 drop can give an extra amount, and only of the drop's FTs", async (t) => {
  const add = async (account, drop_id, token) => {
    const args = { drop_id, key_data: [withExtra(newKey(), token, 1n)] };
    return (await account.tryCall(drops, "add_keys", args, { deposit: NEAR })).error?.code;
  };
  await create(v3Drop("sale", [], [{ uses: 1, assets: [ftAsset(ft, 1n), nftAsset(nft)] }], { sale: {} }));
  t.is(await add(alice, "sale", ft), "Unauthorized");
  t.is(await add(funder, "sale", nft), "TokenNotInDrop");
  t.is(await add(funder, (await create(v2Drop(ft, newKey()))).value, ft), "InvalidArgument");
  t.is(await add(funder, "sale", ft), undefined);
});
