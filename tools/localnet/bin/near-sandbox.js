// Every test file starts a chain, so the sources are bundled once and the bundle is kept under their hash.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

const sources = fileURLToPath(new URL("..", import.meta.url));
const project = join(sources, "..", "..");

const fingerprint = createHash("sha256").update(readFileSync(join(project, "package.json")));
for (const file of readdirSync(sources, { recursive: true }).sort()) {
  if (/\.(ts|js|json)$/.test(file)) fingerprint.update(file).update(readFileSync(join(sources, file)));
}
const cacheDir = join(project, ".cache", "localnet", fingerprint.digest("hex").slice(0, 16));
const bundle = join(cacheDir, "sandbox.mjs");

if (!existsSync(bundle)) {
  const { build, stop } = await import("esbuild");
  // Another chain may be bundling at the same moment.
  const outfile = `${bundle}.${process.pid}`;
  await build({ entryPoints: [join(sources, "sandbox.ts")], outfile, bundle: true, platform: "node", format: "esm" });
  await stop();
  renameSync(outfile, bundle);
}

const { main } = await import(pathToFileURL(bundle).href);
await main(process.argv.slice(2), cacheDir);
