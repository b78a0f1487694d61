// The built files that ship with this package. It runs in Node only.
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { LinkdropError } from "./client";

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
