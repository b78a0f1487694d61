// Many people at one link, on timed blocks and a pool of unreliable nodes.
import test from "ava";
import { near, startChainWith } from "../support/index.js";
import { sharedLink } from "./crowd.js";

const SEED = Number(process.env.SEED ?? 1);
const BLOCK_MS = Number(process.env.BLOCK_MS ?? 100);
/** The client's usual waits, shortened as the blocks are. */
const retry = { firstDelayMs: BLOCK_MS / 2, longestDelayMs: BLOCK_MS * 17 };

const world = await startChainWith("drops", "funder");
const { chain, drops } = world;
const crowdOf = (count) => Promise.all(Array.from({ length: count }, () => chain.createAccount()));
const [crowd, queue, rivals] = [await crowdOf(20), await crowdOf(20), await crowdOf(10)];
const open = await sharedLink(world, { near: "1 NEAR", times: 100 });
const guarded = await sharedLink(world, { near: "1 NEAR", times: 100 }, { password: "open sesame" });
const scarce = await sharedLink(world, { near: "1 NEAR", times: 4 });
await chain.harden({ seed: SEED, blockMs: BLOCK_MS, overtakeRate: 0.2 });
const pool = await chain.startPool({ seed: SEED });
const options = { rpcUrl: pool.url, retry };
test.after.always(() => chain.stop());

async function gainsOf(people) {
  await chain.waitBlocks(10);
  return Promise.all(people.map(async (person) => (await person.balance()) - near(1000)));
}

for (const [kind, link, people] of [
  ["link", open, crowd],
  ["link with a password", guarded, queue],
]) {
  test.serial(`twenty people at one 100-use ${kind} are each paid once`, async (t) => {
    const [start, requests] = [Date.now(), (await pool.requests()).length];
    const results = await link.rush(people, options);
    t.log(`${(Date.now() - start) / BLOCK_MS} blocks, ${(await pool.requests()).length - requests} requests`);
    t.deepEqual(results, Array(20).fill("served"));
    t.deepEqual(await gainsOf(people), Array(20).fill(near(1)));
    t.like(await drops.view("get_claim_status", { key: link.publicKey }), { uses_remaining: 80 });
  });
}

test.serial(
  "of ten people at a link with four uses, those who are told that they were paid are the four",
  async (t) => {
    const results = await scarce.rush(rivals, options);
    t.deepEqual(
      results.filter((result) => !/^(UnknownKey|LinkUsedUp)$/.test(result)),
      Array(4).fill("served"),
    );
    t.deepEqual(
      await gainsOf(rivals),
      results.map((result) => (result === "served" ? near(1) : 0n)),
    );
  },
);
