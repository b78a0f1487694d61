import { setTimeout } from "node:timers/promises";
import test from "ava";
import {
  BY_HAND,
  causeOf,
  headerAt,
  heightOf,
  makeBlocks,
  NO_FAULTS,
  refusalOf,
  sendTx,
  startWorld,
  txStatus,
} from "./harsh.js";
import { actions, NEAR, startNode, tokensBurnt } from "./node.js";

const ALWAYS = { count: Infinity };
const kindsOf = (names) => [...new Set(names)].sort();

/** `via` is a client of the pool. */
async function startPooled(t, settings = {}, timing = BY_HAND) {
  const { node, alice } = await startWorld(t);
  if (timing) await node.harden(timing);
  const pool = await node.startPool({ ...NO_FAULTS, ...settings });
  const pay = (overrides) => node.sign(alice, node.root.id, [actions.transfer(NEAR)], overrides);
  return { node, alice, pool, pay, via: node.at(pool.url) };
}

async function include(node, signed) {
  await sendTx(node, signed, "NONE");
  while (!(await txStatus(node, signed)).result) await makeBlocks(node, 1);
}

const post = (url, method, params, signal) =>
  fetch(url, { method: "POST", body: JSON.stringify({ method, params }), signal });

test("members are up to ten blocks apart, and the log says which answered", async (t) => {
  const { node, pool, via } = await startPooled(t, { lagBlocks: 10 });
  await makeBlocks(node, 10);
  const head = await heightOf(node);
  const lags = [];
  for (let asked = 0; asked < 120; asked++) lags.push(head - (await heightOf(via)));
  t.deepEqual(
    [...new Set(lags)].sort((a, b) => a - b),
    [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10],
  );
  t.deepEqual(
    await pool.requests(),
    lags.map((lag) => ({ method: "block", params: { finality: "optimistic" }, fate: "answered", lag })),
  );
});

test("every member knows what happened before the pool started, or before catchUp", async (t) => {
  const { node, pool, via } = await startPooled(t, { lagBlocks: 10 }, null);
  const lowest = async () => Math.min(...(await Promise.all(Array.from({ length: 20 }, () => heightOf(via)))));
  t.true((await lowest()) >= 4);
  await makeBlocks(node, 20);
  const head = await heightOf(node);
  await pool.catchUp();
  t.true((await lowest()) >= head);
});

test("a lagging member answers every method as of its own head", async (t) => {
  const { node, alice, pool, pay, via } = await startPooled(t, { lagBlocks: 10 });
  await makeBlocks(node, 15);
  const signed = await pay();
  await include(node, signed);
  const head = await headerAt(node);
  const [{ chunk_hash }] = (await node.rpc("block", { block_id: head.height })).chunks;
  await pool.pin({ member: "lagging", ...ALWAYS });

  t.is((await via.rpc("status", [])).sync_info.latest_block_height, head.height - 10);
  t.is(await heightOf(via, "final"), head.height - 12);
  t.is((await via.query("view_account", alice.id, { finality: "optimistic" })).amount, `${100n * NEAR}`);
  t.is(causeOf(await txStatus(via, signed)), "UNKNOWN_TRANSACTION");
  t.like(await via.request("block", { block_id: head.height }), {
    httpStatus: 200,
    error: { cause: { name: "UNKNOWN_BLOCK" } },
  });
  t.is(
    causeOf(await via.request("query", { request_type: "view_account", account_id: alice.id, block_id: head.hash })),
    "UNKNOWN_BLOCK",
  );
  t.is(causeOf(await via.request("chunk", { chunk_id: chunk_hash })), "UNKNOWN_CHUNK");

  await makeBlocks(node, 10);
  t.like((await txStatus(via, signed)).result, { final_execution_status: "INCLUDED", status: "Started" });
  t.is((await txStatus(node, signed)).result.final_execution_status, "FINAL");
});

test("a transaction that ran is Expired to a member that has not seen its block, and InvalidChain to one that nearly has", async (t) => {
  const { node, pool, pay, via } = await startPooled(t);
  await makeBlocks(node, 5);
  const { hash: blockHash, height } = await headerAt(node);
  const signed = await pay({ blockHash });
  await include(node, signed);
  await pool.pin({ stalledAt: height - 3 });
  await pool.pin({ stalledAt: height - 1 });
  t.is(refusalOf(await sendTx(via, signed, "INCLUDED")), "Expired");
  t.is(refusalOf(await sendTx(via, signed, "INCLUDED")), "InvalidChain");
  t.truthy((await sendTx(via, signed, "INCLUDED")).result);
  t.deepEqual(
    (await pool.requests()).map(({ error }) => error),
    ["Expired", "InvalidChain", undefined],
  );
});

