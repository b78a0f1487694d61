// The package's own export, bundled as an app would bundle it, runs a whole campaign in Chromium.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import test from "ava";
import { build } from "esbuild";
import iconv from "iconv-lite";
import jsQR from "jsqr";
import { PNG } from "pngjs";
import { scratchFile } from "../cli/scratch.js";
import { organiser } from "../cli/support.js";
import { near, startChain } from "../support/index.js";
import { hasBrowser, loopbackUrl, serveFiles, startBrowser } from "../web/support/index.js";
import { firstCodeIn } from "./pdf.js";
import { workbook } from "./workbook.js";

const APP = `
  import * as client from "linkdrop-kit";
  import * as kit from "linkdrop-kit/campaign";
  Object.assign(window, { client, kit });`;

/** It has no aliases, no injected globals and no plugins. */
async function bundleApp() {
  const stdin = { contents: APP, resolveDir: fileURLToPath(new URL("../..", import.meta.url)) };
  const options = { bundle: true, splitting: true, format: "esm", outdir: "/", write: false, metafile: true };
  const { outputFiles, metafile } = await build({ stdin, ...options });
  const outputs = new Map(Object.entries(metafile.outputs).map(([path, output]) => [basename(path), output]));
  return { scripts: outputFiles.map(({ path, text }) => [basename(path), text]), outputs };
}

/** Runs in the page. It keeps the campaign in localStorage, behind a Web Lock. */
function setUpPage({ rpcUrl, contractId, account }) {
  const { client, kit } = window;
  const file = (name) => ({
    name,
    read: async () => localStorage.getItem(name) ?? undefined,
    async write(text, { replace }) {
      if (!replace && name in localStorage) throw new Error(`${name} exists.`);
      localStorage.setItem(name, text);
    },
    append: async (text) => localStorage.setItem(name, (localStorage.getItem(name) ?? "") + text),
    remove: async () => localStorage.removeItem(name),
  });
  const lock = (work) =>
    navigator.locks.request("party", { ifAvailable: true }, (held) =>
      held ? work() : Promise.reject(new Error("Busy")),
    );
  window.store = { campaignFile: file("party"), linksFile: file("links"), journalFile: file, lock };
  window.funder = client.createClient({ rpcUrl, contractId, signer: client.keySigner(account) });
  window.cards = async () => {
    const open = await kit.openCampaign(window.store);
    return kit.cardsOf(open.campaign, kit.linksToHandOut(open).links);
  };
}

