import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import test from "ava";
import { parse } from "csv-parse/sync";
import jsQR from "jsqr";
import { PNG } from "pngjs";
import { NEAR, near } from "../support/index.js";
import { scratchFile, scratchFolder } from "./scratch.js";
import { startSetting } from "./setting.js";
import { dropFile, linkdrop, newCampaign, savedCampaign, savedLinks } from "./support.js";

const { chain, drops, funder, guest, node, env, attempt, succeed, created, stop } = await startSetting();
const [ft, nft, recorder] = await Promise.all([chain.deployFt(), chain.deployNft(), chain.deployRecorder()]);
await ft.mint(funder, 1000_000_000n);
test.after.always(stop);

const states = async (name) => (await succeed("status", name, "--no-claimers")).links.map(({ state }) => state);
const filesOf = (name) => readdirSync(dirname(name)).sort();

test.serial("links with NEAR, a token and an NFT are claimed both ways, and the rest comes back", async (t) => {
  for (const id of ["a", "b", "c"]) await nft.mint(funder, id);
  const [nearBefore, tokensBefore] = [await funder.balance(), await ft.balanceOf(funder)];
  const { name, urls } = await created("--count", 3, "--near", 2, "--ft", `${ft.id}:1.5`, "--nft", nft.id);
  t.deepEqual(filesOf(name), ["party.campaign.json", "party.links.csv"]);
  for (const file of filesOf(name)) t.is(statSync(join(dirname(name), file)).mode & 0o777, 0o600);

  t.regex((await attempt("claim", urls[0])).stdout, /2 NEAR\n.*1.5 TEST.*\n.*NFT/);
  const guestBefore = await guest.balance();
  await succeed("claim", urls[0], "--to", guest.id);
  t.is((await guest.balance()) - guestBefore, 2n * NEAR);
  const newcomer = chain.account(chain.freshId());
  const { keyFile } = await succeed("claim", urls[1], "--new", newcomer.id);
  t.is(await newcomer.balance(), 2n * NEAR);
  t.truthy(await newcomer.accessKey(JSON.parse(readFileSync(keyFile)).public_key));
  t.is(await ft.balanceOf(newcomer), 1_500_000n);

  const refund = await succeed("refund", name, "--yes");
  t.like(refund, { links: 1, fts: [{ contractId: ft.id, amount: "1500000" }] });
  t.is(await nft.ownerOf(refund.nfts[0].tokenIds[0]), funder.id);
  t.is(tokensBefore - (await ft.balanceOf(funder)), 3_000_000n);
  const spent = nearBefore - (await funder.balance());
  t.true(spent > 4n * NEAR && spent < near(4.1), `spent ${spent}`);
  t.like((await succeed("status", name)).links, [
    { state: "claimed", claimedBy: [guest.id] },
    { state: "claimed", claimedBy: [newcomer.id] },
    { state: "refunded", claimedBy: [] },
  ]);
  t.like(await attempt("claim", urls[2], "--to", guest.id, "--json"), {
    exitCode: 3,
    json: { error: { code: "UnknownKey" } },
  });

  const sent = node.requests.map(({ body }) => body).join();
  t.notRegex(sent, /view_access_key_list/);
  for (const { secretKey } of savedCampaign(name).links) t.false(sent.includes(secretKey.slice(8)));
});

test.serial("each row gets its own amount and account, and its other cells come through as text", async (t) => {
  const people = scratchFile("people.csv", `Name;Wallet;Amount;Link\n=1+1;${guest.id};0,25;x\nBo;;1,5;y\nCy;;;z\n`);
  const { name, urls } = await created("--recipients", people, "--near", 1);
  t.like(savedLinks(name), [
    { number: "1", gives: "0.25 NEAR", Name: "'=1+1", "Link 2": "x" },
    { number: "2", gives: "1.5 NEAR", Name: "Bo" },
    { number: "3", gives: "1 NEAR", Name: "Cy" },
  ]);
  t.like(await attempt("claim", urls[0], "--to", funder.id, "--json"), { json: { error: { code: "WrongRecipient" } } });
  const before = await guest.balance();
  for (const url of urls.slice(0, 2)) await succeed("claim", url, "--to", guest.id);
  t.is((await guest.balance()) - before, near(1.75));

  const { stdout } = await attempt("status", name, "--csv", "--state", "claimed");
  t.like(parse(stdout, { columns: true }), [{ Name: "'=1+1", "claimed by": guest.id }, { Name: "Bo" }]);
  t.false(stdout.includes(savedCampaign(name).links[0].secretKey.slice(8)));
});

