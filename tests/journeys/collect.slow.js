// Collecting a slow token that did not arrive, on timed blocks and a pool of unreliable nodes.
import test from "ava";
import { newCampaign, organiser, savedLinks } from "../cli/support.js";
import { near, startChain } from "../support/index.js";
import { deploySlowFt } from "../support/slow-tokens.js";
import { SEED } from "./harsh-testnet.js";

const GIFT = 5_000_000n;

const chain = await startChain();
const [drops, ft, funder, ann, ben, cat] = await Promise.all([
  chain.deployLinkdrop("drops", { root: chain.root }),
  deploySlowFt(chain),
  ...["funder", "ann", "ben", "cat"].map((name) => chain.createAccount(name)),
]);
await ft.mint(funder, 3n * GIFT);
await chain.harden({ seed: SEED, blockMs: 40 });
const pool = await chain.startPool({ seed: SEED });
test.after.always(() => chain.stop());
const commandOf = (account) => organiser({ rpcUrl: pool.url, contract: drops, account });

test("a paused token's gifts are collected once each, and the one left goes back to the funder", async (t) => {
  const { attempt, succeed } = commandOf(funder);
  const name = newCampaign();
  await succeed("create", name, "--count", 3, "--near", 1, "--ft", `${ft.id}:5`, "--page", "https://a.test", "--yes");
  const [annsLink, bensLink, catsLink] = savedLinks(name).map(({ link }) => link);

  await ft.pause();
  const claim = (link, { id }) => attempt("claim", link, "--to", id, "--json");
  for (const { json } of [await claim(annsLink, ann), await claim(bensLink, ben), await claim(catsLink, cat)]) {
    t.like(json, { isComplete: false, isCollectable: true });
  }
  t.like((await attempt("collect", catsLink, "--json")).json, { error: { code: "NothingDelivered" } });
  await ft.behave();

  // The collection ends the link, so the key that signed it is gone when the command asks again.
  await pool.pin({ method: "send_tx", fault: "reply-lost" });
  t.like(await succeed("collect", annsLink), { accountId: ann.id, isComplete: true, assets: [{ amount: `${GIFT}` }] });
  await pool.pin({ method: "send_tx", fault: "dropped" });
  t.like(await commandOf(ben).succeed("collect", bensLink, "--pay-gas"), { isComplete: true });
  t.like((await attempt("collect", annsLink, "--json")).json, { error: { code: "NothingToCollect" } });

  t.like(await succeed("status", name, "--no-claimers"), { counts: { claimed: 3 } });
  t.like(await succeed("refund", name, "--yes"), { fts: [{ amount: `${GIFT}` }] });
  const balances = await Promise.all([ann, ben, cat, funder, drops].map((account) => ft.balanceOf(account)));
  t.deepEqual(balances, [GIFT, GIFT, 0n, GIFT, 0n]);
  t.deepEqual([await ann.balance(), await cat.balance()], [near(1001), near(1001)]);
});
