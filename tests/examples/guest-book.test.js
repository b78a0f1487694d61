import { createHmac, pbkdf2Sync } from "node:crypto";
import test from "ava";
import { launchGuestBook } from "../../examples/guest-book/launch.ts";
import { keyPairFromSeed } from "../../src/client/index.ts";
import { keyFromSecret, near, startChain } from "../support/index.js";
import { accessibilityViolations, hasBrowser, loopbackUrl, startBrowser } from "../web/support/index.js";
import { keysOf, stateOf } from "../client/trial/support.js";

/** As a wallet imports a phrase: BIP-39, then SLIP-10 along m/44'/397'/0'. */
function keyOfPhrase(phrase) {
  const hmac = (key, ...parts) => createHmac("sha512", key).update(Buffer.concat(parts)).digest();
  let node = hmac("ed25519 seed", pbkdf2Sync(phrase, "mnemonic", 2048, 64, "sha512"));
  for (const index of ["8000002c", "8000018d", "80000000"]) {
    node = hmac(node.subarray(32), Buffer.of(0), node.subarray(0, 32), Buffer.from(index, "hex"));
  }
  return keyFromSecret(keyPairFromSeed(node.subarray(0, 32)).secretKey);
}

async function sign(page, text, donation) {
  await page.getByLabel("Message", { exact: true }).fill(text);
  await page.getByLabel("Donation").selectOption(donation);
  await page.getByRole("button", { name: "Sign the book" }).click();
}

async function keepAccount(page) {
  await page.getByRole("button", { name: "Make it mine" }).click();
  const list = page.getByRole("list", { name: "Recovery phrase" });
  await list.waitFor();
  const words = await list.getByRole("listitem").allTextContents();
  await page.getByRole("button", { name: "I have saved it" }).click();
  await page.getByRole("button", { name: "Keep the account" }).waitFor();
  for (const label of await page.getByText(/^Word \d+$/).allTextContents()) {
    await page.getByLabel(label, { exact: true }).fill(words[Number(label.slice("Word ".length)) - 1]);
  }
  await page.getByRole("button", { name: "Keep the account" }).click();
  await page.getByRole("heading", { name: /is yours/ }).waitFor();
  return words.join(" ");
}

if (hasBrowser(test, "the guest book")) {
  const [chain, browser] = await Promise.all([startChain(), startBrowser()]);
  const local = {
    rpcUrl: loopbackUrl(chain.rpcUrl),
    rootAccountId: chain.root.id,
    rootSecretKey: chain.root.key.secretKey,
  };
  const guestBook = await launchGuestBook(local, 2);
  test.after.always(() => Promise.all([browser.stop(), guestBook.stop(), chain.stop()]));

  test("a visitor goes from a link, through the book, a refusal and the exit, to a transfer of their own", async (t) => {
    const [link, secondLink] = guestBook.links;
    const page = await browser.newPage(t);
    const requests = [];
    page.on("request", (request) => requests.push(request.url().replace(/#.*/, "") + request.postData()));

    await page.goto(link);
    const [accountId] = /trial-\w+\.test\.near/.exec(await page.getByText(/^You are/).textContent());
    t.is(page.url(), guestBook.appUrl, "the secret has left the address bar");

    await sign(page, "<b>Hello</b> 👋", "0.05 NEAR");
    await page.getByText(`<b>Hello</b> 👋${accountId} gave 0.05 NEAR`).waitFor();

    await sign(page, "Too generous", "1 NEAR");
    await page.getByRole("alert").getByText("may attach at most 0.05 NEAR to add_message, not 1 NEAR").waitFor();

    await page.reload();
    await sign(page, "Goodbye", "0.05 NEAR");
    const offer = page.getByRole("link", { name: "Keep this account" });
    await offer.waitFor();
    t.deepEqual(await accessibilityViolations(page), []);
    const book = chain.account(guestBook.contractId);
    t.like(await book.view("get_messages"), [{ text: "Goodbye", sender: accountId }, { text: "<b>Hello</b> 👋" }]);

    const hostBefore = await book.balance();
    await offer.click();
    const account = chain.account(accountId, keyOfPhrase(await keepAccount(page)));
    t.is((await book.balance()) - hostBefore, near(0.05));
    t.deepEqual(await keysOf(account), { [account.key.publicKey]: "FullAccess" });
    t.deepEqual(await stateOf(account), []);

    const friend = await chain.createAccount("friend");
    await account.transfer(friend, near(0.3));
    t.is(await friend.balance(), near(1000.3));

    await page.getByRole("button", { name: "signed in" }).click();
    await page.getByText(`You are ${accountId}, and the account is yours.`).waitFor();
    t.is(page.url(), guestBook.appUrl);
    await sign(page, "Still here", "0.01 NEAR");
    await page.getByText(`needs a wallet that holds ${accountId}`).waitFor();

    // These two change only the fragment, so the page is not loaded again.
    await page.goto(link);
    await page.getByRole("alert").getByText("This link has been used").waitFor();
    await page.goto(secondLink);
    t.false((await page.getByText(/of the trial left/).textContent()).includes(accountId));
    t.false(requests.join().includes(link.split("/").pop()), "no request held the secret");
  });
}
