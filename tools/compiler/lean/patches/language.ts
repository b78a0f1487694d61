// What the language loses, and the hooks for runtime/bigint-builtins.c and runtime/floats.c.
import type { PatchedFile } from "../../patch";

/** Stack traces, eval, modules, proxies, and what only sloppy mode has. */
export function removeUnsupportedFeatures(quickjs: PatchedFile): void {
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
  quickjs.empty("build_backtrace");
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

export function addBigInts(quickjs: PatchedFile): void {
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
