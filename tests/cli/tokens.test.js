import { writeFileSync } from "node:fs";
import test from "ava";
import { claimLink } from "../../src/client/index.ts";
import { clientFor } from "../client/clients.js";
import { startFaultyNode } from "../client/faulty-node.js";
import { poseAsFirstRelease } from "../client/older-contract.js";
import { startChain } from "../support/index.js";
import { newCampaign, organiser, savedCampaign, savedLinks } from "./support.js";

const chain = await startChain();
const [drops, ft] = await Promise.all([chain.deployLinkdrop(), chain.deployFt()]);
const visitor = clientFor(drops);
test.after.always(() => chain.stop());

const AMOUNTS = ["2.5", "0.75", "100"];

async function newOrganiser(token, rpcUrl = chain.rpcUrl) {
  const account = await chain.createAccount();
  await token.mint(account, 10n ** 9n);
  const name = newCampaign();
  writeFileSync(`${name}.csv`, `Name,Amount\n${AMOUNTS.map((amount, row) => `Guest ${row},${amount}\n`).join("")}`);
  return { account, name, ...organiser({ rpcUrl, contract: drops, account }) };
}

async function received(token, link) {
  const claimer = await chain.createAccount();
  await claimLink(visitor, { ...link, accountId: claimer.id });
  return token.balanceOf(claimer);
}

test("rows with different amounts of a token share one drop, in a file that the first release will not misread", async (t) => {
  const { account, name, succeed } = await newOrganiser(ft);
  const { dropIds, cost } = await succeed("create", name, "--recipients", `${name}.csv`, "--ft", ft.id, "--yes");
  t.deepEqual([dropIds.length, cost.fts[0].needed, savedCampaign(name).version], [1, "103250000", 2]);
  t.deepEqual(
    savedLinks(name).map(({ gives }) => gives),
    AMOUNTS.map((amount) => `${amount} TEST`),
  );
  t.is(await received(ft, savedCampaign(name).links[0]), 2_500_000n);
  await succeed("refund", name, "--yes");
  t.is(await ft.balanceOf(account), 10n ** 9n - 2_500_000n);
});

test("on an older contract each amount gets a drop, and that campaign resumes and refunds after an upgrade", async (t) => {
  const node = await startFaultyNode(chain.rpcUrl);
  t.teardown(node.stop);
  const { account, name, attempt, succeed } = await newOrganiser(ft, node.url);
  const asOlder = await poseAsFirstRelease(visitor);
  let batches = 0;
  node.fault = (method, params) => {
    const addsKeys = method === "send_tx" && atob(params.signed_tx_base64).includes("add_keys");
    return addsKeys && ++batches === 2 ? { error: { cause: { name: "PARSE_ERROR" } } } : asOlder(method, params);
  };
  t.not((await attempt("create", name, "--recipients", `${name}.csv`, "--ft", ft.id, "--yes")).exitCode, 0);
  node.fault = () => undefined;

  t.is((await succeed("create", name, "--yes")).dropIds.length, 3);
  t.is(savedCampaign(name).version, 1);
  t.is(await ft.balanceOf(account), 10n ** 9n - 103_250_000n);
  t.is(await received(ft, savedCampaign(name).links[1]), 750_000n);
  await succeed("refund", name, "--yes");
  t.is(await ft.balanceOf(account), 10n ** 9n - 750_000n);
});
