// A campaign's life through the library alone, with a store in memory. tests/cli covers the same rules on a disk.
import { execFile } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import test from "ava";
import * as kit from "../../src/campaign/index.ts";
import { claimLink } from "../../src/client/index.ts";
import { clientFor } from "../client/clients.js";
import { codeBlocks, PROJECT } from "../docs/pages.js";
import { NEAR, near, startChain } from "../support/index.js";

const chain = await startChain();
const [drops, otherDrops, funder, guest] = await Promise.all([
  chain.deployLinkdrop(),
  chain.deployLinkdrop("other-drops"),
  chain.createAccount("funder"),
  chain.createAccount("guest"),
]);
test.after.always(() => chain.stop());

const client = clientFor(drops, funder);
const csv = (text) => kit.readRecipients({ name: "people.csv", bytes: new TextEncoder().encode(text) });

function plan({ count = 2, gifts = { near: "1 NEAR" }, by = client, ...rest } = {}) {
  const parameters = { network: "localnet", recipe: kit.giftRecipe(gifts), audience: kit.anyRecipients(count) };
  return kit.planCampaign(by, { ...parameters, ...rest });
}

async function saved(options) {
  const store = kit.memoryStore("party");
  await kit.saveNewCampaign(store, await plan(options));
  return store;
}

const fund = (store, by = client) => kit.changeCampaign(store, (open) => kit.fundCampaign(by, open));
const refund = (store, by = client) =>
  kit.changeCampaign(store, async (open) => kit.refundCampaign(by, open, await kit.planRefund(by, open)));
const status = async (store, options) => kit.getStatus(clientFor(drops), await kit.openCampaign(store), options);

async function funded(options) {
  const store = await saved(options);
  await fund(store);
  return { store, links: (await kit.openCampaign(store)).campaign.links };
}

test.serial("a campaign is planned and saved, and its refund is planned, without a signature", async (t) => {
  const by = { ...client, signer: { ...client.signer, sign: () => t.fail("It was asked to sign.") } };
  const { cost, warnings, shortfall } = await plan({ by });
  t.deepEqual([cost.items.near, warnings, shortfall], [2n * NEAR, [], undefined]);
  t.like(await status(await saved({ by })), { counts: { "not-created": 2 }, warnings: [{ code: "CreateUnfinished" }] });

  const { store } = await funded();
  const before = await store.campaignFile.read();
  t.like(await kit.planRefund(by, await kit.openCampaign(store)), { liveLinks: 2, isOnlyFinishing: false });
  t.is(await store.campaignFile.read(), before);
});

test.serial("a plan that the funder cannot pay for shows its cost, and cannot be saved", async (t) => {
  const [store, tooDear] = [kit.memoryStore("party"), await plan({ gifts: { near: "900 NEAR" } })];
  t.is(tooDear.cost.items.near, near(1800));
  await t.throwsAsync(kit.saveNewCampaign(store, tooDear), { code: "NotEnoughFunds" });
  t.is(await store.campaignFile.read(), undefined);
});

test.serial("a new campaign never replaces a stored one", async (t) => {
  await t.throwsAsync(kit.saveNewCampaign(await saved(), await plan()), { code: "FileExists" });
});

test.serial("the quote counts links from none to all, also inside each of several drops", async (t) => {
  const rows = Array.from({ length: 500 }, (_, row) => `Guest ${row},${row % 2 ? "0.1" : "0.2"}`);
  const counts = [];
  const { campaign } = await plan({
    audience: await csv(["name,amount", ...rows].join("\n")),
    gifts: { uses: 2, password: "each link has its own hashes" },
    target: { page: "http://127.0.0.1/" },
    onProgress: ({ stage, done, total }) => stage === "quote" && total === 500 && counts.push(done),
  });
  t.deepEqual([campaign.drops.length, counts[0], counts.at(-1)], [2, 0, 500]);
  t.deepEqual(
    counts,
    counts.toSorted((a, b) => a - b),
  );
  t.true(counts.some((done) => done > 0 && done < 250) && counts.some((done) => done > 250 && done < 500), `${counts}`);
});

