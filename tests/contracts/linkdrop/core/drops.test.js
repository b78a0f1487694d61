// Making drops in both shapes, stocking them, and the funder's balance.
import test from "ava";
import { NEAR, near, newKey, newKeys, TGAS } from "../../../support/index.js";
import { aCall, ftAsset, gainOf, nearAsset, nftAsset, refusalOf, REGISTRATION, startWorld } from "./setup.js";

const world = await startWorld(test, ["ft", "otherFt", "nft", "recorder"]);
const { chain, drops, ft, otherFt, nft, recorder, funder, alice, newLink, stock } = world;

const PLENTY = { deposit: near(10) };
let dropCount = 0;
const keyData = (keys) => keys.map((public_key) => ({ public_key }));
const v2Drop = (keys, more) => ({ public_keys: keys, deposit_per_use: NEAR, ...more });
const v3Drop = (keys, more) => ({
  drop_id: `v3-${++dropCount}`,
  key_data: keyData(keys),
  asset_data: [{ uses: 1, assets: [nearAsset(NEAR)] }],
  ...more,
});
const dropInfo = (drop_id) => drops.view("get_drop_information", { drop_id });
const quoteFor = async (account_id, drop) => BigInt((await drops.view("quote_drop", { ...drop, account_id })).total);
const claimedBy = (account, key) => gainOf(account, () => drops.claim(key, { account_id: account }));

/** What a call takes from the caller's wallet, gas aside. */
async function spentOn(account, method, args, options) {
  const before = await account.balance();
  const { tokensBurnt } = await account.call(drops, method, args, options);
  return before - (await account.balance()) - tokensBurnt;
}

// Creating

test.serial("a v2-shaped drop gets the next id, and takes more keys", async (t) => {
  const [first, second] = newKeys(2);
  const nextId = await drops.view("get_next_drop_id");
  const { value: drop_id } = await funder.call(drops, "create_drop", v2Drop([first], { metadata: "żółw 🐢" }), PLENTY);
  t.is(drop_id, `${nextId}`);
  t.is((await funder.call(drops, "add_keys", { drop_id, public_keys: [second] }, PLENTY)).value, drop_id);

  t.like(await dropInfo(drop_id), {
    owner_id: funder.id,
    deposit_per_use: `${NEAR}`,
    metadata: "żółw 🐢",
    next_key_id: 2,
  });
  t.like(await drops.view("get_key_information", { key: second }), { drop_id, key_id: 1, remaining_uses: 1 });
  for (const key of [first, second]) t.is(await claimedBy(alice, key), NEAR);
});

test.serial("a v3-shaped drop keeps its chosen id, and takes more keys", async (t) => {
  const [first, second] = newKeys(2);
  const drop = v3Drop([first]);
  t.true((await funder.call(drops, "create_drop", drop, PLENTY)).value);
  t.true((await funder.call(drops, "add_keys", { drop_id: drop.drop_id, key_data: keyData([second]) }, PLENTY)).value);

  t.like(await drops.view("get_drop_information", { key: second }), {
    drop_id: drop.drop_id,
    funder_id: funder.id,
    key_count: 2,
  });
  for (const key of [first, second]) t.is(await claimedBy(alice, key), NEAR);
});

test.serial("the excess stays in the balance for a v2-shaped call and comes back for a v3-shaped one", async (t) => {
  for (const [drop, isKept] of [
    [v2Drop([newKey()]), true],
    [v3Drop([newKey()]), false],
    [v3Drop([newKey()], { keep_excess_deposit: true }), true],
  ]) {
    const payer = await chain.createAccount();
    const cost = await quoteFor(payer, drop);
    t.is(await spentOn(payer, "create_drop", drop, PLENTY), isKept ? PLENTY.deposit : cost);
    t.is(await drops.balanceOf(payer), isKept ? PLENTY.deposit - cost : 0n);
  }
});

test.serial("a deposit one yoctoNEAR short is refused with the shortfall, and the quoted one is enough", async (t) => {
  for (const drop of [v2Drop(newKeys(2)), v3Drop(newKeys(2))]) {
    const payer = await chain.createAccount();
    const [cost, before] = [await quoteFor(payer, drop), await payer.balance()];
    const refused = await payer.tryCall(drops, "create_drop", drop, { deposit: cost - 1n });

    t.like(refused.error, { code: "InsufficientDeposit", facts: { needed: `${cost}`, shortfall: "1" } });
    t.is(await payer.balance(), before - refused.tokensBurnt);
    t.true((await payer.tryCall(drops, "create_drop", drop, { deposit: cost })).ok);
  }
});

