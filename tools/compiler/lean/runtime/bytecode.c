// Build time: copies a function's bytecode into the snapshot. It shortens the commonest instructions, and settles what
// each run would work out again. No stretch of code grows, so every jump still fits its operand.

static void rewrite(Note *note, int opcode, uint32_t operand, int operand_size) {
  note->is_rewritten = TRUE;
  note->new_size = 1 + operand_size;
  note->new_bytes[0] = opcode;
  put_u32(note->new_bytes + 1, operand);
}

static void leave_out(Note *note) { note->is_rewritten = TRUE; }

// The inverse of NEAR_BLOCK, or NOWHERE for a block beyond its reach.
static int near_operand(const void *block) {
  size_t words = ((uint8_t *)block - __heap_base) / 4;
  return words <= UINT16_MAX ? words : NOWHERE;
}

static void rewrite_as_push(Note *note, JSValue old) {
  JSValue value = copy_value(old);
  int number = INTEGER(value);
  int near = JS_IsObject(value) || JS_IsString(value) ? near_operand(JS_VALUE_GET_PTR(value)) : NOWHERE;
  if (near != NOWHERE) rewrite(note, JS_IsObject(value) ? OP_push_object : OP_push_string, near, 2);
  else if (TAG(value) != JS_TAG_INT) rewrite(note, OP_push_value, (uintptr_t)place_copy(&value, sizeof value), 4);
  else if (number == (int8_t)number) rewrite(note, OP_push_i8, number, 1);
  else if (number == (int16_t)number) rewrite(note, OP_push_i16, number, 2);
  else rewrite(note, OP_push_i32, number, 4);
}

static JSValue *data_property(JSObject *object, JSAtom name) {
  JSProperty *slot;
  JSShapeProperty *property = find_own_property(&slot, object, name);
  return property && !(property->flags & JS_PROP_TMASK) ? &slot->u.value : NULL;
}

// A module's variables are globals. One that no method assigns to is a constant from now on.
static JSValue *constant_global(JSAtom name) {
  if (is_known(name, IS_ASSIGNED_GLOBAL) || is_known(JS_ATOM_globalThis, MENTIONED)) return NULL;
  JSContext *ctx = snapshot.ctx;
  JSObject *scope =
      OBJECT(find_own_property1(OBJECT(ctx->global_var_obj), name) ? ctx->global_var_obj : ctx->global_obj);
  JSShapeProperty *property = find_own_property1(scope, name);
  if (property && (property->flags & JS_PROP_TMASK) == JS_PROP_AUTOINIT) instantiate_builtin(ctx, scope, property);
  return data_property(scope, name);
}

// Nothing can change an object that the snapshot does not hold, so `LIMITS.keys` is a constant too.
static JSValue *constant_field(JSFunctionBytecode *function, int at, int user, JSValue value) {
  if (user != next_position(function, at) || function->byte_code_buf[user] != OP_get_field) return NULL;
  if (!JS_IsObject(value) || OBJECT(value)->class_id != JS_CLASS_OBJECT || OBJECT(value)->was_ever_copied) return NULL;
  return data_property(OBJECT(value), get_u32(function->byte_code_buf + user + 1));
}

static BOOL runs_without_object(JSValue value) {
  if (!JS_IsObject(value) || !needs_only_bytecode(OBJECT(value))) return FALSE;
  JSFunctionBytecode *function = OBJECT(value)->u.func.function_bytecode;
  EACH_POSITION(at, function) {
    if (function->byte_code_buf[at] == OP_special_object) return FALSE;
  }
  return TRUE;
}

// A constant function is called by its bytecode. If it is only ever called, the snapshot needs no object for it.
static BOOL rewrite_direct_call(JSFunctionBytecode *function, int user, int argument_count, JSValue callee) {
  const uint8_t *call = function->byte_code_buf + user;
  BOOL is_call = *call == OP_call || describe(call)->fmt == OP_FMT_npopx;
  if (!is_call || pop_count(call) != argument_count + 1 || argument_count > UINT8_MAX) return FALSE;
  if (!runs_without_object(callee)) return FALSE;
  int near = near_operand(copy_bytecode(OBJECT(callee)->u.func.function_bytecode));
  if (near == NOWHERE) return FALSE;
  rewrite(&function->notes[user], OP_call_bytecode, near | argument_count << 16, 3);
  return TRUE;
}

static void rewrite_constant(JSFunctionBytecode *function, int at, JSValue value) {
  int values_above, user = find_user(function, at, &values_above);
  JSValue *field = constant_field(function, at, user, value);
  if (field) rewrite_constant(function, user, *field);
  else if (user == NOWHERE || !rewrite_direct_call(function, user, values_above, value))
    return rewrite_as_push(&function->notes[at], value);
  leave_out(&function->notes[at]);
}

