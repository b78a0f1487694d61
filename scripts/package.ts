// Builds all that the package ships. With arguments, it leaves dist/ alone and passes them to the contracts' build.
// It prints to stderr only, because `npm pack` prints the file's name to stdout.
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { isBuiltin } from "node:module";
import { join } from "node:path";
import { build, type Metafile } from "esbuild";
import { writeDeclarations } from "./package-types";

const root = join(import.meta.dirname, "..");
const dist = join(root, "dist");

interface Manifest {
  files: string[];
  dependencies: Record<string, string>;
  peerDependencies?: Record<string, string>;
}
const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8")) as Manifest;

/** What the package's `exports` point at. */
const LIBRARIES = {
  index: "src/client/index.ts",
  campaign: "src/campaign/index.ts",
  trial: "src/client/trial/index.ts",
  "wallet-selector": "src/client/trial/wallet-selector.ts",
  localnet: "tools/localnet/index.ts",
};

function runScript(name: string, ...args: string[]): void {
  const script = join(import.meta.dirname, name);
  const { status } = spawnSync(process.execPath, ["--import=tsx", script, ...args], { cwd: root, stdio: [0, 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

/** An import of a development dependency works in the checkout and nowhere else. */
function undeclaredImports({ outputs }: Metafile): string[] {
  const declared = { ...manifest.dependencies, ...manifest.peerDependencies };
  const imported = Object.values(outputs).flatMap(({ imports }) => imports.filter(({ external }) => external));
  const names = imported.flatMap(({ path }) => (isBuiltin(path) ? [] : (/^(?:@[^/]+\/)?[^/]+/.exec(path) ?? [])));
  return [...new Set(names)].filter((name) => !Object.hasOwn(declared, name));
}

/** A campaign names its trial code by hash, so one that an earlier release began may still have to publish that code. */
function copyReleasedTrialCode(): void {
  const recorded = join(root, "tests/releases/recorded");
  for (const release of readdirSync(recorded)) {
    cpSync(join(recorded, release, "trial.wasm"), join(root, "build/released-trials", `${release}.wasm`));
  }
}

async function buildDist(): Promise<void> {
  rmSync(dist, { recursive: true, force: true });
  // One build with shared chunks, so that every entry point has the same LinkdropError.
  const { metafile } = await build({
    absWorkingDir: root,
    entryPoints: { ...LIBRARIES, cli: "src/cli/bin.ts" },
    outdir: dist,
    chunkNames: "chunks/[name]-[hash]",
    bundle: true,
    splitting: true,
    packages: "external",
    platform: "node",
    format: "esm",
    target: "es2022",
    metafile: true,
  });
  await writeDeclarations(root, Object.values(LIBRARIES), join(dist, "types"));

  const problems = [
    ...undeclaredImports(metafile).map((name) => `${name} is imported, but is not in "dependencies".`),
    ...manifest.files.filter((file) => !existsSync(join(root, file))).map((file) => `${file} is missing.`),
  ];
  console.error(problems.length > 0 ? `The package would not work:\n${problems.join("\n")}` : "dist: built");
  if (problems.length > 0) process.exitCode = 1;
}

const args = process.argv.slice(2);
const shippedContracts = manifest.files
  .filter((file) => file.endsWith(".wasm"))
  .map((file) => file.replace(/^build\/|fixtures\/|\.wasm$/g, ""));
copyReleasedTrialCode();
runScript("build-web.ts");
runScript("build-dashboard.ts");
runScript("build.ts", ...(args.length > 0 ? args : shippedContracts));
if (args.length === 0) await buildDist();
