// The pages on timed blocks and a pool of unreliable nodes: tickets, POAPs, a rate limit, and what an offer costs.
import test from "ava";
import { newCampaign, organiser, savedLinks } from "../cli/support.js";
import { near } from "../support/index.js";
import { assetsOn, claimTo, inspect, prepareAccount, press, sees } from "../web/pages/visitor.js";
import { hasBrowser } from "../web/support/index.js";
import { reaches, startTestnet } from "./harsh-testnet.js";

const PASSWORD = "correct horse battery";

if (hasBrowser(test, "the pages on a harsh network")) {
  const { chain, harden, stop } = await startTestnet();
  const drops = await chain.deployLinkdrop("drops", { root: chain.root });
  const [funder, guest, ft, nft] = await Promise.all([
    chain.createAccount("funder"),
    chain.createAccount("guest"),
    chain.deployFt(),
    chain.deployNft(),
  ]);
  await Promise.all([ft.mint(funder, 1_000_000), nft.mint(funder, "1", { title: "Owl" })]);
  const { pool, site, open } = await harden();
  test.after.always(stop);
  const { succeed } = organiser({ rpcUrl: pool.url, contract: drops, account: funder });

  async function linksOf(command, ...flags) {
    const name = newCampaign();
    const result = await succeed(command, name, ...flags, "--page", site.url, "--yes");
    return { name, result, urls: savedLinks(name).map(({ link }) => link) };
  }

  test.serial("a ticket is admitted once, and then gives its NEAR and POAP to a new account", async (t) => {
    const poap = chain.account(`poap.${funder.id}`);
    await succeed("deploy", "--poap", poap.id, "--yes");
    const event = ["--event", "Gala", "--poap", poap.id, "--near", 0.1, "--password", PASSWORD];
    const { name, result, urls } = await linksOf("tickets", "--count", 2, ...event);
    const ticket = await open(t, urls[0]);
    await reaches(ticket, "Gala");

    const door = await open(t, result.door);
    await door.getByLabel("Event password").fill(PASSWORD);
    await press(door, "Start scanning");
    async function scan() {
      await door.getByLabel("Or paste a ticket's link").fill(urls[0]);
      await press(door, "Check the ticket");
      return door.locator(".verdict.good, .verdict.bad").innerText();
    }
    await pool.pin({ method: "send_tx", fault: "reply-lost" });
    t.regex(await scan(), /^Admitted/);
    t.regex(await scan(), /^Already used/);

    await reaches(ticket, "You are in!");
    await prepareAccount(ticket, "dancer");
    await press(ticket, "Create the account");
    await reaches(ticket, "Your account is ready");
    t.is(await chain.account("dancer.testnet").balance(), near(0.1));
    t.is(await poap.view("nft_supply_for_owner", { account_id: "dancer.testnet" }), "1");
    t.like(await succeed("status", name, "--no-claimers"), { tickets: { issued: 2, admitted: 1, collected: 1 } });
    t.like(await succeed("refund", name, "--yes"), { links: 1 });
  });

  test.serial("the page outwaits a rate limit that its browser cannot see, and says so", async (t) => {
    const { urls } = await linksOf("create", "--count", 1, "--near", 1);
    await pool.pin({ fault: "429", count: Infinity });
    const page = await open(t, urls[0]);
    await sees(page, "The network is busy");
    await inspect(t, page, "busy");
    // Longer than the page tries a node that does not answer.
    await page.waitForTimeout(5000);
    await pool.unpin();
    await page.getByRole("heading", { name: "You have a gift" }).waitFor();
    await claimTo(page, guest.id);
    await reaches(page, "Claimed");
    t.is(await guest.balance(), near(1001));
  });

  test.serial("an offer of NEAR, a token and an NFT takes three requests", async (t) => {
    const { urls } = await linksOf("create", "--count", 1, "--near", 1, "--ft", `${ft.id}:1`, "--nft", nft.id);
    await chain.waitBlocks(15);
    await pool.set({ lossRate: 0, badGatewayRate: 0 });
    const before = (await pool.requests()).length;
    const page = await open(t, urls[0]);
    await reaches(page, "You have a gift");
    t.deepEqual(
      (await assetsOn(page)).map((row) => row.split(" | ")[0]),
      ["1 NEAR", "1 TEST", "Owl"],
    );
    t.is((await pool.requests()).length - before, 3);
  });
}
