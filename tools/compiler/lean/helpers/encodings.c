#define IS_SURROGATE(unit) (((unit) & ~0x7ff) == 0xd800)

static BOOL is_ascii(const JSString *string) {
  if (string->is_wide_char) return FALSE;
  uint64_t seen = 0;
  const uint8_t *next = string->u.str8;
  uint32_t left = string->len;
  for (; left >= 8; left -= 8, next += 8) seen |= get_u64(next);
  seen |= get_u64(next) & ((1ull << 8 * left) - 1);
  return !(seen & EACH_BYTE(0x80));
}

static void put_code_point(Output *output, uint32_t code_point) {
  if (code_point < 0x80) return put_byte(output, code_point);
  uint8_t bytes[UTF8_CHAR_LEN_MAX];
  put_bytes(output, bytes, unicode_to_utf8(bytes, code_point));
}

static JSString *encode_utf8(JSString *text) {
  if (is_ascii(text)) return text;
  Output output = {0};
  for (int i = 0; i < text->len;) {
    uint32_t code_point = string_getc(text, &i);
    put_code_point(&output, IS_SURROGATE(code_point) ? 0xfffd : code_point);
  }
  return STRING(finish_output(&output));
}

// The code point at `*next`, or -1 unless it is well formed. The string's terminator ends a short sequence.
static int read_code_point(const uint8_t **next) {
  int code_point = unicode_from_utf8(*next, UTF8_CHAR_LEN_MAX, next);
  return code_point > 0x10ffff || IS_SURROGATE(code_point) ? -1 : code_point;
}

HELPER(utf8Encode, 1) {
  TEXT(text, 0);
  return STRING_VALUE(encode_utf8(text));
}

HELPER(utf8Decode, 1) {
  BYTES(bytes, 0);
  if (is_ascii(bytes)) return STRING_VALUE(bytes);
  StringBuffer text;
  string_buffer_init(ctx, &text, bytes->len);
  for (const uint8_t *next = bytes->u.str8, *end = next + bytes->len; next < end;) {
    int code_point = read_code_point(&next);
    if (code_point < 0) return JS_NULL;
    string_buffer_putc(&text, code_point);
  }
  return string_buffer_end(&text);
}

HELPER(toUint8Array, 1) {
  BYTES(bytes, 0);
  return new_uint8_array(ctx, bytes->u.str8, bytes->len);
}

HELPER(fromUint8Array, 1) { return near_uint8array_to_latin1_string(ctx, this_value, argc, argv); }

HELPER(bytesFromNumbers, 1) {
  if (!is_array(argv[0])) return JS_NULL;
  uint32_t count = array_length(argv[0]);
  JSString *bytes = new_narrow_string(count);
  for (uint32_t i = 0; i < count; i++) {
    JSValue byte = array_item(ctx, argv[0], i);
    if (byte > 0xff && JS_TAG_IS_FLOAT64(TAG(byte))) byte = JS_NewFloat64(ctx, JS_VALUE_GET_FLOAT64(byte) + 0.0);
    if (byte > 0xff) return JS_NULL;
    bytes->u.str8[i] = byte;
  }
  return STRING_VALUE(bytes);
}

#define BASE58_DIGITS "123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz"
// Five digits fit a limb.
#define BASE58_CHUNK (58 * 58 * 58 * 58 * 58)
#define MAX_BASE58_LENGTH 8000

static JSValue throw_too_long(JSContext *ctx) { return JS_ThrowRangeError(ctx, "Too long for base58"); }

