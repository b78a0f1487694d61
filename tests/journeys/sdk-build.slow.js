// Runs the steps of `near-sdk-js build` that need no download, and compiles the bundles that they write with the plain
// build. The SDK's Babel pass takes about ten seconds for each contract, which is why this is a slow test.
import { execFile } from "node:child_process";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import test from "ava";
import { Compiler } from "../../tools/compiler/index.js";
import { Linkdrop, NEAR, near, newKey, readWasm, startChain } from "../support/index.js";

const root = join(import.meta.dirname, "../..");
const run = promisify(execFile);
const sdk = (...args) => run(process.execPath, ["node_modules/near-sdk-js/lib/cli/cli.js", ...args], { cwd: root });

const chain = await startChain();
test.after.always(() => chain.stop());

function methodsOf(wasm) {
  const exported = WebAssembly.Module.exports(new WebAssembly.Module(readWasm(wasm)));
  return exported.map(({ name }) => name).filter((name) => name !== "__contract_abi");
}

for (const name of ["linkdrop", "poap", "trial"]) {
  test.serial(`the SDK checks, validates and bundles the ${name} contract, with all its methods`, async (t) => {
    const [source, output] = [`src/contracts/${name}/index.ts`, `build/sdk/${name}.wasm`];
    mkdirSync(join(root, "build/sdk"), { recursive: true });
    await Promise.all([
      sdk("checkTypescript", source).then(() => sdk("validateContract", source)),
      sdk("createJsFileWithRollup", source, output),
    ]);
    const target = { entry: join(root, `build/sdk/${name}.js`), output: join(root, output), plain: true };
    await new Compiler(join(root, ".cache/compiler")).build(target);
    t.deepEqual(methodsOf(`sdk/${name}`), methodsOf(name));
  });
}

test.serial("a link is claimed on the SDK's bundle of the linkdrop contract", async (t) => {
  const drops = await chain.deploy("bundled", "sdk/linkdrop", { init: { root_account: chain.root }, as: Linkdrop });
  const [funder, alice, key] = [await chain.createAccount(), await chain.createAccount(), newKey()];
  await funder.call(drops, "create_drop", { public_keys: [key], deposit_per_use: NEAR }, { deposit: near(5) });
  const before = await alice.balance();
  const { required_gas: gas } = await drops.view("get_key_information", { key });
  t.true((await drops.claim(key, { account_id: alice }, { gas })).value);
  t.is((await alice.balance()) - before, NEAR);
  t.is(await drops.accessKey(key), null);
});

test.serial("the SDK's bundle of the POAP contract is set up by `new`", async (t) => {
  const metadata = { spec: "nft-1.0.0", name: "Badges", symbol: "BADGE" };
  const poap = await chain.deploy("poap", "sdk/poap", { init: { owner_id: chain.root, metadata } });
  t.like(await poap.view("nft_metadata"), metadata);
});

test.serial("the SDK's bundle of the trial contract stores its rules", async (t) => {
  const account = await chain.deploy("trial", "sdk/trial");
  const rules = { contracts: "app.near", amounts: "0", methods: "*", funder: chain.root.id, floor: "1" };
  await account.call(account, "setup", rules);
  t.like(await account.view("get_rules"), rules);
});
