import { readFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { Compiler } from "../../tools/compiler";

export interface AppConfig {
  rpcUrl: string;
  linkdropId: string;
  /** The guest book's contract. */
  contractId: string;
  claimPage: string;
}

const here = import.meta.dirname;
const root = join(here, "..", "..");

export async function buildContract(): Promise<Uint8Array> {
  const output = join(root, "build", "examples", "guest-book.wasm");
  const compiler = new Compiler(join(root, ".cache", "compiler"));
  await compiler.build({ entry: join(here, "contract.ts"), output });
  return readFileSync(output);
}

/** The app's files, by name. */
export async function buildApp(config: AppConfig): Promise<Map<string, string>> {
  const { outputFiles } = await build({
    entryPoints: [join(here, "app.ts")],
    bundle: true,
    format: "esm",
    write: false,
    define: { CONFIG: JSON.stringify(config), global: "globalThis" },
  });
  return new Map([
    ["index.html", readFileSync(join(here, "index.html"), "utf8")],
    ["app.js", outputFiles.map(({ text }) => text).join("")],
  ]);
}
