// A trial account runs its code by hash for good, so today's client must work with every release's trial code.
import { readFileSync } from "node:fs";
import test from "ava";
import { callPlan, newDropId } from "../../src/client/index.ts";
import * as trials from "../../src/client/trial/index.ts";
import { clientFor, keysOf } from "../client/trial/support.js";
import { newKey, startChain, TGAS } from "../support/index.js";
import { installTestnetRegistrar } from "../support/registrar.js";
import { recordedFile, RELEASES } from "../support/releases.js";

const chain = await startChain();
await installTestnetRegistrar(chain);
const [drops, app, funder] = await Promise.all([
  chain.deployLinkdrop("drops", { root: chain.root }),
  chain.deployRecorder("app"),
  chain.createAccount("funder"),
]);
test.after.always(() => chain.stop());

const [client, visitor] = [clientFor(chain, drops.id, funder), clientFor(chain, drops.id)];
const terms = { contracts: [{ contractId: app.id }], startingBalance: "1 NEAR", spend: "0.1 NEAR" };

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
