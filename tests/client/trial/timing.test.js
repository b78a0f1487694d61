// The trial client where gas refunds come late and nodes are behind.
import test from "ava";
import { callPlan, createClient, keySigner, newDropId } from "../../../src/client/index.ts";
import {
  callFromTrial,
  claimTrial,
  createTrialDrop,
  exitTrial,
  findTrialAccount,
  getTrial,
  publishTrialCode,
} from "../../../src/client/trial/index.ts";
import { outcomesOfBatches } from "../../../src/client/trial/selector-shapes.ts";
import { TrialSession } from "../../../src/client/trial/session.ts";
import { NEAR, near, newKey, newKeys, TGAS } from "../../support/index.js";
import { clientFor, startTrialChain } from "./support.js";

const { chain, drops, app, funder, codeHash } = await startTrialChain();

async function newLinks(count, changes) {
  const contracts = [{ contractId: app.id, maxDeposit: "0.2 NEAR" }];
  const terms = { contracts, startingBalance: "1 NEAR", spend: "0.2 NEAR", ...changes };
  const keys = newKeys(count);
  const links = keys.map(({ publicKey }) => ({ publicKey }));
  await createTrialDrop(clientFor(chain, drops.id, funder), { dropId: newDropId(), links, codeHash, terms });
  return keys.map(({ secretKey }) => ({ secretKey }));
}

const open = async (link) => ({ ...link, ...(await claimTrial(clientFor(chain, drops.id), link)) });
const [unclaimed, ...claimable] = await newLinks(4);
const [tightLink] = await newLinks(1, { startingBalance: "0.5 NEAR", repay: "0.1 NEAR", gasAllowance: "1 NEAR" });
const [hurried, idle, leaving, tight] = await Promise.all([...claimable, tightLink].map(open));

await chain.harden({ blockMs: 40 });
const pool = await chain.startPool({ lagBlocks: 0, lossRate: 0, badGatewayRate: 0 });
test.after.always(() => chain.stop());

/** Each has seen nothing of the chain yet, like a page that has just loaded. */
const newClient = (signer) =>
  createClient({ rpcUrl: pool.url, contractId: drops.id, signer, retry: { firstDelayMs: 5, longestDelayMs: 50 } });

const send = (client, holder, teraGas, deposit) =>
  callFromTrial(client, {
    ...holder,
    transactions: [callPlan(app.id, { method: "record", gas: teraGas * TGAS, deposit })],
  });

/** Runs `read` while its first requests of this method go to a node that stopped at `stalledAt`. */
async function behind(stalledAt, read, method = "query") {
  await pool.pin({ method, stalledAt, count: 4 });
  return read().finally(() => pool.unpin());
}

test.serial("a 200 TGas call straight after another waits for the refund, in any client", async (t) => {
  const client = newClient();
  for (const sender of [client, client, newClient()]) await t.notThrowsAsync(send(sender, hurried, 200n));
  await t.throwsAsync(send(client, hurried, 220n), { code: "TrialOutOfGas" });
});

test.serial("a call also waits when it is the balance that lacks the refund", async (t) => {
  const client = newClient();
  await send(client, tight, 200n);
  await t.notThrowsAsync(send(client, tight, 200n, near(0.1)));
});

test.serial("an account that has been idle is told at the first look that it is out of gas", async (t) => {
  await chain.waitBlocks(8);
  const earlier = (await pool.requests()).length;
  await t.throwsAsync(send(newClient(), idle, 220n), { code: "TrialOutOfGas" });
  const looks = (await pool.requests()).slice(earlier).filter(({ params }) => params.block_id !== undefined);
  t.is(looks.length, 1);
});

test.serial("code that a lagging node has not seen is not paid for again", async (t) => {
  const signer = keySigner({ accountId: funder.id, secretKey: funder.key.secretKey });
  const code = Uint8Array.of(0, 0x61, 0x73, 0x6d, 1, 0, 0, 0);
  const longRunning = newClient(signer);
  await getTrial(longRunning, idle);
  const before = await chain.height();
  t.false((await publishTrialCode(newClient(signer), { code })).wasPublished);
  t.true((await behind(before, () => publishTrialCode(newClient(signer), { code }))).wasPublished);
  t.true((await behind(before, () => publishTrialCode(longRunning, { code }))).wasPublished);
});

test.serial("an account that was just opened is found, whatever a lagging node says", async (t) => {
  const before = await chain.height();
  const holder = await open(unclaimed);
  const { accountId } = holder;
  t.is((await behind(before, () => getTrial(newClient(), holder))).balance, NEAR);
  t.is(await behind(before, () => findTrialAccount(newClient(), unclaimed)), accountId);
  t.deepEqual(await behind(before, () => claimTrial(newClient(), unclaimed)), { accountId });

  const session = new TrialSession({ client: newClient(), storage: { getItem: async () => holder } });
  t.deepEqual(await behind(before, () => session.liveHolder()), holder, "a reload signs nobody out");

  const { hash } = await behind(before, () => send(newClient(), holder, 20n));
  t.is((await behind(before, () => outcomesOfBatches(newClient(), hash, accountId), "tx")).length, 1);
});

test.serial("an exit sees the last call and its own result, and can be repeated, through lagging nodes", async (t) => {
  const before = await chain.height();
  await send(newClient(), leaving, 20n, near(0.2));
  const exit = { ...leaving, newPublicKey: newKey().publicKey };
  t.deepEqual(await behind(before, () => exitTrial(newClient(), exit)), { otherKeys: [] });
  t.deepEqual(await behind(before, () => exitTrial(newClient(), exit)), { otherKeys: [] });
});
