// Build time: copies a function's bytecode into the snapshot, and settles there what each run would work out again.

static const JSOpCode *describe(const uint8_t *instruction) { return &short_opcode_info(*instruction); }

static void write_instruction(uint8_t *instruction, int opcode, uint32_t operand) {
  *instruction = opcode;
  put_u32(instruction + 1, operand);
}

// Writes an instruction that pushes the value. Returns false if there is none.
static BOOL write_constant(uint8_t *instruction, JSValue old) {
  int tag = TAG(old);
  int opcode = tag == JS_TAG_OBJECT    ? OP_push_object
               : tag == JS_TAG_STRING  ? OP_push_string
               : tag == JS_TAG_BIG_INT ? OP_push_big
                                       : OP_push_i32;
  if (opcode == OP_push_i32 && tag != JS_TAG_INT) return FALSE;
  write_instruction(instruction, opcode, copy_value(old));
  return TRUE;
}

// A module's variables are globals. One that no method assigns to is a constant from now on.
static BOOL inline_global(uint8_t *instruction, JSAtom name) {
  if (is_known(name, IS_ASSIGNED_GLOBAL) || is_known(JS_ATOM_globalThis, MENTIONED)) return FALSE;
  JSContext *ctx = snapshot.ctx;
  JSObject *scope =
      OBJECT(find_own_property1(OBJECT(ctx->global_var_obj), name) ? ctx->global_var_obj : ctx->global_obj);
  JSProperty *slot;
  JSShapeProperty *property = find_own_property(&slot, scope, name);
  if (property && (property->flags & JS_PROP_TMASK) == JS_PROP_AUTOINIT) {
    instantiate_builtin(ctx, scope, property);
    property = find_own_property(&slot, scope, name);
  }
  return property && !(property->flags & JS_PROP_TMASK) && write_constant(instruction, slot->u.value);
}

static int jump_distance(const uint8_t *instruction) {
  switch (describe(instruction)->fmt) {
    case OP_FMT_label8: return 1 + get_i8(instruction + 1);
    case OP_FMT_label16: return 1 + get_i16(instruction + 1);
    case OP_FMT_label: return 1 + get_i32(instruction + 1);
    default: return 0;
  }
}

// Finds the leading fields of the object literal that starts at `start`, by following the depth of the stack above
// the object. It gives up at the first instruction that it does not understand, or that touches the object.
static int find_literal_fields(const uint8_t *code, int start, int length, int *fields, int capacity) {
  enum { REACH = 4096, UNKNOWN = -1 };
  static int16_t depth_at[REACH];
  memset(depth_at, UNKNOWN, sizeof depth_at);
  int count = 0, depth = 0;
  for (int at = start + 1; at < min_int(length, start + REACH) && count < capacity; at += describe(code + at)->size) {
    const JSOpCode *info = describe(code + at);
    int opcode = code[at], pops = info->n_pop, distance = jump_distance(code + at);
    if (depth == UNKNOWN && (depth = depth_at[at - start]) == UNKNOWN) break;
    if (info->fmt == OP_FMT_npop || info->fmt == OP_FMT_npop_u16) pops += get_u16(code + at + 1);
    if (info->fmt == OP_FMT_npopx) pops += opcode - OP_call0;
    if (opcode == OP_define_field && depth == 1) fields[count++] = at;
    else if (pops > depth) break;
    depth += info->n_push - pops;
    switch (opcode) {
      case OP_tail_call:
      case OP_tail_call_method:
      case OP_return:
      case OP_return_undef:
      case OP_return_async:
      case OP_throw:
      case OP_throw_error:
      case OP_catch:
      case OP_gosub:
      case OP_ret:
      case OP_yield:
      case OP_yield_star:
      case OP_for_of_start:
      case OP_for_of_next:
      case OP_for_in_start:
      case OP_copy_data_properties: return count;
    }
    if (distance < 0 || at + distance >= start + REACH) break;
    if (distance > 0) depth_at[at + distance - start] = depth;
    if (opcode == OP_goto || opcode == OP_goto8 || opcode == OP_goto16) depth = UNKNOWN;
  }
  return count;
}

