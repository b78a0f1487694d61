// Bundles the claim page and the door scanner into build/web, and fails if their scripts have grown too large.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { gzipSync } from "node:zlib";
import { build, type Metafile } from "esbuild";

/** For both pages together. */
const MOST_GZIPPED_SCRIPT_BYTES = 150_000;

const root = join(import.meta.dirname, "..");
const folder = join(root, "build", "web");

/** Minifying drops the notices that the bundled packages ask to be passed on. */
function licences({ outputs }: Metafile): string {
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

const { outputFiles, metafile } = await build({
  absWorkingDir: root,
  entryPoints: {
    claim: "src/web/claim/main.tsx",
    door: "src/web/door/main.tsx",
    style: "src/web/styles/index.css",
    icon: "src/web/icon.svg",
  },
  outdir: folder,
  entryNames: "[name]-[hash]",
  chunkNames: "shared-[hash]",
  loader: { ".svg": "copy" },
  bundle: true,
  splitting: true,
  format: "esm",
  target: ["es2022", "safari16"],
  minify: true,
  legalComments: "none",
  metafile: true,
  write: false,
});

const scriptBytes = outputFiles
  .filter(({ path }) => path.endsWith(".js"))
  .reduce((sum, { contents }) => sum + gzipSync(contents).length, 0);
const size = `${scriptBytes.toLocaleString("en-US")} bytes of gzipped script`;
if (scriptBytes > MOST_GZIPPED_SCRIPT_BYTES) {
  console.error(`build/web failed: ${size}, and the limit is ${MOST_GZIPPED_SCRIPT_BYTES.toLocaleString("en-US")}.`);
  process.exit(1);
}

const files = new Map(outputFiles.map(({ path, text }) => [basename(path), text]));
files.set("licenses.txt", licences(metafile));
mkdirSync(folder, { recursive: true });
for (const [name, text] of files) {
  const path = join(folder, name);
  if (!existsSync(path) || readFileSync(path, "utf8") !== text) writeFileSync(path, text);
}
for (const name of readdirSync(folder)) if (!files.has(name)) rmSync(join(folder, name));
console.log(`build/web: ${size}`);
