// The edits that turn QuickJS into the lean engine. A function that is undefined here is either never called, or
// defined in runtime/.
import { PatchedFile } from "../patch";
import type { Sources } from "../toolchain";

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

function doNothing(quickjs: PatchedFile, ...names: string[]): void {
  for (const name of names) quickjs.editBody(name, () => "{}");
}

function removeMemoryManagement(quickjs: PatchedFile): void {
  quickjs
    .undefine("js_malloc_rt", "js_mallocz_rt", "js_realloc_rt", "js_malloc", "js_mallocz", "js_realloc", "js_realloc2")
    .undefine("JS_NewRuntime2", "JS_NewRuntime", "JS_FreeRuntime", "JS_NewContextRaw", "JS_InitAtoms", "js_trigger_gc")
    .undefine(
      "js_alloc_string_rt",
      "js_alloc_string",
      "js_new_string8",
      "__JS_NewAtom",
      "JS_FreeAtomStruct",
      "__JS_FreeAtom",
    )
    .undefine("free_object", "free_gc_object", "free_zero_refcount", "__JS_FreeValueRT", "free_function_bytecode")
    .undefine(
      "gc_decref_child",
      "gc_decref",
      "gc_scan_incref_child",
      "gc_scan",
      "gc_free_cycles",
      "mark_children",
      "JS_MarkContext",
    )
    .undefine(
      "compute_jsstring_size",
      "JS_ComputeMemoryUsage",
      "JS_DumpMemoryUsage",
      "JS_DumpString",
      "JS_DumpObject",
      "JS_DumpGCObject",
    )
    .undefine("JS_ReadFunctionTag", "reset_weak_ref", "js_def_malloc_usable_size")
    .replaceRange("static void *js_def_malloc(", "void JS_SetMemoryLimit(", "")
    .editBody("__JS_AtomIsConst", () => "{ return TRUE; }")
    .editBody("JS_DupAtomRT", () => "{ return v; }")
    .editBody("JS_DupAtom", () => "{ return v; }")
    .editBody("JS_DupContext", () => "{ return ctx; }")
    .replaceIn("__JS_FindAtom", "p->header.ref_count++;", ";")
    .replaceIn("string_buffer_end", "s->len < s->size", "FALSE")
    .replaceIn("string_buffer_realloc", "s->size * 3 / 2", "s->size * 2 + 32")
    .replaceIn("expand_fast_array", "p->u.array.u1.size * 3 / 2", "p->u.array.u1.size * 2 + 4")
    .replaceIn(
      "map_add_record",
      "if (s->is_weak) {\n        JSObject *p = JS_VALUE_GET_OBJ(key);",
      "if (FALSE) { struct { JSMapRecord *first_weak_ref; } *p;",
    )
    // Headers shrink: a string has no count, and only a variable that is still on the stack is in a list.
    .replace("struct JSString {\n    JSRefCountHeader header; /* must come first, 32-bit */", "struct JSString {")
    .replace("uint16_t dummy2; /* not used by the GC */\n    struct list_head link;", "uint16_t dummy2;")
    .replace("    JSValue *pvalue; /* pointer", "    struct list_head link;\n    JSValue *pvalue; /* pointer")
    .replaceEvery(/(?<=var_ref->|JSVarRef, )header\.link/g, "link")
    .replaceEvery(/var_ref->header\.ref_count\+\+;/g, ";");
  doNothing(quickjs, "js_free_rt", "js_free", "js_free_string", "JS_FreeAtom", "JS_FreeAtomRT", "JS_FreeContext");
  doNothing(quickjs, "add_gc_object", "remove_gc_object", "free_var_ref", "free_property", "delete_weak_ref");
}

function simplifyShapes(quickjs: PatchedFile): void {
  quickjs
    .replaceRange(
      "    JSGCObjectHeader header;\n    /* true if the shape is inserted",
      "    /* If true, the shape may have small",
      "uint8_t is_shared;\n",
    )
    .replace("    uint32_t hash; /* current hash value */\n", "")
    .replace("    JSShape *shape_hash_next; /* in JSRuntime.shape_hash[h] list */\n", "")
    .replaceRange("static int init_shape_hash(JSRuntime *rt)\n{", "static JSObject *get_proto_obj(", "")
    // The reference count's place in a prototype now holds the shape that its instances start with.
    .replace(
      "int __gc_ref_count; /* corresponds to header.ref_count */\n            uint8_t __gc_mark; /* corresponds to header.mark/gc_obj_type */\n            \n            uint8_t extensible",
      "JSShape *instance_shape; uint8_t __gc_mark; uint8_t extensible",
    )
    .replaceEvery(/^ {4}struct JSMapRecord \*first_weak_ref;.*/gm, "")
    .undefine("JS_NewObjectProtoClass", "JS_NewArray", "add_property", "js_shape_prepare_update", "compute_value_size")
    .replaceIn("delete_property", "compact_properties(ctx, p);", "")
    .replaceIn(
      "convert_fast_array_to_array",
      "resize_properties(ctx, &p->shape, p, new_count)",
      "!own_shape(p, new_count)",
    )
    .replaceRange(
      "    ctx->array_shape = js_new_shape2(",
      "    /* XXX: could test it on first context creation",
      "ctx->array_shape = OBJECT(ctx->class_proto[JS_CLASS_ARRAY])->shape;\nown_shape(OBJECT(ctx->class_proto[JS_CLASS_ARRAY]), 64);\nctx->array_shape->proto = OBJECT(ctx->class_proto[JS_CLASS_ARRAY]);\n",
    );
}

