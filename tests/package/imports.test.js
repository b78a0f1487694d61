// Each test lints one made-up line as if it stood in a real file, so that a rule which stops firing is noticed.
import { fileURLToPath } from "node:url";
import test from "ava";
import { ESLint } from "eslint";

const eslint = new ESLint({ cwd: fileURLToPath(new URL("../..", import.meta.url)) });

async function rulesBrokenBy(filePath, line) {
  const [{ messages }] = await eslint.lintText(`${line}\n`, { filePath });
  return messages.map(({ ruleId }) => ruleId);
}

const WRONG_WAY = "import-x/no-restricted-paths";
const CIRCLE = "import-x/no-cycle";

test("an import that runs down the layers is allowed", async (t) => {
  t.deepEqual(await rulesBrokenBy("src/cli/bin.ts", 'export * from "../client";'), []);
  t.deepEqual(await rulesBrokenBy("src/client/index.ts", 'export * from "../contracts/linkdrop/wire";'), []);
});

for (const [filePath, line] of [
  ["src/client/index.ts", 'export * from "../contracts/shared/errors";'],
  ["src/campaign/new.ts", 'export type { Terminal } from "../cli/terminal";'],
  ["src/web/new.ts", 'await import("../cli/run");'],
  ["src/contracts/poap/new.ts", 'export * from "../linkdrop/wire";'],
  ["src/contracts/linkdrop/state/new.ts", 'export * from "../ledger/ledger";'],
  ["src/contracts/linkdrop/claims/new.ts", 'export * from "../refunds/reissue";'],
  ["tools/localnet/new.ts", 'export * from "../../src/client";'],
]) {
  test(`${filePath} may not ${line}`, async (t) => {
    t.deepEqual(await rulesBrokenBy(filePath, line), [WRONG_WAY]);
  });
}

test("a circle of imports is refused in every folder", async (t) => {
  t.deepEqual(await rulesBrokenBy("src/client/errors.ts", 'export * from "./index";'), [CIRCLE]);
  t.deepEqual(await rulesBrokenBy("tools/localnet/node/launch.ts", 'export * from "../index";'), [CIRCLE]);
});

test("in src, a circle of types is refused too", async (t) => {
  t.deepEqual(await rulesBrokenBy("src/client/errors.ts", 'export type { Client } from "./client";'), [CIRCLE]);
});

test("only the ledger may write what the contract owes", async (t) => {
  for (const line of ['export { changeTotals } from "../state/totals";', 'export * from "../state/accounts";']) {
    t.deepEqual(await rulesBrokenBy("src/contracts/linkdrop/ledger/payouts.ts", line), ["no-restricted-imports"]);
    t.deepEqual(await rulesBrokenBy("src/contracts/linkdrop/ledger/ledger.ts", line), []);
  }
});

test("code that runs in browsers may not use Node", async (t) => {
  t.deepEqual(await rulesBrokenBy("src/campaign/new.ts", 'import "node:fs";'), ["import-x/no-nodejs-modules"]);
  t.deepEqual(await rulesBrokenBy("src/campaign/new.ts", "Buffer.from([]);"), ["no-restricted-globals"]);
});
