// The package's type declarations, in the layout of the sources.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";

const RELATIVE_IMPORT = /((?:from |import\()")(\.\.?(?:\/[^"]*)?)"/g;

interface Declarations {
  /** Each one's text, by the path of its source. */
  files: Record<string, string>;
  fingerprint: string;
}

function fingerprintOf(root: string, paths: string[]): string {
  const hash = createHash("sha256");
  for (const path of [relative(root, import.meta.filename), "package-lock.json", "tsconfig.base.json", ...paths]) {
    hash.update(path).update(existsSync(join(root, path)) ? readFileSync(join(root, path)) : "");
  }
  return hash.digest("hex");
}

/** The sources import without extensions, which a project that resolves modules as Node does cannot follow. */
function withExtensions(declarations: string, sourcePath: string): string {
  return declarations.replace(RELATIVE_IMPORT, (_, opening: string, path: string) => {
    const isFile = existsSync(join(dirname(sourcePath), `${path}.ts`));
    return `${opening}${path}${isFile ? "" : "/index"}.js"`;
  });
}

async function compile(root: string, entries: string[]): Promise<Declarations> {
  const { default: ts } = await import("typescript");
  const { config } = ts.readConfigFile(join(root, "tsconfig.json"), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, root);
  const emitting = { noEmit: false, noCheck: true, declaration: true, emitDeclarationOnly: true };
  const program = ts.createProgram(
    entries.map((entry) => join(root, entry)),
    { ...options, ...emitting },
  );
  const files: Declarations["files"] = {};
  const { diagnostics } = program.emit(undefined, (_path, text, _mark, _onError, [source] = []) => {
    if (source) files[relative(root, source.fileName)] = withExtensions(text, source.fileName);
  });
  if (diagnostics.length > 0) throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options)));
  return { files, fingerprint: fingerprintOf(root, [...entries, ...Object.keys(files)]) };
}

function readCache(path: string, root: string, entries: string[]): Declarations | null {
  try {
    const kept = JSON.parse(readFileSync(path, "utf8")) as Declarations;
    return kept.fingerprint === fingerprintOf(root, [...entries, ...Object.keys(kept.files)]) ? kept : null;
  } catch {
    return null;
  }
}

function write(path: string, text: string): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

/** Compiling takes seconds, so the result is kept until one of its sources changes. */
export async function writeDeclarations(root: string, entries: string[], outDir: string): Promise<void> {
  const cachePath = join(root, ".cache", "declarations.json");
  const declarations = readCache(cachePath, root, entries) ?? (await compile(root, entries));
  write(cachePath, JSON.stringify(declarations));
  for (const [path, text] of Object.entries(declarations.files))
    write(join(outDir, path.replace(/\.ts$/, ".d.ts")), text);
}
