// NEAR that has left the account and may still come back. It must neither look lost nor pass for spare NEAR.
import test from "ava";
import { actions, FIRST_RELEASE, NEAR, near, newKey, newKeys, TGAS } from "../../../support/index.js";
import { aCall, dropOf, ftAsset, nearAsset, nftAsset, refusalOf } from "./support/assets.js";
import { faultsIn, inEveryBlock, readBooks } from "./support/books.js";
import { checkAfterEachTest, startStage } from "./support/stage.js";

const stage = await startStage();
const { chain, drops, ft, nft, rogue, recorder, funder, alice } = stage;
checkAfterEachTest(test, stage);

/** Far more than the allowances and the cushion, which could otherwise hide that it is missing. */
const AMOUNT = near(50);
const GIFT = nearAsset(AMOUNT);
const deposit = near(200);
const WITH_DEPOSIT = { attached_deposit: AMOUNT };
const missingAccount = () => ({ account_id: chain.freshId() });

/** Gives the result of `action`. */
async function staysSolvent(t, action) {
  const [result, blocks] = await inEveryBlock(drops, action);
  t.deepEqual(
    blocks.filter(({ solvent }) => !solvent),
    [],
  );
  t.true(blocks.some(({ in_flight }) => in_flight !== "0"));
  t.is(blocks.at(-1).in_flight, "0");
  return result;
}

async function claimStaysSolvent(t, assets, args, options) {
  const { key } = await stage.newDrop(assets, { deposit, ...options });
  return staysSolvent(t, () => stage.claim(key, args));
}

async function accountWithBalance(contract = drops) {
  const account = await chain.createAccount();
  await account.call(contract, "add_to_balance", {}, { deposit: AMOUNT });
  return account;
}

const withdrawal = (account, contract = drops) => account.prepare(contract, "withdraw_from_balance");
const freshName = () => chain.freshId("drops").split(".")[0];

/** Sent in the block after the account's withdrawal, this makes that withdrawal come back. */
function deletion({ id, key }) {
  return { signerId: id, key, receiverId: id, actions: [actions.deleteAccount(chain.root)] };
}

test.serial("the contract is solvent in every block of a claim into an existing or implicit account", async (t) => {
  for (const account_id of [alice, "ab".repeat(32)]) t.true((await claimStaysSolvent(t, [GIFT], { account_id })).value);
});

test.serial("the contract is solvent in every block of a claim into a missing account", async (t) => {
  t.is(refusalOf(await claimStaysSolvent(t, [GIFT], missingAccount())), "AccountNotFound");
});

test.serial("the contract is solvent in every block of a claim into a new account, whoever creates it", async (t) => {
  for (const root of [chain.root, drops, rogue]) {
    const options = { config: { root_account_id: root } };
    t.true((await claimStaysSolvent(t, [GIFT], stage.newAccount(root), options)).value);
  }
});

test.serial("the contract is solvent in every block of a claim into a name that is taken", async (t) => {
  const taken = { new_account_id: alice, new_public_key: newKey() };
  t.is(refusalOf(await claimStaysSolvent(t, [GIFT], taken)), "AccountNotCreated");
});

test.serial("the contract is solvent in every block of a claim of tokens, whether or not they arrive", async (t) => {
  for (const isPaused of [false, true]) {
    const { key, dropId } = await stage.newDrop([GIFT, ftAsset(ft, 5n, AMOUNT), nftAsset(nft)], { deposit });
    await stage.stockFt(dropId, 5n);
    await stage.stockNfts(dropId, 1);
    await Promise.all([ft.pause(isPaused), nft.pause(isPaused)]);
    t.is((await staysSolvent(t, () => stage.claim(key, stage.newAccount()))).value, !isPaused);
  }
});

test.serial("the contract is solvent in every block of a claim whose calls take deposits or fail", async (t) => {
  await rogue.misbehave("act", "panic");
  const calls = [aCall(recorder, "record", WITH_DEPOSIT), aCall(rogue, "act", WITH_DEPOSIT)];
  const outcome = await claimStaysSolvent(t, [[...calls, calls[0]]], { account_id: alice });
  t.deepEqual(outcome.event("claim").outcomes, ["delivered", "failed", "delivered"]);
});

test.serial("the contract is solvent in every block of a claim that pays its funder", async (t) => {
  const payer = await chain.createAccount();
  const options = { funder: payer, config: { refund_deposit: true }, dropConfig: { auto_withdraw: true } };
  const outcome = await claimStaysSolvent(t, [GIFT], { account_id: alice }, options);
  const payouts = outcome.events.filter(({ event }) => event === "balance_withdrawn");
  t.deepEqual([payouts.length, payouts[0].data.amount], [2, `${AMOUNT}`]);
});

test.serial("the contract is solvent in every block of a withdrawal, even one that comes back", async (t) => {
  const [staying, leaving] = await Promise.all([accountWithBalance(), accountWithBalance()]);
  const blocks = [[withdrawal(staying), withdrawal(leaving)], [deletion(leaving)]];
  const [outcomes] = await staysSolvent(t, () => chain.inBlocks(blocks));
  t.deepEqual([...outcomes.map(({ value }) => value), await drops.balanceOf(leaving)], [true, false, AMOUNT]);
});

