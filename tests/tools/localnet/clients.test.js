import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import test from "ava";
import { Worker } from "near-workspaces";
import { assemble, REGISTER } from "./contract.js";

const require = createRequire(import.meta.url);
const run = promisify(execFile);
const NEAR = 10n ** 24n;
const bin = fileURLToPath(new URL("../../../tools/localnet/bin", import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "localnet-"));
const wasmFile = join(folder, "echo.wasm");
const code = assemble({
  echo: (host) => [host.input(0), host.value_return(REGISTER)],
  get: (host) => [host.storage_read("key", 0), host.value_return(REGISTER)],
  fail: (host) => [host.panic_utf8("on purpose")],
});
writeFileSync(wasmFile, code);

Object.assign(process.env, { NEAR_SANDBOX_BINARY_PATH: bin, NEAR_SANDBOX_BIN_PATH: bin });
// The clients print every failure, retry and deprecation, all of which these tests cause on purpose.
for (const level of ["log", "warn"]) console[level] = () => {};
process.on("deprecation", () => {});
const worker = await Worker.init({ network: "sandbox", rm: true });
const root = worker.rootAccount;
const nodeUrl = worker.provider.connection.url;
test.after.always(async () => {
  await worker.tearDown();
  rmSync(folder, { recursive: true });
});

test.serial("near-workspaces deploys, calls, views, patches and fast-forwards", async (t) => {
  const contract = await root.devDeploy(wasmFile);
  t.deepEqual(await root.call(contract, "echo", { a: 1 }), { a: 1 });
  await t.throwsAsync(root.call(contract, "fail", {}), { message: /Smart contract panicked: on purpose/ });
  await contract.patchState("key", "7");
  t.is(await contract.view("get"), 7);
  t.false(await root.getAccount("nobody.test.near").exists());
  await worker.provider.fastForward(500);
  t.true((await worker.provider.block({ finality: "final" })).header.height > 500);
});

test.serial("the Rust linkdrop that near-workspaces ships creates an account, and refunds a taken name", async (t) => {
  const wasm = join(require.resolve("near-workspaces"), "../../core_contracts/testnet-linkdrop.wasm");
  const registrar = await root.devDeploy(wasm);
  const args = {
    new_account_id: `alice.${registrar.accountId}`,
    new_public_key: `${(await root.getKey()).getPublicKey()}`,
  };
  const create = () => root.call(registrar, "create_account", args, { attachedDeposit: NEAR, gas: 100n * 10n ** 12n });
  t.true(await create());
  t.is(`${(await root.getAccount(args.new_account_id).balance()).total}`, `${NEAR}`);
  const before = await registrar.balance();
  t.false(await create());
  t.deepEqual(await registrar.balance(), before);
});

for (const version of [2, 3, 4, 5, 6]) {
  test.serial(`near-api-js ${version} works, and recognises the node's errors`, async (t) => {
    const api = require(`near-api-js-${version}`);
    const owner = await root.createSubAccount(`v${version}`);
    const contractId = owner.accountId;
    const keyPair = api.KeyPair.fromString((await owner.getKey()).toString());
    const provider = new api.providers.JsonRpcProvider({ url: nodeUrl });
    const keyStore = new api.keyStores.InMemoryKeyStore();
    await keyStore.setKey("localnet", contractId, keyPair);
    const accountOf = (id) =>
      version === 6
        ? new api.Account(id, provider, new api.KeyPairSigner(keyPair))
        : new api.Account(new api.Connection("localnet", provider, new api.InMemorySigner(keyStore)), id);
    const account = accountOf(contractId);
    const call = (methodName) => account.functionCall({ contractId, methodName, args: { a: 1 } });
    const errorType = (promise) =>
      promise.then(
        () => "none",
        (error) => error.type,
      );

    await account.deployContract(code);
    t.deepEqual(await account.viewFunction({ contractId, methodName: "echo", args: { a: 1 } }), { a: 1 });
    // Using the key elsewhere leaves the client's cached nonce stale.
    await owner.transfer(root, 1n);
    const result = await call("echo");
    t.deepEqual(api.providers.getTransactionLastResult(result), { a: 1 });
    t.deepEqual((await provider.txStatus(result.transaction.hash, contractId)).status, result.status);
    t.is((await account.getAccountBalance()).stateStaked, `${BigInt(182 + code.length) * 10n ** 19n}`);
    t.is((await account.getAccessKeys()).length, 1);

    t.regex(await call("fail").catch((error) => error.message), /Smart contract panicked: on purpose/);
    t.is(
      await errorType(account.sendMoney("test.near", version < 4 ? `${1000n * NEAR}` : 1000n * NEAR)),
      "NotEnoughBalance",
    );
    t.is(await errorType(accountOf("nobody.near").state()), "AccountDoesNotExist");
    const public_key = api.KeyPair.fromRandom("ed25519").getPublicKey().toString();
    const unknownKey = { request_type: "view_access_key", account_id: contractId, public_key, finality: "final" };
    t.is(await errorType(provider.query(unknownKey)), "AccessKeyDoesNotExist");
  });
}

test.serial("near-cli 4 deploys, calls and views", async (t) => {
  const owner = await root.createSubAccount("cli");
  const [account_id, key] = [owner.accountId, await owner.getKey()];
  const credentials = join(folder, ".near-credentials", "custom");
  mkdirSync(credentials, { recursive: true });
  writeFileSync(join(credentials, `${account_id}.json`), JSON.stringify({ account_id, private_key: key.toString() }));
  // Without NO_UPDATE_NOTIFIER, near-cli asks the npm registry for its latest version.
  const env = { HOME: folder, NO_UPDATE_NOTIFIER: "1", NEAR_NETWORK: "custom", NEAR_CUSTOM_RPC: nodeUrl };
  const cli = async (...args) =>
    (await run(process.execPath, [require.resolve("near-cli/bin/near"), ...args], { env })).stdout;

  t.regex(await cli("deploy", account_id, wasmFile), /Done deploying/);
  t.regex(await cli("call", account_id, "echo", '{"called":1}', "--accountId", account_id), /{ called: 1 }/);
  t.regex(await cli("view", account_id, "echo", '{"viewed":1}'), /{ viewed: 1 }/);
});

test.serial("near-sandbox starts with no PATH, never overwrites a key, and explains a wrong command", async (t) => {
  const home = join(folder, "home");
  const sandbox = (...args) => run(join(bin, "near-sandbox"), ["--home", home, ...args], { env: {} });
  await t.throwsAsync(sandbox("run"), { message: /validator_key.json is missing; run init first/ });
  await sandbox("init");
  await t.throwsAsync(sandbox("init"), { message: /already exists/ });
  await t.throwsAsync(sandbox("run", "--rpc-addr", "127.0.0.1:http"), { message: /"http" is not a port/ });
  await t.throwsAsync(sandbox("view-state"), { message: /usage: near-sandbox/ });
});

test.serial("near-sandbox listens on loopback, whatever address it is given", async (t) => {
  const [binary, home] = [join(bin, "near-sandbox"), join(folder, "loopback")];
  await run(binary, ["--home", home, "init"]);
  const child = spawn(binary, ["--home", home, "run", "--rpc-addr", "0.0.0.0:0"]);
  t.teardown(() => child.kill());
  t.regex(String(await once(child.stdout, "data")), /^Listening on http:\/\/127\.0\.0\.1:\d+/);
});