test.serial("rows can differ in their amount of a token", async (t) => {
  const before = await ft.balanceOf(funder);
  const people = scratchFile("people.csv", "name,amount\nAda,5\nBo,0.000007\nCy,5\n");
  const { name, urls } = await created("--recipients", people, "--ft", ft.id);
  t.is(before - (await ft.balanceOf(funder)), 10_000_007n);
  t.like(await succeed("claim", urls[1], "--to", guest.id), { assets: [{ kind: "ft", amount: "7" }] });
  t.like(await succeed("refund", name, "--yes"), { links: 2, fts: [{ amount: "10000000" }] });
  t.deepEqual(await states(name), ["refunded", "claimed", "refunded"]);
});

test.serial("a drop file describes calls and several uses, and a password guards them", async (t) => {
  const call = { receiverId: recorder.id, method: "record", args: { text: "héllo" }, inject: { accountId: "who" } };
  const file = dropFile({ uses: [{ calls: [call] }, { near: "1 NEAR" }] });
  const { name, urls } = await created("--count", 1, "--drop", file, "--password", "open sesame");
  t.like(await attempt("claim", urls[0], "--to", guest.id, "--password", "no", "--json"), {
    json: { error: { code: "WrongPassword" } },
  });
  const claimed = await linkdrop(["claim", "-", "--to", guest.id, "--password", "-"], {
    env,
    input: `${urls[0]}\nopen sesame\n`,
  });
  t.is(claimed.exitCode, 0, claimed.stderr);
  t.like(JSON.parse((await recorder.lastCall()).args), { text: "héllo", who: guest.id });
  t.deepEqual(await states(name), ["partly-claimed"]);

  const [{ url }] = (await succeed("reissue", name, "--link", 1, "--yes")).links;
  t.like(await succeed("claim", url, "--to", guest.id, "--password", "open sesame"), { usesLeft: 0 });
});

test.serial("claim says which way gives the NEAR, and refuses a name that the root cannot create", async (t) => {
  const file = dropFile({ near: "1 NEAR", nearOnlyForNewAccounts: true });
  const [url] = (await created("--count", 1, "--drop", file)).urls;
  t.regex((await attempt("claim", url)).stdout, /1 NEAR, only to a new account/);
  t.is((await attempt("claim", url, "--new", "carol", "--json")).json.error.code, "AccountNotUnderRoot");
  t.regex((await attempt("claim", url, "--to", guest.id)).stdout, /1 NEAR: for a new account only, so it went back/);
});

test.serial("claim reads a wrapped link, doubts a cut one, and checks a 0x address's checksum", async (t) => {
  const [url] = (await created("--count", 1, "--near", 1)).urls;
  const address = "0x5aAeb6053F3E94C9b9A09f33669435E7Ef1BeAed";
  const cut = url.replace(/(\w{43})\w+$/, (_, start) => `z${start.slice(1)}`);
  t.regex((await attempt("claim", cut)).stderr, /may be cut short/);
  t.regex((await attempt("claim", cut, "--to", guest.id)).stderr, /may be cut short/);
  t.regex((await attempt("claim", url, "--to", address.replace("B", "b"))).stderr, /checksum/);
  const input = `<${url.slice(0, -20)}\n> ${url.slice(-20)}>.\n`;
  const { json } = await linkdrop(["claim", "-", "--to", address, "--json"], { env, input });
  t.like(json, { accountId: address.toLowerCase(), isComplete: true });
});

