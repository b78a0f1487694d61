// The bigint as JavaScript sees it: operators, literals and the BigInt function.

// Both operands are bigints.
static int big_binary_operator(JSContext *ctx, JSValue *sp, int opcode) {
  const Big *a = BIG(sp[-2]), *b = BIG(sp[-1]), *result;
  if (opcode == OP_add || opcode == OP_sub) {
    result = big_add(a, b, opcode == OP_sub);
  } else if (opcode == OP_mul) {
    result = big_multiply(a, b);
  } else if (opcode == OP_div || opcode == OP_mod) {
    if (b->length == 0) return JS_ThrowRangeError(ctx, "division by zero"), -1;
    if (opcode == OP_div) result = big_divide(a, b, NULL);
    else big_divide(a, b, (Big **)&result);
  } else if (opcode == OP_pow) {
    if (b->is_negative || b->length > 2) return JS_ThrowRangeError(ctx, "invalid exponent"), -1;
    result = big_power(a, big_low_u64(b));
  } else if (opcode == OP_shl || opcode == OP_sar) {
    int count = big_bit_length(b) > 24 ? 1 << 24 : big_low_u64(b);
    result = big_shift(a, (opcode == OP_shl) != b->is_negative ? count : -count);
  } else {
    result = big_bitwise(a, b, opcode);
  }
  sp[-2] = BIG_VALUE(result);
  return 0;
}

static int big_unary_operator(JSContext *ctx, JSValue *operand, int opcode) {
  const Big *a = BIG(*operand);
  if (opcode == OP_neg || opcode == OP_not) a = big_with_sign(a, !a->is_negative);
  *operand = BIG_VALUE(opcode == OP_neg ? a : big_add(a, big_from_u64(1), opcode != OP_inc));
  return 0;
}

static int radix_prefix(const uint8_t **text) {
  int letter = (*text)[0] == '0' ? (*text)[1] | 0x20 : 0;
  int radix = letter == 'x' ? 16 : letter == 'o' ? 8 : letter == 'b' ? 2 : 10;
  if (radix != 10) *text += 2;
  return radix;
}

// Null if the text is not an integer.
static const Big *big_from_string(JSContext *ctx, JSValue string) {
  size_t length;
  const uint8_t *next = (const uint8_t *)JS_ToCStringLen(ctx, &length, string), *end = next + length;
  next += skip_spaces((const char *)next);
  if (next == end) return big_new(0);
  int sign = *next == '-' || *next == '+' ? *next++ : 0, radix = sign ? 10 : radix_prefix(&next);
  const uint8_t *digits = next;
  Big *a = big_parse(&next, radix);
  return next > digits && next + skip_spaces((const char *)next) == end ? big_finish(a, sign == '-') : NULL;
}

// The sign of a - other, where `other` is any primitive. NaN if they do not compare.
static double big_order(JSContext *ctx, const Big *a, JSValue other) {
  const Big *b = IS_BIG(other) ? BIG(other) : JS_IsString(other) ? big_from_string(ctx, other) : NULL;
  if (b) return big_compare(a, b);
  double number;
  if (JS_IsString(other) || JS_IsSymbol(other) || JS_ToFloat64(ctx, &number, other)) return NAN;
  if (!isfinite(number)) return -number;
  int order = big_compare(a, big_from_double(number));
  return order ? order : trunc(number) - number;
}

// Both operands are primitives, and at least one is a bigint.
static int big_relational_operator(JSContext *ctx, JSValue *sp, int opcode, JSValue left, JSValue right) {
  double order = !IS_BIG(left)   ? -big_order(ctx, BIG(right), left)
                 : IS_BIG(right) ? big_compare(BIG(left), BIG(right))
                                 : big_order(ctx, BIG(left), right);
  BOOL holds = opcode == OP_lt    ? order < 0
               : opcode == OP_lte ? order <= 0
               : opcode == OP_gt  ? order > 0
               : opcode == OP_gte ? order >= 0
                                  : (order == 0) == (opcode == OP_eq);
  sp[-2] = JS_NewBool(ctx, holds);
  return 0;
}

