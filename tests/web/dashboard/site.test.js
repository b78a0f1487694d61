// Writing the dashboard's site, and pinning its wallets. It needs no chain and no browser.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { addFullAccessKeyAction, callAction, deleteKeyAction } from "../../../src/client/near/actions.ts";
import { generateKeyPair } from "../../../src/client/index.ts";
import { serveFiles } from "../../../src/playground/serve.ts";
import { connectorAction } from "../../../src/web/dashboard/wallet/actions.ts";
import { scratchFolder } from "../../cli/scratch.js";
import { linkdrop } from "../../cli/support.js";

const SCRIPT = "selector.ready({});";
const SHA256 = createHash("sha256").update(SCRIPT).digest("hex");
const aWallet = (fields) => ({
  ...{ id: "one", name: "One", type: "sandbox", executor: "one.js", version: "1.0.0" },
  ...{ permissions: { storage: true }, features: { testnet: true } },
  ...fields,
});

function manifestFile(wallets, files = { "one.js": SCRIPT }) {
  const folder = scratchFolder();
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  writeFileSync(join(folder, "manifest.json"), typeof wallets === "string" ? wallets : JSON.stringify({ wallets }));
  return join(folder, "manifest.json");
}

const SITE = ["--network", "testnet", "--contract", "drops.testnet", "--json"];

