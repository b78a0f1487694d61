// Trial links from end to end: the client, the linkdrop, its root and the trial contract.
import test from "ava";
import { callPlan, createDrop, newDropId, refundDrop, transferAction } from "../../../src/client/index.ts";
import {
  callFromTrial,
  claimTrial,
  createTrialDrop,
  exitTrial,
  findTrialAccount,
  getTrial,
  getTrialOffer,
  publishingCost,
  publishTrialCode,
  releaseTrial,
  trialCodeHash,
  trialDrop,
} from "../../../src/client/trial/index.ts";
import { toWireRules } from "../../../src/client/trial/rules.ts";
import { NEAR, near, newKey, TGAS } from "../../support/index.js";
import { defaultReleaseOf, FIRST_RELEASE } from "../../support/releases.js";
import { clientFor, keysOf, startTrialChain } from "./support.js";

const { chain, drops, app, stranger, codeHash } = await startTrialChain("stranger");
test.after.always(() => chain.stop());

const visitor = clientFor(chain, drops.id);
const TERMS = {
  contracts: [{ contractId: app.id, methods: ["record", "fail", "get_members"], maxDeposit: "0.1 NEAR" }],
  startingBalance: "1 NEAR",
  spend: "0.1 NEAR",
  repay: "0.2 NEAR",
};

async function newLink(changes = {}, options = {}) {
  const funder = await chain.createAccount();
  const [key, dropId, client] = [newKey(), newDropId(), clientFor(chain, drops.id, funder)];
  const links = [{ publicKey: key.publicKey }];
  await createTrialDrop(client, { dropId, links, codeHash, terms: { ...TERMS, ...changes }, ...options });
  return { key, secretKey: key.secretKey, dropId, funder, client };
}

async function openTrial(changes) {
  const link = await newLink(changes);
  const { accountId } = await claimTrial(visitor, link);
  return { ...link, holder: { accountId, secretKey: link.secretKey }, account: chain.account(accountId) };
}

const send = (holder, method, options) =>
  callFromTrial(visitor, { ...holder, transactions: [callPlan(app.id, { method, gas: 20n * TGAS, ...options })] });

const rawClaim = (key, accountId, markers = {}) => {
  const filled = { INSERT_NEW_ACCOUNT: accountId, INSERT_TRIAL_PUBLIC_KEY: key.publicKey, ...markers };
  return drops.prepareClaim(key, { account_id: accountId, fc_args: [JSON.stringify(filled), null] });
};

test("publishing burns 0.0001 NEAR a byte, and is not paid twice", async (t) => {
  const publisher = await chain.createAccount();
  const client = clientFor(chain, drops.id, publisher);
  const code = Uint8Array.of(0, 0x61, 0x73, 0x6d, 1, 0, 0, 0, ...new Uint8Array(9992));
  t.deepEqual(await publishTrialCode(client, { code }), { codeHash: trialCodeHash(code), wasPublished: false });
  const paid = near(1000) - (await publisher.balance());
  t.is(publishingCost(code), NEAR);
  t.true(paid > NEAR && paid < near(1.001));
  t.true((await publishTrialCode(client, { code })).wasPublished);
  t.is(near(1000) - (await publisher.balance()), paid);
});

test("a drop is refused while its code is unpublished, or under a root that is not trusted", async (t) => {
  await t.throwsAsync(newLink({}, { codeHash: trialCodeHash(Uint8Array.of(1)) }), { code: "CodeNotPublished" });
  await t.throwsAsync(newLink({}, { rootAccountId: stranger.id }), { code: "RootNotTrusted" });
});

test("a link whose code is unpublished is not spent", async (t) => {
  const client = clientFor(chain, drops.id, await chain.createAccount());
  const drop = await trialDrop(client, { terms: TERMS, codeHash: trialCodeHash(Uint8Array.of(1)) });
  const key = newKey();
  await createDrop(client, { dropId: newDropId(), drop, links: [{ publicKey: key.publicKey }] });
  await t.throwsAsync(claimTrial(visitor, key), { code: "CodeNotPublished" });
  t.not(await getTrialOffer(visitor, key), null);
});

