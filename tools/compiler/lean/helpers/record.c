// The record format, which docs/compiler.md specifies. No byte of it may change meaning.

enum {
  RECORD_SMALL_NUMBER = 0x00,
  RECORD_SHORT_STRING = 0x40,
  RECORD_SHORT_ARRAY = 0xc0,
  RECORD_BIGINT = 0xe0,
  RECORD_NUMBER = 0xf1,
  RECORD_NULL = 0xf8,
  RECORD_FALSE,
  RECORD_TRUE,
  RECORD_LONG_STRING,
  RECORD_WIDE_STRING,
  RECORD_LONG_ARRAY,
};

#define RECORD_MAX_DEPTH 64

static JSObject *template_argument(JSContext *ctx, JSValue value) {
  JSObject *template = OBJECT(value);
  if (JS_IsObject(value) && template->shape->prop_count > 0 && !template->shape->has_small_array_index) {
    if (template->class_id == JS_CLASS_OBJECT && !template->shape->deleted_prop_count) return template;
  }
  return JS_ThrowTypeError(ctx, "A template needs a version field"), NULL;
}

static void put_varint(Output *output, uint32_t value) {
  for (; value >= 0x80; value >>= 7) put_byte(output, value | 0x80);
  put_byte(output, value);
}

static void put_length(Output *output, uint32_t length, int short_tag, int short_end, int long_tag) {
  if (length < short_end - short_tag) return put_byte(output, short_tag + length);
  put_byte(output, long_tag);
  put_varint(output, length);
}

static BOOL pack_value(JSContext *ctx, Output *output, JSValue value, int depth) {
  uint8_t tag;
  const Big *digits = NULL;
  if (value < RECORD_SHORT_STRING) {
    tag = RECORD_SMALL_NUMBER + INTEGER(value);
  } else if (JS_IsString(value)) {
    const JSString *text = STRING(value), *bytes = narrowed(value);
    if (bytes) {
      put_length(output, bytes->len, RECORD_SHORT_STRING, RECORD_SHORT_ARRAY, RECORD_LONG_STRING);
      put_bytes(output, bytes->u.str8, bytes->len);
    } else {
      put_length(output, text->len, 0, 0, RECORD_WIDE_STRING);
      for (uint32_t i = 0; i < text->len; i++) put_varint(output, text->u.str16[i]);
    }
    return TRUE;
  } else if (IS_BIG(value)) {
    digits = BIG(value);
    if (digits->is_negative || digits->length > 4) return FALSE;
    tag = RECORD_BIGINT;
  } else if (JS_IsNumber(value)) {
    double number = TAG(value) == JS_TAG_INT ? INTEGER(value) : JS_VALUE_GET_FLOAT64(value);
    if (!(number >= 0 && number <= MAX_SAFE_INTEGER && trunc(number) == number)) return FALSE;
    if (number < RECORD_SHORT_STRING) tag = RECORD_SMALL_NUMBER + (int)number;
    else tag = RECORD_NUMBER - 1, digits = big_from_u64(number);
  } else if (JS_IsNull(value) || JS_IsBool(value)) {
    tag = JS_IsNull(value) ? RECORD_NULL : RECORD_FALSE + INTEGER(value);
  } else {
    if (!is_array(value) || depth == RECORD_MAX_DEPTH) return FALSE;
    uint32_t length = array_length(value);
    put_length(output, length, RECORD_SHORT_ARRAY, RECORD_BIGINT, RECORD_LONG_ARRAY);
    for (uint32_t i = 0; i < length; i++) {
      if (!pack_value(ctx, output, array_item(ctx, value, i), depth + 1)) return FALSE;
    }
    return TRUE;
  }
  uint32_t size = digits ? (big_bit_length(digits) + 7) / 8 : 0;
  put_byte(output, tag + size);
  if (size > 0) put_bytes(output, digits->limbs, size);
  return TRUE;
}

