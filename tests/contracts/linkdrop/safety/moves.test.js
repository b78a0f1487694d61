// Links that move: by their own key, and as NFTs. The books are checked after each test.
import test from "ava";
import { createHash } from "node:crypto";
import { FIRST_RELEASE, NEAR, near, newKey, newKeys, TGAS } from "../../../support/index.js";
import { aCall, dropOf, ftAsset, nearAsset } from "./support/assets.js";
import { allowancesOf, brokenCallbacks, inEveryBlock, recordsOf, stateOf } from "./support/books.js";
import { createImplicitAccount, longDropId, longName } from "./support/extremes.js";
import { checkAfterEachTest, startStage } from "./support/stage.js";

const stage = await startStage();
const { chain, drops, ft, rogue, funder, alice } = stage;
const [bob, market, claimer] = await Promise.all(["bob", "market", "claimer"].map((name) => chain.createAccount(name)));

const GIFT = nearAsset(NEAR);
const PASSWORD = "c0ffee";
const HASH = createHash("sha256").update(Buffer.from(PASSWORD, "hex")).digest("hex");
const YOCTO = { deposit: 1n, gas: 100n * TGAS };
const AMPLE = { deposit: NEAR, gas: 100n * TGAS };

const movable = (moves_per_key, { dropConfig, assets = [GIFT], ...options } = {}) =>
  stage.newDrop(assets, { ...options, dropConfig: { moves_per_key, ...dropConfig } });

async function nftLink({ owner = alice, terms = {}, dropConfig, ...options } = {}) {
  const keyData = { key_owner: owner };
  const drop = await movable(null, { keyData, ...options, dropConfig: { nft_keys_config: terms, ...dropConfig } });
  return { ...drop, token_id: `${drop.dropId}:0` };
}

const statusOf = (key) => drops.view("get_claim_status", { key });
const tokenOf = (token_id) => drops.view("nft_token", { token_id });
const MOVE_GAS = BigInt((await statusOf((await movable(1)).key)).move.required_gas);
checkAfterEachTest(test, stage);

const prepareByKey = (key, method, args, gas = MOVE_GAS) => drops.prepareClaim(key, args, { method, gas });
const byKey = (...call) => chain.transactions.send(prepareByKey(...call));
const moveByKey = (key, memo, more) => byKey(key, "nft_transfer", { memo, ...more });
const claim = (key, more) => stage.claim(key, { account_id: claimer, ...more });

/** What the contract holds beyond its debts and its promises of gas refunds, however negative. */
async function surplus() {
  const books = await drops.view("get_solvency");
  const debts = ["storage", "storage_headroom", "owed", "allowances", "gas_refunds"];
  return debts.reduce((rest, debt) => rest - BigInt(books[debt]), BigInt(books.holdings));
}

async function burnAllowance(key) {
  while (!(await drops.claim(key, `[${"[0],".repeat(20_000)}`, { gas: 4n * TGAS })).rejected);
}

async function refuses(t, code, send) {
  const before = await stateOf(drops);
  const { error } = await send();
  t.is(error?.code, code);
  t.is(await stateOf(drops), before);
  return error;
}

test.serial("after a move only the new key claims, with the same uses and passwords", async (t) => {
  const { key, dropId } = await movable(1, { uses: 3, keyData: { password_by_use: { 2: HASH }, metadata: "m" } });
  await claim(key);
  const fresh = newKey();
  const [moved, blocks] = await inEveryBlock(drops, () => moveByKey(key, fresh));
  t.is(moved.value, true);
  t.true(blocks.every(({ solvent }) => solvent));
  t.deepEqual(moved.event("key_transfer"), {
    old_owner_id: drops.id,
    new_owner_id: drops.id,
    old_public_key: key.publicKey,
    new_public_key: fresh.publicKey,
    drop_id: dropId,
    token_id: `${dropId}:0`,
  });
  t.is(moved.event("nft_transfer"), undefined);
  t.true((await drops.claim(key, { account_id: claimer })).rejected);
  t.like(await statusOf(`${dropId}:0`), {
    use: 2,
    move: { moves_left: 0, password_key: key.publicKey, owner_id: null },
    key_info: { pk: fresh.publicKey, metadata: "m", moves_left: 0 },
  });
  t.is((await claim(fresh)).event("claim_refused").code, "PasswordRequired");
  t.is((await claim(fresh, { password: PASSWORD })).value, true);
  t.is((await claim(fresh)).value, true);
  t.deepEqual(await drops.view("get_key_information_batch", { keys: [`${dropId}:0`, fresh] }), [null, null]);
});

