// The engine of a snapshot build: QuickJS, reworked for calls that last milliseconds and pay for every instruction.
import { join } from "node:path";
import { sdkSources } from "../sdk";
import { C_FLAGS, quickJsSources, readSources, type Toolchain } from "../toolchain";
import { decodeModule, encodeModule } from "../wasm/module";
import { helperList, helperSources } from "./helpers";
import { patchQuickJs, patchSdk } from "./patches";

export interface LeanEngine {
  /** As the linker wrote it, with the relocations that say what refers to what. */
  linked: Uint8Array;
  /** The same table and memory layout, with smaller code. */
  optimized: Uint8Array;
}

export const STACK_SIZE = 128 * 1024;

const OPTIMIZATIONS = [
  ...["duplicate-function-elimination", "dce", "remove-unused-names", "remove-unused-brs", "optimize-instructions"],
  ...[
    "precompute-propagate",
    "code-pushing",
    "simplify-locals-nostructure",
    "vacuum",
    "reorder-locals",
    "merge-locals",
  ],
  ...["coalesce-locals", "local-cse", "simplify-locals", "vacuum", "reorder-locals", "coalesce-locals", "code-folding"],
  ...["merge-blocks", "remove-unused-brs", "remove-unused-names", "merge-blocks", "optimize-instructions", "rse"],
  ...["vacuum", "dae-optimizing", "duplicate-function-elimination", "reorder-locals"],
];

export async function leanEngine(toolchain: Toolchain): Promise<LeanEngine> {
  const { "libc.c": libc = "", ...runtime } = readSources(join(import.meta.dirname, "runtime"));
  const library = { ...quickJsSources(), ...sdkSources() };
  patchQuickJs(library, runtime["opcodes.h"] ?? "", runtime["prelude.h"] ?? "");
  patchSdk(library);
  const list = helperList().map(({ declaration }) => declaration);
  const sources = { ...library, ...runtime, ...helperSources(), "helper-list.h": list.join("\n") };

  const flags = [...C_FLAGS, "-Oz", "-fno-zero-initialized-in-bss", `-DSTACK_SIZE=${STACK_SIZE}`, "-c"];
  const unit = async (name: string, files: Record<string, string>, ...extra: string[]) =>
    [`${name}.o`, await toolchain.clang(name, [...flags, ...extra, `${name}.c`], files)] as const;
  const headers = Object.fromEntries(Object.entries(library).filter(([name]) => /^(lib|cutils)/.test(name)));
  const objects = await Promise.all([
    unit("engine", sources),
    (async () => [
      await unit("libc", { "libc.c": libc }, "-fno-builtin"),
      await unit("cutils", headers),
      await unit("libregexp", headers),
      await unit("libunicode", headers),
    ])(),
  ]).then(([engine, others]) => Object.fromEntries([engine, ...others]));

  const layout = `--stack-first,-z,stack-size=${STACK_SIZE},--initial-memory=${64 << 20}`;
  const link = ["-mexec-model=reactor", `-Wl,--allow-undefined,--emit-relocs,${layout}`, ...Object.keys(objects)];
  const linked = await toolchain.clang("linked-engine", link, objects);
  const withoutRelocations = encodeModule(decodeModule(linked), { withNames: true });
  return { linked, optimized: await toolchain.optimize("linked-engine", withoutRelocations, OPTIMIZATIONS, 1) };
}
