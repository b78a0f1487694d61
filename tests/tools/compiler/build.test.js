import { spawnSync } from "node:child_process";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { withLock } from "../../../tools/compiler/cache.ts";
import { PatchedFile } from "../../../tools/compiler/patch.ts";
import { checkNearLimits } from "../../../tools/compiler/wasm/limits.ts";
import { decodeModule, encodeModule } from "../../../tools/compiler/wasm/module.ts";
import { root, scratchProject } from "./scratch.js";

const { scratch, compiler, targetOf } = scratchProject(test);
const built = (name) => readFileSync(join(root, "build", `${name}.wasm`));
const importsOf = (wasm) =>
  decodeModule(wasm)
    .functions.flatMap((item) => item.import?.name ?? [])
    .sort();
const LOGGER = 'import { near } from "near-sdk-js"; export function hello() { near.log("hello"); }';

test.serial("a contract built at another path is the same, byte for byte", async (t) => {
  for (const path of ["src/contracts/shared/native", "tests/tools/compiler/probe", "tests/fixtures/probe.ts"]) {
    cpSync(join(root, path), join(scratch, path), { recursive: true });
  }
  const [entry, nativeModule, output] = [
    "tests/fixtures/probe.ts",
    "src/contracts/shared/native/index.ts",
    "probe.wasm",
  ].map((path) => join(scratch, path));
  await compiler.build({ entry, nativeModule, output });
  t.true(readFileSync(output).equals(built("fixtures/probe")));
  await compiler.build({ entry, nativeModule, output, plain: true });
  t.true(readFileSync(output).equals(built("plain/fixtures/probe")));
});

test.serial("a target is built again only when a file that it imports, or its output, has changed", async (t) => {
  const wasCached = async () => (await compiler.build(target)).wasCached;
  const target = targetOf("cached", 'export { hello } from "./greeting";');
  targetOf("greeting", LOGGER);
  t.deepEqual((await Promise.all([wasCached(), wasCached()])).sort(), [false, true]);
  targetOf("greeting", LOGGER.replace('"hello"', '"goodbye"'));
  t.false(await wasCached());
  t.true(readFileSync(target.output).includes("goodbye"));
  writeFileSync(target.output, "damaged");
  t.false(await wasCached());
  t.true(await wasCached());
});

test.serial("a contract imports only the host functions that it uses", async (t) => {
  const target = targetOf("logger", LOGGER);
  await compiler.build(target);
  t.deepEqual(importsOf(readFileSync(target.output)), ["log_utf8", "panic_utf8"]);
});

test("a contract exports its methods and nothing else", (t) => {
  t.deepEqual(
    [...decodeModule(built("fixtures/probe-class")).exports.keys()],
    ["add", "fail", "new", "pay", "secret", "view"],
  );
});

const REFUSED = [
  ["calls the host while loading", `${LOGGER} near.currentAccountId();`, /calls current_account_id while loading/],
  [
    "throws while loading",
    `${LOGGER} if (Math.random() < 2) throw new Error("broken");`,
    /fails while loading: broken/,
  ],
  ["has an async method", "export async function later() {}", /cannot have async functions/],
  [
    "imports from Node",
    'import { readFileSync } from "node:fs"; export function read() { readFileSync(""); }',
    /node:fs/,
  ],
  ["uses eval", 'export function run() { eval("1"); }', /cannot use eval/],
  ["has no methods", "const unused = 1;", /has no methods/],
  ["has a syntax error", "export function (", /Expected identifier/],
];
REFUSED.forEach(([fault, source, message], index) => {
  test.serial(`a contract that ${fault} fails the build`, (t) =>
    t.throwsAsync(compiler.build(targetOf(`refused${index}`, source)), { message }),
  );
});

test("a wasm beyond NEAR's limits is refused, with the limit named", (t) => {
  const module = decodeModule(built("fixtures/probe-class"));
  const check = (changes) => () => checkNearLimits(encodeModule({ ...module, ...changes }));
  const withCode = (...code) =>
    check({
      functions: [...module.functions, { type: module.types.length - 1, body: Uint8Array.from([0, ...code, 0x0b]) }],
    });
  const repeat = (count, ...code) => Array(count).fill(code).flat();
  t.notThrows(withCode(...repeat(5000, 0x02, 0x40, 0x0b)));
  t.throws(withCode(...repeat(5001, 0x02, 0x40, 0x0b)), { message: /5001 blocks in one function, above 5000/ });
  t.throws(withCode(...repeat(1025, 0x42, 0), ...repeat(1025, 0x1a)), { message: /bytes of operands/ });
  t.throws(withCode(0xfc, 0x0a, 0, 0), { message: /instruction 0xfc/ });
  t.throws(check({ tableSize: 10_001 }), { message: /table entries/ });
  t.throws(check({ data: [{ address: 0, bytes: new Uint8Array(1_600_000) }] }), { message: /bytes, above/ });
});

test("a patch fails unless it matches exactly once", (t) => {
  const file = new PatchedFile({ "a.c": "int a; int b;" }, "a.c");
  t.throws(() => file.replace("long", ""), { message: /Cannot patch a.c/ });
  t.throws(() => file.replace("int", ""), { message: /Cannot patch a.c/ });
  t.throws(() => file.undefine("main"), { message: /does not define main/ });
});

test("a lock that a dead process left behind is taken over", async (t) => {
  writeFileSync(join(scratch, "abandoned.lock"), String(spawnSync(process.execPath, ["--version"]).pid));
  t.is(await withLock(join(scratch, "abandoned"), async () => "ran"), "ran");
});

test("the build command names the contracts when it is given an unknown one", (t) => {
  const { status, stderr } = spawnSync(process.execPath, ["--import=tsx", "scripts/build.ts", "nonesuch"], {
    cwd: root,
    encoding: "utf8",
  });
  t.is(status, 1);
  t.regex(stderr, /There is no contract "nonesuch". Choose from: linkdrop/);
});
