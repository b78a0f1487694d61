// TypeScript to one script, which ends by declaring `$methods`, the array of the contract's methods.
import { isAbsolute } from "node:path";
import { nodeResolve } from "@rollup/plugin-node-resolve";
import { transform } from "esbuild";
import { type Plugin, rollup } from "rollup";
import { methodExports } from "./methods";
import { packageFile, readText } from "./toolchain";

export interface Bundle {
  script: string;
  methods: string[];
  /** Every file that was read, with the text that it had. */
  inputs: Map<string, string>;
}

const TYPESCRIPT = { compilerOptions: { experimentalDecorators: true, useDefineForClassFields: false } };

export async function bundle(entry: string, plugins: Plugin[] = []): Promise<Bundle> {
  const inputs = new Map<string, string>();
  const build = await rollup({
    input: entry,
    plugins: [...plugins, typescript(inputs), nodeResolve({ extensions: [".ts", ".js"], preferBuiltins: false })],
    // Packages are imported for what they export; the project's modules may also act when loaded.
    treeshake: { moduleSideEffects: (id) => !id.includes("node_modules") },
    onwarn(warning) {
      if (warning.code === "EVAL") throw new Error(`A contract cannot use eval, as ${warning.id} does`);
      if (warning.code === "UNRESOLVED_IMPORT" || warning.code === "MISSING_EXPORT") throw new Error(warning.message);
    },
  });
  const [chunk, ...others] = (await build.generate({ format: "es" })).output;
  await build.close();
  if (others.length > 0) throw new Error("A contract cannot use import()");
  const exportList = /^export \{ (.*) \};\s*$(?![^])/m.exec(chunk.code);
  if (!exportList?.[1]) throw new Error(`${entry} has no methods: it needs a @NearBindgen class or exported functions`);
  const variables = new Map(
    exportList[1].split(", ").map((item) => [item.replace(/.* as /, ""), item.replace(/ as .*/, "")]),
  );
  const methods = [...variables.keys()].sort();
  if (variables.has("memory")) throw new Error('A method cannot be named "memory"');
  const list = methods.map((method) => variables.get(method)).join(", ");
  return { script: `${chunk.code.slice(0, exportList.index)}const $methods = [${list}];`, methods, inputs };
}

function typescript(inputs: Map<string, string>): Plugin {
  return {
    name: "typescript",
    resolveId: (id) => (id === "lodash-es" ? "\0lodash" : null),
    async load(id) {
      // The SDK wants one function, and lodash's index would have 640 modules parsed.
      if (id === "\0lodash")
        return `export { default as cloneDeep } from ${JSON.stringify(packageFile("lodash-es", "cloneDeep.js"))};`;
      if (!isAbsolute(id)) return null;
      const source = readText(id);
      inputs.set(id, source);
      if (!id.endsWith(".ts")) return source;
      const methods = /^\s*@NearBindgen\b/m.test(source) ? await methodExports(source, id) : "";
      const options = { loader: "ts", target: "es2020", sourcefile: id, tsconfigRaw: TYPESCRIPT } as const;
      return (await transform(source + methods, options)).code;
    },
  };
}