test.serial("a hundred keys go in with one call", async (t) => {
  const keys = newKeys(100);
  const { value: drop_id } = await funder.call(drops, "create_drop", v2Drop(keys, { deposit_per_use: 1n }), {
    deposit: near(20),
  });
  t.is(await drops.view("get_key_supply_for_drop", { drop_id }), 100);
  t.is(await claimedBy(alice, keys[99]), 1n);
});

test.serial("a bad drop is refused by name, and nothing is kept or charged", async (t) => {
  const [payer, key, existing] = [await chain.createAccount(), newKey(), await newLink([nearAsset(1n)])];
  const withAssets = (assets) => v3Drop([key], { asset_data: [{ uses: 1, assets }] });
  const snapshot = async () => [await drops.balance(), await drops.storageUsage()];
  const before = await snapshot();

  for (const [drop, code] of [
    ["{not json", "InvalidJson"],
    [{}, "InvalidArgument"],
    [v2Drop([key], { deposit_per_use: 1 }), "InvalidArgument"],
    [v2Drop([key], { deposit_per_use: "-1" }), "InvalidArgument"],
    [v2Drop([key], { deposit_per_use: "0" }), "InvalidArgument"],
    [v2Drop([key], { drop_id: "5" }), "InvalidArgument"],
    [v2Drop([key], { simple: {}, nft: { contract_id: nft } }), "InvalidArgument"],
    [v2Drop([key.secretKey]), "InvalidPublicKey"],
    [v2Drop([key, key.bare]), "KeyInUse"],
    [v2Drop([existing.key]), "KeyInUse"],
    [v2Drop(Array(101).fill(key)), "LimitExceeded"],
    [v3Drop([key], { drop_id: existing.dropId }), "DropIdTaken"],
    [v3Drop([key], { drop_id: "a:b" }), "InvalidArgument"],
    [withAssets([{ gold: "1" }]), "InvalidArgument"],
    [withAssets([[aCall(drops)]]), "CallNotAllowed"],
    [withAssets([[aCall(recorder, { attached_gas: 299n * TGAS })]]), "UseTooHeavy"],
  ]) {
    const { error } = await payer.tryCall(drops, "create_drop", drop, PLENTY);
    t.is(
      error?.code,
      code,
      JSON.stringify(drop, (_, value) => (typeof value === "bigint" ? `${value}` : value)).slice(0, 300),
    );
    t.false(error.message.includes(key.secretKey.slice(8, 40)));
  }
  t.deepEqual(await snapshot(), before);
});

test.serial("only the funder adds keys, and only to a drop that exists", async (t) => {
  const { dropId } = await newLink([nearAsset(1n)]);
  const add = (account, drop_id) =>
    account.tryCall(drops, "add_keys", { drop_id, key_data: keyData([newKey()]) }, PLENTY);
  t.is((await add(alice, dropId)).error.code, "Unauthorized");
  t.is((await add(funder, "nowhere")).error.code, "UnknownDrop");
});

// Assets

test.serial("one use delivers several assets of every kind", async (t) => {
  const calls = [aCall(recorder, { args: '{"n":1}', attached_deposit: "7" }), aCall(recorder, { args: '{"n":2}' })];
  const assets = [
    nearAsset(NEAR),
    ftAsset(ft, 3n),
    ftAsset(otherFt, 4n),
    nftAsset(nft),
    nftAsset(nft),
    calls,
    nearAsset(2n),
  ];
  const [{ key, dropId }, account] = [await newLink(assets), await chain.createAccount()];
  await stock.ft(ft, dropId, 3n);
  await stock.ft(otherFt, dropId, 4n);
  for (const tokenId of ["left", "right"]) await stock.nft(nft, dropId, tokenId);
  const callsBefore = await recorder.view("get_call_count");

  const { required_gas: gas } = await drops.view("get_key_information", { key });
  t.is(
    await gainOf(account, async () => t.true((await drops.claim(key, { account_id: account }, { gas })).value)),
    NEAR + 2n,
  );
  t.deepEqual([await ft.balanceOf(account), await otherFt.balanceOf(account)], [3n, 4n]);
  t.deepEqual([await nft.ownerOf("left"), await nft.ownerOf("right")], [account.id, account.id]);
  const made = (await recorder.calls(callsBefore)).map(({ args, deposit }) => [JSON.parse(args).n, deposit]);
  t.deepEqual(made, [
    [1, "7"],
    [2, "0"],
  ]);
});

