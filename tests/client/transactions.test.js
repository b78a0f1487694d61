import test from "ava";
import { KeyPair } from "near-api-js-6";
import {
  addFullAccessKeyAction,
  callPlan,
  getAccessKey,
  getAccount,
  keySigner,
  rpc,
  sendTransaction,
  signTransaction,
  transact,
  transferAction,
  view,
} from "../../src/client/index.ts";
import { NEAR, startChainWith, TGAS } from "../support/index.js";
import { clientFor, faultyClientFor } from "./clients.js";
import { forgetting, inTurn, rpcError, startFaultyNode } from "./faulty-node.js";

const { chain, recorder } = await startChainWith("recorder");
test.after.always(() => chain.stop());

async function payment(t, retry) {
  const [payer, payee] = await Promise.all([chain.createAccount(), chain.createAccount()]);
  const before = await payee.balance();
  return {
    ...(await faultyClientFor(t, recorder, payer, retry)),
    payer,
    plan: { receiverId: payee.id, actions: [transferAction(NEAR)] },
    timesPaid: async () => Number(((await payee.balance()) - before) / NEAR),
  };
}

const nonceUsed = rpcError("INVALID_TRANSACTION", {
  TxExecutionError: { InvalidTxError: { InvalidNonce: { tx_nonce: 1, ak_nonce: 1 } } },
});

test.serial("a payment is made once through lost, late, garbled and rate-limited replies", async (t) => {
  const { node, client, plan, timesPaid } = await payment(t, { timeoutMs: 700 });
  node.fault = inTurn("send_tx", ["drop-request", "rate-limit", "drop-reply", "garbage", "hang"]);
  await transact(client, { plan });
  t.is(await timesPaid(), 1);
  const sent = node.requests.filter(({ method }) => method === "send_tx");
  t.true(sent.length >= 6);
  t.is(new Set(sent.map(({ body }) => body)).size, 1);
});

test("a used nonce after a lost reply is not taken for a dropped transaction, even by a node that lags", async (t) => {
  const { node, client, plan, timesPaid } = await payment(t);
  const faults = [inTurn("send_tx", ["drop-reply", nonceUsed]), inTurn("tx", [rpcError("UNKNOWN_TRANSACTION")])];
  node.fault = (method) => faults[0](method) ?? faults[1](method);
  await transact(client, { plan });
  t.is(await timesPaid(), 1);
});

test("a journal finishes a payment whose reply never came", async (t) => {
  const { node, client, plan, timesPaid } = await payment(t, { attempts: 2 });
  const journal = new Map();
  node.fault = inTurn("send_tx", ["drop-reply", "drop-reply"]);
  await t.throwsAsync(transact(client, { plan, journal }), { code: "NetworkUnavailable" });
  const { hash } = await transact(client, { plan, journal });
  t.is(hash, journal.get("transaction").hash);
  t.is(await timesPaid(), 1);
});

test("nothing is sent if the journal cannot be written", async (t) => {
  const { client, plan, timesPaid } = await payment(t);
  const journal = { get: () => undefined, set: () => Promise.reject(new Error("The disk is full")) };
  await t.throwsAsync(transact(client, { plan, journal }), { message: "The disk is full" });
  t.is(await timesPaid(), 0);
});

test("a transaction that was overtaken is dropped, and its step is signed again", async (t) => {
  const { client, plan, timesPaid } = await payment(t);
  const overtaken = await signTransaction(client, plan);
  await transact(client, { plan: callPlan(recorder.id, { method: "record", gas: 30n * TGAS }) });
  await t.throwsAsync(sendTransaction(client, overtaken), { code: "TransactionDropped" });
  await transact(client, { plan, journal: new Map([["transaction", overtaken]]) });
  t.is(await timesPaid(), 1);
});

test("a transaction older than the node's memory is never signed again on a guess", async (t) => {
  const { node, client, plan, timesPaid } = await payment(t);
  const journal = new Map();
  await transact(client, { plan, journal });
  node.fault = forgetting(journal);
  await t.throwsAsync(transact(client, { plan, journal }), { code: "OutcomeUnknown" });
  t.is(await timesPaid(), 1);
});

test("an expired transaction whose nonce is unused is signed again", async (t) => {
  const { node, client, plan, timesPaid } = await payment(t);
  const journal = new Map([["transaction", await signTransaction(client, plan)]]);
  node.fault = forgetting(journal);
  await transact(client, { plan, journal });
  t.is(await timesPaid(), 1);
});

