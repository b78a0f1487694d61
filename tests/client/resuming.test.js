import test from "ava";
import {
  addLinks,
  claimLink,
  createDrop,
  getDrop,
  newDropId,
  refundDrop,
  reissueLink,
} from "../../src/client/index.ts";
import { NEAR, startChainWith } from "../support/index.js";
import { clientFor, faultyClientFor, keyPairs } from "./clients.js";
import { forgetting, inTurn, rpcError } from "./faulty-node.js";

const { chain, drops, ft, nft } = await startChainWith("drops", "ft", "nft");
test.after.always(() => chain.stop());

const ONE_NEAR = { near: "1 NEAR" };
const claim = (link) => claimLink(clientFor(drops), { ...link, accountId: chain.root.id });

async function newJob(t, drop, linkCount) {
  const funder = await chain.createAccount();
  const job = { dropId: newDropId(), drop, links: keyPairs(linkCount), journal: new Map() };
  return { funder, job, ...(await faultyClientFor(t, drops, funder, { attempts: 1 })) };
}

/** Runs a job again and again. Every transaction is lost once on its way out, and then its reply is lost once. */
async function runThroughCrashes(node, run) {
  const faults = new Map();
  node.fault = (method, { signed_tx_base64: transaction }) => {
    if (method !== "send_tx") return undefined;
    if (!faults.has(transaction)) faults.set(transaction, ["drop-request", "drop-reply"]);
    return faults.get(transaction).shift();
  };
  for (let crashes = 0; ; crashes++) {
    try {
      return { result: await run(), crashes };
    } catch (error) {
      if (error.code !== "NetworkUnavailable" || crashes > 50) throw error;
    }
  }
}

test("creating, adding to and refunding a drop survive a crash before and after every transaction", async (t) => {
  const drop = { ...ONE_NEAR, fts: [{ contractId: ft.id, amount: "5 units" }], nfts: [{ contractId: nft.id }] };
  const { funder, job, node, client } = await newJob(t, drop, 2);
  await Promise.all([ft.mint(funder, 100n), ...["a", "b", "c"].map((id) => nft.mint(funder, id))]);

  const created = await runThroughCrashes(node, () =>
    createDrop(client, { ...job, nftTokenIds: { [nft.id]: ["a", "b"] } }),
  );
  t.is(created.crashes, 2 * job.journal.size);
  t.like(created.result, {
    next_key_id: 2,
    ft_asset_data: [{ balance_avail: "10" }],
    nft_asset_data: [{ token_count: 2 }],
  });

  const more = { dropId: job.dropId, links: keyPairs(1), nftTokenIds: { [nft.id]: ["c"] }, journal: new Map() };
  const added = await runThroughCrashes(node, () => addLinks(client, more));
  t.like(added.result, {
    next_key_id: 3,
    ft_asset_data: [{ balance_avail: "15" }],
    nft_asset_data: [{ token_count: 3 }],
  });

  const journal = new Map();
  const { result: refund } = await runThroughCrashes(node, () => refundDrop(client, { dropId: job.dropId, journal }));
  t.is(refund.publicKeys.length, 3);
  t.deepEqual(refund.fts, [{ contractId: ft.id, amount: 15n }]);
  t.is(refund.near / NEAR, 3n);
  t.is(await ft.balanceOf(funder), 100n);
  t.true(1000n * NEAR - (await funder.balance()) < NEAR / 20n);
});

test("batches that were in flight together are each added once", async (t) => {
  const { job, node, client } = await newJob(t, ONE_NEAR, 201);
  const patient = { ...client, retry: { ...client.retry, attempts: 3 } };
  node.fault = inTurn("send_tx", [undefined, "drop-request", ...Array(7).fill("drop-reply")]);
  await t.throwsAsync(createDrop(patient, job), { code: "NetworkUnavailable" });
  node.fault = () => undefined;
  t.like(await createDrop(patient, job), { next_key_id: 201, key_count: 201 });
});

