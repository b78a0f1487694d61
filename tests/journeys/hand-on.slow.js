// Handing on, from the page and the command, on timed blocks and a pool of unreliable nodes.
import test from "ava";
import { parseLink } from "../../src/client/index.ts";
import { newCampaign, organiser, savedCampaign, savedLinks } from "../cli/support.js";
import { NEAR } from "../support/index.js";
import { claimTo, inspect, pasteTicket, press, sees, storageOf, unlockDoor } from "../web/pages/visitor.js";
import { readQrCode } from "../web/support/camera.js";
import { hasBrowser } from "../web/support/index.js";
import { reaches, startTestnet } from "./harsh-testnet.js";

const PASSWORD = "correct horse battery";
const HAND_ON = "Hand it on to a friend";
const HANDED_ON = "You handed this link on";

if (hasBrowser(test, "handing on")) {
  const { chain, harden, stop } = await startTestnet();
  const drops = await chain.deployLinkdrop("drops", { root: chain.root });
  const [funder, friend, poap] = await Promise.all([
    chain.createAccount("funder"),
    chain.createAccount("friend"),
    chain.deployPoap(drops),
  ]);
  const { pool, site, open } = await harden();
  test.after.always(stop);
  const { succeed } = organiser({ rpcUrl: pool.url, contract: drops, account: funder });

  async function linksOf(command, ...flags) {
    const name = newCampaign();
    const result = await succeed(command, name, ...flags, "--moves", 1, "--page", site.url, "--yes");
    return { name, result, urls: savedLinks(name).map(({ link }) => link) };
  }
  const newLinkOn = (page) => page.getByLabel("The new link", { exact: true }).inputValue();

  test.serial(
    "a tab that closes as the move is sent loses nothing, and the friend claims with the password",
    async (t) => {
      const { name, urls } = await linksOf("create", "--count", 1, "--near", 1, "--password", PASSWORD);
      const first = await open(t, urls[0]);
      await reaches(first, "You have a gift");
      await inspect(t, first, "offer-to-hand-on");
      await press(first, HAND_ON);
      await reaches(first, HAND_ON);
      await first.goBack();
      await reaches(first, "You have a gift");
      await press(first, HAND_ON);
      await reaches(first, HAND_ON);
      await inspect(t, first, "hand-on");

      await first.route(pool.url, (route) => route.abort());
      await press(first, "Make the new link");
      await sees(first, "The link may have been handed on");
      await inspect(t, first, "hand-on-offline");
      await first.unroute(pool.url);
      await press(first, "Back");
      await reaches(first, "You have a gift");
      await press(first, HAND_ON);

      const sending = new Promise((resolve) => {
        first.route(pool.url, (route) =>
          route.request().postData()?.includes("send_tx") ? resolve(route) : route.continue(),
        );
      });
      await press(first, "Make the new link");
      const body = (await sending).request().postData();
      const stored = await storageOf(first);
      await first.close();
      await fetch(chain.rpcUrl, { method: "POST", headers: { "content-type": "application/json" }, body });

      const giver = await first.context().newPage();
      await giver.goto(urls[0]);
      await reaches(giver, HANDED_ON);
      const url = await newLinkOn(giver);
      t.true(stored.includes(parseLink(url).secretKey));
      t.is(readQrCode(await giver.getByRole("img", { name: "The new link's QR code" }).screenshot()), url);
      await inspect(t, giver, "handed-on");
      await giver.locator("summary").click();
      await giver.getByLabel("My friend has the new link.").check();
      await press(giver, "Erase from this browser");
      await giver.reload();
      await sees(giver, "Only the new link works");
      t.false((await storageOf(giver)).includes(parseLink(url).secretKey));

      const other = await open(t, urls[0]);
      await reaches(other, "This link has been used");
      await sees(other, "handed on");
      await other.goto(url);
      await reaches(other, "You have a gift");
      t.is(await other.getByRole("button", { name: HAND_ON }).count(), 0);
      const before = await friend.balance();
      await other.getByLabel("Password").fill(PASSWORD);
      await claimTo(other, friend.id);
      await reaches(other, "Claimed");
      t.is((await friend.balance()) - before, NEAR);
      t.like(await succeed("status", name), { links: [{ state: "claimed", claimedBy: [friend.id] }] });
    },
  );

  test.serial("a browser without storage shows a ticket's new link first, and the door admits only that", async (t) => {
    const event = ["--event", "Gala", "--poap", poap.id, "--password", PASSWORD];
    const { name, result, urls } = await linksOf("tickets", "--count", 1, ...event);
    const giver = await open(t, urls[0]);
    await reaches(giver, "Gala");
    await inspect(t, giver, "ticket-to-hand-on");
    await giver.evaluate(() => {
      Storage.prototype.setItem = () => {
        throw new Error("The storage is full.");
      };
    });
    await press(giver, HAND_ON);
    await press(giver, "Make the new link");
    await reaches(giver, "This browser cannot keep a copy");
    await inspect(t, giver, "hand-on-unsaved");
    const url = await newLinkOn(giver);
    t.like(await succeed("claim", urls[0]), { move: { movesLeft: 1 } });
    await pool.pin({ method: "send_tx", fault: "reply-lost" });
    await giver.getByLabel("I have my own copy.").check();
    await press(giver, HAND_ON);
    await reaches(giver, HANDED_ON);
    t.is(await newLinkOn(giver), url);

    const door = await unlockDoor(await open(t, result.door), "a wrong password");
    await sees(door, "That is not this event's password.");
    await unlockDoor(door, PASSWORD);
    const scan = (text) => pasteTicket(door, text).then(() => door.locator(".verdict.good, .verdict.bad").innerText());
    t.regex(await scan(urls[0]), /^Already used[^]*handed on/);
    t.regex(await scan(url), /^Admitted\s+Ticket 1/);
    t.like(await succeed("status", name, "--no-claimers"), {
      tickets: { issued: 1, admitted: 1, collected: 0 },
      links: [{ state: "partly-claimed", movedTo: parseLink(url).publicKey }],
    });
  });

  test.serial("among several batches, each moved link keeps its row, and a refund leaves nothing behind", async (t) => {
    const { name, urls } = await linksOf("create", "--count", 210, "--near", 0.1);
    const rows = [0, 150, 209];
    const moved = await Promise.all(rows.map((row) => succeed("hand-on", urls[row], "--yes")));
    await succeed("claim", moved[1].url, "--to", friend.id);
    const { links } = await succeed("status", name, "--history", pool.historyUrl);
    t.like(
      rows.map((row) => links[row]),
      [{ movedTo: moved[0].publicKey }, { state: "claimed", claimedBy: [friend.id] }, { movedTo: moved[2].publicKey }],
    );
    t.like(await succeed("refund", name, "--yes"), { links: 209 });
    t.like(await succeed("status", name, "--summary"), { counts: { claimed: 1, refunded: 209 } });
    t.deepEqual(await drops.view("get_key_information_batch", { keys: moved.map(({ publicKey }) => publicKey) }), [
      null,
      null,
      null,
    ]);
    await t.throwsAsync(drops.view("get_drop_information", { drop_id: savedCampaign(name).drops[0].id }), {
      message: /UnknownDrop/,
    });
  });
}
