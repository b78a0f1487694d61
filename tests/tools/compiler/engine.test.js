// Both engines, on a chain. Node is the reference: V8 for the language, the TypeScript versions for the helpers.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import test from "ava";
import fc from "fast-check";
import { deployContract } from "near-workspaces";
import { near, newKey, startChain, TGAS } from "../../support/index.js";
import { helperCases, languageCases } from "./cases.js";
import { deployProbe } from "./probe.js";
import { helpers } from "./reference.js";
import { scratchProject } from "./scratch.js";

const chain = await startChain();
const [snapshot, plain, alice] = await Promise.all([
  deployProbe(chain, "snapshot", "fixtures/probe"),
  deployProbe(chain, "plain", "plain/fixtures/probe"),
  chain.createAccount("alice"),
]);
test.after.always(() => chain.stop());

const sample = (cases, numRuns) => fc.sample(cases, { numRuns, seed: 452 });
const bytesOf = (key) => `\0${Buffer.from(key.pair.getPublicKey().data).toString("latin1")}`;
const nested = (depth) => "[".repeat(depth) + "]".repeat(depth);
const nestedArray = (depth) => (depth === 1 ? [] : [nestedArray(depth - 1)]);
const boundaries = (bits) => bits.flatMap((bit) => [2n ** bit - 1n, 2n ** bit, 2n ** bit + 1n]);

for (const [subject, cases] of Object.entries(helperCases(helpers.packRecord))) {
  test(`the C helpers for ${subject} agree with their TypeScript versions`, (t) =>
    snapshot.agreesWithNode(t, sample(cases, 400), 25));
  test(`the TypeScript helpers for ${subject} behave in a plain build as in Node`, (t) =>
    plain.agreesWithNode(t, sample(cases, 30), 1));
}

for (const [subject, cases] of Object.entries(languageCases)) {
  test(`the snapshot engine agrees with V8 on ${subject}`, (t) => snapshot.agreesWithNode(t, sample(cases, 150), 15));
}

test("what a module set up while loading survives the snapshot", (t) =>
  snapshot.agreesWithNode(t, [["moduleState"], ["classes"], ["generators"]], 3));

test("every call starts from the same module state", async (t) => {
  const { results } = await snapshot.transact(alice, [["moduleState"]]);
  t.deepEqual(await snapshot.view(["moduleState"]), results);
});

test("a call can use more than the 64 MiB that it starts with, and beyond 128 MiB it panics", async (t) => {
  t.deepEqual(await snapshot.view(["hoard", 100]), [100]);
  await t.throwsAsync(snapshot.view(["hoard", 130]), { message: "Out of memory" });
});

test("endless recursion in a snapshot build throws an error that can be caught", async (t) => {
  t.deepEqual(await snapshot.view(["recurse"]), [{ thrown: "InternalError" }]);
});

test("a runaway bigint stops the call", async (t) => {
  await t.throwsAsync(snapshot.view(["bigintOperators", 1n, 1n, 100_000n]), { message: "BigInt is too large" });
});

test("the helpers' limits are the same in C as in TypeScript", (t) => {
  const record = (depth) => ["packRecord", { version: 1, list: nestedArray(depth) }, { version: 1, list: 0 }];
  const packed = (depth) => ["unpackRecord", `\x01\x01${"\xc1".repeat(depth - 1)}\xc0`, { version: 1, list: 0 }];
  const calls = [
    ...[64, 65].flatMap((depth) => [
      ["parseJson", nested(depth)],
      ["jsonMembers", `{"a":${nested(depth - 1)}}`],
      record(depth),
      packed(depth),
    ]),
    ["parseJson", "[".repeat(20_000)],
    ["parseJson", "9".repeat(4096)],
    ["parseJson", "9".repeat(4097)],
    ["base58Decode", "z".repeat(8001)],
    ["base58Encode", "z".repeat(8001)],
    ["stringifyNested", 128],
    ["stringifyNested", 129],
    ["changeRecord", "\x01\0", { version: 1, list: [] }],
  ];
  return snapshot.agreesWithNode(t, calls, 1);
});

