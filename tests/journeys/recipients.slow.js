// A list of bound accounts is checked through a harsh pool of nodes that limits requests.
import test from "ava";
import { scratchFile } from "../cli/scratch.js";
import { newCampaign, organiser, warningCodes } from "../cli/support.js";
import { startChain } from "../support/index.js";
import { SEED } from "./harsh-testnet.js";

test("every missing account of a long list is named, at the node's pace", async (t) => {
  const chain = await startChain();
  t.teardown(() => chain.stop());
  const [contract, account] = await Promise.all([chain.deployLinkdrop(), chain.createAccount("funder")]);
  const guests = await Promise.all(Array.from({ length: 30 }, () => chain.createAccount()));
  await chain.harden({ seed: SEED, blockMs: 40 });
  const pool = await chain.startPool({ seed: SEED, requestsPerMinute: 25, windowMs: 2000 });

  const rows = guests.flatMap(({ id }, index) => [id, `typo${index}.tset.near`]);
  const file = scratchFile("people.csv", ["wallet", ...rows].join("\n"));
  const { attempt } = organiser({ rpcUrl: pool.url, contract, account });
  const { json } = await attempt("create", newCampaign(), "--recipients", file, "--near", 1, "--yes", "--json");
  t.deepEqual(
    json.error.facts.problems.map(({ row }) => row),
    guests.map((_, index) => 3 + 2 * index),
  );
  t.deepEqual(warningCodes(json), ["RateLimited"]);
});
