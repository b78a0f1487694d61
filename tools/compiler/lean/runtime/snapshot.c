// Build time: copies what the contract's methods can reach into a dense heap, which becomes the wasm's data.
//
// A property that is not enumerable, which covers built-ins and class methods, is copied only if the copied code or
// data mention its name. Copying more mentions more, so the copy is repeated until it finds nothing new.

// Tell the linker which C functions and static data the heap points to.
__attribute__((import_module("build"), import_name("start_copy"))) void start_copy(void);
__attribute__((import_module("build"), import_name("keep_function"))) void keep_function(const void *function);
__attribute__((import_module("build"), import_name("keep_data"))) void keep_data(const void *address);

#define OLD_HEAP ((uint8_t *)(8 << 20))
#define OLD_HEAP_END ((uint8_t *)(60 << 20))
#define MAX_ATOMS 65536
// Atoms that a call can add before the tables have to grow.
#define SPARE_ATOMS 1024

enum { MENTIONED = 1, IS_ASSIGNED_GLOBAL = 2, IS_LOOKED_UP_GLOBAL = 4 };

static struct {
  JSContext *ctx;
  // What all rounds have learnt so far.
  uint8_t *atom_facts;
  BOOL uses_opcode[256], needs_class[JS_CLASS_INIT_COUNT], has_learnt;
  // The current round.
  struct {
    uint8_t *top;
    JSAtom *new_atoms;
    JSString **atoms;
    uint32_t atom_count, object_count, shape_count, big_count;
    JSObject **objects;
    JSShape **shapes;
    Big **bigs;
  };
} snapshot;

static void refuse(const char *message) { panic_with(message, strlen(message)); }

// Above the old heap lies a table with one entry for each of its words: where the block that starts there has gone.
static void **new_address(const void *old) {
  if ((uint8_t *)old >= OLD_HEAP_END) refuse("it needs too much memory");
  return (void **)((uint8_t *)old + (OLD_HEAP_END - OLD_HEAP));
}

static void *place(size_t size) {
  uint8_t *block = snapshot.top;
  snapshot.top += (size + 3) & ~3;
  if (snapshot.top > OLD_HEAP) refuse("its heap is too large");
  return memset(block, 0, snapshot.top - block);
}

static void *place_copy(const void *old, size_t size) { return memcpy(place(size), old, size); }

static void learn(BOOL *fact) {
  snapshot.has_learnt |= !*fact;
  *fact = TRUE;
}

static BOOL is_known(JSAtom atom, int fact) { return __JS_AtomIsTaggedInt(atom) || (snapshot.atom_facts[atom] & fact); }

static void learn_of_atom(JSAtom atom, int fact) {
  if (is_known(atom, fact)) return;
  snapshot.atom_facts[atom] |= fact;
  snapshot.has_learnt = TRUE;
}

static JSAtom existing_atom(const char *name, size_t length) {
  return __JS_FindAtom(snapshot.ctx->rt, name, length, JS_ATOM_TYPE_STRING);
}

// Names are separated by spaces.
static void mention(const char *names) {
  for (size_t length; *names; names += length + (names[length] == ' ')) {
    for (length = 0; names[length] > ' ';) length++;
    learn_of_atom(JS_NewAtomLen(snapshot.ctx, names, length), MENTIONED);
  }
}

static BOOL is_mentioned(const char *name) { return is_known(JS_NewAtom(snapshot.ctx, name), MENTIONED); }

static JSString *copy_characters(JSString *old) {
  void **copy = new_address(old);
  return *copy ?: (*copy = place_copy(old, sizeof(JSString) + (old->len << old->is_wide_char) + !old->is_wide_char));
}

// Atoms are renumbered in the order they are met, after the predefined ones.
static JSAtom copy_atom(JSAtom old) {
  if (old == JS_ATOM_NULL || __JS_AtomIsTaggedInt(old)) return old;
  if (!snapshot.new_atoms[old]) {
    snapshot.atoms[snapshot.atom_count] = copy_characters(snapshot.ctx->rt->atom_array[old]);
    snapshot.new_atoms[old] = snapshot.atom_count++;
  }
  return snapshot.new_atoms[old];
}

