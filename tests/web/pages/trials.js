import { parseSeedPhrase } from "near-seed-phrase";
import { callPlan, createDrop, generateKeyPair, newDropId, TGAS } from "../../../src/client/index.ts";
import { callFromTrial, createTrialDrop, publishTrialCode } from "../../../src/client/trial/index.ts";
import { near, readWasm } from "../../support/index.js";
import { firstReleaseCampaign } from "../../client/trial/support.js";
import { answerQuiz, assetsOn, heading, inspect, press, readPhrase, sees } from "./visitor.js";

export function testTrials(test, world) {
  const { chain, client, recorder } = world;

  async function trialKey() {
    const { codeHash } = await publishTrialCode(client, { code: readWasm("trial") });
    const contracts = [{ contractId: recorder.id, methods: ["record"], maxDeposit: "0.5 NEAR" }];
    const terms = { contracts, startingBalance: "1 NEAR", spend: "0.4 NEAR", repay: "0.1 NEAR" };
    const key = generateKeyPair();
    await createTrialDrop(client, { dropId: newDropId(), terms, codeHash, links: [key] });
    return key;
  }

  test("a trial link shows its rules and opens an account, which its holder keeps once enough is spent", async (t) => {
    const { secretKey } = await trialKey();
    const accountId = "newcomer.test.near";
    const page = await world.visit(t, world.urlOf({ secretKey }, { redirectUrl: "https://app.example/" }));
    await heading(page, "Try an app for free");
    t.deepEqual(await assetsOn(page), [
      "1 NEAR | Starting balance, to spend on the apps below",
      "guest-book.test.near | record · up to 0.5 NEAR a call",
    ]);
    await inspect(t, page, "trial-offer");
    await page.getByLabel("Account name").fill("newcomer");
    await press(page, "Start the trial");
    await heading(page, "Your trial account is ready");
    t.is(
      await page.getByRole("link", { name: "Use it on app.example" }).getAttribute("href"),
      world.urlOf({ secretKey }, { page: "https://app.example/", contractId: accountId }),
    );
    await inspect(t, page, "trial-ready");

    await page.getByRole("link", { name: "See your trial account" }).click();
    await sees(page, "Spend 0.4 NEAR more");
    t.is(await page.getByRole("button", { name: "Make it mine" }).count(), 0);
    await inspect(t, page, "trial-account");
    const call = callPlan(recorder.id, { method: "record", gas: 10n * TGAS, deposit: near(0.4) });
    await callFromTrial(client, { accountId, secretKey, transactions: [call] });
    await press(page, "Check again");
    await sees(page, "Your trial is complete");
    await inspect(t, page, "trial-due");

    await press(page, "Make it mine");
    const phrase = await readPhrase(page);
    await press(page, "I have saved it");
    await answerQuiz(page, phrase);
    await press(page, "Keep the account");
    await heading(page, "The account is yours");
    await inspect(t, page, "trial-kept");
    const { keys } = await chain.provider.viewAccessKeys(accountId);
    t.deepEqual(
      keys.map(({ public_key, access_key }) => [public_key, access_key.permission]),
      [[parseSeedPhrase(phrase).publicKey, "FullAccess"]],
    );
  });

  test("a first-release link is refused under a root that would ignore its code", async (t) => {
    const [key, { spec: drop }] = [generateKeyPair(), firstReleaseCampaign(chain).drops[0]];
    drop.calls[0].receiverId = (await chain.deploy("old-root", "fixtures/registrar")).id;
    await createDrop(client, { dropId: newDropId(), drop, links: [key] });
    const page = await world.visit(t, world.urlOf(key));
    await heading(page, "This trial link must be replaced");
    await sees(page, "Ask its sender to refund it");
    t.is(await page.getByRole("button").count(), 0);
  });

  test("a trial whose name the page picked is found again from its link in another browser", async (t) => {
    const url = world.urlOf(await trialKey());
    const [first, second] = [await world.visit(t, url), await world.browser.newPage(t)];
    await press(first, "Pick a name for me");
    await heading(first, "Your trial account is ready");
    await second.goto(url);
    await heading(second, "Your trial account is ready");
    t.is(await second.locator(".heading strong").innerText(), await first.locator(".heading strong").innerText());
  });
}
