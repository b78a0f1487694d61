// What a refund says and returns, and what the other commands make of links that have ended.
import { rmSync } from "node:fs";
import test from "ava";
import { parse } from "csv-parse/sync";
import { scratchFile } from "./scratch.js";
import { startSetting } from "./setting.js";
import { linkdrop, savedCampaign } from "./support.js";

const { chain, funder, guest, env, attempt, succeed, created, stop } = await startSetting();
const [ft, nft] = await Promise.all([chain.deployFt(), chain.deployNft()]);
await ft.mint(funder, 1000_000_000n);
for (const id of "abcdef") await nft.mint(funder, id);

const people = scratchFile("people.csv", "name,Amount (TEST)\nAda,1\nBo,2\nCy,4\n");
const { name, urls, result } = await created(
  ...["--recipients", people, "--near", 0.5, "--ft", ft.id, "--nft", nft.id, "--uses", 2],
);
const plain = await created("--count", 3, "--near", 1);
await succeed("claim", urls[1], "--to", guest.id);
await succeed("claim", plain.urls[0], "--to", guest.id);
test.after.always(stop);

test.serial("the question names the campaign, the network and all that comes back", async (t) => {
  const { exitCode, stderr } = await linkdrop(["refund", name], { env, answer: "n\n" });
  t.is(exitCode, 6);
  t.regex(stderr, /party.campaign.json on localnet.* 3 live links.* 2.5 NEAR, 12 TEST, 5 NFTs of nft.*\[y\/N\]/s);
  t.like(await succeed("refund", name, "--link", 2, "--dry-run"), {
    network: "localnet",
    holds: { near: `${5n * 10n ** 23n}`, fts: [{ amount: "2000000" }], nfts: [{ count: 1 }] },
  });
});

test.serial("without its file, a campaign is found by what its drop holds", async (t) => {
  const lost = await created("--count", 1, "--near", 7);
  rmSync(`${lost.name}.campaign.json`);
  t.regex((await attempt("refund", lost.name)).stderr, /linkdrop balance.*linkdrop refund --drop/s);
  const { stdout } = await attempt("balance");
  t.regex(stdout, new RegExp(`${result.dropIds[0]}.* 2.5 NEAR, 12 TEST, 5 NFTs`));
  t.regex(stdout, new RegExp(`${lost.result.dropIds[0]}.* 7 NEAR[^]*linkdrop refund --drop`));
  t.regex((await attempt("refund", "--drop", lost.result.dropIds[0], "--dry-run")).stdout, /on localnet.* 7 NEAR/s);
});

test.serial("a cancelled link's tokens come back at once and only once, and the others keep theirs", async (t) => {
  const before = await ft.balanceOf(funder);
  await nft.pause();
  t.like(await attempt("refund", name, "--link", 2, "--yes"), { exitCode: 3 });
  await nft.behave();
  const [[finished], [second]] = [
    (await succeed("refund", name, "--link", 2, "--yes")).nfts,
    (await succeed("refund", name, "--link", "2,3", "--yes")).nfts,
  ];
  t.deepEqual([finished.tokenIds.length, second.tokenIds.length], [1, 2]);
  t.like(await succeed("refund", name, "--link", 3, "--yes"), { links: 0, near: "0", refundedBefore: [3] });
  t.is((await ft.balanceOf(funder)) - before, 10_000_000n);
  t.is(await nft.view("nft_supply_for_owner", { account_id: funder }), "3");
  for (let use = 0; use < 2; use++) t.like(await succeed("claim", urls[0], "--to", guest.id), { isComplete: true });
});

test.serial("a link that was claimed is called so, and no money moves", async (t) => {
  const before = await funder.balance();
  t.like(await attempt("refund", plain.name, "--link", 1, "--yes", "--json"), {
    exitCode: 3,
    json: { error: { code: "UnknownKey", message: "Already claimed, so not refunded: #1." } },
  });
  t.is(await funder.balance(), before);
});

test.serial("links and qr choose by state, and leave out what status has seen claimed", async (t) => {
  const reminders = await attempt("links", plain.name, "--state", "unclaimed", "--csv");
  t.deepEqual(
    parse(reminders.stdout, { columns: true }).map(({ link }) => link),
    plain.urls.slice(1),
  );
  t.like(await succeed("qr", plain.name, "--state", "claimed"), { cards: 1 });
  await succeed("claim", plain.urls[1], "--to", guest.id);
  await succeed("status", plain.name, "--summary");
  t.is((await linkdrop(["links", plain.name])).stdout, `${plain.urls[2]}\n`);
  t.like((await succeed("status", plain.name)).links, [{ claimedBy: [guest.id] }, { claimedBy: [guest.id] }]);
  t.like(await succeed("refund", plain.name, "--link", "2-3", "--yes"), { links: 1, claimed: [2] });
  t.is(savedCampaign(plain.name).links[2].ended, "refunded");
});
