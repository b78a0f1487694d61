// Installs the package outside the checkout, with install scripts on, and uses it as a stranger would.
// It takes the tarball of `npm pack`, or with --git the last commit. It needs the npm registry, so it is not in `npm test`.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";

const MOST_GZIPPED_CLAIM_BYTES = 50_000;

const { values: options } = parseArgs({ options: { git: { type: "boolean" } } });
const checkout = join(import.meta.dirname, "..", "..");
const project = mkdtempSync(join(tmpdir(), "linkdrop-package-"));
const command = join(project, "node_modules", ".bin", "linkdrop");

// `npm run` passes on the checkout's settings, which a stranger would not have.
const isInherited = (name) =>
  !/^(npm_config_(ignore_scripts|local_prefix|save_exact)|LINKDROP_.*|NEAR_.*)$/i.test(name);
const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => isInherited(name))),
  LINKDROP_CREDENTIALS: join(project, "credentials"),
};

const run = (file, args, cwd = project) => execFileSync(file, args, { cwd, env, encoding: "utf8", stdio: "pipe" });
const linkdrop = (...args) => JSON.parse(run(command, [...args, "--json"]));

async function step(title, work) {
  const result = await work();
  console.log(`✔ ${title}`);
  return result;
}

function install() {
  writeFileSync(join(project, "package.json"), JSON.stringify({ private: true, type: "module" }));
  if (!options.git) run("npm", ["pack", "--ignore-scripts=false", "--pack-destination", project], checkout);
  const tarball = readdirSync(project).find((name) => name.endsWith(".tgz"));
  const source = tarball ? `./${tarball}` : `git+${pathToFileURL(checkout)}`;
  run("npm", ["install", "--ignore-scripts=false", "--prefer-offline", "--no-audit", "--no-fund", source]);
}

async function readJson(stream) {
  let text = "";
  for await (const chunk of stream.iterator({ destroyOnReturn: false })) {
    text += chunk;
    if (/^\{.*\}\s*$/s.test(text)) return JSON.parse(text);
  }
  throw new Error(`linkdrop localnet stopped after printing: ${text}`);
}

async function onLocalnet(flags, work) {
  const args = ["localnet", "--port", "0", "--json", ...flags];
  const chain = spawn(command, args, { cwd: project, env, stdio: [0, "pipe", 2] });
  const ended = once(chain, "exit");
  try {
    await work(await readJson(chain.stdout));
  } finally {
    chain.kill();
    await ended;
  }
}

async function useCommand({ rpcUrl, pageUrl, accountId }) {
  assert.match(await (await fetch(pageUrl)).text(), /<script/);
  const network = ["--rpc", rpcUrl, "--contract", `gifts.${accountId}`];
  linkdrop("deploy", ...network, "--account", accountId, "--yes");
  linkdrop("create", "party", "--count", "3", "--near", "1", ...network, "--account", accountId, "--yes");
  const { links } = linkdrop("links", "party");
  linkdrop("claim", links[0].url, "--to", accountId, "--rpc", rpcUrl);
  linkdrop("claim", links[1].url, "--new", "guest.test.near", "--rpc", rpcUrl);
  assert.deepEqual(
    linkdrop("status", "party").links.map(({ state }) => state),
    ["claimed", "claimed", "unclaimed"],
  );
  linkdrop("qr", "party", "--out", "cards.pdf");
  linkdrop("refund", "party", "--yes");
  assert.equal(linkdrop("status", "party").links[2].state, "refunded");
}

function useHarshNetwork({ rpcUrl }) {
  linkdrop("create", "harsh", "--count", "1", "--near", "1", "--rpc", rpcUrl, "--yes");
  linkdrop("claim", linkdrop("links", "harsh").links[0].url, "--new", "guest.test.near", "--rpc", rpcUrl);
  assert.equal(linkdrop("status", "harsh").links[0].state, "claimed");
}

function writeDashboard() {
  const wallet = { id: "mine", name: "Mine", type: "sandbox", executor: "wallet.js", features: { testnet: true } };
  writeFileSync(join(project, "wallets.json"), JSON.stringify({ wallets: [wallet] }));
  writeFileSync(join(project, "wallet.js"), "selector.ready({});");
  const flags = ["--network", "testnet", "--contract", "drops.testnet", "--wallets", "wallets.json"];
  const { folder, files } = linkdrop("site", "--dashboard", ...flags);
  for (const wanted of [/^index\.html$/, /^main-/, /^worker-/, /\.ttf$/, /^wallet-/]) {
    assert.ok(readdirSync(join(project, folder)).some((name) => wanted.test(name) && files.includes(name)));
  }
}

function useLibrary() {
  copyFileSync(join(import.meta.dirname, "consumer.ts"), join(project, "consumer.ts"));
  const types = ["--types", "node", "--typeRoots", join(checkout, "node_modules", "@types")];
  const tsc = join(checkout, "node_modules", "typescript", "bin", "tsc");
  run(process.execPath, [tsc, "--strict", "--module", "nodenext", "--target", "es2022", ...types, "consumer.ts"]);
  assert.equal(run(process.execPath, ["consumer.js"]).trim(), "0.5 NEAR");
}

function bundleForBrowsers() {
  const bundle = (contents) =>
    buildSync({ stdin: { contents, resolveDir: project }, bundle: true, minify: true, format: "esm", write: false });
  bundle(
    ["", "/campaign", "/trial", "/wallet-selector"].map((path) => `export * from "linkdrop-kit${path}";`).join("\n"),
  );
  const claiming = bundle(
    'export { claimIntoNewAccount, claimLink, createClient, parseLink, previewLink } from "linkdrop-kit";',
  );
  const bytes = gzipSync(claiming.outputFiles[0].contents).length;
  assert.ok(bytes <= MOST_GZIPPED_CLAIM_BYTES, `Claiming takes ${bytes} bytes of gzipped script.`);
  return bytes;
}

try {
  await step(`it installs from ${options.git ? "a git URL" : "its tarball"}`, install);
  await step("linkdrop demo runs", () => assert.match(run(command, ["demo"]), /after +101 NEAR, 10 DEMO, NFT/));
  await step("the command deploys, creates, claims, prints and refunds", () => onLocalnet([], useCommand));
  await step("it creates and claims on the harsh network", () => onLocalnet(["--harsh"], useHarshNetwork));
  await step("it writes the dashboard", writeDashboard);
  await step("a strict TypeScript project compiles against it, creates a drop and claims", useLibrary);
  const bytes = await step("it bundles for browsers", bundleForBrowsers);
  console.log(`Previewing and claiming take ${bytes.toLocaleString("en-US")} bytes of gzipped script.`);
} catch (error) {
  console.error(`✘ ${error.message}\n${error.stdout ?? ""}`);
  process.exitCode = 1;
} finally {
  rmSync(project, { recursive: true, force: true });
}
