// A strict JSON parser. The input's terminator is valid nowhere, so nothing here checks for the end.

#define JSON_MAX_READ_DEPTH 64
// Integers in a bigint's limit, with a margin.
#define JSON_MAX_DIGITS 4096
#define MALFORMED JS_UNDEFINED

// No contract code runs while a text is read, so one position serves.
static const uint8_t *json_next;

// The first byte that is a quote, a backslash, a control character or not ASCII. It looks at eight at a time.
static const uint8_t *skip_plain_text(const uint8_t *next) {
  for (;; next += 8) {
    uint64_t word = get_u64(next);
    uint64_t marks = word | (word - EACH_BYTE(' ')) | ((word ^ EACH_BYTE('"')) - EACH_BYTE(1)) |
                     ((word ^ EACH_BYTE('\\')) - EACH_BYTE(1));
    if ((marks &= EACH_BYTE(0x80))) return next + ctz64(marks) / 8;
  }
}

static no_inline int json_skip_space(void) {
  while (*json_next == ' ' || *json_next == '\n' || *json_next == '\r' || *json_next == '\t') json_next++;
  return *json_next;
}

INLINE int json_peek(void) { return *json_next > ' ' ? *json_next : json_skip_space(); }
INLINE BOOL json_take(int character) { return json_peek() == character && json_next++; }

// After the backslash. Returns a UTF-16 unit, or -1.
static int json_read_escape(void) {
  static const char PAIRS[] = "\"\"\\\\//b\bf\fn\nr\rt\t";
  int letter = *json_next++, unit = 0;
  for (const char *pair = PAIRS; *pair; pair += 2) {
    if (*pair == letter) return pair[1];
  }
  if (letter != 'u') return -1;
  for (int i = 0; i < 4 && unit >= 0; i++) unit = unit << 4 | from_hex(*json_next++);
  return unit;
}

// After the opening quote.
static JSValue json_read_string(JSContext *ctx) {
  const uint8_t *start = json_next;
  json_next = skip_plain_text(start);
  if (*json_next == '"') return js_new_string8(ctx, start, json_next++ - start);
  StringBuffer text;
  string_buffer_init(ctx, &text, json_next - start + 64);
  for (;; json_next = skip_plain_text(start = json_next)) {
    string_buffer_write8(&text, start, json_next - start);
    int character = *json_next;
    if (character == '"') return json_next++, string_buffer_end(&text);
    character = character == '\\' ? (json_next++, json_read_escape())
                : character < ' ' ? -1
                                  : read_code_point(&json_next);
    if (character < 0) return MALFORMED;
    string_buffer_putc(&text, character);
  }
}

static BOOL json_skip_digits(void) {
  const uint8_t *start = json_next;
  while (*json_next - (uint32_t)'0' < 10) json_next++;
  return json_next > start;
}

static JSValue json_read_number(JSContext *ctx) {
  const uint8_t *start = json_next;
  BOOL is_negative = *json_next == '-';
  const uint8_t *digits = json_next += is_negative;
  if (*json_next == '0') json_next++;
  else if (!json_skip_digits()) return MALFORMED;
  const uint8_t *integer_end = json_next;
  if (*json_next == '.' && (json_next++, !json_skip_digits())) return MALFORMED;
  if ((*json_next | 0x20) == 'e') {
    json_next += json_next[1] == '+' || json_next[1] == '-' ? 2 : 1;
    if (!json_skip_digits()) return MALFORMED;
  }
  // A digit after a leading zero is refused here, before anything reads on into it.
  if (json_next - start > JSON_MAX_DIGITS || is_digit(*json_next)) return MALFORMED;
  if (json_next > integer_end) return JS_NewFloat64(ctx, js_strtod((const char *)start, 10, TRUE));
  Big *value = big_parse(&digits, 10);
  if (big_bit_length(value) > MANTISSA_BITS) return BIG_VALUE(big_finish(value, is_negative));
  double magnitude = big_low_u64(value);
  return JS_NewFloat64(ctx, is_negative ? -magnitude : magnitude);
}

static JSValue json_read_word(const char *word, size_t length, JSValue value) {
  if (memcmp(json_next, word, length)) return MALFORMED;
  json_next += length;
  return value;
}

static JSValue json_read_value(JSContext *ctx, int depth);

// After the opening brace. With `as_members`, the result is an array of [key, raw value].
static JSValue json_read_object(JSContext *ctx, int depth, BOOL as_members) {
  JSValue result = as_members ? JS_NewArray(ctx) : JS_NewObject(ctx);
  if (json_take('}')) return result;
  do {
    JSValue key = json_take('"') ? json_read_string(ctx) : MALFORMED;
    if (key == MALFORMED || !json_take(':')) return MALFORMED;
    json_peek();
    const uint8_t *start = json_next;
    JSValue value = json_read_value(ctx, depth);
    if (value == MALFORMED) return MALFORMED;
    if (as_members)
      add_fast_array_element(ctx, OBJECT(result),
                             new_array(ctx, 2, (JSValue[]){key, js_new_string8(ctx, start, json_next - start)}), 0);
    else set_plain_field(ctx, OBJECT(result), JS_NewAtomStr(ctx, STRING(key)), value);
  } while (json_take(','));
  return json_take('}') ? result : MALFORMED;
}

static JSValue json_read_array(JSContext *ctx, int depth) {
  JSValue array = JS_NewArray(ctx);
  if (json_take(']')) return array;
  do {
    JSValue item = json_read_value(ctx, depth);
    if (item == MALFORMED) return MALFORMED;
    add_fast_array_element(ctx, OBJECT(array), item, 0);
  } while (json_take(','));
  return json_take(']') ? array : MALFORMED;
}

static JSValue json_read_value(JSContext *ctx, int depth) {
  int first = json_peek();
  if (first == '"') return json_next++, json_read_string(ctx);
  if (first == '{' || first == '[') {
    if (depth == JSON_MAX_READ_DEPTH) return MALFORMED;
    json_next++;
    return first == '{' ? json_read_object(ctx, depth + 1, FALSE) : json_read_array(ctx, depth + 1);
  }
  if (first == 't') return json_read_word("true", 4, JS_TRUE);
  if (first == 'f') return json_read_word("false", 5, JS_FALSE);
  if (first == 'n') return json_read_word("null", 4, JS_NULL);
  return json_read_number(ctx);
}

static BOOL json_is_at_end(const JSString *bytes) {
  return json_peek() == 0 && json_next == bytes->u.str8 + bytes->len;
}

HELPER(parseJson, 1) {
  BYTES(bytes, 0);
  json_next = bytes->u.str8;
  JSValue value = json_read_value(ctx, 0);
  return json_is_at_end(bytes) ? value : JS_UNDEFINED;
}

HELPER(jsonMembers, 1) {
  BYTES(bytes, 0);
  json_next = bytes->u.str8;
  JSValue members = json_take('{') ? json_read_object(ctx, 1, TRUE) : MALFORMED;
  return members != MALFORMED && json_is_at_end(bytes) ? members : JS_NULL;
}
