// Objects and their shapes. A shape is either shared and never changed, or belongs to one object. QuickJS looks for
// an existing shape whenever a property is added; a call is too short to repay that, so only the snapshot does it.

static JSShape *new_shape(JSObject *prototype, uint32_t capacity) {
  uint32_t buckets = capacity < 2 ? 1 : 2u << (31 - clz32(capacity - 1));
  uint32_t *block = allocate(buckets * sizeof(uint32_t) + sizeof(JSShape) + capacity * sizeof(JSShapeProperty));
  JSShape *shape = (JSShape *)(block + buckets);
  shape->prop_hash_mask = buckets - 1;
  shape->prop_size = capacity;
  shape->proto = prototype;
  return shape;
}

INLINE void append_to_shape(JSShape *shape, JSAtom name, int flags) {
  uint32_t *bucket = prop_hash_end(shape) - 1 - (name & shape->prop_hash_mask);
  shape->prop[shape->prop_count] = (JSShapeProperty){.hash_next = *bucket, .flags = flags, .atom = name};
  *bucket = ++shape->prop_count;
  if (__JS_AtomIsTaggedInt(name)) shape->has_small_array_index = TRUE;
}

// Gives the object a shape of its own, with room for `capacity` properties.
static JSShape *own_shape(JSObject *object, uint32_t capacity) {
  JSShape *old = object->shape, *shape = new_shape(old->proto, capacity);
  uint32_t count = old->prop_count;
  for (uint32_t i = 0; i < count; i++) append_to_shape(shape, old->prop[i].atom, old->prop[i].flags);
  shape->deleted_prop_count = old->deleted_prop_count;
  JSProperty *values = allocate(capacity * sizeof(JSProperty));
  if (count > 0) memcpy(values, object->prop, count * sizeof(JSProperty));
  object->prop = values;
  return object->shape = shape;
}

static JSProperty *add_property(JSContext *ctx, JSObject *object, JSAtom name, int flags) {
  JSShape *shape = object->shape;
  // A shared shape is always full.
  if (shape->prop_count == shape->prop_size) shape = own_shape(object, shape->prop_count + shape->prop_count / 2 + 4);
  append_to_shape(shape, name, flags);
  return &object->prop[shape->prop_count - 1];
}

// Unshares the shape. Callers hold on to a value's address and to a place in a hash chain, so neither may move.
static int js_shape_prepare_update(JSContext *ctx, JSObject *object, JSShapeProperty **property) {
  JSShape *old = object->shape;
  if (!old->is_shared) return 0;
  size_t buckets_size = (old->prop_hash_mask + 1) * sizeof(uint32_t);
  size_t size = buckets_size + sizeof(JSShape) + old->prop_count * sizeof(JSShapeProperty);
  JSShape *shape = object->shape = memcpy(allocate(size), (uint8_t *)old - buckets_size, size) + buckets_size;
  shape->is_shared = FALSE;
  if (property) *property = shape->prop + (*property - old->prop);
  return 0;
}

static JSShape *shared(JSShape *shape) {
  shape->prop_size = shape->prop_count;
  shape->is_shared = TRUE;
  return shape;
}

static JSShape *shape_with(JSObject *prototype, JSAtom name, int flags) {
  JSShape *shape = new_shape(prototype, 1);
  append_to_shape(shape, name, flags);
  return shared(shape);
}

static no_inline JSShape *shape_literal(JSContext *ctx, Literal *literal) {
  JSShape *shape = new_shape(OBJECT(ctx->class_proto[JS_CLASS_OBJECT]), literal->count);
  for (int i = 0; i < literal->count; i++) append_to_shape(shape, literal->names[i], JS_PROP_C_W_E);
  return literal->shape = shared(shape);
}

static JSShape *empty_shape(JSObject *prototype) {
  if (!prototype) return shared(new_shape(NULL, 0));
  if (!prototype->instance_shape) prototype->instance_shape = shared(new_shape(prototype, 0));
  return prototype->instance_shape;
}

// A plain object has no use for the union that ends a JSObject.
#define OBJECT_SIZE(class_id) ((class_id) == JS_CLASS_OBJECT ? offsetof(JSObject, u) : offsetof(JSObject, u) + 12)

