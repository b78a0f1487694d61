import { once } from "node:events";
import { join } from "node:path";
import test from "ava";
import { createClient, rpc, view } from "../../src/client/index.ts";
import { readWasm } from "../support/index.js";
import { scratchFolder } from "./scratch.js";
import { linkdrop, savedLinks, spawnLinkdrop } from "./support.js";

test("linkdrop localnet is all that create, status and the claim page need", async (t) => {
  const cwd = scratchFolder();
  const place = { cwd, env: { HOME: cwd } };
  const chain = await spawnLinkdrop(["localnet", "--port", 0, "--json"], place);
  t.teardown(() => chain.child.kill());
  const { rpcUrl, pageUrl } = JSON.parse((await once(chain.child.stdout, "data"))[0]);
  const finished = async (...args) => (await spawnLinkdrop(args, place)).ended;

  const created = await finished("create", "--count", 2, "--near", 1, "--rpc", rpcUrl, "--yes");
  t.is(created.exitCode, 0, created.output);
  const [{ link }] = savedLinks(join(cwd, "linkdrop"));
  t.true(link.startsWith(`${pageUrl}#drops.test.near/`));
  t.false(created.output.includes(link.split("/").at(-1)), "a log gets no secret");
  t.true((await (await fetch(link)).text()).includes(rpcUrl));
  t.regex((await finished("status")).output, /2 links: 2 unclaimed/);

  chain.child.kill("SIGINT");
  t.like(await chain.ended, { exitCode: 0 });
});

test("with --harsh, it prints a rationed pool in front of timed blocks, testnet's registrar and hard tokens", async (t) => {
  const cwd = scratchFolder();
  const flags = ["--harsh", "--seed", 5, "--requests-per-minute", 2, "--port", 0, "--json"];
  const chain = await spawnLinkdrop(["localnet", ...flags], { cwd, env: { HOME: cwd } });
  t.teardown(() => chain.child.kill());
  const world = JSON.parse((await once(chain.child.stdout, "data"))[0]);
  const { rpcUrl, chainUrl, historyUrl, pageUrl, accountId: account_id } = world;

  const statusOf = async () => (await fetch(`${rpcUrl}/status`).catch(() => null))?.status;
  t.not(await statusOf(), 429, "the set-up went round the pool");
  t.not(await statusOf(), 429);
  t.is(await statusOf(), 429);
  t.is(Number(new URL(pageUrl).port), Number(new URL(rpcUrl).port) + 1);
  t.true((await (await fetch(pageUrl)).text()).includes(`connect-src ${rpcUrl};`));

  const client = createClient({ rpcUrl: chainUrl, contractId: world.contractId });
  const ask = (contractId, method) => view(client, { contractId, method, args: { account_id } });
  t.is((await rpc(client, "block", { finality: "final" })).chunks.length, 10);
  const root = await rpc(client, "query", { request_type: "view_code", account_id: "test.near", finality: "final" });
  t.true(root.code_base64 === readWasm("fixtures/registrar").toString("base64"));
  t.is(await ask(world.slowTokenId, "ft_balance_of"), "1000000000000");
  t.is(await ask(world.tokenWithoutBoundsId, "ft_balance_of"), "1000000000000");
  await t.throwsAsync(ask(world.tokenWithoutBoundsId, "storage_balance_bounds"));
  t.is(await ask(world.slowNftId, "nft_supply_for_owner"), "20");

  const body = JSON.stringify({ account_id, is_real_receiver: true });
  const history = await fetch(`${historyUrl}/v0/account`, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body,
  });
  t.is((await history.json()).txs_count, 1);

  chain.child.kill("SIGINT");
  t.like(await chain.ended, { exitCode: 0 });
});

test("a seed without --harsh is refused", async (t) => {
  const { exitCode, stderr } = await linkdrop(["localnet", "--port", 0, "--seed", 1]);
  t.is(exitCode, 2);
  t.regex(stderr, /--seed and --requests-per-minute need --harsh/);
});
