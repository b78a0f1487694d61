import test from "ava";
import { assemble, REGISTER } from "./contract.js";
import {
  BY_HAND,
  causeOf,
  hashOf,
  headerAt,
  heightOf,
  makeBlocks,
  refusalOf,
  sendTx,
  startWorld,
  txStatus,
} from "./harsh.js";
import { actions, NEAR, outcomesOf, startNode, tokensBurnt, valueOf } from "./node.js";

const pay = (node, from, overrides) => node.sign(from, node.root.id, [actions.transfer(NEAR)], overrides);

/** The level that a transaction shows after each block, until it is FINAL. */
async function levelsOf(node, signed) {
  const levels = [];
  while (levels.at(-1) !== "FINAL") {
    await makeBlocks(node, 1);
    const reply = await txStatus(node, signed);
    levels.push(causeOf(reply) ?? reply.result.final_execution_status);
  }
  return levels;
}

test("blocks come on a timer, with nothing to do and no faster than asked", async (t) => {
  const { node } = await startWorld(t);
  await node.harden({ blockMs: 20, missedBlockRate: 0 });
  const start = await headerAt(node);
  while ((await heightOf(node)) < start.height + 11);
  const [first, last] = [await node.header(start.height + 1), await node.header(start.height + 11)];
  t.true(BigInt(last.timestamp_nanosec) - BigInt(first.timestamp_nanosec) >= 180_000_000n);
});

test("final is two blocks behind, and what came before the timer stays final", async (t) => {
  const { node } = await startWorld(t);
  await node.harden(BY_HAND);
  const start = await heightOf(node);
  t.is(await heightOf(node, "final"), start);
  await makeBlocks(node, 5);
  t.deepEqual([await heightOf(node, "near-final"), await heightOf(node, "final")], [start + 4, start + 3]);
  t.is((await headerAt(node)).last_final_block, (await node.header(start + 3)).hash);
  t.is((await node.query("view_account", "test.near")).block_height, start + 3);
});

test("a transaction is unknown while it waits, and only FINAL has its refund", async (t) => {
  const { node, alice } = await startWorld(t);
  await node.harden({ ...BY_HAND, inclusionBlocks: 1, refundBlocks: 1 });
  const signed = await pay(node, alice);
  t.deepEqual((await sendTx(node, signed, "NONE")).result, { final_execution_status: "NONE" });
  t.deepEqual(await levelsOf(node, signed), [
    "UNKNOWN_TRANSACTION",
    "INCLUDED",
    "EXECUTED_OPTIMISTIC",
    "EXECUTED",
    "EXECUTED",
    "EXECUTED",
    "FINAL",
  ]);
  t.deepEqual(await node.heights((await txStatus(node, signed)).result), [0, 1, 3]);
});

test("each wait_until answers at its own level, and the default leaves a balance short", async (t) => {
  const code = (id) =>
    assemble({ a: (host) => [host.promise_return(host.promise_create(id, "b", "", 0n, 5e12))], b: () => [] });
  const { node, alice } = await startWorld(t, code);
  const bob = await node.createAccount();
  await node.harden({ blockMs: 5, missedBlockRate: 0 });
  const send = async (level) => (await sendTx(node, await node.sign(bob, alice.id, [actions.call("a")]), level)).result;

  const [before, result] = [await node.balance(bob.id), await send(undefined)];
  t.is(result.final_execution_status, "EXECUTED");
  const block_id = result.receipts_outcome.at(-1).block_hash;
  t.true(BigInt((await node.query("view_account", bob.id, { block_id })).amount) < before - NEAR / 20n);

  t.like(await send("INCLUDED"), { final_execution_status: "INCLUDED", status: "Started", receipts_outcome: [] });
  t.like(await send("INCLUDED_FINAL"), { final_execution_status: "EXECUTED" });
  const transfer = await sendTx(node, await pay(node, bob), "EXECUTED_OPTIMISTIC");
  t.is(transfer.result.final_execution_status, "EXECUTED_OPTIMISTIC");

  const aliceBefore = await node.balance(alice.id);
  const { result: final } = await sendTx(node, await pay(node, alice), "FINAL");
  t.is(await node.balance(alice.id), aliceBefore - NEAR - tokensBurnt(final));
});

