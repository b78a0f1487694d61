import { landscape } from "../../../src/playground/start/pictures.ts";
import { claimLink } from "../../../src/client/index.ts";
import { serveFiles, serveSite } from "../support/index.js";
import { assetsOn, claimTo, heading, inspect, press, sees } from "./visitor.js";

export function testRefusals(test, world) {
  const { chain, client, funder } = world;

  test("a link that is not open yet says when it opens, and what it holds", async (t) => {
    const page = await world.visit(t, (await world.link({ near: "5 NEAR", opensAt: "2099-03-01T09:30:00Z" })).url);
    await heading(page, "This link is not open yet");
    await sees(page, /It opens on 1 March 2099 at 0?9:30 UTC\./);
    t.deepEqual(await assetsOn(page), ["5 NEAR"]);
    await inspect(t, page, "not-open");
  });

  test("a link that is waiting opens by itself", async (t) => {
    const startNs = (await chain.now()) + 600n * 10n ** 9n;
    const link = await world.link({ near: "5 NEAR", opensAt: new Date(Number(startNs / 1_000_000n)) });
    const page = await world.browser.newPage(t);
    await page.clock.install();
    await page.goto(link.url);
    await heading(page, "This link is not open yet");
    await chain.skipTo(startNs);
    await page.clock.fastForward(10_000);
    await heading(page, "You have a gift");
    t.deepEqual(await assetsOn(page), ["5 NEAR"]);
  });

  test("expired, used, throttled and out-of-stock links each say so", async (t) => {
    const endNs = (await chain.now()) + 600n * 10n ** 9n;
    const expired = await world.link({ near: "1 NEAR", expiresAt: new Date(Number(endNs / 1_000_000n)) });
    const used = await world.link({ near: "1 NEAR" });
    const throttled = await world.link({ near: "1 NEAR", times: 2, throttleSeconds: 86_400 });
    const unstocked = await world.link({ fts: [{ contractId: world.ft.id, amount: "1 DEMO" }] }, { stockForLinks: 0 });
    for (const link of [used, throttled]) await claimLink(client, { ...link, accountId: funder.id });
    await chain.skipTo(endNs + 1n);

    const page = await world.browser.sharedPage(t);
    for (const [name, link, title] of [
      ["expired", expired, "This link has expired"],
      ["used", used, "This link has been used"],
      ["throttled", throttled, "Too soon to use this link again"],
      ["out-of-stock", unstocked, "This drop is out of stock"],
    ]) {
      await page.goto(link.url);
      await heading(page, title);
      await inspect(t, page, name);
    }
  });

  test("a link that someone else claims while it is on show ends as used", async (t) => {
    const link = await world.link({ near: "1 NEAR" });
    const page = await world.visit(t, link.url);
    await heading(page, "You have a gift");
    await claimLink(client, { ...link, accountId: funder.id });
    await claimTo(page, funder.id);
    await heading(page, "This link has been used");
    t.is(await page.getByRole("button").count(), 0);
  });

  test("a malformed link is named as one, and a wallet's link can be pasted instead", async (t) => {
    const link = await world.link({ near: "1 NEAR" });
    const page = await world.visit(t, world.site.url);
    await heading(page, "Claim a NEAR link");
    await inspect(t, page, "no-link");
    await page.goto(world.urlOf(link, { contractId: "drops.elsewhere" }));
    await heading(page, "This link is not for this network");
    await page.goto(link.url.slice(0, -9));
    await heading(page, "This link is incomplete");
    await inspect(t, page, "malformed");
    await page
      .getByLabel("Paste a link")
      .fill(world.urlOf(link, { page: undefined, wallet: "meteor", network: "testnet" }));
    await press(page, "Open the link");
    await heading(page, "You have a gift");
    t.is(page.url(), link.url);
  });

  test("a link chooses neither the RPC address nor a redirect that is not http or https", async (t) => {
    const other = await serveFiles(new Map());
    t.teardown(other.stop);
    const link = await world.link({ near: "1 NEAR" });
    const page = await world.browser.newPage(t);
    const origins = new Set();
    page.on("request", (request) => origins.add(new URL("/", request.url()).href));
    const extras = `?rpcUrl=${encodeURIComponent(other.url)}&network=testnet&redirectUrl=javascript:alert(1)`;
    await page.goto(`${link.url.replace("#", `${extras}#`)}${extras}`);
    await claimTo(page, funder.id);
    await heading(page, "Claimed");
    t.is(await page.getByRole("link").count(), 0);
    t.deepEqual(origins, new Set([world.site.url, world.rpcUrl]));
  });

  test("a site for named contracts opens no other, and no site opens inside a frame", async (t) => {
    const link = await world.link({ near: "1 NEAR" });
    const site = await serveSite({ rpcUrl: world.rpcUrl, contractIds: ["ours.test.near"] });
    const framing = await serveFiles(new Map([["index.html", `<iframe src="${link.url}"></iframe>`]]));
    t.teardown(() => Promise.all([site.stop(), framing.stop()]));
    const page = await world.visit(t, world.urlOf(link, { page: site.url }));
    await heading(page, "This link is for another site");
    await page.goto(framing.url);
    await heading(page.frameLocator("iframe"), "Open this link in its own tab");
    t.is(await page.frameLocator("iframe").getByRole("button").count(), 0);
  });

  test("a token's markup stays text, and only https and inline pictures are asked for", async (t) => {
    const markup = "<img src=x onerror=alert(1)>";
    const { nft } = world;
    const ft = await chain.deployFt("odd", { symbol: "<b>USD</b>", name: `\u202e${"W".repeat(500)}`, decimals: 2 });
    const media = { script: "javascript:alert(1)", hosted: "https://pictures.invalid/1.svg" };
    await ft.mint(funder, 100n);
    for (const id of Object.keys(media)) await nft.mint(funder, id, { title: `${markup} ${id}`, media: media[id] });
    const link = await world.link(
      { fts: [{ contractId: ft.id, amount: "100 units" }], nfts: [{ contractId: nft.id }, { contractId: nft.id }] },
      { nftTokenIds: { [nft.id]: Object.keys(media) } },
    );
    const page = await world.browser.sharedPage(t);
    const referrers = [];
    await page.route(media.hosted, (route) => {
      referrers.push(route.request().headers().referer || null);
      return route.fulfill({ contentType: "image/svg+xml", body: decodeURIComponent(landscape(180).split(",")[1]) });
    });
    await page.goto(link.url);
    await heading(page, "You have a gift");
    t.deepEqual((await assetsOn(page)).sort(), [
      `1 <b>USD</b> | ${"W".repeat(100)} · odd.test.near`,
      `${markup} hosted | NFT · art.test.near`,
      `${markup} script | NFT · art.test.near`,
    ]);
    const shown = (images) => Promise.all(images.map((image) => image.decode().then(() => image.src)));
    t.deepEqual(await page.locator("img").evaluateAll(shown), [media.hosted]);
    t.deepEqual(referrers, [null]);
    await inspect(t, page, "odd-metadata");
  });
}
