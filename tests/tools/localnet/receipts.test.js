import test from "ava";
import { assemble, REGISTER } from "./contract.js";
import { actions, failureOf, NEAR, outcomesOf, startNode, TGAS, tokensBurnt, valueOf } from "./node.js";

const node = await startNode();
const SOME_GAS = 20 * TGAS;
const SEND_TO_NOBODY = (host) => host.promise_create("nobody.test.near", "any", "", 0n, TGAS);
const callee = await node.createAccount({
  code: assemble({
    answer: (host) => [host.value_return("42")],
    fail: (host) => [host.log_utf8("before"), host.storage_write("key", "value", 0), host.panic_utf8("no")],
    fail_later: (host) => [host.promise_return(SEND_TO_NOBODY(host))],
    store: (host) => [host.input(0), host.storage_write("key", REGISTER, 1)],
    pairing: (host) => [host.alt_bn128_pairing_check("")],
  }),
});
test.after.always(() => node.stop());

/** Deploys a contract whose `main` makes the given host calls, and calls it. Its `report` returns its first result. */
async function run(main) {
  const report = (host) => [host.write_register(0, "failed"), host.promise_result(0, 0), host.value_return(REGISTER)];
  const resume = (host) => [host.storage_read("id", 0), host.promise_yield_resume(REGISTER, "resumed")];
  const contract = await node.createAccount({
    code: (id) => assemble({ main: (host) => main(host, id), report, resume }),
  });
  const signer = await node.createAccount();
  const signed = await node.sign(signer, contract.id, [actions.call("main")]);
  return { contract, signer, signed, finish: () => node.rpc("broadcast_tx_commit", [signed]) };
}

const callThenReport =
  (method, deposit = 0n) =>
  (host, id) => [
    host.promise_return(
      host.promise_then(host.promise_create(callee.id, method, "", deposit, SOME_GAS), id, "report", "", 0n, SOME_GAS),
    ),
  ];

test.serial("a callback runs a block after the call it waits for, and its result is the transaction's", async (t) => {
  const { signer, finish } = await run(callThenReport("answer"));
  const result = await finish();
  t.is(valueOf(result), "42");
  // The transaction, main, the call and its refund, the callback and its refund, main's refund.
  t.deepEqual(await node.heights(result), [0, 1, 2, 3, 3, 4, 2]);
  t.is(await node.balance(signer.id), 100n * NEAR - tokensBurnt(result));
});

test.serial("a failed call keeps its logs, drops its writes and returns its deposit", async (t) => {
  const { contract, signer, finish } = await run(callThenReport("fail", NEAR));
  const result = await finish();
  t.is(valueOf(result), "failed");
  t.like(outcomesOf(result)[2], {
    logs: ["before"],
    status: {
      Failure: { ActionError: { kind: { FunctionCallError: { ExecutionError: "Smart contract panicked: no" } } } },
    },
  });
  t.deepEqual((await node.query("view_state", callee.id, { prefix_base64: "" })).values, []);
  t.is(await node.balance(contract.id), 100n * NEAR);
  t.is(await node.balance(signer.id), 100n * NEAR - tokensBurnt(result));
});

test.serial("a callee that returns a failing promise keeps the deposit", async (t) => {
  const { contract, finish } = await run(callThenReport("fail_later", NEAR));
  t.is(valueOf(await finish()), "failed");
  t.is(await node.balance(contract.id), 99n * NEAR);
});

test.serial("promise_set_refund_to redirects the deposit and not the gas", async (t) => {
  const funder = await node.createAccount();
  const { contract, signer, finish } = await run((host) => [
    host.promise_set_refund_to(host.promise_create(callee.id, "fail", "", NEAR, SOME_GAS), funder.id),
  ]);
  const result = await finish();
  t.deepEqual(result.status, { SuccessValue: "" });
  const balances = await Promise.all([funder, contract, signer].map(({ id }) => node.balance(id)));
  t.deepEqual(balances, [101n * NEAR, 99n * NEAR, 100n * NEAR - tokensBurnt(result)]);
});

test.serial("a callback on joined promises waits for the slowest", async (t) => {
  // The promise indices 0 and 1, side by side.
  const FIRST_TWO = 1n << 64n;
  const { contract, finish } = await run((host, id) => [
    host.promise_create(callee.id, "answer", "", 0n, SOME_GAS),
    host.promise_create(callee.id, "fail_later", "", 0n, SOME_GAS),
    host.promise_return(host.promise_then(host.promise_and(FIRST_TWO, 2), id, "report", "", 0n, SOME_GAS)),
  ]);
  const result = await finish();
  t.is(valueOf(result), "42");
  const callback = outcomesOf(result).findLastIndex(({ executor_id }) => executor_id === contract.id);
  t.is((await node.heights(result))[callback], 4);
});

test.serial("weights share out all the unused gas", async (t) => {
  const weighted = (host, weight) =>
    host.promise_batch_action_function_call_weight(host.promise_batch_create(callee.id), "answer", "", 0n, 0, weight);
  const { signer, finish } = await run((host) => [weighted(host, 1), weighted(host, 3)]);
  const result = await finish();
  const { receipts } = await node.rpc("EXPERIMENTAL_tx_status", [result.transaction.hash, signer.id]);
  const [, light, heavy] = receipts.flatMap(({ receipt }) => receipt.Action.actions[0].FunctionCall?.gas ?? []);
  t.is(light, Math.floor((light + heavy) / 4));
  t.true(light + heavy > 97 * TGAS);
  t.is(await node.balance(signer.id), 100n * NEAR - tokensBurnt(result));
});

