// The engine of a plain build: what `near-sdk-js build` would compile, from npm packages alone.
import { PatchedFile } from "../patch";
import { sdkSources } from "../sdk";
import { C_FLAGS, quickJsSources, readSources, type Toolchain } from "../toolchain";

const STACK_SIZE = 256 * 1024;

export async function stockEngine(toolchain: Toolchain): Promise<Uint8Array> {
  const sources = {
    ...quickJsSources(),
    ...readSources(import.meta.dirname),
    ...sdkSources(),
  };
  new PatchedFile(sources, "quickjs.c")
    .replace("#define CONFIG_PRINTF_RNDN\n", "")
    .replace("#define CONFIG_ATOMICS\n", "")
    .replace("#define DIRECT_DISPATCH  1", "#define DIRECT_DISPATCH  0")
    .replace("#include <fenv.h>\n", "#include <fenv.h>\n#define malloc_usable_size js_malloc_usable_size_unknown\n");
  // Shifting a word by its own width is undefined, and on wasm corrupts every amount whose top bit is set.
  new PatchedFile(sources, "libbf.c").replace(
    "shift = clz(a1);\n        r->tab[0] = a0 << shift;\n        r->tab[1] = (a1 << shift) | (a0 >> (LIMB_BITS - shift));",
    "shift = clz(a1); r->tab[0] = a0 << shift; r->tab[1] = (a << shift) >> LIMB_BITS;",
  );

  const units = ["engine.c", "libbf.c", "libregexp.c", "libunicode.c", "cutils.c"];
  const link = `-Wl,--allow-undefined,--stack-first,-z,stack-size=${STACK_SIZE},--initial-memory=${64 << 20}`;
  const args = [
    ...C_FLAGS,
    "-DCONFIG_BIGNUM",
    "-Oz",
    `-DSTACK_SIZE=${STACK_SIZE}`,
    "-mexec-model=reactor",
    link,
    ...units,
  ];
  return toolchain.optimize("stock-engine", await toolchain.clang("stock-engine", args, sources), []);
}