test.serial("the contract is solvent in every block of a registrar's call, even one that fails", async (t) => {
  for (const [account, isCreated] of [
    [stage.newAccount(drops), true],
    [stage.newAccount(alice), false],
  ]) {
    t.is((await staysSolvent(t, () => alice.call(drops, "create_account", account, { deposit }))).value, isCreated);
  }
});

test.serial("the contract is solvent in every block of a sale, a withdrawal of fees and a reissue", async (t) => {
  const sale = { price_per_key: AMOUNT, auto_withdraw_funds: true };
  const { dropId: drop_id } = await stage.newDrop([GIFT], { links: 0, dropConfig: { sale } });
  await chain.root.call(drops, "set_fees_per_user", { account_id: alice, drop_fee: 0n, key_fee: AMOUNT });
  const [public_key, new_public_key] = newKeys(2);
  await staysSolvent(t, () => alice.call(drops, "add_keys", { drop_id, key_data: [{ public_key }] }, { deposit }));
  await staysSolvent(t, () => chain.root.call(drops, "withdraw_fees", { withdraw_to: funder }));
  await staysSolvent(t, () => alice.call(drops, "reissue_key", { public_key, new_public_key }, { deposit }));
});

const createOn = (contract, payer, drop) => payer.call(contract, "create_drop", drop, { deposit });
const spareOf = async (contract) => BigInt((await contract.view("get_solvency")).spare);

/** A contract of its own, with just under `spare` to spare and a gas refund of about 3 NEAR for each of two payers. */
async function withGasRefunds(spare) {
  const contract = await chain.deployLinkdrop(freshName(), { balance: near(20) });
  const payers = await Promise.all([chain.createAccount(), chain.createAccount()]);
  const [dropConfig, keys] = [{ extra_allowance_per_key: near(3) }, []];
  for (const payer of payers) {
    const key = newKey();
    await createOn(contract, payer, dropOf(payer.id, [key], [null], { dropConfig }));
    keys.push(key);
  }
  // With nothing spare, a spent link's refund has to wait for its allowance to cool down.
  await contract.transfer(chain.root, await spareOf(contract));
  for (const key of keys) await contract.claim(key, { account_id: alice });
  await chain.provider.fastForward(40);
  await chain.root.transfer(contract, near(10));
  await contract.transfer(chain.root, (await spareOf(contract)) - spare);
  return { contract, payers };
}

test.serial("a gas refund does not wait for another account's withdrawal or claim", async (t) => {
  for (const delay of [0, 1, 2]) {
    const { contract, payers } = await withGasRefunds(near(7));
    const key = newKey();
    await createOn(contract, funder, dropOf("gift", [key], [GIFT]));
    const others = [
      withdrawal(await accountWithBalance(contract), contract),
      contract.prepareClaim(key, { account_id: alice }),
    ];
    for (const [index, payer] of payers.entries()) {
      // By then no earlier call's measure of spare NEAR is believed.
      await chain.provider.fastForward(20);
      const due = await contract.balanceOf(payer);
      const blocks = [[others[index]], [], []];
      blocks[delay].push(withdrawal(payer, contract));
      const { amount } = (await chain.inBlocks(blocks))[delay].at(-1).event("balance_withdrawn");
      t.true(due > near(3));
      t.is(BigInt(amount), due, `${delay} blocks later`);
    }
  }
});

/**
 * Starts a claim whose NEAR comes back at once, while its callback waits over 20 blocks for a token, and sends `later`
 * from the fourth block on. Gives `get_solvency` for each block in which the NEAR was in flight.
 */
async function duringSlowClaim(t, contract, later) {
  const [key, gas] = [newKey(), 250n * TGAS];
  const dropConfig = { required_gas: gas };
  await createOn(contract, funder, dropOf("slow", [key], [GIFT, ftAsset(rogue, 1n)], { dropConfig }));
  await rogue.call(contract, "ft_on_transfer", { sender_id: funder, amount: "1", msg: "slow" });
  const again = { kind: "call_back", receiver_id: rogue, method_name: "storage_balance_of", returned: true };
  await rogue.misbehave("storage_balance_of", again);
  const claim = contract.prepareClaim(key, missingAccount(), { gas });
  const [[[outcome]], blocks] = await inEveryBlock(contract, () => chain.inBlocks([[claim], [], [], ...later]));
  t.is(refusalOf(outcome), "AccountNotFound");
  return blocks.filter(({ in_flight }) => BigInt(in_flight) >= AMOUNT);
}

test.serial("NEAR that has come back before its callback pays nobody's gas refund", async (t) => {
  const { contract, payers } = await withGasRefunds(NEAR);
  const [first, second] = payers.map((payer) => withdrawal(payer, contract));
  const blocks = await duringSlowClaim(t, contract, [[first, second], [], [second]]);
  t.true(blocks.every(({ spare }) => BigInt(spare) <= NEAR));
  const paid = BigInt(blocks[0].gas_refunds) - BigInt(blocks.at(-1).gas_refunds);
  t.true(paid > NEAR / 2n && paid <= NEAR, `${paid} was paid`);
});

