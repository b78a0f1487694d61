// A trial account runs its code by hash for good, so today's client must work with every release's trial code.
import { readFileSync, writeFileSync } from "node:fs";
import test from "ava";
import { callPlan, newDropId } from "../../src/client/index.ts";
import * as trials from "../../src/client/trial/index.ts";
import { newCampaign, organiser } from "../cli/support.js";
import { clientFor, firstReleaseCampaign, keysOf } from "../client/trial/support.js";
import { newKey, startChain, TGAS } from "../support/index.js";
import { FIRST_RELEASE, recordedFile, RELEASES } from "../support/releases.js";

const chain = await startChain();
const [drops, app, funder] = await Promise.all([
  chain.deployLinkdrop("drops"),
  chain.deployRecorder("app"),
  chain.createAccount("funder"),
]);
test.after.always(() => chain.stop());

const [client, visitor] = [clientFor(chain, drops.id, funder), clientFor(chain, drops.id)];
const terms = { contracts: [{ contractId: app.id }], startingBalance: "1 NEAR", spend: "0.1 NEAR" };

test.serial("a campaign that the first release began publishes that release's code, and finishes", async (t) => {
  const codeHash = trials.trialCodeHash(readFileSync(recordedFile(FIRST_RELEASE, "trial.wasm")));
  const [name, campaign] = [newCampaign(), firstReleaseCampaign(chain)];
  writeFileSync(`${name}.campaign.json`, JSON.stringify(campaign).replaceAll(campaign.details.codeHash, codeHash));
  t.false(await trials.isTrialCodePublished(visitor, { codeHash }));

  await organiser({ rpcUrl: chain.rpcUrl, contract: drops, account: funder }).succeed("trial", name, "--yes");
  t.true(await trials.isTrialCodePublished(visitor, { codeHash }));
  const account = await trials.claimTrial(visitor, campaign.links[0]);
  t.is((await trials.getTrial(visitor, account)).rules.funderId, funder.id);
});

for (const release of RELEASES) {
  const code = readFileSync(recordedFile(release, "trial.wasm"));

  test(`the package ships the trial code of ${release}`, (t) => {
    t.true(readFileSync(new URL(`../../build/released-trials/${release}.wasm`, import.meta.url)).equals(code));
  });

  test.serial(`a link to the trial code of ${release} opens an account that is used and then kept`, async (t) => {
    const { codeHash } = await trials.publishTrialCode(client, { code });
    const [key, ownKey] = [newKey(), newKey()];
    await trials.createTrialDrop(client, {
      dropId: newDropId(),
      links: [{ publicKey: key.publicKey }],
      codeHash,
      terms,
    });
    const { accountId } = await trials.claimTrial(visitor, key);
    t.is((await trials.getTrial(visitor, { accountId })).rules.funderId, funder.id);

    const holder = { accountId, secretKey: key.secretKey };
    const transactions = [callPlan(app.id, { method: "record", gas: 20n * TGAS })];
    await trials.callFromTrial(visitor, { ...holder, transactions });
    t.is((await app.lastCall()).predecessor_id, accountId);

    await trials.releaseTrial(client, { accountId });
    await trials.exitTrial(visitor, { ...holder, newPublicKey: ownKey.publicKey });
    t.deepEqual(await keysOf(chain.account(accountId)), { [ownKey.publicKey]: "FullAccess" });
  });
}
