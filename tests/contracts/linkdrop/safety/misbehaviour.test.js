// Roots, called contracts and tokens that lie, keep deposits, burn gas or call back.
import test from "ava";
import { NEAR, near, newKey, TGAS } from "../../../support/index.js";
import { aCall, ftAsset, nearAsset, nftAsset, refusalOf, REGISTRATION } from "./support/assets.js";
import { brokenCallbacks } from "./support/books.js";
import { checkAfterEachTest, startStage } from "./support/stage.js";

const stage = await startStage();
const { chain, drops, ft, nft, rogue, funder, alice } = stage;
checkAfterEachTest(test, stage);

const GIFT = nearAsset(NEAR);
const SAYS_FALSE = { kind: "answer", text: "false" };
const GARBAGE = { kind: "answer", text: '{"ok":' };
const FAILING_PROMISE = { kind: "failing_promise" };
const UNDER_ROGUE = { config: { root_account_id: rogue } };

/** Runs `action`, and gives its outcome and what each of the accounts gained meanwhile. */
async function watching(accounts, action) {
  const balances = () => Promise.all(accounts.map((account) => account.balance()));
  const before = await balances();
  const outcome = await action();
  return [outcome, ...(await balances()).map((balance, index) => balance - before[index])];
}

const usesLeft = async (key) => (await drops.view("get_key_information", { key })).uses_remaining;

test.serial("an untrusted root that answers false or garbage, or fails, is given nothing to keep", async (t) => {
  for (const behaviour of [SAYS_FALSE, GARBAGE, FAILING_PROMISE, { kind: "answer", text: "true" }, "burn_gas"]) {
    const { key } = await stage.newDrop([GIFT], UNDER_ROGUE);
    await rogue.misbehave("create_account", behaviour);
    const [outcome, kept] = await watching([rogue], () => stage.claim(key, stage.newAccount(rogue)));
    t.deepEqual([refusalOf(outcome), kept, await usesLeft(key)], ["AccountNotCreated", 0n, 1]);
  }
});

test.serial("a trusted root that answers garbage or fails, and keeps the deposit, is paid only once", async (t) => {
  await stage.asOperator("add_trusted_root", { root_account: rogue });
  for (const behaviour of [GARBAGE, FAILING_PROMISE]) {
    const { key } = await stage.newDrop([GIFT], UNDER_ROGUE);
    await rogue.misbehave("create_account", behaviour);
    const [outcome, kept] = await watching([rogue], () => stage.claim(key, stage.newAccount(rogue)));
    t.deepEqual([outcome.value, kept, await drops.accessKey(key)], [false, NEAR, null]);
    t.deepEqual(outcome.event("create_account_and_claim").outcomes, ["failed"]);
  }
});

test.serial("nothing is kept for an account that a trusted root may not have created", async (t) => {
  const account = stage.newAccount(rogue);
  const creation = aCall(rogue, "create_account", { args: JSON.stringify(account) });
  await rogue.misbehave("create_account", FAILING_PROMISE);
  for (const [assets, args] of [
    [[GIFT, ftAsset(ft, 5n)], account],
    [[GIFT, ftAsset(ft, 5n), [creation]], { account_id: alice }],
  ]) {
    const { key, dropId } = await stage.newDrop(assets, UNDER_ROGUE);
    await ft.behave();
    await stage.stockFt(dropId, 5n);
    await ft.pause();
    const outcome = await stage.claim(key, args);
    t.like(outcome.event("claim") ?? outcome.event("create_account_and_claim"), { collectable: undefined });
    t.is(await drops.accessKey(key), null);
  }
});

test.serial("the deposit of a trusted root that panics goes straight to the funder", async (t) => {
  const { key } = await stage.newDrop([GIFT], UNDER_ROGUE);
  await rogue.misbehave("create_account", "panic");
  const [outcome, ...gains] = await watching([rogue, funder], () => stage.claim(key, stage.newAccount(rogue)));
  t.deepEqual([outcome.value, ...gains], [false, 0n, NEAR]);
});

test.serial("a root that has lost its trust gets no deposit from the drops made before", async (t) => {
  const { key } = await stage.newDrop([GIFT], UNDER_ROGUE);
  await stage.asOperator("remove_trusted_root", { root_account: rogue });
  await rogue.misbehave("create_account", SAYS_FALSE);
  const [outcome, kept] = await watching([rogue], () => stage.claim(key, stage.newAccount(rogue)));
  t.deepEqual([refusalOf(outcome), kept], ["AccountNotCreated", 0n]);
});

test.serial("a called contract that answers false or garbage, or fails, keeps the deposit and no more", async (t) => {
  for (const method of ["act", "create_account"]) {
    for (const behaviour of [SAYS_FALSE, GARBAGE, FAILING_PROMISE]) {
      const { key } = await stage.newDrop([[aCall(rogue, method, { attached_deposit: NEAR })]]);
      await rogue.misbehave(method, behaviour);
      const owed = await drops.balanceOf(funder);
      const [, ...gains] = await watching([rogue, funder], () => stage.claim(key, { account_id: alice }));
      t.deepEqual([...gains, await drops.accessKey(key)], [NEAR, 0n, null]);
      t.true((await drops.balanceOf(funder)) - owed < NEAR / 2n);
    }
  }
});

