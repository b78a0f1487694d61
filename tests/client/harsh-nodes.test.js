// One fault of a public node at a time. exactly-once.test.js mixes them.
import test from "ava";
import {
  claimLink,
  createDrop,
  generateKeyPair,
  getAccount,
  newDropId,
  previewLink,
  refundDrop,
  resumeTransaction,
  signTransaction,
  transact,
  transferAction,
} from "../../src/client/index.ts";
import { NEAR, startChainWith } from "../support/index.js";
import { BLOCK_MS, clientFor, retryAtBlockPace } from "./clients.js";
import { inTurn, rpcError, startFaultyNode } from "./faulty-node.js";

const { chain, drops } = await startChainWith("drops");
await chain.harden({ seed: 1, blockMs: BLOCK_MS, overtakeRate: 0 });
test.after.always(() => chain.stop());

async function behindPool(t, settings) {
  const [payer, payee] = await Promise.all([chain.createAccount(), chain.createAccount()]);
  const pool = await chain.startPool({ lagBlocks: 0, lossRate: 0, badGatewayRate: 0, ...settings });
  t.teardown(() => pool.stop());
  const before = await payee.balance();
  return {
    pool,
    payer,
    payee,
    newClient: (account, options) =>
      clientFor(drops, account, { rpcUrl: pool.url, retry: retryAtBlockPace, ...options }),
    plan: { receiverId: payee.id, actions: [transferAction(NEAR)] },
    /** Once anything that is still on its way has landed. */
    timesPaid: () => chain.waitBlocks(10).then(async () => Number(((await payee.balance()) - before) / NEAR)),
  };
}

/** The next requests meet a member that knows nothing of what `work` does. */
async function stallDuring(pool, count, work) {
  const stalledAt = await chain.height();
  const result = await work();
  await pool.pin({ stalledAt, count });
  return result;
}

async function fundLink(funder, drop = { near: "1 NEAR" }) {
  const [link, dropId] = [generateKeyPair(), newDropId()];
  await createDrop(clientFor(drops, funder, { retry: retryAtBlockPace }), { dropId, drop, links: [link] });
  return { ...link, dropId };
}

test("a lost reply, and then nodes that call the transaction expired, pay once", async (t) => {
  const { pool, payer, newClient, plan, timesPaid } = await behindPool(t);
  const stalledAt = await chain.height();
  await chain.waitBlocks(10);
  const journal = {
    get: () => undefined,
    async set() {
      if (this.isPinned) return;
      this.isPinned = true;
      await pool.pin({ method: "send_tx", fault: "reply-lost" });
      await pool.pin({ stalledAt, count: 7 });
    },
  };
  await transact(newClient(payer), { plan, journal });
  t.is(await timesPaid(), 1);
});

test("a payment that ran is found although its key has moved on, and every lookup meets a node that is behind", async (t) => {
  const { pool, payer, newClient, plan, timesPaid } = await behindPool(t);
  const [journal, stalledAt] = [new Map(), await chain.height()];
  const { hash } = await transact(newClient(payer), { plan, journal });
  await payer.transfer(chain.root, 1n);
  await pool.pin({ method: "send_tx", stalledAt: stalledAt - 5 });
  await pool.pin({ method: "tx", stalledAt, count: 5 });
  t.like(await transact(newClient(payer), { plan, journal }), { hash });
  t.is(await timesPaid(), 1);
});

test("a transaction is dropped once the chain shows that its nonce went to another", async (t) => {
  const { payer, newClient, plan, timesPaid } = await behindPool(t);
  const client = newClient(payer);
  const overtaken = await signTransaction(client, plan);
  await chain.waitBlocks(20);
  await transact(client, { plan });
  await chain.waitBlocks(20);
  t.is(await resumeTransaction(newClient(payer), overtaken), null);
  t.is(await timesPaid(), 1);
});

test("an unsent transaction of the first journal format, whose block is forgotten, is signed again with its nonce", async (t) => {
  const { payer, newClient, plan, timesPaid } = await behindPool(t, { keptBlocks: 40, overstatedBlocks: 0 });
  const { signedAt: _, ...old } = await signTransaction(newClient(payer), plan);
  await chain.waitBlocks(45);
  const node = await startFaultyNode(newClient().rpcUrls[0]);
  t.teardown(node.stop);
  const expired = rpcError("INVALID_TRANSACTION", { TxExecutionError: { InvalidTxError: "Expired" } });
  node.fault = (_, params) => (params.signed_tx_base64 === old.base64 ? expired : undefined);
  const journal = new Map([["transaction", old]]);
  await transact(newClient(payer, { rpcUrl: node.url }), { plan, journal });
  t.like(journal.get("transaction"), { nonce: old.nonce, replaces: [old.hash] });
  t.is(await timesPaid(), 1);
});