static JSString *copy_string(JSString *old) {
  JSAtom atom = old->atom_type      ? js_get_atom_index(snapshot.ctx->rt, old)
                : old->is_wide_char ? JS_ATOM_NULL
                                    : existing_atom((char *)old->u.str8, old->len);
  if (atom == JS_ATOM_NULL) return copy_characters(old);
  learn_of_atom(atom, MENTIONED);
  return snapshot.atoms[copy_atom(atom)];
}

static Big *copy_big(const Big *old) {
  for (uint32_t i = 0; i < snapshot.big_count; i++) {
    if (big_compare(snapshot.bigs[i], old) == 0) return snapshot.bigs[i];
  }
  return snapshot.bigs[snapshot.big_count++] = place_copy(old, sizeof(Big) + old->length * 4);
}

// True of most functions, whose objects can then be cut short.
static BOOL needs_only_bytecode(JSObject *object) {
  JSFunctionBytecode *code = object->u.func.function_bytecode;
  return object->class_id == JS_CLASS_BYTECODE_FUNCTION && !code->closure_var_count && !code->need_home_object;
}

// Only reserves the object's place: fill_object does the rest, from a queue, so that long chains need no stack.
static JSObject *copy_object(JSObject *old) {
  if (!old) return NULL;
  void **copy = new_address(old);
  if (!*copy) {
    snapshot.has_learnt |= !old->was_ever_copied;
    old->was_ever_copied = TRUE;
    *copy =
        place_copy(old, needs_only_bytecode(old) ? offsetof(JSObject, u.func.var_refs) : OBJECT_SIZE(old->class_id));
    snapshot.objects[snapshot.object_count++] = old;
  }
  return *copy;
}

static JSFunctionBytecode *copy_bytecode(JSFunctionBytecode *old);

static JSValue copy_value(JSValue old) {
  switch (TAG(old)) {
    case JS_TAG_OBJECT: return OBJECT_VALUE(copy_object(OBJECT(old)));
    case JS_TAG_STRING:
    case JS_TAG_SYMBOL: return JS_MKPTR(TAG(old), copy_string(STRING(old)));
    case JS_TAG_BIG_INT: return BIG_VALUE(copy_big(BIG(old)));
    case JS_TAG_FUNCTION_BYTECODE: return JS_MKPTR(TAG(old), copy_bytecode(JS_VALUE_GET_PTR(old)));
    default: return old;
  }
}

static void copy_values(JSValue *values, uint32_t count) {
  for (uint32_t i = 0; i < count; i++) values[i] = copy_value(values[i]);
}

// The one shape in the new heap that equals `wanted`, whose prototype and atoms are already the new ones.
static JSShape *shared_shape(JSShape *wanted) {
  size_t properties_size = wanted->prop_count * sizeof(JSShapeProperty),
         buckets_size = (wanted->prop_hash_mask + 1) * 4;
  for (uint32_t i = 0; i < snapshot.shape_count; i++) {
    JSShape *shape = snapshot.shapes[i];
    if (shape->proto == wanted->proto && shape->prop_count == wanted->prop_count &&
        !memcmp(shape->prop, wanted->prop, properties_size))
      return shape;
  }
  uint8_t *block = place_copy((uint8_t *)wanted - buckets_size, buckets_size + sizeof(JSShape) + properties_size);
  return snapshot.shapes[snapshot.shape_count++] = shared((JSShape *)(block + buckets_size));
}

static JSVarRef *copy_variable(JSVarRef *old) {
  if (!old->is_detached) refuse("a generator is left running");
  JSVarRef **copy = (JSVarRef **)new_address(old);
  if (!*copy) {
    *copy = place(sizeof(JSVarRef));
    (*copy)->is_detached = TRUE;
    (*copy)->pvalue = &(*copy)->value;
    (*copy)->value = copy_value(old->value);
  }
  return *copy;
}

static BOOL returns_uint8_array(JSCFunction *function) {
  return function == near_read_register || function == near_utf8_string_to_uint8array ||
         function == near_latin1_string_to_uint8array || function == helper_toUint8Array;
}

