// A claimer gets each asset or keeps the right to it, whatever its contract does.
import test from "ava";
import { NEAR, near, newKey, TGAS } from "../../../support/index.js";
import { aCall, ftAsset, nearAsset, nftAsset, refusalOf, REGISTRATION } from "./support/assets.js";
import { readBooks } from "./support/books.js";
import { checkAfterEachTest, startStage } from "./support/stage.js";

const stage = await startStage();
const { chain, drops, ft, nft, rogue, funder, alice } = stage;
checkAfterEachTest(test, stage);

const GIFT = nearAsset(NEAR);
const LEAN = { required_gas: "0" };
const undeliveredOf = (key) => drops.view("get_undelivered", { key });
const collect = (key, account_id, index = 0) => stage.claim(key, { account_id, collect: index });
const isGone = async (key) => (await drops.accessKey(key)) === null;

/** Both parts are read at one block, since a refund stops waiting as blocks pass. */
async function creditOf(account) {
  const { balance = 0n, waiting = 0n } = (await readBooks(drops)).accounts.find(({ id }) => id === account.id) ?? {};
  return balance + waiting;
}

async function tokenDrop(assets, stock, options) {
  const drop = await stage.newDrop(assets, { dropConfig: LEAN, ...options });
  await stage.stockFt(drop.dropId, stock);
  return drop;
}

test.serial("a token that did not arrive with the NEAR is collected later, by that account alone", async (t) => {
  const { key } = await tokenDrop([GIFT, ftAsset(ft, 5n)], 5n);
  const account = stage.newAccount();
  const id = account.new_account_id;
  await ft.pause();
  const claim = await stage.claim(key, account);
  t.false(claim.value);
  t.like(claim.event("create_account_and_claim"), { outcomes: ["delivered", "returned"], collectable: true });
  const [kept] = await undeliveredOf(key);
  t.like(kept, { index: 0, account_id: id, use: 1, ft_list: [{ contract_id: ft.id, amount: "5" }], nft_list: [] });
  t.is(refusalOf(await collect(key, id)), "NothingDelivered");

  await ft.behave();
  t.is(refusalOf(await stage.claim(key, { account_id: alice })), "LinkUsedUp");
  t.is(refusalOf(await collect(key, alice)), "NothingToCollect");
  const collection = await collect(key, id);
  t.true(collection.value);
  t.like(collection.event("collected"), { account_id: id, use: 1, outcomes: ["delivered"] });
  t.is(await ft.balanceOf(id), 5n);
  t.is(await chain.account(id).balance(), NEAR);
  t.true(await isGone(key));
});

test.serial("an account can collect with its own key, once, and nobody else can do it in its name", async (t) => {
  const claimer = await chain.createAccount();
  const { key } = await tokenDrop([GIFT, ftAsset(ft, 5n)], 10n);
  await ft.pause();
  await stage.claim(key, { account_id: claimer });
  await ft.behave();
  const args = { public_key: key, index: 0 };
  t.is((await alice.tryCall(drops, "collect", args)).error.code, "NothingToCollect");
  const outcomes = await chain.together([1, 2].map(() => claimer.prepare(drops, "collect", args)));
  t.deepEqual(outcomes.map(({ value, error }) => value ?? error.code).sort(), ["NothingToCollect", true]);
  t.is(await ft.balanceOf(claimer), 5n);
});

test.serial("a collection waits while the link's key is replaced, and then works with the new key", async (t) => {
  const { key } = await tokenDrop([GIFT, ftAsset(ft, 5n)], 5n);
  await ft.pause();
  await stage.claim(key, { account_id: alice });
  await ft.behave();
  const new_public_key = newKey();
  const [, [early]] = await chain.inBlocks([
    [funder.prepare(drops, "reissue_key", { public_key: key, new_public_key }, { deposit: NEAR })],
    [alice.prepare(drops, "collect", { public_key: key })],
  ]);
  t.is(early.error?.code, "LinkBusy");
  t.true((await collect(new_public_key, alice)).value);
});

test.serial("what is kept for a claimer is not given to the next one", async (t) => {
  const [first, second] = await Promise.all([chain.createAccount(), chain.createAccount()]);
  const { key, dropId } = await tokenDrop([GIFT, ftAsset(ft, 5n)], 5n, { uses: 3 });
  await ft.pause();
  await stage.claim(key, { account_id: first });
  await ft.behave();
  t.is(refusalOf(await stage.claim(key, { account_id: second })), "OutOfStock");
  t.like((await drops.view("get_drop_information", { drop_id: dropId })).ft_asset_data[0], { kept: "5" });
  t.true((await collect(key, first)).value);
  t.like(await drops.view("get_key_information", { key }), { uses_remaining: 2, undelivered: 0 });
});