async function writeDashboard(manifest, flags = [], folder = join(scratchFolder(), "dashboard")) {
  const { json, exitCode } = await linkdrop(["site", folder, "--dashboard", "--wallets", manifest, ...SITE, ...flags]);
  if (exitCode !== 0) return { ...json, exitCode, folder };
  const html = readFileSync(join(folder, "index.html"), "utf8");
  const content = /name="linkdrop-site" content="([^"]*)"/.exec(html)[1];
  const config = JSON.parse(content.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code)));
  const directives = /Content-Security-Policy" content="([^"]*)"/.exec(html)[1].split("; ");
  const policy = Object.fromEntries(directives.map((text) => text.split(" ")).map(([name, ...rest]) => [name, rest]));
  return { ...json, exitCode, config, policy };
}

test("a manifest's scripts and icons are copied into the site, which then names no other host for them", async (t) => {
  const files = new Map([
    ["scripts/one.js", SCRIPT],
    ["one.svg", "<svg/>"],
  ]);
  const host = await serveFiles(files);
  t.teardown(host.stop);
  const wallet = aWallet({ executor: `${host.url}scripts/one.js`, icon: "one.svg" });
  files.set("manifest.json", JSON.stringify({ wallets: [wallet] }));

  const { folder, wallets, config, policy } = await writeDashboard(`${host.url}manifest.json`);
  t.deepEqual(wallets, [{ id: "one", name: "One", sha256: SHA256 }]);
  t.like(config.wallets, [{ version: SHA256, icon: `data:image/svg+xml;base64,${btoa("<svg/>")}` }]);
  t.is(readFileSync(join(folder, config.wallets[0].executor), "utf8"), SCRIPT);
  t.false(JSON.stringify([config, policy]).includes("127.0.0.1"));
});

test("wallets that cannot work are left out, and refused if they are named", async (t) => {
  const unusable = [
    aWallet({ id: "mynearwallet" }),
    aWallet({ id: "relayed", permissions: { walletConnect: true } }),
    aWallet({ id: "mainnet-only", features: { mainnet: true } }),
    aWallet({ id: "injected", type: "injected" }),
  ];
  const manifest = manifestFile([...unusable, aWallet(), aWallet({ id: "two" })]);
  t.like((await writeDashboard(manifest)).wallets, [{ id: "one" }, { id: "two" }, undefined]);
  t.like((await writeDashboard(manifest, ["--wallet", "two"])).wallets, [{ id: "two" }, undefined]);
  t.regex((await writeDashboard(manifest, ["--wallet", "mynearwallet"])).error.message, /being shut down/);
  t.regex((await writeDashboard(manifest, ["--wallet", "three"])).error.message, /no wallet three.*one, two/);
});

for (const [fault, manifest, message] of [
  ["is not there", () => join(scratchFolder(), "none.json"), /cannot be pinned: ENOENT/],
  ["is not JSON", () => manifestFile("<html>"), /JSON with a list/],
  ["has an id that is no name", () => manifestFile([aWallet({ id: "a:b" })]), /JSON with a list/],
  ["lists a wallet twice", () => manifestFile([aWallet(), aWallet()]), /lists one twice/],
  ["lists no wallet", () => manifestFile([]), /no wallet that the dashboard can use/],
  ["names a missing script", () => manifestFile([aWallet()], {}), /script at one.js cannot be pinned/],
  ["names a file elsewhere", () => manifestFile([aWallet({ executor: "../key.json" })]), /in its own folder/],
  ["names a page as a script", () => manifestFile([aWallet()], { "one.js": "<!doctype html>" }), /not a script/],
  ["names a script without https", () => manifestFile([aWallet({ executor: "ftp://localhost/a" })]), /not an https/],
]) {
  test(`a manifest that ${fault} is refused, and nothing is written`, async (t) => {
    const { exitCode, error, folder } = await writeDashboard(manifest());
    t.like({ exitCode, ...error }, { exitCode: 2, code: "BadManifest" });
    t.regex(error.message, message);
    t.false(existsSync(folder));
  });
}

test("a manifest from a server cannot have a local file published", async (t) => {
  const executor = `file://${manifestFile([])}`;
  const host = await serveFiles(new Map([["manifest.json", JSON.stringify({ wallets: [aWallet({ executor })] })]]));
  t.teardown(host.stop);
  t.regex((await writeDashboard(`${host.url}manifest.json`)).error.message, /only files in its own folder/);
});

test("the policy lets the page reach its nodes and its wallets' hosts, and nothing else", async (t) => {
  const allowsOpen = ["https://wallet.example/sign", "onewallet://", "javascript:void", "https://a;b/"];
  const manifest = manifestFile([aWallet({ name: "One `${x}` </script>", permissions: { allowsOpen } })]);
  const flags = ["--rpc", "https://rpc.example/key", "--wallet-host", "wss://relay.example"];
  const { policy, config } = await writeDashboard(manifest, flags);
  t.deepEqual(policy["connect-src"], [
    ...["'self'", "https://rpc.example"],
    ...["https://wallet.example", "wss://wallet.example", "https://relay.example", "wss://relay.example"],
  ]);
  t.like(policy, { "default-src": ["'none'"], "frame-src": ["onewallet:", undefined] });
  t.like(config, { historyUrl: null, wallets: [{ name: "One {x} /script" }] });
});

test("the dashboard and the claim page are never written into one site", async (t) => {
  const manifest = manifestFile([aWallet()]);
  const claimSite = join(scratchFolder(), "public");
  await linkdrop(["site", claimSite, ...SITE]);
  for (const folder of [claimSite, join(claimSite, "dashboard")]) {
    t.like(await writeDashboard(manifest, ["--force"], folder), { error: { code: "SharedOrigin" } });
  }
  const { folder } = await writeDashboard(manifest);
  t.like((await linkdrop(["site", folder, "--force", ...SITE])).json, { error: { code: "SharedOrigin" } });
  t.is((await writeDashboard(manifest, ["--title", "Ours"], folder)).config.title, "Ours");
});

test("a missing flag, or one for the other site, is named", async (t) => {
  const refusalOf = async (...flags) =>
    (await linkdrop(["site", scratchFolder(), ...SITE, ...flags])).json.error.message;
  t.regex(await refusalOf("--dashboard"), /--wallets https:/);
  t.regex(await refusalOf("--dashboard", "--contract", "other.testnet"), /one linkdrop contract/);
  t.is(await refusalOf("--wallets", "manifest.json"), "--wallets needs --dashboard.");
  t.is(await refusalOf("--dashboard", "--app", "https://app.example"), "--app does not go with --dashboard.");
});

test("neither a public site nor the package holds the test wallet", async (t) => {
  const { folder } = await writeDashboard(manifestFile([aWallet()]));
  const dist = new URL("../../../dist", import.meta.url).pathname;
  const label = "Send and never answer";
  t.true(
    readFileSync(new URL("../../../src/playground/test-wallet/frame.ts", import.meta.url), "utf8").includes(label),
  );
  for (const place of [folder, dist]) {
    const names = readdirSync(place, { recursive: true }).filter((name) => /\.(js|txt|html)$/.test(name));
    const holdsIt = (name) => new RegExp(`test-wallet|${label}`).test(readFileSync(join(place, name), "utf8"));
    t.deepEqual(names.filter(holdsIt), []);
  }
});

test("a wallet is given keys as text and calls as JSON, and is never asked for a full key", (t) => {
  const { publicKey } = generateKeyPair();
  t.deepEqual(connectorAction(deleteKeyAction(publicKey)), { type: "DeleteKey", params: { publicKey } });
  t.deepEqual(connectorAction(callAction({ method: "m", args: { amount: 10n ** 24n }, gas: 1n, deposit: 2n })).params, {
    methodName: "m",
    args: { amount: `${10n ** 24n}` },
    gas: "1",
    deposit: "2",
  });
  t.throws(() => connectorAction(addFullAccessKeyAction(publicKey)), { message: /asks no wallet/ });
});
