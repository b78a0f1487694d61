// Tokens and roots that burn far more gas than the least that they are given.
import test from "ava";
import { NEAR, near, newKey, TGAS } from "../../../support/index.js";
import { installTestnetRegistrar } from "../../../support/registrar.js";
import { slowDown } from "../../../support/slow-tokens.js";
import { aCall, ftAsset, nearAsset, nftAsset, refusalOf, REGISTRATION } from "./support/assets.js";
import { allowancesOf, brokenCallbacks } from "./support/books.js";
import { implicitId } from "./support/extremes.js";
import { checkAfterEachTest, startStage } from "./support/stage.js";

const stage = await startStage();
const { chain, drops, ft, nft, rogue, recorder, funder, alice } = stage;
await Promise.all([slowDown(ft), slowDown(nft), installTestnetRegistrar(chain)]);
checkAfterEachTest(test, stage);

const GIFT = nearAsset(NEAR);
const FT = ftAsset(ft, 5n);
const NFT = nftAsset(nft);
const BURNT = new Map([
  [FT, [ft.id, 17n * TGAS]],
  [NFT, [nft.id, 26n * TGAS]],
]);
const LEAN = { required_gas: "0" };

const gasOf = (assets) => Object.fromEntries(assets.flatMap((asset) => (BURNT.has(asset) ? [BURNT.get(asset)] : [])));
const existing = async () => ({ account_id: await chain.createAccount() });
const implicit = () => ({ account_id: implicitId() });

async function stock(dropId, assets, uses = 1) {
  if (assets.includes(FT)) await stage.stockFt(dropId, 5n * BigInt(uses));
  if (assets.includes(NFT)) await stage.stockNfts(dropId, uses);
}

async function stockedLink(assets, options) {
  const drop = await stage.newDrop(assets, options);
  await stock(drop.dropId, assets, options?.uses);
  return drop;
}

/** No receipt may fail, not even the question whether the claimer is registered. */
const checkArrived = (t, outcome, label) => t.deepEqual([outcome.value, outcome.failures], [true, []], label);

for (const [name, assets] of Object.entries({
  "a slow FT": [FT],
  "a slow NFT": [NFT],
  "NEAR and a slow FT": [GIFT, FT],
  "NEAR and a slow NFT": [GIFT, NFT],
})) {
  test.serial(`a wallet's 100 TGas delivers ${name} to every kind of account`, async (t) => {
    for (const claimer of [await existing(), implicit(), stage.newAccount()]) {
      const { key } = await stockedLink(assets, { dropConfig: { auto_withdraw: true } });
      checkArrived(t, await drops.claim(key, claimer), JSON.stringify(claimer));
    }
  });

  test.serial(`exactly required_gas delivers ${name} from a lean link that names the token's gas`, async (t) => {
    for (const claimer of [await existing(), implicit(), stage.newAccount()]) {
      const { key } = await stockedLink(assets, { dropConfig: LEAN, tokenGas: gasOf(assets) });
      checkArrived(t, await stage.claim(key, claimer), JSON.stringify(claimer));
    }
  });
}

test.serial("a wallet's 100 TGas delivers a slow token beside a call that names no gas", async (t) => {
  for (const token of [FT, NFT]) {
    for (const claimer of [await existing(), stage.newAccount()]) {
      const { key } = await stockedLink([GIFT, token, [aCall(recorder, "record")]]);
      t.true((await drops.claim(key, claimer)).value, JSON.stringify([Object.keys(token), claimer]));
    }
  }
});

test.serial("beside a call, a token leaves it what a larger required_gas adds", async (t) => {
  const { key } = await stockedLink([FT, [aCall(recorder, "record")]], { dropConfig: { required_gas: 250n * TGAS } });
  checkArrived(t, await stage.claim(key, await existing()));
  t.true(BigInt((await recorder.lastCall()).prepaid_gas) > 160n * TGAS);
});

test.serial("a wallet's 100 TGas delivers both slow tokens to an account that exists", async (t) => {
  for (const tokenGas of [undefined, gasOf([FT, NFT])]) {
    const { key } = await stockedLink([GIFT, FT, NFT], { tokenGas });
    t.true((await drops.claim(key, await existing())).value, JSON.stringify(Object.keys(tokenGas ?? {})));
  }
});

test.serial(
  "both slow tokens and a new account need over 100 TGas, and a drop that knows so keeps the link",
  async (t) => {
    const { key } = await stockedLink([GIFT, FT, NFT], { tokenGas: gasOf([FT, NFT]) });
    t.is(refusalOf(await drops.claim(key, stage.newAccount())), "GasTooLow");
    t.is(refusalOf(await drops.claim(key, await existing(), { gas: 99n * TGAS })), "GasTooLow");
    checkArrived(t, await stage.claim(key, stage.newAccount()));
  },
);