test.serial("a link's key moves it as often as the funder prepaid", async (t) => {
  const [second, third] = [newKey("secp256k1"), newKey()];
  const { key } = await movable(2, { dropConfig: { required_gas: "0" }, config: { permissions: "claim" } });
  (await moveByKey(key, second)).orThrow();
  (await moveByKey(second, third)).orThrow();
  const { facts } = await refuses(t, "NoMovesLeft", () => moveByKey(third, newKey()));
  t.deepEqual(facts, { moves_per_key: 2 });
  t.is((await claim(third)).value, true);
});

test.serial("a drop that does not opt in has no moves, no NFTs and no more records", async (t) => {
  const count = async () => (await Promise.all([..."zZON"].map((prefix) => recordsOf(drops, prefix)))).flat().length;
  const before = await count();
  const { key, dropId } = await movable(0, { keyData: { key_owner: alice } });
  t.is(await count(), before);
  t.deepEqual((await drops.accessKey(key)).FunctionCall.method_names, ["claim", "create_account_and_claim"]);
  t.is((await statusOf(key)).move, undefined);
  const token_id = `${dropId}:0`;
  t.is(await tokenOf(token_id), null);
  await refuses(t, "LinkNotMovable", () => alice.tryCall(drops, "nft_transfer", { token_id, memo: newKey() }, AMPLE));
});

test.serial("a link that only its key may move can get no owner and no approval", async (t) => {
  const { key, dropId } = await movable(1, { keyData: { key_owner: alice } });
  const args = { token_id: `${dropId}:0`, memo: newKey(), account_id: market };
  await refuses(t, "InvalidArgument", () => moveByKey(key, newKey(), { receiver_id: alice }));
  await refuses(t, "LinkNotMovable", () => alice.tryCall(drops, "nft_transfer", args, AMPLE));
  t.true((await byKey(key, "nft_approve", args)).rejected);
});

test.serial("the quote is the price, and deleting gives all of it back", async (t) => {
  for (const dropConfig of [{ moves_per_key: 3 }, { nft_keys_config: { royalties: { [bob]: 1 } }, moves_per_key: 2 }]) {
    const payer = await chain.createAccount();
    const args = dropOf(payer.id, newKeys(3), [GIFT], { dropConfig, keyData: { key_owner: alice } });
    const { total, refundable } = await drops.view("quote_drop", { ...args, account_id: payer });
    t.is(refundable, total);
    await refuses(t, "InsufficientDeposit", () =>
      payer.tryCall(drops, "create_drop", args, { deposit: BigInt(total) - 1n }),
    );
    await payer.call(drops, "create_drop", args, { deposit: BigInt(total) });
    await payer.call(drops, "delete_keys", { drop_id: payer.id });
    const waiting = BigInt(await drops.view("get_waiting_gas_refund", { account_id: payer }));
    await chain.root.transfer(drops, waiting + NEAR);
    t.is(await drops.balanceOf(payer), BigInt(total));
    await payer.call(drops, "withdraw_from_balance");
  }
});