static force_inline JSObject *new_object(JSShape *shape, int class_id) {
  JSObject *object = allocate_small(OBJECT_SIZE(class_id) + shape->prop_size * sizeof(JSProperty));
  object->extensible = TRUE;
  object->class_id = class_id;
  object->shape = shape;
  object->prop = (JSProperty *)((uint8_t *)object + OBJECT_SIZE(class_id));
  return object;
}

static JSValue JS_NewObjectProtoClass(JSContext *ctx, JSValueConst prototype_value, JSClassID class_id) {
  JSObject *prototype = JS_IsObject(prototype_value) ? OBJECT(prototype_value) : NULL;
  if (class_id == JS_CLASS_OBJECT) return OBJECT_VALUE(new_object(empty_shape(prototype), JS_CLASS_OBJECT));
  JSShape *shape;
  if (class_id != JS_CLASS_ARRAY) shape = empty_shape(prototype);
  else if (ctx->array_shape && ctx->array_shape->proto == prototype) shape = ctx->array_shape;
  else shape = shape_with(prototype, JS_ATOM_length, JS_PROP_WRITABLE | JS_PROP_LENGTH);
  JSObject *object = new_object(shape, class_id);
  object->fast_array = class_id == JS_CLASS_ARRAY || class_id == JS_CLASS_ARGUMENTS ||
                       (class_id >= JS_CLASS_UINT8C_ARRAY && class_id <= JS_CLASS_FLOAT64_ARRAY);
  object->is_exotic = object->fast_array || ctx->rt->class_array[class_id].exotic;
  return OBJECT_VALUE(object);
}

static JSValue new_array(JSContext *ctx, uint32_t count, const JSValue *items) {
  JSObject *array = new_object(ctx->array_shape, JS_CLASS_ARRAY);
  array->is_exotic = array->fast_array = TRUE;
  if (count > 0) {
    array->prop[0].u.value = JS_NewInt32(ctx, count);
    array->u.array.count = array->u.array.u1.size = count;
    array->u.array.u.values = memcpy(allocate(count * sizeof(JSValue)), items, count * sizeof(JSValue));
  }
  return OBJECT_VALUE(array);
}

static JSValue JS_NewArray(JSContext *ctx) { return new_array(ctx, 0, NULL); }

static JSValue js_build_rest(JSContext *ctx, int first, int argc, JSValueConst *argv) {
  return new_array(ctx, max_int(argc - first, 0), argv + first);
}

// Functions other than classes get no name and no length.
static JSValue js_closure(JSContext *ctx, JSValue bytecode, JSVarRef **outer_variables, JSStackFrame *frame) {
  JSFunctionBytecode *code = JS_VALUE_GET_PTR(bytecode);
  JSValue function;
  if (unlikely(code->func_kind == JS_FUNC_GENERATOR)) {
    function = JS_NewObjectClass(ctx, JS_CLASS_GENERATOR_FUNCTION);
    JSValue prototype = JS_NewObjectProto(ctx, ctx->class_proto[JS_CLASS_GENERATOR]);
    add_property(ctx, OBJECT(function), JS_ATOM_prototype, JS_PROP_WRITABLE)->u.value = prototype;
  } else if (unlikely(code->func_kind != JS_FUNC_NORMAL)) {
    return JS_ThrowSyntaxError(ctx, "A contract cannot have async functions");
  } else {
    function = OBJECT_VALUE(new_object(empty_shape(OBJECT(ctx->function_proto)), JS_CLASS_BYTECODE_FUNCTION));
    OBJECT(function)->is_constructor = code->has_prototype;
    if (code->has_prototype)
      JS_DefineAutoInitProperty(ctx, function, JS_ATOM_prototype, JS_AUTOINIT_ID_PROTOTYPE, NULL, JS_PROP_WRITABLE);
  }
  return js_closure2(ctx, function, code, outer_variables, frame);
}

static int js_method_set_properties(JSContext *ctx, JSValueConst method, JSAtom name, int flags, JSValueConst home) {
  js_method_set_home_object(ctx, method, home);
  return 0;
}

