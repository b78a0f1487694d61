// docs/walkthrough.md, command by command, on a harsh loopback chain that stands in for testnet.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createRequire } from "node:module";
import { createInterface } from "node:readline";
import test from "ava";
import { scratchFolder } from "../cli/scratch.js";
import { linkdrop } from "../cli/support.js";
import { codeBlocks, read } from "../docs/pages.js";
import { near } from "../support/index.js";
import { nearCli } from "../support/near-cli.js";
import { prepareAccount, press } from "../web/pages/visitor.js";
import { hasBrowser } from "../web/support/index.js";
import { reaches, startTestnet } from "./harsh-testnet.js";

const PAGE = "docs/walkthrough.md";
const PAGE_HOST = "127.0.0.1:8000";
const ESBUILD = createRequire(import.meta.url).resolve("esbuild/bin/esbuild");

/** Runs the page's server on any free port, and gives its host. It stops when its input ends. */
async function serve(t, args) {
  const server = spawn(
    ESBUILD,
    args.map((arg) => arg.replace(PAGE_HOST, "127.0.0.1:0")),
  );
  t.teardown(() => (server.stdin.end(), once(server, "exit")));
  for await (const line of createInterface(server.stderr)) {
    const host = /127\.0\.0\.1:\d+/.exec(line)?.[0];
    if (host) return host;
  }
  throw new Error("esbuild did not serve the page.");
}

if (hasBrowser(test, "the walk-through")) {
  const { chain, harden, stop } = await startTestnet();
  // In place of the faucet, the account starts with exactly what the page says that it needs.
  const startingBalance = near(/you\sneed\s(\d+)\sNEAR/.exec(read(PAGE))[1]);
  const organiser = await chain.createAccount("example", { balance: startingBalance });
  const { pool, open } = await harden({});
  test.after.always(stop);
  const cli = nearCli(chain);
  process.chdir(scratchFolder());

  test("the walk-through leads from an empty account to a claimed link and a refund", async (t) => {
    const env = { HOME: cli.home };
    const printed = {};
    let pageHost;

    async function runLinkdrop(args) {
      const typed = args.map((arg) => arg.replace(PAGE_HOST, pageHost));
      // Naming the node is all that differs from the page.
      const node = args[0] === "links" ? [] : ["--rpc", pool.url];
      const { exitCode, stdout, stderr } = await linkdrop([...typed, ...node], { env, answer: "y\n" });
      t.is(exitCode, 0, `linkdrop ${args[0]}: ${stdout}${stderr}`);
      return stdout;
    }

    async function claimAsAda(link) {
      const page = await open(t, link);
      await reaches(page, "You have a gift");
      await prepareAccount(page, "ada");
      await press(page, "Create the account");
      await reaches(page, "Your account is ready");
    }

    for (const line of codeBlocks(PAGE, "sh").join("").trim().split("\n")) {
      const [program, ...args] = line.replace(/^npx /, "").split(" ");
      if (program === "export") Object.assign(env, Object.fromEntries(args.map((pair) => pair.split("="))));
      else if (args.includes("--useFaucet")) cli.logIn(organiser);
      else if (program === "near") printed[args[0]] = await cli.run(args);
      else if (program === "esbuild") pageHost = await serve(t, args);
      else if (program === "linkdrop") printed[args[0]] = await runLinkdrop(args);
      else t.fail(`This test cannot run: ${line}`);
      if (args[0] === "links") await claimAsAda(printed.links.trim());
    }

    t.regex(printed.state, /formattedAmount: '8'/);
    t.regex(printed.status, /\b1 claimed/);
    t.regex(printed.status, /\b2 unclaimed/);
    await chain.waitBlocks(10);
    const drops = chain.account("drops.example.testnet");
    t.is(await chain.account("ada.testnet").balance(), near("0.25"));
    t.like(await drops.view("get_solvency"), { owed: "0", solvent: true });
    const spent = startingBalance - (await organiser.balance()) - (await drops.balance()) - near("0.25");
    t.true(spent > 0n && spent < near("0.05"), `gas and two new accounts cost ${spent} yoctoNEAR`);
  });
}