test.serial("a slow token is asked whether the claimer is registered, and then is not paid again", async (t) => {
  await ft.register(alice);
  const { key } = await stockedLink([FT]);
  const before = await ft.balance();
  checkArrived(t, await drops.claim(key, { account_id: alice }));
  t.is((await ft.balance()) - before, 1n);
});

test.serial("the funder can name a token's gas until the drop has links, and nobody else can", async (t) => {
  const { dropId: drop_id } = await stockedLink([FT, NFT], { links: 0, dropConfig: LEAN });
  const name = (account, token_gas) => account.tryCall(drops, "name_token_gas", { drop_id, token_gas });
  t.is((await name(alice, gasOf([FT]))).error.code, "Unauthorized");
  t.is((await name(funder, { [rogue]: TGAS })).error.code, "TokenNotInDrop");
  t.is((await name(funder, { [ft]: 200n * TGAS })).error.code, "UseTooHeavy");
  t.true((await name(funder, gasOf([FT, NFT]))).ok);
  t.like(await drops.view("get_drop_information", { drop_id }), {
    ft_asset_data: [{ token_gas: `${17n * TGAS}` }],
    nft_asset_data: [{ token_gas: `${26n * TGAS}` }],
  });

  const key = newKey();
  const [, pending] = await chain.together([
    funder.prepare(drops, "add_keys", { drop_id, key_data: [{ public_key: key }] }, { deposit: NEAR }),
    funder.prepare(drops, "name_token_gas", { drop_id, token_gas: gasOf([FT]) }),
  ]);
  t.deepEqual([pending.error.code, (await name(funder, gasOf([FT]))).error.code], ["DropHasLinks", "DropHasLinks"]);
  checkArrived(t, await stage.claim(key, stage.newAccount()));
});

test.serial("what a link is said to have left for gas is never more than it has, through all its uses", async (t) => {
  for (const [assets, options, claimer] of [
    [[FT], {}, implicit],
    [[NFT], {}, () => stage.newAccount()],
    [[FT, NFT], { tokenGas: gasOf([FT, NFT]) }, existing],
  ]) {
    const { key } = await stockedLink(assets, { uses: 6, ...options });
    for (let use = 1; use < 6; use++) {
      t.true((await drops.claim(key, await claimer())).value, `use ${use} of ${assets.length}`);
      const { allowance } = await drops.view("get_key_information", { key });
      t.true(BigInt(allowance) <= (await allowancesOf(drops)).get(key.publicKey), `after use ${use}`);
      t.true(BigInt(allowance) >= near("0.101"), "a reissue would keep enough for a wallet's next claim");
    }
    t.true((await drops.claim(key, await claimer())).value);
  }
});

test.serial("tokens and a root that burn all that they get starve no callback, and leave a second try", async (t) => {
  for (const [contract, method, claimer] of [
    [ft, "storage_balance_of", existing],
    [ft, "ft_transfer", () => ({ account_id: alice })],
    [rogue, "create_account", () => stage.newAccount(rogue)],
  ]) {
    const { key } = await stockedLink([FT], { config: { root_account_id: rogue } });
    await contract.misbehave(method, "burn_gas");
    const outcome = await drops.claim(key, await claimer());
    t.deepEqual(brokenCallbacks(outcome, drops), [], method);
    await contract.behave();
    if (!outcome.value) t.true((await drops.claim(key, await claimer())).value, method);
  }
});

test.serial("a v2 drop registers the contract with a slow token, and its link works", async (t) => {
  const token = await slowDown(await chain.deployFt("slow-v2"));
  const key = newKey();
  const drop = { public_keys: [key], deposit_per_use: NEAR, ft: { contract_id: token, balance_per_use: "5" } };
  const created = await funder.call(drops, "create_drop", drop, { deposit: near(2), gas: 100n * TGAS });
  t.deepEqual([created.failures, await token.isRegistered(drops)], [[], true]);
  await stage.stockFt(created.value, 5n, { ft: token });
  checkArrived(t, await drops.claim(key, stage.newAccount()));
});

test.serial("register_ft_contract shares its gas with a slow token", async (t) => {
  const account_id = await slowDown(await chain.deployFt("slow-new"));
  const register = (gas) =>
    alice.tryCall(drops, "register_ft_contract", { account_id }, { deposit: REGISTRATION, gas });
  const before = await alice.balance();
  const starved = await register(30n * TGAS);
  t.deepEqual([starved.error.code, before - (await alice.balance())], ["TokenNotReady", starved.tokensBurnt]);
  t.true((await register(70n * TGAS)).value);
});

test.serial("a withdrawal with no limit takes only as many NFTs as their named gas allows", async (t) => {
  const { dropId: drop_id } = await stockedLink([NFT], { links: 0, uses: 12, tokenGas: gasOf([NFT]) });
  const withdrawn = await funder.call(drops, "withdraw_nft_tokens", { drop_id, nft_contract_id: nft });
  t.like(withdrawn.event("stock_withdrawn"), { success: true, amount: "8" });
});
