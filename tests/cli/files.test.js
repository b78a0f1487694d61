// What needs no chain: the campaign file, cards, the site and the command's frame.
import { spawnSync } from "node:child_process";
import { copyFileSync, existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { basename, dirname, join } from "node:path";
import { inflateSync } from "node:zlib";
import test from "ava";
import jsQR from "jsqr";
import { readCampaign, writeCampaign } from "../../src/campaign/file.ts";
import { JournalFile } from "../../src/campaign/journal.ts";
import { withLock } from "../../src/cli/lock.ts";
import { parseMoment } from "../../src/campaign/recipes/moments.ts";
import { scratchFile, scratchFolder } from "./scratch.js";
import { linkdrop, newCampaign } from "./support.js";

/** Made by the first release. Never regenerate these: every later release has to read them. */
const FORMAT_1 = new URL("fixtures/format-1.json", import.meta.url);
const JOURNAL_1 = new URL("fixtures/format-1.journal", import.meta.url);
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

test("a journal of format 1 gives back its transaction", (t) => {
  const { step, transaction } = JSON.parse(readFileSync(JOURNAL_1, "utf8"));
  const journal = new JournalFile(scratchFile("j", readFileSync(JOURNAL_1)));
  t.deepEqual(journal.part(step.split(":")[0]).get("create"), transaction);
});

test("a campaign file is private, and a new one never replaces an old one", (t) => {
  const path = `${newCampaign()}.campaign.json`;
  writeCampaign(path, recorded, { replace: false });
  t.is(statSync(path).mode & 0o777, 0o600);
  t.throws(() => writeCampaign(path, { ...recorded, links: [] }, { replace: false }), { code: "FileExists" });
  t.deepEqual(readCampaign(path), recorded);
  t.deepEqual(readdirSync(dirname(path)), [basename(path)]);
});

test("a damaged or newer campaign file is refused without quoting it", (t) => {
  const cut = scratchFile("cut.json", readFileSync(FORMAT_1, "utf8").slice(0, -200));
  t.throws(() => readCampaign(cut), { message: /it is not JSON\. It was left as it is\.$/ });
  t.throws(() => readCampaign(campaignFile({ version: 2 })), { message: /version 2, so update/ });
  t.throws(() => readCampaign(campaignFile({ links: [recorded.links[0], { drop: 0 }] })), { message: /link 2/ });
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

/** Paints the rectangles of the PDF's first code, and reads it. */
function firstCodeIn(pdf) {
  const streams = [...pdf.toString("latin1").matchAll(/stream\n([^]*?)\nendstream/g)];
  const pages = streams.map(([, bytes]) => inflateSync(Buffer.from(bytes, "latin1")).toString("latin1"));
  const [bars] = /(^\d+ \d+ \d+ 1 re\n)+/m.exec(pages.join("\n"));
  const [scale, side] = [4, 320];
  const pixels = new Uint8ClampedArray(side * side * 4).fill(255);
  for (const [x, y, length] of bars
    .trim()
    .split("\n")
    .map((bar) => bar.split(" ").map(Number))) {
    for (let row = (y + 4) * scale; row < (y + 5) * scale; row++) {
      pixels.fill(0, (row * side + (x + 4) * scale) * 4, (row * side + (x + 4 + length) * scale) * 4);
    }
  }
  return jsQR(pixels, side, side).data;
}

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
  writeFileSync(join(folder, "index.html"), "mine");
  t.is((await site()).exitCode, 2);
  t.is(readFileSync(join(folder, "index.html"), "utf8"), "mine");
});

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

test("a day alone means its first or last moment here, and a day that does not exist is refused", (t) => {
  const now = new Date("2027-01-01T00:00Z");
  const parse = (text, edge = "end") => parseMoment("--expires", text, edge, now);
  t.deepEqual(parse("2027-03-01", "start"), new Date(2027, 2, 1));
  t.deepEqual(parse("2027-03-01"), new Date(2027, 2, 1, 23, 59, 59, 999));
  t.deepEqual(parse("2027-03-01T18:00+02:00"), new Date("2027-03-01T16:00Z"));
  t.deepEqual(parse("14d"), new Date("2027-01-15T00:00Z"));
  for (const text of ["2027-02-30", "01/03/2027", "2027-03-01 25:00", "2027-13-01"])
    t.throws(() => parse(text), { code: "BadTime" });
});
