// Handing a link on from the command, and what the funder's commands then make of it.
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { parse } from "csv-parse/sync";
import { moveLink, generateKeyPair, parseLink } from "../../src/client/index.ts";
import { clientFor } from "../client/clients.js";
import { near } from "../support/index.js";
import { scratchFile, scratchFolder } from "./scratch.js";
import { startSetting } from "./setting.js";
import { linkdrop, savedCampaign } from "./support.js";

const { chain, drops, funder, guest, node, env, attempt, succeed, created, stop } = await startSetting();
const ft = await chain.deployFt();
await ft.mint(funder, 1000_000_000n);
test.after.always(stop);
test.afterEach.always(() => (node.fault = () => undefined));

const PAGE = "https://gifts.example/claim/";
const movable = (count, ...flags) => created("--count", count, "--near", 1, "--moves", 2, "--page", PAGE, ...flags);
const handOn = async (url, ...flags) => (await succeed("hand-on", url, "--yes", ...flags)).url;
const statesOf = async (name) =>
  (await succeed("status", name)).links.map(({ state, movedTo }) => state + (movedTo ? ", moved" : ""));
const isCallOf = (name, method, params) =>
  method === "send_tx" && Buffer.from(params.signed_tx_base64, "base64").includes(name);

test.serial("the new link opens where the old one did, keeps its password, and ends the old one", async (t) => {
  const { urls } = await movable(1, "--password", "sesame", "--redirect", "https://app.example/");
  t.regex((await attempt("claim", urls[0])).stdout, /can be handed on 2 more times/);
  t.like(await linkdrop(["hand-on", urls[0]], { env, answer: "n\n" }), { exitCode: 6 });
  const url = await handOn(urls[0]);
  t.is(url.replace(/\w{80,}/, ""), urls[0].replace(/\w{80,}/, ""));
  t.regex((await attempt("claim", urls[0])).stderr, /has been used, handed on or taken back/);

  const wrapped = `https://filter.example/?url=${encodeURIComponent(url)}`;
  const last = await handOn(wrapped);
  t.true(last.startsWith(`${drops.id}/`));
  t.like(await attempt("hand-on", last, "--yes", "--json"), { exitCode: 3, json: { error: { code: "NoMovesLeft" } } });
  t.like(await succeed("claim", last, "--to", guest.id, "--password", "sesame"), { isComplete: true });
});

test.serial("the new secret is on disk before the move is sent, and a second run prints the same link", async (t) => {
  const [{ urls }, XDG_STATE_HOME] = [await movable(1), scratchFolder()];
  const run = () =>
    linkdrop(["hand-on", urls[0], "--yes", "--json", "--tries", 1], { env: { ...env, XDG_STATE_HOME } });
  const folder = join(XDG_STATE_HOME, "linkdrop");
  let saved;
  node.fault = (method) => {
    if (saved) return "drop-request";
    if (method !== "send_tx") return undefined;
    saved = readFileSync(join(folder, readdirSync(folder)[0]), "utf8");
    return "drop-reply";
  };
  t.like(await run(), { exitCode: 4 });
  node.fault = () => undefined;
  const { json } = await run();
  t.is(parseLink(json.url).secretKey, parseLink(saved).secretKey);
  t.is(statSync(json.file).mode & 0o077, 0);
  t.like(await succeed("claim", json.url), { move: { movesLeft: 1 } });
});

test.serial("a campaign that did not opt in cannot be handed on, and shows nothing of moves", async (t) => {
  const { name, urls } = await created("--count", 1, "--near", 1);
  t.like(await attempt("hand-on", urls[0], "--yes", "--json"), { json: { error: { code: "LinkNotMovable" } } });
  const shown = [
    await attempt("status", name, "--json"),
    await attempt("status", name, "--csv"),
    await attempt("claim", urls[0], "--json"),
  ];
  for (const { stdout } of shown) t.notRegex(stdout, /\bmoved?/);
  t.like(savedCampaign(name), { version: 1, links: [{ keyId: undefined }] });
});

test.serial("status follows a link, links and qr leave it out, and its claim goes to its row", async (t) => {
  const { name, urls } = await movable(3);
  const friends = await handOn(await handOn(urls[1]));
  await succeed("claim", await handOn(urls[2]), "--to", funder.id);
  t.is((await attempt("links", name, "--state", "unclaimed")).stdout, `${urls[0]}\n`);
  t.deepEqual(await statesOf(name), ["unclaimed", "unclaimed, moved", "claimed"]);
  t.regex((await attempt("status", name)).stdout, /2 +1 NEAR +unclaimed, moved[^]*1 link moved/);
  t.is(
    parse((await attempt("status", name, "--csv")).stdout, { columns: true })[1]["moved to"],
    parseLink(friends).publicKey,
  );
  t.like(await linkdrop(["links", name]), { stdout: `${urls[0]}\n` });
  t.like(await succeed("qr", name), { cards: 1 });

  await succeed("claim", friends, "--to", guest.id);
  t.like((await succeed("status", name)).links, [
    { state: "unclaimed", claimedBy: [] },
    { state: "claimed", claimedBy: [guest.id] },
    { state: "claimed", claimedBy: [funder.id] },
  ]);
});