test.serial("only the missing assets are collected, in a link's own amounts", async (t) => {
  const claimer = await chain.createAccount();
  const keyData = { extra_ft_amounts: { [ft]: 3n } };
  const { key, dropId } = await tokenDrop([ftAsset(ft, 5n), nftAsset(nft), nftAsset(nft)], 8n, { keyData });
  const ids = await stage.stockNfts(dropId, 2);
  await ft.pause();
  await nft.misbehave("nft_transfer", { kind: "panic", token_id: ids[0] });
  await stage.claim(key, { account_id: claimer });
  t.is(await nft.ownerOf(ids[1]), claimer.id);

  await nft.behave();
  t.deepEqual((await collect(key, claimer)).event("collected").outcomes, ["returned", "delivered"]);
  t.is(await nft.ownerOf(ids[0]), claimer.id);
  await ft.behave();
  t.true((await collect(key, claimer)).value);
  t.is(await ft.balanceOf(claimer), 8n);
});

test.serial("the funder takes back what was never collected, with all its NEAR", async (t) => {
  const owner = await chain.createAccount();
  const worth = async () => (await owner.balance()) + (await creditOf(owner));
  const before = await worth();
  const { key, dropId } = await stage.newDrop([GIFT, ftAsset(ft, 5n)], { uses: 2, funder: owner });
  await stage.stockFt(dropId, 10n, { funder: owner });
  await ft.pause();
  for (const _ of [1, 2]) await stage.claim(key, { account_id: await chain.createAccount() });
  await ft.behave();
  await owner.call(drops, "withdraw_ft_balance", { drop_id: dropId, ft_contract_id: ft });
  const [{ account_id }] = await undeliveredOf(key);
  t.is(refusalOf(await collect(key, account_id)), "OutOfStock");
  t.truthy((await owner.call(drops, "delete_keys", { drop_id: dropId })).event("drop_deletion"));
  t.is(await ft.balanceOf(owner), 10n);
  t.true(before - (await worth()) < 2n * NEAR + near("0.02"));
});

for (const into of ["an existing account", "a new account"]) {
  test.serial(`a tokens-only link works again after a pause, into ${into}`, async (t) => {
    const { key } = await tokenDrop([ftAsset(ft, 5n)], 5n);
    const existing = { account_id: await chain.createAccount() };
    await ft.pause();
    for (const _ of [1, 2]) t.is(refusalOf(await stage.claim(key, existing)), "NothingDelivered");
    await ft.behave();
    const args = into === "a new account" ? stage.newAccount() : existing;
    t.true((await stage.claim(key, args)).value);
    t.is(await ft.balanceOf(args.new_account_id ?? args.account_id), 5n);
  });
}

test.serial("when its registrations run out, a use is kept for the account that tried last", async (t) => {
  const claimer = await chain.createAccount();
  const { key } = await tokenDrop([ftAsset(ft, 5n)], 5n);
  await ft.pause();
  for (const _ of [1, 2, 3]) await stage.claim(key, { account_id: claimer });
  await ft.behave();
  t.false((await drops.view("get_claim_status", { key })).claimable);
  t.like((await undeliveredOf(key))[0], { account_id: claimer.id, pays_registration: false });
  await ft.register(claimer);
  t.true((await collect(key, claimer)).value);
});

test.serial("an NFT that will not move goes to the bottom, and can be written off", async (t) => {
  const { keys, dropId } = await stage.newDrop([GIFT, nftAsset(nft)], { links: 3 });
  const [low, high, stuck] = await stage.stockNfts(dropId, 3);
  await nft.misbehave("nft_transfer", { kind: "panic", token_id: stuck });
  const values = [];
  for (const key of keys.slice(0, 2)) values.push((await stage.claim(key, { account_id: alice })).value);
  t.deepEqual(values, [false, true]);
  t.deepEqual(await drops.view("get_nft_token_ids_for_drop", { drop_id: dropId }), [stuck, low]);
  t.true((await collect(keys[0], alice)).value);
  t.deepEqual([await nft.ownerOf(low), await nft.ownerOf(high)], [alice.id, alice.id]);

  const stock = { drop_id: dropId, nft_contract_id: nft };
  t.false((await funder.call(drops, "withdraw_nft_tokens", stock)).value);
  t.is((await alice.tryCall(drops, "withdraw_nft_tokens", { ...stock, write_off: true })).error.code, "Unauthorized");
  const writeOff = await funder.call(drops, "withdraw_nft_tokens", { ...stock, write_off: true });
  t.like(writeOff.event("stock_written_off"), { token_ids: [stuck] });
  t.truthy((await funder.call(drops, "delete_keys", { drop_id: dropId })).event("drop_deletion"));
  stage.writtenOff.nfts.push(stuck);
});

