// The real connector with a sandboxed wallet, and the browser's storage and locks, on a harsh testnet.
import test from "ava";
import bs58 from "bs58";
import { anyRecipients, giftRecipe, planCampaign } from "../../../src/campaign/index.ts";
import { getDrop } from "../../../src/client/index.ts";
import { sendAll } from "../../../src/playground/test-wallet/sign.ts";
import { clientFor } from "../../client/clients.js";
import { near, startChain } from "../../support/index.js";
import { installTestnetRegistrar } from "../../support/registrar.js";
import { deploySlowFt, deploySlowNft } from "../../support/slow-tokens.js";
import { DESKTOP, hasBrowser, serveFiles, startBrowser } from "../support/index.js";
import { buildEnginePage, inPage } from "./engine-page.js";
import { answerWallet, approveAll, closeWallet, serveDashboard, walletPrompt } from "./support.js";
import { accountOf, limitedKeysOf, methodsIn } from "./wallet-world.js";

const SEED = Number(process.env.SEED ?? 1);
const ONE_NEAR = { near: "1 NEAR" };

const signIn = ({ engine }) => engine.connect("test-wallet").then(({ accountId }) => accountId);
const fund = ({ engine, funder, store }) =>
  engine.fund(funder, store, { signal: (window.waiting = new AbortController()).signal });

