// What the patched quickjs.c needs to know of this runtime. It is included after QuickJS's own types.

#define TAG(value) JS_VALUE_GET_TAG(value)
#define OBJECT(value) JS_VALUE_GET_OBJ(value)
#define STRING(value) JS_VALUE_GET_STRING(value)
#define INTEGER(value) JS_VALUE_GET_INT(value)
#define BIG(value) ((Big *)JS_VALUE_GET_PTR(value))
#define OBJECT_VALUE(pointer) JS_MKPTR(JS_TAG_OBJECT, pointer)
#define STRING_VALUE(pointer) JS_MKPTR(JS_TAG_STRING, pointer)
#define BIG_VALUE(pointer) JS_MKPTR(JS_TAG_BIG_INT, pointer)
#define IS_BIG(value) (TAG(value) == JS_TAG_BIG_INT)
#define BOTH_BIG(sp) (IS_BIG((sp)[-2]) && IS_BIG((sp)[-1]))

// heap.c

extern uint8_t __heap_base[];
static uint8_t *heap_top;
static void *allocate(size_t size) __attribute__((returns_nonnull));
static void *reallocate(void *block, size_t size) __attribute__((returns_nonnull));

// For a small multiple of four, written to at once: past the end of memory, that write traps.
static force_inline void *allocate_small(size_t size) {
  uint8_t *block = heap_top;
  __builtin_assume(block != NULL);
  heap_top = block + size;
  return block;
}

// bigint.c

typedef struct {
  uint16_t length;  // Without leading zeros: none for zero.
  uint16_t is_negative;
  uint32_t limbs[];  // Least significant first.
} Big;

static int big_compare(const Big *a, const Big *b);
static JSValue big_to_string(const Big *a, int radix);
static double big_to_double(const Big *a);
static int big_binary_operator(JSContext *ctx, JSValue *sp, int opcode);
static int big_unary_operator(JSContext *ctx, JSValue *operand, int opcode);
static int big_relational_operator(JSContext *ctx, JSValue *sp, int opcode, JSValue left, JSValue right);
static JSValue big_literal(const uint8_t **source);

// objects.c

// The fields that an object literal starts with. Its shape is several times larger, so that is made on first use.
typedef struct {
  JSShape *shape;
  uint16_t count, names[];
} Literal;

static JSShape *shape_literal(JSContext *ctx, Literal *literal);
static JSObject *new_object(JSShape *shape, int class_id);
static JSValue new_array(JSContext *ctx, uint32_t count, const JSValue *items);
static JSShape *own_shape(JSObject *object, uint32_t capacity);
static BOOL strictly_equal(JSValue a, JSValue b);
static JSValue get_field(JSContext *ctx, JSValue value, JSAtom name);
static BOOL set_plain_field(JSContext *ctx, JSObject *object, JSAtom name, JSValue value);
static BOOL spread_into_empty(JSValue target, JSValue source);
static void sort_indexes(JSPropertyEnum *names, uint32_t count, JSContext *ctx);

// strings.c

static uint32_t hash_key(JSValue string);
static JSValue integer_to_string(uint64_t magnitude, BOOL is_negative);

// The instructions that bytecode.c writes into a snapshot, and one that raises the pending exception.
enum {
  OP_push_object = OP_COUNT,
  OP_push_string,
  OP_push_value,
  OP_start_literal,
  OP_fill_literal,
  OP_get_field16,
  OP_get_method16,
  OP_put_field16,
  OP_call_method8,
  OP_call_bytecode,
  // These take numbers that the parser never writes.
  OP_get_arg0_field16 = OP_tail_call,
  OP_get_loc0_field16 = OP_tail_call_method,
  OP_rethrow = OP_invalid,
};

// The block that a 16-bit operand names, in the first 256 KiB of the snapshot.
#define NEAR_BLOCK(operand) ((void *)(__heap_base + get_u16(operand) * 4))

// The function to call is given as its bytecode, and has no object.
#define JS_CALL_FLAG_BYTECODE (1 << 3)

// Functions that only these instructions need. The interpreter reaches them through a table, so that a contract
// without the instruction is linked without the function.
#define OPTIONAL_FUNCTIONS(X)                          \
  X(js_for_in_start, OP_for_in_start)                  \
  X(js_for_in_next, OP_for_in_next)                    \
  X(js_build_arguments, OP_special_object)             \
  X(js_op_define_class, OP_define_class)               \
  X(js_regexp_constructor_internal, OP_regexp)         \
  X(js_append_enumerate, OP_append)                    \
  X(JS_CopyDataProperties, OP_copy_data_properties)    \
  X(js_function_apply, OP_apply)                       \
  X(js_operator_delete, OP_delete)                     \
  X(js_operator_in, OP_in)                             \
  X(js_operator_instanceof, OP_instanceof)             \
  X(js_eq_slow, OP_eq)                                 \
  X(js_pow, OP_pow)                                    \
  X(fmod, OP_mod)                                      \
  X(JS_CheckBrand, OP_check_brand)                     \
  X(JS_AddBrand, OP_add_brand)                         \
  X(JS_NewSymbolFromAtom, OP_private_symbol)           \
  X(JS_GetPrivateField, OP_get_private_field)          \
  X(JS_SetPrivateField, OP_put_private_field)          \
  X(JS_DefinePrivateField, OP_define_private_field)    \
  X(JS_SetPrototypeInternal, OP_set_proto)             \
  X(JS_DefineObjectNameComputed, OP_set_name_computed) \
  X(JS_CheckDefineGlobalVar, OP_check_define_var)      \
  X(JS_DefineGlobalVar, OP_define_var)                 \
  X(JS_DefineGlobalFunction, OP_define_func)           \
  X(JS_GetGlobalVarRef, OP_make_var_ref)

// The same for the methods that arrays share with typed arrays.
static JSCFunction *volatile create_typed_array;

#define OPTIONAL_INDEX(function, opcode) OPTIONAL_##function,
enum { OPTIONAL_FUNCTIONS(OPTIONAL_INDEX) OPTIONAL_COUNT };
static void *optional_functions[OPTIONAL_COUNT];
#define OPTIONAL(function) ((typeof(function) *)optional_functions[OPTIONAL_##function])