test.serial("stuck NFTs do not keep the others from the funder", async (t) => {
  const { dropId } = await stage.newDrop([nftAsset(nft)]);
  const ids = await stage.stockNfts(dropId, 4);
  await nft.misbehave("nft_transfer", { kind: "panic", token_id: ids[2] });
  t.false((await funder.call(drops, "withdraw_nft_tokens", { drop_id: dropId, nft_contract_id: nft })).value);
  t.deepEqual(await drops.view("get_nft_token_ids_for_drop", { drop_id: dropId }), [ids[2]]);
  t.is(await nft.ownerOf(ids[0]), funder.id);
});

test.serial("a token that is paused for good can be written off", async (t) => {
  const { dropId } = await tokenDrop([ftAsset(ft, 5n)], 5n);
  await ft.pause();
  await funder.call(drops, "withdraw_ft_balance", { drop_id: dropId, ft_contract_id: ft, write_off: true });
  t.truthy((await funder.call(drops, "delete_keys", { drop_id: dropId })).event("drop_deletion"));
  stage.writtenOff.ft += 5n;
});

const MINT = [aCall(rogue, "nft_mint", { attached_deposit: near("0.01"), attached_gas: 10n * TGAS })];

test.serial("a drop can ask for the account to be proved before its calls", async (t) => {
  const { key } = await stage.newDrop([MINT], { config: { prove_account: true } });
  const calls = (await rogue.calls()).length;
  t.is(refusalOf(await stage.claim(key, { account_id: "mistyped.test.near" })), "AccountNotFound");
  t.is((await rogue.calls()).length, calls);
  t.true((await stage.claim(key, { account_id: alice })).value);
});

test.serial("a failed call gives the use back until the drop's tries are spent", async (t) => {
  const { keys } = await stage.newDrop([MINT], { links: 2, config: { max_tries: 3 }, dropConfig: LEAN });
  await rogue.misbehave("nft_mint", "failing_promise");
  for (const key of [...keys, ...keys])
    t.is(refusalOf(await stage.claim(key, { account_id: alice })), "NothingDelivered");
  t.deepEqual((await stage.claim(keys[0], { account_id: alice })).event("claim").outcomes, ["failed"]);
  t.true(await isGone(keys[0]));
  await rogue.behave();
  t.true((await stage.claim(keys[1], { account_id: alice })).value);
  t.is((await rogue.calls()).at(-1).deposit, `${near("0.01")}`);
});

test.serial("with tries left, a call that failed beside the NEAR is collected later", async (t) => {
  const { keys } = await stage.newDrop([GIFT, MINT], { links: 2, config: { max_tries: 2 }, dropConfig: LEAN });
  await rogue.misbehave("nft_mint", "panic");
  for (const key of keys) await stage.claim(key, { account_id: alice });
  t.like((await undeliveredOf(keys[0]))[0], { fc_list: [{ methods: [{ method_name: "nft_mint" }] }] });
  t.deepEqual((await collect(keys[0], alice)).event("collected").outcomes, ["failed"]);
  t.true(await isGone(keys[0]));
  await rogue.behave();
  t.true((await collect(keys[1], alice)).value);
});

test.serial("collecting a call, which takes all the gas that is left, does not run out in a large use", async (t) => {
  const assets = [...Array(19).fill(nearAsset(1n)), [aCall("", "act", { receiver_to_claimer: true })]];
  const { key, dropId } = await stage.newDrop(assets, { uses: 3, config: { max_tries: 2 }, dropConfig: LEAN });
  await rogue.misbehave("act", "panic");
  for (const _ of [1, 2, 3]) await stage.claim(key, { account_id: rogue });
  await rogue.behave();
  const [{ required_gas }] = await undeliveredOf(key);
  t.true((await rogue.call(drops, "collect", { public_key: key }, { gas: BigInt(required_gas) })).value);
  t.true((await collect(key, rogue)).value);
  await funder.call(drops, "delete_keys", { drop_id: dropId });
});

