// The built files that ship with this package. It runs in Node only.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { LinkdropError } from "./client";
import { trialCodeHash } from "./client/trial";

/** A path inside this package, whether the code runs from its source or from a bundle. */
export function packageFile(...path: string[]): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, "package.json")) && dirname(folder) !== folder) folder = dirname(folder);
  return join(folder, ...path);
}

/** Reads a contract from `build`, by a name such as "linkdrop" or "fixtures/ft". */
export function shippedWasm(name: string): Uint8Array {
  const path = packageFile("build", `${name}.wasm`);
  if (!existsSync(path)) throw new LinkdropError("NotBuilt", `${path} is missing. Run npm run build.`);
  return readFileSync(path);
}

/** An earlier release's trial code if `codeHash` names one, and otherwise this release's. */
export function shippedTrialCode(codeHash?: string): Uint8Array {
  const folder = packageFile("build", "released-trials");
  const released = existsSync(folder) ? readdirSync(folder).map((name) => readFileSync(join(folder, name))) : [];
  return released.find((code) => trialCodeHash(code) === codeHash) ?? shippedWasm("trial");
}