test.serial("a v2 FT drop registers the contract and the claimer with the token", async (t) => {
  const [token, key, account] = [await chain.deployFt("fresh-ft"), newKey(), await chain.createAccount()];
  const drop = v2Drop([key], { ft: { contract_id: token, balance_per_use: 10n } });
  const { value: dropId } = await funder.call(drops, "create_drop", drop, PLENTY);
  t.true(await token.isRegistered(drops));

  await token.mint(funder, 25n);
  t.is((await token.transferCall(funder, drops, 5n, dropId)).failures[0].code, "AmountNotWholeUses");
  t.is((await token.transferCall(funder, drops, 20n, dropId, { gas: 50n * TGAS })).value, "20");
  t.like(await dropInfo(dropId), { registered_uses: 2, ft: { ft_storage: `${REGISTRATION}` } });
  t.true((await drops.claim(key, { account_id: account })).value);
  t.is(await token.balanceOf(account), 10n);
});

test.serial("a v2 NFT drop waits for its stock, and gives out the newest token first", async (t) => {
  const key = newKey();
  const { value: dropId } = await funder.call(
    drops,
    "create_drop",
    v2Drop([key], { nft: { contract_id: nft } }),
    PLENTY,
  );
  t.is(refusalOf(await drops.claim(key, { account_id: alice })), "OutOfStock");
  for (const tokenId of ["older", "newer"]) await stock.nft(nft, dropId, tokenId);

  t.true((await drops.claim(key, { account_id: alice })).value);
  t.deepEqual([await nft.ownerOf("older"), await nft.ownerOf("newer")], [drops.id, alice.id]);
});

test.serial("a v2 function-call drop makes its call for the claimer", async (t) => {
  const key = newKey();
  const call = aCall(recorder, { args: '{"note":"hi"}', attached_deposit: NEAR, account_id_field: "guest" });
  await funder.call(drops, "create_drop", v2Drop([key], { deposit_per_use: 0n, fc: { methods: [[call]] } }), PLENTY);
  t.true((await drops.claim(key, { account_id: alice })).value);

  const { args, ...made } = await recorder.lastCall();
  t.like(made, { deposit: `${NEAR}`, predecessor_id: drops.id });
  t.like(JSON.parse(args), { note: "hi", guest: alice.id, keypom_args: { account_id_field: "guest" } });
});

test.serial("a claim into an implicit account creates it", async (t) => {
  for (const id of ["ab".repeat(32), `0x${"cd".repeat(20)}`]) {
    const { key } = await newLink([nearAsset(NEAR)]);
    t.true((await drops.claim(key, { account_id: id })).value);
    t.is(await chain.account(id).balance(), NEAR);
  }
});

test.serial("tokens sent to the wrong drop go back to the sender", async (t) => {
  const { dropId } = await newLink([ftAsset(ft, 1n)]);
  const sender = await chain.createAccount();
  await Promise.all([otherFt.mint(sender, 9n), otherFt.register(drops), nft.mint(funder, "stray")]);

  for (const [target, code] of [
    ["nowhere", "UnknownDrop"],
    [dropId, "TokenNotInDrop"],
  ]) {
    t.is((await otherFt.transferCall(sender, drops, 9n, target)).failures[0].code, code);
    t.is((await nft.transferCall(funder, drops, "stray", target)).failures[0].code, code);
  }
  t.is(await otherFt.balanceOf(sender), 9n);
  t.is(await nft.ownerOf("stray"), funder.id);
});

test.serial("an account that is not the token cannot add stock through the hooks", async (t) => {
  const { dropId: msg } = await newLink([ftAsset(ft, 1n), nftAsset(nft)]);
  for (const hook of ["ft_on_transfer", "nft_on_transfer"]) {
    const { error } = await funder.tryCall(drops, hook, { sender_id: funder, amount: "1", token_id: "x", msg });
    t.is(error.code, "TokenNotInDrop");
  }
  t.like(await dropInfo(msg), { ft_asset_data: [{ balance_avail: "0" }], nft_asset_data: [{ token_count: 0 }] });
});

