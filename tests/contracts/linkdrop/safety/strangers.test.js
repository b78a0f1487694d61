// What one user does with the contract does not stop, or cost, another.
import test from "ava";
import { NEAR, near, newKey, TGAS } from "../../../support/index.js";
import { aCall, dropOf, ftAsset, nearAsset, nftAsset, refusalOf } from "./support/assets.js";
import { inEveryBlock } from "./support/books.js";
import { checkAfterEachTest, startStage } from "./support/stage.js";

const stage = await startStage();
const { chain, drops, ft, nft, rogue, funder, alice } = stage;
const stranger = await chain.createAccount("stranger", { balance: near(10_000) });
checkAfterEachTest(test, stage);

const GIFT = nearAsset(NEAR);
const refusedDrop = (t, assets, options) => t.throwsAsync(stage.newDrop(assets, { funder: stranger, ...options }));
const remove = ({ dropId }, by = funder) => by.call(drops, "delete_keys", { drop_id: dropId });

test.serial("no unlisted call can be set up for a token that a drop names, even before it is stocked", async (t) => {
  const drop = await stage.newDrop([ftAsset(rogue, 1n)]);
  const { code, facts } = await refusedDrop(t, [[aCall(rogue, "act")]]);
  t.is(code, "CallNotAllowed");
  t.regex(facts.reason, /names the receiver as a token/);
  await remove(await stage.newDrop([[aCall(rogue, "nft_mint")]]));
  await remove(drop);
  await remove(await stage.newDrop([[aCall(rogue, "act")]]));
});

test.serial("a contract that a drop calls cannot be named as a token until the last such drop is gone", async (t) => {
  const [first, second] = [await stage.newDrop([[aCall(rogue, "act")]]), await stage.newDrop([[aCall(rogue, "act")]])];
  t.is((await refusedDrop(t, [ftAsset(rogue, 1n)])).code, "TokenNotAllowed");
  t.true((await stage.claim(first.key, { account_id: alice })).value);
  t.is((await refusedDrop(t, [nftAsset(rogue)])).code, "TokenNotAllowed");
  await remove(second);
  await remove(await stage.newDrop([ftAsset(rogue, 1n)]));
});

test.serial("a call to the claimer counts for as long as it is in flight", async (t) => {
  const { key } = await stage.newDrop([GIFT, [aCall("", "act", { receiver_to_claimer: true })]]);
  const naming = stranger.prepare(drops, "create_drop", dropOf("named", [], [ftAsset(rogue, 1n)]), { deposit: NEAR });
  const [[claim], [refused]] = await chain.inBlocks([[drops.prepareClaim(key, { account_id: rogue })], [naming]]);
  t.true(claim.value);
  t.is(refused.error?.code, "TokenNotAllowed");
  await remove(await stage.newDrop([ftAsset(rogue, 1n)]));
});

test.serial("a drop that gives a token and also calls it is refused at creation", async (t) => {
  for (const assets of [
    [ftAsset(rogue, 1n), [aCall(rogue, "act")]],
    [[aCall(rogue, "act")], nftAsset(rogue)],
  ]) {
    t.is((await refusedDrop(t, assets)).code, "CallNotAllowed");
  }
});

test.serial("the contract's own account can mark a contract, so that nobody squats on it", async (t) => {
  const mark = (role) => stage.asOperator("mark_contract", { contract_id: rogue, role });
  const byOwner = await chain.root.tryCall(drops, "mark_contract", { contract_id: rogue, role: "token" });
  t.is(byOwner.error.code, "Unauthorized");
  await chain.root.transfer(drops, near("0.05"));
  await mark("token");
  await remove(await stage.newDrop([ftAsset(rogue, 1n)]));
  t.is((await refusedDrop(t, [[aCall(rogue, "act")]])).code, "CallNotAllowed");
  await mark("call_target");
  t.is((await refusedDrop(t, [ftAsset(rogue, 1n)])).code, "TokenNotAllowed");
  t.deepEqual(await drops.view("get_contract_role", { contract_id: rogue }), { role: "call_target", is_marked: true });
  await mark(null);
  t.deepEqual(await drops.view("get_contract_role", { contract_id: rogue }), { role: null, is_marked: false });
  t.is((await refusedDrop(t, [ftAsset(chain.root, 1n)])).code, "TokenNotAllowed", "a trusted root");
});

