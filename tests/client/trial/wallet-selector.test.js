// The trial module inside the real wallet selector. tests/examples/guest-book.test.js runs it in a browser.
import test from "ava";
import { formatLink, newDropId } from "../../../src/client/index.ts";
import { claimTrial, createTrialDrop, exitTrial } from "../../../src/client/trial/index.ts";
import { addAppKeys } from "../../../src/client/trial/app-keys.ts";
import { near, newKeys, newKey, TGAS } from "../../support/index.js";
import { actionCreators, CLAIM_PAGE, openSelector } from "./selector.js";
import { clientFor, keysOf, startTrialChain } from "./support.js";

const { chain, drops, app, funder, codeHash } = await startTrialChain();

const keys = newKeys(11);
await createTrialDrop(clientFor(chain, drops.id, funder), {
  dropId: newDropId(),
  links: keys.map(({ publicKey }) => ({ publicKey })),
  codeHash,
  terms: { contracts: [{ contractId: app.id, maxDeposit: "0.1 NEAR" }], startingBalance: "1 NEAR", spend: "0.1 NEAR" },
});
test.after.always(() => chain.stop());

const linkTo = (contractId, { secretKey }) => formatLink({ page: "http://127.0.0.1/app/", contractId, secretKey });
const call = (method, deposit = 0n) => actionCreators.functionCall(method, {}, 20n * TGAS, deposit);
const valueOf = ({ status }) => atob(status.SuccessValue);

const visit = (options) => openSelector({ drops, app, ...options });

/** The selector swallows a failed sign-in, so this joins the same one to hear of it. */
async function untilSignedIn({ selector, wallet }) {
  const [event] = await Promise.all([new Promise((resolve) => selector.on("signedIn", resolve)), wallet.signIn({})]);
  return event;
}

async function signedInVisit() {
  const key = keys.pop();
  const opened = await visit({ link: linkTo(drops.id, key) });
  const { accounts } = await untilSignedIn(opened);
  return { ...opened, key, accountId: accounts[0].accountId };
}

test("a link signs the visitor in by itself, and they stay signed in until they sign out", async (t) => {
  const { stored, accountId, key } = await signedInVisit();
  const later = await visit({ stored });
  t.like(later.selector.store.getState().accounts, [{ accountId, publicKey: key.publicKey }]);
  await later.wallet.signOut();
  t.false([...stored.values()].join().includes(key.secretKey));
  t.false((await visit({ stored })).selector.isSignedIn());

  const elsewhere = await visit({ link: linkTo(drops.id, key) });
  t.like(await elsewhere.wallet.signIn({}), [{ accountId }]);
});

test("the link of an account that was opened on the claim page signs in too", async (t) => {
  const key = keys.pop();
  const { accountId } = await claimTrial(clientFor(chain, drops.id), { ...key, accountId: chain.freshId() });
  const { wallet } = await visit({ link: linkTo(accountId, key) });
  t.like(await wallet.signIn({}), [{ accountId }]);
});

test("an unknown link is reported, and the earlier account is kept", async (t) => {
  const { stored, accountId } = await signedInVisit();
  const { wallet, notices } = await visit({ stored, link: linkTo(drops.id, newKey()) });
  await t.throwsAsync(wallet.signIn({}), { code: "UnknownKey" });
  t.like(notices, [{ kind: "sign-in-failed" }]);
  t.like(await wallet.getAccounts(), [{ accountId }]);
});

test("each transaction gets its own result, in the shapes of old selectors and new", async (t) => {
  const { wallet } = await signedInVisit();
  const old = { type: "FunctionCall", params: { methodName: "record", args: {}, gas: `${20n * TGAS}`, deposit: "0" } };
  const transactions = [[call("get_members")], [old], [call("get_requests")]].map((actions) => ({
    receiverId: app.id,
    actions,
  }));
  t.deepEqual((await wallet.signAndSendTransactions({ transactions })).map(valueOf), ["[]", "", "[]"]);
});

test("calls made at once all go through, though the allowance could not buy their gas together", async (t) => {
  const { wallet } = await signedInVisit();
  const actions = [actionCreators.functionCall("get_members", {}, 100n * TGAS, 0n)];
  const outcomes = await Promise.all([1, 2, 3].map(() => wallet.signAndSendTransaction({ actions })));
  t.deepEqual(outcomes.map(valueOf), ["[]", "[]", "[]"]);
});

test("a broken rule is told to the visitor, and the app's own failure is left to the app", async (t) => {
  const { wallet, notices } = await signedInVisit();
  await t.throwsAsync(wallet.signAndSendTransaction({ actions: [call("fail")] }), { message: /Failed on purpose/ });
  await t.throwsAsync(wallet.signAndSendTransaction({ receiverId: funder.id, actions: [call("record")] }));
  await t.throwsAsync(wallet.signAndSendTransaction({ actions: [actionCreators.transfer(1n)] }));
  t.deepEqual(
    notices.map(({ kind, error }) => `${kind} ${error.code}`),
    ["call-refused ContractNotAllowed", "call-refused ActionNotAllowed"],
  );
});

test("the exit is offered when it is due, and an exit elsewhere signs the visitor out", async (t) => {
  const { wallet, notices, stored, accountId, key } = await signedInVisit();
  await wallet.signAndSendTransaction({ actions: [call("record", near(0.1))] });
  const exitUrl = formatLink({ page: CLAIM_PAGE, contractId: accountId, secretKey: key.secretKey });
  t.like(notices, [{ kind: "exit-due", exitUrl }]);

  await exitTrial(clientFor(chain, drops.id), { ...key, accountId, newPublicKey: newKey().publicKey });
  t.false((await visit({ stored })).selector.isSignedIn());
});

test("a visitor who keeps the account comes back signed in, with a key that can only call the app", async (t) => {
  const { wallet: trialWallet, stored, accountId, key } = await signedInVisit();
  await trialWallet.signAndSendTransaction({ actions: [call("record", near(0.1))] });
  const owner = chain.account(accountId, newKey());
  await exitTrial(clientFor(chain, drops.id), { ...key, accountId, newPublicKey: owner.key.publicKey });
  const addKeys = () => addAppKeys(clientFor(chain, drops.id, owner), [drops.id, app.id]);
  const secretKey = await addKeys();
  t.is(await addKeys(), secretKey);
  const limited = Object.values(await keysOf(owner)).flatMap(({ FunctionCall }) => FunctionCall?.receiver_id ?? []);
  t.deepEqual(limited.sort(), [app.id, drops.id].sort());

  await untilSignedIn(await visit({ stored, link: linkTo(accountId, { secretKey }) }));
  const { wallet } = await visit({ stored });
  t.like(await wallet.getAccounts(), [{ accountId }]);
  t.is(await wallet.getTrial(), null);
  const { transaction, status } = await wallet.signAndSendTransaction({ actions: [call("record")] });
  t.deepEqual([transaction.signer_id, transaction.receiver_id, "SuccessValue" in status], [accountId, app.id, true]);
  await t.throwsAsync(wallet.signAndSendTransaction({ actions: [call("record", 1n)] }), { code: "WalletNeeded" });
});

test("an app can run the exit itself", async (t) => {
  const { selector, wallet, accountId } = await signedInVisit();
  const key = newKey();
  await wallet.signAndSendTransaction({ actions: [call("record", near(0.1))] });
  await wallet.exit({ newPublicKey: key.publicKey });
  t.is(await chain.account(accountId).accessKey(key), "FullAccess");
  t.false(selector.isSignedIn());
});
