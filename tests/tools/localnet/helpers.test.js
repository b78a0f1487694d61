import test from "ava";
import { near, startChain, usesRealNode } from "../../support/index.js";

const embeddedTest = usesRealNode ? test.skip : test;

embeddedTest("the tests' helpers give exact results on a timed chain that calls itself testnet", async (t) => {
  const chain = await startChain({ harsh: { seed: 3, blockMs: 5 }, chainId: "testnet", rootId: "testnet" });
  t.teardown(() => chain.stop());
  const [recorder, ...users] = await Promise.all([
    chain.deployRecorder(),
    ...Array.from({ length: 10 }, () => chain.createAccount()),
  ]);
  const [alice, bob] = users;
  t.is(recorder.id, "recorder.testnet");
  t.is((await chain.provider.status()).chain_id, "testnet");

  const { tokensBurnt } = await alice.transfer(bob, near(1));
  t.deepEqual([await alice.balance(), await bob.balance()], [near(999) - tokensBurnt, near(1001)]);
  const [first, second] = await chain.together([alice, bob].map((user) => user.prepare(recorder, "nothing")));
  t.is(first.raw.transaction_outcome.block_hash, second.raw.transaction_outcome.block_hash);
  t.is(await bob.balance(), near(1001) - second.tokensBurnt);

  const pool = await chain.startPool({ requestsPerMinute: 1 });
  await pool.set({ requestsPerMinute: undefined, lossRate: 0, badGatewayRate: 0 });
  await pool.pin({ fault: "502-before", count: Infinity });
  const statusOf = async () => (await fetch(`${pool.url}/status`)).status;
  t.is(await statusOf(), 502);
  await pool.unpin();
  await pool.catchUp();
  t.deepEqual([await statusOf(), await statusOf()], [200, 200]);
  t.like(await pool.requests(), [{ method: "status", fate: "502-before" }, { fate: "answered" }]);
  await t.throwsAsync(pool.set({ lag: 1 }), { message: /lag is not a setting/ });
  await pool.stop();
  await t.throwsAsync(statusOf);
});
