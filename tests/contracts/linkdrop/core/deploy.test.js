import test from "ava";
import { actions, Linkdrop, NEAR, near, newKey, startChain } from "../../../support/index.js";
import { commandsIn, nearCli } from "../../../support/near-cli.js";
import { linkMaker, nearAsset, newAccount } from "./setup.js";

const chain = await startChain();
test.after.always(() => chain.stop());

/** Only the protocol's registrar may create a top-level account, so this one is written into the state. */
async function createTestnetRegistrar() {
  const testnet = chain.account("testnet", newKey());
  const account = chain.worker.rootAccount.getAccount(testnet.id);
  await account.updateAccount({ amount: `${near(10_000)}`, storage_usage: 182 });
  await account.updateAccessKey(testnet.key.publicKey, { nonce: 0, permission: "FullAccess" });
  await testnet.transact(testnet, [actions.deploy("linkdrop"), actions.call("new")]);
  return testnet;
}

let example;
test.before(async () => {
  example = await chain.createAccount("example", { parent: await createTestnetRegistrar() });
});

async function assertCreatesTestnetAccounts(t, drops, key) {
  const { account, args } = newAccount(chain, `${chain.freshId().split(".")[0]}.testnet`);
  t.true((await drops.claim(key, args)).value);
  t.is(await account.balance(), NEAR);
}

test.serial("the README's command deploys a contract that works", async (t) => {
  const command = commandsIn("README.md").find(([name]) => name === "deploy");
  const [, contractId] = command;
  const cli = nearCli(chain);
  const account = await chain.createAccount(contractId.replace(`.${example}`, ""), {
    parent: example,
    balance: near(6),
  });
  cli.logIn(account);
  await cli.run(command);

  const drops = new Linkdrop(chain, account.id);
  await assertCreatesTestnetAccounts(t, drops, (await linkMaker(drops, example)([nearAsset(NEAR)])).key);
  // The next test creates the same name.
  await account.delete(example);
});

test.serial("the commands of the deployment page deploy, configure and upgrade the contracts", async (t) => {
  const cli = nearCli(chain);
  cli.logIn(example);
  const drops = new Linkdrop(chain, "drops.example.testnet");
  let link;
  for (const command of commandsIn("docs/deploy.md")) {
    // Made by the old code, to be claimed from the new.
    if (command.includes("migrate")) link = await linkMaker(drops, example)([nearAsset(NEAR)]);
    await cli.run(command);
  }

  t.like(await drops.view("get_settings"), {
    owner_id: example.id,
    trusted_roots: ["testnet"],
    drop_fee: `${near("0.01")}`,
  });
  t.true(BigInt((await drops.view("get_solvency")).spare) >= NEAR);
  t.true(await chain.account("poap.example.testnet").view("is_approved_minter", { account_id: drops }));
  await assertCreatesTestnetAccounts(t, drops, link.key);
});
