import test from "ava";
import fc from "fast-check";
import { startChain } from "../../../support/index.js";
import { scenarios } from "./model/operations.js";
import { play } from "./model/run.js";

const chain = await startChain();
test.after.always(() => chain.stop());

/** Without these the scenarios would prove little. */
const EXPECTED = [
  "claim",
  "create_account_and_claim",
  "partly delivered",
  "NothingDelivered",
  "AccountNotFound",
  "AccountNotCreated",
  "LinkBusy",
  "KeysNotAdded",
  "FT withdrawn",
  "FT put back",
  "NFT withdrawn",
  "NFT put back",
  "link deleted",
  "bought link deleted",
  "reissue_key ran",
  "top_up_key ran",
  "register_uses ran",
  "name_token_gas ran",
  "extra tokens delivered",
];

test("random users and misbehaving contracts leave every yoctoNEAR and token where the model has it", async (t) => {
  const seen = new Set();
  const property = fc.asyncProperty(scenarios(25), async (scenario) => {
    for (const what of (await play(chain, scenario)).seen.keys()) seen.add(what);
  });
  // Shrinking would replay a scenario of a thousand calls many times over.
  const { failed, errorInstance } = await fc.check(property, { seed: 1, numRuns: 3, endOnFailure: true });
  if (failed) throw errorInstance;
  t.deepEqual(
    EXPECTED.filter((what) => !seen.has(what)),
    [],
  );
});
