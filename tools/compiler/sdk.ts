import { PatchedFile } from "./patch";
import { packageFile, readText, type Sources } from "./toolchain";

/** near-sdk-js's bindings to the host, without the files that its own build generates. */
export function sdkSources(): Sources {
  const sources = { "builder.c": readText(packageFile("near-sdk-js", "builder/builder.c")) };
  new PatchedFile(sources, "builder.c")
    .replace('#include "../node_modules/near-sdk-js/lib/cli/deps/quickjs/quickjs-libc-min.h"', "")
    .replace('#include "../node_modules/near-sdk-js/lib/cli/deps/quickjs/libbf.h"', "")
    .replace('#include "code.h"', "")
    .replace('#include "methods.h"', "")
    .replace("void _start() {}", "");
  return sources;
}
