import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Readable, Writable } from "node:stream";
import { parse } from "csv-parse/sync";
import { run } from "../../src/cli/run.ts";
import { scratchFile, scratchFolder } from "./scratch.js";

/** Runs the command in this process. `answer` is typed at a terminal, and `input` is piped. */
export async function linkdrop(args, { env = {}, input = "", answer } = {}) {
  const text = { stdout: "", stderr: "" };
  const sink = (name) => new Writable({ write: (chunk, _, done) => ((text[name] += chunk), done()) });
  const stdin = Object.assign(Readable.from([answer ?? input]), { isTTY: answer !== undefined });
  const io = { stdin, stdout: sink("stdout"), stderr: sink("stderr"), env: { HOME: scratchFolder(), ...env } };
  const exitCode = await run(args.map(String), io);
  return { exitCode, ...text, json: args.includes("--json") ? JSON.parse(text.stdout) : undefined };
}

/** Someone who has set the command up, through its environment, for one chain, contract and account. */
export function organiser({ rpcUrl, contract, account }) {
  const env = {
    HOME: scratchFolder(),
    LINKDROP_RPC: rpcUrl,
    LINKDROP_CONTRACT: contract.id,
    LINKDROP_ACCOUNT: account.id,
    LINKDROP_SECRET_KEY: account.key.secretKey,
  };
  const attempt = (...args) => linkdrop(args, { env });
  async function succeed(...args) {
    const result = await attempt(...args, "--json");
    if (result.exitCode !== 0) throw new Error(`Exit code ${result.exitCode}: ${result.stdout}${result.stderr}`);
    return result.json;
  }
  return { env, attempt, succeed };
}

/** A name for a campaign, in a folder of its own. */
export const newCampaign = () => join(scratchFolder(), "party");

export const savedCampaign = (name) => JSON.parse(readFileSync(`${name}.campaign.json`, "utf8"));

export const savedLinks = (name) => parse(readFileSync(`${name}.links.csv`), { bom: true, columns: true });

export const dropFile = (spec) => scratchFile("drop.json", JSON.stringify(spec));

export const warningCodes = ({ warnings = [] }) => warnings.map(({ code }) => code);

let bundle;

/** Runs the command as a process of its own. */
export async function spawnLinkdrop(args, { env, cwd } = {}) {
  const script = await (bundle ??= import("./bundle.ts").then(({ bundleCommand }) => bundleCommand()));
  const child = spawn(process.execPath, [script, ...args.map(String)], { env, cwd, stdio: ["ignore", "pipe", "pipe"] });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (output += chunk));
  const ended = once(child, "close").then(([exitCode, signal]) => ({ exitCode, signal, output }));
  return { child, ended };
}