test.serial("tokens that name their funder never reach another's drop of the same id", async (t) => {
  await stage.newDrop([ftAsset(ft, 1n)], { id: "contested", funder: stranger });
  await ft.mint(funder, 10n);
  await ft.transferCall(funder, drops, 10n, `contested:${funder}`);
  t.is(await ft.balanceOf(funder), 10n);
  const { dropId } = await stage.newDrop([ftAsset(ft, 1n)]);
  await ft.transferCall(funder, drops, 10n, `${dropId}:${funder}`);
  t.is(await ft.balanceOf(funder), 0n);
});

test.serial("tokens that name the stock which their sender saw are taken only once", async (t) => {
  const { dropId, keys } = await stage.newDrop([ftAsset(ft, 10n)], { links: 2 });
  await ft.mint(funder, 20n);
  const isTaken = async (stock) =>
    (await ft.transferCall(funder, drops, 10n, `${dropId}:${funder}:${stock}`)).value === "10";
  for (const stock of ["1", "", "-0", "0:0"]) t.false(await isTaken(stock));
  t.true(await isTaken(0));
  t.false(await isTaken(0));

  await drops.claim(keys[0], { account_id: alice });
  t.like(await drops.view("get_drop_information", { drop_id: dropId }), { ft_asset_data: [{ balance_avail: "0" }] });
  t.false(await isTaken(0));
});

const buy = (drop_id) => alice.tryCall(drops, "add_keys", { drop_id, key_data: [{ public_key: newKey() }] }, PAYING);
const PAYING = { deposit: near(5) };
const SALE = { links: 0, dropConfig: { sale: { price_per_key: NEAR } } };

test.serial("a sale takes no price for a link that its stock cannot serve", async (t) => {
  const { dropId } = await stage.newDrop([ftAsset(ft, 5n), nftAsset(nft)], SALE);
  await stage.stockFt(dropId, 10n);
  t.like((await buy(dropId)).error, { code: "OutOfStock", facts: { contract_id: nft.id } });
  await stage.stockNfts(dropId, 1);
  t.true((await buy(dropId)).value);
  t.like((await buy(dropId)).error, { code: "OutOfStock", facts: { needed: "2", available: "1" } });
});

test.serial("a sale takes no price once the drop has expired", async (t) => {
  const end = (await chain.now()) + 30n * 10n ** 9n;
  const { dropId } = await stage.newDrop([GIFT], { ...SALE, config: { time: { end } } });
  t.true((await buy(dropId)).value);
  await chain.skipTo(end + 1n);
  t.is((await buy(dropId)).error?.code, "DropExpired");
});

test.serial("a drop with co-funders outlives its first claim", async (t) => {
  const { dropId, key } = await stage.newDrop([GIFT], { dropConfig: { add_key_allowlist: [alice] } });
  t.true((await stage.claim(key, { account_id: alice })).value);
  t.true((await buy(dropId)).value);
});

test.serial("a private deployment admits only its listed funders, and lets the others leave", async (t) => {
  const earlier = await stage.newDrop([GIFT], { links: 2, funder: stranger });
  t.is((await stranger.tryCall(drops, "set_funders", { account_ids: [stranger] })).error.code, "Unauthorized");
  await chain.root.transfer(drops, near("0.01"));
  await chain.root.call(drops, "set_funders", { account_ids: [funder] });
  t.deepEqual((await drops.view("get_settings")).funders, [funder.id]);

  await stage.newDrop([GIFT]);
  t.is((await refusedDrop(t, [GIFT])).code, "FunderNotListed");
  for (const [method, args] of [
    ["send", { public_key: newKey() }],
    ["add_keys", { drop_id: earlier.dropId, public_keys: [newKey()] }],
  ]) {
    t.is((await stranger.tryCall(drops, method, args, PAYING)).error?.code, "FunderNotListed");
  }
  t.true((await stage.claim(earlier.key, { account_id: alice })).value);
  await remove(earlier, stranger);
  await chain.root.call(drops, "set_funders", { account_ids: null });
  t.is((await drops.view("get_settings")).funders, null);
  await stage.newDrop([GIFT], { funder: stranger });
});

