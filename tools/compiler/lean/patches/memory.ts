// Nothing is freed or counted, and what the snapshot holds is made small.
import type { PatchedFile } from "../../patch";

export function removeMemoryManagement(quickjs: PatchedFile): void {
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
    // Headers shrink: a string has no count and one word for its atom, and only a variable on the stack is in a list.
    .replace("struct JSString {\n    JSRefCountHeader header; /* must come first, 32-bit */", "struct JSString {")
    .replace(
      "#define JS_ATOM_HASH_MASK  ((1 << 30) - 1)",
      "#define JS_ATOM_HASH_MASK 0xfff\n#define ATOM_INDEX_BITS 18",
    )
    .replace("uint32_t hash : 30;", "uint32_t hash : 12;")
    .replace("uint32_t hash_next; /* atom_index", "uint32_t hash_next : ATOM_INDEX_BITS; /* atom_index")
    .replace("uint16_t dummy2; /* not used by the GC */\n    struct list_head link;", "uint16_t dummy2;")
    .replace("    JSValue *pvalue; /* pointer", "    struct list_head link;\n    JSValue *pvalue; /* pointer")
    .replaceEvery(/(?<=var_ref->|JSVarRef, )header\.link/g, "link")
    .replaceEvery(/var_ref->header\.ref_count\+\+;/g, ";");
  quickjs.empty("js_free_rt", "js_free", "js_free_string", "JS_FreeAtom", "JS_FreeAtomRT", "JS_FreeContext");
  quickjs.empty("add_gc_object", "remove_gc_object", "free_var_ref", "free_property", "delete_weak_ref");
}

export function simplifyShapes(quickjs: PatchedFile): void {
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
    // The snapshot takes over a bit that only QuickJS's serializer used.
    .replaceEvery(/\btmp_mark\b/g, "was_ever_copied")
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
export function shrinkFunctions(quickjs: PatchedFile): void {
  const forCalls = "uint8_t has_closure : 1; uint16_t arg_count, var_count, stack_size; uint8_t *byte_code_buf;";
  const forSome = "JSValue *cpool; JSClosureVar *closure_var; int closure_var_count;";
  const forParser =
    "JSGCObjectHeader header; int byte_code_len, cpool_count; JSAtom func_name; JSVarDef *vardefs; uint16_t defined_arg_count; JSContext *realm; uint8_t js_mode; struct Note *notes;";
  quickjs
    .replace(
      "JSFunctionBytecode {\n    JSGCObjectHeader header; /* must come first */\n    uint8_t js_mode;",
      "JSFunctionBytecode {",
    )
    .replaceEvery(/\bb->js_mode(?! =)/g, "JS_MODE_STRICT")
    .insertBefore("b->closure_var_count = fd->closure_var_count;", "b->has_closure = fd->closure_var_count > 0;\n")
    .replaceIn("js_closure2", "if (b->closure_var_count)", "if (b->has_closure)")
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