test.serial("a QR code is read back and claimed", async (t) => {
  const { name } = await created("--count", 1, "--near", 1);
  const { files } = await succeed("qr", name, "--format", "png");
  const { data, width, height } = PNG.sync.read(readFileSync(files[0]));
  const before = await guest.balance();
  await succeed("claim", jsQR(new Uint8ClampedArray(data), width, height).data, "--to", guest.id);
  t.is((await guest.balance()) - before, NEAR);
});

test.serial("a reissued link replaces the old one, and a claimed one cannot be reissued", async (t) => {
  const { name, urls } = await created("--recipients", scratchFile("p.csv", "email\na@x.org\nb@x.org"), "--near", 1);
  const [{ url }] = (await succeed("reissue", name, "--link", "B@x.org", "--yes")).links;
  t.deepEqual(
    savedLinks(name).map(({ link }) => link),
    [urls[0], url],
  );
  t.is((await attempt("claim", urls[1], "--to", guest.id)).exitCode, 3);
  await succeed("claim", url, "--to", guest.id);
  t.like(await attempt("reissue", name, "--link", 2, "--yes"), { exitCode: 3 });
  t.deepEqual(await states(name), ["unclaimed", "claimed"]);
});

test.serial("some links can be refunded while the others go on", async (t) => {
  const { name, urls } = await created("--count", 4, "--near", 1);
  t.like(await succeed("refund", name, "--link", "2-3", "--yes"), { links: 2 });
  await succeed("claim", urls[3], "--to", guest.id);
  t.deepEqual(await states(name), ["unclaimed", "refunded", "refunded", "claimed"]);
});

test.serial("a drop is found and refunded without its campaign file", async (t) => {
  const { name, result } = await created("--count", 2, "--near", 1);
  const [dropId] = result.dropIds;
  t.like(
    (await succeed("balance")).drops.find((drop) => drop.dropId === dropId),
    { live: 2 },
  );
  t.like(await succeed("status", "--drop", dropId), { counts: { issued: 2, live: 2 } });
  const refund = await succeed("refund", "--drop", dropId, "--yes");
  t.true(BigInt(refund.near) > 2n * NEAR);
  t.deepEqual(await states(name), ["gone", "gone"]);
});

test.serial("a token that will not move holds up nothing else, and comes back later", async (t) => {
  const tokens = await ft.balanceOf(funder);
  const { name } = await created("--count", 2, "--near", 5, "--ft", `${ft.id}:1`);
  const before = await funder.balance();
  await ft.pause();
  const stuck = await attempt("refund", name, "--yes", "--json");
  await ft.behave();
  t.like(stuck, { exitCode: 3, json: { error: { code: "WithdrawalFailed" } } });
  t.true((await funder.balance()) - before > 10n * NEAR);
  await succeed("refund", name, "--yes");
  t.is(await ft.balanceOf(funder), tokens);
});

test.serial("unspent gas is withdrawn with balance --withdraw", async (t) => {
  const { urls } = await created("--count", 1, "--near", 1);
  await succeed("claim", urls[0], "--to", guest.id);
  const { inContract } = await succeed("balance");
  t.true(BigInt(inContract) > 0n);
  t.like(await succeed("balance", "--withdraw"), { withdrawn: inContract, inContract: "0" });
});

test.serial("a dry run quotes what the real run then spends, and writes nothing", async (t) => {
  const name = newCampaign();
  const before = await funder.balance();
  const { cost } = await succeed("create", name, "--count", 5, "--near", 1, "--dry-run");
  t.deepEqual(filesOf(name), []);
  t.is(await funder.balance(), before);
  await succeed("create", name, "--count", 5, "--near", 1, "--yes");
  const gas = before - (await funder.balance()) - BigInt(cost.total);
  t.true(gas > 0n && gas < near(0.01), `gas ${gas}`);
});

