// Every test file starts a chain, so the sources are bundled once and the bundle is kept under their hash.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, renameSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

const STALE_MS = 3_600_000;
const sources = fileURLToPath(new URL("..", import.meta.url));
const project = join(sources, "..", "..");

const fingerprint = createHash("sha256").update(readFileSync(join(project, "package.json")));
for (const folder of [sources, join(sources, "..", "wasm")]) {
  for (const file of readdirSync(folder, { recursive: true }).sort()) {
    if (/\.(ts|js|json)$/.test(file)) fingerprint.update(file).update(readFileSync(join(folder, file)));
  }
}
const cacheRoot = join(project, ".cache", "localnet");
const cacheDir = join(cacheRoot, fingerprint.digest("hex").slice(0, 16));
const bundle = join(cacheDir, "sandbox.mjs");

if (!existsSync(bundle)) {
  const { build, stop } = await import("esbuild");
  // Another chain may be bundling at the same moment.
  const outfile = `${bundle}.${process.pid}`;
  await build({ entryPoints: [join(sources, "sandbox.ts")], outfile, bundle: true, platform: "node", format: "esm" });
  await stop();
  renameSync(outfile, bundle);
  for (const other of readdirSync(cacheRoot).map((name) => join(cacheRoot, name))) {
    const written = statSync(other, { throwIfNoEntry: false })?.mtimeMs;
    if (Date.now() - written > STALE_MS) rmSync(other, { recursive: true, force: true });
  }
}

const { main } = await import(pathToFileURL(bundle).href);
await main(process.argv.slice(2), join(cacheDir, "contracts"));
