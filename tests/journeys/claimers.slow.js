import test from "ava";
import { claimLink, createClient } from "../../src/client/index.ts";
import { scratchFile } from "../cli/scratch.js";
import { newCampaign, organiser, savedCampaign } from "../cli/support.js";
import { NEAR, startChainWith } from "../support/index.js";

const { chain, drops, ft, funder, guest } = await startChainWith("drops", "ft", "funder", "guest");
await ft.mint(funder, 1000_000_000n);
await chain.harden({ seed: 1, blockMs: 20 });
test.after.always(() => chain.stop());

test("a refund of two drops ends on a rationed pool, and a later status knows every claimer", async (t) => {
  const { attempt, succeed } = organiser({ rpcUrl: chain.rpcUrl, contract: drops, account: funder });
  const name = newCampaign();
  const rows = Array.from({ length: 24 }, (_, index) => `guest ${index},${1 + (index % 2)}`);
  const people = scratchFile("people.csv", ["name,Amount (TEST)", ...rows].join("\n"));
  await succeed("create", name, "--recipients", people, "--near", 1, "--ft", ft.id, "--yes");
  for (const link of savedCampaign(name).links.slice(0, 20)) {
    await claimLink(createClient({ contractId: drops.id, rpcUrl: chain.rpcUrl }), { ...link, accountId: guest.id });
  }

  // Twenty claims take far more requests than this ration allows in the time that an unasked search has.
  const pool = await chain.startPool({ seed: 1, requestsPerMinute: 50, windowMs: 10_000 });
  const before = await funder.balance();
  const { exitCode, stderr } = await attempt("refund", name, "--yes", "--rpc", pool.url);
  t.is(exitCode, 0, stderr);
  t.true((await funder.balance()) - before > 4n * NEAR);
  t.regex(stderr, /Finding who claimed: \d+ of 20[^]*is not known yet/);

  const { links } = await succeed("status", name, "--claimers", "--rpc", pool.url, "--history", pool.historyUrl);
  t.deepEqual(
    links.map(({ claimedBy }) => claimedBy),
    rows.map((_, index) => (index < 20 ? [guest.id] : [])),
  );
});