static void copy_map(JSObject *copy, JSMapState *old) {
  JSMapState *map = copy->u.map_state = place_copy(old, sizeof(JSMapState));
  init_list_head(&map->records);
  map->hash_table = place(map->hash_size * sizeof(struct list_head));
  for (uint32_t i = 0; i < map->hash_size; i++) init_list_head(&map->hash_table[i]);
  struct list_head *link;
  list_for_each (link, &old->records) {
    if (list_entry(link, JSMapRecord, link)->empty) continue;
    JSMapRecord *record = place_copy(list_entry(link, JSMapRecord, link), sizeof(JSMapRecord));
    record->map = map;
    record->key = copy_value(record->key);
    record->value = copy_value(record->value);
    list_add_tail(&record->link, &map->records);
    list_add_tail(&record->hash_link, &map->hash_table[map_hash_key(snapshot.ctx, record->key) & (map->hash_size - 1)]);
  }
}

static uint8_t *copy_buffer_data(JSArrayBuffer *old) {
  void **copy = new_address(old);
  return *copy ?: (*copy = place_copy(old->data, old->byte_length));
}

static void copy_internals(JSObject *copy, JSObject *old) {
  switch (old->class_id) {
    case JS_CLASS_OBJECT:
    case JS_CLASS_ERROR: break;
    case JS_CLASS_ARRAY:
      copy->u.array.u1.size = old->u.array.count;
      copy->u.array.u.values =
          old->u.array.count ? place_copy(old->u.array.u.values, old->u.array.count * sizeof(JSValue)) : NULL;
      copy_values(copy->u.array.u.values, old->u.array.count);
      break;
    case JS_CLASS_NUMBER ... JS_CLASS_SYMBOL:
    case JS_CLASS_DATE:
    case JS_CLASS_BIG_INT: copy->u.object_data = copy_value(old->u.object_data); break;
    case JS_CLASS_C_FUNCTION:
      keep_function(old->u.cfunc.c_function.generic);
      if (returns_uint8_array(old->u.cfunc.c_function.generic)) learn(&snapshot.needs_class[JS_CLASS_UINT8_ARRAY]);
      break;
    case JS_CLASS_BYTECODE_FUNCTION:
    case JS_CLASS_GENERATOR_FUNCTION: {
      int count = old->u.func.function_bytecode->closure_var_count;
      copy->u.func.function_bytecode = copy_bytecode(old->u.func.function_bytecode);
      if (needs_only_bytecode(old)) break;
      copy->u.func.home_object = copy_object(old->u.func.home_object);
      copy->u.func.var_refs = count ? place(count * sizeof(JSVarRef *)) : NULL;
      for (int i = 0; i < count; i++) copy->u.func.var_refs[i] = copy_variable(old->u.func.var_refs[i]);
      break;
    }
    case JS_CLASS_BOUND_FUNCTION: {
      JSBoundFunction *bound = old->u.bound_function;
      bound = copy->u.bound_function = place_copy(bound, sizeof *bound + bound->argc * sizeof(JSValue));
      bound->func_obj = copy_value(bound->func_obj);
      bound->this_val = copy_value(bound->this_val);
      copy_values(bound->argv, bound->argc);
      break;
    }
    case JS_CLASS_REGEXP:
      copy->u.regexp = (JSRegExp){copy_string(old->u.regexp.pattern), copy_string(old->u.regexp.bytecode)};
      break;
    case JS_CLASS_ARRAY_BUFFER: {
      JSArrayBuffer *buffer = copy->u.array_buffer = place(sizeof(JSArrayBuffer));
      buffer->byte_length = old->u.array_buffer->byte_length;
      buffer->data = copy_buffer_data(old->u.array_buffer);
      init_list_head(&buffer->array_list);
      break;
    }
    case JS_CLASS_UINT8C_ARRAY ... JS_CLASS_DATAVIEW: {
      JSTypedArray *view = copy->u.typed_array = place_copy(old->u.typed_array, sizeof(JSTypedArray));
      init_list_head(&view->link);
      if (old->fast_array) copy->u.array.u.ptr = copy_buffer_data(view->buffer->u.array_buffer) + view->offset;
      view->obj = copy;
      view->buffer = copy_object(view->buffer);
      break;
    }
    case JS_CLASS_MAP ... JS_CLASS_WEAKSET: copy_map(copy, old->u.map_state); break;
    default: refuse("a module keeps an iterator or an arguments object, which cannot be saved");
  }
}

