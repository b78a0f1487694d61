import { parseSeedPhrase } from "near-seed-phrase";
import { NEAR } from "../../support/index.js";
import { assetsOn, chooseName, claimTo, heading, inspect, prepareAccount, press, sees, storageOf } from "./visitor.js";

export function testInterruptions(test, world) {
  const { chain } = world;

  /** Closes the tab while `act`'s transaction is unanswered, and gives a new tab of the same browser. */
  async function closeDuring(page, act, { reachesChain }) {
    const caught = new Promise((resolve) => {
      const hold = ({ method }, route) =>
        method === "send_tx" && Promise.resolve(reachesChain ? route.fetch() : route.abort()).then(resolve);
      world.intercept(page, hold).then(act);
    });
    await caught;
    const next = await page.context().newPage();
    await page.close();
    return next;
  }

  test("closing the tab at the phrase brings the same phrase back", async (t) => {
    const { url } = await world.link({ near: "1 NEAR" });
    const page = await world.visit(t, url);
    await press(page, "Create a new account");
    const phrase = await chooseName(page, "hesitant");
    await page.goto("about:blank");
    await page.goto(url);
    await press(page, "Create a new account");
    t.is(await chooseName(page, "hesitant"), phrase);
  });

  for (const [moment, reachesChain] of [
    ["before", false],
    ["after", true],
  ]) {
    test(`a tab closed just ${moment} its transaction reached the chain is carried on by the next`, async (t) => {
      const link = await world.link({ near: "1 NEAR" });
      const account = chain.account(`closed-${moment}.test.near`);
      const first = await world.open(t, link.url);
      const phrase = await prepareAccount(first, `closed-${moment}`);
      const page = await closeDuring(first, () => press(first, "Create the account"), { reachesChain });
      t.is(await account.exists(), reachesChain);

      await page.goto(link.url);
      await heading(page, "Your account is ready");
      t.deepEqual(await assetsOn(page), ["1 NEAR | Received"]);
      t.true((await storageOf(page)).includes(phrase));
      t.truthy(await account.accessKey(parseSeedPhrase(phrase)));
    });
  }

  test("a claim that the node has since forgotten is found by the new account's key", async (t) => {
    const link = await world.link({ near: "1 NEAR" });
    const first = await world.open(t, link.url);
    const phrase = await prepareAccount(first, "long-ago");
    const page = await closeDuring(first, () => press(first, "Create the account"), { reachesChain: true });
    await world.intercept(page, ({ method, params }, route) => {
      const refuse = (name, data) =>
        route.fulfill({ headers: { "access-control-allow-origin": "*" }, json: { error: { cause: { name }, data } } });
      if (method === "send_tx")
        return refuse("INVALID_TRANSACTION", { TxExecutionError: { InvalidTxError: "Expired" } });
      if (method === "tx") return refuse("UNKNOWN_TRANSACTION");
      if (method === "block" && params.block_id) return refuse("UNKNOWN_BLOCK");
    });
    await page.goto(link.url);
    await heading(page, "Your account is ready");
    t.deepEqual(await assetsOn(page), ["1 NEAR"]);
    t.true((await storageOf(page)).includes(phrase));
  });

  test("a network that fails after sending leads to a retry, which spends no second use", async (t) => {
    const link = await world.link({ near: "1 NEAR", times: 2 });
    const account = await chain.createAccount(undefined, { balance: NEAR });
    const page = await world.visit(t, link.url);
    const { promise: isSeen, resolve: markSeen } = deferred();
    await world.intercept(page, ({ method }, route) => {
      if (method === "send_tx") return isSeen.then(() => route.fetch()).then(() => route.abort());
    });
    await claimTo(page, account.id);
    await heading(page, "Waiting for the network");
    await inspect(t, page, "sending");
    markSeen();
    await sees(page, "Your claim may have gone through.");
    await inspect(t, page, "unsettled");

    await page.unrouteAll();
    await press(page, "Try again");
    await heading(page, "Claimed");
    t.is(await account.balance(), 2n * NEAR);

    await press(page, "Use the link again (1 left)");
    await claimTo(page, account.id);
    await heading(page, "Claimed");
    t.is(await account.balance(), 3n * NEAR);
  });

  test("a second tab finishes the first tab's claim instead of making its own", async (t) => {
    const link = await world.link({ near: "1 NEAR", times: 2 });
    const first = await world.open(t, link.url);
    const phrase = await prepareAccount(first, "first-tab");
    const second = await first.context().newPage();
    await second.goto(link.url);
    t.is(await prepareAccount(second, "second-tab"), phrase);
    await closeDuring(first, () => press(first, "Create the account"), { reachesChain: true });
    await press(second, "Create the account");
    await sees(second, "Welcome to NEAR, first-tab.test.near.");
    t.false(await chain.account("second-tab.test.near").exists());
  });

  test("a link opened without a network says so, and opens on a retry", async (t) => {
    const page = await world.browser.sharedPage(t);
    await world.intercept(page, (_, route) => route.abort());
    await page.goto((await world.link({ near: "1 NEAR" })).url);
    await heading(page, "Cannot reach the network");
    await inspect(t, page, "offline");
    await page.unrouteAll();
    await press(page, "Try again");
    await heading(page, "You have a gift");
  });
}

function deferred() {
  let resolve;
  return { promise: new Promise((given) => (resolve = given)), resolve };
}
