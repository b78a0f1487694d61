// Generates a contract's exported methods with near-sdk-js's own exporter.
import { pathToFileURL } from "node:url";
import { generate } from "@babel/generator";
import { parse } from "@babel/parser";
import type { ClassDeclaration, ExportNamedDeclaration } from "@babel/types";
import { packageFile } from "./toolchain";

interface Exporter {
  visitor: {
    ClassDeclaration(
      path: { node: ClassDeclaration; insertAfter(node: ExportNamedDeclaration): void },
      state: { opts: object },
    ): void;
  };
}

/**
 * The exports to append to a module that declares a `@NearBindgen` class. The SDK writes a whole function for each
 * method. Those of one kind differ only in the method's name, so here they share one copy, which keeps the wasm small.
 */
export async function methodExports(source: string, path: string): Promise<string> {
  const plugin = pathToFileURL(packageFile("near-sdk-js", "lib/cli/build-tools/near-bindgen-exporter.js"));
  const exporter = ((await import(plugin.href)) as { default(): Exporter }).default();
  const { program } = parse(source, {
    sourceType: "module",
    sourceFilename: path,
    plugins: ["typescript", "decorators-legacy"],
  });
  const runners: string[] = [];
  let exports = "";
  function insertAfter({ declaration }: ExportNamedDeclaration): void {
    const method = declaration?.type === "FunctionDeclaration" && declaration.id?.name;
    const body = method ? generate(declaration.body).code : "";
    const runner = body.replace(`_contract.${method}(`, "_contract[$name](");
    if (runner === body) throw new Error("The SDK's exporter has changed");
    if (!runners.includes(runner)) runners.push(runner);
    exports += `\nconst $method_${method} = () => $run${runners.indexOf(runner)}("${method}");`;
    exports += `\nexport { $method_${method} as ${method} };`;
  }
  for (const statement of program.body) {
    const node = statement.type === "ExportNamedDeclaration" ? statement.declaration : statement;
    if (node?.type === "ClassDeclaration") exporter.visitor.ClassDeclaration({ node, insertAfter }, { opts: {} });
  }
  return runners.map((body, index) => `\nconst $run${index} = ($name) => ${body};`).join("") + exports;
}
