// The dashboard's form, its reading of files and its watching, on an instant chain.
import { readFileSync } from "node:fs";
import test from "ava";
import { claimLink, generateKeyPair, moveLink, parseLink } from "../../../src/client/index.ts";
import { workbook } from "../../campaign/workbook.js";
import { newCampaign, organiser, savedLinks } from "../../cli/support.js";
import { clientFor } from "../../client/clients.js";
import { near, startChain } from "../../support/index.js";
import { heading, inspect, sees } from "../pages/visitor.js";
import { accessibilityViolations, DESKTOP, hasBrowser, startBrowser } from "../support/index.js";
import * as at from "./organiser.js";
import { answerWallet, serveDashboard, walletPrompt } from "./support.js";

const CLAIM_PAGE = "http://127.0.0.1/claim/";

if (hasBrowser(test, "the dashboard's screens")) {
  const chain = await startChain();
  const drops = await chain.deployLinkdrop();
  const [funder, guest, ft] = await Promise.all([
    chain.createAccount("funder"),
    chain.createAccount("guest"),
    chain.deployFt(),
  ]);
  await ft.mint(funder, 100_000_000);
  const accounts = [{ accountId: funder.id, secretKey: funder.key.secretKey }];
  const site = await serveDashboard({ rpcUrl: chain.rpcUrl, contractId: drops.id, claimPageUrl: CLAIM_PAGE, accounts });
  const browser = await startBrowser();
  test.after.always(() => Promise.all([browser, site, chain].map((part) => part.stop())));
  const { succeed } = organiser({ rpcUrl: chain.rpcUrl, contract: drops, account: funder });

  async function openHome(t) {
    const page = await browser.newPage(t, { viewport: DESKTOP });
    await page.goto(site.url);
    return page;
  }

  /** The tests of the form share one tab, which stays connected. */
  let connecting;
  async function openForm(t, kind) {
    const page = await browser.sharedPage(t);
    await page.goto(site.url);
    await (connecting ??= at.connectWallet(page));
    await at.startCampaign(page, "Party", kind);
    return page;
  }

  async function refusalBeside(page, label) {
    await at.press(page, "Review the cost");
    await at.field(page, label).and(page.locator('[aria-invalid="true"]:focus')).waitFor();
    return at.hintOf(page, label);
  }

  async function giftsOfRows(page) {
    await at.review(page);
    return page.locator("tbody td:nth-child(3)").allInnerTexts();
  }

  async function commandsCampaign(...flags) {
    const name = newCampaign();
    await succeed("create", name, "--page", CLAIM_PAGE, "--yes", ...flags);
    return { text: readFileSync(`${name}.campaign.json`, "utf8"), urls: savedLinks(name).map(({ link }) => link) };
  }

  const openFile = (page, name, text) => at.giveFile(page, "Open a campaign file", name, text);

  test.serial("a campaign is planned with the keyboard alone", async (t) => {
    const page = await openHome(t);
    await heading(page, "Your campaigns");
    await inspect(t, page, "dashboard-welcome");
    await at.connectWallet(page);
    await page.getByRole("link", { name: "New campaign" }).press("Enter");
    await heading(page, "New campaign");
    await inspect(t, page, "dashboard-form");
    for (const text of ["", "Party", "2", "", "", "", "3"]) {
      await page.keyboard.press("Tab");
      await page.keyboard.type(text);
    }
    await page.keyboard.press("Enter");
    await at.arrives(page, "Check your campaign");
    t.like(await at.factsOn(page), { "NEAR in the links": "6 NEAR" });
    await page.goBack();
    t.is(await at.field(page, "How many links").inputValue(), "3");
  });

  test.serial("each refusal is beside its own field, which gets the focus", async (t) => {
    const page = await openForm(t);
    t.is(await refusalBeside(page, "How many links"), "Say how many links to make.");
    await at.fill(page, { "How many links": 2 });
    t.regex(await refusalBeside(page, "Amount of NEAR"), /^The link would give nothing\. Give an amount/);
    await at.fill(page, { "Amount of NEAR": "1,5" });
    t.regex(await refusalBeside(page, "Amount of NEAR"), /has a comma/);
    await at.fill(page, { "Amount of NEAR": 1, From: "x".repeat(61) });
    t.is(await refusalBeside(page, "From"), "This has 61 characters, and the limit is 60.");
    await at.press(page, "Add a token");
    await at.fill(page, { From: "", "Token contract": guest.id, "Amount of the token": 1 });
    t.regex(await refusalBeside(page, "Token contract"), /is not a fungible token/);
    await at.fill(page, { "Token contract": ft.id, "Amount of the token": "0.0000001" });
    t.regex(await refusalBeside(page, "Amount of the token"), /more than the 6 decimal places/);
    await at.fill(page, { "Amount of the token": 1 });
    await at.unfold(page, "More options");
    await at.fill(page, { "Not after": "2001-01-01T10:00" });
    await at.unfold(page, "More options");
    t.is(await refusalBeside(page, "Not after"), "2001-01-01 10:00 is in the past.");
    await inspect(t, page, "dashboard-form-refused");
  });

  test.serial("a ticket's refusals are beside their fields too", async (t) => {
    const page = await openForm(t, "Tickets");
    await at.fill(page, { "Event name": "x".repeat(500), "How many links": 1, "Keepsake contract": guest.id });
    t.regex(await refusalBeside(page, "Event name"), /^This must be text of 1 to/);
    await at.fill(page, { "Event name": "Gala" });
    t.regex(await refusalBeside(page, "Keepsake contract"), /guest\.test\.near/);
    await inspect(t, page, "dashboard-form-tickets");
  });

  test.serial("a plan that the wallet cannot pay for is shown, and cannot be kept", async (t) => {
    const page = await openForm(t);
    await at.fill(page, { "Amount of NEAR": 600, "How many links": 2 });
    await at.press(page, "Review the cost");
    t.regex(await page.getByRole("alert").innerText(), /has [\d.]+ NEAR and needs 1200\./);
    t.is(await page.getByRole("button", { name: "Continue" }).count(), 0);
    await inspect(t, page, "dashboard-review-short");
  });

  test.serial("links lock less than half as much for gas unless Meteor is to claim them too", async (t) => {
    const page = await openForm(t);
    async function gasLocked() {
      await at.review(page);
      const facts = await at.factsOn(page);
      await at.press(page, "Back");
      return parseFloat(facts["Gas for claims (what is not burnt comes back)"]);
    }
    await at.fill(page, { "Amount of NEAR": 1, "How many links": 10 });
    const lean = await gasLocked();
    await at.unfold(page, "More options");
    await page.getByLabel("Let Meteor claim them too").check();
    t.true((await gasLocked()) > 2 * lean);
  });

  test.serial("a workbook's sheet, its column of amounts and its hidden row are each settled by a press", async (t) => {
    const page = await openForm(t);
    const rows = [
      ["Name", "Amount", "NEAR"],
      ["Ada", 1, 4],
      ["Bo", 2, 5],
      ["Cy", 3, 6],
    ];
    await at.giveSheet(page, "team.xlsx", workbook({ Old: rows.slice(0, 2), New: { rows, hiddenRows: [3] } }));
    await at.press(page, 'Read "New"');
    await at.press(page, 'Use "NEAR" as the amount');
    await sees(page, "Row 3, in doubt: hidden or filtered out");
    await at.unfold(page, "Change how the file is read");
    await inspect(t, page, "dashboard-sheet");
    await at.press(page, "Fund this row all the same");
    t.deepEqual(await giftsOfRows(page), ["4 NEAR", "5 NEAR", "6 NEAR"]);

    await at.press(page, "Back");
    await at.unfold(page, "Change how the file is read");
    await at.field(page, "Column “Amount”").selectOption("As the amount");
    await at.fill(page, { "Rows to leave out": 9 });
    await sees(page, "This names 9, but team.xlsx has no recipient there.");
    await at.fill(page, { "Rows to leave out": 2 });
    t.deepEqual(await giftsOfRows(page), ["2 NEAR", "3 NEAR"]);
  });

  test.serial("a file's encoding and its decimal mark are asked for, and never guessed", async (t) => {
    const page = await openForm(t);
    await at.giveSheet(page, "list.csv", Buffer.from('name;amount\n\xc8\xe2\xe0\xed;"1,250"\n', "latin1"));
    await sees(page, "choose its encoding below");
    await at.field(page, "Encoding").selectOption("Cyrillic");
    await at.press(page, "Decimals follow a comma");
    await at.review(page);
    t.deepEqual(await at.rowsOn(page), ["2 Иван 1.25 NEAR"]);
  });

  test.serial("what only the chain knows of a row is shown with the file", async (t) => {
    const page = await openForm(t);
    await at.giveSheet(page, "pay.csv", `account,amount\n${guest.id},1\nnobody.elsewhere.near,2\n`);
    await at.press(page, "Review the cost");
    await sees(page, "nobody.elsewhere.near does not exist, and the link cannot create it.");
    await at.press(page, "Leave this row out");
    await at.review(page);
    t.deepEqual(await at.rowsOn(page), [`2 ${guest.id} 1 NEAR ${guest.id}`]);
  });

  test.serial("a file that is no campaign of this site is refused by name", async (t) => {
    const page = await openHome(t);
    const { text } = await commandsCampaign("--count", 1, "--near", 1);
    await openFile(page, "people.csv", "name\nAda\n");
    await sees(page, "people.csv is not a usable campaign file");
    await openFile(page, "other.campaign.json", text.replace(drops.id, "other.test.near"));
    await sees(page, "This campaign's contract is other.test.near");
    await openFile(page, "party.campaign (1).json", text);
    await heading(page, "party");
    await at.follow(page, "All campaigns");
    await openFile(page, "party.campaign.json", text.replace('"created": true', '"created": false'));
    await sees(page, "This browser has another copy of it, as “party”.");
    t.is(await page.locator(".listed").count(), 1);
  });

  test.serial(
    "the command's campaign is watched with no wallet, in pages, and within 30 requests a minute",
    async (t) => {
      const { text, urls } = await commandsCampaign("--count", 60, "--near", 0.01);
      const page = await browser.newPage(t, { viewport: DESKTOP });
      await page.clock.install();
      await page.goto(site.url);
      await openFile(page, "party.campaign.json", text);
      await sees(page, "1 to 25 of 60");
      await at.press(page, "Previous");
      t.is((await at.rowsOn(page))[0], "#51 0.01 NEAR Unclaimed");

      let requests = 0;
      page.on("request", (request) => request.method() === "POST" && requests++);
      const start = await page.evaluate(() => Date.now());
      for (const url of urls.slice(0, 20)) {
        await claimLink(clientFor(drops), { ...parseLink(url), accountId: guest.id });
        await page.clock.runFor(6000);
      }
      const minutes = ((await page.evaluate(() => Date.now())) - start) / 60_000;
      t.true(requests > 10 && requests <= 30 * minutes, `${requests} requests in ${minutes} minutes`);
      await page.clock.fastForward(60_000);
      await sees(page, "Claims so far: 20.");
      await at.field(page, "Show").selectOption("Claimed");
      await sees(page, "1 to 20 of 20");

      await at.field(page, "Show").selectOption("Unclaimed");
      await at.press(page, "Open link #21");
      t.is(await at.field(page, "The link").inputValue(), urls[20]);
      await sees(page, `Only ${funder.id}, which funds this campaign, can do this.`);
    },
  );

  test.serial(
    "a copy of an unpaid campaign gets new secrets, and is downloaded again before it is paid for",
    async (t) => {
      const first = await openForm(t);
      await at.fill(first, { "Amount of NEAR": 1, "How many links": 1 });
      await at.review(first);
      await at.press(first, "Continue");
      const copy = await at.downloadBy(first, "Download the campaign file");

      const page = await openHome(t);
      await openFile(page, copy.name, copy.bytes);
      await at.downloadBy(page, "Download the campaign file");
      await at.connectWallet(page);
      const before = await funder.balance();
      await at.press(page, "Pay for what is left");
      await sees(page, "Download the file again to go on");
      await inspect(t, page, "dashboard-secrets-renewed");
      t.is(await funder.balance(), before);
      const [{ secretKey }] = JSON.parse((await at.downloadBy(page, "Download the campaign file")).bytes).links;
      t.false(copy.bytes.includes(secretKey));
      const prompt = await walletPrompt(page);
      await page.getByRole("progressbar").waitFor();
      t.deepEqual(await accessibilityViolations(page, { iframes: false }), []);
      await prompt.press("Approve");
      await sees(page, "It removes this page's key");
      await answerWallet(page, "Refuse");
      await sees(page, "One approval is left");
      const [{ link }] = await at.downloadCsv(page, "Download the links");
      t.is(parseLink(link).secretKey, secretKey);

      await at.follow(page, "All campaigns");
      await at.approving(page, "Tidy up", () => sees(page, "Tidied up"));
    },
  );

  test.serial("a token that will not move is given up only when asked", async (t) => {
    const { text } = await commandsCampaign("--count", 1, "--near", 1, "--ft", `${ft.id}:5`);
    await ft.pause();
    t.teardown(() => ft.behave());
    const page = await openHome(t);
    await at.connectWallet(page);
    await openFile(page, "party.campaign.json", text);
    await at.press(page, "Refund what is left");
    await at.approving(page, "Refund", () => sees(page, "Everything else has come back."));
    await inspect(t, page, "dashboard-stuck-token");
    await page.getByRole("checkbox").check();
    await at.approving(page, "Give up the tokens that will not move", () => heading(page, "Refunded"));
    t.like(await at.factsOn(page), { "Given up": "5 TEST" });
  });

  test.serial("a campaign that was stopped after its first payment is given up, and its NEAR comes back", async (t) => {
    const before = await funder.balance();
    const page = await openForm(t);
    await at.press(page, "Add a token");
    await at.fill(page, { "Campaign name": "Abandoned", "Amount of NEAR": 50, "How many links": 2 });
    await at.fill(page, { "Token contract": ft.id, "Amount of the token": 1 });
    await at.review(page);
    await at.press(page, "Continue");
    await at.downloadBy(page, "Download the campaign file");
    await at.press(page, /^Pay /);
    await answerWallet(page);
    await answerWallet(page, "Refuse");
    t.true((await funder.balance()) < before - near(100));
    await at.press(page, "Give up, and refund what was paid");
    await at.approving(page, "Refund", () => at.arrives(page, "Refunded"));
    await at.press(page, "Done");
    await sees(page, "Never funded");
    t.true((await funder.balance()) > before - near(0.05));
  });

  test.serial("a link that was handed on is marked, and its dead secret is not shown", async (t) => {
    const page = await openForm(t);
    await at.unfold(page, "More options");
    await at.fill(page, { "Campaign name": "Passed", "Amount of NEAR": 1, "How many links": 1 });
    await at.fill(page, { "Times a link can be handed on": 1 });
    await at.review(page);
    await at.fundReviewed(page, "Passed");
    const [{ link }] = await at.downloadCsv(page, "Download the links");
    await moveLink(clientFor(drops), { ...parseLink(link), newPublicKey: generateKeyPair().publicKey });
    await at.press(page, "Refresh now");
    await sees(page, "Handed on");
    await at.press(page, "Open link #1");
    await sees(page, "Only its present holder has this link");
    t.is(await at.field(page, "The link").count(), 0);
  });

  test.serial("an address that needs a wallet, or a campaign that this browser lacks, says so", async (t) => {
    const page = await openHome(t);
    await page.goto(`${site.url}#new`);
    await sees(page, "Connect your wallet");
    await inspect(t, page, "dashboard-no-wallet");
    await page.goto(`${site.url}#campaign=lost.campaign.json`);
    await heading(page, "“lost” cannot be opened");
    await inspect(t, page, "dashboard-no-campaign");
  });
}
