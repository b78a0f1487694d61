// Build time: what a snapshot starts from, and the rounds of copying.

// What the engine itself looks up or creates, without the contract naming it.
static void add_implied_needs(void) {
  BOOL *needs = snapshot.needs_class;
  mention("length prototype constructor name message toString valueOf join next return");
  for (JSAtom symbol = JS_ATOM_Private_brand; symbol < JS_ATOM_END; symbol++) {
    if (symbol != JS_ATOM_Symbol_unscopables) learn_of_atom(symbol, MENTIONED);
  }
  for (int class_id = JS_CLASS_OBJECT; class_id <= JS_CLASS_SYMBOL; class_id++) learn(&needs[class_id]);
  static const uint8_t always[] = {JS_CLASS_BIG_INT, JS_CLASS_BYTECODE_FUNCTION, JS_CLASS_ARRAY_ITERATOR,
                                   JS_CLASS_STRING_ITERATOR};
  for (int i = 0; i < countof(always); i++) learn(&needs[always[i]]);

  if (is_mentioned("stringify")) mention("toJSON");
  if (is_mentioned("toJSON")) mention("toISOString");
  if (is_mentioned("bind")) learn(&needs[JS_CLASS_BOUND_FUNCTION]);
  if (snapshot.uses_opcode[OP_special_object]) learn(&needs[JS_CLASS_ARGUMENTS]);
  if (snapshot.uses_opcode[OP_regexp] || is_mentioned("match") || is_mentioned("matchAll") || is_mentioned("search"))
    learn(&needs[JS_CLASS_REGEXP]);
  if (needs[JS_CLASS_REGEXP]) mention("exec lastIndex source flags global ignoreCase multiline dotAll unicode sticky");
  if (is_mentioned("matchAll")) learn(&needs[JS_CLASS_REGEXP_STRING_ITERATOR]);
  if (needs[JS_CLASS_GENERATOR]) learn(&needs[JS_CLASS_GENERATOR_FUNCTION]), mention("throw");
  if (needs[JS_CLASS_MAP]) learn(&needs[JS_CLASS_MAP_ITERATOR]);
  if (needs[JS_CLASS_SET]) learn(&needs[JS_CLASS_SET_ITERATOR]);
  if (needs[JS_CLASS_MAP] || needs[JS_CLASS_WEAKMAP]) mention("set");
  if (needs[JS_CLASS_SET] || needs[JS_CLASS_WEAKSET]) mention("add");
  for (int class_id = JS_CLASS_UINT8C_ARRAY; class_id <= JS_CLASS_FLOAT64_ARRAY; class_id++) {
    if (needs[class_id]) learn(&needs[JS_CLASS_ARRAY_BUFFER]);
    if (needs[class_id] && is_mentioned("filter")) mention("set");
  }
}

