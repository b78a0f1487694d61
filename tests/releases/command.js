// A checkout's command, run in a folder of its own.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { linkdrop } from "../cli/support.js";
import { startFaultyNode } from "../client/faulty-node.js";
import { commandOf } from "./surface/checkout.js";

export const TODAY = fileURLToPath(new URL("../..", import.meta.url));

/** Commands are given as one line, which is split at spaces. */
export function commandIn(checkout, folder, { rpcUrl, contractId, account }) {
  const env = {
    HOME: folder,
    LINKDROP_RPC: rpcUrl,
    LINKDROP_CONTRACT: contractId,
    LINKDROP_ACCOUNT: account.id,
    LINKDROP_SECRET_KEY: account.key.secretKey,
  };

  function start(line) {
    const options = { cwd: folder, env, stdio: ["ignore", "pipe", "ignore"] };
    const child = spawn(process.execPath, [commandOf(checkout), ...line.split(" ")], options);
    let stdout = "";
    child.stdout.setEncoding("utf8").on("data", (text) => (stdout += text));
    return { child, ended: once(child, "close").then(([exitCode]) => ({ exitCode, stdout })) };
  }

  /** Today's command runs in this process, which is far quicker, so tests that use this must be serial. */
  async function attempt(line) {
    if (checkout !== TODAY) return start(line).ended;
    process.chdir(folder);
    return linkdrop(line.split(" "), { env }).finally(() => process.chdir(TODAY));
  }

  async function succeed(line) {
    const { exitCode, stdout } = await attempt(`${line} --json`);
    if (exitCode !== 0) throw new Error(`linkdrop ${line} ended with ${exitCode}: ${stdout}`);
    return JSON.parse(stdout);
  }

  /** Holds the command at its `nth` call of `method`, which the chain may get or not. Runs `meanwhile`, then kills it. */
  async function killAt(line, { method, nth = 1, reachesChain, meanwhile }) {
    const node = await startFaultyNode(rpcUrl);
    const { child, ended } = start(`${line} --rpc ${node.url}`);
    const held = new Promise((resolve) => {
      node.fault = async (rpcMethod, params) => {
        if (rpcMethod !== "send_tx" || !atob(params.signed_tx_base64).includes(method) || --nth > 0) return;
        if (reachesChain) await account.chain.provider.sendJsonRpc(rpcMethod, { ...params, wait_until: "FINAL" });
        resolve();
        return new Promise(() => {});
      };
    });
    try {
      const early = await Promise.race([held, ended]);
      if (early) throw new Error(`linkdrop ${line} ended with ${early.exitCode} before it called ${method}`);
      return await meanwhile?.();
    } finally {
      child.kill("SIGKILL");
      await ended;
      node.stop();
    }
  }

  return { start, attempt, succeed, killAt };
}

/** The campaigns whose `create` was killed when a release was recorded, each at its second call of `method`. */
export const KILLED_CREATIONS = ["ft_transfer_call", "add_keys"].flatMap((method) => [
  { name: `before-${method}`, method, reachesChain: false },
  { name: `after-${method}`, method, reachesChain: true },
]);
