// Fast paths.
import type { PatchedFile } from "../../patch";

export function speedUpBuiltIns(quickjs: PatchedFile): void {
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
    .editBody("js_array_every", (body) => body.replaceAll("js_typed_array___speciesCreate(", "create_typed_array("))
    .replaceIn(
      "JS_GetOwnPropertyNamesInternal",
      "rqsort(tab_atom, num_keys_count, sizeof(tab_atom[0]), num_keys_cmp,",
      "sort_indexes(tab_atom, num_keys_count,",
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

export function speedUpInterpreter(quickjs: PatchedFile, opcodes: string, prelude: string): void {
  // TypeScript already refuses a `let` or `const` that is plainly read before its declaration.
  quickjs
    .replaceEvery(/(?<=get_op = |dbuf_putc\(bc, )(OP_(?:get|put)_(?:loc|var_ref))_check(?=[;)])/g, "$1")
    .replace(
      "dbuf_putc(&bc_out, OP_set_loc_uninitialized);\n                                dbuf_put_u16(&bc_out, scope_idx);",
      "",
    )
    .replaceRange("#if SHORT_OPCODES\n        CASE(OP_call0):", "        CASE(OP_call_constructor):", "")
    .replaceRange("        CASE(OP_call_method):", "        CASE(OP_apply):", "")
    .replaceEvery(/^ *OP_CMP\(OP_strict_n?eq.*/gm, "")
    .replaceRange("        CASE(OP_return_undef):", "        CASE(OP_check_ctor_return):", "")
    .replaceRange(
      "    if (js_poll_interrupts(caller_ctx))",
      " restart:\n    for(;;) {\n        int call_argc;",
      '#include "enter.h"\n',
    )
    // With a case for zero and a real default, the jump table needs no subtraction.
    .replaceRange("        CASE(OP_invalid):", "        }\n    }\n exception:", "DEFAULT: __builtin_trap();\n")
    // A tail call would save no stack, and every call would have to ask whether it is one.
    .replaceEvery(/(?<=detect and transform tail calls[^{]*)code_match\(&cc, pos_next, OP_return, -1\)/g, "FALSE")
    .replaceIn("JS_CallInternal", "JSStackFrame sf_s, *sf = &sf_s;", "JSStackFrame *sf;")
    // All code is strict and there are no stack traces, so only a C function's frame has to be found.
    .replaceIn("JS_CallInternal", "rt->current_stack_frame = sf->prev_frame;", "")
    .editBody("is_strict_mode", () => "{ return TRUE; }")
    // Each case steps over its own opcode, so that the compiler joins that with the step over its operands. The barrier
    // keeps a case's constants out of the dispatch.
    .replace("switch (opcode = *pc++)", "switch (*pc)")
    .replace(
      "#define CASE(op)        case op\n",
      '#define CASE(op) if (0) { case op: __asm__ volatile(""); pc++, opcode = op; } at_##op\n',
    )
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
