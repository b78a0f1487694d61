import test from "ava";
import { assemble } from "./contract.js";
import { BY_HAND, hashOf, heightOf, makeBlocks, NO_FAULTS, sendTx, startWorld } from "./harsh.js";
import { actions } from "./node.js";

const EVENT = `EVENT_JSON:${JSON.stringify({ standard: "x", version: "1", event: "y", data: [{ owner_id: "eve.near" }] })}`;
const code = assemble({ log: (host) => [host.log_utf8(EVENT)], fail: (host) => [host.panic_utf8("no")] });

async function startHistory(t, settings) {
  const { node, alice } = await startWorld(t, code);
  const pool = await node.startPool({ ...NO_FAULTS, historyLagBlocks: 0, ...settings });
  async function ask(route, body) {
    const request = { method: "POST", headers: { "content-type": "application/json" }, body: JSON.stringify(body) };
    const response = await fetch(`${pool.historyUrl}/v0/${route}`, request);
    return { httpStatus: response.status, ...(await response.json().catch(() => {})) };
  }
  return { node, alice, pool, ask };
}

const hashesOf = ({ account_txs }) => account_txs.map(({ transaction_hash }) => transaction_hash);

test("an account's transactions come newest first, in pages of at most 200", async (t) => {
  const { node, alice, ask } = await startHistory(t);
  const signed = [];
  for (let count = 0; count < 205; count++) signed.push(await node.sign(alice, node.root.id, [actions.transfer(1n)]));
  await node.rpc("localnet_send_blocks", { blocks: [signed.slice(0, 100), signed.slice(100)] });
  const [hashes, signer] = [signed.map(hashOf), { account_id: alice.id, is_signer: true }];

  const first = await ask("account", { ...signer, limit: 1000 });
  const second = await ask("account", { ...signer, resume_token: first.resume_token });
  t.deepEqual([first.account_txs.length, first.txs_count], [200, 205]);
  t.deepEqual([second.resume_token, second.txs_count], [undefined, undefined]);
  t.deepEqual([...hashesOf(first), ...hashesOf(second)], hashes.toReversed());

  const later = { ...signer, desc: false, from_tx_block_height: first.account_txs[0].tx_block_height, limit: 105 };
  const full = await ask("account", later);
  t.deepEqual(hashesOf(full), hashes.slice(100));
  t.deepEqual(hashesOf(await ask("account", { ...later, resume_token: full.resume_token })), []);
});

test("a row says which parts the account had, and whether the transaction succeeded", async (t) => {
  const { node, alice, ask } = await startHistory(t);
  const logged = await node.send(node.root, alice.id, [actions.call("log", { args: '{"account_id":"bob.near"}' })]);
  const failed = await node.send(node.root, alice.id, [actions.call("fail")]);
  const rowOf = async (account_id) => (await ask("account", { account_id })).account_txs[0];
  t.like(await rowOf("bob.near"), {
    transaction_hash: logged.transaction.hash,
    is_action_arg: true,
    is_receiver: false,
  });
  t.like(await rowOf("eve.near"), { is_event_log: true, is_action_arg: false, is_success: true });
  t.like(await rowOf(alice.id), {
    is_signer: false,
    is_real_receiver: true,
    is_function_call: true,
    is_success: false,
  });
  t.like(await rowOf(node.root.id), { is_signer: true, is_receiver: true, is_real_receiver: false });
  t.deepEqual(hashesOf(await ask("account", { account_id: alice.id, is_success: false })), [failed.transaction.hash]);
});

test("whole transactions come by hash, 20 at most, even when nodes have pruned them", async (t) => {
  const { node, alice, ask } = await startHistory(t, { keptBlocks: 10 });
  const result = await node.send(node.root, alice.id, [actions.call("log")]);
  await node.rpc("sandbox_fast_forward", { delta_height: 1000 });
  const unknown = "1".repeat(32);
  const { transactions } = await ask("transactions", { tx_hashes: [unknown, result.transaction.hash] });
  const { height } = await node.header(result.transaction_outcome.block_hash);
  t.is(transactions.length, 1);
  t.like(transactions[0], {
    transaction: result.transaction,
    execution_outcome: { id: result.transaction.hash, block_height: height },
    receipts: [
      {
        receipt: { receiver_id: alice.id },
        execution_outcome: { block_height: height + 1, outcome: { logs: [EVENT] } },
      },
      { receipt: { predecessor_id: "system" } },
    ],
  });
  t.like(await ask("transactions", { tx_hashes: Array(21).fill(unknown) }), { httpStatus: 400, error: "Bad request" });
});

test("the service is some blocks behind, and lists a transaction that is still running", async (t) => {
  const { node, alice, ask } = await startHistory(t, { historyLagBlocks: 5 });
  await node.harden({ ...BY_HAND, inclusionBlocks: 1 });
  await sendTx(node, await node.sign(alice, node.root.id, [actions.transfer(1n)]), "NONE");
  const rows = async () => (await ask("account", { account_id: alice.id, is_signer: true })).account_txs;
  await makeBlocks(node, 6);
  t.deepEqual(await rows(), []);
  await makeBlocks(node, 1);
  t.like(await rows(), [{ tx_block_height: (await heightOf(node)) - 5, is_success: false }]);
  await makeBlocks(node, 5);
  t.like(await rows(), [{ is_success: true }]);
});

test("the service has the pool's faults and log, and a limit of its own", async (t) => {
  const { node, pool, ask } = await startHistory(t, { requestsPerMinute: 1, windowMs: 3_600_000 });
  await node.at(pool.url).rpc("status", []);
  await pool.pin({ method: "/v0/account", fault: "502-before" });
  const statusOf = async (account_id) => (await ask("account", { account_id })).httpStatus;
  t.deepEqual([await statusOf("a.near"), await statusOf("Not an id"), await statusOf("a.near")], [502, 400, 429]);
  t.like((await pool.requests()).at(-1), { method: "/v0/account", params: { account_id: "a.near" }, fate: "429" });
});
