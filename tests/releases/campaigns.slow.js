// Campaign files and journals that a release's command wrote, finished by today's. record/campaigns.js made them.
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { admitTicket, parseLink } from "../../src/client/index.ts";
import { getTrial } from "../../src/client/trial/index.ts";
import { scratchFolder } from "../cli/scratch.js";
import { clientFor } from "../client/clients.js";
import { actions, NEAR, near } from "../support/index.js";
import { readRecorded, recordedFile, RELEASES } from "../support/releases.js";
import { restoreChain } from "./chain-state.js";
import { commandIn, KILLED_CREATIONS, TODAY } from "./command.js";
import { withoutAdditions } from "./support.js";

/** What people.csv gives its four rows. */
const AMOUNTS = [2_500_000n, 2_500_000n, 7_000_000n, 7_000_000n];
const TOTAL = 19_000_000n;

const worlds = [];
for (const release of RELEASES) {
  for (const isUpgraded of [false, true]) worlds.push({ release, isUpgraded, ...(await restoreChain(release)) });
}
test.after.always(() => Promise.all(worlds.map(({ chain }) => chain.stop())));

for (const { release, isUpgraded, chain, drops, poap, organiser, ft } of worlds) {
  const folder = scratchFolder();
  cpSync(recordedFile(release, "campaigns"), folder, { recursive: true });
  const answers = readRecorded(release, "answers.json");
  const commandOf = (account) => commandIn(TODAY, folder, { rpcUrl: chain.rpcUrl, contractId: drops.id, account });
  const { succeed } = commandOf(organiser);
  // A campaign remembers the node of the recording, which is long gone.
  const onChain = (line) => succeed(`${line} --rpc ${chain.rpcUrl}`);
  const saved = (name) => JSON.parse(readFileSync(join(folder, `${name}.campaign.json`), "utf8"));
  const journalsOf = (name) => readdirSync(folder).filter((file) => file.startsWith(name) && file.endsWith(".journal"));
  const urlsOf = async (name) => (await succeed(`links ${name}`)).links.map(({ url }) => url);
  const title = (text) => `${release}, ${isUpgraded ? "upgraded" : "not upgraded"}: ${text}`;

  async function received(url, flags = "") {
    const claimer = await chain.createAccount(undefined, { balance: 0n });
    await succeed(`claim ${url} --to ${claimer}${flags}`);
    return [await claimer.balance(), await ft.balanceOf(claimer)];
  }

  if (isUpgraded) {
    test.serial(title("deploy knows the released contract for its own, and upgrades it"), async (t) => {
      t.like(await commandOf(drops).succeed("deploy --yes"), { change: "upgraded" });
      await poap.transact(poap, [actions.deploy("poap")]);
    });
  }

  test.serial(title("a finished campaign has the same links and states, and is claimed and refunded"), async (t) => {
    const today = {
      "links finished": await succeed("links finished"),
      "status finished": await onChain("status finished"),
    };
    for (const [line, answer] of Object.entries(today))
      t.deepEqual(withoutAdditions(answer, answers[line]), answers[line]);
    const [reissued] = (await succeed("links finished --link 3")).links;
    t.deepEqual(await received(reissued.url, " --password żółw"), [near(0.5), AMOUNTS[2]]);
    const before = await ft.balanceOf(organiser);
    t.like(await onChain("refund finished --yes"), { links: 1 });
    t.is((await ft.balanceOf(organiser)) - before, AMOUNTS[1] + AMOUNTS[3]);
  });

  for (const { name } of KILLED_CREATIONS) {
    test.serial(title(`a creation that was killed ${name} ends with the same links, each paid for once`), async (t) => {
      const { links, drops: planned } = saved(name);
      t.is(journalsOf(name).length, 1);
      const { dropIds } = await onChain(`create ${name} --yes`);
      t.deepEqual([dropIds, journalsOf(name)], [planned.map(({ id }) => id), []]);
      const stocks = await Promise.all(dropIds.map((drop_id) => drops.view("get_drop_information", { drop_id })));
      t.is(
        stocks.reduce((sum, { ft_asset_data }) => sum + BigInt(ft_asset_data[0].balance_avail), 0n),
        TOTAL,
      );
      const urls = await urlsOf(name);
      t.deepEqual(
        urls.map((url) => parseLink(url).secretKey),
        links.map(({ secretKey }) => secretKey),
      );
      for (const [row, url] of urls.entries()) t.deepEqual(await received(url), [near(0.5), AMOUNTS[row]]);
    });
  }

  test.serial(title("a reissue that was killed ends with the secret that it had saved"), async (t) => {
    const [{ next }] = saved("reissuing").links;
    const [{ url }] = (await onChain("reissue reissuing --link 1 --yes")).links;
    t.deepEqual([parseLink(url).secretKey, journalsOf("reissuing")], [next.secretKey, []]);
    t.deepEqual(await received(url), [NEAR, 0n]);
  });

  test.serial(title("a refund that was killed returns every token, and voids every link"), async (t) => {
    const before = await ft.balanceOf(organiser);
    await onChain("refund refunding --yes");
    t.is((await ft.balanceOf(organiser)) - before, TOTAL);
    // The node has forgotten the killed run's deletion, so its two links may as well have been claimed.
    t.like(await onChain("status refunding"), { counts: { refunded: 2, gone: 2 } });
    t.deepEqual([await drops.balanceOf(organiser), journalsOf("refunding")], [0n, []]);
  });

  test.serial(title("an event keeps its door and its password, and a ticket gives its POAP"), async (t) => {
    const { door, password, dropIds } = answers["tickets gala"];
    t.like(await onChain("tickets gala"), { door, password });
    const [url] = await urlsOf("gala");
    const admission = await admitTicket(clientFor(drops), { dropId: dropIds[0], password, ticket: parseLink(url) });
    t.like(admission, { verdict: "admitted" });
    t.deepEqual([await received(url), await poap.view("nft_total_supply")], [[NEAR, 0n], "1"]);
  });

  test.serial(title("a trial link opens an account with the released code"), async (t) => {
    const accountId = chain.freshId();
    await succeed(`claim ${(await urlsOf("trials"))[1]} --new ${accountId}`);
    t.like(await getTrial(clientFor(drops), { accountId }), { balance: NEAR, leftToSpend: near(0.1) });
    t.is((await chain.provider.viewAccount(accountId)).global_contract_hash, saved("trials").details.codeHash);
    t.true((await drops.view("get_solvency")).solvent);
  });
}
