import { execFile } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import test from "ava";
import { generateSeedPhrase } from "near-seed-phrase";
import { addFullAccessKeyAction, transact } from "../../src/client/index.ts";
import { clientFor } from "../client/clients.js";
import { newKey } from "../support/index.js";
import { scratchFolder } from "./scratch.js";
import { startSetting } from "./setting.js";
import { linkdrop, newCampaign } from "./support.js";

const { drops, funder, node, env, stop } = await startSetting();
test.after.always(stop);

// The embedded chain has no gas keys, so the node shows this one as a real node would.
const gasKey = newKey();
const permission = { GasKeyFullAccess: { balance: "1000000000000000000000000", num_nonces: 4 } };
node.fault = (method, params) => {
  if (method === "status") return { result: { chain_id: "testnet" } };
  if (params.public_key === gasKey.publicKey) return { result: { nonce: 1, permission } };
};

const keyFile = ({ secretKey }) => JSON.stringify({ private_key: secretKey });
const UNUSABLE = {
  [`${funder.id}.json`]: keyFile({ secretKey: `ml-dsa-65:${"Secret".repeat(900)}` }),
  [`${funder.id}/cut-short.json`]: '{"private_key": "ed25519:Secret',
  [`${funder.id}/deleted.json`]: keyFile(newKey()),
  [`${funder.id}/gas.json`]: keyFile(gasKey),
  [`${funder.id}/ledger.json`]: JSON.stringify({ public_key: newKey().publicKey }),
  [`${funder.id}/other.json/folder`]: "",
};

function createWith(files, HOME = scratchFolder()) {
  for (const [name, content] of Object.entries(files)) {
    const path = join(HOME, ".near-credentials", "testnet", name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
  }
  const args = ["create", newCampaign(), "--count", 1, "--near", 1, "--yes"];
  return linkdrop(args, { env: { ...env, HOME, LINKDROP_SECRET_KEY: "" } });
}

test.serial("a good key is found past every kind of key that cannot sign", async (t) => {
  const { exitCode, stderr } = await createWith({ ...UNUSABLE, [`${funder.id}/z.json`]: keyFile(funder.key) });
  t.is(exitCode, 0, stderr);
});

test.serial("without a good key, the error says why each was skipped, and quotes none", async (t) => {
  const { exitCode, stderr } = await createWith(UNUSABLE);
  t.is(exitCode, 2);
  t.regex(stderr, /funder.test.near.json is an ML-DSA key/);
  t.regex(stderr, /cut-short.json is not JSON/);
  t.regex(stderr, /deleted.json is not a full-access key/);
  t.regex(stderr, /gas.json is a gas key/);
  t.regex(stderr, /ledger.json has no "private_key"/);
  t.regex(stderr, /other.json: it is a folder/);
  t.notRegex(stderr, /Secret/);
});

test.serial("each way that the docs give to import a key with near-cli lets the command sign", async (t) => {
  const inProject = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
  const { seedPhrase, secretKey, publicKey } = generateSeedPhrase();
  await transact(clientFor(drops, funder), {
    plan: { receiverId: funder.id, actions: [addFullAccessKeyAction(publicKey)] },
  });
  const docs = ["README.md", "docs/deploy.md"].map((page) => readFileSync(inProject(page), "utf8")).join("\n");
  const flags = new Set(Array.from(docs.matchAll(/^npx near add-credentials \S+ --(\w+) '/gm), ([, flag]) => flag));
  t.is(flags.size, 2);
  for (const flag of flags) {
    const HOME = scratchFolder();
    const env = { HOME, USERPROFILE: HOME, NEAR_TESTNET_RPC: node.url, NO_UPDATE_NOTIFIER: "1" };
    const args = ["add-credentials", funder.id, `--${flag}`, { seedPhrase, secretKey }[flag]];
    await promisify(execFile)(process.execPath, [inProject("node_modules/near-cli/bin/near-cli.js"), ...args], { env });
    t.like(await createWith({}, HOME), { exitCode: 0 });
  }
});