test.serial("a move costs the funder its gas, and nobody else anything", async (t) => {
  for (const dropConfig of [{}, { nft_keys_config: {} }]) {
    const payer = await chain.createAccount();
    const [surplusBefore, before] = await Promise.all([surplus(), payer.balance()]);
    const args = dropOf(payer.id, [newKey()], [GIFT], { dropConfig: { moves_per_key: 2, ...dropConfig } });
    const outcomes = [await payer.call(drops, "create_drop", args, { deposit: near(5) })];
    const moved = (await moveByKey(args.key_data[0].public_key, newKey())).orThrow();
    outcomes.push(await payer.call(drops, "delete_keys", { drop_id: payer.id }));
    outcomes.push(await payer.call(drops, "withdraw_from_balance"));
    const lost = outcomes.reduce((rest, { tokensBurnt }) => rest - tokensBurnt, before - (await payer.balance()));
    t.true(lost >= moved.tokensBurnt && lost < 2n * moved.tokensBurnt, `${lost} for ${moved.tokensBurnt}`);
    t.true((await surplus()) >= surplusBefore);
  }
});

test.serial("an owner who burns each allowance and moves on burns only their own NEAR", async (t) => {
  const { key, token_id } = await nftLink({ dropConfig: { required_gas: "0" }, config: { permissions: "claim" } });
  const fundersDue = async () =>
    (await drops.balanceOf(funder)) + BigInt(await drops.view("get_waiting_gas_refund", { account_id: funder }));
  const [surplusBefore, dueBefore] = await Promise.all([surplus(), fundersDue()]);
  for (let round = 0, held = key; round < 2; round++) {
    await burnAllowance(held);
    held = newKey();
    await alice.call(drops, "nft_transfer", { token_id, memo: held, receiver_id: alice }, AMPLE);
  }
  t.true((await surplus()) >= surplusBefore);
  t.is(await fundersDue(), dueBefore);
});

test.serial("a move to a key that is taken changes nothing, and keeps the prepaid move", async (t) => {
  const { keys } = await movable(1, { links: 2 });
  await refuses(t, "KeyInUse", () => moveByKey(keys[0], keys[1]));
  await refuses(t, "KeyInUse", () => moveByKey(keys[0], keys[0]));
  t.is((await moveByKey(keys[0], drops.key)).error.code, "KeysNotAdded");
  t.is((await moveByKey(keys[0], newKey())).value, true);

  const { token_id, key } = await nftLink({ owner: bob });
  const { deposit } = (await statusOf(key)).move;
  const args = { token_id, memo: drops.key, receiver_id: alice, balance: 1n };
  t.is((await bob.tryCall(drops, "nft_transfer_payout", args, AMPLE)).error.code, "KeysNotAdded");
  t.is((await tokenOf(token_id)).owner_id, bob.id);
  t.is(await drops.balanceOf(bob), BigInt(deposit));
  await bob.call(drops, "withdraw_from_balance");
});

for (const [name, prepareMove] of [
  ["its key", ({ key }, memo) => prepareByKey(key, "nft_transfer", { memo })],
  ["its owner", ({ token_id }, memo) => alice.prepare(drops, "nft_transfer", { token_id, memo }, AMPLE)],
]) {
  test.serial(`a move by ${name} that races a claim pays once, and succeeds only with the gift`, async (t) => {
    const winners = new Set();
    for (const gap of [-3, -2, -1, 0, 1, 2, 3]) {
      const owner = name === "its key" ? null : alice;
      const link = await nftLink({ owner, dropConfig: { extra_allowance_per_key: near("0.1") } });
      const [fresh, before] = [newKey(), await claimer.balance()];
      const blocks = Array.from({ length: Math.abs(gap) + 1 }, () => []);
      const calls = [() => prepareMove(link, fresh), () => drops.prepareClaim(link.key, { account_id: claimer })];
      if (gap < 0) calls.reverse();
      blocks[0].push(calls[0]());
      blocks.at(-1).push(calls[1]());
      const outcomes = (await chain.inBlocks(blocks)).flat();
      const [moved, claimed] = gap < 0 ? outcomes.toReversed() : outcomes;
      t.deepEqual([...brokenCallbacks(moved, drops), ...brokenCallbacks(claimed, drops)], []);
      t.not(moved.value === true, claimed.value === true, `${gap} blocks apart`);
      t.is((await drops.claim(fresh, { account_id: claimer })).value === true, moved.ok);
      t.is((await claimer.balance()) - before, NEAR);
      winners.add(moved.ok);
    }
    t.is(winners.size, 2);
  });
}

