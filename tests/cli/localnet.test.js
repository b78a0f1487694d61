import { once } from "node:events";
import { join } from "node:path";
import test from "ava";
import { scratchFolder } from "./scratch.js";
import { savedLinks, spawnLinkdrop } from "./support.js";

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
