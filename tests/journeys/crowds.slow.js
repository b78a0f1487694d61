// Posters and kiosks through the command and the client. The crowds meet timed blocks and a pool of unreliable nodes.
import { readFileSync, writeFileSync } from "node:fs";
import test from "ava";
import {
  anyRecipients,
  memoryStore,
  openCampaign,
  fundCampaign,
  planCampaign,
  posterRecipe,
  posterUrlOf,
  saveNewCampaign,
} from "../../src/campaign/index.ts";
import {
  claimFromPoster,
  claimLink,
  LinkdropError,
  parseCrowdCode,
  pickPosterLink,
  watchKiosk,
} from "../../src/client/index.ts";
import { firstCodeIn } from "../campaign/pdf.js";
import { linkdrop, newCampaign, organiser, savedCampaign, warningCodes } from "../cli/support.js";
import { clientFor } from "../client/clients.js";
import { near, startChainWith } from "../support/index.js";

const SEED = Number(process.env.SEED ?? 1);
const BLOCK_MS = Number(process.env.BLOCK_MS ?? 100);
/** The client's usual waits, shortened as the blocks are. */
const retry = { firstDelayMs: BLOCK_MS / 2, longestDelayMs: BLOCK_MS * 17 };

const { chain, drops, funder } = await startChainWith("drops", "funder");
const guest = await chain.createAccount("guest");
test.after.always(() => chain.stop());
const { env, attempt, succeed } = organiser({ rpcUrl: chain.rpcUrl, contract: drops, account: funder });
const PAGE = ["--page", "https://example.org/"];

async function posterOf(count, ...flags) {
  const name = newCampaign();
  const result = await succeed("poster", name, "--count", count, "--near", 0.1, ...PAGE, ...flags, "--yes");
  return { name, result, url: result.poster, poster: parseCrowdCode("poster", result.poster) };
}

const claimAs = (accountId, poster, { client = clientFor(drops), ...options } = {}) =>
  claimFromPoster(client, {
    poster,
    ...options,
    claim: (link, journal) => claimLink(client, { ...link, journal, accountId }),
  });

test.serial("the command says that a poster can be farmed before it asks to spend", async (t) => {
  const before = await funder.balance();
  const { stderr, exitCode } = await linkdrop(["poster", newCampaign(), "--count", 3, "--near", 1, ...PAGE], {
    env,
    answer: "n\n",
  });
  t.regex(stderr, /can be farmed[^]*Spend .*\?/);
  t.not(exitCode, 0);
  t.is(await funder.balance(), before);
});

test.serial("a poster is printed, claimed from, counted and refunded", async (t) => {
  const { name, result, url } = await posterOf(
    3,
    "--sender",
    "Ada",
    "--message",
    "Thank you for coming.",
    "--expires",
    "2d",
  );
  t.deepEqual(warningCodes(result), ["PosterFarmable"]);
  t.is((await succeed("poster", name)).poster, url);
  t.notRegex((await attempt("poster", name)).stdout, /poster-/);
  t.is(firstCodeIn(readFileSync((await succeed("qr", name)).files[0])), url);
  t.regex(readFileSync((await succeed("qr", name, "--format", "svg")).files[0], "utf8"), /^<svg/);
  t.regex((await attempt("qr", name, "--link", 1)).stderr, /--link is for cards/);

  t.regex((await attempt("claim", url)).stdout, /0\.1 NEAR/);
  t.like(await succeed("claim", url, "--to", guest.id), { isComplete: true });
  t.is(await guest.balance(), near(1000.1));
  t.like(await succeed("status", name, "--no-claimers"), { counts: { claimed: 1, unclaimed: 2 } });
  t.like(await succeed("refund", name, "--yes"), { links: 2 });
  t.like((await attempt("claim", url, "--to", guest.id, "--json")).json, { error: { code: "NoLinksLeft" } });
});

test.serial("a poster refuses more than 10,000 links, a wallet, and a file without its seed", async (t) => {
  const gift = ["poster", newCampaign(), "--near", 1, "--yes"];
  t.regex((await attempt(...gift, "--count", 10_001, ...PAGE)).stderr, /1 to 10000/);
  t.regex((await attempt(...gift, "--count", 1, "--template", "SECRET_KEY")).stderr, /Give --page/);
  const { name } = await posterOf(1);
  t.regex((await attempt("poster", name, "--template", "SECRET_KEY")).stderr, /Give --page/);
  writeFileSync(`${name}.campaign.json`, JSON.stringify({ ...savedCampaign(name), seed: "12" }));
  t.regex((await attempt("qr", name)).stderr, /"seed" is missing or damaged/);
});

