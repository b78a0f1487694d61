import { landscape } from "../../../src/playground/start/pictures.ts";
import { createEvent, doorUrl, generateKeyPair, getEvent, newDropId } from "../../../src/client/index.ts";
import { NEAR } from "../../support/index.js";
import { readQrCode } from "../support/camera.js";
import {
  assetsOn,
  heading,
  inspect,
  prepareAccount,
  press,
  scanTicket,
  sees,
  unlockDoor,
  verdictOn,
} from "./visitor.js";

const PASSWORD = "correct horse battery";

export function testTickets(test, world) {
  const { client, drops, poap } = world;

  async function newEvent() {
    const [dropId, links] = [newDropId(), [generateKeyPair(), generateKeyPair()]];
    const event = {
      name: "Launch party",
      details: "Friday at 19:00, on the roof",
      near: "1 NEAR",
      poap: { contractId: poap.id, media: landscape(215) },
    };
    await createEvent(client, { dropId, event, links, password: PASSWORD });
    return {
      tickets: links.map((key) => world.urlOf(key)),
      door: doorUrl({ page: world.site.url, contractId: drops.id, dropId }),
      async counts() {
        const { issued, admitted, collected } = await getEvent(client, { dropId });
        return { issued, admitted, collected };
      },
    };
  }

  const nextRequestOf = async (page) => (await page.waitForRequest(world.rpcUrl)).postDataJSON();
  const unlock = (page, password = PASSWORD) => unlockDoor(page, password);

  test("a ticket's code is read by the door's camera, and the ticket then offers its gift and POAP", async (t) => {
    const event = await newEvent();
    const guest = await world.visit(t, event.tickets[0]);
    await heading(guest, "Launch party");
    const code = await guest.getByRole("img", { name: "Your ticket's QR code" }).screenshot();
    t.is(readQrCode(code), event.tickets[0]);
    t.deepEqual(await guest.getByRole("button").allInnerTexts(), ["Check for my gift"]);
    await inspect(t, guest, "ticket");

    const door = await unlock(await world.open(t, event.door, { permissions: ["camera"] }), "wrong");
    await sees(door, "That is not this event's password.");
    await inspect(t, door, "door-locked");
    await unlock(door);
    await sees(door, "Ready");
    await inspect(t, door, "door-ready");
    world.camera.show(code);
    await press(door, "Start the camera");
    t.is(await verdictOn(door), "Admitted: Ticket 1");
    await inspect(t, door, "door-admitted");
    // The code has been in view all along, and was not read a second time.
    await sees(door, "Ticket 1 was admitted.");
    await press(door, "Stop the camera");
    t.deepEqual(await event.counts(), { issued: 2, admitted: 1, collected: 0 });

    await heading(guest, "You are in!");
    t.is(readQrCode(await guest.getByRole("img", { name: "Your ticket's QR code" }).screenshot()), event.tickets[0]);
    t.deepEqual(await assetsOn(guest), ["1 NEAR", "Launch party | NFT minted for you · poap.test.near"]);
    await inspect(t, guest, "ticket-gift");
    await prepareAccount(guest, "guest");
    await press(guest, "Create the account");
    await heading(guest, "Your account is ready");
    t.is(await world.chain.account("guest.test.near").balance(), NEAR);
    t.is(await poap.view("nft_supply_for_owner", { account_id: "guest.test.near" }), "1");
    t.deepEqual(await event.counts(), { issued: 2, admitted: 1, collected: 1 });
    t.regex(await scanTicket(door, event.tickets[0]), /^Already used/);
  });

  test("an idle ticket asks the node ever less often, and at once when its guest comes back", async (t) => {
    const event = await newEvent();
    const guest = await world.open(t, "about:blank");
    await guest.clock.install();
    await guest.goto(event.tickets[0]);
    await heading(guest, "Launch party");
    const { result } = await (await guest.request.post(world.rpcUrl, { data: await nextRequestOf(guest) })).json();
    // Answered inside the page, so that minutes can pass in no time.
    await guest.evaluate((body) => {
      window.asked = 0;
      window.fetch = async () => (window.asked++, { ok: true, status: 200, text: async () => body });
    }, JSON.stringify({ result }));
    const requestsIn = async (time) => {
      await guest.clock.runFor(time);
      return guest.evaluate(() => [window.asked, (window.asked = 0)][0]);
    };
    t.true((await requestsIn("01:00")) <= 5);
    await requestsIn("02:00");
    t.is(await requestsIn("05:00"), 5);
    await guest.evaluate(() => document.dispatchEvent(new Event("visibilitychange")));
    t.is(await requestsIn(500), 1);
    await requestsIn("05:00");
    await press(guest, "Check for my gift");
    await sees(guest, "Not scanned yet");
    t.is(await requestsIn(500), 1);
  });

  test("the door keeps its password over a reload, and turns away used, foreign and unreadable codes", async (t) => {
    const [event, other] = [await newEvent(), await newEvent()];
    const door = await unlock(await world.visit(t, event.door));
    t.is(await scanTicket(door, event.tickets[1]), "Admitted: Ticket 2");
    await door.reload();
    t.is(await scanTicket(door, event.tickets[1]), "Already used: Ticket 2");
    await inspect(t, door, "door-used");
    t.is(await scanTicket(door, other.tickets[0]), "Not for this event");
    await press(door, "Start the camera");
    await sees(door, "The camera is not available.");
    await inspect(t, door, "door-foreign");
    t.is(await scanTicket(door, "a shopping list"), "Not for this event: This is not a ticket.");
    t.deepEqual(await other.counts(), { issued: 2, admitted: 0, collected: 0 });

    await press(door, "Lock the scanner");
    await door.reload();
    await door.getByLabel("Event password").waitFor();
    await door.goto(`${event.door}0`);
    await heading(door, "There is no event at this address");
  });

  test("two doors that send one ticket at the same moment admit it once, and leave its gift", async (t) => {
    const event = await newEvent();
    const doors = [await unlock(await world.visit(t, event.door)), await unlock(await world.open(t, event.door))];
    const held = [];
    for (const door of doors) {
      await world.intercept(door, ({ method }, route) => {
        if (method !== "send_tx" || held.length === doors.length) return;
        held.push(route);
        return Promise.all(held.length === doors.length ? held.map((waiting) => waiting.continue()) : []);
      });
    }
    const verdicts = await Promise.all(doors.map((door) => scanTicket(door, event.tickets[0])));
    t.deepEqual(verdicts.sort(), ["Admitted: Ticket 1", "Already used: Ticket 1"]);
    t.deepEqual(await event.counts(), { issued: 2, admitted: 1, collected: 0 });
  });

  test("without a network a ticket still shows its code, and the door settles a scan whose answer was lost", async (t) => {
    const event = await newEvent();
    const guest = await world.visit(t, event.tickets[0]);
    await heading(guest, "Launch party");
    await world.intercept(guest, (_, route) => route.abort());
    await guest.reload();

    const door = await unlock(await world.open(t, event.door));
    await world.intercept(door, ({ method }, route) => method === "send_tx" && route.fetch().then(() => route.abort()));
    t.is(
      await scanTicket(door, event.tickets[0]),
      "No connection: Keep the guest here. The answer will come by itself.",
    );
    await inspect(t, door, "door-offline");
    await door.unrouteAll();
    await door.locator(".verdict.good", { hasText: "Ticket 1" }).waitFor();
    t.is(await scanTicket(door, event.tickets[0]), "Already used: Ticket 1");

    await sees(guest, "The door can still scan this code.");
    t.is(readQrCode(await guest.getByRole("img").screenshot()), event.tickets[0]);
  });
}