test.serial("of two moves of one link in a block, one wins", async (t) => {
  const { key, dropId } = await movable(2);
  const fresh = newKeys(2);
  const outcomes = await chain.together(fresh.map((memo) => prepareByKey(key, "nft_transfer", { memo })));
  t.deepEqual(
    outcomes.map(({ error }) => error?.code),
    [undefined, "LinkBusy"],
  );
  t.like(await drops.view("get_key_information", { key: `${dropId}:0` }), { pk: fresh[0].publicKey, moves_left: 1 });
});

test.serial("links are minted, listed and burnt as NFTs", async (t) => {
  const [first, second] = await Promise.all([chain.createAccount(), chain.createAccount()]);
  const supply = BigInt(await drops.view("nft_total_supply"));
  const keys = newKeys(4);
  const terms = { token_metadata: { title: "Żółw", media: "m", other: 1 }, royalties: { [bob]: 500 } };
  const args = dropOf("listed", keys, [GIFT], { dropConfig: { nft_keys_config: terms } });
  [first, first, first].forEach((owner, index) => (args.key_data[index].key_owner = owner));
  const created = await funder.call(drops, "create_drop", args, { deposit: near(9) });
  t.like(
    created.events.find(({ event }) => event === "nft_mint"),
    { standard: "nep171", version: "1.0.0" },
  );
  t.deepEqual(created.event("nft_mint"), [
    { owner_id: first.id, token_ids: ["listed:0", "listed:1", "listed:2"] },
    { owner_id: drops.id, token_ids: ["listed:3"] },
  ]);
  t.like(await tokenOf("listed:1"), {
    token_id: "listed:1",
    owner_id: first.id,
    metadata: { title: "Żółw", media: "m", description: null, other: undefined },
    approved_account_ids: {},
    royalty: { [bob]: 500 },
  });
  t.like(await drops.view("nft_metadata"), { spec: "nft-1.0.0", symbol: "LINK" });

  const idsOf = async (method, more) => (await drops.view(method, more)).map(({ token_id }) => token_id).sort();
  const owned = (account_id) => idsOf("nft_tokens_for_owner", { account_id });
  const moved = await first.call(
    drops,
    "nft_transfer",
    { token_id: "listed:0", memo: newKey(), receiver_id: second },
    AMPLE,
  );
  t.deepEqual(moved.event("nft_transfer"), [
    { old_owner_id: first.id, new_owner_id: second.id, token_ids: ["listed:0"] },
  ]);
  t.deepEqual([await owned(first), await owned(second)], [["listed:1", "listed:2"], ["listed:0"]]);
  t.deepEqual((await claim(keys[2])).event("nft_burn"), [{ owner_id: first.id, token_ids: ["listed:2"] }]);
  t.deepEqual(await idsOf("nft_tokens", { from_index: `${supply}` }), ["listed:0", "listed:1", "listed:3"]);
  t.is(await drops.view("nft_supply_for_owner", { account_id: first }), "1");

  const burnt = (await funder.call(drops, "delete_keys", { drop_id: "listed" })).event("nft_burn");
  t.deepEqual(burnt.flatMap(({ token_ids }) => token_ids).sort(), ["listed:0", "listed:1", "listed:3"]);
  t.deepEqual([await owned(first), await tokenOf("listed:0")], [[], null]);
  t.is(await drops.view("nft_total_supply"), `${supply}`);
});

