// Compiles a near-sdk-js contract to wasm. docs/compiler.md describes the steps.
import { readdirSync } from "node:fs";
import { join, relative } from "node:path";
import { digest, readIfPresent, withLock, writeAtomically } from "./cache";
import type { AbiTarget, Made, Target } from "./targets";
import { packageVersion, readText, Toolchain } from "./toolchain";

export type { AbiTarget, Target };

interface Result {
  bytes: number;
  wasCached: boolean;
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
  "@hpcc-js/wasm-zstd",
  "@rollup/plugin-node-resolve",
  "@yowasp/clang",
  "binaryen",
  "esbuild",
  "near-abi",
  "near-sdk-js",
  "qjsc",
  "rollup",
  "typescript",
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

  /** Brings the target's wasm up to date. */
  build(target: Target): Promise<Result> {
    const { entry, output, plain = false, nativeModule, abi, withNames } = target;
    const paths = [entry, nativeModule, abi].map((path) => path && this.local(path));
    // The imports are late, so that a build which is up to date does not wait for the bundler or the type checker.
    return this.update(output, [paths, plain, withNames], async () =>
      (await import("./compile")).compile(target, this.toolchain),
    );
  }

  /** Brings the target's ABI file up to date. */
  describe(target: AbiTarget): Promise<Result> {
    const { name, entry, wire, output } = target;
    return this.update(output, [name, this.local(entry), this.local(wire)], async () => {
      const { abi, inputs } = (await import("./abi")).generateAbi(target);
      return { contents: Buffer.from(`${JSON.stringify(abi, null, 2)}\n`), inputs };
    });
  }

  /** Makes the output again, unless it was last made with these settings from inputs that have not changed. */
  private update(output: string, settings: unknown[], make: () => Promise<Made>): Promise<Result> {
    const receiptPath = join(this.cacheFolder, "targets", `${digest(this.local(output))}.json`);
    const recipe = digest(this.version, JSON.stringify(settings));
    return withLock(receiptPath, async () => {
      const existing = readIfPresent(output);
      if (existing && this.isCurrent(receiptPath, recipe, existing)) return { bytes: existing.length, wasCached: true };
      const { contents, inputs } = await make();
      const hashes = [...inputs].map(([path, text]) => [this.local(path), digest(text)] as const);
      const receipt: Receipt = { recipe, output: digest(contents), inputs: Object.fromEntries(hashes) };
      writeAtomically(output, contents);
      writeAtomically(receiptPath, JSON.stringify(receipt));
      return { bytes: contents.length, wasCached: false };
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
  const files = [import.meta.dirname, join(import.meta.dirname, "../wasm")].flatMap((folder) =>
    readdirSync(folder, { recursive: true, encoding: "utf8" })
      .filter((name) => /\.([chj]|[jt]s)$/.test(name))
      .map((name) => join(folder, name)),
  );
  return digest(...PACKAGES.map(packageVersion), ...files.sort().map(readText));
}