// The literal is created in its final shape, as far as its leading fields go, instead of growing one field at a time.
static void rewrite_literal(JSFunctionBytecode *function, int start) {
  uint16_t names[128];
  int count = 0, first = NOWHERE, values_above;
  for (int at = start; count < countof(names) && (at = find_user(function, at, &values_above)) != NOWHERE;) {
    if (function->byte_code_buf[at] != OP_define_field || values_above != 1) break;
    JSAtom name = copy_atom(get_u32(function->byte_code_buf + at + 1));
    if (name > UINT16_MAX) break;
    int slot = 0;
    while (slot < count && names[slot] != name) slot++;
    if (slot == count) names[count++] = name;
    if (first == NOWHERE) first = at;
    else rewrite(&function->notes[at], OP_fill_literal, slot, 1);
  }
  if (count == 0) return;
  Literal *literal = place(offsetof(Literal, names) + count * sizeof *names);
  memcpy(literal->names, names, (literal->count = count) * sizeof *names);
  leave_out(&function->notes[start]);
  rewrite(&function->notes[first], OP_start_literal, (uintptr_t)literal, 4);
}

static int short_field_opcode(int opcode) {
  return opcode == OP_get_field    ? OP_get_field16
         : opcode == OP_get_field2 ? OP_get_method16
         : opcode == OP_put_field  ? OP_put_field16
                                   : OP_invalid;
}

static void rewrite_atom_operand(JSFunctionBytecode *function, int at) {
  const uint8_t *instruction = function->byte_code_buf + at;
  Note *note = &function->notes[at];
  JSAtom name = get_u32(instruction + 1);
  JSValue *constant;
  switch (*instruction) {
    case OP_push_atom_value:
      if (!__JS_AtomIsTaggedInt(name)) return rewrite_as_push(note, JS_AtomToValue(snapshot.ctx, name));
      break;
    case OP_get_var:
    case OP_get_var_undef:
      if (name == JS_ATOM_globalThis || name == JS_ATOM_RegExp) learn_of_atom(name, MENTIONED);
      if ((constant = constant_global(name))) return rewrite_constant(function, at, *constant);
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
  name = copy_atom(name);
  if (short_field_opcode(*instruction) && name <= UINT16_MAX)
    return rewrite(note, short_field_opcode(*instruction), name, 2);
  memcpy(note->new_bytes, instruction, describe(instruction)->size);
  rewrite(note, *instruction, name, describe(instruction)->size - 1);
}

// Most fields are read from the first argument, or from the first local, which in a method is `this`.
static void join_with_field(JSFunctionBytecode *function, int at, int joint_opcode) {
  Note *next = &function->notes[at + 1];
  if (function->byte_code_buf[at + 1] != OP_get_field || next->entered_from != INT32_MAX) return;
  rewrite_atom_operand(function, at + 1);
  if (next->new_bytes[0] != OP_get_field16) return;
  next->new_bytes[0] = joint_opcode;
  leave_out(&function->notes[at]);
}

// Instructions that share an optional function count as the one that OPTIONAL_FUNCTIONS lists.
static int representative_opcode(const uint8_t *instruction) {
  if (*instruction == OP_special_object && instruction[1] != OP_SPECIAL_OBJECT_ARGUMENTS) return OP_nop;
  return *instruction == OP_neq ? OP_eq : *instruction == OP_define_class_computed ? OP_define_class : *instruction;
}

// This may also rewrite later instructions.
static void rewrite_instruction(JSFunctionBytecode *function, int at) {
  const uint8_t *instruction = function->byte_code_buf + at;
  const JSOpCode *info = describe(instruction);
  Note *note = &function->notes[at];
  learn(&snapshot.uses_opcode[representative_opcode(instruction)]);
  if (*instruction == OP_object) rewrite_literal(function, at);
  else if (*instruction == OP_get_arg0) join_with_field(function, at, OP_get_arg0_field16);
  else if (*instruction == OP_get_loc0) join_with_field(function, at, OP_get_loc0_field16);
  else if (info->fmt >= OP_FMT_atom && info->fmt <= OP_FMT_atom_label_u16) rewrite_atom_operand(function, at);
  else if (*instruction == OP_call_method && get_u16(instruction + 1) <= UINT8_MAX)
    rewrite(note, OP_call_method8, instruction[1], 1);
  if (!note->is_rewritten) memcpy(note->new_bytes, instruction, note->new_size = info->size);
}

static uint8_t *copy_instructions(JSFunctionBytecode *function) {
  reset_notes(function);
  Note *notes = function->notes;
  int length = 0;
  EACH_POSITION(at, function) {
    if (!notes[at].is_rewritten) rewrite_instruction(function, at);
    notes[at].new_position = length;
    length += notes[at].new_size;
  }
  uint8_t *code = place(length);
  EACH_POSITION(at, function) {
    Note *note = &notes[at];
    int target = jump_target(function, at);
    if (target != NOWHERE) put_u32(note->new_bytes + 1, notes[target].new_position - note->new_position - 1);
    memcpy(code + note->new_position, note->new_bytes, note->new_size);
  }
  return code;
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
  if (old->closure_var_count) {
    copy->closure_var = place_copy(old->closure_var, old->closure_var_count * sizeof(JSClosureVar));
    for (int i = 0; i < old->closure_var_count; i++) copy->closure_var[i].var_name = JS_ATOM_NULL;
  }
  if (old->cpool_count)
    copy_values(copy->cpool = place_copy(old->cpool, old->cpool_count * sizeof(JSValue)), old->cpool_count);
  copy->byte_code_buf = copy_instructions(old);
  return copy;
}