test.serial("a reissue takes a link back from the friend", async (t) => {
  const { name, urls } = await movable(1, "--password", "sesame");
  const friends = await handOn(urls[0]);
  await statesOf(name);
  const further = await handOn(friends);
  const [{ url }] = (await succeed("reissue", name, "--link", 1, "--yes")).links;
  t.like(await attempt("claim", further, "--json"), { json: { error: { code: "UnknownKey" } } });
  t.deepEqual(await statesOf(name), ["unclaimed"]);
  t.is((await linkdrop(["links", name])).stdout, `${url}\n`);
  t.like(await succeed("claim", url, "--to", guest.id, "--password", "sesame"), { isComplete: true });
});

test.serial(
  "a link that moves during its cancellation is still cancelled, and the others keep their tokens",
  async (t) => {
    const people = scratchFile("people.csv", "name,Amount (TEST)\nAda,1\nBo,2\nCy,4\n");
    const { name, urls } = await created("--recipients", people, "--near", 1, "--ft", ft.id, "--moves", 2);
    const [adas, bos] = [await handOn(urls[0]), await handOn(urls[1])];
    t.like(await succeed("refund", name, "--link", "Bo", "--dry-run"), {
      links: 1,
      holds: { fts: [{ amount: "2000000" }] },
    });
    node.fault = async (method, params) => {
      if (!isCallOf("delete_keys", method, params)) return;
      node.fault = () => undefined;
      await moveLink(clientFor(drops), { ...parseLink(bos), newPublicKey: generateKeyPair().publicKey });
    };
    t.like(await succeed("refund", name, "--link", "Bo", "--yes"), { links: 1, fts: [{ amount: "2000000" }] });
    t.deepEqual(await statesOf(name), ["unclaimed, moved", "refunded", "unclaimed"]);
    t.like(await succeed("claim", adas, "--to", guest.id), { isComplete: true });
  },
);

test.serial("a refund returns unused moves, and leaves the contract owing nothing for links that moved", async (t) => {
  const owed = async () => {
    // The allowances of links that earlier tests spent count for up to 32 blocks.
    await chain.provider.fastForward(40);
    const { owed, allowances, gas_refunds } = await drops.view("get_solvency");
    return [owed, allowances, gas_refunds];
  };
  async function shortfallAfter(work) {
    await succeed("balance", "--withdraw");
    const before = await owed();
    const { name, urls, result } = await movable(2);
    await work(urls);
    const refund = await succeed("refund", name, "--yes");
    t.deepEqual(await owed(), before);
    return BigInt(result.cost.refundable) - BigInt(refund.near);
  }
  t.is(await shortfallAfter(() => undefined), 0n);
  const gasOfMove = await shortfallAfter((urls) => handOn(urls[0]));
  t.log(gasOfMove);
  t.true(gasOfMove > 0n && gasOfMove < near(0.005));
  t.is(
    await shortfallAfter(async (urls) => [await handOn(await handOn(urls[0])), await handOn(urls[1])]),
    3n * gasOfMove,
  );
});

test.serial("a refund that is cut off knows its moved links when it is run again", async (t) => {
  const { name, urls } = await movable(2);
  await handOn(urls[0]);
  let isCutOff = false;
  node.fault = (method, params) => {
    if (isCutOff) return "drop-request";
    isCutOff = isCallOf("delete_keys", method, params);
    return isCutOff ? "drop-reply" : undefined;
  };
  t.like(await attempt("refund", name, "--yes", "--tries", 1), { exitCode: 4 });
  node.fault = () => undefined;
  t.like(await succeed("refund", name, "--yes"), { links: 2 });
  t.deepEqual(await statesOf(name), ["refunded", "refunded"]);
});

test.serial(
  "a copy from before the links were added finds those that have moved since, and pays nothing",
  async (t) => {
    const { name, urls } = await movable(2);
    const { links, ...rest } = savedCampaign(name);
    const copy = { ...rest, version: 1, created: false, links: links.map(({ keyId: _, ...link }) => link) };
    await handOn(urls[0]);
    await handOn(urls[1]);
    writeFileSync(`${name}.campaign.json`, JSON.stringify(copy));
    const before = await funder.balance();
    await succeed("create", name, "--yes");
    t.is(await funder.balance(), before);
    t.deepEqual(await statesOf(name), ["unclaimed, moved", "unclaimed, moved"]);
  },
);

test.serial("such a copy cannot name moved links that came out of order, but its refund takes them back", async (t) => {
  const { name, urls } = await movable(3);
  const { links, ...rest } = savedCampaign(name);
  const shuffled = [links[1], links[0], links[2]].map(({ keyId: _, ...link }) => link);
  const { publicKey } = parseLink(await handOn(urls[0]));
  writeFileSync(`${name}.campaign.json`, JSON.stringify({ ...rest, version: 1, created: false, links: shuffled }));
  await succeed("create", name, "--yes");
  t.deepEqual(await statesOf(name), ["unclaimed", "gone", "unclaimed"]);
  const { near: returned } = await succeed("refund", name, "--yes");
  t.true(BigInt(returned) > near(3));
  t.is(await drops.accessKey(publicKey), null);
});
