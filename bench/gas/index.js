// npm run bench. docs/costs.md describes the method and holds the figures.
import { execFileSync } from "node:child_process";
import { parseArgs } from "node:util";
import { checkBaseline, printCosts, updateBaseline } from "./costs.js";
import { checkGrowth } from "./growth.js";
import { printMargins } from "./margins.js";
import { OPERATIONS } from "./operations.js";
import { printProfile } from "./profile.js";
import { printSettingUp } from "./setting-up.js";

const USAGE = `Usage: npm run bench [-- <option>]
  (none)            gas, NEAR and size of each operation
  --check           fail if a figure is over 2% above bench/gas/baseline.json
  --update          write that baseline
  --growth          costs with 100,000 links and with large drops, and 1,000 claims at once
  --margins <file>  how much of their gas the callbacks needed, in a LOCALNET_RECORD file
  --profile <op>    where an operation's gas goes: ${OPERATIONS.map(({ id }) => id).join(", ")}`;

function fail(message) {
  console.error(`${message}\n\n${USAGE}`);
  process.exit(2);
}

function readOptions() {
  const [flag, text] = [{ type: "boolean" }, { type: "string" }];
  try {
    return parseArgs({ options: { check: flag, update: flag, growth: flag, profile: text, margins: text } }).values;
  } catch (error) {
    return fail(error.message);
  }
}

function build(...args) {
  execFileSync(process.execPath, ["--import=tsx", "scripts/build.ts", ...args], {
    stdio: ["ignore", "ignore", "inherit"],
  });
}

const options = readOptions();
const profiled = OPERATIONS.find(({ id }) => id === options.profile);
if (options.profile !== undefined && profiled === undefined) fail(`There is no operation "${options.profile}".`);

// Keypom's figures come from NEAR's VM with no trie beneath it.
process.env.LOCALNET_TRIE_NODES ??= "0";
build("--for-tests");

if (profiled) {
  build("--names", "linkdrop");
  await printProfile(profiled);
} else if (options.margins) await printMargins(options.margins);
else if (options.check) process.exitCode = (await checkBaseline()) ? 0 : 1;
else if (options.growth) process.exitCode = (await checkGrowth()) ? 0 : 1;
else if (options.update) await updateBaseline();
else {
  await printCosts();
  await printSettingUp();
}
