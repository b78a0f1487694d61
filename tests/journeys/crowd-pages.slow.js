// A poster and a kiosk in Chromium, on timed blocks and a pool of unreliable nodes.
import test from "ava";
import { claimLink, crowdKey, parseLink } from "../../src/client/index.ts";
import { newCampaign, organiser, savedCampaign } from "../cli/support.js";
import { clientFor } from "../client/clients.js";
import { near } from "../support/index.js";
import {
  claimTo,
  enterAccount,
  heading,
  inspect,
  prepareAccount,
  press,
  scan,
  sees,
  storageOf,
} from "../web/pages/visitor.js";
import { hasBrowser } from "../web/support/index.js";
import { reaches, startTestnet } from "./harsh-testnet.js";

/** Presses "Try again" as `reaches` does, and gives the first of these headings to show. */
async function endsOn(page, ...titles) {
  const name = new RegExp(`^(${titles.join("|")})$`);
  await reaches(page, name);
  return page.getByRole("heading", { level: 1, name }).innerText();
}

if (hasBrowser(test, "a poster and a kiosk on a harsh network")) {
  const { chain, harden, stop } = await startTestnet();
  const drops = await chain.deployLinkdrop("drops", { root: chain.root });
  const [funder, ada, bob, cy] = await Promise.all(
    ["funder", "ada", "bob", "cy"].map((name) => chain.createAccount(name)),
  );
  const { pool, site, open } = await harden();
  test.after.always(stop);
  const { succeed } = organiser({ rpcUrl: pool.url, contract: drops, account: funder });
  const countsOf = async (name) => (await succeed("status", name, "--no-claimers")).counts;

  async function made(kind, count, ...flags) {
    const name = newCampaign();
    const gift = ["--near", 1, "--sender", "Acme", "--message", "Thank you for stopping by."];
    const result = await succeed(kind, name, "--count", count, ...gift, ...flags, "--page", site.url, "--yes");
    return { name, url: result[kind], ...savedCampaign(name) };
  }

  /** Also gives the link whose gift the page shows. */
  async function openWatched(t, url, links) {
    const page = await open(t, "about:blank");
    const asked = page.waitForRequest((request) => request.postData()?.includes("get_claim_status"));
    await page.goto(url);
    const { key } = JSON.parse(atob((await asked).postDataJSON().params.args_base64));
    await reaches(page, "You have a gift");
    return { page, shown: links.find(({ publicKey }) => publicKey === key) };
  }

  test.serial(
    "a poster's link that is taken while its visitor types is replaced, and the result is kept",
    async (t) => {
      const { name, url, links } = await made("poster", 3);
      const { page, shown } = await openWatched(t, url, links);
      await inspect(t, page, "poster");
      const secondTab = await page.context().newPage();
      await secondTab.goto(url);
      await reaches(secondTab, "You have a gift");
      await enterAccount(secondTab, ada.id);
      await heading(secondTab, "Is this your account?");

      const phrase = await prepareAccount(page, "walker");
      await claimLink(clientFor(drops), { secretKey: shown.secretKey, accountId: cy.id });
      await press(page, "Create the account");
      await reaches(page, "Your account is ready");
      t.is(await chain.account("walker.testnet").balance(), near(1));

      await press(secondTab, "Claim");
      await reaches(secondTab, "Your account is ready");
      await page.reload();
      await heading(page, "Your account is ready");
      t.true((await storageOf(page)).includes(phrase));
      t.like(await countsOf(name), { claimed: 2, unclaimed: 1 });
    },
  );

  test.serial("a poster's claim whose reply never comes is finished after a reload, with one link", async (t) => {
    const { name, url } = await made("poster", 3);
    const page = await open(t, url);
    await reaches(page, "You have a gift");
    await pool.pin({ method: "send_tx", fault: "no-reply" });
    const sent = page.waitForRequest((request) => request.postData()?.includes("send_tx"));
    await claimTo(page, cy.id);
    await sent;
    await page.reload();
    await reaches(page, "Claimed");
    t.like(await countsOf(name), { claimed: 1, unclaimed: 2 });
  });

  test.serial("of three phones at a poster with two links, one is told that none is left", async (t) => {
    const { url } = await made("poster", 2);
    const phones = await Promise.all(
      [ada, bob, cy].map(async (person) => ({ person, before: await person.balance(), page: await open(t, url) })),
    );
    for (const { page, person } of phones) {
      await reaches(page, "You have a gift");
      await enterAccount(page, person.id);
      await heading(page, "Is this your account?");
    }
    await Promise.all(phones.map(({ page }) => press(page, "Claim")));
    const endings = await Promise.all(phones.map(({ page }) => endsOn(page, "Claimed", "None are left")));
    t.deepEqual(endings.toSorted(), ["Claimed", "Claimed", "None are left"]);
    for (const [index, { person, before }] of phones.entries()) {
      t.is((await person.balance()) - before, endings[index] === "Claimed" ? near(1) : 0n);
    }
    await inspect(t, phones[endings.indexOf("None are left")].page, "poster-empty");
    await heading(await open(t, url.slice(0, -1)), "This link is incomplete");
  });

  test.serial("a kiosk serves one of two phones that scan a code, shows the next, and hides its seed", async (t) => {
    const { name, url, seed } = await made("kiosk", 3);
    const kiosk = await open(t, "about:blank");
    const sent = [];
    kiosk.on("request", (request) => sent.push(request.url().split("#")[0] + request.postData()));
    await kiosk.goto(url);
    await sees(kiosk, "3 gifts left");
    await inspect(t, kiosk, "kiosk");
    const first = await scan(kiosk);
    t.is(parseLink(first).secretKey, crowdKey(seed, 1).secretKey);
    t.false([kiosk.url(), await kiosk.content(), ...sent].join().includes(seed));

    const phones = await Promise.all([open(t, "about:blank"), open(t, "about:blank")]);
    await Promise.all(phones.map((phone) => phone.goto(first)));
    const endings = await Promise.all(phones.map((phone) => endsOn(phone, "You have a gift", "Scan again")));
    t.deepEqual(endings.toSorted(), ["Scan again", "You have a gift"]);
    const [winner, loser] = endings[0] === "Scan again" ? phones.toReversed() : phones;
    await inspect(t, loser, "kiosk-missed");
    await inspect(t, winner, "kiosk-taken");
    await sees(kiosk, "2 gifts left");

    await kiosk.reload();
    await sees(kiosk, "2 gifts left");
    const second = await scan(kiosk);
    const ownLink = winner.url();
    await winner.goto(second);
    await winner.waitForURL(ownLink);
    await loser.goto(second);
    await reaches(loser, "You have a gift");
    await sees(kiosk, "1 gift left");

    const before = await ada.balance();
    await winner.goto(site.url);
    await inspect(t, winner, "kiosk-later");
    await winner.getByRole("link", { name: /^Open your gift from/ }).click();
    await reaches(winner, "You have a gift");
    await claimTo(winner, ada.id);
    await reaches(winner, "Claimed");
    t.is(await ada.balance(), before + near(1));

    t.like(await countsOf(name), { claimed: 1, unclaimed: 2 });
    t.like(await succeed("refund", name, "--yes"), { links: 2 });
    await heading(kiosk, "None are left");
  });

  test.serial("a kiosk outlasts a lost connection, and a phone a reload in the middle of its move", async (t) => {
    const { name, url, links } = await made("kiosk", 120, "--lean");
    await succeed("refund", name, "--link", "1-112,117-119", "--yes");
    const kiosk = await open(t, new URL("kiosk.html", site.url).href);
    await kiosk.getByLabel("The kiosk's address").fill(url.slice(0, -1));
    await press(kiosk, "Continue");
    await sees(kiosk, "That is not the whole address");
    await inspect(t, kiosk, "kiosk-set-up");
    await kiosk.getByLabel("The kiosk's address").fill(url);
    await press(kiosk, "Continue");
    await sees(kiosk, "5 gifts left");
    const code = await scan(kiosk);

    await kiosk.route(pool.url, (route) => route.abort());
    await kiosk.reload();
    await sees(kiosk, "Reconnecting");
    await inspect(t, kiosk, "kiosk-offline");
    t.is(await scan(kiosk), code);

    const phone = await open(t, "about:blank");
    const moving = new Promise((resolve) => {
      void phone.route(pool.url, (route) =>
        route.request().postData()?.includes("send_tx") ? resolve(route.request()) : route.continue(),
      );
    });
    await phone.goto(code);
    const move = await moving;
    t.regex(await storageOf(phone), /"moving/);
    await phone.goto("about:blank");
    await phone.unrouteAll({ behavior: "ignoreErrors" });
    await fetch(chain.rpcUrl, {
      method: "POST",
      body: move.postData(),
      headers: { "content-type": "application/json" },
    });
    await phone.goto(site.url);
    await phone.getByRole("link", { name: /^Open your gift from/ }).click();
    await reaches(phone, "You have a gift");

    await kiosk.unrouteAll();
    await sees(kiosk, "4 gifts left");
    t.is(parseLink(await scan(kiosk)).publicKey, links[113].publicKey);
  });

  test.serial("a kiosk makes fewer than 50 requests in any minute", async (t) => {
    const { url } = await made("kiosk", 2);
    const kiosk = await open(t, "about:blank");
    await kiosk.clock.install();
    await kiosk.addInitScript(() => {
      const send = window.fetch;
      window.sentAt = [];
      window.fetch = (...request) => (window.sentAt.push(Date.now()), send(...request));
    });
    await kiosk.goto(url);
    await sees(kiosk, "2 gifts left");
    const sentAt = () => kiosk.evaluate(() => window.sentAt);
    for (let times = await sentAt(); times.at(-1) - times[0] < 130_000; times = await sentAt())
      await kiosk.clock.runFor(250);
    const times = await sentAt();
    const most = Math.max(
      ...times.map((start) => times.filter((time) => time >= start && time < start + 60_000).length),
    );
    t.log(`${most} requests in the busiest minute`);
    t.true(most > 15 && most < 50);
  });
}