static void keep_optional_functions(void **kept) {
#define KEEP_IF_USED(function, opcode) \
  if ((kept[OPTIONAL_##function] = snapshot.uses_opcode[opcode] ? function : NULL)) keep_function(function);
  OPTIONAL_FUNCTIONS(KEEP_IF_USED)
  if (snapshot.needs_class[JS_CLASS_ARRAY_BUFFER]) keep_function(create_typed_array);
}

// The roots in the new heap. They replace the old ones only after the last round.
typedef struct {
  JSContext context;
  JSValue prototypes[JS_CLASS_INIT_COUNT], methods;
  JSClass classes[JS_CLASS_INIT_COUNT];
  void *optional_functions[OPTIONAL_COUNT];
} Roots;

static void copy_classes(Roots *roots) {
  JSContext *ctx = snapshot.ctx;
  keep_data(ctx->rt->class_array);
  keep_data(ctx->class_proto);
  for (int class_id = 0; class_id < JS_CLASS_INIT_COUNT; class_id++) {
    JSClass *old = &ctx->rt->class_array[class_id];
    roots->classes[class_id] = (JSClass){0};
    roots->prototypes[class_id] = 0;
    if (!snapshot.needs_class[class_id]) continue;
    roots->classes[class_id] = (JSClass){.class_name = old->class_name, .call = old->call, .exotic = old->exotic};
    roots->prototypes[class_id] = copy_value(ctx->class_proto[class_id]);
    if (old->call) keep_function(old->call);
    if (old->exotic) keep_data(old->exotic);
  }
}

static void copy_context(JSContext *copy) {
  JSContext *old = snapshot.ctx;
  *copy = (JSContext){.rt = old->rt, .class_proto = old->class_proto, .random_state = 1};
  copy->global_obj = copy_value(old->global_obj);
  copy->global_var_obj = copy_value(old->global_var_obj);
  copy->function_proto = copy_value(old->function_proto);
  copy->array_ctor = copy_value(old->array_ctor);
  copy->array_shape =
      shared_shape(shape_with(copy_object(old->array_shape->proto), JS_ATOM_length, old->array_shape->prop[0].flags));
  for (int i = 0; i < JS_NATIVE_ERROR_COUNT; i++) {
    // The engine never throws these two, and a contract that does reaches them by their constructors.
    if (i != JS_EVAL_ERROR && i != JS_AGGREGATE_ERROR)
      copy->native_error_proto[i] = copy_value(old->native_error_proto[i]);
  }
  if (snapshot.needs_class[JS_CLASS_ARGUMENTS]) {
    copy->throw_type_error = copy_value(old->throw_type_error);
    copy->array_proto_values = copy_value(old->array_proto_values);
  }
  if (!snapshot.needs_class[JS_CLASS_REGEXP]) return;
  copy->regexp_ctor = copy_value(old->regexp_ctor);
  // Literals are compiled already.
  static const char *const compiling[] = {"RegExp", "compile", "match", "matchAll", "search", "split"};
  for (int i = 0; i < countof(compiling); i++) {
    if (is_mentioned(compiling[i])) keep_function(copy->compile_regexp = old->compile_regexp);
  }
}

static void check_room(void) {
  if (heap_top >= OLD_HEAP_END) refuse("it needs too much memory");
}

static void copy_round(Roots *roots, JSValue methods) {
  JSContext *ctx = snapshot.ctx;
  check_room();
  start_copy();
  memset(__heap_base, 0, snapshot.top - __heap_base);
  memset(new_address(OLD_HEAP), 0, heap_top - OLD_HEAP);
  memset(snapshot.new_atoms, 0, MAX_ATOMS * sizeof(JSAtom));
  snapshot.top = __heap_base;
  snapshot.object_count = snapshot.shape_count = snapshot.big_count = 0;
  snapshot.atom_count = 1;
  snapshot.has_learnt = FALSE;

  for (JSAtom atom = 1; atom < JS_ATOM_END; atom++) copy_atom(atom);
  add_implied_needs();
  keep_optional_functions(roots->optional_functions);
  copy_classes(roots);
  copy_context(&roots->context);
  roots->methods = copy_value(methods);
  for (uint32_t i = 0; i < snapshot.object_count; i++) fill_object(snapshot.objects[i]);
  check_room();
  // Whatever reaches a built-in prototype may make instances of its class.
  for (int class_id = JS_CLASS_OBJECT; class_id < JS_CLASS_INIT_COUNT; class_id++) {
    JSValue prototype = ctx->class_proto[class_id];
    if (JS_IsObject(prototype) && *new_address(OBJECT(prototype))) learn(&snapshot.needs_class[class_id]);
  }
}

static void install_atoms(JSRuntime *rt) {
  rt->atom_count = snapshot.atom_count;
  rt->atom_size = rt->atom_count_resize = rt->atom_count + SPARE_ATOMS;
  rt->atom_hash_size = 1 << (30 - clz32(rt->atom_count));
  rt->atom_hash = place(rt->atom_hash_size * sizeof(uint32_t));
  rt->atom_array =
      memcpy(place(rt->atom_size * sizeof(JSString *)), snapshot.atoms, rt->atom_count * sizeof(JSString *));
  for (JSAtom atom = 1; atom < rt->atom_count; atom++) {
    JSString *string = rt->atom_array[atom];
    uint32_t *bucket = &rt->atom_hash[string->hash & (rt->atom_hash_size - 1)];
    string->hash_next = string->atom_type == JS_ATOM_TYPE_SYMBOL ? atom : *bucket;
    if (string->atom_type != JS_ATOM_TYPE_SYMBOL) *bucket = atom;
  }
}

// Moves the engine to the new heap, and returns the array of methods there.
static JSValue take_snapshot(JSContext *ctx, JSValue methods) {
  enum { MAX_ITEMS = 1 << 19 };
  if (ctx->rt->atom_count > MAX_ATOMS / 2) refuse("it has too many names");
  grow_memory(0);
  snapshot.ctx = ctx;
  snapshot.top = __heap_base;
  snapshot.atom_facts = allocate(MAX_ATOMS);
  snapshot.new_atoms = allocate(MAX_ATOMS * sizeof(JSAtom));
  snapshot.atoms = allocate(MAX_ATOMS * sizeof(JSString *));
  snapshot.objects = allocate(MAX_ITEMS * sizeof(JSObject *));
  snapshot.shapes = allocate(MAX_ITEMS * sizeof(JSShape *));
  snapshot.bigs = allocate(MAX_ITEMS * sizeof(Big *));
  Roots roots;
  do copy_round(&roots, methods);
  while (snapshot.has_learnt);

  install_atoms(ctx->rt);
  memcpy(ctx->class_proto, roots.prototypes, sizeof roots.prototypes);
  memcpy(ctx->rt->class_array, roots.classes, sizeof roots.classes);
  memcpy(optional_functions, roots.optional_functions, sizeof optional_functions);
  *ctx = roots.context;
  heap_top = snapshot.top;
  return roots.methods;
}