test.serial("an owner pays exactly for the new allowance, with a full-access key", async (t) => {
  const { key, token_id } = await nftLink();
  const deposit = BigInt((await statusOf(key)).move.deposit);
  const args = { token_id, memo: newKey(), receiver_id: bob };
  await refuses(t, "OneYoctoRequired", () => alice.tryCall(drops, "nft_transfer", args));
  await refuses(t, "InsufficientDeposit", () => alice.tryCall(drops, "nft_transfer", args, { deposit: deposit - 1n }));
  await refuses(t, "Unauthorized", () => bob.tryCall(drops, "nft_transfer", args, AMPLE));
  await refuses(t, "Unauthorized", () => funder.tryCall(drops, "nft_transfer", args, AMPLE));
  await refuses(t, "Unauthorized", () => moveByKey(key, args.memo));
  const before = await alice.balance();
  const { tokensBurnt } = await alice.call(drops, "nft_transfer", args, AMPLE);
  t.is(before - (await alice.balance()) - tokensBurnt, deposit);
  t.is((await allowancesOf(drops)).get(args.memo.publicKey), deposit);
  t.like(await statusOf(args.memo), { move: { owner_id: bob.id, moves_left: 1 }, key_info: { owner_id: bob.id } });

  const last = newKey();
  await bob.call(drops, "nft_transfer", { token_id, memo: last }, AMPLE);
  t.is((await tokenOf(token_id)).owner_id, drops.id);
  t.is((await moveByKey(last, newKey(), { receiver_id: alice, token_id: "ignored" })).value, true);
  t.is((await tokenOf(token_id)).owner_id, alice.id);
});

test.serial("a market sells a link from its balance, learns whom to pay, and ends every approval", async (t) => {
  const { token_id } = await nftLink({ terms: { royalties: { [funder]: 1000, [alice]: 5 } } });
  await alice.call(drops, "nft_approve", { token_id, account_id: bob }, YOCTO);
  await alice.call(drops, "nft_approve", { token_id, account_id: market }, YOCTO);
  t.deepEqual((await tokenOf(token_id)).approved_account_ids, { [bob]: 0, [market]: 1 });
  const isApproved = (approval_id) =>
    drops.view("nft_is_approved", { token_id, approved_account_id: market, approval_id });
  t.deepEqual([await isApproved(), await isApproved(1), await isApproved(0)], [true, true, false]);

  await market.call(drops, "add_to_balance", {}, { deposit: NEAR });
  const sale = { token_id, memo: newKey(), receiver_id: claimer, balance: 1009n, approval_id: 1 };
  const sell = (more) => market.tryCall(drops, "nft_transfer_payout", { ...sale, ...more }, YOCTO);
  await refuses(t, "WrongApprovalId", () => sell({ approval_id: 0 }));
  await refuses(t, "LimitExceeded", () => sell({ max_len_payout: 1 }));
  const payout = { payout: { [funder]: "100", [alice]: "909" } };
  t.deepEqual(await drops.view("nft_payout", sale), payout);
  const sold = await sell();
  t.deepEqual(sold.value, payout);
  t.like(sold.event("key_transfer"), { authorized_id: market.id, old_owner_id: alice.id, new_owner_id: claimer.id });
  t.like(await tokenOf(token_id), { owner_id: claimer.id });
  t.deepEqual((await tokenOf(token_id)).approved_account_ids, {});
  await refuses(t, "Unauthorized", () => sell({ memo: newKey() }));
  await market.call(drops, "withdraw_from_balance");
});

test.serial("a seller cannot list a link, use it, and sell it as it was listed", async (t) => {
  const { key, token_id } = await nftLink({ uses: 3 });
  const approve = () => alice.call(drops, "nft_approve", { token_id, account_id: market }, YOCTO);
  const sell = (approval_id) => market.tryCall(drops, "nft_transfer", { token_id, memo: newKey(), approval_id }, AMPLE);
  await approve();
  const [, whileClaimed] = await chain.together([
    drops.prepareClaim(key, { account_id: claimer }),
    market.prepare(drops, "nft_transfer", { token_id, memo: newKey() }, AMPLE),
  ]);
  t.is(whileClaimed.error.code, "LinkBusy");
  await refuses(t, "Unauthorized", () => sell(0));
  // An approval without a message leaves the market's old listing as it is.
  await approve();
  await refuses(t, "WrongApprovalId", () => sell(0));
  await refuses(t, "WrongApprovalId", () => sell());
  t.is((await sell(1)).value, true);
});

