// Passkey accounts and the ways on from them, on timed blocks, unreliable nodes and testnet's registrar.
import test from "ava";
import { parseSeedPhrase } from "near-seed-phrase";
import {
  claimIntoNewAccount,
  createDrop,
  formatLink,
  generateKeyPair,
  keyPairOf,
  newDropId,
} from "../../src/client/index.ts";
import { createTrialDrop, claimTrial, publishTrialCode, releaseTrial } from "../../src/client/trial/index.ts";
import { clientFor } from "../client/clients.js";
import { reaches, startTestnet } from "../journeys/harsh-testnet.js";
import { NEAR, readWasm } from "../support/index.js";
import { answerQuiz, assetsOn, heading, inspect, press, readPhrase, sees, storageOf } from "./pages/visitor.js";
import { hasBrowser } from "./support/index.js";
import { addAuthenticator, onLocalhost } from "./support/passkeys.js";

if (hasBrowser(test, "passkey accounts")) {
  const { chain, harden, stop } = await startTestnet();
  const drops = await chain.deployLinkdrop("drops", { root: chain.root });
  const [funder, app] = await Promise.all([chain.createAccount("funder"), chain.deployRecorder("app")]);
  const client = clientFor(drops, funder);
  const [trialKey, ...keys] = Array.from({ length: 9 }, generateKeyPair);
  await createDrop(client, { dropId: newDropId(), drop: { near: "1 NEAR" }, links: keys });
  const { codeHash } = await publishTrialCode(client, { code: readWasm("trial") });
  const terms = { contracts: [{ contractId: app.id }], startingBalance: "1 NEAR", spend: "0.1 NEAR" };
  await createTrialDrop(client, { dropId: newDropId(), terms, codeHash, links: [trialKey] });
  const trial = await claimTrial(client, trialKey);
  await releaseTrial(client, trial);
  const { site, open } = await harden();
  test.after.always(stop);

  const home = onLocalhost(site.url);
  const urlOf = ({ secretKey }, options) => formatLink({ page: home, contractId: drops.id, secretKey, ...options });
  const wordsOn = async (page) => {
    await page.locator(".words").waitFor();
    return (await page.locator(".words li").allInnerTexts()).join(" ");
  };

  /** A new link, at the screen that suggests a name. */
  async function startNaming(t, device, linkOptions) {
    const key = keys.pop();
    const url = urlOf(key, linkOptions);
    const page = await open(t, url);
    const authenticator = await addAuthenticator(page, device);
    await reaches(page, "You have a gift");
    await press(page, "Create a new account");
    await sees(page, "is available.");
    const account = chain.account(`${await page.getByLabel("Account name").inputValue()}.testnet`);
    return { page, key, url, account, authenticator };
  }

  test.serial("three presses make an account, which its passkey alone opens in an empty browser", async (t) => {
    const redirectUrl = "https://app.example/welcome?from=card#top";
    const { page, key, url, account } = await startNaming(t, {}, { redirectUrl });
    await sees(page, "It belongs to this site, localhost.");
    await inspect(t, page, "passkey-name");
    await press(page, "Continue with a passkey");
    await heading(page, "Try your new passkey");
    await inspect(t, page, "passkey-prove");
    t.truthy(await drops.accessKey(key));
    await press(page, "Create the account");
    await reaches(page, "Your account is ready");
    t.is(await account.balance(), NEAR);
    await inspect(t, page, "passkey-ready");
    t.deepEqual(await page.getByRole("link").evaluateAll((links) => links.map(({ href }) => href)), [
      `https://app.example/welcome?from=card&accountId=${account.id}#top`,
      `https://testnet.nearblocks.io/address/${account.id}`,
    ]);
    await press(page, "Show the recovery phrase");
    const phrase = await wordsOn(page);
    t.is(await account.accessKey(parseSeedPhrase(phrase)), "FullAccess");
    t.false((await storageOf(page)).includes(phrase));

    await page.goto(urlOf(keys.pop()));
    await reaches(page, "You have a gift");
    await inspect(t, page, "second-gift");
    await press(page, `Claim to ${account.id}`);
    await reaches(page, "Claimed");
    t.is(await account.balance(), 2n * NEAR);

    await page.evaluate(() => localStorage.clear());
    await page.goto(home);
    await inspect(t, page, "sign-in");
    await press(page, "Sign in with a passkey");
    await heading(page, "Your account");
    await sees(page, account.id);
    t.deepEqual(await assetsOn(page), ["2 NEAR"]);
    await press(page, "Show the recovery phrase");
    t.is(await wordsOn(page), phrase);
    await inspect(t, page, "signed-in");

    await page.evaluate(() => localStorage.clear());
    await page.goto(url);
    await reaches(page, "This link has been used");
    t.is(await page.getByRole("link", { name: "app.example" }).getAttribute("href"), redirectUrl);
    await inspect(t, page, "used-elsewhere");
    await press(page, "Sign in with a passkey");
    await heading(page, "Your account");
    t.regex(await page.getByRole("link", { name: "app.example" }).getAttribute("href"), /accountId=/);
  });

  test.serial("a keyboard makes an account, and its key goes to a wallet only on the press that says so", async (t) => {
    const page = await open(t, urlOf(keys.pop()));
    await addAuthenticator(page, { isSynced: false });
    await page.route("https://wallet.intear.tech/**", (route) => route.fulfill({ body: "A stand-in" }));
    const type = async (...names) => {
      for (const name of names) await page.keyboard.press(name);
    };
    await reaches(page, "You have a gift");
    await type("Tab", "Enter");
    await sees(page, "is available.");
    await type("Tab", "Enter");
    await heading(page, "Try your new passkey");
    await type("Tab", "Enter");
    await reaches(page, "Your account is ready");
    await sees(page, "This passkey is on one device only");
    await type("Tab", "Enter");
    await heading(page, "Use it in a wallet");
    await inspect(t, page, "take-over");
    t.notRegex(await page.content(), /ed25519:|auto-import/);

    await type("Tab", "Enter");
    await page.waitForURL(/^https:\/\/wallet\.intear\.tech\/auto-import-secret-key#/);
    const [accountId, secretKey] = new URL(page.url()).hash.slice(1).split("/");
    t.regex(secretKey, /^ed25519:/);
    t.is(await chain.account(accountId).accessKey(keyPairOf(secretKey)), "FullAccess");
  });

  for (const [prf, fault] of [
    ["at-creation", "gives its bytes at creation only"],
    ["never", "has no PRF"],
  ]) {
    test.serial(`a passkey that ${fault} leads to the phrase, with the same name and the link unspent`, async (t) => {
      const { page, key, account } = await startNaming(t, { prf });
      await press(page, "Continue with a passkey");
      if (prf === "at-creation") {
        await press(page, "Create the account");
        t.is(await page.evaluate(() => window.bytesAtCreation), 32);
      }
      const phrase = await readPhrase(page);
      await sees(page, "This passkey cannot hold an account");
      await inspect(t, page, "passkey-fallback");
      t.truthy(await drops.accessKey(key));
      await press(page, "I have saved it");
      await answerQuiz(page, phrase);
      await press(page, "Create the account");
      await reaches(page, "Your account is ready");
      t.is(await account.accessKey(parseSeedPhrase(phrase)), "FullAccess");
    });
  }

  test.serial("a refused sign-in spends nothing, and Back or a reload makes no second passkey", async (t) => {
    const { page, key, account, authenticator } = await startNaming(t);
    await press(page, "Continue with a passkey");
    await heading(page, "Try your new passkey");
    await page.goBack();
    await press(page, "Continue with a passkey");
    await heading(page, "Try your new passkey");
    await page.reload();
    await reaches(page, "Try your new passkey");
    t.is((await authenticator.passkeys()).length, 1);

    await authenticator.setVerified(false);
    await press(page, "Create the account");
    await sees(page, "The passkey was not used");
    await inspect(t, page, "passkey-refused");
    t.truthy(await drops.accessKey(key));
    t.false(await account.exists());
  });

  test.serial("a passkey whose name was lost is not replaced, and opens no stranger's account", async (t) => {
    const { page, key, account, authenticator } = await startNaming(t);
    await press(page, "Continue with a passkey");
    await heading(page, "Try your new passkey");
    await page.evaluate(() => localStorage.clear());
    await page.goBack();
    await press(page, "Continue with a passkey");
    await heading(page, "Try your new passkey");
    t.is((await authenticator.passkeys()).length, 2);

    await claimIntoNewAccount(client, { ...keys.pop(), newAccountId: account.id, newPublicKey: key.publicKey });
    await press(page, "Create the account");
    await reaches(page, "Name your account");
    t.truthy(await drops.accessKey(key));
    await page.goto(home);
    await press(page, "Sign in with a passkey");
    await sees(page, "This passkey does not open its account");
  });

  test.serial("a trial account is kept with a passkey, and its app gets a limited key on request", async (t) => {
    const page = await open(
      t,
      urlOf(trialKey, { contractId: trial.accountId, redirectUrl: `${site.url}licenses.txt` }),
    );
    await addAuthenticator(page);
    await reaches(page, "Your trial account");
    await press(page, "Make it mine");
    await press(page, "Keep the account");
    await reaches(page, "The account is yours");
    await inspect(t, page, "trial-kept-passkey");
    const permissions = async () =>
      (await chain.provider.viewAccessKeys(trial.accountId)).keys.map(
        ({ access_key: { permission } }) => permission.FunctionCall?.receiver_id ?? permission,
      );
    t.deepEqual(await permissions(), ["FullAccess"]);
    await press(page, "signed in");
    await page.waitForURL(`${site.url}licenses.txt#${trial.accountId}/*`);
    t.deepEqual((await permissions()).sort(), ["FullAccess", app.id]);
  });
}
