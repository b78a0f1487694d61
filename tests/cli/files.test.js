// What needs no chain: the campaign file, cards, the site and the command's frame.
import { spawnSync } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { basename, dirname, join } from "node:path";
import test from "ava";
import { PNG } from "pngjs";
import { openCampaign, saveNewCampaign } from "../../src/campaign/index.ts";
import { diskStore } from "../../src/cli/disk-store.ts";
import { withLock } from "../../src/cli/lock.ts";
import { withGiftNote } from "../../src/client/index.ts";
import { firstCodeIn } from "../campaign/pdf.js";
import { scratchFile, scratchFolder } from "./scratch.js";
import { linkdrop, newCampaign } from "./support.js";

/** The first release made this. Never regenerate it: every later release has to read it. */
const FORMAT_1 = new URL("fixtures/format-1.json", import.meta.url);
const recorded = JSON.parse(readFileSync(FORMAT_1, "utf8"));
const urlOf = ({ secretKey }) => `https://example.org/claim/#drops.test.near/${secretKey.slice("ed25519:".length)}`;

function campaignFile(changes) {
  const path = `${newCampaign()}.campaign.json`;
  if (changes) writeFileSync(path, JSON.stringify({ ...recorded, ...changes }));
  else copyFileSync(FORMAT_1, path);
  return path;
}

const labelled = (labels) =>
  campaignFile({ columns: ["name"], links: labels.map((label) => ({ ...recorded.links[0], cells: [label] })) });

test("a campaign file of format 1 gives the same links as ever", async (t) => {
  const { json } = await linkdrop(["links", campaignFile(), "--json"]);
  t.like(json.links, [
    { number: 1, url: urlOf(recorded.links[0]), gives: "0.5 NEAR" },
    { number: 2, url: urlOf(recorded.links[1]), gives: "1250.75 NEAR" },
    { number: 3, url: urlOf(recorded.links[2]), gives: "2 NEAR" },
  ]);
  t.is(json.links.length, 3, "the fourth was refunded");
});

test("a campaign file is private, and a new one never replaces an old one", async (t) => {
  const path = `${newCampaign()}.campaign.json`;
  const store = diskStore(path);
  await saveNewCampaign(store, { campaign: recorded });
  t.is(statSync(path).mode & 0o777, 0o600);
  await t.throwsAsync(saveNewCampaign(store, { campaign: { ...recorded, links: [] } }), { code: "FileExists" });
  t.deepEqual((await openCampaign(store)).campaign, recorded);
  t.deepEqual(readdirSync(dirname(path)), [basename(path)]);
});

test("a dead process's lock and draft are cleared, and another computer's is respected", async (t) => {
  const path = campaignFile();
  const { pid } = spawnSync(process.execPath, ["--version"]);
  const host = hostname().replace(/[^\w-]/g, "_");
  for (const left of [`lock.${host}.${pid}.x`, `lock.${host}.${process.pid}.x`, "0123abcd.tmp"])
    writeFileSync(`${path}.${left}`, "");
  t.is(await withLock(path, async () => "ran"), "ran");
  t.deepEqual(readdirSync(dirname(path)), [basename(path)]);
  writeFileSync(`${path}.lock.elsewhere.${pid}.x`, "");
  await t.throwsAsync(withLock(path, t.fail), { code: "CampaignBusy" });
});

test("cards are printed nine to a page with labels in any script, and their codes read back", async (t) => {
  const labels = [
    "Zoë",
    "Пушкин",
    "محمد (VIP) 12",
    "דוד",
    "山田 太郎",
    "a\nb\u0007",
    "\ud800",
    "W".repeat(5000),
    "",
    "\u202e",
  ];
  const { json } = await linkdrop(["qr", labelled(labels), "--json"]);
  const pdf = readFileSync(json.files[0]);
  t.regex(pdf.toString("latin1"), /\/Count 2\b/);
  t.is(firstCodeIn(pdf), urlOf(recorded.links[0]));
  t.deepEqual(json.unprintable, ["山田 太郎"]);
  t.is(statSync(json.files[0]).mode & 0o777, 0o600);
});