test("equal payments in flight at once, from two programs with one key, are each made", async (t) => {
  const { client, payer, plan, timesPaid } = await payment(t);
  const clients = [client, clientFor(recorder, payer)];
  await Promise.all(Array.from({ length: 8 }, (_, index) => transact(clients[index % 2], { plan })));
  t.is(await timesPaid(), 8);
});

test("a read after a write waits for a node that has seen the write", async (t) => {
  const { node, client, plan } = await payment(t);
  const request = { request_type: "view_account", account_id: plan.receiverId, finality: "optimistic" };
  const stale = { result: await rpc(client, "query", request) };
  await transact(client, { plan });
  node.fault = inTurn("query", [stale, stale]);
  t.like(await getAccount(client, { accountId: plan.receiverId }), { balance: BigInt(stale.result.amount) + NEAR });
});

test("a gas key with limits reads as limited, and so does a permission of an unknown kind", async (t) => {
  const { node, client, payer } = await payment(t);
  const read = (permission) => {
    node.fault = inTurn("query", [{ result: { nonce: 1, permission } }]);
    return getAccessKey(client, { accountId: payer.id, publicKey: payer.key.publicKey });
  };
  const purse = { balance: "5", num_nonces: 2 };
  t.like(
    await read({ GasKeyFunctionCall: { ...purse, allowance: null, receiver_id: "app.near", method_names: ["a"] } }),
    {
      limits: { allowance: null, receiverId: "app.near", methodNames: ["a"] },
      isGasKey: true,
    },
  );
  t.like(await read({ GasKeyFullAccess: purse }), { limits: null, isGasKey: true });
  t.not((await read({ SomethingNew: {} })).limits, null);
});

test("a secp256k1 key can sign", async (t) => {
  const { client, payer, plan, timesPaid } = await payment(t);
  const signer = keySigner({ accountId: payer.id, secretKey: KeyPair.fromRandom("secp256k1").toString() });
  await t.throwsAsync(transact({ ...client, signer }, { plan }), { code: "AccessKeyNotFound" });
  await transact(client, { plan: { receiverId: payer.id, actions: [addFullAccessKeyAction(signer.publicKey)] } });
  await transact({ ...client, signer }, { plan });
  t.is(await timesPaid(), 1);
});

test("a request moves on to the next address, and an outage names the host but not its API key", async (t) => {
  const down = await startFaultyNode(chain.rpcUrl);
  t.teardown(down.stop);
  down.fault = () => "drop-request";
  const downUrl = `${down.url}/?apiKey=hunter2`;
  t.truthy(
    await getAccount(clientFor(recorder, undefined, { rpcUrl: [downUrl, chain.rpcUrl] }), { accountId: recorder.id }),
  );
  const outage = getAccount(clientFor(recorder, undefined, { rpcUrl: downUrl }), { accountId: recorder.id });
  const { message } = await t.throwsAsync(outage, { code: "NetworkUnavailable", message: /127\.0\.0\.1.*10 tries/ });
  t.notRegex(message, /hunter2/);
});

test("each way of failing has its own code", async (t) => {
  const { client, payer, plan } = await payment(t);
  const call = (receiverId, method) => transact(client, { plan: callPlan(receiverId, { method, gas: 30n * TGAS }) });
  await t.throwsAsync(call(recorder.id, "fail"), { code: "ContractPanicked", message: /Failed on purpose/ });
  await t.throwsAsync(call(recorder.id, "absent"), { code: "MethodNotFound" });
  await t.throwsAsync(call(payer.id, "record"), { code: "ContractNotFound" });
  await t.throwsAsync(call("nobody.test.near", "record"), { code: "AccountNotFound" });
  await t.throwsAsync(view(client, { method: "fail" }), { code: "ContractPanicked", message: /Failed on purpose/ });
  await t.throwsAsync(view(client, { method: "absent" }), { code: "MethodNotFound" });
  await t.throwsAsync(view(client, { contractId: payer.id, method: "any" }), { code: "ContractNotFound" });
  await t.throwsAsync(view(client, { contractId: "nobody.test.near", method: "any" }), { code: "AccountNotFound" });
  const tooMuch = { ...plan, actions: [transferAction(5000n * NEAR)] };
  await t.throwsAsync(transact(client, { plan: tooMuch }), {
    code: "NotEnoughBalance",
    message: /needs 5000\.\d+ NEAR/,
  });
  await t.throwsAsync(transact(clientFor(recorder), { plan }), { code: "SignerMissing" });
});
