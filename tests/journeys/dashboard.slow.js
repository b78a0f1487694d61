// Whole campaigns from the dashboard, through the real connector, on timed blocks and a pool of unreliable nodes.
import { writeFileSync } from "node:fs";
import test from "ava";
import { COIN } from "../../src/playground/start/pictures.ts";
import { firstCodeIn } from "../campaign/pdf.js";
import { newCampaign, organiser } from "../cli/support.js";
import { near } from "../support/index.js";
import * as at from "../web/dashboard/organiser.js";
import { answerWallet, serveDashboard } from "../web/dashboard/support.js";
import { assetsOn, claimTo, heading, inspect, prepareAccount, press, sees } from "../web/pages/visitor.js";
import { pasteTicket, scan, unlockDoor } from "../web/pages/visitor.js";
import { DESKTOP, hasBrowser } from "../web/support/index.js";
import { burntSince, reaches, startTestnet } from "./harsh-testnet.js";

const GUESTS = `Name,Email,Amount (NEAR)
Ada Lovelace,ada@example.org,1.5
<img src=x onerror=alert(1)>,bo@example.org,2
=Cy,cy@example.org,3
Dee,dee@example.org,4
Total,,10.5
`;

if (hasBrowser(test, "the dashboard on a harsh network")) {
  const { chain, harden, stop } = await startTestnet();
  const drops = await chain.deployLinkdrop("drops", { root: chain.root });
  const [funder, guest, ft, nft, poap] = await Promise.all([
    chain.createAccount("funder"),
    chain.createAccount("guest"),
    chain.deployFt("token", { name: "<b>Demo</b>", symbol: "DEMO", icon: COIN }),
    chain.deployNft("art"),
    chain.deployPoap(drops),
  ]);
  await ft.mint(funder, 100_000_000);
  await Promise.all(["1", "2"].map((id) => nft.mint(funder, id, { title: `Owl ${id}` })));
  const { pool, site, open } = await harden();
  const dashboard = await serveDashboard({
    rpcUrl: pool.url,
    network: "testnet",
    contractId: drops.id,
    claimPageUrl: site.url,
    poapId: poap.id,
    accounts: [{ accountId: funder.id, secretKey: funder.key.secretKey }],
  });
  test.after.always(() => Promise.all([stop(), dashboard.stop()]));
  const { succeed } = organiser({ rpcUrl: pool.url, contract: drops, account: funder });

  async function openDashboard(t) {
    const page = await open(t, dashboard.url);
    await page.setViewportSize(DESKTOP);
    await at.connectWallet(page);
    return page;
  }

  async function claimToGuest(t, url) {
    const page = await open(t, url);
    await reaches(page, "You have a gift");
    const shown = await assetsOn(page);
    await claimTo(page, guest.id);
    await reaches(page, "Claimed");
    return shown;
  }

  /** How much NEAR the guest gains from `work`. */
  async function guestsGain(work) {
    const before = await guest.balance();
    await work();
    return (await guest.balance()) - before;
  }

  test.serial(
    "a sheet becomes links that are claimed, replaced, cancelled and refunded, to exact balances",
    async (t) => {
      const before = { funder: await funder.balance(), contract: await drops.balance() };
      const others = () => Promise.all([drops, ft, chain.root].map((account) => account.balance()));
      const [othersBefore, { header }] = [await others(), await chain.provider.block({ finality: "final" })];
      const { owed } = await drops.view("get_solvency");
      const page = await openDashboard(t);
      const sent = [];
      page.context().on("request", (request) => sent.push(request.url() + request.postData()));

      await at.startCampaign(page, "Launch party");
      await at.press(page, "Add a token");
      await at.fill(page, {
        "Token contract": ft.id,
        "Amount of the token": 10,
        From: "Acme",
        Message: "Welcome aboard!",
      });
      await at.giveSheet(page, "guests.csv", GUESTS);
      await at.press(page, "Leave this row out");
      await sees(page, "Read 4 recipients from guests.csv.");
      await at.review(page);
      t.like(await at.factsOn(page), {
        "NEAR in the links": "10.5 NEAR",
        [`Tokens from ${ft.id}`]: "40 DEMO",
        Skipped: "row 6",
      });
      await page.locator(".asset.ft").waitFor();
      const preview = await assetsOn(page);
      await inspect(t, page, "dashboard-review");

      await at.press(page, "Continue");
      await heading(page, "Fund “Launch party”");
      t.is(await page.getByRole("button", { name: /^Pay/ }).count(), 0, "nothing can be paid before the download");
      await inspect(t, page, "dashboard-keep-the-file");
      const file = await at.downloadBy(page, "Download the campaign file");
      t.is(file.name, "Launch party.campaign.json");
      t.is(await funder.balance(), before.funder);
      await at.approving(page, /^Pay /, () => at.arrives(page, "Hand it out"));

      const links = await at.downloadCsv(page, "Download the links");
      const planned = JSON.parse(file.bytes);
      t.deepEqual(
        links.map(({ Name }) => Name),
        ["Ada Lovelace", "<img src=x onerror=alert(1)>", "'=Cy", "Dee"],
      );
      t.is(planned.drops[0].spec.claimGas, "lean");
      t.is(await guestsGain(async () => t.deepEqual(await claimToGuest(t, links[0].link), preview)), near(1.5));
      await sees(page, "Claims so far: 1.");

      await at.press(page, "Open link #2");
      await at.approving(page, "Replace the link", () => sees(page, "The link above is the new one"));
      const replaced = await at.field(page, "The link").inputValue();
      await inspect(t, page, "dashboard-link");
      await reaches(await open(t, links[1].link), "This link has been used");
      const newcomer = await open(t, replaced);
      await reaches(newcomer, "You have a gift");
      await prepareAccount(newcomer, "newcomer");
      await press(newcomer, "Create the account");
      await reaches(newcomer, "Your account is ready");
      await at.press(page, "Back");

      await at.press(page, "Open link #3");
      await at.press(page, "Cancel the link");
      await sees(page, "3 NEAR, 10 DEMO, and the unspent deposits");
      await at.approving(page, "Cancel it", () => at.arrives(page, "Cancelled"));
      await at.press(page, "Done");
      await page.locator("tbody").getByText("Refunded").waitFor();
      await at.press(page, "Find who claimed");
      await sees(page, "by newcomer.testnet");
      t.deepEqual(await at.rowsOn(page), [
        "#1 Ada Lovelace 1.5 NEAR + 10 DEMO Claimed by guest.testnet",
        "#2 <img src=x onerror=alert(1)> 2 NEAR + 10 DEMO Claimed by newcomer.testnet",
        "#3 =Cy 3 NEAR + 10 DEMO Refunded",
        "#4 Dee 4 NEAR + 10 DEMO Unclaimed",
      ]);
      await inspect(t, page, "dashboard-campaign");

      await at.press(page, "Print cards");
      t.is(firstCodeIn((await at.downloadBy(page, "Download the PDF")).bytes), links[3].link);
      await sees(page, "The PDF has 1 card");
      await inspect(t, page, "dashboard-cards");
      await at.press(page, "Back");

      await at.press(page, "Refund what is left");
      await sees(page, "4 NEAR, 10 DEMO, and the unspent deposits");
      await inspect(t, page, "dashboard-refund");
      await at.approving(page, "Refund", () => at.arrives(page, "Refunded"));
      await inspect(t, page, "dashboard-refunded");
      await at.press(page, "Done");
      await sees(page, "This campaign is refunded");
      await page.locator("tbody tr:last-child").getByText("Refunded").waitFor();
      const report = await at.downloadCsv(page, "Download a report");
      t.deepEqual(
        report.map(({ state }) => state),
        ["claimed", "claimed", "refunded", "refunded"],
      );

      await chain.waitBlocks(15);
      const born = chain.account("newcomer.testnet");
      t.is(await born.balance(), near(2));
      t.deepEqual(await Promise.all([funder, guest, born, drops].map((one) => ft.balanceOf(one))), [
        80_000_000n,
        10_000_000n,
        10_000_000n,
        0n,
      ]);
      t.is((await drops.view("get_solvency")).owed, owed, "the contract owes no more than before");
      t.true((await drops.balance()) >= before.contract, "the operator paid for none of it");
      const overhead = before.funder - near(3.5) - (await funder.balance());
      t.true(overhead > 0n && overhead < near(0.1), `${overhead} yoctoNEAR went on gas and registrations`);
      const gained = (await others()).reduce((sum, balance, index) => sum + balance - othersBefore[index], 0n);
      t.is(overhead, gained + (await burntSince(chain, header.height)), "every yoctoNEAR of that is accounted for");
      const secrets = [...links.map(({ link }) => link), replaced].map((url) => url.split("/").at(-1));
      t.deepEqual(
        secrets.filter((secret) => sent.some((request) => request.includes(secret))),
        [],
      );

      const name = newCampaign();
      writeFileSync(`${name}.campaign.json`, (await at.downloadBy(page, "Download the campaign file")).bytes);
      t.like(await succeed("status", name, "--no-claimers"), { counts: { claimed: 2, refunded: 2 } });
    },
  );

  test.serial("links of NFTs survive a refusal and a closed tab, and are refunded with the file lost", async (t) => {
    let page = await openDashboard(t);
    await at.startCampaign(page, "Owls");
    await at.press(page, "Add an NFT");
    await at.fill(page, { "NFT contract": nft.id, "How many links": 2 });
    await at.review(page);
    await sees(page, "A new account would get tokens and no NEAR");
    await at.press(page, "Continue");
    const { links } = JSON.parse((await at.downloadBy(page, "Download the campaign file")).bytes);
    await at.press(page, /^Pay /);
    await answerWallet(page, "Refuse");
    await sees(page, "Nothing is lost, and nothing will be paid twice.");
    await inspect(t, page, "dashboard-funding-stopped");
    await at.press(page, "Try again");
    await answerWallet(page);
    await sees(page, "It sends the NFTs.");

    const closed = page;
    page = await closed.context().newPage();
    await closed.close();
    await page.goto(dashboard.url);
    await page.getByRole("button", { name: "Tidy up" }).waitFor();
    await inspect(t, page, "dashboard-home");
    await at.follow(page, /Owls.*Unfinished/s);
    await at.downloadBy(page, "Download the campaign file");
    await at.approving(page, "Pay for what is left", () => at.arrives(page, "Hand it out"));
    const [first] = await at.downloadCsv(page, "Download the links");
    t.true(first.link.endsWith(links[0].secretKey.replace("ed25519:", "")), "the first download still holds");
    await claimToGuest(t, first.link);

    await at.press(page, "Remove from this browser");
    await inspect(t, page, "dashboard-remove");
    await page.getByRole("checkbox").check();
    await at.press(page, "Remove it");
    await at.follow(page, "Find and refund your wallet's drops");
    await sees(page, "2 links · 1 live · 1 claim");
    await inspect(t, page, "dashboard-drops");
    await at.press(page, "Refund");
    await sees(page, `1 NFT of ${nft.id}`);
    await at.approving(page, "Refund", () => at.arrives(page, "Refunded"));
    await at.press(page, "Done");
    await sees(page, `${funder.id} has no drops`);
    t.deepEqual([await nft.ownerOf("1"), await nft.ownerOf("2")].sort(), [funder.id, guest.id]);
  });

  test.serial("a ticket is admitted at the door that the dashboard names, and then gives its gift", async (t) => {
    const page = await openDashboard(t);
    await at.startCampaign(page, "Gala", "Tickets");
    await at.fill(page, { "Event name": "Winter gala", "How many links": 2, "Amount of NEAR (optional)": 0.25 });
    await at.review(page);
    await page.locator(".asset.nft").waitFor();
    const preview = await assetsOn(page);
    await inspect(t, page, "dashboard-review-tickets");
    t.is(JSON.parse((await at.fundReviewed(page, "Gala")).bytes).drops[0].spec.claimGas, "lean");

    const [{ link }] = await at.downloadCsv(page, "Download the links");
    const door = await open(t, await at.field(page, "Door scanner").inputValue());
    await pasteTicket(await unlockDoor(door, await at.field(page, "Door password").inputValue()), link);
    t.regex(await door.locator(".verdict.good, .verdict.bad").innerText(), /^Admitted/);
    await page.locator("tbody").getByText("Admitted").waitFor();
    await inspect(t, page, "dashboard-tickets");

    const ticket = await open(t, link);
    await reaches(ticket, "You are in!");
    t.deepEqual(await assetsOn(ticket), preview);
    t.is(await guestsGain(() => claimTo(ticket, guest.id).then(() => reaches(ticket, "Claimed"))), near(0.25));
    t.is(await poap.view("nft_supply_for_owner", { account_id: guest.id }), "1");
  });

  test.serial("a poster is paid for only after its warning, and its printed code gives a gift", async (t) => {
    const page = await openDashboard(t);
    await at.startCampaign(page, "Talk", "Poster");
    await at.fill(page, { "Amount of NEAR": 0.5, "How many links": 3 });
    await at.review(page);
    await sees(page, "A poster's code can be farmed");
    await at.press(page, "Continue");
    await inspect(t, page, "dashboard-review-poster");
    await page.getByLabel("I understand that one person could claim every link").check();
    await at.fundReviewed(page, "Talk");
    await inspect(t, page, "dashboard-poster");
    await at.press(page, "Print the poster");
    const code = firstCodeIn((await at.downloadBy(page, "Download the PDF")).bytes);
    t.is(await guestsGain(() => claimToGuest(t, code)), near(0.5));
  });

  test.serial("a kiosk's address shows a code that gives a gift", async (t) => {
    const page = await openDashboard(t);
    await at.startCampaign(page, "Stand", "Kiosk");
    await at.fill(page, { "Amount of NEAR": 0.75, "How many links": 2 });
    await at.review(page);
    await at.fundReviewed(page, "Stand");
    await inspect(t, page, "dashboard-kiosk");
    const code = await scan(await open(t, await at.field(page, "Kiosk address").inputValue()));
    t.is(await guestsGain(() => claimToGuest(t, code)), near(0.75));
  });
}
