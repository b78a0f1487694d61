import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";

const root = join(import.meta.dirname, "..", "..");

/**
 * Bundles the command, which then starts several times faster than its source does, and gives the script's path. The
 * bundle lies inside the package, so that it finds its dependencies, and is removed when this process ends.
 */
export async function bundleCommand(): Promise<string> {
  mkdirSync(join(root, ".cache"), { recursive: true });
  const outdir = mkdtempSync(join(root, ".cache", "cli-"));
  process.on("exit", () => rmSync(outdir, { recursive: true, force: true }));
  const forNode = { packages: "external", platform: "node", format: "esm" } as const;
  await build({ entryPoints: [join(root, "src/cli/bin.ts")], outdir, bundle: true, splitting: true, ...forNode });
  return join(outdir, "bin.js");
}