// Gas refunds

const waiting = async (account_id) => BigInt(await drops.view("get_waiting_gas_refund", { account_id }));
const spare = async () => BigInt((await drops.view("get_solvency")).spare);

/** Leaves the contract `amount` beyond its debts and the refunds that it has promised. */
async function leaveSpare(amount) {
  await chain.provider.fastForward(40);
  await chain.root.transfer(drops, near(5));
  const { gas_refunds } = await drops.view("get_solvency");
  await drops.transfer(chain.root, (await spare()) - BigInt(gas_refunds) - amount);
}

const unpromised = async () => (await spare()) - BigInt((await drops.view("get_solvency")).gas_refunds);
const HEAVY = [aCall(rogue, "act", { attached_gas: 200n * TGAS })];

for (const [kind, assets, argsOf] of [
  ["new accounts", [GIFT], () => stage.newAccount()],
  ["scans", [null], () => ({ account_id: alice })],
  ["calls that burn all their gas", [HEAVY], () => ({ account_id: alice })],
]) {
  test.serial(`a link that is busy with ${kind} takes nothing from others' refunds`, async (t) => {
    await rogue.misbehave("act", "burn_gas");
    const { key, dropId } = await stage.newDrop(assets, { uses: 50, funder: stranger });
    await leaveSpare(near("0.01"));
    const before = await unpromised();
    for (let use = 0; use < 6; use++) t.is(refusalOf(await stage.claim(key, argsOf())), undefined);
    t.true((await unpromised()) >= before, "while it lives");
    await remove({ dropId }, stranger);
    t.true((await unpromised()) >= before, "once it has ended");
  });
}

test.serial("the gas that an ended link's call burnt is not refunded at others' cost", async (t) => {
  await rogue.misbehave("act", "burn_gas");
  const { key } = await stage.newDrop([HEAVY], { funder: stranger });
  await leaveSpare(near("0.01"));
  const before = await unpromised();
  await stage.claim(key, { account_id: alice });
  await chain.provider.fastForward(40);
  t.true((await unpromised()) >= before);
});

for (const how of ["deleted", "spent", "reissued"]) {
  test.serial(`the refund of a link that is ${how} joins the balance as soon as it is affordable`, async (t) => {
    const owner = await chain.createAccount();
    const drop = await stage.newDrop([GIFT], { funder: owner, dropConfig: { delete_empty_drop: false } });
    await leaveSpare(how === "spent" ? near("0.5") : near("0.01"));
    const promised = (await drops.view("get_solvency")).gas_refunds;
    if (how === "deleted") await remove(drop, owner);
    else if (how === "spent") await stage.claim(drop.key, { account_id: alice });
    else await owner.call(drops, "reissue_key", { public_key: drop.key, new_public_key: newKey() }, PAYING);
    t.is((await drops.view("get_solvency")).gas_refunds, promised);
    t.is(await waiting(owner), 0n);
  });
}

test.serial("the storage of NFTs that are on their way pays nobody's gas refund", async (t) => {
  const { dropId, key } = await stage.newDrop([nftAsset(nft)], { links: 2 });
  await stage.stockNfts(dropId, 6, { pad: "x".repeat(240) });
  await nft.pause();
  for (const send of [
    () => funder.call(drops, "withdraw_nft_tokens", { drop_id: dropId, nft_contract_id: nft }),
    () => stage.claim(key, { account_id: alice }),
  ]) {
    const [, blocks] = await inEveryBlock(drops, send);
    const debts = blocks.map((books) => BigInt(books.storage) + BigInt(books.storage_headroom) + BigInt(books.owed));
    t.true(
      debts.every((debt) => debt > debts.at(-1) - near("0.0005")),
      `${debts}`,
    );
  }
});
