// neps/nep-0452.md quotes these tests by their titles.
import test from "ava";
import { NEAR, newKey, TGAS } from "../../../support/index.js";
import { aCall, ftAsset, gainOf, nearAsset, newAccount, nftAsset, refusalOf, startWorld } from "./setup.js";
import { meteor, myNearWallet, retiredNearWallet } from "./wallets.js";

const world = await startWorld(test, ["ft", "nft", "recorder", "bob"]);
const { chain, drops, ft, nft, recorder, funder, alice, bob, newLink, stock } = world;

const nearLink = (options) => newLink([nearAsset(NEAR)], options);

/** One NEAR, five tokens, an NFT and a call. */
async function mixedLink() {
  const link = await newLink([
    nearAsset(NEAR),
    ftAsset(ft, 5n),
    nftAsset(nft),
    [aCall(recorder, { keypom_args: { account_id_field: "guest" } })],
  ]);
  const tokenId = `token of ${link.dropId}`;
  await Promise.all([stock.ft(ft, link.dropId, 5n), stock.nft(nft, link.dropId, tokenId)]);
  return { ...link, tokenId };
}

async function assertHoldsMixedAssets(t, account, { tokenId }) {
  t.is(await ft.balanceOf(account), 5n);
  t.is(await nft.ownerOf(tokenId), account.id);
  t.is(JSON.parse((await recorder.lastCall()).args).guest, account.id);
}

// Views

test.serial("get_key_balance gives the link's NEAR as a decimal string", async (t) => {
  const { key } = await newLink([nearAsset(NEAR + 1n)]);
  t.is(await drops.view("get_key_balance", { key }), "1000000000000000000000001");
});

test.serial("get_key_information lists every asset under the final names and the drafts'", async (t) => {
  const { key, tokenId } = await mixedLink();
  const info = await drops.view("get_key_information", { key });

  t.regex(info.required_gas, /^[1-9]\d+$/);
  for (const name of ["yoctonear", "yoctoNEAR", "balance"]) t.is(info[name], `${NEAR}`, name);
  for (const name of ["ft_list", "ft_data"]) t.deepEqual(info[name], [{ amount: "5", contract_id: ft.id }], name);
  for (const name of ["nft_list", "nft_data"])
    t.deepEqual(info[name], [{ token_id: tokenId, contract_id: nft.id }], name);
});

test.serial("both views panic on an unknown key", async (t) => {
  for (const method of ["get_key_balance", "get_key_information"]) {
    await t.throwsAsync(drops.view(method, { key: newKey() }), { code: "UnknownKey" });
    await t.throwsAsync(drops.view(method, { key: "ed25519:0OIl" }), { code: "InvalidPublicKey" });
  }
});

test.serial("an ed25519 key is the same key with or without its prefix", async (t) => {
  const key = newKey();
  await nearLink({ key: key.bare });
  const info = await drops.view("get_key_information", { key });
  t.is(info.pk, key.publicKey);
  t.deepEqual(await drops.view("get_key_information", { key: key.bare }), info);
  await t.throwsAsync(nearLink({ key }), { code: "KeyInUse" });
});

test.serial("secp256k1 keys work as links and as new accounts' keys", async (t) => {
  const { key } = await nearLink({ key: newKey("secp256k1") });
  const created = newAccount(chain, chain.freshId(), newKey("secp256k1"));
  t.is(await drops.view("get_key_balance", { key }), `${NEAR}`);
  t.true((await drops.claim(key, created.args)).value);
  t.is(await created.account.accessKey(created.key), "FullAccess");
});

// Claims

test.serial("claim sends every asset to the account and returns true", async (t) => {
  const [link, account] = [await mixedLink(), await chain.createAccount()];
  t.false(await ft.isRegistered(account));
  t.is(await gainOf(account, async () => t.true((await drops.claim(link.key, { account_id: account })).value)), NEAR);
  await assertHoldsMixedAssets(t, account, link);
});

test.serial("create_account_and_claim makes an account that holds every asset, and returns true", async (t) => {
  const [link, { account, args }] = [await mixedLink(), newAccount(chain)];
  t.true((await drops.claim(link.key, args)).value);
  t.is(await account.balance(), NEAR);
  await assertHoldsMixedAssets(t, account, link);
  t.true((await account.transfer(alice, 1n)).ok);
});

test.serial("a new account gets its key in the receipt that creates it", async (t) => {
  for (const parent of [chain.root, drops]) {
    const { key } = await nearLink({ config: { root_account_id: parent } });
    const created = newAccount(chain, `first-key.${parent}`);
    const { raw } = await drops.claim(key, created.args);

    const { receipts } = await chain.provider.txStatusReceipts(raw.transaction.hash, drops.id, "FINAL");
    const { actions } = receipts.find(({ receiver_id }) => receiver_id === created.account.id).receipt.Action;
    t.is(actions[0], "CreateAccount");
    t.like(actions.find((action) => action.AddKey).AddKey, {
      public_key: created.key.publicKey,
      access_key: { permission: "FullAccess" },
    });
  }
});

