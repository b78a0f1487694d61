// near-sdk-js's own `env`, on this runtime's strings and bigints.

static JSValue JS_NewBigUint64(JSContext *ctx, uint64_t value) { return BIG_VALUE(big_from_u64(value)); }
static JSValue u128_to_quickjs(JSContext *ctx, uint64_t *halves) { return BIG_VALUE(big_from_bytes(halves, 16)); }

static int JS_ToUint64Ext(JSContext *ctx, uint64_t *result, JSValueConst value) {
  if (IS_BIG(value)) {
    *result = big_low_u64(BIG(value));
    return BIG(value)->is_negative || BIG(value)->length > 2 ? -1 : 0;
  }
  double number;
  if (JS_ToFloat64(ctx, &number, value) || !(number >= 0 && number < 0x1p64)) return -1;
  *result = number;
  return 0;
}

// Stricter than the SDK, which sends a negative amount as zero.
static int quickjs_to_u128(JSContext *ctx, JSValueConst value, uint64_t *halves) {
  halves[0] = halves[1] = 0;
  if (!IS_BIG(value)) return JS_ToUint64Ext(ctx, halves, value);
  if (BIG(value)->is_negative || BIG(value)->length > 4) return -1;
  memcpy(halves, BIG(value)->limbs, BIG(value)->length * 4);
  return 0;
}

static JSValue JS_NewStringLenRaw(JSContext *ctx, const char *bytes, size_t length) {
  return js_new_string8(ctx, (const uint8_t *)bytes, length);
}

// As in NEAR's fork of QuickJS, a string with a character above 255 comes out empty.
static const char *JS_ToCStringLenRaw(JSContext *ctx, size_t *length, JSValueConst value) {
  JSString *bytes = narrowed(JS_ToString(ctx, value));
  *length = bytes ? bytes->len : 0;
  return bytes ? (const char *)bytes->u.str8 : "";
}

static uint8_t *JS_Uint8Array_to_C(JSContext *ctx, JSValue value, size_t *length) {
  if (!JS_IsObject(value) || OBJECT(value)->class_id != JS_CLASS_UINT8_ARRAY) return NULL;
  *length = OBJECT(value)->u.array.count;
  return OBJECT(value)->u.array.u.ptr;
}

// A copy. The snapshot keeps the class for any function listed in `returns_uint8_array`.
static JSValue new_uint8_array(JSContext *ctx, const void *bytes, size_t length) {
  JSValue buffer = JS_NewObjectClass(ctx, JS_CLASS_ARRAY_BUFFER), array = JS_NewObjectClass(ctx, JS_CLASS_UINT8_ARRAY);
  JSArrayBuffer *contents = OBJECT(buffer)->u.array_buffer = allocate_small(sizeof(JSArrayBuffer));
  contents->byte_length = length;
  contents->data = memcpy(allocate(length), bytes, length);
  init_list_head(&contents->array_list);
  typed_array_init(ctx, array, buffer, 0, length);
  return array;
}

#define HOST(name) __attribute__((import_module("env"), import_name(#name))) name

// Not enumerable, so that the snapshot keeps only the functions that the contract names.
static void define_hidden(JSContext *ctx, JSValue object, const char *name, JSValue value) {
  JS_DefinePropertyValueStr(ctx, object, name, value, JS_PROP_WRITABLE | JS_PROP_CONFIGURABLE);
}

#define JS_SetPropertyStr define_hidden
#include "builder.c"
#undef JS_SetPropertyStr

static _Noreturn void panic_with(const char *message, size_t length) {
  panic_utf8(length, (uintptr_t)message);
  __builtin_trap();
}