test("InvalidChain and DOES_NOT_TRACK_SHARD are a node's passing state, and the next address is tried", async (t) => {
  const { pool, payer, newClient, plan, timesPaid } = await behindPool(t);
  const node = await startFaultyNode(pool.url);
  t.teardown(node.stop);
  const invalidChain = rpcError("INVALID_TRANSACTION", { TxExecutionError: { InvalidTxError: "InvalidChain" } });
  node.fault = inTurn("send_tx", [invalidChain, invalidChain]);
  await transact(newClient(payer, { rpcUrl: node.url }), { plan });
  node.fault = (method) => (method === "send_tx" ? rpcError("DOES_NOT_TRACK_SHARD") : undefined);
  await transact(newClient(payer, { rpcUrl: [node.url, pool.url] }), { plan });
  t.is(await timesPaid(), 2);
});

test("a node that has not seen the payer's NEAR arrive does not make a payment fail", async (t) => {
  const { pool, payer, payee, newClient } = await behindPool(t);
  const client = newClient(payer);
  await transact(client, { plan: { receiverId: payee.id, actions: [transferAction(1n)] } });
  const stalledAt = await chain.height();
  await chain.root.transfer(payer, 5000n * NEAR);
  await pool.pin({ stalledAt, count: 4 });
  await t.notThrowsAsync(transact(client, { plan: { receiverId: payee.id, actions: [transferAction(4000n * NEAR)] } }));
});

test("a link made a moment ago is not called used by a node that is behind, and a used one is", async (t) => {
  const { pool, payer, payee, newClient, timesPaid } = await behindPool(t);
  const link = await stallDuring(pool, 5, () => fundLink(payer));
  t.like(await previewLink(newClient(), link), { near: NEAR });
  await claimLink(newClient(), { ...link, accountId: payee.id });
  t.is(await timesPaid(), 1);
  await t.throwsAsync(previewLink(newClient(), link), { code: "UnknownKey" });
});

test("a program that starts a moment after another sees what that one did", async (t) => {
  const { pool, payer, newClient } = await behindPool(t);
  const { dropId, publicKey } = await stallDuring(pool, 5, () => fundLink(payer));
  t.like(await refundDrop(newClient(payer), { dropId }), { publicKeys: [publicKey] });
});

test("NEAR for new accounts only is shown as such, and reported as withheld", async (t) => {
  const { payer, payee, newClient, timesPaid } = await behindPool(t);
  const link = await fundLink(payer, { near: "1 NEAR", nearOnlyForNewAccounts: true });
  t.like(await previewLink(newClient(), link), { near: NEAR, nearOnlyForNewAccounts: true });
  t.like(await claimLink(newClient(), { ...link, accountId: payee.id }), { withheldNear: NEAR, assets: [] });
  t.is(await timesPaid(), 0);
});

test("a rate limit is outwaited however few tries are allowed, at the node's pace, and told once", async (t) => {
  const { pool, payee, newClient } = await behindPool(t, { requestsPerMinute: 20, windowMs: 2000 });
  let notices = 0;
  const client = newClient(undefined, { retry: { ...retryAtBlockPace, attempts: 1 }, onSlowDown: () => notices++ });
  for (let read = 0; read < 50; read++) t.truthy(await getAccount(client, { accountId: payee.id }));
  t.is(notices, 1);
  t.true((await pool.requests()).filter(({ fate }) => fate === "429").length < 30);
});

test("a node that only ever says 'too many requests' is given up on", async (t) => {
  const { pool, payee, newClient } = await behindPool(t);
  await pool.pin({ fault: "429", count: Infinity });
  const client = newClient(undefined, { retry: { ...retryAtBlockPace, rateLimitWaitMs: 300 } });
  await t.throwsAsync(getAccount(client, { accountId: payee.id }), {
    code: "NetworkUnavailable",
    message: /rate limited/,
  });
});
