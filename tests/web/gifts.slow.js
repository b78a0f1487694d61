// What the claim page shows of a gift, and how it stands up to browsers, translators and languages.
import { gzipSync } from "node:zlib";
import test from "ava";
import { claimLink, createDrop, generateKeyPair, newDropId, withGiftNote } from "../../src/client/index.ts";
import { COIN, landscape } from "../../src/playground/start/pictures.ts";
import { LANGUAGES } from "../../src/web/languages/choice.ts";
import { NEAR } from "../support/index.js";
import {
  answerQuiz,
  assetsOn,
  chooseName,
  claimTo,
  enterAccount,
  fitsWidth,
  heading,
  inspect,
  NARROW,
  prepareAccount,
  press,
  readPhrase,
  sees,
} from "./pages/visitor.js";
import { startWorld } from "./pages/world.js";
import { hasBrowser, serveSite } from "./support/index.js";
import { onLocalhost } from "./support/passkeys.js";

const CID = `bafy${"a".repeat(55)}`;
const OLD_CID = `Qm${"b".repeat(44)}`;
const PICTURE = { contentType: "image/svg+xml", body: decodeURIComponent(landscape(180).split(",")[1]) };

/** As Chrome's translator does it. */
function translate() {
  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  const nodes = [];
  while (walker.nextNode()) nodes.push(walker.currentNode);
  for (const node of nodes.filter(({ parentElement, data }) => parentElement.translate && data.trim())) {
    node.replaceWith(Object.assign(document.createElement("font"), { textContent: `«${node.data}»` }));
  }
}