test.serial("a stored poster that gets new secrets gets a new seed, and its code works", async (t) => {
  const [client, store] = [clientFor(drops, funder), memoryStore("talk")];
  const plan = await planCampaign(client, {
    network: "localnet",
    recipe: posterRecipe({ near: "1 NEAR" }),
    audience: anyRecipients(2),
  });
  await saveNewCampaign(store, plan);
  const open = await openCampaign({ ...store });
  t.is(posterUrlOf(open.campaign), undefined);
  t.like(await fundCampaign(client, open), { warnings: [{ code: "SecretsRenewed" }] });
  t.not(open.campaign.seed, plan.campaign.seed);
  t.true((await claimAs(guest.id, parseCrowdCode("poster", posterUrlOf(open.campaign)))).isComplete);
});

test.serial("with the same journal, a second call takes no second link", async (t) => {
  const [{ poster, name }, journal] = [await posterOf(3), new Map()];
  const { outcome } = await claimAs(guest.id, poster, { journal });
  t.is((await claimAs(guest.id, poster, { journal })).outcome.hash, outcome.hash);
  t.like(await succeed("status", name, "--no-claimers"), { counts: { claimed: 1 } });
});

test.serial("the last links of many are found in two requests, and one that was reissued is passed over", async (t) => {
  const { name, poster } = await posterOf(250);
  await succeed("refund", name, "--link", "1-149,152-250", "--yes");
  let requests = 0;
  const counting = clientFor(drops, undefined, { fetch: (...request) => (requests++, fetch(...request)) });
  t.true([150, 151].includes((await pickPosterLink(counting, poster)).number));
  t.is(requests, 2);
  await succeed("reissue", name, "--link", 150, "--yes");
  await claimAs(guest.id, poster);
  await t.throwsAsync(pickPosterLink(counting, poster), { code: "NoLinksLeft" });
  t.like(await succeed("status", name, "--no-claimers"), { counts: { claimed: 1, unclaimed: 1 } });
});

test.serial("a poster gives up after five links without gas, and tries none twice", async (t) => {
  const [{ poster }, tried] = [await posterOf(8), []];
  async function claim({ number }) {
    tried.push(number);
    throw new LinkdropError("NotEnoughAllowance", "No gas.");
  }
  await t.throwsAsync(claimFromPoster(clientFor(drops), { poster, claim }), { code: "NotEnoughAllowance" });
  t.deepEqual([tried.length, new Set(tried).size], [5, 5]);
});

test.serial("a kiosk passes over a link that has no gas left for its move", async (t) => {
  const { kiosk } = await succeed("kiosk", newCampaign(), "--count", 3, "--near", 1, "--lean", ...PAGE, "--yes");
  const code = parseCrowdCode("kiosk", kiosk);
  t.like(await watchKiosk(clientFor(drops), code)(), { number: 1, left: 3 });
  async function withoutGas(...request) {
    return new Response((await (await fetch(...request)).text()).replace(/"allowance":"\d+"/, '"allowance":"1"'));
  }
  t.like(await watchKiosk(clientFor(drops, undefined, { fetch: withoutGas }), code)(), { number: 2, left: 2 });
});

let hardened;
async function harden() {
  const posters = { 100: await posterOf(100), 60: await posterOf(60, "--lean") };
  await chain.harden({ seed: SEED, blockMs: BLOCK_MS, overtakeRate: 0.2 });
  return { posters, pool: await chain.startPool({ seed: SEED }) };
}

for (const links of [100, 60]) {
  test.serial(
    `of 100 people at a poster with ${links} links, ${links} are paid once, and any others are told`,
    async (t) => {
      const { posters, pool } = await (hardened ??= harden());
      // An implicit account needs no making.
      const people = Array.from({ length: 100 }, (_, index) =>
        chain.account(`${links}0${index + 100}`.padEnd(64, "a")),
      );
      const [start, requests] = [Date.now(), (await pool.requests()).length];
      const results = await Promise.all(
        people.map(({ id }) =>
          claimAs(id, posters[links].poster, { client: clientFor(drops, undefined, { rpcUrl: pool.url, retry }) }).then(
            () => "served",
            (error) => error.code ?? error,
          ),
        ),
      );
      t.log(`${(Date.now() - start) / 1000} s, ${(await pool.requests()).length - requests} requests`);
      t.deepEqual(
        results.filter((result) => result !== "served"),
        Array(100 - links).fill("NoLinksLeft"),
      );
      await chain.waitBlocks(10);
      t.deepEqual(
        await Promise.all(people.map(async (person) => ((await person.exists()) ? person.balance() : 0n))),
        results.map((result) => (result === "served" ? near(0.1) : 0n)),
      );
    },
  );
}
