// The pages in Chromium. The tests are in pages/, and run from this one file so that they share a chain and a browser.
import test from "ava";
import { testClaiming } from "./pages/claiming.js";
import { testDamagedLinks } from "./pages/damaged-links.js";
import { testInterruptions } from "./pages/interruptions.js";
import { testRefusals } from "./pages/refusals.js";
import { testTickets } from "./pages/tickets.js";
import { testTrials } from "./pages/trials.js";
import { startWorld } from "./pages/world.js";
import { hasBrowser } from "./support/index.js";

if (hasBrowser(test, "the claim page, tickets and the door scanner")) {
  const world = await startWorld();
  test.after.always(() => world.stop());
  for (const declare of [testClaiming, testDamagedLinks, testInterruptions, testRefusals, testTickets, testTrials]) {
    declare(test.serial, world);
  }
}
