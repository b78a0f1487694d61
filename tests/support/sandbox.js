import { accessSync, constants, mkdtempSync, realpathSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { Worker } from "near-workspaces";

const BINARY_NAME = "near-sandbox";
const EMBEDDED_CHAIN = fileURLToPath(new URL(`../../tools/localnet/bin/${BINARY_NAME}`, import.meta.url));

const binary = resolve(process.env.NEAR_SANDBOX || EMBEDDED_CHAIN);

export const usesRealNode = realpathSync(binary) !== realpathSync(EMBEDDED_CHAIN);

/** near-workspaces takes a folder and looks in it for a fixed name, so a binary with another name gets a link. */
function folderOfferingBinary() {
  if (basename(binary) === BINARY_NAME) return dirname(binary);
  const folder = mkdtempSync(join(tmpdir(), "near-sandbox-"));
  symlinkSync(binary, join(folder, BINARY_NAME));
  process.once("exit", () => rmSync(folder, { recursive: true }));
  return folder;
}

let lastStart = Promise.resolve();

/** Starts the embedded chain, or the node that NEAR_SANDBOX names. */
export function startWorker(names = {}) {
  // The names reach the chain through this process's environment, so chains start one at a time.
  const started = lastStart.then(() => startNamed(names));
  lastStart = started.catch(() => {});
  return started;
}

async function startNamed({ chainId, rootId }) {
  if (usesRealNode && (chainId ?? rootId)) throw new Error("Only the embedded chain takes a chainId or a rootId.");
  // If the file were missing, near-workspaces would go and download a node.
  accessSync(binary, constants.X_OK);
  process.env.NEAR_SANDBOX_BIN_PATH = binary;
  process.env.NEAR_SANDBOX_BINARY_PATH = folderOfferingBinary();
  Object.assign(process.env, { LOCALNET_CHAIN_ID: chainId ?? "", LOCALNET_ROOT_ID: rootId ?? "" });
  try {
    return await Worker.init({ network: "sandbox", rm: true, ...(rootId && { rootAccountId: rootId }) });
  } finally {
    delete process.env.LOCALNET_CHAIN_ID;
    delete process.env.LOCALNET_ROOT_ID;
  }
}