test.serial("required_gas is enough for either claim, and less is refused", async (t) => {
  for (const args of [{ account_id: await chain.createAccount() }, newAccount(chain).args]) {
    const { key } = await mixedLink();
    const gas = BigInt((await drops.view("get_key_information", { key })).required_gas);
    t.is(refusalOf(await drops.claim(key, args, { gas: 15n * TGAS })), "GasTooLow");
    t.true((await drops.claim(key, args, { gas })).value);
  }
});

test.serial("only the contract's own account can call the claims", async (t) => {
  const { key } = await nearLink({ key: alice.key });
  t.is((await alice.tryCall(drops, "claim", { account_id: alice })).error.code, "Unauthorized");
  t.is((await alice.tryCall(drops, "create_account_and_claim", newAccount(chain).args)).error.code, "Unauthorized");
  t.is(await drops.view("get_key_balance", { key }), `${NEAR}`);
});

test.serial("a claim pays only what belongs to the key that signed it", async (t) => {
  const [small, large] = [await newLink([nearAsset(1n)]), await nearLink()];
  const args = { account_id: alice, key: large.key, public_key: large.key, drop_id: large.dropId };
  t.is(await gainOf(alice, () => drops.claim(small.key, args)), 1n);
  t.is((await drops.claim(drops.key, args)).error.code, "UnknownKey");
  t.is(await drops.view("get_key_balance", { key: large.key }), `${NEAR}`);
});

test.serial("a link cannot take tokens that another drop holds", async (t) => {
  await mixedLink();
  const { key } = await newLink([ftAsset(ft, 5n)]);
  t.is(refusalOf(await drops.claim(key, { account_id: bob })), "OutOfStock");
  t.is(await ft.balanceOf(bob), 0n);
});

test.serial("a link's access key can call the two claims and nothing else", async (t) => {
  const { key } = await nearLink();
  const { allowance, ...limits } = (await drops.accessKey(key)).FunctionCall;
  t.deepEqual(limits, { receiver_id: drops.id, method_names: ["claim", "create_account_and_claim"] });
  t.true(BigInt(allowance) > 0n);
  t.is((await drops.tryCall(drops, "migrate", {}, { key, gas: 10n * TGAS })).error.code, "MethodNameMismatch");
});

test.serial("a spent link's access key is deleted", async (t) => {
  const { key } = await nearLink();
  await drops.claim(key, { account_id: alice });
  t.is(await drops.accessKey(key), null);
  t.like(await drops.claim(key, { account_id: alice }), { rejected: true });
  await t.throwsAsync(drops.view("get_key_information", { key }), { code: "UnknownKey" });
});

test.serial("two claims with one key pay once, in one block or in neighbouring ones", async (t) => {
  // Each claim in flight takes its gas from the allowance, so the link is given enough for both.
  const dropConfig = { extra_allowance_per_key: NEAR };
  for (const blocksApart of [0, 1, 2, 3]) {
    const { key } = await nearLink({ dropConfig });
    const blocks = Array.from({ length: blocksApart + 1 }, () => []);
    blocks[0].push(drops.prepareClaim(key, { account_id: alice }));
    blocks[blocksApart].push(drops.prepareClaim(key, { account_id: bob }));

    const bobBefore = await bob.balance();
    const gain = await gainOf(alice, async () => {
      const [first, second] = (await chain.inBlocks(blocks)).flat();
      t.true(first.value);
      if (blocksApart === 0) t.false(second.value);
      else t.not(second.value, true);
    });
    t.deepEqual([gain, await bob.balance()], [NEAR, bobBefore]);
  }
});

// Failures

test.serial("a claim into a missing account returns false, and the link still works", async (t) => {
  const [link, account] = [await mixedLink(), await chain.createAccount()];
  const failed = await drops.claim(link.key, { account_id: chain.freshId() });
  t.deepEqual([failed.value, refusalOf(failed)], [false, "AccountNotFound"]);
  t.is(await gainOf(account, () => drops.claim(link.key, { account_id: account })), NEAR);
  await assertHoldsMixedAssets(t, account, link);
});

test.serial("tokens alone are not sent to a missing account", async (t) => {
  const [{ key, dropId }, missing] = [await newLink([ftAsset(ft, 5n)]), chain.freshId()];
  await stock.ft(ft, dropId, 5n);
  t.is(refusalOf(await drops.claim(key, { account_id: missing })), "AccountNotFound");
  t.is(await ft.balanceOf(missing), 0n);
});