test("a failed batch's deposit goes to the account named for its refund", async (t) => {
  const heir = await chain.createAccount("heir");
  const before = await heir.balance();
  await snapshot.transact(alice, [
    ["promiseBatchCreate", "nobody.test.near"],
    ["transfer", 0n, near(1)],
    ["setRefundTo", 0n, heir.id],
  ]);
  t.is((await heir.balance()) - before, near(1));
});

test("a plain build says that it lacks the native helpers, and refuses what only they can do", async (t) => {
  t.deepEqual(await snapshot.view(["hasNativeHelpers"]), [true]);
  t.deepEqual(await plain.view(["hasNativeHelpers"], ["setRefundTo", 0n, alice.id]), [false, { thrown: "Error" }]);
});

for (const [build, probe] of Object.entries({ snapshot, plain })) {
  test(`${build}: amounts reach the host and come back exact at every boundary`, async (t) => {
    for (const deposit of boundaries([31n, 32n, 63n, 64n])) {
      t.deepEqual((await probe.transact(alice, [["attachedDeposit"]], { deposit })).results, [deposit]);
    }
    const allowances = [...boundaries([31n, 32n, 63n, 64n, 95n, 96n, 127n]), 2n ** 128n - 1n];
    const keys = allowances.map(() => newKey());
    const additions = keys.map((key, i) => ["addFunctionCallKey", 0n, bytesOf(key), allowances[i], alice.id, "a,b"]);
    await probe.transact(alice, [["promiseBatchCreate", probe.account.id], ...additions]);
    for (const [i, key] of keys.entries()) {
      const permission = { allowance: `${allowances[i]}`, receiver_id: alice.id, method_names: ["a", "b"] };
      t.deepEqual(await probe.account.accessKey(key), { FunctionCall: permission });
    }
  });

  test(`${build}: an amount that is negative, too large or no bigint is refused`, async (t) => {
    const calls = [
      [-1n, TGAS],
      [2n ** 128n, TGAS],
      [1, TGAS],
      [0n, -1n],
      [0n, 2n ** 64n],
      [0n, TGAS, -1n],
      [0n, TGAS, 1],
    ].map((amounts) => ["addFunctionCall", 0n, "run", "", ...amounts]);
    const { results } = await probe.transact(alice, [["promiseBatchCreate", alice.id], ...calls]);
    t.deepEqual(results.slice(1), Array(calls.length).fill({ thrown: "TypeError" }));
  });

  test(`${build}: storage holds any bytes, and tells an empty value from none`, async (t) => {
    const steps = [
      [["readStorage", "\0\xff"], null],
      [["writeStorage", "\0\xff", "\x80\0"], undefined],
      [["readStorage", "\0\xff"], "\x80\0"],
      [["takeStorage", "\0\xff"], "\x80\0"],
      [["takeStorage", "\0\xff"], null],
      [["writeStorage", "k", ""], undefined],
      [["readStorage", "k"], ""],
      [["hasStorage", "k"], true],
      [["removeStorage", "k"], undefined],
      [["hasStorage", "k"], false],
      [["writeStorage", "k", "€"], { thrown: "TypeError" }],
    ];
    const { results } = await probe.transact(
      alice,
      steps.map(([call]) => call),
    );
    t.deepEqual(
      results,
      steps.map(([, result]) => result),
    );
  });

  test(`${build}: the call's context, a hash and a log come through`, async (t) => {
    const { outcome, results } = await probe.transact(alice, [
      ["accounts"],
      ["signerKey"],
      ["sha256", "\xff"],
      ["logText", "\xc3\xa9"],
    ]);
    const hash = createHash("sha256").update(Buffer.of(0xff)).digest("latin1");
    t.deepEqual(results, [[probe.account.id, alice.id, alice.id], bytesOf(alice.key), hash, undefined]);
    t.deepEqual(outcome.logs, ["é"]);
  });

  test(`${build}: a promise's outcome is its bytes, undefined if too long, or null if it failed`, async (t) => {
    const outcomesOf = async (method, gas = 60n * TGAS, ...weight) => {
      const reads = probe.argumentsOf([
        ["promiseOutcome", 0, 4],
        ["promiseOutcome", 0, 3],
      ]);
      const calls = [
        ["promiseBatchCreate", probe.account.id],
        ["addFunctionCall", 0n, method, "\xff\0ab", 0n, gas, ...weight],
        ["thenRun", 0n, reads],
      ];
      return (await probe.transact(alice, calls)).results;
    };
    t.deepEqual(await outcomesOf("echo"), ["\xff\0ab", undefined]);
    t.deepEqual(await outcomesOf("echo", 0n, 1n), ["\xff\0ab", undefined]);
    t.deepEqual(await outcomesOf("missing"), [null, null]);
  });

  test(`${build}: a batch can create an account, give it code, and add and delete its keys`, async (t) => {
    const [kept, deleted, account] = [newKey(), newKey(), chain.account(`new.${probe.account.id}`)];
    await probe.transact(alice, [
      ["promiseBatchCreate", account.id],
      ["createAccount", 0n],
      ["transfer", 0n, near(1)],
      ["addDeployContract", 0n, "\0asm\x01\0\0\0"],
      ["addFullAccessKey", 0n, bytesOf(kept)],
      ["addFullAccessKey", 0n, bytesOf(deleted)],
      ["addDeleteKey", 0n, bytesOf(deleted)],
    ]);
    t.deepEqual([await account.accessKey(kept), await account.accessKey(deleted)], ["FullAccess", null]);
    t.deepEqual([...(await chain.provider.viewCode(account.id))], [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0]);
  });
}

