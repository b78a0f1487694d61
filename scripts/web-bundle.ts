// What the builds of the claim site and of the dashboard share.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { gzipSync } from "node:zlib";
import { build, type Metafile } from "esbuild";

const root = join(import.meta.dirname, "..");

/** Minifying drops the notices that the bundled packages ask to be passed on. */
function licences(outputs: Metafile["outputs"]): string {
  const bundled = Object.values(outputs).flatMap(({ inputs }) => Object.keys(inputs));
  const packages = new Set(bundled.flatMap((path) => /^[^:]*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  return [".", ...[...packages].sort()]
    .map((path) => {
      const read = (file: string) => readFileSync(join(root, path, file), "utf8");
      const { name, version, license } = JSON.parse(read("package.json")) as Record<string, string>;
      const notice = readdirSync(join(root, path)).find((file) => /^licen[cs]e/i.test(file));
      return `${name} ${version} (${license})\n\n${notice ? read(notice).trim() : ""}\n`;
    })
    .join(`\n${"-".repeat(80)}\n\n`);
}

const bundle = (folder: string, entryPoints: Record<string, string>) =>
  build({
    absWorkingDir: root,
    entryPoints,
    outdir: folder,
    entryNames: "[name]-[hash]",
    chunkNames: "[name]-[hash]",
    loader: { ".svg": "copy", ".ttf": "copy" },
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

/** Each group is bundled apart. Together, each would load whatever the others use of a file that they share. */
export async function bundleSite(name: string, groups: Record<string, string>[]) {
  const folder = join(root, "build", name);
  const bundles = await Promise.all(groups.map((group) => bundle(folder, group)));
  const files = new Map(
    bundles.flatMap(({ outputFiles }) => outputFiles.map(({ path, contents }) => [basename(path), contents])),
  );
  const outputs = Object.fromEntries(
    bundles.flatMap(({ metafile }) =>
      Object.entries(metafile.outputs).map(([path, output]) => [basename(path), output]),
    ),
  );

  function withImports(file: string): string[] {
    const imports = outputs[file]?.imports.filter(({ kind }) => kind === "import-statement") ?? [];
    return [...new Set([file, ...imports.flatMap(({ path }) => withImports(basename(path)))])];
  }

  /** `built` is for the code that writes the site's pages. */
  function write(built: object): void {
    files.set("licenses.txt", Buffer.from(licences(outputs)));
    files.set("files.json", Buffer.from(JSON.stringify(built)));
    mkdirSync(folder, { recursive: true });
    for (const [file, bytes] of files) {
      const path = join(folder, file);
      if (!existsSync(path) || !readFileSync(path).equals(bytes)) writeFileSync(path, bytes);
    }
    for (const file of readdirSync(folder)) if (!files.has(file)) rmSync(join(folder, file));
  }

  return {
    outputs,
    outputOf: (source: string) => Object.keys(outputs).find((file) => outputs[file]?.entryPoint === source) ?? "",
    gzipped: (names: string[]) => names.reduce((sum, file) => sum + gzipSync(files.get(file) ?? "").length, 0),
    withImports,
    write,
  };
}

export const figure = (bytes: number) => bytes.toLocaleString("en-US");

export function requireWithin(limit: number, bytes: number, page: string): void {
  if (bytes <= limit) return;
  console.error(`The build failed: ${page} loads ${figure(bytes)} gzipped bytes, and the limit is ${figure(limit)}.`);
  console.error("A value imported from the client's index, and not from its own file, puts the whole client up front.");
  process.exit(1);
}
