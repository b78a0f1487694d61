// What is paid once, and what onboarding and trial accounts cost.
import { newDropId } from "../../src/client/index.ts";
import { createTrialDrop } from "../../src/client/trial/index.ts";
import { actions, near, readWasm, TGAS } from "../../tests/support/index.js";
import { clientFor, publishCode, transaction } from "../../tests/client/trial/support.js";
import { inNear, printTable, teraGas } from "./format.js";
import { onboarding } from "./operations.js";
import { seededKeys, startStage } from "./stage.js";

const burnt = (title, outcome) => [title, teraGas(outcome.orThrow().gas), inNear(outcome.tokensBurnt)];

async function deployment({ chain }) {
  const account = await chain.createAccount();
  const outcome = await account.transact(account, [actions.deploy("linkdrop"), actions.call("new", {})]);
  return [...burnt("Deploy the linkdrop contract", outcome), await account.storageUsage()];
}

async function trialAccount(stage) {
  const { chain, drops, funder, recorder } = stage;
  const balanceBefore = await chain.root.balance();
  const codeHash = await publishCode(chain);
  const publishing = balanceBefore - (await chain.root.balance());

  const [key, ownKey] = seededKeys(2);
  const contracts = [{ contractId: recorder.id, methods: ["record"], maxDeposit: "0.05 NEAR" }];
  const terms = { contracts, startingBalance: "0.5 NEAR", spend: "0.05 NEAR" };
  const links = [{ publicKey: key.publicKey }];
  await createTrialDrop(clientFor(chain, drops.id, funder), { dropId: newDropId(), links, codeHash, terms });

  const account = chain.account(chain.freshId("trial"), key);
  const markers = JSON.stringify({ INSERT_NEW_ACCOUNT: account, INSERT_TRIAL_PUBLIC_KEY: key });
  const claim = await stage.claim(key, { account_id: account, fc_args: [markers, null] });
  const bytes = await account.storageUsage();
  const transactions = [transaction(recorder, ["record", { args: {}, deposit: near(0.05) }])];
  const call = await account.tryCall(account, "execute", { transactions }, { gas: 50n * TGAS });
  const exit = await account.tryCall(
    account,
    "create_account_and_claim",
    { new_public_key: ownKey },
    { gas: 20n * TGAS },
  );
  return [
    [`Publish the trial code (${readWasm("trial").length} bytes)`, "", inNear(publishing)],
    [...burnt("Claim a trial account", claim), bytes],
    burnt("One call from it, the app's gas included", call),
    burnt("Its exit", exit),
  ];
}

async function printOnboarding(stage) {
  const rows = [];
  for (const count of [1, 1000, 1_000_000]) {
    const { locked, spent, links } = await onboarding(stage, count);
    rows.push([count.toLocaleString("en"), inNear(locked), inNear(spent), links]);
  }
  printTable(["Accounts onboarded", "NEAR locked", "NEAR finally spent", "Scaled from"], rows);
}

export async function printSettingUp() {
  const stage = await startStage();
  try {
    const rows = [await deployment(stage), ...(await trialAccount(stage))];
    await printOnboarding(stage);
    printTable(["All receipts", "TGas", "NEAR burnt", "The account's bytes"], rows);
  } finally {
    await stage.chain.stop();
  }
}