test.serial("a taken name returns false, and the link still works", async (t) => {
  const [link, { account, args }] = [await mixedLink(), newAccount(chain)];
  const gain = await gainOf(bob, async () => {
    const failed = await drops.claim(link.key, { ...args, new_account_id: bob });
    t.deepEqual([failed.value, refusalOf(failed)], [false, "AccountNotCreated"]);
  });
  t.is(gain, 0n);
  t.true((await drops.claim(link.key, args)).value);
  t.is(await account.balance(), NEAR);
  await assertHoldsMixedAssets(t, account, link);
});

test.serial("a malformed name or key returns false and spends nothing", async (t) => {
  const [{ key }, { args }] = [await nearLink(), newAccount(chain)];
  for (const [bad, code] of [
    [{ account_id: "Not An Account" }, "InvalidArgument"],
    [{ account_id: 5 }, "InvalidArgument"],
    [{ ...args, new_account_id: "a" }, "InvalidArgument"],
    [{ ...args, new_account_id: "someone.elsewhere" }, "AccountNotUnderRoot"],
    [{ ...args, new_public_key: "ed25519:short" }, "InvalidPublicKey"],
    [{ ...args, new_public_key: "ml-dsa-65:abc" }, "UnsupportedKey"],
  ]) {
    const refused = await drops.claim(key, bad);
    t.deepEqual([refused.value, refusalOf(refused)], [false, code]);
  }
  t.true((await drops.claim(key, args)).value);
});

test.serial("a claim returns false if one asset fails, and the drop keeps that asset for the claimer", async (t) => {
  const [link, account] = [await mixedLink(), await chain.createAccount()];
  await nft.pause();
  t.teardown(() => nft.behave());
  const partial = await drops.claim(link.key, { account_id: account });

  t.false(partial.value);
  t.deepEqual(partial.event("claim").outcomes, ["delivered", "delivered", "returned", "delivered"]);
  t.is(await ft.balanceOf(account), 5n);
  t.deepEqual(await drops.view("get_nft_token_ids_for_drop", { drop_id: link.dropId }), [link.tokenId]);
  t.like(await drops.view("get_key_information", { key: link.key }), { uses_remaining: 0, undelivered: 1 });
});

// Wallets

for (const [name, wallet] of Object.entries({
  MyNearWallet: myNearWallet,
  Meteor: meteor,
  "the retired NEAR wallet": retiredNearWallet,
})) {
  test.serial(`${name} shows a link and claims it into an existing account`, async (t) => {
    const [link, account] = [await mixedLink(), await chain.createAccount()];
    t.is((await wallet.open(drops, link.key)).amount, `${NEAR}`);
    t.is(await gainOf(account, () => wallet.claim(drops, link.key, account.id)), NEAR);
    await assertHoldsMixedAssets(t, account, link);
  });

  test.serial(`${name} claims a link into a new account, and then sees it as used`, async (t) => {
    const [link, { account, key }] = [await mixedLink(), newAccount(chain)];
    await wallet.createAccount(drops, link.key, account.id, key);
    t.is(await account.accessKey(key), "FullAccess");
    t.is(await account.balance(), NEAR);
    await assertHoldsMixedAssets(t, account, link);
    await t.throwsAsync(wallet.open(drops, link.key), { code: "UnknownKey" });
  });
}

test.serial("MyNearWallet finds the fields it wants, and no trial data", async (t) => {
  const { key } = await nearLink();
  t.deepEqual(await myNearWallet.open(drops, key), {
    amount: `${NEAR}`,
    from: "get_key_information",
    trialExit: undefined,
  });
});

test.serial(
  "MyNearWallet attaches the gas of a link that needs more than 100 TGas, or is funded for less",
  async (t) => {
    const heavy = await newLink([nearAsset(NEAR), [aCall(recorder, { attached_gas: 120n * TGAS })]]);
    const lean = await nearLink({ dropConfig: { required_gas: "0" } });
    for (const { key } of [heavy, lean])
      t.is(await gainOf(alice, () => myNearWallet.claim(drops, key, alice.id)), NEAR);
  },
);

test.serial("Meteor tells the kinds of drop apart by the fields that are absent", async (t) => {
  async function kindOf(fields) {
    const key = newKey();
    await funder.call(
      drops,
      "create_drop",
      { public_keys: [key], deposit_per_use: NEAR, ...fields },
      { deposit: 2n * NEAR },
    );
    return (await meteor.open(drops, key)).kind;
  }
  t.is(await kindOf({}), "token");
  t.is(await kindOf({ nft: { contract_id: nft } }), "nft");
  t.is(await kindOf({ fc: { methods: [[aCall(recorder)]] } }), "calls");
});
