// Runs the near-cli commands that the docs give, against a test chain that stands in for testnet.
import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

const PROJECT = fileURLToPath(new URL("../..", import.meta.url));
const NEAR_CLI = createRequire(import.meta.url).resolve("near-cli/bin/near-cli.js");
/** Not `login` or the faucet, which leave the machine, and not near-cli-rs, whose commands start with a noun. */
const COMMAND = /^(?:npx )?near ((?:create-account|deploy|call|view) (?!.*--useFaucet).*)$/gm;

/** Each command in a Markdown file, as its list of arguments. */
export function commandsIn(path) {
  const text = readFileSync(join(PROJECT, path), "utf8").replace(/\\\r?\n/g, " ");
  const wordsOf = (line) => Array.from(line.matchAll(/'([^']*)'|(\S+)/g), ([, quoted, bare]) => quoted ?? bare);
  return Array.from(text.matchAll(COMMAND), ([, line]) => wordsOf(line));
}

export function nearCli(chain) {
  const home = mkdtempSync(join(tmpdir(), "near-cli-"));
  const keyFolder = join(home, ".near-credentials", "testnet");
  mkdirSync(keyFolder, { recursive: true });
  process.once("exit", () => rmSync(home, { recursive: true }));
  const env = {
    HOME: home,
    USERPROFILE: home,
    NEAR_TESTNET_RPC: chain.rpcUrl,
    NEAR_MAINNET_RPC: chain.rpcUrl,
    NO_UPDATE_NOTIFIER: "1",
  };

  return {
    home,
    logIn({ id, key }) {
      const credentials = { account_id: id, public_key: key.publicKey, private_key: key.secretKey };
      writeFileSync(join(keyFolder, `${id}.json`), JSON.stringify(credentials));
    },
    async run(args) {
      return (await promisify(execFile)(process.execPath, [NEAR_CLI, ...args], { cwd: PROJECT, env })).stdout;
    },
  };
}