test("a transaction that turns invalid while it waits is dropped, and its sender gets a timeout", async (t) => {
  const { node, alice } = await startWorld(t);
  const spendMost = () => node.sign(alice, node.root.id, [actions.transfer(60n * NEAR)]);
  const [first, second] = [await spendMost(), await spendMost()];
  await node.harden({ ...BY_HAND, inclusionBlocks: 1 });
  const pool = await node.startPool();
  await pool.pin({ count: Infinity });
  await sendTx(node, first, "NONE");
  const waiting = sendTx(node.at(pool.url), second, "INCLUDED");
  while ((await pool.requests()).length === 0) await heightOf(node);
  await makeBlocks(node, 17);
  t.like(await waiting, {
    httpStatus: 408,
    error: { cause: { name: "TIMEOUT_ERROR", info: { cause: "NOT_OBSERVED" } } },
  });
  t.is(causeOf(await txStatus(node, second)), "UNKNOWN_TRANSACTION");
  t.truthy(refusalOf(await sendTx(node, second, "INCLUDED")).NotEnoughBalance);
});

test("a node that is asked to wait for an unknown transaction times out", async (t) => {
  const { node, alice } = await startWorld(t);
  await node.harden({ blockMs: 2 });
  t.is(causeOf(await txStatus(node, await pay(node, alice), "FINAL")), "TIMEOUT_ERROR");
});

test("with NONE, a node does not say that a transaction is invalid", async (t) => {
  const { node, alice } = await startWorld(t);
  await node.harden(BY_HAND);
  const signed = await pay(node, alice, { nonce: 0 });
  t.deepEqual((await sendTx(node, signed, "NONE")).result, { final_execution_status: "NONE" });
  const refused = await sendTx(node, signed, "INCLUDED");
  t.truthy(refusalOf(refused).InvalidNonce);
  t.deepEqual(refused.error.cause, { name: "INVALID_TRANSACTION", info: {} });
});

test("a transaction sent again gives its outcome, unless its key has gone", async (t) => {
  const { node, alice } = await startWorld(t);
  await node.harden({ blockMs: 2 });
  const signed = await pay(node, alice);
  const { result } = await sendTx(node, signed, "FINAL");
  t.deepEqual((await sendTx(node, signed, "FINAL")).result, result);
  await node.send(alice, alice.id, [actions.deleteKey(alice.key.getPublicKey())]);
  t.truthy(refusalOf(await sendTx(node, signed, "FINAL")).InvalidAccessKeyError.AccessKeyNotFound);
  t.deepEqual((await txStatus(node, signed)).result, result);
});

test("a transaction expires 86,400 blocks after its block, even while it waits", async (t) => {
  const { node, alice } = await startWorld(t);
  await node.harden({ ...BY_HAND, inclusionBlocks: 1 });
  const { hash: blockHash } = await headerAt(node);
  const [inTime, tooLate] = [await pay(node, alice, { blockHash }), await pay(node, alice, { blockHash })];
  await node.rpc("sandbox_fast_forward", { delta_height: 86_399 });
  await sendTx(node, inTime, "NONE");
  await makeBlocks(node, 1);
  await sendTx(node, tooLate, "NONE");
  await makeBlocks(node, 3);
  t.truthy((await txStatus(node, inTime)).result);
  t.is(causeOf(await txStatus(node, tooLate)), "UNKNOWN_TRANSACTION");
  t.is(refusalOf(await sendTx(node, tooLate, "FINAL")), "Expired");
});

test("a fast-forward leaves an empty block at each height, 0.6 s apart", async (t) => {
  const { node } = await startWorld(t);
  await node.harden(BY_HAND);
  const start = await heightOf(node);
  await node.rpc("sandbox_fast_forward", { delta_height: 1_000_000 });
  t.is(await heightOf(node, "final"), start + 999_998);
  const header = await node.header(start + 500);
  const previous = await node.header(header.prev_hash);
  t.is(previous.height, start + 499);
  t.is(BigInt(header.timestamp_nanosec) - BigInt(previous.timestamp_nanosec), 600_000_000n);
});

test("some heights have no block, and finality waits for three in a row", async (t) => {
  const { node } = await startWorld(t);
  await node.harden({ blockMs: 1, missedBlockRate: 0.3 });
  const start = await heightOf(node);
  while ((await heightOf(node)) < start + 40);
  let header = await node.header(start + 38).catch(() => node.header(start + 39));
  while (header.prev_height === header.height - 1) header = await node.header(header.prev_height);
  t.like(await node.request("block", { block_id: header.height - 1 }), {
    httpStatus: 422,
    error: { cause: { name: "UNKNOWN_BLOCK" } },
  });
  t.true((await node.header(header.last_final_block)).height <= header.height - 4);
});