test.serial("a promise with too many actions fails the call that made it", async (t) => {
  const { contract, finish } = await run((host) => [
    host.promise_batch_create(callee.id),
    ...Array.from({ length: 101 }, () => host.promise_batch_action_transfer(0, 1n)),
  ]);
  t.truthy(failureOf(await finish()).NewReceiptValidationError.ActionsValidation.TotalNumberOfActionsExceeded);
  t.is(await node.balance(contract.id), 100n * NEAR);
});

const yieldToReport = (host) => [
  host.promise_return(host.promise_yield_create("report", "", SOME_GAS, 0, 0)),
  host.storage_write("id", REGISTER, 1),
];

test.serial("a yielded callback runs when it is resumed", async (t) => {
  const { contract, signed } = await run(yieldToReport);
  const resume = await node.sign(node.root, contract.id, [actions.call("resume")]);
  const [[result]] = await node.rpc("localnet_send_blocks", { blocks: [[signed], [], [resume]] });
  t.is(valueOf(result), "resumed");
});

test.serial("a yielded callback fails after 200 blocks", async (t) => {
  const { signed } = await run(yieldToReport);
  const [[result]] = await node.rpc("localnet_send_blocks", { blocks: [[signed], ...Array(210).fill([])] });
  t.is(valueOf(result), "failed");
  t.is((await node.heights(result))[2], 202);
});

test.serial("the gas profile adds up to what the contract burnt, trie fees included", async (t) => {
  await node.send(node.root, callee.id, [actions.call("store", { args: "old" })]);
  const [, { gas_burnt, metadata }] = outcomesOf(await node.send(node.root, callee.id, [actions.call("store")]));
  const costs = Object.fromEntries(metadata.gas_profile.map(({ cost, gas_used }) => [cost, Number(gas_used)]));
  const executionFees = 108_059_500_000 + 780_000_000_000 + "store".length * 2_235_934;
  t.is(
    Object.values(costs).reduce((sum, gas) => sum + gas),
    gas_burnt - executionFees,
  );
  t.like(costs, { TOUCHING_TRIE_NODE: 20 * 2_280_000_000, STORAGE_WRITE_EVICTED_BYTE: 3 * 32_117_307 });
});

test.serial("a call that cannot run says why, naming a host function that the chain lacks", async (t) => {
  const fault = async (id, method) =>
    failureOf(await node.send(node.root, id, [actions.call(method)])).FunctionCallError;
  t.deepEqual(await fault(callee.id, "missing"), { MethodResolveError: "MethodNotFound" });
  t.deepEqual(await fault("test.near", "any"), { CompilationError: { CodeDoesNotExist: { account_id: "test.near" } } });
  t.deepEqual(await fault(callee.id, "pairing"), {
    ExecutionError: "The host function alt_bn128_pairing_check is not implemented in localnet",
  });
});

test.serial("a key works until the receipt that deletes it runs, and no longer", async (t) => {
  const contract = await node.createAccount({
    code: (id) =>
      assemble({
        claim: (host) => [
          host.signer_account_pk(0),
          host.promise_batch_action_delete_key(host.promise_batch_create(id), REGISTER),
        ],
      }),
  });
  const link = await node.addCallKey(contract, ["claim"], NEAR);
  const claim = () => node.sign(link, contract.id, [actions.call("claim")]);
  const [first, second, third, fourth] = [await claim(), await claim(), await claim(), await claim()];
  const [sameBlock, [nextBlock], [tooLate]] = await node.rpc("localnet_send_blocks", {
    blocks: [[second, first], [third], [fourth]],
  });

  const { height } = await node.header(sameBlock[0].transaction_outcome.block_hash);
  const ranAt = await Promise.all(
    [...sameBlock, nextBlock].map(async (result) => (await node.heights(result, height))[1]),
  );
  t.deepEqual(ranAt, [0, 0, 1]);
  t.truthy(tooLate.error.data.TxExecutionError.InvalidTxError.InvalidAccessKeyError.AccessKeyNotFound);
  const burnt = [...sameBlock, nextBlock].reduce((sum, result) => sum + tokensBurnt(result), 0n);
  const before = await node.query("view_account", contract.id, { block_id: height - 1 });
  t.is(await node.balance(contract.id), BigInt(before.amount) - burnt);
});

test.serial("receipts beyond a block's gas limit wait for the next block", async (t) => {
  const burner = await node.createAccount({
    code: assemble({ burn: (host) => [host.gas({ code: "(i32.const 800000000)" })] }),
  });
  const burn = () => node.sign(node.root, burner.id, [actions.call("burn", { gas: 700 * TGAS })]);
  const [results] = await node.rpc("localnet_send_blocks", { blocks: [[await burn(), await burn(), await burn()]] });
  t.deepEqual(await Promise.all(results.map(async (result) => (await node.heights(result))[1])), [1, 1, 2]);
});
