// Compiles a near-sdk-js contract to wasm. docs/compiler.md describes the steps.
import { readdirSync } from "node:fs";
import { join, relative } from "node:path";
import { digest, readIfPresent, withLock, writeAtomically } from "./cache";
import { packageVersion, readText, Toolchain } from "./toolchain";

export interface Target {
  entry: string;
  output: string;
  /** Builds as near-sdk-js would: a stock engine that starts afresh in every call, and no C helpers. */
  plain?: boolean;
  /** A module whose exports give way to the C helpers of the same names, except in a plain build. */
  nativeModule?: string;
  /** Keeps the names of wasm functions, for a profiler. */
  withNames?: boolean;
}

/** What an output was made from. Paths are relative to the cache, so that a copied project builds from its own files. */
interface Receipt {
  recipe: string;
  output: string;
  inputs: Record<string, string>;
}

const PACKAGES = [
  "@babel/generator",
  "@babel/parser",
  "@rollup/plugin-node-resolve",
  "@yowasp/clang",
  "binaryen",
  "esbuild",
  "near-sdk-js",
  "qjsc",
  "rollup",
];

export class Compiler {
  private readonly toolchain: Toolchain;
  private readonly version = compilerVersion();

  constructor(
    private readonly cacheFolder: string,
    onSlowStep: (description: string) => void = () => undefined,
  ) {
    this.toolchain = new Toolchain(join(cacheFolder, "engines"), onSlowStep);
  }

  /** Brings the target's output up to date. */
  async build(target: Target): Promise<{ bytes: number; wasCached: boolean }> {
    const receiptPath = join(this.cacheFolder, "targets", `${digest(this.local(target.output))}.json`);
    const { entry, plain = false, nativeModule, withNames } = target;
    const recipe = digest(
      this.version,
      JSON.stringify([this.local(entry), plain, nativeModule && this.local(nativeModule), withNames]),
    );
    return withLock(receiptPath, async () => {
      const existing = readIfPresent(target.output);
      if (existing && this.isCurrent(receiptPath, recipe, existing)) return { bytes: existing.length, wasCached: true };
      // Loaded late: an up-to-date build should not wait for the bundler.
      const { compile } = await import("./compile");
      const { wasm, inputs } = await compile(target, this.toolchain);
      const hashes = [...inputs].map(([path, text]) => [this.local(path), digest(text)] as const);
      const receipt: Receipt = { recipe, output: digest(wasm), inputs: Object.fromEntries(hashes) };
      writeAtomically(target.output, wasm);
      writeAtomically(receiptPath, JSON.stringify(receipt));
      return { bytes: wasm.length, wasCached: false };
    });
  }

  private isCurrent(receiptPath: string, recipe: string, output: Uint8Array): boolean {
    const receipt = JSON.parse(readIfPresent(receiptPath)?.toString() ?? "null") as Receipt | null;
    if (receipt?.recipe !== recipe || receipt.output !== digest(output)) return false;
    return Object.entries(receipt.inputs).every(([name, hash]) => {
      const path = join(this.cacheFolder, name);
      return readIfPresent(path) !== null && digest(readText(path)) === hash;
    });
  }

  private local(path: string): string {
    return relative(this.cacheFolder, path);
  }
}

function compilerVersion(): string {
  const files = readdirSync(import.meta.dirname, { recursive: true, encoding: "utf8" }).filter((name) =>
    /\.([chj]|[jt]s)$/.test(name),
  );
  return digest(
    ...PACKAGES.map(packageVersion),
    ...files.sort().map((name) => readText(join(import.meta.dirname, name))),
  );
}
