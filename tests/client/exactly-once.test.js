// Seeded schedules of lag, loss and restarts. SCHEDULES=200 runs more of them, and FIRST_SEED picks which.
import test from "ava";
import fc from "fast-check";
import {
  claimIntoNewAccount,
  claimLink,
  createDrop,
  generateKeyPair,
  getBalance,
  getDrop,
  newDropId,
  refundDrop,
  reissueLink,
  transact,
  transferAction,
} from "../../src/client/index.ts";
import { sendClaim } from "../../src/web/claim/send.ts";
import { NEAR, near, startChainWith } from "../support/index.js";
import { BLOCK_MS, clientFor, keyPairs, retryAtBlockPace } from "./clients.js";

const FIRST_SEED = Number(process.env.FIRST_SEED ?? 1);
const SCHEDULES = Number(process.env.SCHEDULES ?? 4);
const AT_ONCE = 4;
const RESTARTS = 3;
/** Three batches, so that transactions of one key are in flight together. */
const LINKS = 210;

const { chain, drops, ft } = await startChainWith("drops", "ft");
await chain.harden({ seed: FIRST_SEED, blockMs: BLOCK_MS, overtakeRate: 0.2 });
test.after.always(() => chain.stop());

class Killed extends Error {}

/** Gives `survive(account, job)`, which runs a job in one new program after another. All but the last are killed. */
function programsOn(pool, seed) {
  const death = fc.record({ atRequest: fc.integer({ min: 1, max: 14 }), isSent: fc.boolean() });
  const deaths = fc.sample(fc.noBias(death), { seed, numRuns: 100 });

  function program(account, { atRequest, isSent }) {
    let requests = 0;
    async function fetchUntilKilled(...request) {
      if (++requests < atRequest) return fetch(...request);
      if (requests === atRequest && isSent) fetch(...request).catch(() => undefined);
      throw new Killed();
    }
    function onRetry() {
      if (requests >= atRequest) throw new Killed();
    }
    const retry = { ...retryAtBlockPace, attempts: 20 };
    return clientFor(drops, account, { rpcUrl: pool.url, retry, fetch: fetchUntilKilled, onRetry });
  }

  return async function survive(account, job) {
    const journal = new Map();
    for (let run = 0; ; run++) {
      const { atRequest, isSent } = deaths.pop();
      try {
        // Later runs get further, or no long job would ever be killed near its end.
        return await job(
          program(account, { atRequest: run < RESTARTS ? atRequest * (run + 1) : Infinity, isSent }),
          journal,
        );
      } catch (error) {
        if (!(error instanceof Killed)) throw error;
      }
    }
  };
}

/** The claim page's own code, with a browser's storage that outlives each tab. */
function claimOnPage(survive, link, accountId) {
  let stored = { draft: null, pending: null, receipts: [], hasMovedOn: false, ticket: null };
  const memory = {
    read: () => stored,
    change: (changes) => (stored = JSON.parse(JSON.stringify({ ...stored, ...changes }))),
  };
  const request = { destination: { kind: "existing", accountId }, offered: [], dropId: null, usesLeft: 2 };
  return survive(undefined, (client) => sendClaim({ client, link, memory }, request));
}

async function runSchedule(t, seed) {
  const is = (actual, expected, what) => t.deepEqual(actual, expected, `${what}, with seed ${seed}`);
  const [funder, payee, alice, bob] = await Promise.all([1, 2, 3, 4].map(() => chain.createAccount()));
  await ft.mint(funder, 1000);
  const pool = await chain.startPool({ seed, lossRate: 0.1, badGatewayRate: 0.05 });
  const survive = programsOn(pool, seed);
  const [dropId, links, reissued, carol] = [newDropId(), keyPairs(LINKS), generateKeyPair(), chain.freshId()];

  const plan = { receiverId: payee.id, actions: [transferAction(10n * NEAR)] };
  await survive(funder, (client, journal) => transact(client, { plan, journal }));

  const drop = { near: "1 NEAR", fts: [{ contractId: ft.id, amount: "1 units" }], times: 2, claimGas: "lean" };
  const created = await survive(funder, (client, journal) => createDrop(client, { dropId, drop, links, journal }));
  is(
    [created.next_key_id, created.ft_asset_data[0].balance_avail],
    [LINKS, `${2 * LINKS}`],
    "each link is funded once",
  );

  const move = { publicKey: links[0].publicKey, newPublicKey: reissued.publicKey };
  await survive(funder, (client, journal) => reissueLink(client, { ...move, journal }));

  const newAccount = { newAccountId: carol, newPublicKey: generateKeyPair().publicKey };
  const [toAlice, toCarol, toBob] = await Promise.all([
    survive(undefined, (client, journal) => claimLink(client, { ...reissued, accountId: alice.id, journal })),
    survive(undefined, (client, journal) => claimIntoNewAccount(client, { ...links[1], ...newAccount, journal })),
    claimOnPage(survive, links[2], bob.id),
  ]);
  is([toAlice.isComplete, toCarol.isAccountCreated, toBob.delivery], [true, true, "complete"], "claims are reported");
  // The last use deletes the key, which leaves nodes less to go on.
  const last = await survive(undefined, (client, journal) =>
    claimLink(client, { ...reissued, accountId: alice.id, journal }),
  );
  is([last.isComplete, last.usesLeft], [true, 0], "a last use is reported");

  const refund = await survive(funder, (client, journal) => refundDrop(client, { dropId, journal }));
  is(
    [refund.publicKeys.length, refund.fts[0].amount],
    [LINKS - 1, BigInt(2 * LINKS - 4)],
    "the refund is reported whole",
  );

  await chain.waitBlocks(10);
  const holdings = async (account) => [await account.balance(), await ft.balanceOf(account)];
  is(
    await Promise.all([payee, alice, bob, chain.account(carol)].map(holdings)),
    [
      [near(1010), 0n],
      [near(1002), 2n],
      [near(1001), 1n],
      [near(1), 1n],
    ],
    "everyone is paid once",
  );
  is(
    [await ft.balanceOf(funder), await getDrop(clientFor(drops), { dropId })],
    [996n, null],
    "the funder has the rest",
  );
  // Unspent allowance can wait in the contract while other funders' withdrawals are in flight.
  const { available, waitingGasRefund } = await getBalance(clientFor(drops), { accountId: funder.id });
  const spent = near(1000 - 10 - 4) - (await funder.balance()) - available - waitingGasRefund;
  t.true(spent > 0n && spent < near("0.2"), `the funder spent ${spent} yoctoNEAR on gas, with seed ${seed}`);
  await pool.stop();
}

for (let first = FIRST_SEED; first < FIRST_SEED + SCHEDULES; first += AT_ONCE) {
  const seeds = Array.from({ length: AT_ONCE }, (_, index) => first + index);
  test.serial(`nothing is paid twice, and all that happened is reported, with seeds ${seeds}`, async (t) => {
    await Promise.all(seeds.map((seed) => runSchedule(t, seed)));
    t.true((await drops.view("get_solvency")).solvent);
  });
}
