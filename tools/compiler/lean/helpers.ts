// Puts the C helpers in the place of their TypeScript versions.
import { realpathSync } from "node:fs";
import { join } from "node:path";
import type { Plugin } from "rollup";
import { packageFile, readSources, type Sources } from "../toolchain";

const SDK_PREFIX = "near_";
const ORIGINAL = ".original";

export const helperSources = (): Sources => readSources(join(import.meta.dirname, "helpers"));

/** Each helper's declaration, as in `HELPER(name, 2)`, and its name. */
export function helperList(): { declaration: string; name: string }[] {
  const declarations = Object.values(helperSources())
    .join("\n")
    .matchAll(/^HELPER\((\w+), \d+\)/gm);
  return [...declarations].map(([declaration, name = ""]) => ({ declaration, name }));
}

export function nativeHelpers(nativeModule: string | undefined): Plugin {
  const names = helperList().map(({ name }) => name);
  const exportOf = (name: string) => `export const ${name.replace(SDK_PREFIX, "")} = $helpers.${name};`;
  const replacements = new Map([
    [packageFile("near-sdk-js", "lib/api.js"), names.filter((name) => name.startsWith(SDK_PREFIX)).map(exportOf)],
    [
      nativeModule && realpathSync(nativeModule),
      [...names.filter((name) => !name.startsWith(SDK_PREFIX)).map(exportOf), "export const hasNativeHelpers = true;"],
    ],
  ]);
  return {
    name: "native-helpers",
    async resolveId(source, importer) {
      if (source.endsWith(ORIGINAL)) return source.slice(0, -ORIGINAL.length);
      const resolved = await this.resolve(source, importer, { skipSelf: true });
      return resolved && replacements.has(resolved.id) ? `\0${resolved.id}` : resolved;
    },
    load(id) {
      // The SDK's one use of lodash replaces an object's fields with copies of themselves.
      if (id === "\0lodash") return "export const cloneDeep = (value) => value;";
      const exports = id.startsWith("\0") && replacements.get(id.slice(1));
      return exports ? [`export * from ${JSON.stringify(id.slice(1) + ORIGINAL)};`, ...exports].join("\n") : null;
    },
  };
}