// The literal is created in its final shape, instead of growing one field at a time.
static void preshape_literal(uint8_t *code, const uint8_t *old_code, int start, int length) {
  int fields[128], count = find_literal_fields(old_code, start, length, fields, countof(fields));
  if (count == 0) return;
  JSShape *shape = new_shape(copy_object(OBJECT(snapshot.ctx->class_proto[JS_CLASS_OBJECT])), count);
  for (int i = 0; i < count; i++) {
    JSAtom name = copy_atom(get_u32(old_code + fields[i] + 1));
    int slot = 0;
    while (slot < shape->prop_count && shape->prop[slot].atom != name) slot++;
    if (slot == shape->prop_count) append_to_shape(shape, name, JS_PROP_C_W_E);
    write_instruction(code + fields[i], OP_fill_literal, OBJECT_SIZE(JS_CLASS_OBJECT) + slot * sizeof(JSProperty));
  }
  code[start] = OP_undefined;
  write_instruction(code + fields[0], OP_start_literal, (uintptr_t)shared_shape(shape));
}

static void copy_atom_operand(uint8_t *instruction) {
  JSAtom name = get_u32(instruction + 1);
  switch (*instruction) {
    case OP_push_atom_value:
      if (!__JS_AtomIsTaggedInt(name) && write_constant(instruction, JS_AtomToValue(snapshot.ctx, name))) return;
      break;
    case OP_get_var:
    case OP_get_var_undef:
      if (name == JS_ATOM_globalThis || name == JS_ATOM_RegExp) learn_of_atom(name, MENTIONED);
      if (inline_global(instruction, name)) return;
      learn_of_atom(name, IS_LOOKED_UP_GLOBAL);
      break;
    case OP_check_var:
    case OP_put_var:
    case OP_put_var_init:
    case OP_put_var_strict:
    case OP_make_var_ref:
      learn_of_atom(name, IS_ASSIGNED_GLOBAL);
      learn_of_atom(name, IS_LOOKED_UP_GLOBAL);
      break;
  }
  if (*instruction != OP_define_field) learn_of_atom(name, MENTIONED);
  put_u32(instruction + 1, copy_atom(name));
}

// Instructions that share an optional function count as the one that OPTIONAL_FUNCTIONS lists.
static int representative_opcode(const uint8_t *instruction) {
  if (*instruction == OP_special_object && instruction[1] != OP_SPECIAL_OBJECT_ARGUMENTS) return OP_nop;
  return *instruction == OP_neq ? OP_eq : *instruction == OP_define_class_computed ? OP_define_class : *instruction;
}

static JSFunctionBytecode *copy_bytecode(JSFunctionBytecode *old) {
  void **known = new_address(old);
  if (*known) return *known;
  if (old->func_kind & JS_FUNC_ASYNC) refuse("A contract cannot have async functions");
  if (old->func_kind == JS_FUNC_GENERATOR) learn(&snapshot.needs_class[JS_CLASS_GENERATOR]);
  // The record is cut after the last field that this function uses.
  size_t size = old->closure_var_count ? offsetof(JSFunctionBytecode, header)
                : old->cpool_count     ? offsetof(JSFunctionBytecode, closure_var)
                                       : offsetof(JSFunctionBytecode, cpool);
  JSFunctionBytecode *copy = *known = place_copy(old, size);
  copy->has_debug = FALSE;
  uint8_t *code = copy->byte_code_buf = place_copy(old->byte_code_buf, old->byte_code_len);
  if (old->closure_var_count) {
    copy->closure_var = place_copy(old->closure_var, old->closure_var_count * sizeof(JSClosureVar));
    for (int i = 0; i < old->closure_var_count; i++) copy->closure_var[i].var_name = JS_ATOM_NULL;
  }
  if (old->cpool_count)
    copy_values(copy->cpool = place_copy(old->cpool, old->cpool_count * sizeof(JSValue)), old->cpool_count);

  for (int at = 0; at < old->byte_code_len; at += describe(old->byte_code_buf + at)->size) {
    const uint8_t *instruction = old->byte_code_buf + at;
    int format = describe(instruction)->fmt;
    if (code[at] != *instruction) continue;
    learn(&snapshot.uses_opcode[representative_opcode(instruction)]);
    if (*instruction == OP_object) preshape_literal(code, old->byte_code_buf, at, old->byte_code_len);
    if (format >= OP_FMT_atom && format <= OP_FMT_atom_label_u16) copy_atom_operand(code + at);
  }
  return copy;
}