test.serial("uses that count their tries are claimed one at a time", async (t) => {
  const dropConfig = { extra_allowance_per_key: NEAR };
  const { key, dropId } = await stage.newDrop([MINT], { uses: 2, config: { max_tries: 2 }, dropConfig });
  const outcomes = await chain.together([1, 2].map(() => drops.prepareClaim(key, { account_id: alice })));
  t.deepEqual(outcomes.map(refusalOf), [undefined, "LinkBusy"]);
  await funder.call(drops, "delete_keys", { drop_id: dropId });
});

test.serial("the tries of one use leave the next use all of its own", async (t) => {
  const { key } = await stage.newDrop([MINT], { uses: 2, config: { max_tries: 2 } });
  await rogue.misbehave("nft_mint", "panic");
  for (const use of [1, 2]) {
    t.is(refusalOf(await stage.claim(key, { account_id: alice })), "NothingDelivered");
    t.like((await stage.claim(key, { account_id: alice })).event("claim"), { use, outcomes: ["failed"] });
  }
  t.true(await isGone(key));
});

test.serial("the registrations for a paused token leave a call the deposit for its last try", async (t) => {
  const claimer = await chain.createAccount();
  const { key } = await tokenDrop([GIFT, ftAsset(ft, 5n), MINT], 5n, { config: { max_tries: 5 } });
  await Promise.all([ft.pause(), rogue.misbehave("nft_mint", "panic")]);
  await stage.claim(key, { account_id: claimer });
  for (const _ of [2, 3, 4]) await collect(key, claimer);
  await Promise.all([ft.behave(), rogue.behave()]);
  t.true((await collect(key, claimer)).value);
});

test.serial("a claim into the contract's own account is refused, unless the use gives nothing", async (t) => {
  const { key } = await stage.newDrop([GIFT]);
  t.is(refusalOf(await stage.claim(key, { account_id: drops })), "InvalidArgument");
  t.is(refusalOf(await stage.claim(key, { ...stage.newAccount(), new_account_id: drops })), "InvalidArgument");
  t.true((await stage.claim((await stage.newDrop([null])).key, { account_id: drops })).value);
});

test.serial("a repeated claim pays once, even if an earlier use failed beside it", async (t) => {
  const { key } = await stage.newDrop([GIFT], { uses: 4, dropConfig: { extra_allowance_per_key: NEAR } });
  const claim = (account_id, use) => drops.prepareClaim(key, { account_id, use });
  const before = await alice.balance();
  await chain.inBlocks([[claim("nobody.test.near", 1)], [claim(alice, 2)]]);
  t.is(refusalOf(await stage.claim(key, { account_id: alice, use: 2 })), "WrongUse");
  t.is(await alice.balance(), before + NEAR);
  for (const use of [1, 3, 4]) {
    t.is((await drops.view("get_claim_status", { key })).use, use);
    t.is((await stage.claim(key, { account_id: alice, use })).event("claim").use, use);
  }
  t.true(await isGone(key));
});

for (const into of ["an existing account", "a new account"]) {
  test.serial(`what a registration does not need goes back to the payer, with ${into}`, async (t) => {
    const { key } = await tokenDrop([ftAsset(ft, 5n, near("0.1"))], 5n, { uses: 2 });
    const { escrow } = await drops.view("get_key_information", { key });
    const before = await creditOf(funder);
    const args = into === "a new account" ? stage.newAccount() : { account_id: await chain.createAccount() };
    t.true((await stage.claim(key, args)).value);
    const left = BigInt((await drops.view("get_key_information", { key })).escrow);
    const lost = BigInt(escrow) - left - ((await creditOf(funder)) - before);
    t.true(lost >= REGISTRATION && lost < near("0.02"), `${lost}`);
  });
}

test.serial("an account for which a token shows an empty storage balance is registered first", async (t) => {
  const claimer = await chain.createAccount();
  const { key } = await tokenDrop([GIFT, ftAsset(ft, 5n)], 5n);
  await ft.misbehave("storage_balance_of", { kind: "answer", text: '{ "total": "0", "available": "0" }' });
  t.true((await stage.claim(key, { account_id: claimer })).value);
  t.is(await ft.balanceOf(claimer), 5n);
});