test.serial("a spent link that waits to be collected cannot be sold", async (t) => {
  const { key, dropId, token_id } = await nftLink({ assets: [GIFT, ftAsset(ft, 1n)] });
  await stage.stockFt(dropId, 1n);
  await ft.pause();
  await claim(key);
  await refuses(t, "LinkUsedUp", () => alice.tryCall(drops, "nft_transfer", { token_id, memo: newKey() }, AMPLE));
  await refuses(t, "LinkUsedUp", () => alice.tryCall(drops, "nft_approve", { token_id, account_id: market }, YOCTO));
});

test.serial("a link with no owner has no payout, which would name nobody who can take it", async (t) => {
  const { key, token_id } = await nftLink({ owner: null });
  (await byKey(key, "nft_approve", { account_id: market })).orThrow();
  const sale = { token_id, memo: newKey(), balance: 1n };
  await t.throwsAsync(drops.view("nft_payout", sale), { code: "LinkHasNoOwner" });
  await refuses(t, "LinkHasNoOwner", () => market.tryCall(drops, "nft_transfer_payout", sale, AMPLE));
  t.is((await market.call(drops, "nft_transfer", sale, AMPLE)).value, true);
});

test.serial("the owner and the key approve and revoke, up to the limit, and get back what is too much", async (t) => {
  const { key, token_id } = await nftLink();
  const approved = async () => Object.keys((await tokenOf(token_id)).approved_account_ids);
  const approve = (signer, account_id, options = YOCTO) =>
    signer.tryCall(drops, "nft_approve", { token_id, account_id }, options);
  await refuses(t, "OneYoctoRequired", () => approve(alice, market, {}));
  await refuses(t, "Unauthorized", () => approve(bob, market));
  await refuses(t, "InvalidArgument", () => approve(alice, drops));
  const before = await alice.balance();
  const { tokensBurnt } = await approve(alice, "a.near", AMPLE);
  t.is(before - (await alice.balance()) - tokensBurnt, 1n);
  for (const account_id of ["b.near", "c.near", "d.near", "a.near"])
    (await byKey(key, "nft_approve", { account_id })).orThrow();
  await refuses(t, "LimitExceeded", () => approve(alice, "e.near"));
  (await byKey(key, "nft_revoke", { account_id: "b.near" })).orThrow();
  await refuses(t, "Unauthorized", () => bob.tryCall(drops, "nft_revoke_all", { token_id }, YOCTO));
  await alice.call(drops, "nft_revoke", { token_id, account_id: "d.near" }, YOCTO);
  t.deepEqual(await approved(), ["c.near", "a.near"]);
  await alice.call(drops, "nft_revoke_all", { token_id }, YOCTO);
  t.deepEqual(await approved(), []);
});

test.serial("a market hears of an approval, and a key whose gas it was given is never added again", async (t) => {
  const { key, token_id } = await nftLink({ owner: null });
  const msg = '{"price":"1"} żółw';
  (await byKey(key, "nft_approve", { account_id: rogue, msg })).orThrow();
  const { method, args, predecessor_id } = (await rogue.calls()).at(-1);
  t.deepEqual([method, predecessor_id], ["nft_on_approve", drops.id]);
  t.deepEqual(JSON.parse(args), { token_id, owner_id: drops.id, approval_id: 0, msg });
  (await moveByKey(key, newKey("secp256k1"))).orThrow();
  await chain.provider.fastForward(40);
  await t.throwsAsync(stage.newDrop([GIFT], { keys: [key] }), { code: "KeyInUse" });
});

