// The edits that turn QuickJS into the lean engine. A function that is undefined here is either never called, or
// defined in runtime/.
import { PatchedFile } from "../../patch";
import type { Sources } from "../../toolchain";
import { addBigInts, removeUnsupportedFeatures } from "./language";
import { removeMemoryManagement, shrinkFunctions, simplifyShapes } from "./memory";
import { speedUpBuiltIns, speedUpInterpreter } from "./speed";

export function patchQuickJs(sources: Sources, opcodes: string, prelude: string): void {
  new PatchedFile(sources, "quickjs.h")
    // With nothing exported, the compiler drops what is unused and inlines what is used once.
    .replaceEvery(/^(?!static|typedef|extern)(?=[A-Za-z][^;{}=#]*\);)/gm, "static ")
    .replaceEvery(/(?<=#define JS_VALUE_HAS_REF_COUNT\(v\)) .*/g, " 0");
  new PatchedFile(sources, "quickjs-atom.h").insertBefore('DEF(number, "number")', 'DEF(bigint, "bigint")\n');
  // At -Oz these would be calls, which cost ten instructions to enter.
  new PatchedFile(sources, "cutils.h").replaceEvery(/^static inline /gm, "static force_inline ");
  new PatchedFile(sources, "list.h").replaceEvery(/^static inline /gm, "static force_inline ");
  new PatchedFile(sources, "quickjs.h").replaceEvery(
    /^static inline (?=JS_BOOL JS_Is(?!Number))/gm,
    "static js_force_inline ",
  );

  const quickjs = new PatchedFile(sources, "quickjs.c")
    .replace("#define CONFIG_PRINTF_RNDN\n", "")
    .replace("#define CONFIG_ATOMICS\n", "")
    .replace("#define DIRECT_DISPATCH  1", "#define DIRECT_DISPATCH  0")
    .insertBefore("static int JS_InitAtoms(JSRuntime *rt);", '#include "prelude.h"\n');
  removeMemoryManagement(quickjs);
  simplifyShapes(quickjs);
  shrinkFunctions(quickjs);
  removeUnsupportedFeatures(quickjs);
  addBigInts(quickjs);
  speedUpBuiltIns(quickjs);
  speedUpInterpreter(quickjs, opcodes, prelude);
}

export function patchSdk(sources: Sources): void {
  const toArray = (read: string) =>
    `{ size_t length; const char *bytes = ${read}(ctx, &length, argv[0]); return bytes ? new_uint8_array(ctx, bytes, length) : JS_EXCEPTION; }`;
  new PatchedFile(sources, "builder.c")
    .undefine(
      "JS_NewCustomContext",
      "JS_Uint8Array_to_C",
      "u128_to_quickjs",
      "quickjs_bigint_to_u128",
      "quickjs_to_u128",
    )
    .editBody("near_utf8_string_to_uint8array", () => toArray("JS_ToCStringLen"))
    .editBody("near_latin1_string_to_uint8array", () => toArray("JS_ToCStringLenRaw"))
    // A contract that returns a byte string needs no typed arrays.
    .prepend(
      "near_value_return",
      "JSString *bytes = narrowed(argv[0]); if (bytes) return value_return(bytes->len, (uintptr_t)bytes->u.str8), JS_UNDEFINED;",
    )
    .editBody("near_read_register", (body) =>
      body
        .replace("malloc(", "allocate(")
        .replace(/arraybuffer = [^]*?&arraybuffer\);/, "return new_uint8_array(ctx, data, data_len);"),
    )
    .replaceRange("JSValue JS_Call(JSContext *ctx, JSValueConst func_obj", "int argc, JSValueConst *argv);\n", "")
    .replace("int argc, JSValueConst *argv);\n", "");
}
