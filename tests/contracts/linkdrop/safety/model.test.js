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
  "kept for the claimer",
  "collected with the link",
  "collected by the account",
  "call tried again",
  "right taken back",
  "claimer called",
  "use paid after a later one",
  "FT written off",
  "NFT written off",
  "large batch",
  "moved by its key",
  "moved by its owner",
  "moved by a market",
  "on_success paid",
  "on_success failed",
  "set_funder_metadata paid",
  "claim across the upgrade",
];

test("whatever strangers and other contracts do, claimers get or keep each asset, and funders get the rest", async (t) => {
  const seen = new Set();
  // Nothing is shrunk, since that would replay a scenario of a thousand calls many times over.
  for (const [index, scenario] of fc.sample(scenarios(25), { seed: 1, numRuns: 4 }).entries()) {
    const played = await play(chain, { ...scenario, upgradeStep: index === 0 ? 10 : 0 });
    for (const what of played.seen.keys()) seen.add(what);
  }
  t.deepEqual(
    EXPECTED.filter((what) => !seen.has(what)),
    [],
  );
});