test("a link shows its offer and opens an account with exactly the starting balance", async (t) => {
  const { key, secretKey, dropId, funder } = await newLink();
  const rules = {
    contracts: [{ contractId: app.id, methods: TERMS.contracts[0].methods, maxDeposit: near(0.1) }],
    startingBalance: NEAR,
    spend: near(0.1),
    repay: near(0.2),
    funderId: funder.id,
  };
  t.deepEqual(await getTrialOffer(visitor, key), { rules, rootAccountId: chain.root.id, dropId });

  const accountId = chain.freshId();
  await claimTrial(visitor, { secretKey, accountId });
  t.like(await getTrial(visitor, { accountId }), { rules, balance: NEAR, spent: 0n, canExit: false });
  const method_names = ["execute", "create_account_and_claim"];
  t.deepEqual(await keysOf(chain.account(accountId)), {
    [key.publicKey]: { FunctionCall: { allowance: `${near(0.25)}`, receiver_id: accountId, method_names } },
  });
  t.true((await chain.account(accountId).storageUsage()) <= 770, "an account this small locks nothing");
  t.is(await getTrialOffer(visitor, key), null);
});

test("the longest rules and name lock under 0.02 NEAR, paid on top of the starting balance", async (t) => {
  const methods = [..."abcde"].map((letter) => letter.repeat(250));
  const contracts = [{ contractId: app.id, methods, maxDeposit: "*" }];
  // The least balance that terms may have must also hold the loader, until `setup` replaces it.
  const { secretKey } = await newLink({
    contracts,
    startingBalance: "0.101 NEAR",
    spend: "0.001 NEAR",
    repay: "0 NEAR",
  });
  const accountId = `${"n".repeat(63 - chain.root.id.length)}.${chain.root.id}`;
  await claimTrial(visitor, { secretKey, accountId });
  const account = chain.account(accountId);
  const locked = BigInt(await account.storageUsage()) * 10n ** 19n;
  t.true((await account.balance()) - locked >= near(0.101));
  t.true((await account.balance()) < near(0.121));
});

test("the link alone finds its account again", async (t) => {
  const { holder, secretKey } = await openTrial();
  t.is(await findTrialAccount(visitor, { secretKey }), holder.accountId);
  t.deepEqual(await claimTrial(visitor, { secretKey }), { accountId: holder.accountId });
  await t.throwsAsync(claimTrial(visitor, newKey()), { code: "UnknownKey" });
});

test("a taken name leaves the link usable and the starting balance in it", async (t) => {
  const { key, secretKey } = await newLink();
  await t.throwsAsync(claimTrial(visitor, { secretKey, accountId: stranger.id }), { code: "AccountExists" });
  await t.throwsAsync(claimTrial(visitor, { secretKey, accountId: "a.b.test.near" }), { code: "AccountNotUnderRoot" });
  const taken = await chain.deployRecorder(`taken`);
  const outcome = await chain.transactions.send(rawClaim(key, taken.id));
  t.is(outcome.value, false);
  t.false(outcome.receipts.some(({ executor, error }) => executor === taken.id && !error));

  t.is((await getTrial(visitor, await claimTrial(visitor, { secretKey }))).balance, NEAR);
});

test("a claimer cannot add a key, change the code or split the name from the setup", async (t) => {
  const { key } = await newLink();
  const split = await chain.transactions.send(rawClaim(key, stranger.id, { INSERT_NEW_ACCOUNT: chain.freshId() }));
  t.is(split.value, false);

  const accountId = chain.freshId();
  const options = { full_access_keys: [newKey()], contract_bytes: [], limited_access_keys: [] };
  await chain.transactions.send(rawClaim(key, accountId, { options }));
  t.deepEqual(Object.keys(await keysOf(chain.account(accountId))), [key.publicKey]);
  t.not(await getTrial(visitor, { accountId }), null);
});

test("a wallet that claims the link as an ordinary one is refused, and the link still works", async (t) => {
  const { key, secretKey } = await newLink();
  t.not((await drops.claim(key, { account_id: stranger })).value, true);
  t.not((await drops.claim(key, { new_account_id: chain.freshId(), new_public_key: newKey() })).value, true);
  await t.notThrowsAsync(claimTrial(visitor, { secretKey }));
});