static BOOL is_same(JSContext *ctx, JSValue value, JSValue other) {
  if (!is_array(value) || !is_array(other)) return strictly_equal(value, other);
  if (array_length(value) != array_length(other)) return FALSE;
  for (uint32_t i = 0; i < array_length(other); i++) {
    if (!is_same(ctx, array_item(ctx, value, i), array_item(ctx, other, i))) return FALSE;
  }
  return TRUE;
}

HELPER(packRecord, 2) {
  JSObject *template = template_argument(ctx, argv[1]), *record = OBJECT(argv[0]);
  if (!template) return JS_EXCEPTION;
  JSShape *shape = template->shape;
  BOOL has_same_shape = JS_IsObject(argv[0]) && record->shape == shape;
  uint32_t count = shape->prop_count, bitmap_size = 1;
  // The version, then the fields that differ from their defaults.
  JSValue *values = allocate(count * sizeof(JSValue)), *end = values;
  uint8_t *bitmap = allocate(count / 7 + 1);
  for (uint32_t i = 0; i < count; i++) {
    JSValue value = has_same_shape ? record->prop[i].u.value : get_field(ctx, argv[0], shape->prop[i].atom);
    if (i > 0) {
      JSValue standard = template->prop[i].u.value;
      if (value == standard || is_same(ctx, value, standard)) continue;
      bitmap[(i - 1) / 7] |= 1 << (i - 1) % 7;
      bitmap_size = (i - 1) / 7 + 1;
    }
    if (JS_IsException(*end++ = value)) return JS_EXCEPTION;
  }
  for (uint32_t i = 0; i + 1 < bitmap_size; i++) bitmap[i] |= 0x80;
  Output output = {0};
  for (JSValue *value = values; value < end; value++) {
    if (!pack_value(ctx, &output, *value, 0)) return JS_ThrowTypeError(ctx, "A record cannot hold this value");
    if (value == values) put_bytes(&output, bitmap, bitmap_size);
  }
  return finish_output(&output);
}

#define DAMAGED JS_UNDEFINED

// No contract code runs while a record is read.
static const uint8_t *record_next, *record_end;

// -1 if damaged.
static int32_t unpack_varint(void) {
  for (int32_t value = 0, shift = 0; shift < 28 && record_next < record_end; shift += 7) {
    value |= (*record_next & 0x7f) << shift;
    if (*record_next++ < 0x80) return value;
  }
  return -1;
}

static JSValue unpack_value(JSContext *ctx, int depth) {
  if (record_next == record_end) return DAMAGED;
  uint32_t tag = *record_next++;
  if (tag < RECORD_SHORT_STRING) return JS_NewInt32(ctx, tag - RECORD_SMALL_NUMBER);
  uint32_t length;
  if (tag < RECORD_SHORT_ARRAY) length = tag - RECORD_SHORT_STRING, tag = RECORD_LONG_STRING;
  else if (tag < RECORD_BIGINT) length = tag - RECORD_SHORT_ARRAY, tag = RECORD_LONG_ARRAY;
  else if (tag < RECORD_NUMBER) length = tag - RECORD_BIGINT, tag = RECORD_BIGINT;
  else if (tag < RECORD_NULL) length = tag - RECORD_NUMBER + 1, tag = RECORD_NUMBER;
  else if (tag <= RECORD_TRUE) return tag == RECORD_NULL ? JS_NULL : JS_NewBool(ctx, tag == RECORD_TRUE);
  else if (tag <= RECORD_LONG_ARRAY) length = unpack_varint();
  else return DAMAGED;
  // Each item takes at least a byte.
  if (length > record_end - record_next) return DAMAGED;

  if (tag == RECORD_LONG_ARRAY) {
    if (depth == RECORD_MAX_DEPTH) return DAMAGED;
    JSObject *array = OBJECT(JS_NewArray(ctx));
    JSValue *items = array->u.array.u.values = allocate(length * sizeof(JSValue));
    array->prop[0].u.value = JS_NewInt32(ctx, array->u.array.count = array->u.array.u1.size = length);
    for (uint32_t i = 0; i < length; i++) {
      if ((items[i] = unpack_value(ctx, depth + 1)) == DAMAGED) return DAMAGED;
    }
    return OBJECT_VALUE(array);
  }
  if (tag == RECORD_WIDE_STRING) {
    JSString *text = new_string(length, length > 0);
    for (uint32_t i = 0; i < length; i++) {
      uint32_t unit = unpack_varint();
      if (unit > 0xffff) return DAMAGED;
      text->u.str16[i] = unit;
    }
    return STRING_VALUE(text);
  }
  const uint8_t *bytes = record_next;
  record_next += length;
  if (tag == RECORD_LONG_STRING) return js_new_string8(ctx, bytes, length);
  if (tag == RECORD_BIGINT) return BIG_VALUE(big_from_bytes(bytes, length));
  uint64_t number = get_u64(bytes) & ((1ull << 8 * length) - 1);
  return number <= MAX_SAFE_INTEGER ? JS_NewInt64(ctx, number) : DAMAGED;
}

