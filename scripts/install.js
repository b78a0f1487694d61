// Installs the locked dependencies when they are missing or out of date, so a fresh clone needs one command.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";

const root = join(import.meta.dirname, "..");
const packagesIn = (lockfile) => JSON.parse(readFileSync(join(root, lockfile), "utf8")).packages;

function isInstalled() {
  const installedList = "node_modules/.package-lock.json";
  if (!existsSync(join(root, installedList))) return false;
  const installed = packagesIn(installedList);
  return Object.entries(packagesIn("package-lock.json")).every(
    ([path, { version, optional }]) => path === "" || optional || installed[path]?.version === version,
  );
}

if (!isInstalled()) {
  console.error("Installing dependencies…");
  const { status } = spawnSync("npm ci --ignore-scripts --include=dev --no-audit --no-fund", {
    cwd: root,
    shell: true,
    stdio: "inherit",
  });
  process.exitCode = status ?? 1;
}