/** Moves what only the parser needs to the end of a function's record, where the snapshot leaves it out. */
function shrinkFunctions(quickjs: PatchedFile): void {
  const forCalls = "uint16_t arg_count, var_count, stack_size, closure_var_count; uint8_t *byte_code_buf;";
  const forSome = "JSValue *cpool; JSClosureVar *closure_var;";
  const forParser =
    "JSGCObjectHeader header; int byte_code_len, cpool_count; JSAtom func_name; JSVarDef *vardefs; uint16_t defined_arg_count; JSContext *realm;";
  quickjs
    .replace("JSFunctionBytecode {\n    JSGCObjectHeader header; /* must come first */", "JSFunctionBytecode {")
    .replaceRange(
      "    uint8_t *byte_code_buf; /* (self pointer) */",
      "    struct {\n        /* debug info",
      `${forCalls} ${forSome} ${forParser}\n`,
    )
    .replaceIn("JS_CallInternal", "pos >= b->byte_code_len", "FALSE")
    .replaceIn("js_op_define_class", "b->defined_arg_count", "0")
    .editBody("JS_GetFunctionRealm", () => "{ return ctx; }")
    .editBody(
      "JS_ThrowReferenceErrorUninitialized2",
      () => "{ return JS_ThrowReferenceErrorUninitialized(ctx, JS_ATOM_this); }",
    );
}

/** Stack traces, eval, modules, proxies, and what only sloppy mode has. */
function removeUnsupportedFeatures(quickjs: PatchedFile): void {
  const unsupported = '{ return JS_ThrowTypeError(ctx, "not supported in a contract"); }';
  for (const name of [
    "JS_EvalObject",
    "js_function_constructor",
    "js_dynamic_import",
    "js_import_meta",
    "js_build_mapped_arguments",
  ]) {
    quickjs.editBody(name, () => unsupported);
  }
  doNothing(quickjs, "build_backtrace");
  quickjs
    .editBody("is_backtrace_needed", () => "{ return FALSE; }")
    .editBody("JS_IsUncatchableError", () => "{ return FALSE; }")
    .editBody("js_poll_interrupts", () => "{ return 0; }")
    .replaceEvery(/\b\w+->class_id == JS_CLASS_PROXY/g, "FALSE")
    .replaceRange("        CASE(OP_eval):", "        CASE(OP_regexp):", "")
    .replaceRange("        CASE(OP_with_get_var):", "        CASE(OP_await):", "")
    .replaceRange("static JSAutoInitFunc *js_autoinit_func_table[]", "/* warning: 'prs' is reallocated after it */", "")
    .undefine("JS_AutoInitProperty", "getTimezoneOffset");
}