test("a member checks a transaction against its own stale state", async (t) => {
  const { node, alice, pool, pay, via } = await startPooled(t, {}, { blockMs: 2 });
  const { hash: blockHash, height } = await headerAt(node);
  const { nonce } = await node.accessKey(alice);
  await sendTx(node, await pay(), "FINAL");
  const bob = await node.createAccount();
  await pool.pin({ stalledAt: height, ...ALWAYS });
  const fromBob = await node.sign(bob, alice.id, [actions.transfer(1n)], { blockHash });
  t.deepEqual(refusalOf(await sendTx(via, fromBob, "FINAL")), { SignerDoesNotExist: { signer_id: bob.id } });

  const usedNonce = await node.sign(alice, bob.id, [actions.transfer(1n)], { blockHash, nonce: nonce + 1 });
  t.is(causeOf(await sendTx(via, usedNonce, "FINAL")), "TIMEOUT_ERROR");
  t.is(causeOf(await txStatus(node, usedNonce)), "UNKNOWN_TRANSACTION");
});

test("some members tell the sender when a waiting transaction turns invalid, and the rest time out", async (t) => {
  const { node, alice, pool, pay, via } = await startPooled(t, { dropRate: 1 });
  const [first, nonce] = [await pay(), (await node.accessKey(alice)).nonce + 1];
  const rival = await node.sign(alice, alice.id, [actions.transfer(1n)], { nonce });
  const replies = Array.from({ length: 8 }, () => sendTx(via, rival, "FINAL"));
  while ((await pool.requests()).length < 8) await setTimeout(5);
  await include(node, first);
  await makeBlocks(node, 17);
  t.deepEqual(kindsOf((await Promise.all(replies)).map(causeOf)), ["INVALID_TRANSACTION", "TIMEOUT_ERROR"]);
});

test("a timeout does not mean that the transaction failed", async (t) => {
  const { node, pay, via } = await startPooled(t, { timeoutBlocks: 4 }, { blockMs: 2 });
  const signed = await pay();
  t.like(await sendTx(via, signed, "FINAL"), { httpStatus: 408, error: { cause: { info: { cause: "PENDING" } } } });
  t.deepEqual((await txStatus(node, signed, "FINAL")).result.status, { SuccessValue: "" });
});

for (const [fault, seen, takesEffect] of [
  ["request-lost", "fetch failed", false],
  ["reply-lost", "fetch failed", true],
  ["502-before", 502, false],
  ["502-after", 502, true],
  ["429", 429, false],
  ["dropped", 408, false],
  ["untracked-shard", 200, false],
]) {
  test(`with ${fault}, the sender sees ${seen} and the transaction ${takesEffect ? "runs" : "does not run"}`, async (t) => {
    const { node, pool, pay } = await startPooled(t, {}, { blockMs: 2 });
    const signed = await pay();
    await pool.pin({ fault });
    const response = await post(pool.url, "send_tx", { signed_tx_base64: signed }).catch((error) => error);
    t.is(response.status ?? response.message, seen);
    t.is("result" in (await txStatus(node, signed, "INCLUDED")), takesEffect);
    t.like(await pool.requests(), [{ method: "send_tx", fate: fault }]);
  });
}

test("with no-reply, the transaction runs and the sender waits until it gives up", async (t) => {
  const { node, pool, pay } = await startPooled(t, {}, { blockMs: 2 });
  const [signed, patience] = [await pay(), new AbortController()];
  await pool.pin({ fault: "no-reply" });
  const waiting = post(pool.url, "send_tx", { signed_tx_base64: signed }, patience.signal);
  while (!(await txStatus(node, signed, "FINAL")).result);
  patience.abort();
  await t.throwsAsync(waiting, { any: true, name: "AbortError" });
});

test("a member that does not track the shard says so in each method's own way", async (t) => {
  const { node, alice, pay, via } = await startPooled(t, { untrackedShardRate: 1 });
  const signed = await pay();
  t.deepEqual((await sendTx(via, signed, "FINAL")).error.cause, { name: "DOES_NOT_TRACK_SHARD" });
  t.is(causeOf(await txStatus(via, signed)), "DOES_NOT_TRACK_SHARD");
  t.is(
    causeOf(await via.request("query", { request_type: "view_account", account_id: alice.id, finality: "final" })),
    "UNAVAILABLE_SHARD",
  );
  t.is(causeOf(await via.request("chunk", { block_id: await heightOf(node), shard_id: 1 })), "UNKNOWN_CHUNK");
  t.is(await heightOf(via), await heightOf(node));
});

