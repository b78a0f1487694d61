// The C toolchain, and the sources that it takes from npm packages.
import { readdirSync, readFileSync, realpathSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import { cachedFile, digest, readIfPresent } from "./cache";

export type Sources = Record<string, string>;

const WORKER = join(import.meta.dirname, "toolchain-worker.js");

export function packageFile(name: string, file: string): string {
  for (const folder of createRequire(import.meta.url).resolve.paths(name) ?? []) {
    if (readIfPresent(join(folder, name, "package.json"))) return join(realpathSync(join(folder, name)), file);
  }
  throw new Error(`The package ${name} is not installed. Run npm ci.`);
}

export function packageVersion(name: string): string {
  return (JSON.parse(readFileSync(packageFile(name, "package.json"), "utf8")) as { version: string }).version;
}

/** Line endings are normalised, so that a Windows checkout builds the same bytes. */
export const readText = (path: string) => readFileSync(path, "utf8").replaceAll("\r\n", "\n");

export function readSources(folder: string): Sources {
  const names = readdirSync(folder).filter((name) => /\.[ch]$/.test(name));
  return Object.fromEntries(names.sort().map((name) => [name, readText(join(folder, name))]));
}

export const quickJsSources = () => readSources(packageFile("qjsc", "deps/quickjs_2021_03_27"));

export const C_FLAGS = [
  ...["-mcpu=mvp", "-msign-ext", "-fwrapv", "-fno-strict-aliasing", "-w", "-DNDEBUG", "-D_GNU_SOURCE"],
  ...['-DCONFIG_VERSION="2021-03-27"', "-DFE_DOWNWARD=0x400", "-DFE_UPWARD=0x800"],
];

function inWorker(workerData: object): Promise<Uint8Array> {
  return new Promise((resolve, reject) => {
    const worker = new Worker(WORKER, { workerData, execArgv: [], stdout: true });
    // clang reports on stdout that it is loading.
    worker.stdout.resume();
    worker.once("message", (result: Uint8Array) => void worker.terminate().then(() => resolve(result)));
    worker.once("error", reject);
  });
}

/** Each step is cached by a hash of all that goes into it. */
export class Toolchain {
  private readonly results = new Map<unknown, unknown>();

  constructor(
    private readonly cacheFolder: string,
    private readonly onSlowStep: (description: string) => void,
  ) {}

  /** Shares one engine among a build's targets, since even patching and hashing its sources takes a while. */
  once<T>(build: (toolchain: Toolchain) => T): T {
    if (!this.results.has(build)) this.results.set(build, build(this));
    return this.results.get(build) as T;
  }

  clang(name: string, args: string[], files: Record<string, string | Uint8Array>): Promise<Uint8Array> {
    const key = digest(packageVersion("@yowasp/clang"), ...args, ...Object.entries(files).flat());
    return this.step(name, key, { tool: "clang", args, files });
  }

  optimize(name: string, wasm: Uint8Array, passes: string[], shrinkLevel?: number): Promise<Uint8Array> {
    const key = digest(packageVersion("binaryen"), readText(WORKER), wasm, ...passes, String(shrinkLevel));
    return this.step(name, key, { tool: "optimize", wasm, passes, shrinkLevel });
  }

  private step(name: string, key: string, job: { tool: string } & Record<string, unknown>): Promise<Uint8Array> {
    return cachedFile(join(this.cacheFolder, `${name}-${key}.${job.tool}`), () => {
      this.onSlowStep(`${job.tool === "clang" ? "Compiling" : "Optimizing"} ${name}, once`);
      return inWorker(job);
    });
  }
}
