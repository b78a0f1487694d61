import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import test from "ava";
import mainnet from "../../../tools/localnet/protocol/mainnet-88.json";
import { assemble, REGISTER } from "./contract.js";
import { actions, NEAR, newKey, outcomesOf, startNode, tokensBurnt } from "./node.js";
import { runCall } from "./run-call.js";

const node = await startNode();
const folder = mkdtempSync(join(tmpdir(), "localnet-"));
const code = assemble({
  get: (host) => [host.storage_read("key", 0), host.value_return(REGISTER)],
  set: (host) => [host.input(0), host.storage_write("key", REGISTER, 1)],
});
const base64 = (data) => Buffer.from(data).toString("base64");
test.after.always(async () => {
  await node.stop();
  rmSync(folder, { recursive: true });
});

async function startOther(t, env) {
  const other = await startNode(env);
  t.teardown(() => other.stop());
  return other;
}

function configFile(config) {
  writeFileSync(join(folder, "config.json"), JSON.stringify(config));
  return { LOCALNET_RUNTIME_CONFIG: join(folder, "config.json") };
}

const view = (id, method_name, more) => node.query("call_function", id, { method_name, args_base64: "", ...more });

test.serial("an unknown account is an error in both the old and the new form", async (t) => {
  const reply = await node.request("query", {
    request_type: "view_account",
    account_id: "nobody.near",
    finality: "final",
  });
  t.like(reply, {
    httpStatus: 200,
    error: {
      name: "HANDLER_ERROR",
      cause: { name: "UNKNOWN_ACCOUNT", info: { requested_account_id: "nobody.near" } },
      code: -32000,
      message: "Server error",
      data: "account nobody.near does not exist while viewing",
    },
  });
});

test.serial("a view cannot write, and its failure is a result", async (t) => {
  const { id } = await node.createAccount({ code });
  t.is(
    (await view(id, "set")).error,
    'wasm execution failed with error: HostError(ProhibitedInView { method_name: "storage_write" })',
  );
});

test.serial("an unknown method is refused by name", async (t) => {
  const cause = { name: "METHOD_NOT_FOUND", info: { method_name: "light_client_proof" } };
  t.like(await node.request("light_client_proof", {}), { httpStatus: 400, error: { cause } });
});

test.serial("a malformed request names its fault", async (t) => {
  const fault = async (method, params) => {
    const { httpStatus, error } = await node.request(method, params);
    return `${httpStatus} ${error.data}`;
  };
  t.regex(
    await fault("query", { request_type: "view_account", account_id: "NO", finality: "final" }),
    /^400 .*account_id/,
  );
  t.regex(await fault("query", { request_type: "toString", finality: "final" }), /^400 .*request_type.*not toString/);
  t.regex(await fault("block", null), /^400 .*params/);
  t.regex(await fault("broadcast_tx_commit", ["not base64!"]), /^400 .*base64/);
  t.regex(await fault("broadcast_tx_commit", ["AAAA"]), /^400 Failed to decode transaction/);
  t.regex(await fault("sandbox_fast_forward", { delta_height: -1 }), /^400 .*delta_height/);
  t.is((await fetch(node.rpcUrl, { method: "POST", body: "{" })).status, 400);
});

test.serial("a query can ask about any earlier block", async (t) => {
  const account = await node.createAccount({ code });
  await node.send(account, account.id, [actions.call("set", { args: "then" })]);
  const { height } = await node.header();
  await node.send(account, account.id, [actions.call("set", { args: "now" })]);
  t.is(Buffer.from((await view(account.id, "get", { block_id: height })).result).toString(), "then");
  t.is(Buffer.from((await node.rpc("query", [`call/${account.id}/get`, ""])).result).toString(), "now");
});

test.serial("a block's chunk lists its transactions", async (t) => {
  const { transaction, transaction_outcome } = await node.send(node.root, node.root.id, []);
  const { header, chunks } = await node.rpc("block", { block_id: transaction_outcome.block_hash });
  t.deepEqual((await node.rpc("chunk", [chunks[0].chunk_hash])).transactions, [transaction]);
  t.deepEqual((await node.rpc("chunk", { block_id: header.height + 1, shard_id: 0 })).transactions, []);
});

test.serial("more than 100 keys must be listed in pages", async (t) => {
  const account = await node.createAccount();
  const add = () => actions.addKey(newKey().getPublicKey(), actions.fullAccessKey());
  await node.send(account, account.id, Array.from({ length: 100 }, add));
  await t.throwsAsync(node.query("view_access_key_list", account.id), { message: /TOO_MANY_ACCESS_KEYS/ });
  const first = await node.query("view_access_key_list", account.id, { limit: 60 });
  const rest = await node.query("view_access_key_list", account.id, { limit: 60, after_key: first.last_key });
  t.is(new Set([...first.keys, ...rest.keys].map(({ public_key }) => public_key)).size, 101);
  t.is(rest.last_key, undefined);
});

