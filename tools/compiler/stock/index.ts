// The engine of a plain build: what `near-sdk-js build` would compile, from npm packages alone.
import { PatchedFile } from "../patch";
import { C_FLAGS, packageFile, quickJsSources, readSources, readText, type Toolchain } from "../toolchain";

const STACK_SIZE = 256 * 1024;

export async function stockEngine(toolchain: Toolchain): Promise<Uint8Array> {
  const sources = {
    ...quickJsSources(),
    ...readSources(import.meta.dirname),
    "builder.c": readText(packageFile("near-sdk-js", "builder/builder.c")),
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
  new PatchedFile(sources, "builder.c")
    .replace('#include "../node_modules/near-sdk-js/lib/cli/deps/quickjs/quickjs-libc-min.h"', "")
    .replace('#include "../node_modules/near-sdk-js/lib/cli/deps/quickjs/libbf.h"', "")
    .replace('#include "code.h"', "")
    .replace('#include "methods.h"', "")
    .replace("void _start() {}", "");

  const units = ["engine.c", "libbf.c", "libregexp.c", "libunicode.c", "cutils.c"];
  const link = `-Wl,--allow-undefined,--stack-first,-z,stack-size=${STACK_SIZE},--initial-memory=${64 << 20}`;
  const args = [...C_FLAGS, "-Oz", `-DSTACK_SIZE=${STACK_SIZE}`, "-mexec-model=reactor", link, ...units];
  return toolchain.optimize("stock-engine", await toolchain.clang("stock-engine", args, sources), []);
}