test.serial("an error names its row and its reason, and no flag", async (t) => {
  const error = await t.throwsAsync(plan({ audience: await csv("name,amount\nAda,1\nBo,"), gifts: {} }));
  t.true(error instanceof kit.CampaignError);
  t.like(error.facts, { reason: "GivesNothing", file: "people.csv", row: 3 });
  t.is(error.facts.problems.length, 1);
  t.is(error.message, "people.csv, row 3: the link would give nothing.");
});

test.serial("options that contradict each other, and counts out of range, are refused", (t) => {
  t.throws(() => kit.giftRecipe({ near: "1 NEAR", drop: { near: "2 NEAR" } }), { code: "BadArgument" });
  for (const count of [0, 1.5, kit.MAX_LINKS + 1]) t.throws(() => kit.anyRecipients(count), { code: "BadArgument" });
});

test.serial("a campaign is funded and refunded only by its own funder, on its own contract", async (t) => {
  const store = await saved();
  for (const stranger of [clientFor(drops, guest), clientFor(otherDrops, funder)]) {
    await t.throwsAsync(fund(store, stranger), { code: "WrongCampaign" });
    await t.throwsAsync(refund(store, stranger), { code: "WrongCampaign" });
  }
  t.like(await status(store), { counts: { "not-created": 2 } });
});

test.serial("nothing is sent unless the store has kept its transaction", async (t) => {
  const [store, before] = [await saved(), await funder.balance()];
  const full = new Error("The store is full.");
  const journalFile = (job) => ({ ...store.journalFile(job), append: () => Promise.reject(full) });
  await t.throwsAsync(fund({ ...store, journalFile }), { is: full });
  t.is(await funder.balance(), before);
});

test.serial("a finished campaign costs nothing more, and a refunded one is never funded again", async (t) => {
  const { store } = await funded();
  const before = await funder.balance();
  await fund(store);
  t.is(await funder.balance(), before);
  t.like(await refund(store), { links: 2 });
  await t.throwsAsync(fund(store), { code: "CampaignRefunded" });
});

test.serial("a campaign of an unknown kind is not funded", async (t) => {
  const text = await (await saved()).campaignFile.read();
  const store = kit.memoryStore("party", JSON.stringify({ ...JSON.parse(text), kind: "lottery" }));
  await t.throwsAsync(fund(store), { code: "BadCampaign", message: /unknown kind/ });
});

test.serial("two jobs cannot change one campaign at once", async (t) => {
  const store = await saved();
  await kit.changeCampaign(store, () => t.throwsAsync(fund(store), { code: "CampaignBusy" }));
});

test.serial("a quick search for claimers ends by the given clock, and the next one goes on", async (t) => {
  const { store, links } = await funded();
  await claimLink(clientFor(drops), { ...links[0], accountId: guest.id });
  let time = 0;
  const clock = { now: () => (time += 30_000), timeout: () => AbortSignal.abort() };
  t.like(await status(store, { clock }), { counts: { claimed: 1 }, warnings: [{ code: "ClaimersUnsearched" }] });
  t.deepEqual((await status(store)).warnings, []);
  t.deepEqual((await kit.openCampaign(store)).campaign.links[0].claimedBy, [guest.id]);
});

test.serial("the example in docs/campaigns.md compiles against the package, and runs", async (t) => {
  const [example] = codeBlocks("docs/campaigns.md", "ts");
  // Inside the package, its own name resolves to what it exports.
  const folder = mkdtempSync(join(PROJECT, ".cache", "example-"));
  t.teardown(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, "example.ts"), example);
  const node = (args, env) => promisify(execFile)(process.execPath, args, { cwd: PROJECT, env });
  const strictly = ["--strict", "--skipLibCheck", "--module", "nodenext", "--types", "node", "--rootDir", folder];
  await node(["node_modules/typescript/bin/tsc", ...strictly, join(folder, "example.ts")]);

  const { key } = await chain.createAccount("organiser");
  const env = { RPC_URL: chain.rpcUrl, SECRET_KEY: key.secretKey };
  const { stdout } = await node([join(folder, "example.js")], env);
  t.regex(stdout, /costs 3\.\d+ NEAR[^]*2,http:\S+,2 NEAR,Bo,2[^]*2 links are unclaimed[^]*Voided 2 links/);
});
