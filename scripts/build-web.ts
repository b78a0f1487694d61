// Bundles the claim page and the door scanner into build/web, and fails if either has grown too large.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { gzipSync } from "node:zlib";
import { build, type Metafile } from "esbuild";
import type { BuiltFiles } from "../src/web/site";

/** In gzipped bytes: all that the claim page loads before it shows an offer, and all that the door loads. */
const LIMITS = { claim: 90_000, door: 130_000 };
/** Room for a page's own HTML, which `linkdrop site` writes. */
const HTML_BYTES = 1500;

const claim = "src/web/claim/main.tsx";
const door = "src/web/door/main.tsx";
const style = "src/web/styles/index.css";
const icon = "src/web/icon.svg";

const root = join(import.meta.dirname, "..");
const folder = join(root, "build", "web");

/** Minifying drops the notices that the bundled packages ask to be passed on. */
function licences(outputs: Metafile["outputs"]): string {
  const bundled = Object.values(outputs).flatMap(({ inputs }) => Object.keys(inputs));
  const packages = new Set(bundled.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  return [".", ...[...packages].sort()]
    .map((path) => {
      const read = (file: string) => readFileSync(join(root, path, file), "utf8");
      const { name, version, license } = JSON.parse(read("package.json")) as Record<string, string>;
      const notice = readdirSync(join(root, path)).find((file) => /^licen[cs]e/i.test(file));
      return `${name} ${version} (${license})\n\n${notice ? read(notice).trim() : ""}\n`;
    })
    .join(`\n${"-".repeat(80)}\n\n`);
}

const bundle = (entryPoints: Record<string, string>) =>
  build({
    absWorkingDir: root,
    entryPoints,
    outdir: folder,
    entryNames: "[name]-[hash]",
    chunkNames: "[name]-[hash]",
    loader: { ".svg": "copy" },
    bundle: true,
    splitting: true,
    format: "esm",
    target: ["es2022", "safari16"],
    charset: "utf8",
    minify: true,
    legalComments: "none",
    metafile: true,
    write: false,
  });

// Bundled together, each page would load whatever the other uses of a file that they share.
const bundles = await Promise.all([bundle({ claim, style, icon }), bundle({ door })]);
const files = new Map(
  bundles.flatMap(({ outputFiles }) => outputFiles.map(({ path, text }) => [basename(path), text])),
);
const outputs = Object.fromEntries(
  bundles.flatMap(({ metafile }) => Object.entries(metafile.outputs).map(([path, output]) => [basename(path), output])),
);

const outputOf = (source: string) => Object.keys(outputs).find((name) => outputs[name]?.entryPoint === source) ?? "";
const gzipped = (names: string[]) => names.reduce((sum, name) => sum + gzipSync(files.get(name) ?? "").length, 0);

function withImports(name: string): string[] {
  const imports = outputs[name]?.imports.filter(({ kind }) => kind === "import-statement") ?? [];
  return [...new Set([name, ...imports.flatMap(({ path }) => withImports(basename(path)))])];
}

const built: BuiltFiles = {
  claim: withImports(outputOf(claim)),
  door: withImports(outputOf(door)),
  style: outputOf(style),
  icon: outputOf(icon),
};
const languages = [...files.keys()].filter((name) => outputs[name]?.entryPoint?.includes("/languages/"));
const common = HTML_BYTES + gzipped([built.style, built.icon]);
const sizes = {
  claim: common + gzipped(built.claim) + Math.max(0, ...languages.map((name) => gzipped([name]))),
  door: common + gzipped(built.door),
};
const figure = (bytes: number) => bytes.toLocaleString("en-US");
for (const page of ["claim", "door"] as const) {
  if (sizes[page] <= LIMITS[page]) continue;
  const excess = `${figure(sizes[page])} gzipped bytes, and the limit is ${figure(LIMITS[page])}`;
  console.error(`build/web failed: the ${page} page loads ${excess}.`);
  console.error("A value imported from the client's index, and not from its own file, puts the whole client up front.");
  process.exit(1);
}

files.set("licenses.txt", licences(outputs));
files.set("files.json", JSON.stringify(built));
mkdirSync(folder, { recursive: true });
for (const [name, text] of files) {
  const path = join(folder, name);
  if (!existsSync(path) || readFileSync(path, "utf8") !== text) writeFileSync(path, text);
}
for (const name of readdirSync(folder)) if (!files.has(name)) rmSync(join(folder, name));
console.log(`build/web: ${figure(sizes.claim)} gzipped bytes before an offer shows, ${figure(sizes.door)} at the door`);