test("a contract class of the SDK's own works, with a method named new", async (t) => {
  const notes = await chain.deploy("notes", "fixtures/probe-class", { init: { total: `${2n ** 64n - 1n}` } });
  t.is((await alice.call(notes, "add", { key: "a", text: "é😀" })).value, `${2n ** 64n}`);
  t.deepEqual(await notes.view("view"), [["a", "é😀"]]);
  t.is((await alice.tryCall(notes, "secret")).error.message, "Function is private");

  const bob = await chain.createAccount("bob");
  const before = await bob.balance();
  await alice.call(notes, "pay", { receiver: bob, amount: near(1) });
  t.is((await bob.balance()) - before, near(1));
});

test("an uncaught error panics with its message alone", async (t) => {
  const notes = await chain.deploy("failing", "fixtures/probe-class", { init: { total: "0" } });
  const { raw } = await alice.tryCall(notes, "fail", { message: "Fault é" });
  t.is(raw.status.Failure.ActionError.kind.FunctionCallError.ExecutionError, "Smart contract panicked: Fault é");
});

// Each is a contract of its own, since any other code could name what the engine needs here without being told.
const NEEDS_UNNAMED_PARTS = [
  ["[...new Map([[1, 2]])]", "1,2"],
  ['"a1b".split(/\\d/)', "a,b"],
  ["JSON.stringify(new Date(0))", '"1970-01-01T00:00:00.000Z"'],
  ["Uint8Array.of(1, 2, 3).filter((byte) => byte > 1)", "2,3"],
  ["[...(function* () { yield* new Set([1]); })()]", "1"],
  ["[((a, b) => a ** b).bind(null, 2)(0.5) % 1 > 0.41, new Error('a'), {}]", "true,Error: a,[object Object]"],
];
const { compiler, targetOf } = scratchProject(test);

async function logsOf(name, source) {
  const target = targetOf(name, source);
  await compiler.build(target);
  const account = await chain.createAccount();
  await account.transact(account, [deployContract(readFileSync(target.output))]);
  return (await alice.call(account, "run")).logs;
}

NEEDS_UNNAMED_PARTS.forEach(([expression, text], index) => {
  test(`a snapshot keeps all that ${expression} needs`, async (t) => {
    t.deepEqual(await logsOf(`lone${index}`, `export function run() { env.log(String(${expression})); }`), [text]);
  });
});

test("code and constants work beyond the reach of short operands", async (t) => {
  const source = `const PADDING = "x".repeat(300_000), LIST = [1];
    const join = (text, list) => text + list.length;
    export function run() { env.log(PADDING[7] + join("far", LIST)); }`;
  t.deepEqual(await logsOf("far", source), ["xfar1"]);
});

test("a call that makes more names than the engine can number panics", async (t) => {
  const source = "export function run() { for (;;) env.last = Symbol(); }";
  await t.throwsAsync(logsOf("names", source), { message: /Out of memory/ });
});