function addBigInts(quickjs: PatchedFile): void {
  const caseOf = (statement: string) => `case JS_TAG_BIG_INT: ${statement}\n    case JS_TAG_SYMBOL:`;
  const binary = "if (BOTH_BIG(sp)) return big_binary_operator(ctx, sp, op);";
  const compare = (opcode: string) =>
    `if (IS_BIG(op1) || IS_BIG(op2)) return big_relational_operator(ctx, sp, ${opcode}, op1, op2);`;
  quickjs
    .insertBefore("    JS_CLASS_INIT_COUNT, /* last entry", "    JS_CLASS_BIG_INT,\n")
    .prepend("js_binary_arith_slow", binary)
    .prepend("js_binary_logic_slow", binary)
    .prepend(
      "js_add_slow",
      "if (BOTH_BIG(sp)) return big_binary_operator(ctx, sp, OP_add);\nif (JS_IsString(sp[-2]) && JS_IsString(sp[-1])) return JS_IsException(sp[-2] = JS_ConcatString(ctx, sp[-2], sp[-1]));",
    )
    .prepend("js_unary_arith_slow", "if (IS_BIG(sp[-1]) && op != OP_plus) return big_unary_operator(ctx, sp - 1, op);")
    .prepend("js_not_slow", "if (IS_BIG(sp[-1])) return big_unary_operator(ctx, sp - 1, OP_not);")
    .prepend(
      "js_post_inc_slow",
      "if (IS_BIG(sp[-1])) return sp[0] = sp[-1], big_unary_operator(ctx, sp, op == OP_post_inc ? OP_inc : OP_dec);",
    )
    .prepend("js_relational_slow", "if (BOTH_BIG(sp)) return big_relational_operator(ctx, sp, op, sp[-2], sp[-1]);")
    .replaceIn(
      "js_relational_slow",
      "if (JS_VALUE_GET_TAG(op1) == JS_TAG_STRING &&",
      `${compare("op")}\nif (JS_VALUE_GET_TAG(op1) == JS_TAG_STRING &&`,
    )
    .replaceIn(
      "js_eq_slow",
      "tag1 = JS_VALUE_GET_NORM_TAG(op1);",
      `if (!JS_IsNull(op1) && !JS_IsNull(op2) && !JS_IsObject(op1) && !JS_IsObject(op2)) ${compare("is_neq ? OP_neq : OP_eq")}\ntag1 = JS_VALUE_GET_NORM_TAG(op1);`,
    )
    .prepend("js_strict_eq2", "if (!JS_IsNumber(op1)) return strictly_equal(op1, op2);")
    .prepend("JS_ToBoolFree", "if (JS_IsObject(val)) return TRUE; if (IS_BIG(val)) return BIG(val)->length > 0;")
    .replaceIn("js_operator_typeof", "case JS_TAG_SYMBOL:", caseOf("return JS_ATOM_bigint;"))
    .replaceIn(
      "JS_ToNumberHintFree",
      "case JS_TAG_SYMBOL:",
      caseOf('return flag == TON_FLAG_NUMERIC ? val : JS_ThrowTypeError(ctx, "cannot convert bigint to number");'),
    )
    .replaceIn("JS_ToStringInternal", "case JS_TAG_SYMBOL:", caseOf("return big_to_string(BIG(val), 10);"))
    .replaceIn("JS_GetPrototypePrimitive", "case JS_TAG_SYMBOL:", caseOf("return ctx->class_proto[JS_CLASS_BIG_INT];"))
    .replaceIn(
      "JS_ToObject",
      "case JS_TAG_SYMBOL:",
      caseOf("obj = JS_NewObjectClass(ctx, JS_CLASS_BIG_INT); OBJECT(obj)->u.object_data = val; return obj;"),
    )
    .replaceIn(
      "map_hash_key",
      "case JS_TAG_OBJECT:",
      "case JS_TAG_BIG_INT: h = BIG(key)->length ? BIG(key)->limbs[0] * 3163 : 0; break;\n    case JS_TAG_OBJECT:",
    )
    .replaceIn(
      "js_json_check",
      "    case JS_TAG_OBJECT:",
      'case JS_TAG_BIG_INT: return JS_ThrowTypeError(ctx, "bigint are forbidden in JSON.stringify");\n    case JS_TAG_OBJECT:',
    )
    .replaceIn(
      "js_number_constructor",
      "switch(JS_VALUE_GET_TAG(val)) {",
      "switch(JS_VALUE_GET_TAG(val)) {\ncase JS_TAG_BIG_INT: val = JS_NewFloat64(ctx, big_to_double(BIG(val))); break;",
    )
    .replaceIn(
      "next_token",
      "ret = js_atof(s->ctx,",
      "if (JS_IsUndefined(ret = big_literal(&p))) ret = js_atof(s->ctx,",
    )
    .undefine("JS_NewBigUint64", "js_strtod", "js_ecvt1", "js_ecvt", "js_fcvt1", "js_fcvt");
}