HELPER(base58Decode, 1) {
  // One more than each digit's value, from "1" on.
  static const uint8_t VALUES[] = {1,  2,  3,  4,  5,  6,  7,  8,  9,  0,  0,  0,  0,  0,  0,  0,  10, 11, 12,
                                   13, 14, 15, 16, 17, 0,  18, 19, 20, 21, 22, 0,  23, 24, 25, 26, 27, 28, 29,
                                   30, 31, 32, 33, 0,  0,  0,  0,  0,  0,  34, 35, 36, 37, 38, 39, 40, 41, 42,
                                   43, 44, 0,  45, 46, 47, 48, 49, 50, 51, 52, 53, 54, 55, 56, 57, 58};
  TEXT(given, 0);
  if (given->len > MAX_BASE58_LENGTH) return throw_too_long(ctx);
  JSString *text = narrowed(argv[0]);
  if (!text) return JS_NULL;
  const uint8_t *next = text->u.str8, *end = next + text->len;
  while (*next == '1') next++;
  uint32_t zeros = next - text->u.str8;
  Big *value = big_new(text->len / 5 + 1);
  value->length = 0;
  while (next < end) {
    uint32_t chunk = 0, factor = 1;
    for (const uint8_t *stop = end - next > 5 ? next + 5 : end; next < stop; next++, factor *= 58) {
      uint32_t index = *next - '1';
      if (index >= sizeof VALUES || !VALUES[index]) return JS_NULL;
      chunk = chunk * 58 + VALUES[index] - 1;
    }
    magnitude_scale(value, factor, chunk);
  }
  uint32_t size = (big_bit_length(value) + 7) / 8;
  JSString *bytes = new_narrow_string(zeros + size);
  uint8_t *to = bytes->u.str8 + zeros;
  for (const uint8_t *first = (uint8_t *)value->limbs, *from = first + size; from > first;) *to++ = *--from;
  return STRING_VALUE(bytes);
}

HELPER(base58Encode, 1) {
  BYTES(bytes, 0);
  if (bytes->len > MAX_BASE58_LENGTH) return throw_too_long(ctx);
  Big *value = big_new((bytes->len + 3) / 4);
  uint8_t *to = (uint8_t *)value->limbs;
  for (const uint8_t *from = bytes->u.str8 + bytes->len; from > bytes->u.str8;) *to++ = *--from;
  big_finish(value, FALSE);
  uint32_t capacity = 2 * bytes->len + 5;
  uint8_t *end = (uint8_t *)allocate(capacity) + capacity, *start = end;
  while (value->length > 0) {
    uint32_t chunk = magnitude_divide(value, BASE58_CHUNK);
    for (uint8_t *stop = start - 5; start > stop; chunk /= 58) *--start = BASE58_DIGITS[chunk % 58];
  }
  while (start < end && *start == '1') start++;
  for (uint32_t i = 0; i < bytes->len && bytes->u.str8[i] == 0; i++) *--start = '1';
  return js_new_string8(ctx, start, end - start);
}

HELPER(hexEncode, 1) {
  BYTES(bytes, 0);
  JSString *text = new_narrow_string(2 * bytes->len);
  uint8_t *to = text->u.str8;
  for (const uint8_t *from = bytes->u.str8, *end = from + bytes->len; from < end; from++, to += 2) {
    to[0] = "0123456789abcdef"[*from >> 4];
    to[1] = "0123456789abcdef"[*from & 15];
  }
  return STRING_VALUE(text);
}

HELPER(hexDecode, 1) {
  JSString *text = narrowed(argv[0]);
  if (!text || text->len % 2) return JS_NULL;
  JSString *bytes = new_narrow_string(text->len / 2);
  for (uint32_t i = 0; i < bytes->len; i++) {
    int high = from_hex(text->u.str8[2 * i]), low = from_hex(text->u.str8[2 * i + 1]);
    if ((high | low) < 0) return JS_NULL;
    bytes->u.str8[i] = high << 4 | low;
  }
  return STRING_VALUE(bytes);
}

INLINE int base64_value(uint32_t digit) {
  if (digit - 'A' < 26) return digit - 'A';
  if (digit - 'a' < 26) return digit - 'a' + 26;
  if (digit - '0' < 10) return digit - '0' + 52;
  return digit == '+' ? 62 : digit == '/' ? 63 : -1;
}

HELPER(base64Decode, 1) {
  JSString *text = narrowed(argv[0]);
  if (!text) return JS_NULL;
  const uint8_t *digits = text->u.str8;
  uint32_t length = text->len, bits = 0;
  if (length > 0 && length % 4 == 0 && digits[length - 1] == '=') length -= digits[length - 2] == '=' ? 2 : 1;
  if (length % 4 == 1) return JS_NULL;
  JSString *bytes = new_narrow_string(length * 3 / 4);
  uint8_t *to = bytes->u.str8;
  for (uint32_t i = 0; i < length; i++) {
    int value = base64_value(digits[i]);
    if (value < 0) return JS_NULL;
    bits = bits << 6 | value;
    if (i % 4) *to++ = bits >> (6 - 2 * (i % 4));
  }
  return STRING_VALUE(bytes);
}