test.serial("a holder who sends their own setup in every block of the claim gets the funder's rules", async (t) => {
  const { key } = await newLink();
  const { rules } = await getTrialOffer(visitor, key);
  const accountId = chain.freshId();
  const ownRules = { ...toWireRules(rules), floor: `${NEAR}`, repay: "0" };
  const races = Array.from({ length: 12 }, () => [stranger.prepare(accountId, "setup", ownRules)]);
  const [, ...raced] = await chain.inBlocks([[rawClaim(key, accountId)], ...races]);

  t.true(
    raced.some(([{ ok }]) => ok),
    "one of them came first",
  );
  t.like(await getTrial(visitor, { accountId }), { rules, balance: NEAR, spent: 0n });
  t.deepEqual(await claimTrial(visitor, { secretKey: key.secretKey, accountId }), { accountId });
});

test("until it is set up an account can neither spend nor exit, and anyone can finish it", async (t) => {
  const [account, funder] = [chain.account(chain.freshId(), newKey()), await chain.createAccount()];
  const [{ args }] = (await trialDrop(clientFor(chain, drops.id, funder), { terms: TERMS, codeHash })).calls;
  const filled = JSON.stringify(args)
    .replaceAll("INSERT_NEW_ACCOUNT", account.id)
    .replace("INSERT_TRIAL_PUBLIC_KEY", account.key.publicKey);
  await funder.call(chain.root, "create_account_advanced", filled, { deposit: NEAR });

  const asHolder = async (method) => (await account.tryCall(account, method, {}, { gas: 20n * TGAS })).error.code;
  t.is(await asHolder("execute"), "MethodNotFound");
  t.is(await asHolder("create_account_and_claim"), "MethodNotFound");
  t.is((await funder.tryCall(account, "setup", {}, { gas: 10n * TGAS })).error.code, "GasExceeded");

  await funder.call(account, "setup", {}, { gas: 20n * TGAS });
  t.like(await getTrial(visitor, { accountId: account.id }), { spent: 0n, rules: { funderId: funder.id } });
  t.is((await funder.tryCall(account, "setup", {})).ok, false);
});

test("an unclaimed link's starting balance goes back to the funder", async (t) => {
  const { client, dropId, funder } = await newLink();
  await refundDrop(client, { dropId });
  t.true((await funder.balance()) > near(999.9));
});

test("a call returns the app's answer, or throws the app's error", async (t) => {
  const { holder } = await openTrial();
  t.deepEqual((await send(holder, "get_members")).value, []);
  await t.throwsAsync(send(holder, "fail"), { code: "ContractPanicked", message: /Failed on purpose/ });
});

test("long and binary arguments get the gas that they need", async (t) => {
  const { holder } = await openTrial();
  const call = (args) => callPlan(app.id, { method: "get_members", args, gas: 10n * TGAS });
  const long = call({ text: 'é"'.repeat(2000) });
  t.deepEqual((await callFromTrial(visitor, { ...holder, transactions: [long, long] })).value, []);
  await t.notThrowsAsync(send(holder, "record", { args: new Uint8Array(4000).fill(0xfe) }));
});

test("a call that breaks a rule is refused in plain words, at no cost", async (t) => {
  const { holder, account } = await openTrial();
  await t.throwsAsync(send(holder, "record", { deposit: near(0.5) }), {
    code: "DepositTooHigh",
    message: "This trial account may attach at most 0.1 NEAR to record, not 0.5 NEAR.",
  });
  await t.throwsAsync(send(holder, "join"), { code: "MethodNotAllowed" });
  const transfer = { receiverId: app.id, actions: [transferAction(1n)] };
  await t.throwsAsync(callFromTrial(visitor, { ...holder, transactions: [transfer] }), { code: "ActionNotAllowed" });
  await t.throwsAsync(send(holder, "record", { gas: 220n * TGAS }), { code: "TrialOutOfGas" });
  t.is(await account.balance(), NEAR);
});