if (hasBrowser(test, "the campaign library")) {
  const [chain, browser, app] = await Promise.all([startChain(), startBrowser(), bundleApp()]);
  const [drops, funder, guest] = await Promise.all([
    chain.deployLinkdrop(),
    chain.createAccount("funder"),
    chain.createAccount("guest"),
  ]);
  const site = await serveFiles(
    new Map([
      ...app.scripts,
      ["index.html", '<!doctype html><script type="module" src="stdin.js"></script>'],
      ["people.csv", iconv.encode("Имя;Amount\nПушкин;1,5\nГоголь;2\n", "windows-1251")],
      [
        "people.xlsx",
        workbook({
          Guests: [
            ["Name", "Amount"],
            ["Пушкин", 0.1 + 0.2],
          ],
        }),
      ],
      ["font.ttf", readFileSync(createRequire(import.meta.url).resolve("dejavu-fonts-ttf/ttf/DejaVuSans.ttf"))],
    ]),
  );
  test.after.always(() => Promise.all([browser.stop(), site.stop(), chain.stop()]));

  test("a page reads a CSV, funds it, draws its cards, follows it and refunds it, in files that the command opens", async (t) => {
    const rpcUrl = loopbackUrl(chain.rpcUrl);
    const { succeed } = organiser({ rpcUrl, contract: drops, account: funder });
    const page = await browser.newPage(t);
    const requests = [];
    page.on("request", (request) => requests.push(request));
    const hasLoaded = (library) =>
      requests
        .flatMap((request) => Object.keys(app.outputs.get(basename(request.url()))?.inputs ?? {}))
        .some((path) => path.includes(`node_modules/${library}/`));
    const loaded = () => ["csv-parse", "iconv-lite", "@e965/xlsx", "qrcode", "pdfkit", "fontkit"].filter(hasLoaded);
    const download = async () => scratchFile("party.campaign.json", await page.evaluate(() => localStorage.party));
    async function visit() {
      await page.goto(site.url);
      const account = { accountId: funder.id, secretKey: funder.key.secretKey };
      await page.evaluate(setUpPage, { rpcUrl, contractId: drops.id, account });
    }

    await visit();
    t.deepEqual(loaded(), []);
    t.deepEqual(await page.evaluate(() => [typeof Buffer, typeof process]), ["undefined", "undefined"]);
    const before = await funder.balance();
    const stages = await page.evaluate(async (rpcUrl) => {
      const { kit, funder, store } = window;
      const stages = new Set();
      const onProgress = ({ stage }) => stages.add(stage);
      const bytes = new Uint8Array(await (await fetch("people.csv")).arrayBuffer());
      const audience = await kit.readRecipients({ name: "people.csv", bytes }, { encoding: "windows-1251" });
      const [network, recipe] = [await kit.checkNetwork(funder), kit.giftRecipe({})];
      await kit.saveNewCampaign(
        store,
        await kit.planCampaign(funder, { network, rpcUrl, recipe, audience, onProgress }),
      );
      await kit.changeCampaign(store, (open) => kit.fundCampaign(funder, open, { onProgress }));
      return [...stages];
    }, rpcUrl);
    t.deepEqual(stages, ["make-keys", "quote", "create-drop", "add-links"]);
    t.deepEqual(loaded(), ["csv-parse", "iconv-lite"]);
    const fromWorkbook = await page.evaluate(async () => {
      const bytes = new Uint8Array(await (await fetch("people.xlsx")).arrayBuffer());
      return (await window.kit.readRecipients({ name: "people.xlsx", bytes })).recipients;
    });
    t.like(fromWorkbook, [{ cells: ["Пушкин", "0.3"], amount: { value: "0.3" } }]);
    t.true(hasLoaded("@e965/xlsx"));

    const { links } = await succeed("links", await download());
    t.like(links, [{ gives: "1.5 NEAR", cells: ["Пушкин", "1,5"] }, { gives: "2 NEAR" }]);
    t.true((await page.evaluate(() => localStorage.links)).includes(`1,${links[0].url},1.5 NEAR,Пушкин`));

    const png = await page.evaluate(async () => [...(await window.kit.cardImage((await window.cards())[1], "png"))]);
    const { data, width, height } = PNG.sync.read(Buffer.from(png));
    t.is(jsQR(new Uint8ClampedArray(data), width, height).data, links[1].url);
    t.false(hasLoaded("pdfkit"));
    const { pdf, unprintable } = await page.evaluate(async () => {
      const font = { name: "font.ttf", bytes: new Uint8Array(await (await fetch("font.ttf")).arrayBuffer()) };
      const sheets = await window.kit.cardsPdf(await window.cards(), { font });
      return { ...sheets, pdf: [...sheets.pdf] };
    });
    t.deepEqual([firstCodeIn(Buffer.from(pdf)), unprintable, hasLoaded("pdfkit")], [links[0].url, [], true]);

    await succeed("claim", links[0].url, "--to", guest.id);
    await visit();
    const { shown, refund } = await page.evaluate(async () => {
      const { kit, funder, store } = window;
      const open = await kit.openCampaign(store);
      const shown = kit.describeStatus(open.campaign, (await kit.getStatus(funder, open)).links);
      const refundAll = async (open) => kit.refundCampaign(funder, open, await kit.planRefund(funder, open));
      return { shown, refund: await kit.changeCampaign(store, refundAll) };
    });
    const claimed = { label: "Пушкин", state: "claimed", claimedBy: [guest.id] };
    t.like(shown, [claimed, { state: "unclaimed" }]);
    t.is(refund.links, 1);
    const gas = before - (await funder.balance()) - near(1.5);
    t.true(gas > 0n && gas < near(0.05), `gas ${gas}`);
    t.like((await succeed("status", await download(), "--no-claimers")).links, [claimed, { state: "refunded" }]);

    const sent = requests.map((request) => request.url() + request.postData()).join();
    for (const { url } of links) t.false(sent.includes(url.split("/").at(-1)));
  });
}
