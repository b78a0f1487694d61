import { appendFileSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import test from "ava";
import { NEAR, near } from "../support/index.js";
import { startSetting } from "./setting.js";
import { newCampaign, savedCampaign, savedLinks, spawnLinkdrop } from "./support.js";

const { chain, drops, funder, guest, node, env, attempt, succeed, stop } = await startSetting({ balance: near(5000) });
const [ft, nft] = await Promise.all([chain.deployFt(), chain.deployNft()]);
await ft.mint(funder, 10_000_000_000n);
test.after.always(stop);
test.afterEach.always(() => (node.fault = () => undefined));

const holdings = async () => ({ near: await funder.balance(), tokens: await ft.balanceOf(funder) });
const gifts = (count) => ["--count", count, "--near", 1, "--ft", `${ft.id}:2`];
/** Far less than the least that could be paid twice, which is one link. */
const MOST_GAS = near(0.3);

/** Runs `create` through `interrupted`, and checks that the links and the payments are exactly those asked for. */
async function expectExactly(t, count, interrupted, flags = []) {
  const name = newCampaign();
  const args = ["create", name, ...gifts(count), ...flags, "--yes"];
  const { cost } = await succeed(...args, "--dry-run");
  const before = await holdings();
  await interrupted(args, name);
  node.fault = () => undefined;

  const after = await holdings();
  const gas = before.near - after.near - BigInt(cost.total);
  t.true(gas > 0n && gas < MOST_GAS, `paid ${gas} beyond the quote`);
  t.is(before.tokens - after.tokens, BigInt(count) * 2_000_000n);
  const drop = await drops.view("get_drop_information", { drop_id: savedCampaign(name).drops[0].id });
  t.like(drop, { next_key_id: count, key_count: count });
  t.is(savedLinks(name).length, count);
  t.like(await succeed("status", name, "--summary"), { counts: { unclaimed: count } });
  t.deepEqual(readdirSync(dirname(name)).sort(), ["party.campaign.json", "party.links.csv"]);
  return { name, before };
}

/**
 * Kills the command at each new transaction, by turns before the chain gets it and before the reply comes back, and
 * starts it again until it ends by itself. Gives the number of kills.
 */
async function killAtEachTransaction(args, atKill = () => {}) {
  const seen = new Set();
  for (let kills = 0; ; kills++) {
    const { child, ended } = await spawnLinkdrop(args, { env });
    node.fault = (method, params) => {
      if (child.killed) return "drop-request";
      if (method !== "send_tx" || seen.has(params.signed_tx_base64)) return undefined;
      seen.add(params.signed_tx_base64);
      child.kill("SIGKILL");
      atKill();
      return kills % 2 === 0 ? "drop-reply" : "drop-request";
    };
    const { exitCode, signal, output } = await ended;
    if (exitCode === 0) return kills;
    if (signal === null) throw new Error(output);
  }
}

/** Fails one run at its `nth` transaction, which reaches the chain while its reply is lost. */
async function cutOffAt(nth, ...args) {
  let sent = 0;
  node.fault = (method) => {
    if (sent >= nth) return "drop-request";
    return method === "send_tx" && ++sent === nth ? "drop-reply" : undefined;
  };
  const result = await attempt(...args, "--tries", 1);
  node.fault = () => undefined;
  if (result.exitCode !== 4) throw new Error(`Exit code ${result.exitCode}: ${result.stderr}`);
  return result;
}

test.serial("create and refund, killed at every transaction, pay and return everything once", async (t) => {
  for (const id of ["a", "b"]) await nft.mint(funder, id);
  async function interrupted(args, name) {
    const kills = await killAtEachTransaction(args, () => {
      t.is(savedCampaign(name).links.length, 2);
      t.is(statSync(`${name}.campaign.json`).mode & 0o777, 0o600);
      t.false(existsSync(`${name}.links.csv`));
    });
    t.true(kills >= 5, `${kills} kills`);
  }
  const { name, before } = await expectExactly(t, 2, interrupted, ["--nft", nft.id]);
  await succeed("claim", savedLinks(name)[0].link, "--to", guest.id);

  t.true((await killAtEachTransaction(["refund", name, "--yes"])) >= 4);
  const after = await holdings();
  t.is(before.tokens - after.tokens, 2_000_000n);
  t.true(before.near - after.near < NEAR + MOST_GAS);
  t.deepEqual([await nft.ownerOf("a"), await nft.ownerOf("b")].sort(), [funder.id, guest.id]);
  t.like(await succeed("status", name), { links: [{ state: "claimed" }, { state: "refunded" }] });
});

test.serial("create, killed with several batches of links on their way, adds each once", async (t) => {
  await expectExactly(t, 250, async (args) => t.true((await killAtEachTransaction(args)) >= 3));
});

test.serial("one run gets through replies that are dropped, late, garbled and rate-limited", async (t) => {
  const faults = ["drop-reply", "rate-limit", "drop-request", "garbage", "late"];
  let [requests, sent] = [0, 0];
  await expectExactly(t, 120, (args) => {
    const seen = new Set();
    node.fault = async (method, params) => {
      const request = JSON.stringify([method, params]);
      if (seen.has(request)) return undefined;
      seen.add(request);
      if (method === "send_tx") return sent++ === 0 ? "hang" : "drop-reply";
      const fault = faults[requests++ % faults.length];
      return fault === "late" ? sleep(100) : fault;
    };
    return succeed(...args, "--timeout", 2);
  });
  t.true(requests > 2 * faults.length);
});

test.serial(
  "a transfer that reaches the chain just after the next run has looked for it is not made twice",
  async (t) => {
    await expectExactly(t, 2, async (args) => {
      let held;
      node.fault = (method, params) => {
        const isTransfer =
          method === "send_tx" && Buffer.from(params.signed_tx_base64, "base64").includes("ft_transfer_call");
        if (isTransfer) held = params;
        return isTransfer ? "drop-request" : undefined;
      };
      t.is((await attempt(...args, "--tries", 1)).exitCode, 4);
      const body = JSON.stringify({ jsonrpc: "2.0", id: 0, method: "send_tx", params: held });
      let arrival;
      node.fault = async (method) => {
        if (method !== "send_tx") return;
        await (arrival ??= fetch(chain.rpcUrl, {
          method: "POST",
          headers: { "content-type": "application/json" },
          body,
        }));
      };
      await succeed(...args);
    });
  },
);

test.serial("an unfinished campaign hands out no links, and its name alone finishes it", async (t) => {
  await expectExactly(t, 2, async (args, name) => {
    t.regex((await cutOffAt(2, ...args)).stderr, /Finish it with: linkdrop create \S+party.campaign.json/);
    t.like(await attempt("qr", name, "--json"), { json: { error: { code: "CampaignUnfinished" } } });
    t.like(await succeed("status", name), { counts: { "not-created": 2 } });
    await succeed("create", name, "--yes");
  });
});

test.serial("a journal that was cut short, or lost, costs nothing extra", async (t) => {
  await expectExactly(t, 2, async (args, name) => {
    const journal = `${name}.campaign.json.create.journal`;
    await cutOffAt(1, ...args);
    appendFileSync(journal, '\n{"version":1,"step":"1: ft');
    await cutOffAt(2, ...args);
    rmSync(journal);
    await cutOffAt(1, ...args);
    rmSync(journal);
    await succeed(...args);
  });
});

test.serial("an unfinished campaign can be refunded instead, and is then never finished", async (t) => {
  const name = newCampaign();
  const before = await holdings();
  await cutOffAt(2, "create", name, ...gifts(5), "--yes");
  t.not((await holdings()).tokens, before.tokens);
  await succeed("refund", name, "--yes");
  t.is((await holdings()).tokens, before.tokens);
  t.is((await attempt("create", name, "--yes")).exitCode, 2);
});

test.serial("a copy from before the campaign was finished is not funded again after the refund", async (t) => {
  const name = newCampaign();
  await cutOffAt(1, "create", name, "--count", 1, "--near", 1, "--yes");
  const copy = readFileSync(`${name}.campaign.json`);
  for (const command of ["create", "refund"]) await succeed(command, name, "--yes");
  writeFileSync(`${name}.campaign.json`, copy);
  const before = await holdings();
  t.like(await attempt("create", name, "--yes", "--json"), { json: { error: { code: "CampaignRefunded" } } });
  t.deepEqual(await holdings(), before);
});

test.serial("a second run is turned away while the first is at work", async (t) => {
  await expectExactly(t, 2, async (args) => {
    let second;
    node.fault = async (method) => void (method === "send_tx" && (await (second ??= attempt(...args))));
    await succeed(...args);
    t.is((await second).exitCode, 7);
  });
});

test.serial("a reissue whose reply was lost keeps the new secret", async (t) => {
  const name = newCampaign();
  await succeed("create", name, "--count", 1, "--near", 1, "--yes");
  await cutOffAt(1, "reissue", name, "--link", 1, "--yes");
  const { next } = savedCampaign(name).links[0];
  t.like(await succeed("status", name), { counts: { unclaimed: 1 } });
  const [{ url }] = (await succeed("reissue", name, "--link", 1, "--yes")).links;
  t.true(url.endsWith(next.secretKey.slice("ed25519:".length)));
  t.like(await succeed("claim", url, "--to", guest.id), { isComplete: true });
});

test.serial("a claim whose reply was lost does not spend a second use, nor lose the new account's key", async (t) => {
  const name = newCampaign();
  await succeed("create", name, "--count", 1, "--near", 1, "--uses", 3, "--yes");
  const [{ link }] = savedLinks(name);
  await cutOffAt(1, "claim", link, "--to", guest.id);
  t.like(await succeed("claim", link, "--to", guest.id), { usesLeft: 2 });
  const newcomer = chain.freshId();
  await cutOffAt(1, "claim", link, "--new", newcomer);
  const { usesLeft, keyFile } = await succeed("claim", link, "--new", newcomer);
  t.is(usesLeft, 1);
  t.true(existsSync(keyFile));
});

test.serial("a link that is claimed during the refund is shown as claimed", async (t) => {
  const name = newCampaign();
  await succeed("create", name, "--count", 3, "--near", 1, "--yes");
  let claim;
  node.fault = async (method) => {
    if (method === "send_tx")
      await (claim ??= succeed("claim", savedLinks(name)[1].link, "--to", guest.id, "--rpc", chain.rpcUrl));
  };
  t.like(await succeed("refund", name, "--yes"), { links: 2 });
  t.like(await succeed("status", name), {
    links: [{ state: "refunded" }, { state: "claimed" }, { state: "refunded" }],
  });
});

test.serial("deploy finishes after it was cut off between making the account and deploying", async (t) => {
  const args = ["deploy", "--contract", `own.${funder.id}`, "--yes"];
  const before = await funder.balance();
  await cutOffAt(1, ...args);
  const funded = await funder.balance();
  t.true(funded < before);
  t.like(await succeed(...args), { change: "deployed" });
  t.is(await funder.balance(), funded);
});
