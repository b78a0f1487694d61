import { readFileSync } from "node:fs";
import { parseSeedPhrase } from "near-seed-phrase";
import { landscape } from "../../../src/playground/start/pictures.ts";
import { NEAR } from "../../support/index.js";
import { serveSite } from "../support/index.js";
import {
  answerQuiz,
  assetsOn,
  chooseName,
  claimTo,
  enterAccount,
  heading,
  inspect,
  prepareAccount,
  press,
  readPhrase,
  sees,
  storageOf,
} from "./visitor.js";

export function testClaiming(test, world) {
  const { chain, ft, nft, recorder, funder } = world;
  const tokens = [{ contractId: ft.id, amount: "12.5 DEMO" }];

  test("a link shows each of its assets, and delivers them to a typed account", async (t) => {
    await nft.mint(funder, "dusk", { title: "Dusk", media: landscape(260) });
    const calls = [{ receiverId: recorder.id, method: "record", args: { text: "Hello!" }, deposit: "0.01 NEAR" }];
    const link = await world.link(
      { near: "2.5 NEAR", fts: tokens, nfts: [{ contractId: nft.id }], calls },
      { nftTokenIds: { [nft.id]: ["dusk"] } },
    );
    const alice = await chain.createAccount("alice");
    const before = await alice.balance();
    const page = await world.browser.newPage(t);
    const sent = [];
    page.on("request", (request) => sent.push(JSON.stringify([request.url(), request.headers(), request.postData()])));
    await page.goto(world.urlOf(link, { redirectUrl: "https://app.example/welcome" }));

    await heading(page, "You have a gift");
    const offered = [
      "2.5 NEAR",
      "12.5 DEMO | Demo Token · token.test.near",
      "Dusk | NFT · art.test.near",
      "Call to record | On guest-book.test.near · With 0.01 NEAR from the link",
    ];
    t.deepEqual(await assetsOn(page), offered);
    t.true(await page.getByAltText("Picture of Dusk").evaluate((image) => image.decode().then(() => true)));
    t.is(await page.locator("pre").textContent(), '{"text":"Hello!"}');
    await inspect(t, page, "offer");

    await enterAccount(page, "alice");
    await sees(page, "There is no account alice. Names usually end in .test.near.");
    await inspect(t, page, "no-such-account");
    await page.getByLabel("Your account").fill(" Alice.test.near ");
    await sees(page, "Found alice.test.near.");
    await press(page, "Continue");
    await heading(page, "Is this your account?");
    await inspect(t, page, "confirm-account");
    await press(page, "Claim");

    await heading(page, "Claimed");
    t.deepEqual(
      await assetsOn(page),
      offered.map((row) => `${row} | ${row.startsWith("Call") ? "Done" : "Received"}`),
    );
    const onward = page.getByRole("link", { name: "Continue to app.example" });
    t.is(await onward.getAttribute("href"), "https://app.example/welcome?accountId=alice.test.near");
    await inspect(t, page, "claimed");
    t.is((await alice.balance()) - before, (5n * NEAR) / 2n);
    t.is(await ft.balanceOf(alice), 12_500_000n);
    t.is(await nft.ownerOf("dusk"), alice.id);
    t.false([...sent, await storageOf(page)].join().includes(link.secretKey.replace("ed25519:", "")));
  });

  test("a new account's phrase is shown, confirmed and saved before anything is sent, and wallets import it", async (t) => {
    const page = await world.visit(t, (await world.link({ near: "1 NEAR" })).url);
    const storedAtSend = [];
    await world.intercept(page, ({ method }, route) => {
      if (method === "send_tx") return storageOf(page).then((stored) => (storedAtSend.push(stored), route.continue()));
    });
    await press(page, "Create a new account");
    await page.getByLabel("Account name").fill("no spaces");
    await page.locator(".hint.bad", { hasText: "Use a to z and digits" }).waitFor();
    await page.getByLabel("Account name").fill("funder");
    await sees(page, "funder.test.near is taken. Try another name.");
    await inspect(t, page, "name-taken");
    await page.getByLabel("Account name").fill("robin");
    await sees(page, "robin.test.near is available.");

    const phrase = await chooseName(page, "robin");
    await inspect(t, page, "phrase");
    const [download] = await Promise.all([page.waitForEvent("download"), press(page, "Download")]);
    t.true(readFileSync(await download.path(), "utf8").includes(phrase));
    await press(page, "I have saved it");
    await answerQuiz(page, phrase);
    await page.getByRole("textbox").last().fill("notaword");
    await press(page, "Create the account");
    await sees(page, "That is not word");
    await inspect(t, page, "quiz");
    t.deepEqual(storedAtSend, []);

    await answerQuiz(page, phrase);
    await press(page, "Create the account");
    await heading(page, "Your account is ready");
    t.true(storedAtSend[0].includes(phrase));
    const robin = chain.account("robin.test.near");
    t.is(await robin.accessKey(parseSeedPhrase(phrase)), "FullAccess");
    t.is(await robin.balance(), NEAR);

    await page.reload();
    await page.getByText("Recovery phrase of robin.test.near").click();
    await inspect(t, page, "account-ready");
    await page.getByLabel("I have my own copy").check();
    await press(page, "Erase from this browser");
    await sees(page, "The phrase is erased");
    t.false((await storageOf(page)).includes(phrase));
  });

  test("a name taken at the last moment leaves the link and the confirmed phrase for another", async (t) => {
    const page = await world.visit(t, (await world.link({ near: "1 NEAR" })).url);
    const phrase = await prepareAccount(page, "contested");
    let rival;
    await world.intercept(page, ({ method }, route) => {
      if (method === "send_tx") return (rival ??= chain.createAccount("contested")).then(() => route.continue());
    });
    await press(page, "Create the account");
    await sees(page, "That name could not be created");
    await inspect(t, page, "name-lost");

    t.is(await chooseName(page, "second-choice"), phrase);
    await press(page, "Create the account");
    await heading(page, "Your account is ready");
    t.is(await chain.account("second-choice.test.near").balance(), NEAR);
  });

  test("a browser without storage says that the visitor's copy of the phrase is the only one", async (t) => {
    const page = await world.browser.newPage(t);
    await page.addInitScript(() => {
      Storage.prototype.setItem = () => {
        throw new DOMException("Full", "QuotaExceededError");
      };
    });
    await page.goto((await world.link({ near: "1 NEAR" })).url);
    await press(page, "Create a new account");
    await chooseName(page, "unsaved");
    await sees(page, "This browser cannot keep a copy");
    await press(page, "I have saved it");
    const phrase = await readPhrase(page);
    await page.getByLabel("I have all the words").check();
    await press(page, "I have saved it");
    await answerQuiz(page, phrase);
    await press(page, "Create the account");
    await heading(page, "Your account is ready");
    t.truthy(await chain.account("unsaved.test.near").accessKey(parseSeedPhrase(phrase)));
  });

  test("a password is asked for first, a wrong one costs the link nothing, and a keyboard alone will do", async (t) => {
    const link = await world.link({ near: "1 NEAR", only: "existing-account" }, { link: { password: "open sesame" } });
    const account = await chain.createAccount(undefined, { balance: NEAR });
    const key = await world.drops.accessKey(link);
    const page = await world.open(t, link.url);
    const keys = async (...presses) => {
      for (const one of presses) await (/^(Tab|Enter)$/.test(one) ? page.keyboard.press(one) : page.keyboard.type(one));
    };
    await heading(page, "You have a gift");
    await keys("Tab", "open barley", "Enter");
    await sees(page, "That password is wrong");
    await inspect(t, page, "wrong-password");
    t.deepEqual(await world.drops.accessKey(link), key);

    await page.keyboard.press("Control+A");
    await keys("open sesame", "Enter");
    await heading(page, "Claim to your account");
    await keys("Tab", account.id, "Enter");
    await heading(page, "Is this your account?");
    await keys("Tab", "Enter");
    await heading(page, "Claimed");
    t.is(await account.balance(), 2n * NEAR);
    t.false((await storageOf(page)).includes("sesame"));
  });

  test("when a token fails, the result tells which assets arrived", async (t) => {
    const page = await world.visit(t, (await world.link({ near: "1 NEAR", fts: tokens })).url);
    await ft.pause();
    t.teardown(() => ft.behave());
    await claimTo(page, funder.id);
    await heading(page, "Part of it did not arrive");
    t.deepEqual(await assetsOn(page), ["1 NEAR | Received", "12.5 DEMO | Demo Token · token.test.near | Not received"]);
    await inspect(t, page, "partial");
  });

  test("an address that was never used is paid only once the visitor vouches for it", async (t) => {
    const address = "ab".repeat(32);
    const page = await world.visit(t, (await world.link({ near: "1 NEAR" })).url);
    await claimTo(page, address);
    await sees(page, "If it is mistyped, the gift is lost.");
    await inspect(t, page, "unused-address");
    t.false(await chain.account(address).exists());
    await page.getByLabel("I copied this address").check();
    await press(page, "Claim");
    await heading(page, "Claimed");
    t.is(await chain.account(address).balance(), NEAR);
  });

  test("a reserved link fills in its account and allows no other", async (t) => {
    const page = await world.visit(t, (await world.link({ near: "1 NEAR" }, { link: { recipientId: funder.id } })).url);
    await sees(page, `Only ${funder.id} can claim this link.`);
    await press(page, "I have an account");
    t.is(await page.getByLabel("Your account").inputValue(), funder.id);
    t.false(await page.getByLabel("Your account").isEditable());
  });

  test("a link is handed only to the wallets whose gas it can pay for", async (t) => {
    const site = await serveSite({ rpcUrl: world.rpcUrl, network: "testnet" });
    t.teardown(site.stop);
    const page = await world.browser.newPage(t);
    async function walletsFor(link) {
      await page.goto(world.urlOf(link, { page: site.url }));
      await press(page, "Open in a wallet");
      await heading(page, "Open in a wallet");
      return page.getByRole("link").evaluateAll((links) => links.map(({ href }) => href));
    }
    const path = ({ contractId, secretKey }) => `/linkdrop/${contractId}/${secretKey.replace("ed25519:", "")}`;
    const usual = await world.link({ near: "1 NEAR" });
    t.deepEqual(await walletsFor(usual), [`https://wallet.meteorwallet.app${path(usual)}`]);
    await inspect(t, page, "wallets");
    const lean = await world.link({ near: "1 NEAR", claimGas: "lean" });
    await page.goto(world.urlOf(lean, { page: site.url }));
    await page.getByRole("button", { name: "I have an account" }).waitFor();
    t.is(await page.getByRole("button", { name: "Open in a wallet" }).count(), 0);
  });

  test("a contract that answers with NEP-452 and nothing more can be previewed and claimed", async (t) => {
    const link = await world.link({ near: "1 NEAR", fts: tokens });
    const page = await world.browser.sharedPage(t);
    await world.intercept(page, (request, route) => showOnlyTheStandard(link.contractId, request, route));
    await page.goto(link.url);
    await prepareAccount(page, "standard");
    await press(page, "Create the account");
    await heading(page, "Your account is ready");
    t.deepEqual(await assetsOn(page), ["1 NEAR | Received", "12.5 DEMO | Demo Token · token.test.near | Received"]);
    t.is(await ft.balanceOf("standard.test.near"), 12_500_000n);
  });

  test("when such a contract refuses without a reason, the link is kept and a password can be tried", async (t) => {
    const link = await world.link({ near: "1 NEAR" }, { link: { password: "open sesame" } });
    const page = await world.browser.sharedPage(t);
    await world.intercept(page, (request, route) => showOnlyTheStandard(link.contractId, request, route));
    await page.goto(link.url);
    await claimTo(page, funder.id);
    await sees(page, "The claim was refused");
    await page.getByLabel("Password, if the link has one").fill("open sesame");
    await claimTo(page, funder.id);
    await heading(page, "Claimed");
    t.is(await world.drops.accessKey(link), null);
  });
}

/** Hides every view, field and event of our contract that the standard does not have. */
async function showOnlyTheStandard(contractId, request, route) {
  const { account_id: accountId, method_name: view } = request.params;
  const isHidden = accountId === contractId && view && !/^get_key_(balance|information)$/.test(view);
  const postData = isHidden ? { ...request, params: { ...request.params, method_name: "no_such_view" } } : request;
  const response = await route.fetch({ postData });
  const reply = await response.json();
  if (view === "get_key_information" && reply.result?.result) {
    const { required_gas, yoctonear, nft_list, ft_list } = JSON.parse(Buffer.from(reply.result.result));
    reply.result.result = [...Buffer.from(JSON.stringify({ required_gas, yoctonear, nft_list, ft_list }))];
  }
  for (const { outcome } of reply.result?.receipts_outcome ?? []) outcome.logs = [];
  await route.fulfill({ response, json: reply });
}