// The common cases of a property read that missed the object itself: an inherited value, or nothing.
static JSValue get_field(JSContext *ctx, JSValue value, JSAtom name) {
  JSObject *object = NULL;
  if (TAG(value) == JS_TAG_OBJECT) object = OBJECT(value);
  else if (TAG(value) == JS_TAG_STRING && name != JS_ATOM_length) object = OBJECT(ctx->class_proto[JS_CLASS_STRING]);
  while (object && !__JS_AtomIsTaggedInt(name)) {
    JSProperty *slot;
    JSShapeProperty *property = find_own_property(&slot, object, name);
    if (property) {
      if (property->flags & JS_PROP_TMASK) break;
      return slot->u.value;
    }
    if (object->is_exotic && object->class_id != JS_CLASS_ARRAY) break;
    if (!(object = object->shape->proto)) return JS_UNDEFINED;
  }
  return JS_GetPropertyInternal(ctx, value, name, value, FALSE);
}

// Defines an ordinary property of an ordinary object. Returns false, having done nothing, in any other case.
static BOOL set_plain_field(JSContext *ctx, JSObject *object, JSAtom name, JSValue value) {
  if (object->class_id != JS_CLASS_OBJECT || !object->extensible) return FALSE;
  JSProperty *slot;
  JSShapeProperty *property = find_own_property(&slot, object, name);
  if (!property) slot = add_property(ctx, object, name, JS_PROP_C_W_E);
  else if (property->flags != JS_PROP_C_W_E) return FALSE;
  slot->u.value = value;
  return TRUE;
}

static BOOL has_only_plain_fields(JSObject *object) {
  JSShape *shape = object->shape;
  for (JSShapeProperty *property = shape->prop, *end = property + shape->prop_count; property < end; property++) {
    if (property->flags != JS_PROP_C_W_E) return FALSE;
  }
  return object->class_id == JS_CLASS_OBJECT;
}

// `{ ...source }` shares the source's shape.
static BOOL spread_into_empty(JSValue target_value, JSValue source_value) {
  if (!JS_IsObject(source_value)) return FALSE;
  JSObject *target = OBJECT(target_value), *source = OBJECT(source_value);
  if (target->shape->prop_count > 0 || target->shape->proto != source->shape->proto || !has_only_plain_fields(source))
    return FALSE;
  size_t size = source->shape->prop_count * sizeof(JSProperty);
  target->shape = shared(source->shape);
  target->prop = memcpy(allocate(size), source->prop, size);
  return TRUE;
}

// Shell's sort, which takes a tenth of the room of QuickJS's own.
static void sort_indexes(JSPropertyEnum *names, uint32_t count, JSContext *ctx) {
  for (uint32_t gap = count; gap > 1;) {
    gap = gap * 3 / 7 | 1;
    for (uint32_t next = gap, at; next < count; next++) {
      JSPropertyEnum name = names[next];
      for (at = next; at >= gap && num_keys_cmp(&names[at - gap], &name, ctx) > 0; at -= gap)
        names[at] = names[at - gap];
      names[at] = name;
    }
  }
}

static BOOL strictly_equal(JSValue a, JSValue b) {
  int tag = TAG(a);
  if (tag == TAG(b)) {
    if (tag == JS_TAG_STRING) {
      JSString *left = STRING(a), *right = STRING(b);
      if (left == right) return TRUE;
      if (left->len != right->len) return FALSE;
      if (left->is_wide_char | right->is_wide_char) return js_string_memcmp(left, right, left->len) == 0;
      return memcmp(left->u.str8, right->u.str8, left->len) == 0;
    }
    if (tag == JS_TAG_BIG_INT) return big_compare(BIG(a), BIG(b)) == 0;
    if (!JS_TAG_IS_FLOAT64(tag)) return a == b;
  }
  if (!JS_IsNumber(a) || !JS_IsNumber(b)) return FALSE;
  return (tag == JS_TAG_INT ? INTEGER(a) : JS_VALUE_GET_FLOAT64(a)) ==
         (TAG(b) == JS_TAG_INT ? INTEGER(b) : JS_VALUE_GET_FLOAT64(b));
}
