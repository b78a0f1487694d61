// Collecting on the claim page what did not arrive.
import test from "ava";
import { claimLink } from "../../src/client/index.ts";
import { assetsOn, claimTo, heading, inspect, press, sees } from "./pages/visitor.js";
import { startWorld } from "./pages/world.js";
import { hasBrowser } from "./support/index.js";

if (hasBrowser(test, "collecting on the claim page")) {
  const world = await startWorld();
  const { chain, ft, client } = world;
  test.after.always(() => world.stop());

  test("a token that did not arrive is collected from the receipt, or in another browser", async (t) => {
    const gift = { near: "1 NEAR", fts: [{ contractId: ft.id, amount: "5 DEMO" }] };
    const [first, second] = [await world.link(gift), await world.link(gift)];
    const [ada, bo] = await Promise.all(["ada", "bo"].map((name) => chain.createAccount(name)));
    await ft.pause();
    const page = await world.open(t, first.url);
    await claimTo(page, ada.id);
    await heading(page, "Part of it did not arrive");
    await sees(page, "The rest is kept");
    await inspect(t, page, "collect-receipt");
    await press(page, "Collect the rest");
    await sees(page, "It still cannot be delivered");
    await claimLink(client, { ...second, accountId: bo.id });

    await ft.behave();
    await page.reload();
    await press(page, "Collect the rest");
    await heading(page, "Claimed");
    t.deepEqual(
      (await assetsOn(page)).map((row) => row.split(" | ").at(-1)),
      ["Received", "Received"],
    );

    const elsewhere = await world.open(t, second.url);
    await heading(elsewhere, "The rest of this gift");
    await sees(elsewhere, "5 DEMO");
    await inspect(t, elsewhere, "collect-elsewhere");
    await press(elsewhere, "Collect the rest");
    await sees(elsewhere, "Received");
    await inspect(t, elsewhere, "collect-done");
    t.deepEqual([await ft.balanceOf(ada), await ft.balanceOf(bo)], [5_000_000n, 5_000_000n]);
    await elsewhere.reload();
    await heading(elsewhere, "This link has been used");
  });
}
