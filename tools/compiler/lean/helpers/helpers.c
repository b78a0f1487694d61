// The C versions of a project's native helpers. Their TypeScript versions define how each behaves.
// The build finds them by the word HELPER at the start of a line.

#define HELPER(name, arity) \
  static JSValue helper_##name(JSContext *ctx, JSValueConst this_value, int argc, JSValueConst *argv)

static JSString *bytes_argument(JSContext *ctx, JSValue value) {
  if (JS_IsString(value) && !STRING(value)->is_wide_char) return STRING(value);
  return narrowed(value) ?: (JS_ThrowTypeError(ctx, "Expected a byte string"), NULL);
}

// Each declares a variable from an argument, or throws.
#define BYTES(name, index)                           \
  JSString *name = bytes_argument(ctx, argv[index]); \
  if (!name) return JS_EXCEPTION
#define TEXT(name, index)                                                            \
  if (!JS_IsString(argv[index])) return JS_ThrowTypeError(ctx, "Expected a string"); \
  JSString *name = STRING(argv[index])

INLINE BOOL is_array(JSValue value) { return JS_IsObject(value) && OBJECT(value)->class_id == JS_CLASS_ARRAY; }

// A length beyond 31 bits is held as a double, and is more than any call could go through.
INLINE uint32_t array_length(JSValue array) {
  return OBJECT(array)->prop[0].u.value > INT32_MAX ? INT32_MAX : INTEGER(OBJECT(array)->prop[0].u.value);
}

INLINE JSValue array_item(JSContext *ctx, JSValue array, uint32_t index) {
  return index < OBJECT(array)->u.array.count ? OBJECT(array)->u.array.u.values[index]
                                              : JS_GetPropertyUint32(ctx, array, index);
}

// A growing byte string.
typedef struct {
  JSString *string;
  uint8_t *next, *end;
} Output;

static no_inline void grow_output(Output *output, size_t needed) {
  size_t length = output->string ? output->next - output->string->u.str8 : 0, capacity = 2 * length + needed + 256;
  JSString *string = new_narrow_string(capacity);
  if (length > 0) memcpy(string->u.str8, output->string->u.str8, length);
  *output = (Output){string, string->u.str8 + length, string->u.str8 + capacity};
}

INLINE void put_byte(Output *output, uint8_t byte) {
  if (unlikely(output->next == output->end)) grow_output(output, 1);
  *output->next++ = byte;
}

static void put_bytes(Output *output, const void *bytes, size_t length) {
  if (unlikely(length > output->end - output->next)) grow_output(output, length);
  memcpy(output->next, bytes, length);
  output->next += length;
}

static JSValue finish_output(Output *output) {
  if (!output->string) return STRING_VALUE(new_narrow_string(0));
  output->string->len = output->next - output->string->u.str8;
  return STRING_VALUE(output->string);
}

#include "encodings.c"
#include "syntax.c"
#include "json-read.c"
#include "json-write.c"
#include "record.c"
#include "host.c"

static void add_helpers(JSContext *ctx) {
  JSValue helpers = JS_NewObject(ctx);
#undef HELPER
#define HELPER(name, arity) define_hidden(ctx, helpers, #name, JS_NewCFunction(ctx, helper_##name, "", arity));
#include "helper-list.h"
  define_hidden(ctx, ctx->global_obj, "$helpers", helpers);
}