test("the holder exits after spending enough, and doing it again changes nothing", async (t) => {
  const { holder, account, funder } = await openTrial();
  const { publicKey: newPublicKey } = newKey();
  await t.throwsAsync(exitTrial(visitor, { ...holder, newPublicKey }), { code: "FloorNotReached" });
  await send(holder, "record", { deposit: near(0.1) });
  t.like(await getTrial(visitor, holder), { leftToSpend: 0n, canExit: true });
  await t.throwsAsync(send(holder, "record"), { code: "TrialOver" });

  const before = await funder.balance();
  t.deepEqual(await exitTrial(visitor, { ...holder, newPublicKey }), { otherKeys: [] });
  t.deepEqual(await exitTrial(visitor, { ...holder, newPublicKey }), { otherKeys: [] });
  t.is((await funder.balance()) - before, near(0.2));
  t.deepEqual(await keysOf(account), { [newPublicKey]: "FullAccess" });
  t.is(await getTrial(visitor, holder), null);
});

test("a trial with no deposits reaches its floor on gas alone", async (t) => {
  const { holder } = await openTrial({ contracts: [{ contractId: app.id }], spend: "0.001 NEAR" });
  for (let calls = 0; calls < 4 && !(await getTrial(visitor, holder)).canExit; calls++) await send(holder, "record");
  t.true((await getTrial(visitor, holder)).canExit);
});

test("the funder can release a holder", async (t) => {
  const { holder, client } = await openTrial();
  await releaseTrial(client, holder);
  t.like(await getTrial(visitor, holder), { canExit: true, rules: { repay: 0n } });
});

test("with repayTo, that account releases a holder, and the creator is told so", async (t) => {
  const payee = await chain.createAccount();
  const { holder, client } = await openTrial({ repayTo: payee.id });
  await t.throwsAsync(releaseTrial(client, holder), { code: "Unauthorized", message: new RegExp(`^Only ${payee}`) });
  await releaseTrial(clientFor(chain, drops.id, payee), holder);
  t.true((await getTrial(visitor, holder)).canExit);
});

test("a holder can exit once the app has kept too much behind a failure, except under the first release's code", async (t) => {
  const rogue = await chain.deployRogue();
  await rogue.misbehave("act", { kind: "failing_promise" });
  const contracts = [{ contractId: rogue.id, maxDeposit: "*" }];
  const { holder, account, client } = await openTrial({ contracts, spend: "0.5 NEAR" });
  const transactions = [callPlan(rogue.id, { method: "act", gas: 20n * TGAS, deposit: near(0.4) })];
  await t.throwsAsync(callFromTrial(visitor, { ...holder, transactions }));
  const { canExit, leftToSpend } = await getTrial(visitor, holder);
  t.true(leftToSpend > near(0.49));
  t.is(canExit, defaultReleaseOf("trial") !== FIRST_RELEASE);
  if (!canExit) await releaseTrial(client, holder);
  const newPublicKey = newKey().publicKey;
  await exitTrial(visitor, { ...holder, newPublicKey });
  t.deepEqual(await keysOf(account), { [newPublicKey]: "FullAccess" });
});

test("terms that could trap a holder, or that are malformed, are refused before anything is paid", async (t) => {
  const client = clientFor(chain, drops.id, stranger);
  const faults = [
    [{ contracts: [] }, /at least one contract/],
    [{ contracts: [{ contractId: app.id, methods: ["a,b"] }] }, /methods of app/],
    [{ contracts: [{ contractId: app.id, methods: [] }] }, /methods of app/],
    [{ contracts: Array(99).fill({ contractId: app.id }) }, /the limit is 1400/],
    [{ spend: "0 NEAR" }, /nothing to spend/],
    [{ spend: "0.75 NEAR" }, /at least 1.05 NEAR/],
    [{ spend: "0.1" }, /has no unit/],
    [{ gasAllowance: "0 NEAR" }, /at least 0.1 NEAR/],
    [{ contracts: [{ contractId: app.id }], spend: "0.3 NEAR" }, /on gas alone/],
  ];
  for (const [change, message] of faults) {
    const parameters = { dropId: newDropId(), links: [], codeHash, terms: { ...TERMS, ...change } };
    await t.throwsAsync(createTrialDrop(client, parameters), { message });
  }
});