// Undefined, and nothing read, unless a bigint literal stands here. The bundler has removed any separators.
static JSValue big_literal(const uint8_t **source) {
  const uint8_t *next = *source;
  int radix = radix_prefix(&next);
  Big *a = big_parse(&next, radix);
  if (*next != 'n') return JS_UNDEFINED;
  *source = next + 1;
  return BIG_VALUE(a);
}

static JSValue to_bigint(JSContext *ctx, JSValue value, BOOL accepts_numbers) {
  if (JS_IsObject(value)) value = JS_ToPrimitiveFree(ctx, value, HINT_NUMBER);
  if (IS_BIG(value) || JS_IsException(value)) return value;
  if (JS_IsString(value)) {
    const Big *a = big_from_string(ctx, value);
    return a ? BIG_VALUE(a) : JS_ThrowSyntaxError(ctx, "invalid bigint literal");
  }
  if (!JS_IsBool(value) && !(accepts_numbers && JS_IsNumber(value)))
    return JS_ThrowTypeError(ctx, "cannot convert to bigint");
  if (!JS_TAG_IS_FLOAT64(TAG(value)) && INTEGER(value) >= 0) return BIG_VALUE(big_from_u64(INTEGER(value)));
  double number;
  JS_ToFloat64(ctx, &number, value);
  if (!isfinite(number) || trunc(number) != number)
    return JS_ThrowRangeError(ctx, "cannot convert to bigint: not an integer");
  return BIG_VALUE(big_from_double(number));
}

static JSValue bigint_function(JSContext *ctx, JSValueConst this_value, int argc, JSValueConst *argv) {
  return to_bigint(ctx, argv[0], TRUE);
}

static JSValue bigint_wrap(JSContext *ctx, JSValueConst this_value, int argc, JSValueConst *argv, int is_signed) {
  uint64_t bits;
  if (JS_ToIndex(ctx, &bits, argv[0])) return JS_EXCEPTION;
  JSValue value = to_bigint(ctx, argv[1], FALSE);
  if (JS_IsException(value)) return value;
  const Big *one = big_from_u64(1), *modulus = magnitude_shift(one, min_int64(bits, 1 << 24));
  const Big *result = big_bitwise(BIG(value), big_add(modulus, one, TRUE), OP_and);
  return BIG_VALUE(is_signed && bits > 0 && big_bit_length(result) == bits ? big_add(result, modulus, TRUE) : result);
}

static JSValue bigint_value_of(JSContext *ctx, JSValueConst this_value, int argc, JSValueConst *argv) {
  if (JS_IsObject(this_value) && OBJECT(this_value)->class_id == JS_CLASS_BIG_INT)
    this_value = OBJECT(this_value)->u.object_data;
  return IS_BIG(this_value) ? this_value : JS_ThrowTypeError(ctx, "not a bigint");
}

static JSValue bigint_to_string(JSContext *ctx, JSValueConst this_value, int argc, JSValueConst *argv) {
  JSValue value = bigint_value_of(ctx, this_value, 0, NULL);
  int radix = argc == 0 || JS_IsUndefined(argv[0]) ? 10 : js_get_radix(ctx, argv[0]);
  return JS_IsException(value) || radix < 0 ? JS_EXCEPTION : big_to_string(BIG(value), radix);
}

static void add_bigint(JSContext *ctx) {
  static const JSCFunctionListEntry statics[] = {
      JS_CFUNC_MAGIC_DEF("asUintN", 2, bigint_wrap, FALSE),
      JS_CFUNC_MAGIC_DEF("asIntN", 2, bigint_wrap, TRUE),
  };
  static const JSCFunctionListEntry methods[] = {
      JS_CFUNC_DEF("toString", 0, bigint_to_string),
      JS_CFUNC_DEF("valueOf", 0, bigint_value_of),
      JS_PROP_STRING_DEF("[Symbol.toStringTag]", "BigInt", JS_PROP_CONFIGURABLE),
  };
  JSValue prototype = ctx->class_proto[JS_CLASS_BIG_INT] = JS_NewObject(ctx);
  JSValue function = JS_NewCFunction(ctx, bigint_function, "BigInt", 1);
  JS_NewGlobalCConstructor2(ctx, function, "BigInt", prototype);
  JS_SetPropertyFunctionList(ctx, function, statics, countof(statics));
  JS_SetPropertyFunctionList(ctx, prototype, methods, countof(methods));
}