if (hasBrowser(test, "gifts on the claim page")) {
  const world = await startWorld();
  const { chain, drops, ft, nft, funder, client } = world;
  test.after.always(() => world.stop());
  const oneNear = async () => (await world.link({ near: "1 NEAR" })).url;
  const picturesOn = (page) => page.locator("img").evaluateAll((images) => images.map(({ src }) => src));

  async function fullGift() {
    const id = newDropId();
    await nft.mint(funder, id, { title: "Dusk", media: landscape(260) });
    const metadata = withGiftNote({ sender: "Ada", message: "Happy birthday! Here is something to start you off." });
    const assets = {
      near: "2.5 NEAR",
      fts: [{ contractId: ft.id, amount: "1250 DEMO" }],
      nfts: [{ contractId: nft.id }],
    };
    return world.link({ ...assets, metadata, expiresAt: "2099-03-01T09:30:00Z" }, { nftTokenIds: { [nft.id]: [id] } });
  }

  test.serial("a gift shows its note, its funder and its deadline, in three requests and 90 kB", async (t) => {
    const page = await world.browser.newPage(t);
    const [files, queries] = [[], []];
    page.on("response", (response) => response.url().startsWith(world.site.url) && files.push(response.body()));
    page.on("request", (request) => request.method() === "POST" && queries.push(request));
    await page.goto((await fullGift()).url);
    await heading(page, "You have a gift");
    t.is(
      (await page.getByRole("figure").innerText()).replace(/\n+/g, " | "),
      "Happy birthday! Here is something to start you off. | From Ada | Paid for by funder.test.near",
    );
    await sees(page, /Claim it by 1 March 2099 at 0?9:30 UTC/);
    t.is(queries.length, 3);
    t.true((await Promise.all(files)).reduce((sum, body) => sum + gzipSync(body).length, 0) < 90_000);
    await inspect(t, page, "gift");
  });

  test.serial("a note's markup stays text, and cannot push the funder's account aside", async (t) => {
    const sender = `\u202e<b>NEAR</b>${"\u0334\u0353".repeat(10)}${"W".repeat(200)}`;
    const metadata = withGiftNote({ sender, message: "<img src=x>".repeat(50), picture: "javascript:alert(1)" });
    const page = await world.visit(t, (await world.link({ near: "1 NEAR", metadata })).url);
    await sees(page, "From <b>NEAR</b>");
    await sees(page, "Paid for by funder.test.near");
    t.deepEqual(await picturesOn(page), []);
    await inspect(t, page, "odd-note");
  });

  test.serial("a deadline counts down beside the phrase, and ends the steps once the chain agrees", async (t) => {
    const endMs = Number((await chain.now()) / 1_000_000n) + 630_000;
    const link = await world.link({ near: "1 NEAR", expiresAt: new Date(endMs) });
    const page = await world.browser.newPage(t);
    await page.clock.install({ time: endMs - 650_000 });
    await page.goto(link.url);
    await press(page, "Create a new account");
    await chooseName(page, "latecomer");
    await press(page, "I have saved it");
    await sees(page, "This link expires in 10 minutes");
    await inspect(t, page, "expires-soon");
    await chain.skipTo(BigInt(endMs + 1) * 1_000_000n);
    await page.clock.fastForward(660_000);
    await heading(page, "This link has expired");
  });

  test.serial(
    "an NFT is called one of a collection until it is the last, and the result shows the one received",
    async (t) => {
      const titles = ["Bronze", "Silver", "Gold"];
      for (const title of titles) await nft.mint(funder, title, { title });
      const links = titles.map(generateKeyPair);
      const drop = { nfts: [{ contractId: nft.id }] };
      await createDrop(client, { dropId: newDropId(), drop, links, nftTokenIds: { [nft.id]: titles } });
      const page = await world.visit(t, world.urlOf(links[0]));
      await heading(page, "You have a gift");
      t.deepEqual(await assetsOn(page), ["Gold | NFT · art.test.near | One of a collection. Yours may be another."]);
      await claimLink(client, { ...links[1], accountId: funder.id });
      await claimTo(page, funder.id);
      await heading(page, "Claimed");
      t.deepEqual(await assetsOn(page), ["Silver | NFT · art.test.near | Received"]);
      await page.goto(world.urlOf(links[2]));
      await heading(page, "You have a gift");
      t.deepEqual(await assetsOn(page), ["Bronze | NFT · art.test.near"]);
    },
  );

  test.serial("pictures on IPFS and in reference files come from the hosts that the site names", async (t) => {
    const hosts = { ipfsGateway: "https://gate.invalid", metadataHosts: ["https://files.invalid"] };
    const site = await serveSite({ rpcUrl: world.rpcUrl, ...hosts });
    t.teardown(site.stop);
    const based = await chain.deployNft("based", { base_uri: "https://files.invalid/art/" });
    const tokens = [
      [nft, { title: "Scheme", media: `ipfs://${CID}/1.svg` }],
      [nft, { title: "Bare", media: OLD_CID }],
      [nft, { title: "Closed gateway", media: `https://closed.invalid/ipfs/${CID}/3.svg` }],
      [nft, { reference: `https://${CID}.ipfs.closed.invalid/4.json` }],
      [nft, { reference: "https://unnamed.invalid/5.json" }],
      [based, { reference: "6.json" }],
    ];
    const nftTokenIds = { [nft.id]: [], [based.id]: [] };
    for (const [index, [contract, metadata]] of tokens.entries()) {
      await contract.mint(funder, `t${index}`, metadata);
      nftTokenIds[contract.id].unshift(`t${index}`);
    }
    const nfts = tokens.map(([{ id }]) => ({ contractId: id }));
    const link = await world.link(
      { nfts, metadata: withGiftNote({ picture: `ipfs://${CID}/card.svg` }) },
      { nftTokenIds },
    );
    const page = await world.browser.newPage(t);
    const headers = { "access-control-allow-origin": "*" };
    const files = {
      "4.json": { name: "Filed", image: `ipfs://${CID}/4.svg` },
      "6.json": { title: "Relative", media: "6.svg" },
    };
    await page.route(/\.invalid\//, (route) => {
      const json = files[route.request().url().split("/").pop()];
      return route.fulfill(json ? { json, headers } : PICTURE);
    });
    await page.goto(world.urlOf(link, { page: site.url }));
    await Promise.all(["Filed", "Relative"].map((title) => sees(page, title)));
    const onGateway = [`${CID}/card.svg`, `${CID}/1.svg`, OLD_CID, `${CID}/3.svg`, `${CID}/4.svg`];
    t.deepEqual(await picturesOn(page), [
      ...onGateway.map((path) => `https://gate.invalid/ipfs/${path}`),
      "https://files.invalid/art/6.svg",
    ]);
    await sees(page, "Token t4");
    await inspect(t, page, "ipfs");
  });

  test.serial("a token that calls itself NEAR is not shown as NEAR", async (t) => {
    const fake = await chain.deployFt("fake", { symbol: "NЕАR", name: "NEAR", icon: COIN, decimals: 0 });
    await fake.mint(funder, 100n);
    const link = await world.link({ near: "0.01 NEAR", fts: [{ contractId: fake.id, amount: "100 units" }] });
    const page = await world.visit(t, link.url);
    await heading(page, "You have a gift");
    t.deepEqual(await assetsOn(page), ["0.01 NEAR", "100 tokens | Token · fake.test.near | This is not NEAR"]);
    t.deepEqual(await picturesOn(page), []);
    await inspect(t, page, "fake-near");
  });

  test.serial("a contract needs a tick, and the link's own contract and a bad checksum are refused", async (t) => {
    const link = await world.link({ near: "1 NEAR" });
    const page = await world.visit(t, link.url);
    await claimTo(page, ft.id);
    await sees(page, "This account runs a contract");
    await inspect(t, page, "contract-account");
    await press(page, "Back");
    const address = "0x5aAeb6053F3E94C9b9A09f33669435E7Ef1BeAed";
    for (const [name, refusal] of [
      [drops.id, "That is the contract that holds this link."],
      [address.replace("aA", "Aa"), "This address has a typing mistake."],
    ]) {
      await page.getByLabel("Your account").fill(name);
      await press(page, "Continue");
      await sees(page, refusal);
    }
    t.truthy(await drops.accessKey(link));
    await page.getByLabel("Your account").fill(address);
    await press(page, "Continue");
    await page.getByLabel("I copied this address").check();
    await press(page, "Claim");
    await heading(page, "Claimed");
    t.true(await chain.account(address.toLowerCase()).exists());
  });

  test.serial('a link whose "#" was escaped opens, by way of the page for missing files', async (t) => {
    const url = await oneNear();
    const page = await world.browser.sharedPage(t);
    for (const mark of ["%23", "index.html%23", "%2523", "?utm_source=x%23"]) {
      await page.goto("about:blank");
      await page.goto(url.replace("#", mark), { waitUntil: "commit" });
      await t.notThrowsAsync(heading(page, "You have a gift"), mark);
    }
  });

  test.serial("Enter after a password does not choose the account that was made here earlier", async (t) => {
    const link = await world.link({ near: "1 NEAR" }, { link: { password: "open sesame" } });
    const page = await world.open(t, await oneNear());
    await prepareAccount(page, "earlier");
    await press(page, "Create the account");
    await heading(page, "Your account is ready");
    await page.goto(link.url);
    await page.getByLabel("Password").fill("open sesame");
    await Promise.all([page.waitForResponse(world.rpcUrl), page.keyboard.press("Enter")]);
    await press(page, "I have an account");
    await heading(page, "Claim to your account");
    t.truthy(await drops.accessKey(link));
    await page.goBack();
    await press(page, "Claim to earlier.test.near");
    await press(page, "Open another link");
    await heading(page, "Claim a NEAR link");
    t.is(await chain.account("earlier.test.near").balance(), 2n * NEAR);
  });

  test.serial("words keep changing under a translator, which leaves names and the phrase alone", async (t) => {
    const page = await world.visit(t, await oneNear());
    await enterAccount(page, "nobody.test.near");
    await sees(page, "There is no account");
    await page.evaluate(translate);
    t.is(await page.locator(".hint").innerText(), "«There is no account »nobody.test.near«.»");
    await page.getByLabel("Your account").fill(funder.id);
    await page.locator(".hint.good").waitFor();
    t.is(await page.locator(".hint").innerText(), `Found ${funder.id}.`);
    await page.evaluate(translate);
    await page.goBack();
    await press(page, "Create a new account");
    await heading(page, "Name your account");
    const phrase = await chooseName(page, "translated");
    await page.evaluate(translate);
    t.is((await page.locator(".words li").allInnerTexts()).join(" "), phrase);
  });

  test.serial("with storage off, Back, Forward and a reload keep the step, the name and the phrase", async (t) => {
    const page = await world.browser.newPage(t);
    await page.addInitScript(() => {
      const get = () => {
        throw new DOMException("Denied", "SecurityError");
      };
      for (const area of ["localStorage", "sessionStorage"]) Object.defineProperty(window, area, { get });
    });
    await page.goto(await oneNear());
    await press(page, "Create a new account");
    const phrase = await chooseName(page, "forgetful");
    await page.reload();
    t.is(await readPhrase(page), phrase);
    await page.goBack();
    t.is(await page.getByLabel("Account name").inputValue(), "forgetful");
    await page.goBack();
    await page.reload();
    await heading(page, "You have a gift");
    await page.goForward();
    await page.goForward();
    t.is(await readPhrase(page), phrase);
    await page.getByLabel("I have all the words").check();
    await press(page, "I have saved it");
    await answerQuiz(page, phrase);
    await press(page, "Create the account");
    await heading(page, "Your account is ready");
    await page.reload();
    await page.getByText("Recovery phrase of forgetful.test.near").click();
    t.is((await page.locator(".words li").allInnerTexts()).join(" "), phrase);
    t.is(await chain.account("forgetful.test.near").balance(), NEAR);
  });

  test.serial("a script that does not arrive leaves a message, and a reload goes on from there", async (t) => {
    const page = await world.browser.newPage(t);
    await page.route(/chunk-.*\.js/, (route) => route.abort());
    await page.goto(await oneNear());
    await heading(page, "This page has not loaded");
    await inspect(t, page, "unloaded");
    await page.unrouteAll();
    await page.route(/send-.*\.js/, (route) => route.abort());
    await page.reload();
    await claimTo(page, funder.id);
    await heading(page, "Part of this page did not load");
    await page.unrouteAll();
    await press(page, "Reload the page");
    await press(page, "Claim");
    await heading(page, "Claimed");
  });

  test.serial("the browser's language is fetched alone, and a choice outlasts a reload", async (t) => {
    const page = await world.browser.newPage(t, { locale: "pt-BR" });
    const fetched = [];
    page.on("request", (request) => fetched.push(...(/(?<=\/)[a-z]{2}(?=-\w+\.js)/.exec(request.url()) ?? [])));
    await page.goto((await fullGift()).url);
    await heading(page, "Você ganhou um presente");
    t.deepEqual((await assetsOn(page)).slice(0, 2), ["2,5 NEAR", "1.250 DEMO | Demo Token · token.test.near"]);
    await sees(page, "1 de março de 2099");
    t.deepEqual(fetched, ["pt"]);
    await page.getByLabel("Idioma").selectOption("Українська");
    await heading(page, "Вам подарунок");
    await page.reload();
    await heading(page, "Вам подарунок");
    t.is(await page.locator("html").getAttribute("lang"), "uk");
  });

  test.serial("the offer and the name's screen fit 320 px in every language, and with text at 200%", async (t) => {
    const site = await serveSite({ rpcUrl: world.rpcUrl, title: "Gifts from the Wonderland Foundation" });
    t.teardown(site.stop);
    const page = await world.open(t, world.urlOf(await fullGift(), { page: onLocalhost(site.url) }), {
      viewport: NARROW,
    });
    for (const screen of ["offer", "name"]) {
      await page.locator(screen === "offer" ? ".assets" : ".hint.good").waitFor();
      for (const code of Object.keys(LANGUAGES).reverse()) {
        await page.getByRole("combobox").selectOption(code);
        await page.locator(`html[lang=${code}]`).waitFor();
        for (const size of ["100%", "200%"]) {
          await page.evaluate((fontSize) => (document.documentElement.style.fontSize = fontSize), size);
          t.true(await fitsWidth(page), `${screen} in ${code} at ${size}`);
          if (process.env.SCREENSHOTS) {
            await page.screenshot({
              path: `${process.env.SCREENSHOTS}/${screen}.${code}.${parseInt(size)}.png`,
              fullPage: true,
            });
          }
        }
      }
      const overlaps = await page.locator("header > *").evaluateAll((parts) => {
        const boxes = parts.map((part) => part.getBoundingClientRect());
        return boxes.slice(1).filter((box, index) => box.left < boxes[index].right && box.top < boxes[index].bottom);
      });
      t.deepEqual(overlaps, []);
      if (screen === "offer") await press(page, "Create a new account");
    }
  });
}
