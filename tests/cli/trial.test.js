import test from "ava";
import { parseLink } from "../../src/client/index.ts";
import { claimTrial, getTrial, publishingCost } from "../../src/client/trial/index.ts";
import { newCampaign, organiser, savedLinks } from "./support.js";
import { near, readWasm, startChain } from "../support/index.js";
import { installTestnetRegistrar } from "../support/registrar.js";
import { clientFor } from "../client/trial/support.js";

const chain = await startChain();
await installTestnetRegistrar(chain);
const drops = await chain.deployLinkdrop("drops", { root: chain.root });
const [app, token, funder] = await Promise.all([
  chain.deployRecorder("app"),
  chain.deployFt("token"),
  chain.createAccount("funder"),
]);
test.after.always(() => chain.stop());

const { attempt, succeed } = organiser({ rpcUrl: chain.rpcUrl, contract: drops, account: funder });
const COMMON = ["--count", 2, "--page", "http://127.0.0.1/app/", "--yes"];
const TERMS = ["--allow", `${app.id}:record,fail:0.05`, "--allow", token.id, "--balance", 0.5];
const PUBLISHING = publishingCost(readWasm("trial"));

async function spentOn(...flags) {
  const [name, before] = [newCampaign(), await funder.balance()];
  const result = await succeed("trial", name, ...COMMON, ...TERMS, ...flags);
  return { name, result, spent: before - (await funder.balance()) };
}

test.serial("bad terms are refused with their cause, and nothing is spent", async (t) => {
  // The two balances alone would fit. Gas and storage add less than one NEAR, which may carry into the whole number.
  const least = (near(990) + PUBLISHING) / near(1);
  const needsPublishingToo = new RegExp(`and needs (${least}|${least + 1n})\\.`);
  const faults = [
    [["--balance", 1, "--spend", 0.1], /--allow/],
    [TERMS, /--spend or --floor/],
    [[...TERMS, "--floor", 0.5], /below --balance/],
    [[...TERMS, "--spend", 0.45], /at least 0.55 NEAR/],
    [[...TERMS, "--spend", 0.1, "--allow", "typo.test.near"], /typo.test.near does not exist/],
    [[...TERMS, "--spend", 0.1, "--allow", `${app.id}:a:b:1`], /commas between methods/],
    [[...TERMS, "--spend", 0.1, "--allow", funder.id], /No contract is deployed on funder/],
    [[...TERMS, "--spend", 0.1, "--allow", `${app.id}:recrod,get_calls,fial`], /no method recrod or fial\./],
    [[...TERMS, "--spend", 0.1, "--repay-to", "typo.test.near"], /typo.test.near does not exist/],
    [[...TERMS, "--spend", 0.1, "--page", "my app"], /http/],
    [[...TERMS, "--spend", 0.1, "--balance", 495], needsPublishingToo],
  ];
  for (const [flags, message] of faults) {
    const { exitCode, stderr } = await attempt("trial", newCampaign(), ...COMMON, ...flags);
    t.not(exitCode, 0);
    t.regex(stderr, message);
  }
  t.is(await funder.balance(), near(1000));
});

test.serial("a root that cannot make the accounts is refused, and nothing is spent", async (t) => {
  const faults = [
    [chain.account("missing.test.near"), /missing.test.near does not exist/],
    [funder, /No contract is deployed on funder/],
    [app, /no method create_account_advanced/],
  ];
  for (const [index, [root, message]] of faults.entries()) {
    const contract = await chain.deployLinkdrop(`drops-${index}`, { root });
    const flags = [...COMMON, ...TERMS, "--spend", 0.1, "--contract", contract.id];
    t.regex((await attempt("trial", newCampaign(), ...flags)).stderr, message);
  }
  t.is(await funder.balance(), near(1000));
});

test.serial("nothing is published for a frozen contract, nor later by a funder who can no longer pay", async (t) => {
  const [name, spender] = [newCampaign(), await chain.createAccount("spender", { balance: near(20) })];
  const run = async (...flags) => {
    const command = organiser({ rpcUrl: chain.rpcUrl, contract: drops, account: spender });
    return (await command.attempt("trial", name, ...flags, "--json")).json.error.code;
  };
  await chain.root.call(drops, "freeze_contract");
  t.is(await run(...COMMON, ...TERMS, "--spend", 0.1), "ContractFrozen");
  await chain.root.call(drops, "unfreeze_contract");
  await spender.transfer(chain.root, near(19.5) - PUBLISHING);
  t.is(await run("--yes"), "NotEnoughFunds");
  t.true((await spender.balance()) > PUBLISHING);
});

test.serial("a dry run counts the publishing and spends nothing", async (t) => {
  const { result, spent } = await spentOn("--spend", 0.1, "--dry-run");
  t.true(BigInt(result.cost.total) > PUBLISHING + near(1));
  t.is(spent, 0n);
});

test.serial("the first campaign publishes the code, and its links open accounts on its terms", async (t) => {
  const { name, spent } = await spentOn("--floor", 0.4, "--repay", 0.05);
  t.true(spent > PUBLISHING + near(1));
  const visitor = clientFor(chain, drops.id);
  const trial = await getTrial(visitor, await claimTrial(visitor, parseLink(savedLinks(name)[0].link)));
  t.deepEqual(trial.rules, {
    contracts: [
      { contractId: app.id, methods: ["record", "fail"], maxDeposit: near(0.05) },
      { contractId: token.id, methods: "*", maxDeposit: 0n },
    ],
    startingBalance: near(0.5),
    spend: near(0.1),
    repay: near(0.05),
    funderId: funder.id,
  });
});

test.serial("the next campaign pays only for its links", async (t) => {
  const { spent } = await spentOn("--spend", 0.1);
  t.true(spent > near(1) && spent < near(1.5));
});