static BOOL is_global_object(JSObject *object) {
  return object == OBJECT(snapshot.ctx->global_obj) || object == OBJECT(snapshot.ctx->global_var_obj);
}

static BOOL keeps_property(JSObject *object, JSShapeProperty *property) {
  JSAtom name = property->atom;
  if (name == JS_ATOM_NULL) return FALSE;
  if (is_global_object(object))
    return is_known(name, is_known(JS_ATOM_globalThis, MENTIONED) ? MENTIONED : IS_LOOKED_UP_GLOBAL);
  if (property->flags & JS_PROP_ENUMERABLE) return TRUE;
  if (JS_IsFunction(snapshot.ctx, OBJECT_VALUE(object))) {
    if (name == JS_ATOM_length || (name == JS_ATOM_name && !object->is_constructor))
      return object == OBJECT(snapshot.ctx->function_proto);
  }
  return is_known(name, MENTIONED) ||
         (name >= JS_ATOM_END && JS_AtomGetKind(snapshot.ctx, name) != JS_ATOM_KIND_STRING);
}

static void fill_object(JSObject *old) {
  JSContext *ctx = snapshot.ctx;
  JSObject *copy = *new_address(old);
  uint32_t count = 0;
  for (uint32_t i = 0; i < old->shape->prop_count; i++) {
    JSShapeProperty *property = &old->shape->prop[i];
    if (!keeps_property(old, property)) continue;
    count++;
    // A built-in is made when it is first read. Doing that now leaves QuickJS's tables of them out of the contract.
    BOOL is_lazy = (property->flags & JS_PROP_TMASK) == JS_PROP_AUTOINIT;
    if (is_lazy && js_autoinit_get_id(&old->prop[i]) == JS_AUTOINIT_ID_PROP) instantiate_builtin(ctx, old, property);
  }
  JSShape *shape = new_shape(copy_object(old->shape->proto), count);
  JSProperty *values = copy->prop = count ? place(count * sizeof(JSProperty)) : NULL;
  // Copying a value may mention one more name. That is for the next round, so the choice is made first.
  uint32_t *kept = allocate(count * sizeof(uint32_t));
  for (uint32_t i = 0; shape->prop_count < count; i++) {
    JSShapeProperty *property = &old->shape->prop[i];
    if (!keeps_property(old, property)) continue;
    kept[shape->prop_count] = i;
    append_to_shape(shape, copy_atom(property->atom), property->flags);
  }
  for (uint32_t i = 0; i < count; i++) {
    JSProperty *value = &old->prop[kept[i]];
    switch (shape->prop[i].flags & JS_PROP_TMASK) {
      case JS_PROP_NORMAL: values[i].u.value = copy_value(value->u.value); break;
      case JS_PROP_GETSET:
        values[i].u.getset.getter = copy_object(value->u.getset.getter);
        values[i].u.getset.setter = copy_object(value->u.getset.setter);
        break;
      case JS_PROP_VARREF: values[i].u.var_ref = copy_variable(value->u.var_ref); break;
      default: values[i] = *value;
    }
  }
  copy->shape = shared_shape(shape);
  copy->instance_shape = NULL;
  learn(&snapshot.needs_class[old->class_id]);
  copy_internals(copy, old);
  // A prototype that instances are made from brings their first shape along.
  BOOL is_prototype = old->instance_shape || (!old->is_constructor && find_own_property1(old, JS_ATOM_constructor));
  if (is_prototype && old->class_id != JS_CLASS_BYTECODE_FUNCTION)
    copy->instance_shape = shared_shape(new_shape(copy, 0));
}
