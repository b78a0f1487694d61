// The door in Chromium, on timed blocks and a pool of unreliable nodes, 320 pixels wide and by keyboard.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import QRCode from "qrcode";
import { claimLink, createEvent, doorUrl, formatLink, getEvent, newDropId } from "../../src/client/index.ts";
import { scratchFolder } from "../cli/scratch.js";
import { linkdrop } from "../cli/support.js";
import { clientFor, keyPairs } from "../client/clients.js";
import { startChainWith } from "../support/index.js";
import { inspect, sees } from "./pages/visitor.js";
import { fakeCamera } from "./support/camera.js";
import { hasBrowser, loopbackUrl, serveFiles, startBrowser } from "./support/index.js";

const SEED = Number(process.env.SEED ?? 1);
const PASSWORD = "correct horse battery";

if (hasBrowser(test, "the door on a harsh network")) {
  const { chain, drops, funder } = await startChainWith("drops", "funder");
  const poap = await chain.deployPoap(drops);
  const [client, dropId, links] = [clientFor(drops, funder), newDropId(), keyPairs(12)];
  const event = { name: "Launch party", near: "0.1 NEAR", poap: { contractId: poap.id } };
  await createEvent(client, { dropId, event, links, password: PASSWORD });
  await chain.harden({ seed: SEED, blockMs: 60 });
  const pool = await chain.startPool({ seed: SEED });
  const camera = fakeCamera();
  const guestsPool = await chain.startPool({ seed: SEED });
  await guestsPool.pin({ fault: "429", count: Infinity });
  const folder = scratchFolder();
  await linkdrop(["site", folder, "--network", "localnet", "--rpc", guestsPool.url, "--door-rpc", pool.url]);
  const [site, browser] = await Promise.all([
    serveFiles(new Map(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "utf8")]))),
    startBrowser({ cameraFile: camera.file }),
  ]);
  test.after.always(() => Promise.all([browser, site, chain, camera].map((part) => part.stop())));

  const node = loopbackUrl(pool.url);
  const ticket = (number) => formatLink({ page: site.url, contractId: drops.id, ...links[number - 1] });
  const admitted = async () => (await getEvent(client, { dropId })).admitted;

  async function openDoor(t) {
    const door = await browser.newPage(t, { viewport: { width: 320, height: 640 }, permissions: ["camera"] });
    await door.goto(doorUrl({ page: site.url, contractId: drops.id, dropId }));
    await door.getByLabel("Event password").waitFor();
    await door.keyboard.press("Tab");
    await door.keyboard.type(`${PASSWORD}\n`);
    await sees(door, "Ready");
    return door;
  }

  /** A handheld scanner is a fast keyboard. */
  const beep = (door, code, end = "\n") => door.keyboard.type(code + end);
  const shows = (door, tone, hasText) => door.locator(`.verdict.${tone}`, { hasText }).waitFor();
  const listed = (door, hasText) => door.getByRole("listitem").filter({ hasText }).waitFor();

  /** The next transaction reaches the chain, and then the line is dead until the routes are removed. */
  async function loseReply(door) {
    let isDead = false;
    await door.route(node, async (route) => {
      if (!isDead && route.request().postDataJSON()?.method !== "send_tx") return route.continue();
      const isFirst = !isDead;
      isDead = true;
      if (isFirst) await route.fetch({ url: chain.rpcUrl });
      return route.abort();
    });
  }

  test.serial("a scan whose reply is lost is settled by the door, over a reload too, and copies are red", async (t) => {
    const [door, before] = [await openDoor(t), await admitted()];
    await loseReply(door);
    await door.getByLabel("Or paste a ticket's link").focus();
    await beep(door, ticket(1));
    await shows(door, "warn", "No connection");
    await inspect(t, door, "door-waiting");
    await beep(door, ticket(1));
    await door.unrouteAll({ behavior: "ignoreErrors" });
    await shows(door, "bad", "Ticket 1 was admitted a moment ago, by scan 1.");
    await listed(door, /Scan 1\s*Admitted Ticket 1/);
    await inspect(t, door, "door-copy");

    await loseReply(door);
    await beep(door, ticket(2));
    await shows(door, "warn", "No connection");
    // The guest collects the gift meanwhile, which takes the ticket off the chain.
    await chain.waitBlocks(10);
    await claimLink(client, { ...links[1], accountId: funder.id, use: 2 });
    await door.goto("about:blank");
    await door.unrouteAll({ behavior: "ignoreErrors" });
    await door.goBack();
    await sees(door, /^Ticket 2/);
    t.regex(await door.locator(".verdict").innerText(), /admitted/i);
    await beep(door, ticket(2));
    await shows(door, "bad", "Already used");
    t.is((await admitted()) - before, 2);
  });

  test.serial("handheld scans need no click, and each gets its own answer however they overlap", async (t) => {
    const [door, before] = [await openDoor(t), await admitted()];
    let release;
    const held = new Promise((resolve) => (release = resolve));
    await door.route(node, (route) => held.then(() => route.continue()));
    await beep(door, ticket(3));
    await shows(door, "plain", "Checking");
    // Enter must not press a button that has the focus.
    await door.getByRole("button", { name: "Lock the scanner" }).focus();
    await beep(door, `<${ticket(4)}>.`);
    await beep(door, ticket(5));
    await beep(door, "a shopping list");
    await shows(door, "bad", "This is not a ticket.");
    await inspect(t, door, "door-overlap");
    release();
    for (const scan of [1, 2, 3]) await listed(door, new RegExp(`Scan ${scan}\\s*Admitted Ticket ${scan + 2}`));
    t.regex(await door.locator(".verdict").innerText(), /^Not for this event/);
    await inspect(t, door, "door-earlier");

    for (const [number, end] of [
      [6, "\t"],
      [7, ""],
    ]) {
      await beep(door, ticket(number), end);
      await shows(door, "good", `Ticket ${number}`);
    }
    await beep(
      door,
      ticket(8).replace(/(\w{43})\w+$/, (_, start) => `z${start.slice(1)}`),
    );
    await shows(door, "warn", "may be cut short");
    await inspect(t, door, "door-cut");
    t.is((await admitted()) - before, 5);
  });

  test.serial("the door admits through a node of its own while the guests' node refuses everyone", async (t) => {
    const guest = await browser.newPage(t);
    await guest.goto(ticket(11));
    await sees(guest, "The network is busy");
    await guest.close();
    const door = await openDoor(t);
    const asked = (await guestsPool.requests()).length;
    await beep(door, ticket(11));
    await shows(door, "good", "Ticket 11");
    t.is((await guestsPool.requests()).length, asked);
  });

  async function holdUp(door, number, options) {
    camera.show(await QRCode.toBuffer(ticket(number), { scale: 5 }), options);
    await door.getByRole("button", { name: "Start the camera" }).press("Enter");
  }

  test.serial("the camera reads a code that is white on black", async (t) => {
    const [door, before] = [await openDoor(t), await admitted()];
    await holdUp(door, 9, { isInverted: true });
    await shows(door, "good", "Ticket 9");
    t.is((await admitted()) - before, 1);
  });

  test.serial(
    "a code that is held up through an outage turns green, and scanning it again changes nothing",
    async (t) => {
      const [door, before] = [await openDoor(t), await admitted()];
      await door.route(node, (route) => route.abort());
      await holdUp(door, 10);
      await shows(door, "warn", "No connection");
      await beep(door, ticket(10));
      await door.unrouteAll({ behavior: "ignoreErrors" });
      await shows(door, "good", "Ticket 10");
      await sees(door, "Ticket 10 was admitted.");
      t.is((await admitted()) - before, 1);
    },
  );
}