test("a label stays text in an SVG, and cannot lead its file out of the folder", async (t) => {
  const out = join(scratchFolder(), "codes");
  await linkdrop(["qr", labelled(["../../<script>&", "山田"]), "--format", "svg", "--out", out]);
  t.deepEqual(readdirSync(out), ["1-script.svg", "2-山田.svg"]);
  t.regex(readFileSync(join(out, "1-script.svg"), "utf8"), />\.\.\/\.\.\/&#60;script&#62;&#38;<\/text>/);
});

function withNote(note, changes) {
  const [{ id, spec }] = recorded.drops;
  return campaignFile({ drops: [{ id, spec: { ...spec, metadata: withGiftNote(note) } }], ...changes });
}

test("a card shows the sender, message and deadline as text, with the whole of the funder's account", async (t) => {
  const funderId = `${"long-".repeat(11)}evil.near`;
  const path = withNote({ sender: "<b>Ada\u202e", message: `Thank\nyou & ${"W".repeat(400)}` }, { funderId });
  const { json } = await linkdrop(["qr", path, "--format", "svg", "--json"]);
  const lines = Array.from(readFileSync(json.files[0], "utf8").matchAll(/>([^<]*)<\/text>/g), ([, line]) => line);
  t.regex(
    lines.slice(2).join(""),
    new RegExp(
      `^“Thank you &#38;W{288}”From &#60;b&#62;AdaPaid for by${funderId}Claim by [12] Mar 2027, \\d\\d:\\d9 \\S+$`,
    ),
  );
});

test("a gift's picture comes from a file and is stored once, and the code beside it reads back", async (t) => {
  const path = withNote({ sender: "山田", message: "W".repeat(300), picture: "https://127.0.0.1:1/cake.png" });
  t.regex((await linkdrop(["qr", path])).stderr, /picture is not fetched.*--picture/);
  const png = PNG.sync.write(new PNG({ width: 8, height: 8 }), { colorType: 2 });
  const { json } = await linkdrop(["qr", path, "--picture", scratchFile("cake.png", png), "--force", "--json"]);
  const pdf = readFileSync(json.files[0]);
  t.is(pdf.toString("latin1").match(/\/Subtype \/Image/g).length, 1);
  t.deepEqual([firstCodeIn(pdf), json.unprintable], [urlOf(recorded.links[0]), ["From 山田"]]);
  for (const bytes of [png.subarray(0, 40), "GIF89a", Buffer.from([0xff, 0xd8, 0xff])]) {
    const { stderr } = await linkdrop(["qr", path, "--picture", scratchFile("bad.png", bytes), "--force"]);
    t.regex(stderr, /bad.png cannot be printed/);
  }
});

test("cards replace a file only with --force, and never the campaign", async (t) => {
  const [path, out] = [campaignFile(), scratchFile("mine.pdf", "mine")];
  t.is((await linkdrop(["qr", path, "--out", out])).exitCode, 2);
  t.is((await linkdrop(["qr", path, "--out", path, "--force"])).exitCode, 2);
  t.regex((await linkdrop(["qr", path, "--font", out])).stderr, /mine.pdf is not a font/);
  t.is(readFileSync(out, "utf8"), "mine");
  t.is((await linkdrop(["qr", path, "--out", out, "--force", "--link", 1])).exitCode, 0);
});

test("links can be printed for another place than the campaign's", async (t) => {
  const args = ["links", campaignFile({ network: "testnet" }), "--link", "john@example.org", "--wallet", "meteor"];
  t.regex((await linkdrop(args)).stdout, /^https:\/\/wallet.meteorwallet.app\/linkdrop\/drops.test.near\/\w+\n$/);
  args[1] = campaignFile({ network: "testnet", needsPage: true });
  t.regex((await linkdrop(args)).stderr, /Wallets cannot open these links/);
});

test("site writes the pages, updates its own, and leaves another site alone", async (t) => {
  const folder = join(scratchFolder(), "site");
  const site = (...flags) =>
    linkdrop(["site", folder, "--network", "localnet", ...flags], { env: { LINKDROP_RPC: "http://127.0.0.1:1/key" } });
  await site();
  t.is((await site("--title", "Gifts")).exitCode, 0);
  t.true(existsSync(join(folder, "door.html")));
  t.regex(readFileSync(join(folder, "index.html"), "utf8"), /<title>Gifts/);
  t.notRegex(readFileSync(join(folder, "index.html"), "utf8"), /127.0.0.1:1\b/);
  writeFileSync(join(folder, "404.html"), "mine");
  await site(
    "--app",
    "https://app.example/",
    "--explorer",
    "https://scan.example/ACCOUNT_ID",
    "--ipfs-gateway",
    "https://gate.example",
    "--metadata-host",
    "https://files.example",
  );
  t.regex(
    readFileSync(join(folder, "index.html"), "utf8"),
    /gate.example https:..files.example;[^]*app.example.*scan.example/,
  );
  t.is(readFileSync(join(folder, "404.html"), "utf8"), "mine");
  writeFileSync(join(folder, "index.html"), "mine");
  t.is((await site()).exitCode, 2);
  t.is(readFileSync(join(folder, "index.html"), "utf8"), "mine");
});

const SECRET_FILES = {
  "party.campaign.json": "",
  "old/backup.txt": readFileSync(FORMAT_1),
  "remind.csv": Buffer.from(`name,link\nAda,${urlOf(recorded.links[0])}\n`, "utf16le"),
  "party.cards.pdf": "",
  ".keys/alice.json": JSON.stringify({ private_key: recorded.links[0].secretKey }),
};

for (const [name, content] of Object.entries(SECRET_FILES)) {
  test(`site refuses a folder that holds ${name}, even with --force`, async (t) => {
    const folder = scratchFolder();
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
    const { exitCode, json } = await linkdrop(["site", folder, "--network", "localnet", "--force", "--json"]);
    t.like({ exitCode, ...json.error }, { exitCode: 2, code: "FolderHoldsSecrets" });
    t.true(json.error.message.includes(join(folder, name)));
    t.is(readdirSync(folder).length, 1);
  });
}

test("no command assumes a network", async (t) => {
  const link = urlOf(recorded.links[0]);
  const commands = [
    ["create", newCampaign(), "--count", 1],
    ["deploy"],
    ["balance"],
    ["claim", link],
    ["refund", "--drop", 1],
    ["site"],
  ];
  for (const args of commands) {
    t.like(await linkdrop([...args, "--json"]), { exitCode: 2, json: { error: { code: "NoNetwork" } } });
  }
});

test("a mistyped flag or value is named, also as JSON", async (t) => {
  t.like(await linkdrop(["create", "--cuont", 1, "--json"]), { exitCode: 2, json: { error: { code: "BadArgument" } } });
  t.regex((await linkdrop(["create", "--near", "1,5"])).stderr, /--near.*has a comma/);
  t.regex((await linkdrop(["create", "--ft", "usdc.near:1,000"])).stderr, /--ft.*no separators/);
  t.regex((await linkdrop(["create", "--count", 100_001])).stderr, /from 1 to 100000/);
  t.regex(
    (await linkdrop(["status", campaignFile(), "--network", "mainnet"])).stderr,
    /network is localnet, not mainnet/,
  );
});
