import { once } from "node:events";
import { copyFileSync } from "node:fs";
import { createServer } from "node:http";
import test from "ava";
import { historyUrlOf } from "../../src/campaign/index.ts";
import { claimLink, createClient, findClaims } from "../../src/client/index.ts";
import { startFaultyNode } from "../client/faulty-node.js";
import { NEAR, startChain } from "../support/index.js";
import { linkdrop, newCampaign, organiser, savedCampaign, warningCodes } from "./support.js";

const chain = await startChain();
const [drops, ft, funder, ...guests] = await Promise.all([
  chain.deployLinkdrop(),
  chain.deployFt(),
  chain.createAccount("funder"),
  ...Array.from({ length: 4 }, () => chain.createAccount()),
]);
await ft.mint(funder, 1000_000_000n);
await chain.harden({ seed: 1, blockMs: 20 });
const { env, succeed } = organiser({ rpcUrl: chain.rpcUrl, contract: drops, account: funder });
const visitor = createClient({ contractId: drops.id, rpcUrl: chain.rpcUrl });
const CALM = { lagBlocks: 0, lossRate: 0, badGatewayRate: 0 };
const CLAIMERS = [...guests.map(({ id }) => [id]), []];

/** Five links. Two are claimed on their own, and two while the other's claim is in flight. */
async function claimedCampaign() {
  const name = newCampaign();
  await succeed("create", name, "--count", 5, "--near", 1, "--ft", `${ft.id}:1`, "--yes");
  const claim = (index) => claimLink(visitor, { ...savedCampaign(name).links[index], accountId: guests[index].id });
  await claim(0);
  await chain.waitBlocks(40);
  await claim(1);
  await Promise.all([claim(2), chain.waitBlocks(2).then(() => claim(3))]);
  return name;
}

const original = await claimedCampaign();
await chain.provider.fastForward(5000);
test.after.always(() => chain.stop());

/** The campaign as it was before any search. */
function unsearched() {
  const name = newCampaign();
  copyFileSync(`${original}.campaign.json`, `${name}.campaign.json`);
  return name;
}

const status = (name, rpcUrl, ...flags) => succeed("status", name, "--rpc", rpcUrl, ...flags);
const claimersIn = ({ links }) => links.map(({ claimedBy = [] }) => claimedBy);
const asked = async (pool, method) => (await pool.requests()).filter((request) => request.method === method);
const isOfThePast = (method, params) => method === "chunk" || typeof params.block_id === "number";

async function startPool(t, settings) {
  const pool = await chain.startPool(settings);
  t.teardown(() => pool.stop());
  return pool;
}

async function startNode(t, fault) {
  const node = await startFaultyNode(chain.rpcUrl);
  t.teardown(node.stop);
  return Object.assign(node, { fault });
}