if (hasBrowser(test, "the dashboard's wallets")) {
  const chain = await startChain({ chainId: "testnet", rootId: "testnet" });
  await installTestnetRegistrar(chain);
  const drops = await chain.deployLinkdrop("drops", { root: chain.root });
  const [ft, nft, funder] = await Promise.all([deploySlowFt(chain), deploySlowNft(chain), chain.createAccount("ada")]);
  await ft.mint(funder, 100e6);
  for (const id of ["1", "2", "3"]) await nft.mint(funder, id);
  await chain.harden({ seed: SEED, blockMs: Number(process.env.BLOCK_MS ?? 100) });
  const pool = await chain.startPool({ seed: SEED });
  const site = await serveDashboard({
    ...{ rpcUrl: pool.url, network: "testnet", contractId: drops.id },
    ...{ accounts: [accountOf(funder)], assetsFolder: await buildEnginePage() },
  });
  const browser = await startBrowser();
  const client = clientFor(drops, funder, { retry: undefined });
  test.after.always(() => Promise.all([browser, site, chain].map((part) => part.stop())));

  async function openTab(page) {
    await page.goto(site.url);
    return page;
  }

  async function signedIn(t, page) {
    page ??= await openTab(await browser.newPage(t, { viewport: DESKTOP }));
    const [accountId] = await Promise.all([inPage(page, signIn), answerWallet(page)]);
    t.is(accountId, funder.id);
    return page;
  }

  async function keep(page, gift, count) {
    const recipe = giftRecipe({ ...gift, lean: true });
    const [audience, target] = [anyRecipients(count), { page: "https://gifts.example/" }];
    const { campaign } = await planCampaign(client, { network: "testnet", recipe, audience, target });
    await inPage(page, ({ engine }, plan) => engine.keepNewCampaign("party", plan).then(() => {}), { campaign });
    return campaign;
  }

  /** Approves all that `work` asks for. */
  async function approving(page, work, given) {
    const wallet = approveAll(page);
    const result = await inPage(page, work, given);
    await wallet.stop();
    return { result, asked: wallet.requests.map(({ transactions }) => methodsIn(transactions).join(" ")) };
  }

  const dropOf = ({ drops: [{ id }] }) => getDrop(clientFor(drops, funder), { dropId: id });

  async function isTidy(t) {
    t.deepEqual(await limitedKeysOf(funder), []);
    t.is(await drops.balanceOf(funder), 0n);
  }

  test.serial("NEAR, a slow token and slow NFTs go out and come back, and no request holds a secret", async (t) => {
    const page = await browser.newPage(t, { viewport: DESKTOP });
    const requests = [];
    page.context().on("request", (request) => requests.push({ url: request.url(), body: request.postData() ?? "" }));
    await signedIn(t, await openTab(page));
    const password = "a password of the campaign";
    const gift = { ...ONE_NEAR, ft: [{ contractId: ft.id, amount: "2" }], nft: [{ contractId: nft.id }], password };
    const campaign = await keep(page, gift, 3);
    const funded = await approving(page, fund);
    t.deepEqual(funded.result, { warnings: [], isTidy: true });
    t.like(await dropOf(campaign), { key_count: 3, nft_asset_data: [{ token_count: 3 }] });
    t.is(await ft.balanceOf(funder), 94_000_000n);

    const reissued = await approving(page, ({ engine, funder, store }) => engine.reissue(funder, store, [1]));
    const links = [...campaign.links, reissued.result.reissued[0].link];
    const refunded = await approving(page, async ({ engine, funder }) => {
      await engine.forgetCampaign("party");
      const [{ drop_id }] = await engine.findDrops(funder);
      return engine.refundDrop(funder, drop_id);
    });
    t.like(refunded.result, { links: 3, isTidy: true });
    t.deepEqual([await ft.balanceOf(funder), await nft.ownerOf("3")], [100_000_000n, funder.id]);
    await isTidy(t);

    const origins = new Set(requests.map(({ url }) => new URL(url).origin));
    t.deepEqual(origins, new Set([site.url, pool.url].map((url) => new URL(url).origin)));
    // Transactions and views carry their arguments in base64.
    const decoded = (body) => (body.match(/[\w+/]{24,}/g) ?? []).map((word) => Buffer.from(word, "base64"));
    const sent = Buffer.concat(requests.flatMap(({ url, body }) => [Buffer.from(url + body), ...decoded(body)]));
    for (const { publicKey, secretKey } of links) {
      const secret = secretKey.replace("ed25519:", "");
      t.true(sent.includes(publicKey));
      t.false(sent.includes(secret) || sent.includes(Buffer.from(bs58.decode(secret).subarray(0, 32))));
    }
    t.false(sent.includes(password));
  });

  test.serial("a wallet that refuses, closes, sends late and never answers pays once", async (t) => {
    const page = await signedIn(t);
    const campaign = await keep(page, ONE_NEAR, 20);
    const before = await funder.balance();
    t.like((await Promise.all([inPage(page, fund), answerWallet(page, "Refuse")]))[0], { code: "WalletRefused" });
    const [closed, late] = await Promise.all([inPage(page, fund), closeWallet(page)]);
    t.like(closed, {
      code: "WalletRefused",
      message: "The wallet did not approve the request. It said: Wallet closed",
    });
    const stopWaiting = walletPrompt(page).then(() => page.evaluate(() => window.waiting.abort()));
    t.like((await Promise.all([inPage(page, fund), stopWaiting]))[0], { code: "WalletSilent" });
    await page.locator("iframe").waitFor({ state: "detached" });
    t.is(await funder.balance(), before);

    const funding = inPage(page, fund);
    await answerWallet(page, "Send and never answer");
    await answerWallet(page, "Send and never answer");
    t.deepEqual(await funding, { warnings: [], isTidy: true });
    await page.locator("iframe").waitFor({ state: "detached" });
    t.is((await dropOf(campaign)).key_count, 20);

    await t.throwsAsync(sendAll(chain.rpcUrl, accountOf(funder), late.transactions), { code: "DropIdTaken" });
    const leftovers = await inPage(page, ({ engine, funder }) => engine.findLeftovers(funder));
    t.deepEqual(leftovers, { publicKeys: [late.transactions[0].actions[0].params.publicKey], balance: 0n });
    await approving(page, ({ engine, funder }) => engine.tidyUp(funder));
    await isTidy(t);
    t.true(before - (await funder.balance()) < near(25));
  });

  test.serial("a second tab is refused while the first runs, and finishes once that is closed", async (t) => {
    const second = await signedIn(t);
    const first = await openTab(await second.context().newPage());
    const campaign = await keep(first, { near: "0.01 NEAR" }, 450);
    // The tab's links reach the chain, and it never hears of them.
    const stalled = new Promise((resolve) =>
      first.route(pool.url, async (route) => {
        const signed = route.request().postDataJSON()?.params?.signed_tx_base64 ?? "";
        if (atob(signed).includes('key_data":[{')) resolve(await route.fetch().catch(() => {}));
        else await route.continue();
      }),
    );
    void inPage(first, fund).catch(() => {});
    await answerWallet(first);
    await stalled;
    t.like(await inPage(second, fund), { code: "CampaignBusy" });
    t.like(await inPage(second, ({ engine }) => engine.forgetCampaign("party")), { code: "CampaignBusy" });
    t.like(await inPage(second, ({ engine, funder }) => engine.tidyUp(funder)), { code: "CampaignBusy" });

    await first.close();
    await inPage(second, async () => {
      for (const { name } of (await navigator.locks.query()).held) await navigator.locks.request(name, () => {});
    });
    const { result, asked } = await approving(second, fund);
    t.deepEqual(result, { warnings: [], isTidy: true });
    t.deepEqual(asked, ["AddKey", "DeleteKey DeleteKey"]);
    t.is((await dropOf(campaign)).next_key_id, 450);
    await isTidy(t);
  });

  test.serial(
    "the store keeps 10,000 links and whole journal lines across a reload, and replaces nothing",
    async (t) => {
      const page = await openTab(await browser.newPage(t));
      const written = await inPage(page, async ({ engine, store }) => {
        await engine.browserStore("other").campaignFile.write("other", { replace: false });
        await store.campaignFile.write("x".repeat(10_000 * 400), { replace: false });
        await Promise.all(["a", "b", "c"].map((line) => store.journalFile("create").append(line.repeat(3))));
        return store.campaignFile.write("", { replace: false });
      });
      t.like(written, { code: "FileExists" });
      await page.reload();
      const read = async ({ engine, store }) => [
        await engine.listCampaigns(),
        (await store.campaignFile.read())?.length,
        await store.journalFile("create").read(),
      ];
      t.deepEqual(await inPage(page, read), [["party", "other"], 4_000_000, "aaabbbccc"]);
      await inPage(page, ({ engine }) => engine.forgetCampaign("party"));
      t.deepEqual(await inPage(page, read), [["other"], undefined, undefined]);
      t.like(await inPage(page, ({ engine }) => engine.importCampaign("party", "{}")), { code: "BadCampaign" });
    },
  );

  test.serial("a full storage keeps the old text, and says so", async (t) => {
    const page = await openTab(await browser.newPage(t));
    const devTools = await page.context().newCDPSession(page);
    await devTools.send("Storage.overrideQuotaForOrigin", { origin: new URL(site.url).origin, quotaSize: 200_000 });
    const refusal = await inPage(page, async ({ store }) => {
      await store.campaignFile.write("old", { replace: false });
      await store.campaignFile.write(Array.from({ length: 100_000 }, Math.random).join(), { replace: true });
    });
    t.like(refusal, {
      code: "StorageUnavailable",
      message: "This browser cannot keep campaigns. Its storage is full.",
    });
    t.is(await inPage(page, ({ store }) => store.campaignFile.read()), "old");
  });

  test.serial("an announced wallet, or one in the browser's storage, never replaces the pinned one", async (t) => {
    const page = await openTab(await browser.newPage(t, { viewport: DESKTOP }));
    await inPage(page, () => {
      const described = {
        name: "Other",
        icon: "x",
        website: "x",
        version: "1",
        executor: "/other.js",
        type: "sandbox",
      };
      window.other = { ...described, id: "test-wallet", features: { testnet: true }, permissions: {} };
      localStorage.setItem("debug-wallets", JSON.stringify([window.other]));
    });
    await signedIn(t, page);
    await inPage(page, async () => {
      const wallet = { manifest: window.other, signIn: async () => [{ accountId: "other.testnet" }] };
      dispatchEvent(new CustomEvent("near-wallet-injected", { detail: wallet }));
      postMessage({ type: "near-wallet-injected", manifest: window.other });
      postMessage(null);
      await new Promise((resolve) => setTimeout(resolve, 300));
    });
    await signedIn(t, page);
  });

  test.serial("a wallet whose script has changed on the host is not run", async (t) => {
    const page = await openTab(await browser.newPage(t));
    await page.route("**/wallet-*.txt*", (route) => route.fulfill({ body: "<!doctype html>" }));
    t.like(await inPage(page, signIn), { code: "WalletUnavailable" });
    await page.unrouteAll();
    await signedIn(t, page);
  });

  test.serial("a wallet that has been signed out is asked to send nothing", async (t) => {
    const page = await signedIn(t);
    const refusal = await inPage(page, async ({ engine, funder }) => {
      await engine.disconnect();
      return funder.send([], new AbortController().signal);
    });
    t.like(refusal, { code: "WalletUnavailable" });
    t.is(await inPage(page, ({ funder }) => funder), null);
  });

  test.serial("in a frame it connects no wallet", async (t) => {
    const outer = await serveFiles(new Map([["index.html", `<iframe src="${site.url}"></iframe>`]]));
    t.teardown(outer.stop);
    const page = await browser.newPage(t);
    await page.goto(outer.url);
    t.like(await inPage(page.frames()[1], signIn), { code: "WalletUnavailable" });
  });

  test.serial("an inline script without this visit's nonce does not run", async (t) => {
    // The other tests fail on any breach of the policy, so this one has a profile that nobody watches.
    const page = await (await browser.newPage(t)).context().browser().newPage();
    t.teardown(() => page.close());
    const hasRun = await inPage(await openTab(page), () => {
      document.head.append(Object.assign(document.createElement("script"), { text: "window.hasRun = true" }));
      return "hasRun" in window;
    });
    t.false(hasRun);
  });
}