test("a transaction is in the chunk of its signer's shard, which the reported layout gives", async (t) => {
  const { node, alice } = await startWorld(t);
  await node.harden({ blockMs: 2 });
  const { shard_layout } = await node.rpc("EXPERIMENTAL_protocol_config", { finality: "final" });
  const { boundary_accounts, shard_ids } = shard_layout.V3;
  const shardOf = (id) => shard_ids[boundary_accounts.filter((boundary) => boundary <= id).length];
  t.not(shardOf(alice.id), shardOf("drops.test.near"));

  const signed = await node.sign(alice, "drops.test.near", [actions.transfer(1n)]);
  const block_id = (await sendTx(node, signed, "INCLUDED")).result.transaction_outcome.block_hash;
  const { chunks } = await node.rpc("block", { block_id });
  t.deepEqual(
    chunks.map(({ shard_id }) => shard_id),
    shard_ids,
  );
  t.is(chunks.length, 10);
  for (const { chunk_hash, shard_id, tx_root } of chunks) {
    const chunk = await node.rpc("chunk", { chunk_id: chunk_hash });
    t.deepEqual(await node.rpc("chunk", { block_id, shard_id }), chunk);
    t.deepEqual(
      chunk.transactions.map(({ hash }) => hash),
      shard_id === shardOf(alice.id) ? [hashOf(signed)] : [],
    );
    t.is(tx_root === "1".repeat(32), chunk.transactions.length === 0);
  }
  t.is(causeOf(await node.request("chunk", { block_id, shard_id: 0 })), "INVALID_SHARD_ID");
});

test("a write pays for twice the trie nodes, or as many as are set", async (t) => {
  const { node, alice } = await startWorld(t, assemble({ put: (host) => [host.storage_write("k", "v", 0)] }));
  async function nodesPaid() {
    const [, { metadata }] = outcomesOf(await node.send(alice, alice.id, [actions.call("put")]));
    return metadata.gas_profile.find(({ cost }) => cost === "TOUCHING_TRIE_NODE").gas_used / 2_280_000_000;
  }
  t.is(await nodesPaid(), 20);
  await node.harden({ blockMs: 2 });
  t.is(await nodesPaid(), 40);
  await node.harden({ blockMs: 2, trieNodes: 100 });
  t.is(await nodesPaid(), 100);
});

test("a seed fixes every delay", async (t) => {
  const { node, alice } = await startWorld(t);
  async function history(seed) {
    await node.harden({ ...BY_HAND, seed });
    const levels = [];
    for (let sent = 0; sent < 5; sent++) {
      const signed = await pay(node, alice);
      await sendTx(node, signed, "NONE");
      levels.push(await levelsOf(node, signed));
    }
    return levels;
  }
  const first = await history(1);
  t.deepEqual(await history(1), first);
  t.notDeepEqual(await history(2), first);
});

test("a key's transactions keep their order, but for those that overtake", async (t) => {
  const { node, alice } = await startWorld(t);
  async function countIncluded(overtakeRate) {
    await node.harden({ ...BY_HAND, overtakeRate });
    const all = [];
    for (let count = 0; count < 20; count++) all.push(await pay(node, alice));
    for (const signed of all) await sendTx(node, signed, "NONE");
    await makeBlocks(node, 4);
    return (await Promise.all(all.map((signed) => txStatus(node, signed)))).filter(({ result }) => result).length;
  }
  t.is(await countIncluded(0), 20);
  t.true((await countIncluded(1)) < 20);
});

test("a chain can call itself testnet, to nodes and contracts, and have a top-level root", async (t) => {
  const node = await startNode({}, { chainId: "testnet", rootId: "testnet" });
  t.teardown(() => node.stop());
  const alice = await node.createAccount({
    code: assemble({ id: (host) => [host.chain_id(0), host.value_return(REGISTER)] }),
  });
  t.is(alice.id, "user-1.testnet");
  t.is((await node.rpc("status", [])).chain_id, "testnet");
  t.is((await node.rpc("genesis_config", {})).chain_id, "testnet");
  t.is(valueOf(await node.send(alice, alice.id, [actions.call("id")])), "testnet");
  await t.throwsAsync(startNode({}, { rootId: "Test" }), { message: '"Test" is not an account id' });
});

test("a bad setting is refused by name", async (t) => {
  const { node } = await startWorld(t);
  await t.throwsAsync(node.harden({ blockMs: 0 }), {
    message: /^blockMs must be a whole number from 1 to 60000, not 0/,
  });
  await t.throwsAsync(startNode({}, { harsh: { lag: 3 } }), { message: /^lag is not a setting; choose from/ });
});
