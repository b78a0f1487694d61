// The engine of a plain build: stock QuickJS under near-sdk-js's own builder.c, started afresh in every call.
#include "quickjs.c"
#undef malloc

#define EXPORT(name) __attribute__((export_name(#name))) name

// A contract has no clock but the block's. This also fixes the seed of Math.random.
int gettimeofday(struct timeval *time, void *zone) {
  *time = (struct timeval){0};
  return 0;
}

// builder.c expects the next three functions from NEAR's fork of QuickJS.

static JSValue JS_NewStringLenRaw(JSContext *ctx, const char *bytes, size_t length) {
  return js_new_string8(ctx, (const uint8_t *)bytes, length);
}

// As in the fork, a string with a character above 255 comes out empty.
static const char *JS_ToCStringLenRaw(JSContext *ctx, size_t *length, JSValueConst value) {
  JSValue text = JS_ToString(ctx, value);
  *length = 0;
  if (JS_IsException(text)) return "";
  JSString *string = JS_VALUE_GET_STRING(text);
  if (!string->is_wide_char) {
    *length = string->len;
    return (const char *)string->u.str8;
  }
  char *bytes = js_malloc(ctx, string->len + 1);
  for (uint32_t i = 0; i < string->len; i++) {
    if (string->u.str16[i] > 0xff) return "";
    bytes[i] = string->u.str16[i];
  }
  *length = string->len;
  return bytes;
}

static int JS_ToUint64Ext(JSContext *ctx, uint64_t *result, JSValueConst value) {
  if (JS_IsBigInt(ctx, value)) return bf_get_uint64(result, JS_GetBigInt(value)) == 0 ? 0 : -1;
  double number;
  if (JS_ToFloat64(ctx, &number, value) || !(number >= 0 && number < 0x1p64)) return -1;
  *result = number;
  return 0;
}

#include "builder.c"

static uint8_t *program;
static size_t program_size;
static JSContext *context;

static JSValue checked(JSValue result) {
  if (!JS_IsException(result)) return result;
  JSValue error = JS_GetException(context);
  JSValue message = JS_IsObject(error) ? JS_GetProperty(context, error, JS_ATOM_message) : JS_UNDEFINED;
  size_t length;
  const char *text = JS_ToCStringLen(context, &length, JS_IsUndefined(message) ? error : message);
  panic_utf8(length, (uintptr_t)text);
  __builtin_trap();
}

static void create_context(void) {
  JSRuntime *runtime = JS_NewRuntime();
  JS_SetGCThreshold(runtime, -1);
  JS_SetMaxStackSize(runtime, STACK_SIZE - 16384);
  context = JS_NewCustomContext(runtime);
  js_add_near_host_functions(context);
}

// Build time: room for the program, first as source text and then, in a second instance, as bytecode.
uint8_t *EXPORT(reserve)(size_t size) {
  program_size = size;
  return program = calloc(size + 1, 1);
}

// Build time: returns the address of {bytecode, size}.
void *EXPORT(compile)(void) {
  static struct {
    uint8_t *bytes;
    size_t size;
  } bytecode;
  create_context();
  int flags = JS_EVAL_FLAG_COMPILE_ONLY | JS_EVAL_FLAG_STRICT | JS_EVAL_FLAG_STRIP;
  JSValue script = checked(JS_Eval(context, (char *)program, program_size, "contract", flags));
  bytecode.bytes = JS_WriteObject(context, &bytecode.size, script, JS_WRITE_OBJ_BYTECODE);
  return &bytecode;
}

static JSValue methods;

void EXPORT(start)(void) {
  create_context();
  methods =
      checked(JS_EvalFunction(context, checked(JS_ReadObject(context, program, program_size, JS_READ_OBJ_BYTECODE))));
}

// The program evaluates to the array of its methods.
void EXPORT(run)(uint32_t index) {
  if (!context) start();
  checked(JS_Call(context, JS_GetPropertyUint32(context, methods, index), JS_UNDEFINED, 0, NULL));
  for (JSContext *job_context; JS_ExecutePendingJob(context->rt, &job_context) > 0;) continue;
}
