import { writeFileSync } from "node:fs";
import test from "ava";
import { claimIntoNewAccount, claimLink, generateKeyPair, getAccount, giftNoteOf } from "../../src/client/index.ts";
import { clientFor } from "../client/clients.js";
import { startFaultyNode } from "../client/faulty-node.js";
import { FIRST_RELEASE, near, startChain } from "../support/index.js";
import { deployFtWithoutBounds, deploySlowFt } from "../support/slow-tokens.js";
import { newCampaign, organiser, savedCampaign, savedLinks, warningCodes } from "./support.js";

const chain = await startChain();
const [drops, ft] = await Promise.all([chain.deployLinkdrop(), chain.deployFt()]);
test.after.always(() => chain.stop());

const AMOUNTS = ["2.5", "0.75", "100"];

async function newOrganiser(token, rpcUrl = chain.rpcUrl, contract = drops) {
  const account = await chain.createAccount();
  await token.mint(account, 10n ** 9n);
  const name = newCampaign();
  writeFileSync(`${name}.csv`, `Name,Amount\n${AMOUNTS.map((amount, row) => `Guest ${row},${amount}\n`).join("")}`);
  return { account, name, ...organiser({ rpcUrl, contract, account }) };
}

async function received(token, link, contract = drops) {
  const claimer = await chain.createAccount();
  await claimLink(clientFor(contract), { ...link, accountId: claimer.id });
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

test("a token gift warns of new accounts with no NEAR, and its starter NEAR goes to those alone", async (t) => {
  const { name, succeed } = await newOrganiser(ft);
  const create = ["create", name, "--count", 2, "--ft", `${ft}:1`];
  t.deepEqual(warningCodes(await succeed(...create, "--dry-run")), ["NoStarterNear"]);
  t.deepEqual(warningCodes(await succeed(...create, "--dry-run", "--only", "existing-account")), []);
  const result = await succeed(...create, "--starter-near", 0.1, "--sender", "Ada", "--yes");
  t.deepEqual([warningCodes(result), savedLinks(name)[0].gives], [[], "1 TEST + 0.1 NEAR for a new account"]);
  const { drop_config } = await drops.view("get_drop_information", { drop_id: result.dropIds[0] });
  t.is(giftNoteOf(drop_config.metadata).sender, "Ada");

  const [first, second] = savedCampaign(name).links;
  const [client, holder, newAccountId] = [clientFor(drops), await chain.createAccount(), `starter.${drops.id}`];
  const before = await holder.balance();
  await claimLink(client, { ...first, accountId: holder.id });
  await claimIntoNewAccount(client, { ...second, newAccountId, newPublicKey: generateKeyPair().publicKey });
  const { balance } = await getAccount(client, { accountId: newAccountId });
  t.deepEqual([await holder.balance(), await ft.balanceOf(holder), balance], [before, 1_000_000n, near(0.1)]);
});

test("on an older contract each amount gets a drop, and that campaign resumes and refunds after an upgrade", async (t) => {
  const node = await startFaultyNode(chain.rpcUrl);
  t.teardown(node.stop);
  const older = await chain.deployLinkdrop("older", { release: FIRST_RELEASE });
  const { account, name, attempt, succeed } = await newOrganiser(ft, node.url, older);
  let batches = 0;
  node.fault = (method, params) => {
    const addsKeys = method === "send_tx" && atob(params.signed_tx_base64).includes("add_keys");
    return addsKeys && ++batches === 2 ? { error: { cause: { name: "PARSE_ERROR" } } } : undefined;
  };
  t.not((await attempt("create", name, "--recipients", `${name}.csv`, "--ft", ft.id, "--yes")).exitCode, 0);
  await older.upgrade();

  t.is((await succeed("create", name, "--yes")).dropIds.length, 3);
  t.is(savedCampaign(name).version, 1);
  t.is(await ft.balanceOf(account), 10n ** 9n - 103_250_000n);
  t.is(await received(ft, savedCampaign(name).links[1], older), 750_000n);
  await succeed("refund", name, "--yes");
  t.is(await ft.balanceOf(account), 10n ** 9n - 750_000n);
});

test("a token that does not say what registration costs is refused by the name of the flag", async (t) => {
  const token = await deployFtWithoutBounds(chain);
  const { name, attempt, succeed } = await newOrganiser(token);
  const create = ["create", name, "--count", 1, "--ft", `${token}:1`, "--yes"];
  t.regex((await attempt(...create)).stderr, new RegExp(`0.00125 NEAR for .* --registration-cost ${token}:`));
  t.regex((await attempt(...create, "--registration-cost", `${ft}:0.00125`)).stderr, /which the links do not give/);
  t.regex((await attempt(...create, "--registration-cost", token)).stderr, /a colon and the value/);
  await succeed(...create, "--registration-cost", `${token}:0.00125`);
  t.is(await received(token, savedCampaign(name).links[0]), 1_000_000n);
});

test("lean links of a slow token are sized by its transfer, or by --token-gas, and the cost says what is open", async (t) => {
  const token = await deploySlowFt(chain);
  const { attempt } = await newOrganiser(token);
  for (const flags of [[], ["--token-gas", `${token}:17`]]) {
    const name = newCampaign();
    const { stderr } = await attempt("create", name, "--count", 1, "--ft", `${token}:1`, "--lean", "--yes", ...flags);
    t.is(/rises by up to/.test(stderr), flags.length === 0);
    t.true(BigInt(savedCampaign(name).requiredGas) > 80n * 10n ** 12n);
    t.is(await received(token, savedCampaign(name).links[0]), 1_000_000n);
  }
});

test("a campaign whose token proves too slow cannot be finished, and is advised only to refund", async (t) => {
  const token = await deploySlowFt(chain, "slower-ft");
  await token.call(token, "set_slowness", { idle_lookups: 400 });
  const { account, name, attempt, succeed } = await newOrganiser(token);
  for (const flags of [["--count", 1, "--ft", `${token}:1`], []]) {
    const { error } = (await attempt("create", name, ...flags, "--yes", "--json")).json;
    t.is(error.code, "TokenTooSlow");
    t.regex(error.advice.join("\n"), /^This campaign cannot be finished\. Take back .* linkdrop refund \S+$/);
  }
  await succeed("refund", name, "--yes");
  t.is(await token.balanceOf(account), 10n ** 9n);
});
