// A trial from the command to the refund, on testnet's registrar, timed blocks and a pool of unreliable nodes.
import test from "ava";
import { callPlan, createClient, parseLink } from "../../src/client/index.ts";
import { callFromTrial, claimTrial, exitTrial, getTrial, publishingCost } from "../../src/client/trial/index.ts";
import { newCampaign, organiser, savedLinks } from "../cli/support.js";
import { near, newKey, readWasm, startChainWith, TGAS } from "../support/index.js";
import { installTestnetRegistrar } from "../support/registrar.js";
import { keysOf } from "../client/trial/support.js";

const seed = 1;
const { chain, app, funder, treasury } = await startChainWith("app", "funder", "treasury");
await installTestnetRegistrar(chain);
const drops = await chain.deployLinkdrop("drops", { root: chain.root });
await chain.harden({ seed, blockMs: 20 });
const pool = await chain.startPool({ seed });
test.after.always(() => chain.stop());

const { succeed } = organiser({ rpcUrl: pool.url, contract: drops, account: funder });
/** Each step is taken by a client that has seen nothing, as after a reload. */
const visitor = () => createClient({ rpcUrl: pool.url, contractId: drops.id, retry: { firstDelayMs: 20 } });
const isWithin = (amount, most, slack) => amount <= most && amount > most - slack;

test("a trial is opened, used and kept, and the links that nobody claims are refunded", async (t) => {
  const [first, second] = [newCampaign(), newCampaign()];
  const flags = [
    ...["--allow", `${app.id}:record:0.05`, "--balance", 0.5, "--spend", 0.15, "--repay", 0.05],
    ...["--repay-to", treasury.id, "--page", "http://127.0.0.1/app/", "--yes"],
  ];
  const appBefore = await app.balance();
  await pool.pin({ method: "send_tx", fault: "reply-lost" });
  await succeed("trial", first, "--count", 3, ...flags);
  await succeed("trial", second, "--count", 1, ...flags);

  const link = parseLink(savedLinks(first)[0].link);
  const { accountId } = await claimTrial(visitor(), link);
  t.deepEqual(await claimTrial(visitor(), link), { accountId });
  const holder = { accountId, secretKey: link.secretKey };
  t.like(await getTrial(visitor(), holder), { balance: near(0.5), spent: 0n });

  const call = callPlan(app.id, { method: "record", gas: 200n * TGAS, deposit: near(0.05) });
  const inApp = visitor();
  for (let calls = 0; calls < 3; calls++) await callFromTrial(inApp, { ...holder, transactions: [call] });
  const exit = { ...holder, newPublicKey: newKey().publicKey };
  t.deepEqual(await exitTrial(visitor(), exit), { otherKeys: [] });
  t.deepEqual(await exitTrial(visitor(), exit), { otherKeys: [] });

  for (const name of [first, second]) await succeed("refund", name, "--yes");
  await chain.waitBlocks(10);

  const account = chain.account(accountId);
  t.deepEqual(await keysOf(account), { [exit.newPublicKey]: "FullAccess" });
  t.is((await app.balance()) - appBefore, near(0.15));
  t.is(await treasury.balance(), near("1000.05"));
  t.true(isWithin(await account.balance(), near(0.3), near(0.003)), "the account paid only gas besides");
  const unspent = near(1000) - publishingCost(readWasm("trial")) - near(0.5);
  t.true(
    isWithin(await funder.balance(), unspent, near(0.025)),
    "the funder paid for the code once, one account and gas",
  );
  t.is(await drops.balanceOf(funder), 0n);
  t.is(await drops.view("get_drop_total_supply"), 0);
  t.true((await drops.view("get_solvency")).solvent);
});
