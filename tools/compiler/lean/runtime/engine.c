// The engine of a snapshot build, as one unit so that the compiler sees all of it. ../patches/ edits quickjs.c.
#include "quickjs.c"

#include "heap.c"
#include "strings.c"
#include "objects.c"
#include "bigint.c"
#include "floats.c"
#include "bigint-builtins.c"
#include "sdk.c"

#include "helpers.c"

// Makes a built-in that QuickJS would make on first use. `property` is no longer valid afterwards.
static void instantiate_builtin(JSContext *ctx, JSObject *object, JSShapeProperty *property) {
  JSProperty *slot = &object->prop[property - object->shape->prop];
  js_shape_prepare_update(ctx, object, &property);
  slot->u.value = JS_InstantiateFunctionListItem2(ctx, object, property->atom, slot->u.init.opaque);
  property->flags &= ~JS_PROP_TMASK;
}

#include "snapshot.c"
#include "operands.c"
#include "bytecode.c"
#include "roots.c"

#define EXPORT(name) __attribute__((export_name(#name))) name

// Small enough that plain recursion throws a catchable error before NEAR's own stack limit ends the call.
#define CALL_STACK_SIZE (48 * 1024)

static JSRuntime runtime;
static JSContext context;
static JSValue methods;
static char *source;
static size_t source_size;

// A contract has no clock but the block's.
int gettimeofday(struct timeval *time, void *zone) {
  *time = (struct timeval){0};
  return 0;
}

static int getTimezoneOffset(int64_t time) { return 0; }

// While the contract loads, reading a built-in makes it. After the snapshot, only prototypes are made that late.
// The pointer is volatile so that the compiler cannot call the function directly, which would link it in.
static JSAutoInitFunc *volatile make_builtin;

static int JS_AutoInitProperty(JSContext *ctx, JSObject *object, JSAtom name, JSProperty *slot,
                               JSShapeProperty *property) {
  js_shape_prepare_update(ctx, object, &property);
  BOOL is_prototype = js_autoinit_get_id(slot) == JS_AUTOINIT_ID_PROTOTYPE;
  slot->u.value = is_prototype ? js_instantiate_prototype(ctx, object, name, NULL)
                               : make_builtin(ctx, object, name, slot->u.init.opaque);
  property->flags &= ~JS_PROP_TMASK;
  return 0;
}

static JSValue checked(JSValue result) {
  if (!JS_IsException(result)) return result;
  JSValue error = runtime.current_exception;
  JSValue message = JS_IsObject(error) ? get_field(&context, error, JS_ATOM_message) : JS_UNDEFINED;
  message = JS_ToString(&context, JS_IsUndefined(message) ? error : message);
  if (JS_IsException(message)) __builtin_trap();
  JSString *bytes = encode_utf8(STRING(message));
  panic_with((char *)bytes->u.str8, bytes->len);
}

static void create_runtime(JSRuntime *rt) {
  static JSClass classes[JS_CLASS_INIT_COUNT];
  rt->stack_limit = 16 * 1024;
  rt->current_exception = JS_NULL;
  rt->atom_count = 1;
  rt->atom_size = 1024;
  rt->atom_array = allocate(rt->atom_size * sizeof(JSString *));
  JS_ResizeAtomHash(rt, 1024);
  const char *name = js_atom_init;
  for (JSAtom atom = 1; atom < JS_ATOM_END; atom++, name += strlen(name) + 1) {
    int type = atom == JS_ATOM_Private_brand  ? JS_ATOM_TYPE_PRIVATE
               : atom > JS_ATOM_Private_brand ? JS_ATOM_TYPE_SYMBOL
                                              : JS_ATOM_TYPE_STRING;
    __JS_NewAtomInit(rt, name, strlen(name), type);
  }
  rt->class_array = classes;
  rt->class_count = countof(classes);
  for (int i = 0; i < countof(js_std_class_def); i++)
    classes[JS_CLASS_OBJECT + i].class_name = js_std_class_def[i].class_name;
  classes[JS_CLASS_ARGUMENTS].exotic = &js_arguments_exotic_methods;
  classes[JS_CLASS_STRING].exotic = &js_string_exotic_methods;
  classes[JS_CLASS_C_FUNCTION].call = js_call_c_function;
  classes[JS_CLASS_BOUND_FUNCTION].call = js_call_bound_function;
  classes[JS_CLASS_GENERATOR_FUNCTION].call = js_generator_function_call;
#define INSTALL(function, opcode) optional_functions[OPTIONAL_##function] = function;
  OPTIONAL_FUNCTIONS(INSTALL)
  create_typed_array = js_typed_array___speciesCreate;
  make_builtin = JS_InstantiateFunctionListItem2;
}

static void create_context(JSContext *ctx) {
  static JSValue prototypes[JS_CLASS_INIT_COUNT];
  create_runtime(ctx->rt = &runtime);
  for (int i = 0; i < countof(prototypes); i++) prototypes[i] = JS_NULL;
  ctx->class_proto = prototypes;
  JS_AddIntrinsicBasicObjects(ctx);
  JS_AddIntrinsicBaseObjects(ctx);
  JS_AddIntrinsicDate(ctx);
  JS_AddIntrinsicStringNormalize(ctx);
  JS_AddIntrinsicRegExp(ctx);
  JS_AddIntrinsicJSON(ctx);
  JS_AddIntrinsicMapSet(ctx);
  JS_AddIntrinsicTypedArrays(ctx);
  add_bigint(ctx);
  js_add_near_host_functions(ctx);
  add_helpers(ctx);
}

// Build time: room for the script.
char *EXPORT(reserve)(size_t size) {
  heap_top = OLD_HEAP;
  source_size = size;
  return source = allocate(size + 1);
}

// Build time: runs the script, which evaluates to the array of its methods. Returns the end of the snapshot's heap.
void *EXPORT(start)(void) {
  create_context(&context);
  int flags = JS_EVAL_FLAG_STRICT | JS_EVAL_FLAG_STRIP;
  methods = take_snapshot(
      &context, checked(__JS_EvalInternal(&context, context.global_obj, source, source_size, "contract", flags, -1)));
  runtime.stack_limit = STACK_SIZE - CALL_STACK_SIZE;
  return heap_top;
}

void EXPORT(run)(uint32_t index) {
  checked(JS_Call(&context, OBJECT(methods)->u.array.u.values[index], JS_UNDEFINED, 0, NULL));
}
