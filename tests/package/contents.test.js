import { execSync } from "node:child_process";
import { readFileSync } from "node:fs";
import test from "ava";

const root = new URL("../..", import.meta.url);
const manifest = JSON.parse(readFileSync(new URL("package.json", root), "utf8"));

test("the tarball holds every file that package.json points at, and no sources or tests", (t) => {
  const [{ files }] = JSON.parse(execSync("npm pack --dry-run --json --ignore-scripts", { cwd: root, stdio: "pipe" }));
  const packed = files.map(({ path }) => path);
  const targets = Object.values(manifest.exports).flatMap((to) => (typeof to === "string" ? to : Object.values(to)));
  const contracts = manifest.files.filter((path) => path.endsWith(".wasm"));
  const named = [...targets, ...contracts, manifest.bin.linkdrop, "dist/cli.js"].map((path) =>
    path.replace(/^\.\//, ""),
  );
  t.deepEqual(
    named.filter((path) => !packed.includes(path)),
    [],
  );
  t.deepEqual(
    packed.filter((path) => /^(src|tests|tools|\.cache)\//.test(path)),
    [],
  );
});
