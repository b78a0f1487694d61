import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import ts from "typescript";

const RELATIVE_IMPORT = /((?:from |import\()")(\.\.?(?:\/[^"]*)?)"/g;

/** The sources import without extensions, which a project that resolves modules as Node does cannot follow. */
function withExtensions(declarations: string, sourcePath: string): string {
  return declarations.replace(RELATIVE_IMPORT, (_, opening: string, path: string) => {
    const isFile = existsSync(join(dirname(sourcePath), `${path}.ts`));
    return `${opening}${path}${isFile ? "" : "/index"}.js"`;
  });
}

/** Writes the declarations of the entry files and of all that they import, in the layout of the sources. */
export function writeDeclarations(root: string, entries: string[], outDir: string): void {
  const { config } = ts.readConfigFile(join(root, "tsconfig.json"), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, root);
  const emitting = {
    noEmit: false,
    noCheck: true,
    declaration: true,
    emitDeclarationOnly: true,
    rootDir: root,
    outDir,
  };
  const { diagnostics } = ts
    .createProgram(entries, { ...options, ...emitting })
    .emit(undefined, (path, text, _mark, _onError, [source] = []) => {
      if (source) ts.sys.writeFile(path, withExtensions(text, source.fileName));
    });
  if (diagnostics.length > 0) throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options)));
}