test.serial("the deposit of a call that panics or burns its gas goes straight to the funder", async (t) => {
  for (const behaviour of ["panic", "burn_gas"]) {
    const { key } = await stage.newDrop([[aCall(rogue, "act", { attached_deposit: NEAR }), aCall(rogue, "act_again")]]);
    await rogue.misbehave("act", behaviour);
    const [outcome, gain] = await watching([funder], () => stage.claim(key, { account_id: alice }));
    t.deepEqual([outcome.event("claim").outcomes, gain], [["failed", "delivered"], NEAR]);
  }
});

test.serial(
  "a token that keeps the registration deposit gets it three times at most, however often it is tried",
  async (t) => {
    for (const behaviour of [SAYS_FALSE, GARBAGE, FAILING_PROMISE]) {
      const { key, dropId } = await stage.newDrop([ftAsset(ft, 1n, NEAR)]);
      await stage.stockFt(dropId, 1n);
      await ft.misbehave("storage_balance_bounds", "panic");
      await ft.misbehave("storage_deposit", behaviour);
      const [outcomes, kept] = await watching([ft], async () => [
        await stage.claim(key, { account_id: alice }),
        await stage.claim(key, { account_id: alice }),
        await stage.claim(key, { account_id: alice }),
        await stage.claim(key, { account_id: alice, collect: 0 }),
      ]);
      const nothing = "NothingDelivered";
      t.deepEqual([...outcomes.map(refusalOf), kept], [nothing, nothing, undefined, nothing, 3n * NEAR]);
      const owed = await drops.balanceOf(funder);
      await funder.call(drops, "delete_keys", { drop_id: dropId, keep_empty_drop: true });
      t.true((await drops.balanceOf(funder)) - owed < NEAR / 2n);
    }
  },
);

test.serial(
  "a token that keeps the contract's own registration is paid by the caller, and at most 0.5 NEAR",
  async (t) => {
    const payer = await chain.createAccount();
    await payer.call(drops, "add_to_balance", {}, { deposit: near(10) });
    await rogue.misbehave("storage_deposit", FAILING_PROMISE);
    t.false((await payer.call(drops, "register_ft_contract", { account_id: rogue })).value);
    t.is(await drops.balanceOf(payer), near(10) - REGISTRATION);

    await rogue.misbehave("storage_balance_bounds", { kind: "answer", text: `{"min":"${near(9)}"}` });
    const greedy = await payer.tryCall(drops, "register_ft_contract", { account_id: rogue }, { deposit: NEAR });
    t.is(greedy.error.code, "TokenNotReady");
    t.is(await drops.balanceOf(payer), near(10) - REGISTRATION);
  },
);

async function tokenDrop(tokens = { ft, nft }) {
  const drop = await stage.newDrop([GIFT, ftAsset(tokens.ft, 5n), nftAsset(tokens.nft)]);
  await stage.stockFt(drop.dropId, 5n, tokens);
  await stage.stockNfts(drop.dropId, 1, tokens);
  return drop;
}

async function withdrawStock(drop_id, tokens = { ft, nft }) {
  const outcomes = await chain.together([
    funder.prepare(drops, "withdraw_ft_balance", { drop_id, ft_contract_id: tokens.ft }),
    funder.prepare(drops, "withdraw_nft_tokens", { drop_id, nft_contract_id: tokens.nft }),
  ]);
  return outcomes.map(({ value }) => value);
}

const misbehave = (behaviour) =>
  Promise.all([ft.misbehave("ft_transfer", behaviour), nft.misbehave("nft_transfer", behaviour)]);

const FAILURES = {
  "burns all its gas": () => misbehave("burn_gas"),
  "is paused": () => Promise.all([ft.pause(), nft.pause()]),
  "returns a promise that fails": () => misbehave(FAILING_PROMISE),
};

for (const [name, start] of Object.entries(FAILURES)) {
  test.serial(`a token that ${name} stays in the drop's stock until it can be withdrawn`, async (t) => {
    const { key, dropId } = await tokenDrop();
    await start();
    const outcome = await stage.claim(key, { account_id: alice });
    t.deepEqual(outcome.event("claim").outcomes, ["delivered", "returned", "returned"]);
    t.deepEqual(await withdrawStock(dropId), [false, false]);
    await Promise.all([ft.behave(), nft.behave()]);
    t.deepEqual(await withdrawStock(dropId), [true, true]);
  });
}