test.serial("a receiver keeps a link by answering false, and otherwise its owner gets it back", async (t) => {
  const { token_id } = await nftLink();
  const send = async (answer) => {
    if (answer) await rogue.misbehave("nft_on_transfer", answer);
    const args = { token_id, memo: newKey(), receiver_id: rogue, msg: "żółw" };
    const outcome = await alice.call(drops, "nft_transfer_call", args, AMPLE);
    t.deepEqual(brokenCallbacks(outcome, drops), []);
    t.is((await statusOf(token_id)).key_info.pk, args.memo.publicKey);
    return [outcome.value, (await tokenOf(token_id)).owner_id, outcome.events.at(-1).data[0]?.new_owner_id];
  };
  for (const answer of [{ kind: "answer", text: "true" }, "panic", "burn_gas"]) {
    t.deepEqual(await send(answer), [false, alice.id, alice.id]);
  }
  await rogue.behave();
  t.deepEqual((await send()).slice(0, 2), [true, rogue.id]);
  const told = { sender_id: alice.id, previous_owner_id: alice.id, token_id, msg: "żółw" };
  t.deepEqual(JSON.parse((await rogue.calls()).at(-1).args), told);
  const toContract = { token_id, memo: newKey(), receiver_id: drops, msg: "" };
  await refuses(t, "InvalidArgument", () => rogue.tryCall(drops, "nft_transfer_call", toContract, AMPLE));
});

test.serial("a link that ends or moves on before its receiver refuses it is not given back", async (t) => {
  await rogue.misbehave("nft_on_transfer", "panic");
  const meanwhile = {
    deleted: ({ dropId }) => funder.prepare(drops, "delete_keys", { drop_id: dropId }),
    moved: ({ token_id }) =>
      rogue.prepare(drops, "nft_transfer", { token_id, memo: newKey(), receiver_id: bob }, AMPLE),
  };
  for (const [what, prepare] of Object.entries(meanwhile)) {
    const link = await nftLink();
    const args = { token_id: link.token_id, memo: newKey(), receiver_id: rogue, msg: "" };
    const blocks = [[alice.prepare(drops, "nft_transfer_call", args, AMPLE)], [], [], [prepare(link)]];
    const [sent, other] = (await chain.inBlocks(blocks)).flat();
    t.deepEqual([sent.value, other.value, ...brokenCallbacks(sent, drops)], [true, true], what);
    t.is((await tokenOf(link.token_id))?.owner_id, what === "moved" ? bob.id : undefined);
  }
});

test.serial("no drop may speak for the contract's NFTs", async (t) => {
  for (const method of ["nft_on_approve", "nft_on_revoke", "nft_on_transfer"]) {
    for (const call of [aCall(rogue, method), aCall("", method, { receiver_to_claimer: true })]) {
      await t.throwsAsync(stage.newDrop([[call]]), { code: "CallNotAllowed" });
    }
  }
});

test.serial("nor may a drop that the first release stored", async (t) => {
  const old = await chain.deployLinkdrop("old", { release: FIRST_RELEASE });
  const key = newKey();
  await funder.call(old, "create_drop", dropOf("forged", [key], [[aCall(rogue, "nft_on_approve")]]), AMPLE);
  await old.upgrade();
  t.is((await old.claim(key, { account_id: claimer })).event("claim_refused").code, "CallNotAllowed");
});

test.serial("a funder's reissue takes a link from its owner and its markets", async (t) => {
  const { key, token_id } = await nftLink({ keyData: { key_owner: alice, password: HASH } });
  await alice.call(drops, "nft_approve", { token_id, account_id: market }, YOCTO);
  const [second, third] = newKeys(2);
  await funder.call(drops, "reissue_key", { public_key: key, new_public_key: second }, AMPLE);
  t.like(await tokenOf(token_id), { owner_id: drops.id });
  t.deepEqual((await tokenOf(token_id)).approved_account_ids, {});
  t.like((await statusOf(token_id)).move, { moves_left: 1, password_key: key.publicKey });
  await funder.call(drops, "reissue_key", { public_key: second, new_public_key: third, password: HASH }, AMPLE);
  t.is((await statusOf(token_id)).move.password_key, third.publicKey);
});

