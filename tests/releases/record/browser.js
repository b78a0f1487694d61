// Browser storage, written by a checkout's own pages and wallet module. tests/releases/browser.test.js opens it.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { openSelector } from "../../client/trial/selector.js";
import { chooseName, heading, pasteTicket, prepareAccount, press, unlockDoor } from "../../web/pages/visitor.js";
import { loopbackUrl, serveFiles, startBrowser } from "../../web/support/index.js";
import { importEntry } from "../surface/checkout.js";

export async function recordBrowser({ checkout, chain, drops, app }, { succeed }, folder) {
  const rpcUrl = loopbackUrl(chain.rpcUrl);
  await succeed(`site site --network localnet --rpc ${rpcUrl}`);
  const files = readdirSync(join(folder, "site"), { recursive: true }).filter((name) => name.includes("."));
  const site = await serveFiles(new Map(files.map((name) => [name, readFileSync(join(folder, "site", name))])));
  const browser = await startBrowser();
  const fragmentsOf = async (name) => (await succeed(`links ${name}`)).links.map(({ url }) => new URL(url).hash);
  const entries = {};

  /** Opens `address` in a new profile, and keeps what is stored once `act` has ended. */
  async function record(name, address, act) {
    let close;
    const page = await browser.newPage({ teardown: (given) => (close = given) });
    await page.goto(`${site.url}${address}`);
    const facts = await act(page);
    const stored = await page.evaluate(() => ({
      localStorage: { ...localStorage },
      sessionStorage: { ...sessionStorage },
    }));
    entries[name] = { address, ...facts, ...stored };
    await close();
  }

  /** Leaves the transaction that `act` sends without an answer. */
  const sendUnanswered = (page, act, reachesChain) =>
    new Promise((resolve, reject) => {
      const hold = (route) =>
        route.request().postDataJSON()?.method === "send_tx"
          ? resolve(reachesChain && route.fetch())
          : route.continue();
      page.route(rpcUrl, hold).then(act).catch(reject);
    });

  await succeed("create visitors --count 4 --near 1 --page https://example.org/claim/ --yes");
  const links = await fragmentsOf("visitors");
  await record("draft", links.pop(), async (page) => {
    await press(page, "Create a new account");
    return { phrase: await chooseName(page, "draft") };
  });
  for (const [name, reachesChain] of Object.entries({ unsent: false, unanswered: true })) {
    await record(name, links.pop(), async (page) => {
      const phrase = await prepareAccount(page, name);
      await sendUnanswered(page, () => press(page, "Create the account"), reachesChain);
      return { phrase };
    });
  }
  await record("receipt", links.pop(), async (page) => {
    const phrase = await prepareAccount(page, "receipt");
    await press(page, "Create the account");
    await heading(page, "Your account is ready");
    return { phrase };
  });

  const [tickets, { door, password }] = [await fragmentsOf("gala"), await succeed("tickets gala")];
  await record("ticket", tickets[0], (page) => heading(page, "Gala"));
  await record("door", door.replace(/.*\/(?=door)/, ""), async (page) => {
    await unlockDoor(page, password);
    await sendUnanswered(page, () => pasteTicket(page, tickets[1]), false);
    return { ticket: tickets[1] };
  });
  await Promise.all([browser.stop(), site.stop()]);

  const { setupTrialWallet } = await importEntry(checkout, "./wallet-selector");
  const [link] = await fragmentsOf("trials");
  const { wallet, stored } = await openSelector({ drops, app, link, setupTrialWallet });
  const [{ accountId }] = await wallet.signIn({});
  const params = { methodName: "record", args: {}, gas: "20000000000000", deposit: "40000000000000000000000" };
  await wallet.signAndSendTransaction({ actions: [{ type: "FunctionCall", params }] });
  entries.trial = { accountId, spent: `${(await wallet.getTrial()).spent}`, stored: Object.fromEntries(stored) };

  return { entries, accountIds: [accountId, ...["unanswered", "receipt"].map((name) => `${name}.${chain.root}`)] };
}
