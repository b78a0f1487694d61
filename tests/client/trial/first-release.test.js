// The first release's links name their code by `use_global_contract_hash`, which testnet's registrar ignores.
import { readFileSync, writeFileSync } from "node:fs";
import test from "ava";
import { createDrop, formatLink, getDrop, newDropId, refundDrop } from "../../../src/client/index.ts";
import { claimTrial, createTrialDrop, getTrial, isTrialCodePublished } from "../../../src/client/trial/index.ts";
import { newCampaign, organiser } from "../../cli/support.js";
import { NEAR, near, newKey, startChainWith } from "../../support/index.js";
import { installTestnetRegistrar } from "../../support/registrar.js";
import { clientFor, firstReleaseCampaign, publishCode } from "./support.js";

const { chain, app, funder } = await startChainWith("app", "funder");
await installTestnetRegistrar(chain);
const drops = await chain.deployLinkdrop("drops", { root: chain.root });
test.after.always(() => chain.stop());

const { attempt, succeed } = organiser({ rpcUrl: chain.rpcUrl, contract: drops, account: funder });
const [visitor, client] = [clientFor(chain, drops.id), clientFor(chain, drops.id, funder)];
const campaign = firstReleaseCampaign(chain);
const { codeHash } = campaign.details;
const UNSAFE = { code: "UnsafeTrialLink", message: /must refund the links and issue new ones/ };

function unfinishedCampaign() {
  const name = newCampaign();
  writeFileSync(`${name}.campaign.json`, JSON.stringify(campaign));
  return name;
}

async function fundedLink() {
  const [key, dropId] = [newKey(), newDropId()];
  await createDrop(client, { dropId, drop: campaign.drops[0].spec, links: [{ publicKey: key.publicKey }] });
  return { key, dropId, secretKey: key.secretKey };
}

test.serial("an unfinished campaign neither publishes nor funds, and can be refunded", async (t) => {
  const name = unfinishedCampaign();
  const { json } = await attempt("trial", name, "--yes", "--json");
  t.is(json.error.code, UNSAFE.code);
  t.regex(json.error.advice.join("\n"), /^This campaign cannot be finished\. Take back .* linkdrop refund \S+$/);
  t.false(await isTrialCodePublished(visitor, { codeHash }));
  await succeed("refund", name, "--yes");
  t.is(await funder.balance(), near(1000));
});

test.serial("a funded link is refused by the client and the command, and its NEAR goes back", async (t) => {
  await publishCode(chain);
  const { secretKey, dropId } = await fundedLink();
  const account = chain.account(chain.freshId());
  await t.throwsAsync(claimTrial(visitor, { secretKey, accountId: account.id }), UNSAFE);
  const link = formatLink({ page: "http://127.0.0.1/", contractId: drops.id, secretKey });
  t.regex((await attempt("claim", link, "--new", account.id)).stderr, UNSAFE.message);
  t.false(await account.exists());

  await refundDrop(client, { dropId });
  t.true((await funder.balance()) > near(999.99));
});

test.serial("createTrialDrop adds no links to such a drop", async (t) => {
  const dropId = newDropId();
  await createDrop(client, { dropId, drop: campaign.drops[0].spec, links: [] });
  const terms = { contracts: [{ contractId: app.id, maxDeposit: "*" }], startingBalance: "1 NEAR", spend: "0.1 NEAR" };
  const links = [{ publicKey: newKey().publicKey }];
  await t.throwsAsync(createTrialDrop(client, { dropId, links, terms, codeHash }), UNSAFE);
  t.is((await getDrop(client, { dropId })).next_key_id, 0);
});

test.serial("under a root that runs the linkdrop contract, the campaign finishes and its links work", async (t) => {
  await chain.deployRegistrar();
  const name = unfinishedCampaign();
  await succeed("trial", name, "--yes");
  // The funder's key has been used since the file was written, so the campaign may have been given new secrets.
  const { links } = JSON.parse(readFileSync(`${name}.campaign.json`, "utf8"));
  t.like(await getTrial(visitor, await claimTrial(visitor, links[0])), {
    balance: NEAR,
    leftToSpend: near(0.1),
  });
});