test.serial("a buyer cannot take back a link that they have sold on", async (t) => {
  const { dropId } = await nftLink({ links: 0, dropConfig: { sale: { price_per_key: NEAR } } });
  const [key, sold, token_id] = [newKey(), newKey(), `${dropId}:0`];
  await bob.call(
    drops,
    "add_keys",
    { drop_id: dropId, key_data: [{ public_key: key, key_owner: bob }] },
    { deposit: near(3) },
  );
  await bob.call(drops, "nft_transfer", { token_id, memo: sold, receiver_id: alice }, AMPLE);
  const deletion = { drop_id: dropId, public_keys: [sold] };
  await refuses(t, "LinkPassedOn", () =>
    bob.tryCall(drops, "reissue_key", { public_key: sold, new_public_key: newKey() }, AMPLE),
  );
  await refuses(t, "LinkPassedOn", () => bob.tryCall(drops, "delete_keys", deletion));
  t.is((await funder.call(drops, "delete_keys", deletion)).value, true);
});

test.serial("the largest NFT stays within what it paid for, and within its gas", async (t) => {
  const owner = await createImplicitAccount(chain);
  const royalties = Object.fromEntries(Array.from({ length: 9 }, () => [`${longName()}.test.near`, 1000]));
  const before = await surplus();
  const { key, token_id } = await nftLink({
    id: longDropId(),
    keys: [newKey("secp256k1")],
    keyData: { password: HASH },
    terms: { royalties, token_metadata: { extra: "x".repeat(3700) } },
    dropConfig: { required_gas: "0", moves_per_key: 100 },
  });
  const [second, third] = [newKey("secp256k1"), newKey("secp256k1")];
  const moved = (await moveByKey(key, second, { receiver_id: owner })).orThrow();
  for (const account_id of Object.keys(royalties).slice(0, 4)) {
    await owner.call(drops, "nft_approve", { token_id, account_id }, YOCTO);
  }
  const { storage_headroom } = await drops.view("get_solvency");
  t.true((await surplus()) >= before, `with ${storage_headroom} of headroom`);
  const args = { token_id, memo: third, receiver_id: owner, balance: 2n ** 128n - 1n };
  t.is(Object.keys((await owner.call(drops, "nft_transfer_payout", args, AMPLE)).value.payout).length, 10);
  const claimed = await claim(third, { password: PASSWORD });
  t.deepEqual([...brokenCallbacks(moved, drops), claimed.value], [true]);
});

test.serial("one call adds 100 NFTs with owners and passwords, and one deletes them", async (t) => {
  const args = dropOf("hundred", newKeys(100), [nearAsset(1n)], { dropConfig: { nft_keys_config: {} } });
  args.key_data.forEach((entry, index) => Object.assign(entry, { key_owner: `owner-${index}.near`, password: HASH }));
  const created = await funder.call(drops, "create_drop", args, { deposit: near(50) });
  t.is(created.event("nft_mint").length, 100);
  t.is((await drops.view("nft_tokens", { limit: 100 })).length, 100);
  await t.throwsAsync(drops.view("nft_tokens", { limit: 101 }), { code: "LimitExceeded" });
  const deleted = await funder.call(drops, "delete_keys", { drop_id: "hundred" });
  t.is(deleted.event("nft_burn").length, 100);
});

for (const [what, dropConfig, code] of [
  ["more than 100 moves", { moves_per_key: 101 }, "LimitExceeded"],
  [
    "royalties above the whole",
    { nft_keys_config: { royalties: { "a.near": 5001, "b.near": 5000 } } },
    "LimitExceeded",
  ],
  ["a royalty for the contract", { nft_keys_config: { royalties: { [drops]: 1 } } }, "InvalidArgument"],
  ["metadata above its limit", { nft_keys_config: { token_metadata: { extra: "x".repeat(4000) } } }, "LimitExceeded"],
]) {
  test.serial(`a drop with ${what} is refused`, (t) => t.throwsAsync(stage.newDrop([GIFT], { dropConfig }), { code }));
}