test.serial("NEAR that has come back does not hide what the owner's settings take from spare NEAR", async (t) => {
  const { contract } = await withGasRefunds(NEAR);
  const prohibit = (letter) => chain.root.prepare(contract, "add_prohibited_method", { method: letter.repeat(250) });
  const account = await accountWithBalance(contract);
  const away = account.prepare(contract, "withdraw_from_balance", { amount_to_withdraw: near("0.2") });
  const blocks = await duringSlowClaim(t, contract, [[away, ...[..."abcdefghijklmnopqrst"].map(prohibit)]]);
  const index = blocks.findIndex(({ in_flight }) => BigInt(in_flight) > AMOUNT + near("0.2"));
  // The names take 0.05 NEAR, and a little of the claim's gas comes back in every block.
  t.true(BigInt(blocks[index].spare) < BigInt(blocks[index - 1].spare) - near("0.04"));
});

test.serial("NEAR that has come back hides what the operator takes out for no more than 16 blocks", async (t) => {
  const { contract } = await withGasRefunds(near(5));
  const { id, key } = contract;
  const transfer = { signerId: id, key, receiverId: alice.id, actions: [actions.transfer(near(4))] };
  const blocks = await duringSlowClaim(t, contract, [[transfer]]);
  t.true(BigInt(blocks[17].spare) <= NEAR);
});

test.serial("NEAR that a trusted root keeps is never spare", async (t) => {
  const { contract } = await withGasRefunds(NEAR);
  await contract.call(contract, "add_trusted_root", { root_account: rogue }, { gas: 10n * TGAS });
  await rogue.misbehave("create_account", "failing_promise");
  const key = newKey();
  await createOn(contract, funder, dropOf("kept", [key], [GIFT], { config: { root_account_id: rogue } }));
  const [outcome, blocks] = await inEveryBlock(contract, () => contract.claim(key, stage.newAccount(rogue)));
  t.deepEqual(outcome.event("create_account_and_claim").outcomes, ["failed"]);
  t.true(blocks.every(({ solvent, spare }) => solvent && BigInt(spare) <= NEAR));
});

/** On the first release: calls that end in each of the callbacks that settle NEAR, with the value that each gives. */
async function firstReleasesCalls(contract) {
  const [paid, returned, created, calling, old, toppedUp, deleted, ...unused] = newKeys(9);
  const calls = [aCall(recorder, "record", { attached_deposit: NEAR })];
  const sale = { price_per_key: NEAR, auto_withdraw_funds: true };
  const keys = [paid, returned, created, old, toppedUp, deleted];
  await createOn(contract, funder, dropOf("gifts", keys, [nearAsset(NEAR)], { dropConfig: { sale } }));
  await createOn(contract, funder, dropOf("calls", [calling], [nearAsset(NEAR), calls, calls]));
  const [staying, leaving] = await Promise.all([accountWithBalance(contract), accountWithBalance(contract)]);
  const by = (signer, method, args, deposit = near(5)) => signer.prepare(contract, method, args, { deposit });
  const requests = [
    [contract.prepareClaim(paid, { account_id: alice }), true],
    [contract.prepareClaim(returned, missingAccount()), false],
    [contract.prepareClaim(created, stage.newAccount()), true],
    [contract.prepareClaim(calling, { account_id: alice }), true],
    [withdrawal(staying, contract), true],
    [withdrawal(leaving, contract), false],
    [by(alice, "create_account", stage.newAccount(contract)), true],
    [by(alice, "create_account", stage.newAccount(alice)), false],
    [by(alice, "add_keys", { drop_id: "gifts", key_data: [{ public_key: unused[0] }] }), true],
    [by(funder, "reissue_key", { public_key: old, new_public_key: unused[1] }), true],
    [by(alice, "top_up_key", { public_key: toppedUp }), true],
    [by(funder, "delete_keys", { drop_id: "gifts", public_keys: [deleted] }, 0n), true],
  ];
  return { requests, leaving };
}

test.serial("what the first release left in flight settles after an upgrade, beside new calls", async (t) => {
  for (const delay of [1, 2, 3, 4, 6]) {
    const contract = await chain.deployLinkdrop(freshName(), { release: FIRST_RELEASE });
    const { requests, leaving } = await firstReleasesCalls(contract);
    const blocks = [requests.map(([request]) => request), [deletion(leaving)], [], [], [], [], []];
    blocks[delay].push(contract.prepareUpgrade(), withdrawal(await accountWithBalance(contract), contract));
    const outcomes = await chain.inBlocks(blocks);
    t.deepEqual(
      [...outcomes[0], ...outcomes[delay].slice(-2)].map(({ value }) => value),
      [...requests.map(([, value]) => value), 1, true],
    );
    const books = await readBooks(contract);
    t.deepEqual([faultsIn(books), books.ledger.in_flight, await contract.balanceOf(leaving)], [[], "0", AMOUNT]);
  }
});