function speedUpBuiltIns(quickjs: PatchedFile): void {
  const fastArray = (name: string) =>
    `JS_IsObject(${name}) && OBJECT(${name})->class_id == JS_CLASS_ARRAY && OBJECT(${name})->fast_array`;
  quickjs
    .undefine(
      "JS_ConcatString",
      "js_string_concat",
      "string_indexof_char",
      "js_build_rest",
      "js_closure",
      "js_method_set_properties",
    )
    .replaceIn(
      "JS_ToStringInternal",
      'snprintf(buf, sizeof(buf), "%d", JS_VALUE_GET_INT(val));',
      "return integer_to_string(llabs(INTEGER(val)), INTEGER(val) < 0);",
    )
    .prepend(
      "js_number_toString",
      "if (TAG(this_val) == JS_TAG_INT && JS_IsUndefined(argv[0])) return JS_ToString(ctx, this_val);",
    )
    .replaceIn(
      "js_string_indexOf",
      "ret = -1;",
      "ret = -1; if (!lastIndexOf) return JS_NewInt32(ctx, string_indexof(p, p1, start));",
    )
    .replaceIn(
      "js_string_includes",
      "if (magic == 0) {",
      "if (magic == 0) { return JS_NewBool(ctx, string_indexof(p, p1, pos) >= 0);",
    )
    .replaceIn("map_hash_key", "hash_string(JS_VALUE_GET_STRING(key), 0)", "hash_key(key)")
    .prepend(
      "js_get_length64",
      `if (${fastArray("obj")} && OBJECT(obj)->prop[0].u.value <= INT32_MAX) return *pres = OBJECT(obj)->prop[0].u.value, 0;`,
    )
    .prepend(
      "JS_TryGetPropertyInt64",
      `if (${fastArray("obj")} && (uint64_t)idx < OBJECT(obj)->u.array.count) return *pval = OBJECT(obj)->u.array.u.values[idx], TRUE;`,
    )
    .prepend(
      "JS_DefinePropertyValueInt64",
      `if (${fastArray("this_obj")} && OBJECT(this_obj)->extensible && idx == OBJECT(this_obj)->u.array.count && (flags & JS_PROP_C_W_E) == JS_PROP_C_W_E) return add_fast_array_element(ctx, OBJECT(this_obj), val, flags);`,
    )
    .prepend(
      "JS_ArraySpeciesCreate",
      "if (JS_IsObject(obj) && OBJECT(obj)->shape == ctx->array_shape && len_val <= INT32_MAX) { JSValue array = JS_NewArray(ctx); OBJECT(array)->prop[0].u.value = len_val; return array; }",
    );
}

function speedUpInterpreter(quickjs: PatchedFile, opcodes: string, prelude: string): void {
  // TypeScript already refuses a `let` or `const` that is plainly read before its declaration.
  quickjs
    .replaceEvery(/(?<=get_op = |dbuf_putc\(bc, )(OP_(?:get|put)_(?:loc|var_ref))_check(?=[;)])/g, "$1")
    .replace(
      "dbuf_putc(&bc_out, OP_set_loc_uninitialized);\n                                dbuf_put_u16(&bc_out, scope_idx);",
      "",
    )
    .replaceRange("#if SHORT_OPCODES\n        CASE(OP_call0):", "        CASE(OP_call_constructor):", "")
    .replaceRange("        CASE(OP_call_method):", "        CASE(OP_apply):", "")
    .replaceRange("        CASE(OP_get_field):", "        CASE(OP_put_field):", "")
    .replaceEvery(/^ *OP_CMP\(OP_strict_n?eq.*/gm, "")
    .replaceRange("        CASE(OP_return_undef):", "        CASE(OP_check_ctor_return):", "")
    .replaceRange(
      "    if (js_poll_interrupts(caller_ctx))",
      " restart:\n    for(;;) {\n        int call_argc;",
      '#include "enter.h"\n',
    )
    .replaceRange(
      "        CASE(OP_invalid):",
      "        }\n    }\n exception:",
      "CASE(OP_invalid): __builtin_trap();\nDEFAULT: __builtin_unreachable();\n",
    )
    .replaceIn("JS_CallInternal", "JSStackFrame sf_s, *sf = &sf_s;", "JSStackFrame *sf;")
    // Without `with`, a parameter that is destructured needs no reference object.
    .replaceIn("js_parse_destructuring_element", "if (!tok || tok == TOK_VAR) {", "if (!tok) {")
    .undefine("js_strict_eq_slow");
  for (const opcode of new Set(opcodes.match(/(?<=goto general_)\w+/g)))
    quickjs.replace(`CASE(${opcode}):`, `general_${opcode}:`);
  for (const [, name = ""] of prelude.matchAll(/^ {2}X\((\w+),/gm)) {
    const caller = ["js_pow", "fmod"].includes(name) ? "js_binary_arith_slow" : "JS_CallInternal";
    quickjs.editBody(caller, (body) => body.replaceAll(new RegExp(`\\b${name}\\(`, "g"), `OPTIONAL(${name})(`));
  }
  quickjs.insertBefore("        CASE(OP_push_i32):", '#include "opcodes.h"\n');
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
    .editBody("near_read_register", (body) =>
      body
        .replace("malloc(", "allocate(")
        .replace(/arraybuffer = [^]*?&arraybuffer\);/, "return new_uint8_array(ctx, data, data_len);"),
    )
    .replaceRange("JSValue JS_Call(JSContext *ctx, JSValueConst func_obj", "int argc, JSValueConst *argv);\n", "")
    .replace("int argc, JSValueConst *argv);\n", "");
}
