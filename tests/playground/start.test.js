import { spawn } from "node:child_process";
import { fileURLToPath } from "node:url";
import test from "ava";
import {
  createClient,
  parseCrowdCode,
  parseLink,
  pickPosterLink,
  watchKiosk,
  previewLink,
} from "../../src/client/index.ts";

test("npm start serves the pages and prints links that are live on its chain", async (t) => {
  const script = fileURLToPath(new URL("../../src/playground/start/main.ts", import.meta.url));
  const child = spawn(process.execPath, ["--import=tsx", script], { stdio: ["ignore", "pipe", "inherit"] });
  t.teardown(() => child.kill());
  let output = "";
  for await (const text of child.stdout.setEncoding("utf8")) if ((output += text).includes("Ctrl+C")) break;
  t.regex(output, /Ctrl\+C/);

  const [, rpcUrl] = /The chain is at (\S+)\. /.exec(output);
  const client = createClient({ rpcUrl, contractId: "drops.test.near" });
  const [refusals, crowds] = [[], {}];
  for (const url of output.match(/http:\S+#\S+/g)) {
    t.true((await (await fetch(url)).text()).includes(`connect-src ${new URL(rpcUrl).origin};`));
    if (url.includes("/poster-")) crowds.poster = await pickPosterLink(client, parseCrowdCode("poster", url));
    else if (url.includes("kiosk.html")) crowds.kiosk = await watchKiosk(client, parseCrowdCode("kiosk", url))();
    else if (!url.includes("door.html")) refusals.push((await previewLink(client, parseLink(url))).refusal?.code);
  }
  t.like(crowds, { poster: { contractId: "drops.test.near" }, kiosk: { number: 1, left: 5 } });
  t.is(refusals.length, 8);
  t.deepEqual(refusals.filter(Boolean), ["DropNotStarted"]);

  const [, dashboardUrl] = /dashboard.*(http:\S+)/.exec(output);
  t.not(new URL(dashboardUrl).port, new URL(output.match(/http:\S+#/)[0]).port);
  t.regex(await (await fetch(dashboardUrl)).text(), /Test wallet/);
});
