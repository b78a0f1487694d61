// The manual's TypeScript, compiled against the built package and run on a chain that stands in for testnet.
import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import test from "ava";
import { buildContract } from "../../examples/guest-book/build.ts";
import { near, startChain } from "../support/index.js";
import { installTestnetRegistrar } from "../support/registrar.js";
import { codeBlocks, PROJECT } from "./pages.js";

// Inside the package, so that the examples can import it by its name.
mkdirSync(join(PROJECT, ".cache"), { recursive: true });
const folder = mkdtempSync(join(PROJECT, ".cache", "examples-"));
const chain = await startChain({ chainId: "testnet", rootId: "testnet" });
test.after.always(async () => {
  rmSync(folder, { recursive: true });
  await chain.stop();
});

/** Gives the output of a Node process, and rejects with it if the process fails. */
const node = (args, env) =>
  promisify(execFile)(process.execPath, args, { cwd: folder, env }).then(
    ({ stdout }) => stdout,
    ({ stdout, stderr }) => Promise.reject(new Error(stdout + stderr)),
  );

/** The accounts and tokens that the examples name. */
async function setUpTestnet() {
  await Promise.all([installTestnetRegistrar(chain), buildContract()]);
  const [alice, bob, usdc, art, guestBook] = await Promise.all([
    chain.createAccount("alice"),
    chain.createAccount("bob"),
    chain.deployFt("usdc", { symbol: "USDC" }),
    chain.deployNft("art"),
    chain.deploy("guest-book", "examples/guest-book"),
  ]);
  const drops = await chain.deploy("drops", "linkdrop", { parent: alice, init: { root_account: chain.root } });
  const poap = await chain.deploy("poap", "poap", { parent: alice });
  await poap.call(poap, "new_default_meta", { owner_id: poap });
  await poap.call(poap, "add_approved_minter", { account_id: drops });
  await usdc.mint(alice, 150_000_000);
  for (const id of "12345") await art.mint(alice, id);
  return { alice, bob, usdc, art, guestBook };
}

test("the examples compile under tsc --strict, and do what their pages say", async (t) => {
  // The wallet module needs a browser, where the guest book's test runs it.
  const [walletModule, ...trial] = codeBlocks("docs/trial-apps.md", "ts");
  const program = [...codeBlocks("docs/client.md", "ts"), ...trial, "console.log(accountId, ownKey.publicKey);"];
  writeFileSync(join(folder, "program.ts"), program.join("\n"));
  writeFileSync(join(folder, "wallet-module.ts"), walletModule);
  const tsc = join(PROJECT, "node_modules", "typescript", "bin", "tsc");
  const options = ["--strict", "--skipLibCheck", "--module", "nodenext", "--target", "es2022", "--types", "node"];
  await node([tsc, ...options, "program.ts", "wallet-module.ts"]);

  const { alice, bob, usdc, art, guestBook } = await setUpTestnet();
  const bobBefore = await bob.balance();
  const env = { TEST_CHAIN: chain.rpcUrl, NEAR_SECRET_KEY: alice.key.secretKey };
  const output = await node(["--import", `${new URL("testnet-on-loopback.js", import.meta.url)}`, "program.js"], env);

  const lines = output.trim().split("\n");
  t.regex(lines[0], /^This costs 6\.\d+ NEAR\.$/);
  t.deepEqual(lines.slice(1, -1), ["Everything arrived.", "4 unclaimed, 5 taken back.", "The guest is admitted."]);
  t.is((await bob.balance()) - bobBefore, near(1) + near(2), "the link's NEAR, and the journal's payment once");
  const nftsOf = async (account) => (await art.view("nft_tokens_for_owner", { account_id: account })).length;
  t.deepEqual([await nftsOf(bob), await nftsOf(alice), await usdc.balanceOf(alice)], [1, 4, 150_000_000n]);

  const [trialId, ownKey] = lines.at(-1).split(" ");
  t.like(await guestBook.view("get_messages"), [{ sender: trialId, text: "Hello" }]);
  const { keys } = await chain.provider.query({
    request_type: "view_access_key_list",
    account_id: trialId,
    finality: "optimistic",
  });
  t.like(keys, [{ public_key: ownKey, access_key: { permission: "FullAccess" } }]);
});
