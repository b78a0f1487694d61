// Cases of the interpreter's switch. Where QuickJS has a case of the same name, it becomes the label general_OP_name.

CASE(OP_push_object):
  *sp++ = OBJECT_VALUE(NEAR_BLOCK(pc));
  pc += 2;
  BREAK;
CASE(OP_push_string):
  *sp++ = STRING_VALUE(NEAR_BLOCK(pc));
  pc += 2;
  BREAK;
CASE(OP_push_value):
  *sp++ = *(JSValue *)get_u32(pc);
  pc += 4;
  BREAK;

CASE(OP_rethrow):
  goto exception;

// first value -> object, already in the shape of the literal that the operand points to
CASE(OP_start_literal): {
  Literal *literal = (Literal *)get_u32(pc);
  JSObject *object = new_object(literal->shape ?: shape_literal(ctx, literal), JS_CLASS_OBJECT);
  object->prop[0].u.value = sp[-1];
  sp[-1] = OBJECT_VALUE(object);
  pc += 4;
  BREAK;
}

// object, value -> object. The operand is the value's slot.
CASE(OP_fill_literal):
  sp--;
  OBJECT(sp[-1])->prop[*pc++].u.value = *sp;
  BREAK;

// Each leaves the object in ret_val, and the top of the stack for the result.
CASE(OP_get_arg0_field16): ret_val = arg_buf[0], sp++; goto read_field;
CASE(OP_get_loc0_field16): ret_val = var_buf[0], sp++; goto read_field;
CASE(OP_get_method16): ret_val = sp[-1], sp++; goto read_field;
CASE(OP_get_field16): ret_val = sp[-1];
read_field: {
  JSAtom name = get_u16(pc);
  pc += 2;
  if (TAG(ret_val) == JS_TAG_OBJECT) {
    JSProperty *slot;
    JSShapeProperty *property;
    JSObject *object = OBJECT(ret_val);
    do property = find_own_property(&slot, object, name);
    while (!property && (!object->is_exotic || object->class_id == JS_CLASS_ARRAY) && (object = object->shape->proto));
    if (property ? !(property->flags & JS_PROP_TMASK) : !object) {
      sp[-1] = property ? slot->u.value : JS_UNDEFINED;
      BREAK;
    }
  }
  if (JS_IsException(sp[-1] = get_field(ctx, ret_val, name))) goto exception;
  BREAK;
}

CASE(OP_get_length):
  if (TAG(sp[-1]) == JS_TAG_STRING) sp[-1] = JS_NewInt32(ctx, STRING(sp[-1])->len);
  else if (TAG(sp[-1]) == JS_TAG_OBJECT && OBJECT(sp[-1])->class_id == JS_CLASS_ARRAY)
    sp[-1] = OBJECT(sp[-1])->prop[0].u.value;
  else goto general_OP_get_length;
  BREAK;

CASE(OP_put_field16): {
  JSAtom name = get_u16(pc);
  pc += 2;
  sp -= 2;
  if (TAG(sp[0]) == JS_TAG_OBJECT) {
    JSProperty *slot;
    JSShapeProperty *property = find_own_property(&slot, OBJECT(sp[0]), name);
    if (property && property->flags == JS_PROP_C_W_E) {
      slot->u.value = sp[1];
      BREAK;
    }
  }
  if (JS_SetPropertyInternal(ctx, sp[0], name, sp[1], JS_PROP_THROW_STRICT) < 0) goto exception;
  BREAK;
}

CASE(OP_define_field):
  if (!set_plain_field(ctx, OBJECT(sp[-2]), get_u32(pc), sp[-1])) goto general_OP_define_field;
  sp--;
  pc += 4;
  BREAK;

CASE(OP_copy_data_properties): {
  int mask = *pc;
  if (JS_IsObject(sp[-1 - (mask >> 5)]) || !spread_into_empty(sp[-1 - (mask & 3)], sp[-1 - ((mask >> 2) & 7)])) {
    goto general_OP_copy_data_properties;
  }
  pc++;
  BREAK;
}

CASE(OP_get_array_el): {
  JSObject *array = OBJECT(sp[-2]);
  if (TAG(sp[-2]) != JS_TAG_OBJECT || array->class_id != JS_CLASS_ARRAY || sp[-1] >= array->u.array.count) {
    goto general_OP_get_array_el;
  }
  sp--;
  sp[-1] = array->u.array.u.values[INTEGER(*sp)];
  BREAK;
}

CASE(OP_array_from):
  call_argc = get_u16(pc);
  pc += 2;
  sp -= call_argc;
  *sp = new_array(ctx, call_argc, sp);
  sp++;
  BREAK;

