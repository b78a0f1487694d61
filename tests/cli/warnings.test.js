import { readFileSync } from "node:fs";
import test from "ava";
import { NEAR } from "../support/index.js";
import { startSetting } from "./setting.js";
import { dropFile, linkdrop, newCampaign, savedLinks, warningCodes } from "./support.js";

const { chain, drops, guest, node, env, attempt, succeed, created, stop } = await startSetting();
const recorder = await chain.deployRecorder();
// Wallets open only a public network's links, so this node on loopback gives a public network's name.
node.fault = (method) => (method === "status" ? { result: { chain_id: "testnet" } } : undefined);
test.after.always(stop);

const PAGE = "https://claim.example.org/";
const firstLink = (name) => savedLinks(name)[0].link;

test.serial("without a page, links open Meteor, and only create says that this is unconfirmed", async (t) => {
  const name = newCampaign();
  const { stderr } = await linkdrop(["create", name, "--count", 2, "--near", 1], { env, answer: "y\n" });
  t.regex(stderr, /unconfirmed[^]*linkdrop site public --network testnet[^]*--page[^]*\[y\/N\]/);
  t.is(stderr.match(/unconfirmed/g).length, 1);
  t.true(firstLink(name).startsWith(`https://wallet.meteorwallet.app/linkdrop/${drops.id}/`));
  for (const command of ["create", "links", "qr", "status"])
    t.deepEqual(warningCodes(await succeed(command, name)), []);
});

test.serial("links on a page of one's own get no warning", async (t) => {
  t.false("warnings" in (await created("--count", 1, "--near", 1, "--lean", "--page", PAGE)).result);
});

const heavyCall = { receiverId: recorder.id, method: "record", gas: "150 TGas" };
const BEYOND_METEOR = {
  "lean links": ["--near", 1, "--lean"],
  "links funded for 60 TGas": ["--drop", dropFile({ near: "1 NEAR", claimGas: "60 TGas" })],
  "links that need over 100 TGas": ["--drop", dropFile({ near: "1 NEAR", calls: [heavyCall] })],
};

for (const [kind, flags] of Object.entries(BEYOND_METEOR)) {
  test.serial(`${kind} are created with no address, never sent to Meteor, and can be claimed`, async (t) => {
    const { name, result } = await created("--count", 1, ...flags);
    t.deepEqual(warningCodes(result), ["NoAddress"]);
    t.deepEqual(warningCodes(await succeed("qr", name)), ["NoAddress"]);
    const link = firstLink(name);
    t.true(link.startsWith(`${drops.id}/`));
    for (const args of [
      ["links", name],
      ["create", newCampaign(), "--count", 1, "--yes", ...flags],
    ]) {
      t.like(await attempt(...args, "--wallet", "meteor", "--json"), { json: { error: { code: "NoTarget" } } });
    }

    t.deepEqual(warningCodes(await succeed("create", name, "--page", PAGE)), []);
    t.is(firstLink(name), `${PAGE}#${link}`);
    const before = await guest.balance();
    await succeed("claim", link, "--to", guest.id);
    t.is((await guest.balance()) - before, NEAR);
  });
}

test.serial("a campaign for MyNearWallet keeps its links, and is told how to move them until it has", async (t) => {
  const { name, result } = await created("--count", 1, "--near", 1, "--wallet", "mynearwallet");
  t.deepEqual(warningCodes(result), ["WalletClosing"]);
  t.deepEqual(warningCodes(await succeed("reissue", name, "--link", 1, "--yes")), ["WalletClosing"]);
  const link = firstLink(name);
  t.true(link.startsWith("https://testnet.mynearwallet.com/linkdrop/"));
  for (const command of ["create", "qr", "status", "links"]) {
    t.regex((await attempt(command, name)).stderr, /being shut down[^]*linkdrop create \S+party.campaign.json --page/);
  }
  t.like(await succeed("links", name), { links: [{ url: link }] });

  await succeed("create", name, "--page", PAGE);
  const moved = await succeed("links", name);
  t.deepEqual([moved.links[0].url, warningCodes(moved)], [`${PAGE}#${link.split("/linkdrop/")[1]}`, []]);
  t.notRegex(readFileSync(`${name}.links.csv`, "utf8"), /mynearwallet/);
});

test.serial("create warns once of each call that cannot arrive, before it asks, and runs none", async (t) => {
  const calls = [
    { receiverId: recorder.id, method: "record" },
    { receiverId: recorder.id, method: "recrod" },
    { receiverId: guest.id, method: "record" },
    { receiverId: "nobody.test.near", method: "record" },
    { toClaimer: true, method: "anything" },
  ];
  const args = [
    "create",
    newCampaign(),
    "--count",
    1,
    "--page",
    PAGE,
    "--drop",
    dropFile({ uses: [{ calls }, { calls }] }),
  ];
  node.requests.length = 0;
  const { stderr } = await linkdrop(args, { env, answer: "n\n" });
  t.regex(stderr, /call recrod on recorder.test.near, but its contract has no such method[^]*\[y\/N\]/);
  const codes = ["MethodNotFound", "ContractNotFound", "AccountNotFound"];
  t.deepEqual(warningCodes(await succeed(...args, "--dry-run")), codes);
  t.false(node.requests.some(({ method }) => method === "send_tx"));
  t.deepEqual(warningCodes(await succeed(...args, "--yes")), codes);
});