test.serial("a token that returns megabytes cannot use up a callback's gas", async (t) => {
  const { dropId } = await tokenDrop();
  const flood = { kind: "flood", bytes: 2_000_000, after_work: true };
  await misbehave(flood);
  t.deepEqual(await withdrawStock(dropId), [true, true]);

  await rogue.misbehave("act", flood);
  const { key } = await stage.newDrop([[aCall(rogue, "act", { attached_gas: 250n * TGAS })]], {
    config: { permissions: "claim" },
  });
  t.true((await stage.claim(key, { account_id: alice })).value);
});

test.serial("a token that answers every question at length is still understood or refused", async (t) => {
  const flood = { kind: "flood", bytes: 10_000 };
  await ft.misbehave("storage_balance_of", flood);
  const { key } = await tokenDrop();
  t.true((await stage.claim(key, { account_id: alice })).value);

  await ft.misbehave("storage_balance_bounds", flood);
  const drop = { public_keys: [newKey()], deposit_per_use: "0", ft: { contract_id: ft, balance_per_use: "1" } };
  const [outcome, gain] = await watching([alice], () => alice.tryCall(drops, "create_drop", drop, { deposit: NEAR }));
  t.deepEqual([outcome.error.code, gain], ["TokenNotReady", -outcome.tokensBurnt]);
});

test.serial("a deleted token costs its drop the tokens and nothing else", async (t) => {
  const tokens = { ft: await chain.deployFt("doomed-ft"), nft: await chain.deployNft("doomed-nft") };
  await tokens.ft.register(drops);
  const { key, dropId } = await tokenDrop(tokens);
  await Promise.all([tokens.ft.delete(), tokens.nft.delete()]);
  const [outcome, claimed, refunded] = await watching([alice, funder], () => stage.claim(key, { account_id: alice }));
  t.deepEqual([outcome.event("claim").outcomes, claimed], [["delivered", "returned", "returned"], NEAR]);
  t.true(refunded >= REGISTRATION);
  t.deepEqual(await withdrawStock(dropId, tokens), [false, false]);
});

test.serial("a token that calls back into the contract during a claim gets nothing", async (t) => {
  const attempts = {
    claim: [{ account_id: ft }, "Unauthorized"],
    resolve_claim: ["", "Unauthorized"],
    delete_keys: [{ drop_id: "bystanders" }, "Unauthorized"],
    withdraw_ft_balance: [{ drop_id: "bystanders", ft_contract_id: ft }, "Unauthorized"],
    withdraw_from_balance: [{ amount_to_withdraw: "1" }, "InsufficientBalance"],
  };
  const { key, dropId } = await stage.newDrop([ftAsset(ft, 1n)], { uses: 5 });
  await stage.stockFt(dropId, 5n);
  for (const [method_name, [args, code]] of Object.entries(attempts)) {
    await ft.misbehave("ft_transfer", { kind: "call_back", method_name, args, after_work: true });
    const outcome = await stage.claim(key, { account_id: alice });
    t.deepEqual([outcome.value, outcome.failures.map((failure) => failure.code)], [true, [code]], method_name);
  }
});

test.serial("a funder's own contract cannot take back the link whose claim is calling it", async (t) => {
  const { key, dropId } = await stage.newDrop([GIFT, [aCall(rogue, "act")]], { funder: rogue, deposit: near(5) });
  const args = { drop_id: dropId, public_keys: [key] };
  await rogue.misbehave("act", { kind: "call_back", method_name: "delete_keys", args, returned: true });
  const outcome = await stage.claim(key, { account_id: alice });
  t.deepEqual([outcome.failures.map(({ code }) => code), brokenCallbacks(outcome, drops)], [["LinkBusy"], []]);
});

test.serial("someone who is not the token cannot fill a drop through the transfer hooks", async (t) => {
  const hooks = {
    ft_on_transfer: { sender_id: stage.bystander, amount: "1000", msg: "bystanders" },
    nft_on_transfer: { sender_id: stage.bystander, token_id: "forged", msg: "bystanders" },
  };
  const callers = { ft_on_transfer: [alice, nft], nft_on_transfer: [alice, ft] };
  for (const [hook, args] of Object.entries(hooks)) {
    for (const caller of callers[hook]) t.is((await caller.tryCall(drops, hook, args)).error?.code, "TokenNotInDrop");
  }
});

test.serial("a token that claims to have sent 2^128 cannot make a callback fail", async (t) => {
  const liar = await chain.deployRogue("liar");
  const { key, dropId } = await stage.newDrop([ftAsset(liar, 5n, 0n)]);
  const hook = (amount) => ({ sender_id: funder, amount, msg: dropId });
  await liar.call(drops, "ft_on_transfer", hook(2n ** 128n - 1n));
  await liar.misbehave("ft_transfer", "panic");
  const [outcome, refill] = await chain.together([
    drops.prepareClaim(key, { account_id: alice }),
    liar.prepare(drops, "ft_on_transfer", hook(5n)),
  ]);
  t.deepEqual([refusalOf(outcome), refill.value], ["NothingDelivered", "0"]);
});
