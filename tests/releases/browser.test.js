// Browser storage that a release's pages and wallet module wrote, opened by today's. record/browser.js made it.
import test from "ava";
import { parseSeedPhrase } from "near-seed-phrase";
import { actionCreators, openSelector } from "../client/trial/selector.js";
import { keysOf } from "../client/trial/support.js";
import { NEAR, near, newKey, TGAS } from "../support/index.js";
import { readRecorded, RELEASES } from "../support/releases.js";
import { assetsOn, chooseName, heading, press, scanTicket, sees } from "../web/pages/visitor.js";
import { hasBrowser, loopbackUrl, serveSite, startBrowser } from "../web/support/index.js";
import { restoreChain } from "./chain-state.js";

const worlds = [];
for (const release of RELEASES) {
  const world = await restoreChain(release);
  worlds.push({
    ...world,
    release,
    entries: readRecorded(release, "browser.json"),
    site: await serveSite(world.chain),
  });
}
test.after.always(() => Promise.all(worlds.flatMap(({ chain, site }) => [chain.stop(), site.stop()])));

for (const { release, entries, chain, drops, app, organiser } of worlds) {
  test.serial(`${release}: a trial's holder is still signed in, spends the rest and keeps the account`, async (t) => {
    const { accountId, spent, stored } = entries.trial;
    const { wallet } = await openSelector({ drops, app, stored: new Map(Object.entries(stored)) });
    t.like(await wallet.getAccounts(), [{ accountId }]);
    t.like(await wallet.getTrial(), { spent: BigInt(spent), canExit: false });
    await wallet.signAndSendTransaction({
      actions: [actionCreators.functionCall("record", {}, 20n * TGAS, near(0.06))],
    });

    const [{ publicKey }, before] = [newKey(), await organiser.balance()];
    await wallet.exit({ newPublicKey: publicKey });
    t.deepEqual(await keysOf(chain.account(accountId)), { [publicKey]: "FullAccess" });
    t.is((await organiser.balance()) - before, near(0.2));
  });
}

if (hasBrowser(test, "what released pages stored")) {
  let browser;
  test.before(async () => (browser = await startBrowser()));
  test.after.always(() => browser?.stop());

  for (const { release, entries, chain, site } of worlds) {
    async function reopen(t, { address, localStorage, sessionStorage }, beforeOpening) {
      const page = await browser.sharedPage(t);
      await page.goto(`${site.url}licenses.txt`);
      await page.evaluate(
        (areas) => Object.entries(areas).forEach(([area, items]) => Object.assign(window[area], items)),
        {
          localStorage,
          sessionStorage,
        },
      );
      await beforeOpening?.(page);
      await page.goto(`${site.url}${address}`);
      return page;
    }

    test.serial(`${release}: a phrase that was shown and not yet used comes back`, async (t) => {
      const page = await reopen(t, entries.draft);
      await press(page, "Create a new account");
      t.is(await chooseName(page, "draft"), entries.draft.phrase);
    });

    for (const [name, what, assets] of [
      ["unsent", "a pending claim that never reached the chain is finished", "1 NEAR | Received"],
      ["unanswered", "a pending claim that ran is found", "1 NEAR"],
      ["receipt", "a receipt is shown", "1 NEAR | Received"],
    ]) {
      test.serial(`${release}: ${what}, with the phrase of its account`, async (t) => {
        const [{ phrase }, account] = [entries[name], chain.account(`${name}.${chain.root}`)];
        t.is(await account.exists(), name !== "unsent");
        const page = await reopen(t, entries[name]);
        await heading(page, "Your account is ready");
        t.deepEqual(await assetsOn(page), [assets]);
        await page.getByText(`Recovery phrase of ${account}`).click();
        t.is((await page.locator(".saved li").allInnerTexts()).join(" "), phrase);
        t.deepEqual([await account.accessKey(parseSeedPhrase(phrase)), await account.balance()], ["FullAccess", NEAR]);
      });
    }

    test.serial(`${release}: a ticket shows its code without a network`, async (t) => {
      const page = await reopen(t, entries.ticket, (tab) =>
        tab.route(loopbackUrl(chain.rpcUrl), (route) => route.abort()),
      );
      await heading(page, "Gala");
      await sees(page, "The door can still scan this code.");
      t.is(await page.getByRole("img", { name: "Your ticket's QR code" }).count(), 1);
    });

    test.serial(`${release}: a door keeps its password, and finishes the scan that was cut short`, async (t) => {
      const sent = [];
      const page = await reopen(t, entries.door);
      page.on("request", (request) => sent.push(request.postDataJSON()?.params?.signed_tx_base64 ?? []));
      t.is(await scanTicket(page, entries.door.ticket), "Admitted: Ticket 2");
      t.true(
        JSON.stringify(entries.door.sessionStorage).includes(sent.flat()[0]),
        "it sent the saved transaction first",
      );
    });
  }
}