test("a pin waits for its method, and unpin ends it", async (t) => {
  const { pool } = await startPooled(t);
  await pool.pin({ method: "health", fault: "502-before", ...ALWAYS });
  const statusOf = async (method) => (await post(pool.url, method, [])).status;
  t.deepEqual([await statusOf("status"), await statusOf("health"), await statusOf("health")], [200, 502, 502]);
  await pool.unpin();
  t.is(await statusOf("health"), 200);
  await t.throwsAsync(pool.pin({ fault: "fire" }), { message: /^A pin's fault must be one of request-lost/ });
});

test("over the limit, a 429 has no Retry-After and no CORS headers, until the window has passed", async (t) => {
  const { pool } = await startPooled(t, { requestsPerMinute: 3, windowMs: 3_600_000 });
  const ask = () => post(pool.url, "health", []);
  const [first, , third, fourth] = [await ask(), await ask(), await ask(), await ask()];
  t.deepEqual([third.status, fourth.status], [200, 429]);
  t.is(first.headers.get("access-control-allow-origin"), "*");
  t.deepEqual(
    [...fourth.headers.keys()].filter((name) => /retry|access-control/.test(name)),
    [],
  );
  await pool.set({ windowMs: 20 });
  await setTimeout(30);
  t.is((await ask()).status, 200);
});

test("a seed fixes the faults, and they can be switched off while the pool runs", async (t) => {
  const { pool } = await startPooled(t);
  async function fates(settings) {
    await pool.set(settings);
    for (let asked = 0; asked < 40; asked++) await post(pool.url, "health", []).catch(() => {});
    return (await pool.requests()).slice(-40).map(({ fate }) => fate);
  }
  const first = await fates({ seed: 7, lossRate: 0.3, badGatewayRate: 0.4 });
  t.deepEqual(kindsOf(first), ["502-after", "502-before", "answered", "reply-lost", "request-lost"]);
  t.deepEqual(await fates({ seed: 7 }), first);
  t.notDeepEqual(await fates({ seed: 8 }), first);
  t.deepEqual(kindsOf(await fates(NO_FAULTS)), ["answered"]);
  await t.throwsAsync(pool.set({ lossRate: 5 }), { message: "lossRate must be a number from 0 to 1, not 5" });
});

test("old blocks, state and transactions are pruned, while status claims thousands of blocks more", async (t) => {
  const { node, alice, pay, via } = await startPooled(t, { keptBlocks: 100 });
  const signed = await pay();
  await include(node, signed);
  await node.rpc("sandbox_fast_forward", { delta_height: 5000 });
  const kept = (await heightOf(node)) - 100;
  const stateAt = (block_id) => via.request("query", { request_type: "view_account", account_id: alice.id, block_id });

  t.is((await via.rpc("status", [])).sync_info.earliest_block_height, kept - 3000);
  t.is((await stateAt(kept)).result.block_height, kept);
  t.is(causeOf(await stateAt(kept - 1)), "GARBAGE_COLLECTED_BLOCK");
  t.is(causeOf(await stateAt(kept - 3001)), "UNKNOWN_BLOCK");
  t.is((await via.header(kept)).height, kept);
  t.like(await via.request("block", { block_id: kept - 1 }), {
    httpStatus: 422,
    error: { cause: { name: "UNKNOWN_BLOCK" } },
  });
  t.is(causeOf(await via.request("chunk", { block_id: kept - 1, shard_id: 1 })), "UNKNOWN_BLOCK");
  t.is(causeOf(await txStatus(via, signed)), "UNKNOWN_TRANSACTION");
  t.truthy(refusalOf(await sendTx(via, signed, "FINAL")).InvalidNonce, "the node cannot tell that it ran");
});

test("a member keeps its final block, however few it keeps", async (t) => {
  const { node, via } = await startPooled(t, { keptBlocks: 0 });
  await makeBlocks(node, 5);
  t.is(await heightOf(via, "final"), (await heightOf(node)) - 2);
});

test("in front of an instant chain, a pool counts requests and balances stay exact", async (t) => {
  const { node, alice, pool, pay, via } = await startPooled(t, {}, null);
  const { result } = await sendTx(via, await pay());
  t.is(await via.balance(alice.id), 99n * NEAR - tokensBurnt(result));
  t.deepEqual(
    (await pool.requests()).map(({ method }) => method),
    ["send_tx", "query"],
  );

  const signed = await pay();
  await makeBlocks(node, 5);
  await pool.set({ lagBlocks: 3 });
  await pool.pin({ member: "lagging" });
  t.is((await sendTx(via, signed)).result.final_execution_status, "FINAL");
});

test("a pool has none of the sandbox's methods", async (t) => {
  const { via } = await startPooled(t);
  for (const method of ["sandbox_fast_forward", "localnet_harden"])
    t.is(causeOf(await via.request(method, {})), "METHOD_NOT_FOUND");
});

test("startLocalnet sets up on instant blocks, and then gives the pool's address", async (t) => {
  let chunksInSetUp;
  const setUp = async ({ rpcUrl }) => {
    chunksInSetUp = (await (await post(rpcUrl, "block", { finality: "final" })).json()).result.chunks.length;
  };
  const node = await startNode({}, { harsh: { ...NO_FAULTS, blockMs: 5 }, setUp });
  t.deepEqual([chunksInSetUp, (await node.rpc("block", { finality: "final" })).chunks.length], [1, 10]);
  t.is((await node.pool.requests()).length, 1);
  await node.stop();
  for (const url of [node.rpcUrl, node.chainUrl, node.historyUrl]) await t.throwsAsync(fetch(url));
});