test.serial("nothing is spent without a yes", async (t) => {
  const name = newCampaign();
  const args = ["create", name, "--count", 1, "--near", 1];
  const before = await funder.balance();
  t.is((await linkdrop(args, { env })).exitCode, 6);
  const declined = await linkdrop(args, { env, answer: "\n" });
  t.is(declined.exitCode, 6);
  t.regex(declined.stderr, /NEAR in the links +1 NEAR[^]*Refundable[^]*Spend 1\.\d+ NEAR on localnet\? \[y\/N\]/);
  t.deepEqual([filesOf(name), await funder.balance()], [[], before]);
  t.is((await linkdrop(args, { env, answer: "y\n" })).exitCode, 0);
});

test.serial("the same command again spends nothing, and another one leaves the campaign alone", async (t) => {
  const { name } = await created("--count", 1, "--near", 1);
  const [file, balance] = [savedCampaign(name), await funder.balance()];
  await succeed("create", name, "--count", 1, "--near", "1.0", "--yes");
  t.like(await attempt("create", name, "--count", 2, "--near", 1, "--yes", "--json"), {
    exitCode: 2,
    json: { error: { code: "CampaignExists" } },
  });
  t.deepEqual([savedCampaign(name), await funder.balance()], [file, balance]);
});

test.serial("a campaign file of format 1 is recognised by the command that began it, and finished", async (t) => {
  const fixture = (name) => fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));
  const recorded = JSON.parse(readFileSync(fixture("format-1.json"), "utf8"));
  // The test has to outlive the date.
  delete recorded.drops[0].spec.expiresAt;
  const path = scratchFile("old.campaign.json", JSON.stringify({ ...recorded, created: false }));
  const { key } = await chain.createAccount("organiser", { balance: near(2000) });
  const args = ["create", path, "--recipients", fixture("people.csv"), "--expires", "2027-03-01", "--rpc", node.url];
  t.is((await linkdrop([...args, "--yes"], { env: { LINKDROP_SECRET_KEY: key.secretKey } })).exitCode, 0);
  t.is(await drops.view("get_key_balance", { key: recorded.links[1].publicKey }), `${near(1250.75)}`);
});

test.serial("a trial link is claimed into a new account that the link itself controls", async (t) => {
  const name = newCampaign();
  await succeed("trial", name, "--count", 1, "--allow", recorder.id, "--balance", 1, "--spend", 0.1, "--yes");
  const [[{ link }], account] = [savedLinks(name), chain.account(chain.freshId())];
  t.regex((await attempt("claim", link)).stdout, /a trial account with 1 NEAR/);
  t.is((await attempt("claim", link, "--to", guest.id)).exitCode, 2);
  for (let run = 0; run < 2; run++) t.like(await succeed("claim", link, "--new", account.id), { trial: true });
  t.truthy(await account.accessKey(savedCampaign(name).links[0].publicKey));
});

const withAmounts = scratchFile("amounts.csv", "name,amount\nAda,1\nBo,\n");
const REFUSALS = {
  "too little NEAR": [["--count", 2, "--near", 900], 5, /funder.test.near has [\d.]+ NEAR and needs 180\d/],
  "too few tokens": [["--count", 2, "--ft", `${ft.id}:900`], 5, /and needs 1800 TEST/],
  "too few NFTs": [["--count", 9, "--nft", nft.id], 5, /and needs 9/],
  "a token that is none": [["--count", 1, "--ft", `${guest.id}:1`], 2, /not a fungible token/],
  "more decimals than the token has": [["--count", 1, "--ft", `${ft.id}:0.0000001`], 2, /6 decimal places/],
  "links that give nothing": [["--count", 1], 2, /would give nothing/],
  "a row with no amount": [["--recipients", withAmounts], 2, /row 3: the link would give nothing/],
  "amounts in no clear unit": [["--recipients", withAmounts, "--near", 1, "--ft", `${ft.id}:1`], 2, /NEAR or TEST/],
  "an expiry in the past": [["--count", 1, "--near", 1, "--expires", "2020-01-01"], 2, /in the past/],
  "a misspelt field in a drop file": [["--count", 1, "--drop", scratchFile("d.json", '{"neer":"1 NEAR"}')], 2, /neer/],
  "a page that is no address": [["--count", 1, "--near", 1, "--page", "example.org"], 2, /http or https/],
  "a node on another network": [
    ["--count", 1, "--near", 1, "--network", "mainnet", "--rpc", node.url],
    2,
    /on localnet, not mainnet/,
  ],
  "an account whose key is not at hand": [
    ["--count", 1, "--near", 1, "--account", guest.id],
    2,
    /not a full-access key/,
  ],
};