CASE(OP_strict_eq):
  sp--;
  sp[-1] = JS_NewBool(ctx, JS_VALUE_IS_BOTH_INT(sp[-1], sp[0]) ? sp[-1] == sp[0] : strictly_equal(sp[-1], sp[0]));
  BREAK;

CASE(OP_strict_neq):
  sp--;
  sp[-1] = JS_NewBool(ctx, JS_VALUE_IS_BOTH_INT(sp[-1], sp[0]) ? sp[-1] != sp[0] : !strictly_equal(sp[-1], sp[0]));
  BREAK;

// A loop over an ordinary array needs no iterator: an index, under a tag no value has, stands in for its `next`.
// `yield*` would call that, so generators are left out.
CASE(OP_for_of_start):
  if (TAG(sp[-1]) != JS_TAG_OBJECT || OBJECT(sp[-1])->shape != ctx->array_shape || b->func_kind != JS_FUNC_NORMAL) {
    goto general_OP_for_of_start;
  }
  *sp++ = JS_MKVAL(JS_TAG_UNINITIALIZED, 0);
  *sp++ = JS_NewCatchOffset(ctx, 0);
  BREAK;

CASE(OP_for_of_next): {
  JSValue *loop = sp - 3 - *pc;
  if (TAG(loop[1]) != JS_TAG_UNINITIALIZED || JS_IsUndefined(loop[0])) goto general_OP_for_of_next;
  JSObject *array = OBJECT(loop[0]);
  uint32_t index = INTEGER(loop[1]++);
  sp[1] = JS_FALSE;
  if (index < array->u.array.count) {
    sp[0] = array->u.array.u.values[index];
  } else if (index >= array->prop[0].u.value) {
    sp[0] = loop[0] = JS_UNDEFINED;
    sp[1] = JS_TRUE;
  } else if (JS_IsException(sp[0] = JS_GetPropertyUint32(ctx, loop[0], index))) {
    goto exception;
  }
  sp += 2;
  pc++;
  BREAK;
}

CASE(OP_iterator_close):
  if (TAG(sp[-2]) != JS_TAG_UNINITIALIZED) goto general_OP_iterator_close;
  sp -= 3;
  BREAK;

// The barrier keeps the constant here. The compiler would otherwise set it up before every instruction.
CASE(OP_return_undef):
  ret_val = JS_UNDEFINED;
  __asm__ volatile("" : "+r"(ret_val));
  goto done;

// Only a class is given a name.
CASE(OP_set_name):
  if (OBJECT(sp[-1])->is_constructor) goto general_OP_set_name;
  pc += 4;
  BREAK;

// arguments -> result. The operands are the function's bytecode and the count of arguments.
CASE(OP_call_bytecode):
  sp -= pc[2];
  ret_val =
      JS_CallInternal(ctx, (uintptr_t)NEAR_BLOCK(pc), JS_UNDEFINED, JS_UNDEFINED, pc[2], sp, JS_CALL_FLAG_BYTECODE);
  if (unlikely(JS_IsException(ret_val))) goto exception;
  *sp++ = ret_val;
  pc += 3;
  BREAK;

#define CALL_ARGUMENTS(count) (call_argc = (count), call_argv = sp - call_argc)
CASE(OP_call0):
CASE(OP_call1):
CASE(OP_call2):
CASE(OP_call3): CALL_ARGUMENTS(pc[-1] - OP_call0); goto call_function;
CASE(OP_call):
  CALL_ARGUMENTS(get_u16(pc));
  pc += 2;
  call_function : sp = call_argv - 1;
  ret_val = JS_UNDEFINED;
  goto call;
CASE(OP_call_method8): CALL_ARGUMENTS(*pc++); goto call_method;
CASE(OP_call_method):
  CALL_ARGUMENTS(get_u16(pc));
  pc += 2;
  call_method : sp = call_argv - 2;
  ret_val = *sp;
  call : {
    // ret_val holds `this`. An ordinary C function needs no stack frame.
    JSObject *callee = OBJECT(call_argv[-1]);
    if (TAG(call_argv[-1]) == JS_TAG_OBJECT && callee->class_id == JS_CLASS_C_FUNCTION &&
        callee->u.cfunc.cproto <= JS_CFUNC_generic_magic && call_argc >= callee->u.cfunc.length) {
      JSCFunctionType function = callee->u.cfunc.c_function;
      ret_val = callee->u.cfunc.cproto == JS_CFUNC_generic
                    ? function.generic(ctx, ret_val, call_argc, call_argv)
                    : function.generic_magic(ctx, ret_val, call_argc, call_argv, callee->u.cfunc.magic);
    } else {
      ret_val = JS_CallInternal(ctx, call_argv[-1], ret_val, JS_UNDEFINED, call_argc, call_argv, 0);
    }
    if (unlikely(JS_IsException(ret_val))) goto exception;
    *sp++ = ret_val;
    BREAK;
  }