// Arrays are copied, so that changing a record leaves its template alone.
static JSValue copy_of_array(JSContext *ctx, JSValue array) {
  JSObject *copy = OBJECT(new_array(ctx, OBJECT(array)->u.array.count, OBJECT(array)->u.array.u.values));
  for (JSValue *item = copy->u.array.u.values, *end = item + copy->u.array.count; item < end; item++) {
    if (is_array(*item)) *item = copy_of_array(ctx, *item);
  }
  return OBJECT_VALUE(copy);
}

// A frozen template's shape would give a frozen record.
static JSShape *record_shape(JSContext *ctx, JSObject *template) {
  if (template->extensible) return shared(template->shape);
  JSShape *shape = new_shape(template->shape->proto, template->shape->prop_count);
  for (uint32_t i = 0; i < shape->prop_size; i++) append_to_shape(shape, template->shape->prop[i].atom, JS_PROP_C_W_E);
  return shape;
}

static BOOL unpack_fields(JSContext *ctx, JSObject *record, JSObject *template) {
  JSProperty *field = record->prop, *end = field + record->shape->prop_count, *standard = template->prop;
  if ((field->u.value = unpack_value(ctx, 0)) == DAMAGED) return FALSE;
  const uint8_t *bitmap = record_next;
  do {
    if (record_next == record_end) return FALSE;
  } while (*record_next++ & 0x80);
  const uint8_t *bitmap_end = record_next;
  // A mark above the bits that are left tells when to take the next seven.
  uint32_t bits = 1;
  for (field++, standard++; field < end; field++, standard++, bits >>= 1) {
    if (bits == 1) bits = 0x80 | (bitmap < bitmap_end ? *bitmap++ : 0);
    if (!(bits & 1))
      field->u.value = is_array(standard->u.value) ? copy_of_array(ctx, standard->u.value) : standard->u.value;
    else if ((field->u.value = unpack_value(ctx, 0)) == DAMAGED) return FALSE;
  }
  for (; bitmap < bitmap_end; bitmap++) {
    if (*bitmap & 0x7f) return FALSE;
  }
  return (bits & (bits - 1)) == 0 && record_next == record_end;
}

HELPER(unpackRecord, 2) {
  BYTES(bytes, 0);
  JSObject *template = template_argument(ctx, argv[1]);
  if (!template) return JS_EXCEPTION;
  JSObject *record = new_object(record_shape(ctx, template), JS_CLASS_OBJECT);
  record_next = bytes->u.str8;
  record_end = record_next + bytes->len;
  return unpack_fields(ctx, record, template)
             ? OBJECT_VALUE(record)
             : JS_ThrowTypeError(ctx, "The record is damaged or newer than its template");
}