for (const [fault, [flags, exitCode, message]] of Object.entries(REFUSALS)) {
  test.serial(`create refuses ${fault} before it writes or spends`, async (t) => {
    const name = newCampaign();
    node.requests.length = 0;
    const result = await attempt("create", name, "--yes", ...flags);
    t.regex(result.stderr, message);
    t.is(result.exitCode, exitCode);
    t.deepEqual([filesOf(name), node.requests.filter(({ method }) => method === "send_tx")], [[], []]);
  });
}

test.serial("deploy makes an account under the organiser's, and later upgrades it with its links alive", async (t) => {
  const credentials = scratchFolder();
  const own = ["--contract", `own.${funder.id}`, "--credentials", credentials];
  t.like(await succeed("deploy", ...own, "--yes"), { change: "deployed" });
  t.true(existsSync(join(credentials, "localnet", `own.${funder.id}.json`)));
  t.like(await succeed("deploy", ...own), { change: "unchanged" });
  const { urls } = await created("--count", 1, "--near", 1, ...own);

  // The same code with an empty custom section, which changes its hash.
  const code = Buffer.concat([
    readFileSync(new URL("../../build/linkdrop.wasm", import.meta.url)),
    Buffer.from([0, 2, 1, 120]),
  ]);
  t.like(await succeed("deploy", ...own, "--wasm", scratchFile("next.wasm", code), "--yes"), { change: "upgraded" });
  t.like(await succeed("claim", urls[0], "--to", guest.id), { isComplete: true });
});

test.serial("tickets are counted as issued, admitted and collected, also after the refund", async (t) => {
  const poap = `poap.${funder.id}`;
  await succeed("deploy", "--poap", poap, "--yes");
  const name = newCampaign();
  const event = ["--event", "Gala", "--count", 3, "--near", 1, "--poap", poap, "--page", "https://example.org/gala/"];
  const { password, door, dropIds } = await succeed("tickets", name, ...event, "--yes");
  t.is(door, `https://example.org/gala/door.html#${drops.id}/${dropIds[0]}`);
  t.like(await succeed("tickets", name), { password });

  const urls = savedLinks(name).map(({ link }) => link);
  t.like(await attempt("claim", urls[0], "--to", guest.id, "--json"), {
    json: { error: { code: "PasswordRequired" } },
  });
  for (const url of urls.slice(0, 2)) await succeed("claim", url, "--to", drops.id, "--password", password);
  await succeed("claim", urls[0], "--to", guest.id);
  t.is(await chain.account(poap).view("nft_supply_for_owner", { account_id: guest }), "1");

  const counts = { tickets: { issued: 3, admitted: 2, collected: 1 } };
  t.like(await succeed("status", name), { ...counts, links: [{ claimedBy: [guest.id] }, { claimedBy: [] }] });
  await succeed("refund", name, "--yes");
  t.like(await succeed("status", name), counts);
});

test.serial("links are shown as expired once their time has passed", async (t) => {
  const { name, urls } = await created("--count", 1, "--near", 1, "--expires", "2m");
  await chain.skipTo((await chain.now()) + 130n * 10n ** 9n);
  t.deepEqual(await states(name), ["expired"]);
  t.like(await attempt("claim", urls[0], "--to", guest.id, "--json"), { json: { error: { code: "DropExpired" } } });
});