/** The pool's history service, with each reply's text passed through `alter`, and `fields` added to each request. */
async function startAlteredService(t, pool, alter, fields) {
  const received = [];
  const server = createServer(async (request, response) => {
    const given = JSON.parse(Buffer.concat(await request.toArray()));
    received.push({ headers: request.headers, body: given });
    const body = JSON.stringify({ ...given, ...fields });
    const headers = { "content-type": "application/json" };
    const reply = await fetch(new URL(request.url, pool.historyUrl), { method: "POST", headers, body });
    response.end(alter(await reply.text(), response));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  t.teardown(() => server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}`, received };
}

test.serial("the public history service is chosen only with a network's usual node", (t) => {
  t.is(historyUrlOf({ network: "mainnet" }, {}), "https://tx.main.fastnear.com");
  t.is(historyUrlOf({ network: "mainnet" }, { history: false }), undefined);
  t.is(historyUrlOf({ network: "localnet" }, {}), undefined);
  const own = { network: "testnet", rpcUrl: chain.rpcUrl };
  t.is(historyUrlOf(own, {}), undefined);
  t.is(historyUrlOf(own, { history: "http://127.0.0.1:1" }), "http://127.0.0.1:1");
});

test.serial("claimers are found in one shard's chunks, and are not searched for twice", async (t) => {
  const [name, pool] = [unsearched(), await startPool(t, CALM)];
  t.deepEqual(claimersIn(await status(name, pool.url)), CLAIMERS);
  const blocks = (await asked(pool, "block")).filter(({ params }) => params.block_id);
  t.true((await asked(pool, "chunk")).length <= blocks.length);
  t.deepEqual(await asked(pool, "/v0/account"), []);

  const node = await startNode(t, () => {});
  t.deepEqual(claimersIn(await status(name, node.url)), CLAIMERS);
  t.false(node.requests.some(({ method, params }) => isOfThePast(method, params)));
});

test.serial("claimers are found through nodes that lag, fail and lack the shard", async (t) => {
  const pool = await startPool(t, { seed: 3, untrackedShardRate: 0.1 });
  t.deepEqual(claimersIn(await status(unsearched(), pool.url, "--claimers")), CLAIMERS);
});

test.serial("a search that is cut off keeps what it found, and the next goes on from there", async (t) => {
  const name = unsearched();
  let lookups = 0;
  const node = await startNode(t, (method) => (method === "tx" && ++lookups > 1 ? "drop-request" : undefined));
  const first = await status(name, node.url, "--tries", 1);
  t.deepEqual([claimersIn(first), warningCodes(first)], [[CLAIMERS[0], [], [], [], []], ["ClaimersUnsearched"]]);

  const [{ searched }] = savedCampaign(name).drops;
  Object.assign(node, { fault() {}, requests: [] });
  t.deepEqual(claimersIn(await status(name, node.url)), CLAIMERS);
  t.false(node.requests.some(({ method, params }) => method === "query" && params.block_id <= searched.height));
});

test.serial("a pruned node that overstates its blocks is soon given up, and another source tried later", async (t) => {
  const [name, pool] = [unsearched(), await startPool(t, { ...CALM, keptBlocks: 1000, overstatedBlocks: 3000 })];
  t.deepEqual(warningCodes(await status(name, pool.url)), ["ClaimersMissed"]);
  t.true((await pool.requests()).length < 60);
  t.deepEqual(warningCodes(await status(name, pool.url)), []);
  t.deepEqual(claimersIn(await status(name, pool.url, "--claimers", "--history", pool.historyUrl)), CLAIMERS);
  t.false("missed" in savedCampaign(name).drops[0]);
});

test.serial("a node that has dropped some of the claims shows the rest", async (t) => {
  const [first] = await findClaims(visitor, { dropId: savedCampaign(original).drops[0].id });
  const gone = { error: { cause: { name: "GARBAGE_COLLECTED_BLOCK" } } };
  // The node drops one more block between showing it and being asked for its shards.
  const edgeFor = (method) => first.height + (method === "EXPERIMENTAL_protocol_config" ? 33 : 30);
  const node = await startNode(t, (method, params) => (params.block_id < edgeFor(method) ? gone : undefined));
  const result = await status(unsearched(), node.url);
  t.deepEqual([claimersIn(result), warningCodes(result)], [[[], ...CLAIMERS.slice(1)], ["ClaimersMissed"]]);
  const count = (wanted) => node.requests.filter(({ method }) => method === wanted).length;
  t.true(count("chunk") <= count("block"));
});

test.serial(
  "the history service finds the same claims with no block read, and is told only public facts",
  async (t) => {
    const pool = await startPool(t, CALM);
    const service = await startAlteredService(t, pool, (text) => text);
    const dropId = savedCampaign(original).drops[0].id;
    const client = createClient({ contractId: drops.id, rpcUrl: pool.url, headers: { "x-api-key": "secret" } });
    const claims = await findClaims(client, { dropId, historyUrl: service.url });
    t.deepEqual(await asked(pool, "chunk"), []);
    t.deepEqual(new Set(claims), new Set(await findClaims(visitor, { dropId })));
    t.deepEqual(
      service.received.map(({ headers, body }) => [headers["x-api-key"], ...Object.keys(body)]),
      [
        [undefined, "account_id", "is_signer", "from_tx_block_height", "desc", "limit"],
        [undefined, "tx_hashes"],
      ],
    );
  },
);

test.serial("the history service's pages may part claims that overlap", async (t) => {
  const pool = await startPool(t, CALM);
  const service = await startAlteredService(t, pool, (text) => text, { limit: 3 });
  t.deepEqual(claimersIn(await status(unsearched(), pool.url, "--history", service.url)), CLAIMERS);
  t.true((await asked(pool, "/v0/account")).length > 1);
  t.deepEqual(await asked(pool, "chunk"), []);
});

const withList = (change) => (text) => {
  const reply = JSON.parse(text);
  return reply.account_txs ? JSON.stringify({ ...reply, ...change(reply.account_txs) }) : text;
};
const BAD_SERVICES = {
  "is no such service": () => "<html>",
  "is down": (_, response) => void response.writeHead(503),
  "leaves a claim out": withList((rows) => ({ account_txs: rows.toSpliced(-4, 1) })),
  "pages for ever": withList((rows) => ({ account_txs: rows.slice(0, 1), resume_token: "1" })),
  "gives heights that are yet to come": (text) => text.replace(/"block_height":\d+/g, '"block_height":999999999'),
  "gives a name that is no account": (text) => text.replaceAll(guests[0].id, "=cmd()"),
};

for (const [fault, alter] of Object.entries(BAD_SERVICES)) {
  test.serial(`the blocks are read when the history service ${fault}`, async (t) => {
    const service = await startAlteredService(t, await startPool(t, CALM), alter);
    t.deepEqual(claimersIn(await status(unsearched(), chain.rpcUrl, "--history", service.url)), CLAIMERS);
  });
}

test.serial("a history service's redirect is not followed", async (t) => {
  const [pool, elsewhere] = [await startPool(t, CALM), await startPool(t, CALM)];
  const location = `${elsewhere.historyUrl}/v0/account`;
  const service = await startAlteredService(t, pool, (_, response) => void response.writeHead(307, { location }));
  t.deepEqual(claimersIn(await status(unsearched(), chain.rpcUrl, "--history", service.url)), CLAIMERS);
  t.deepEqual(await elsewhere.requests(), []);
});

test.serial("a refund reads no history until the money is back, and keeps the closed drop's claimers", async (t) => {
  const [name, pool] = [await claimedCampaign(), await startPool(t, CALM)];
  await succeed("refund", name, "--yes", "--rpc", pool.url);
  t.deepEqual(claimersIn(savedCampaign(name)), CLAIMERS);
  const requests = await pool.requests();
  const lastSent = requests.findLastIndex(({ method }) => method === "send_tx");
  t.false(requests.slice(0, lastSent).some(({ method, params }) => isOfThePast(method, params)));
});

test.serial("a refund succeeds on a node that shows no history, and status finds the claimers after it", async (t) => {
  const name = unsearched();
  const node = await startNode(t, (method, params) => (isOfThePast(method, params) ? "garbage" : undefined));
  const { exitCode, json, stderr } = await linkdrop(
    ["refund", name, "--yes", "--json", "--rpc", node.url, "--tries", 2],
    { env },
  );
  t.is(exitCode, 0);
  t.true(BigInt(json.near) > NEAR);
  t.regex(stderr, /Who made 4 claims is not known yet[^]*linkdrop status \S+ --claimers/);
  t.deepEqual(claimersIn(await status(name, chain.rpcUrl)), CLAIMERS);
});

test.serial("the command says once that it slows to a node's rate limit", async (t) => {
  const pool = await startPool(t, CALM);
  await pool.pin({ fault: "429", count: 3 });
  const { stderr, json } = await linkdrop(["status", original, "--summary", "--json", "--rpc", pool.url], { env });
  t.deepEqual(
    [stderr.match(/limits requests|does not answer/g), warningCodes(json)],
    [["limits requests"], ["RateLimited"]],
  );
});