// Balances

test.serial("a balance pays for a drop, and the rest can be withdrawn in part or whole", async (t) => {
  const [payer, drop] = [await chain.createAccount(), v2Drop([newKey()])];
  await payer.call(drops, "add_to_balance", {}, PLENTY);
  t.is(await drops.balanceOf(payer), PLENTY.deposit);
  const rest = PLENTY.deposit - (await quoteFor(payer, drop));
  await payer.call(drops, "create_drop", drop);

  const tooMuch = await payer.tryCall(drops, "withdraw_from_balance", { amount_to_withdraw: rest + 1n });
  t.is(tooMuch.error.code, "InsufficientBalance");
  t.is(await spentOn(payer, "withdraw_from_balance", { amount_to_withdraw: NEAR }), -NEAR);
  t.is(await spentOn(payer, "withdraw_from_balance"), NEAR - rest);
  t.is(await drops.balanceOf(payer), 0n);
  t.is(await spentOn(payer, "withdraw_from_balance"), 0n);
});

test.serial("once a drop is claimed, its funder gets back the storage and most of the allowance", async (t) => {
  const [payer, key] = [await chain.createAccount(), newKey()];
  const storageBefore = await drops.storageUsage();
  const cost = await spentOn(payer, "create_drop", v3Drop([key]), PLENTY);
  const { tokensBurnt } = await drops.claim(key, { account_id: alice });

  const overhead = cost - NEAR + (await spentOn(payer, "withdraw_from_balance"));
  t.true(overhead >= tokensBurnt, "the funder pays for the claim's gas");
  t.true(overhead < near("0.005"), `the link cost ${overhead} beyond its gift`);
  t.true((await drops.storageUsage()) - storageBefore < 40, "only the ledger's numbers may have grown");
});

test.serial("a method that expects no deposit refuses one", async (t) => {
  t.is((await funder.tryCall(drops, "withdraw_from_balance", {}, { deposit: NEAR })).error.code, "NotPayable");
});

// Events

test.serial("events record a drop from its creation to its deletion", async (t) => {
  const [payer, keys] = [await chain.createAccount(), newKeys(2)];
  const drop = v3Drop(keys, { asset_data: [{ uses: 1, assets: [nearAsset(NEAR), ftAsset(ft, 2n)] }] });
  const { drop_id } = drop;
  const listed = keys.map(({ publicKey }) => ({ drop_id, public_key: publicKey }));

  const created = await payer.call(drops, "create_drop", drop, PLENTY);
  t.deepEqual(created.event("drop_creation"), { funder_id: payer.id, drop_id });
  t.deepEqual(created.event("add_key"), listed);
  const stocked = await stock.ft(ft, drop_id, 2n);
  t.deepEqual(stocked.event("stock_added"), { drop_id, contract_id: ft.id, amount: "2" });

  const claimed = await drops.claim(keys[0], { account_id: alice });
  t.like(
    claimed.events.find(({ event }) => event === "claim"),
    {
      standard: "keypom",
      version: "1.0.0",
      emitter: drops.id,
      data: {
        ...listed[0],
        account_id: alice.id,
        use: 1,
        uses_remaining: 0,
        outcomes: ["delivered", "delivered"],
        assets: [{ yoctonear: `${NEAR}` }, { ft_contract_id: ft.id, ft_amount: "2" }],
      },
    },
  );
  t.like((await drops.claim(keys[1], { account_id: alice })).event("claim_refused"), {
    ...listed[1],
    code: "OutOfStock",
  });

  const deleted = await payer.call(drops, "delete_keys", { drop_id });
  t.deepEqual(deleted.event("delete_key"), [listed[1]]);
  t.deepEqual(deleted.event("drop_deletion"), { funder_id: payer.id, drop_id });
  const amount = `${await drops.balanceOf(payer)}`;
  t.deepEqual((await payer.call(drops, "withdraw_from_balance")).event("balance_withdrawn"), {
    account_id: payer.id,
    amount,
    success: true,
  });
});