test.serial("a patch creates an account with a key, code and data", async (t) => {
  const [account_id, key] = ["near", newKey()];
  const account = { amount: `${NEAR}`, locked: "0", code_hash: "1".repeat(32), storage_usage: 1000 };
  const records = [
    { Account: { account_id, account } },
    {
      AccessKey: {
        account_id,
        public_key: key.getPublicKey().toString(),
        access_key: { nonce: 0, permission: "FullAccess" },
      },
    },
    { Contract: { account_id, code: base64(code) } },
    { Data: { account_id, data_key: base64("key"), value: base64("patched") } },
  ];
  await t.throwsAsync(node.rpc("sandbox_patch_state", { records: [...records, { Data: { account_id } }] }), {
    message: /data_key/,
  });
  await t.throwsAsync(node.balance(account_id), { message: /UNKNOWN_ACCOUNT/ });
  await node.rpc("sandbox_patch_state", { records });
  const result = await node.send({ id: account_id, key }, account_id, [actions.call("get")]);
  t.deepEqual(result.status, { SuccessValue: base64("patched") });
});

test.serial("the clock follows real time, and fast-forwarding moves it on and expires old transactions", async (t) => {
  const elapsedMs = async (since) =>
    Number(BigInt((await node.header()).timestamp_nanosec) - BigInt(since.timestamp_nanosec)) / 1e6;
  const start = await node.header();
  await sleep(120);
  t.true((await elapsedMs(start)) >= 100);
  await node.rpc("sandbox_fast_forward", { delta_height: 100_000 });
  t.true((await node.header()).height > start.height + 100_000);
  t.true((await elapsedMs(start)) >= 130_000_000);
  t.is(await node.rejection(node.root, node.root.id, [], { blockHash: start.hash }), "Expired");
});

test.serial("a web page may call the node", async (t) => {
  const preflight = await fetch(node.rpcUrl, {
    method: "OPTIONS",
    headers: { "access-control-request-headers": "content-type" },
  });
  t.is(preflight.headers.get("access-control-allow-headers"), "content-type");
  t.is((await fetch(`${node.rpcUrl}/status`)).headers.get("access-control-allow-origin"), "*");
});

test.serial("transactions sent within the gathering time share a block", async (t) => {
  const slow = await startOther(t, { LOCALNET_GATHER_MS: "9999" });
  const signed = [await slow.sign(slow.root, "test.near", []), await slow.sign(slow.root, "test.near", [])];
  const hashes = [await slow.rpc("broadcast_tx_async", [signed[1]]), await slow.rpc("broadcast_tx_async", [signed[0]])];
  await slow.rpc("sandbox_fast_forward", { delta_height: 1 });
  const [first, second] = await Promise.all(hashes.map((hash) => slow.rpc("tx", [hash, "test.near"])));
  t.is(first.transaction_outcome.block_hash, second.transaction_outcome.block_hash);
});

test.serial("an older protocol's config brings back the contract's reward and drops the purchase floor", async (t) => {
  const { min_gas_purchase_price, account_creation_charge, ...older } = structuredClone(mainnet);
  older.transaction_costs.burnt_gas_reward = [3, 10];
  const other = await startOther(t, configFile({ result: { runtime_config: older } }));
  const [contract, alice] = [await other.createAccount({ code }), await other.createAccount()];
  const result = await other.send(alice, contract.id, [actions.call("set")]);
  const inVm = outcomesOf(result)[1].metadata.gas_profile.reduce((sum, { gas_used }) => sum + BigInt(gas_used), 0n);
  t.is(await other.balance(contract.id), 100n * NEAR + ((inVm * 3n) / 10n) * 10n ** 8n);
  t.is(await other.balance(alice.id), 100n * NEAR - tokensBurnt(result));
  t.is((await other.send(alice, contract.id, [actions.transfer(1n)])).receipts_outcome.length, 1);
});

test.serial("a bad setting stops the start, and is named", async (t) => {
  await t.throwsAsync(startNode(configFile({ wasm_config: { regular_cost: 1 } })), {
    message: /wasm_config.regular_cost is not a parameter/,
  });
  await t.throwsAsync(startNode(configFile({ storage_amount_per_byte: 1 })), {
    message: /storage_amount_per_byte must be a string of digits/,
  });
  await t.throwsAsync(startNode({ LOCALNET_TRIE_NODES: "many" }), { message: /LOCALNET_TRIE_NODES must be/ });
});

test.serial(
  "a recorded call replays to the same outcome, and a profile names the function that spent the gas",
  async (t) => {
    const [record, profile] = [join(folder, "record.jsonl"), join(folder, "profile.jsonl")];
    const other = await startOther(t, { LOCALNET_RECORD: record, LOCALNET_PROFILE: profile, LOCALNET_TRIE_NODES: "0" });
    const account = await other.createAccount({ code });
    for (const args of ["old", "new"]) await other.send(account, account.id, [actions.call("set", { args })]);
    const lines = (file) =>
      readFileSync(file, "utf8")
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line));

    const [contract, , { call, outcome }] = lines(record);
    const { writes, ...rest } = outcome;
    t.deepEqual([call.state, writes], [{ [base64("key")]: base64("old") }, { [base64("key")]: base64("new") }]);
    t.deepEqual(runCall(Buffer.from(contract.code, "base64"), call), rest);
    t.deepEqual(lines(profile)[1].functions, { method_set: outcome.profile.wasm_instruction });
  },
);
