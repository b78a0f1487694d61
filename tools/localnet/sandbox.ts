import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { setFlagsFromString } from "node:v8";
import { DEFAULT_PORT, parsePort, runCommand } from "./command-line";
import type { Names } from "./node/chain";
import { chooseNames } from "./node/genesis";
import { launch } from "./node/launch";
import { PROTOCOL_VERSION } from "./protocol/config";
import { parseRecord } from "./protocol/json";
import { formatKey, generateKey, parseKey, type PublicKey } from "./protocol/keys";

const USAGE =
  "usage: near-sandbox [--home <dir>] init [--chain-id <id>] [--account-id <root>] | run [--rpc-addr <host:port>]";
/** Optimising a contract takes longer than most tests spend running it. */
const OPTIMISE_LATE = "--wasm-tiering-budget=500000000";
const PARENT_CHECK_MS = 1000;

const OPTIONS = {
  home: { type: "string", default: join(homedir(), ".near") },
  "rpc-addr": { type: "string", default: `127.0.0.1:${DEFAULT_PORT}` },
  "chain-id": { type: "string", default: process.env.LOCALNET_CHAIN_ID || undefined },
  "account-id": { type: "string", default: process.env.LOCALNET_ROOT_ID || undefined },
  version: { type: "boolean" },
  help: { type: "boolean" },
  // Accepted for compatibility: there are no peers, and blocks are always fast.
  "network-addr": { type: "string" },
  fast: { type: "boolean" },
} as const;

/** near-sandbox's command line. */
export function main(args: string[], cacheDir: string): Promise<void> {
  return runCommand("near-sandbox", async () => {
    const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
    const keyFile = join(values.home, "validator_key.json");
    if (values.version) return console.log(`near-sandbox (localnet, protocol ${PROTOCOL_VERSION})`);
    if (values.help) return console.log(USAGE);
    if (positionals.join(" ") === "init")
      return init(values.home, keyFile, chooseNames(values["chain-id"], values["account-id"]));
    if (positionals.join(" ") !== "run") throw new Error(USAGE);

    setFlagsFromString(OPTIMISE_LATE);
    const port = parsePort(values["rpc-addr"].replace(/^.*:/, ""));
    const { rpcUrl } = await launch({ port, ...readKeyFile(keyFile), cacheDir });
    console.log(`Listening on ${rpcUrl}`);
    exitWithParent();
  });
}

function init(home: string, keyFile: string, { chainId, rootId }: Names): void {
  if (existsSync(keyFile)) throw new Error(`${keyFile} already exists; choose another --home`);
  const { publicKey, secretKey } = generateKey();
  const key = { account_id: rootId, chain_id: chainId, public_key: formatKey(publicKey), secret_key: secretKey };
  mkdirSync(home, { recursive: true });
  writeFileSync(keyFile, `${JSON.stringify(key, null, 2)}\n`, { mode: 0o600, flag: "wx" });
}

function readKeyFile(keyFile: string): { rootKey: PublicKey; names: Names } {
  if (!existsSync(keyFile)) throw new Error(`${keyFile} is missing; run init first`);
  const content = parseRecord(readFileSync(keyFile, "utf8")) ?? {};
  const text = (name: string): string | undefined => (typeof content[name] === "string" ? content[name] : undefined);
  const rootKey = parseKey(text("public_key") ?? "");
  if (!rootKey) throw new Error(`${keyFile} holds no valid public_key`);
  return { rootKey, names: chooseNames(text("chain_id"), text("account_id")) };
}

/** A test that crashes never stops its chain. */
function exitWithParent(): void {
  const parent = process.ppid;
  setInterval(() => process.ppid !== parent && process.exit(), PARENT_CHECK_MS);
}