test("a link claimed between two runs is not funded again, whatever has become of the journal", async (t) => {
  const { funder, job, node, client } = await newJob(t, ONE_NEAR, 1);
  await createDrop(client, job);
  await claim(job.links[0]);
  const before = await funder.balance();

  t.like(await createDrop(client, job), { key_count: 0 });
  t.like(await createDrop(client, { ...job, journal: new Map() }), { key_count: 0 });
  node.fault = forgetting(job.journal);
  t.like(await createDrop(client, job), { key_count: 0 });
  t.is(await funder.balance(), before);
});

test("a drop that was refunded is not created again", async (t) => {
  const { job, client } = await newJob(t, ONE_NEAR, 1);
  await createDrop(client, job);
  await refundDrop(client, job);
  await t.throwsAsync(createDrop(client, job), { code: "UnknownDrop", message: /closed/ });
  t.is(await getDrop(client, job), null);
});

test.serial("a drop that expired between two runs gets no links", async (t) => {
  const end = (await chain.now()) + 60n * 10n ** 9n;
  const { job, node, client } = await newJob(t, { ...ONE_NEAR, expiresAt: new Date(Number(end / 10n ** 6n)) }, 1);
  node.fault = inTurn("send_tx", [undefined, "drop-request"]);
  await t.throwsAsync(createDrop(client, job), { code: "NetworkUnavailable" });
  await chain.skipTo(end + 10n ** 10n);
  await t.throwsAsync(createDrop(client, job), { code: "DropExpired" });
  t.like(await getDrop(client, job), { next_key_id: 0 });
});

test("an id that another drop has is not taken for an unfinished job", async (t) => {
  const { job, client } = await newJob(t, ONE_NEAR, 1);
  await createDrop(client, job);
  const again = { ...job, journal: undefined };
  await t.throwsAsync(createDrop(client, { ...again, drop: { near: "2 NEAR" } }), { code: "DropIdTaken" });
  await t.throwsAsync(createDrop(client, { ...again, links: keyPairs(1) }), { code: "DropIdTaken" });
  await t.throwsAsync(createDrop(clientFor(drops, chain.root), again), { code: "DropIdTaken" });
});

test("a step that failed is tried again with the same journal", async (t) => {
  const token = await chain.deployFt("pausable");
  const { funder, job, client } = await newJob(t, { fts: [{ contractId: token.id, amount: "1 units" }] }, 1);
  await Promise.all([token.mint(funder, 1n), token.register(drops)]);
  await token.pause();
  await t.throwsAsync(createDrop(client, job), { message: /paused/i });
  t.like(await getDrop(client, job), { key_count: 0 });
  await token.behave();
  t.like(await createDrop(client, job), { key_count: 1, ft_asset_data: [{ balance_avail: "1" }] });
});

test("a claim whose reply was lost is reported, though its key is gone, and never spends a second use", async (t) => {
  for (const times of [1, 2]) {
    const { job, node, client } = await newJob(t, { ...ONE_NEAR, times }, 1);
    await createDrop(client, job);
    const parameters = { ...job.links[0], accountId: chain.root.id, journal: new Map() };
    const { result } = await runThroughCrashes(node, () => claimLink(client, parameters));
    t.like(result, { isComplete: true, usesLeft: times - 1 });
    t.like(await getDrop(client, job), { claim_count: 1 });
  }
});

test("a claim waits for allowance that another claim's gas still holds", async (t) => {
  const { job, node, client } = await newJob(t, ONE_NEAR, 1);
  await createDrop(client, job);
  const InvalidTxError = { InvalidAccessKeyError: { NotEnoughAllowance: { allowance: "1", cost: "2" } } };
  node.fault = inTurn("send_tx", [rpcError("INVALID_TRANSACTION", { TxExecutionError: { InvalidTxError } })]);
  t.like(await claimLink(client, { ...job.links[0], accountId: chain.root.id }), { isComplete: true });
});

test("a link whose password guards only a later use is not reissued without it", async (t) => {
  const { job, client } = await newJob(t, { ...ONE_NEAR, times: 2 }, 2);
  const [old, fresh] = job.links;
  await createDrop(client, { ...job, links: [{ ...old, password: "pw", passwordUses: [2] }] });
  const reissue = reissueLink(client, { publicKey: old.publicKey, newPublicKey: fresh.publicKey });
  await t.throwsAsync(reissue, { code: "PasswordRequired" });
});
