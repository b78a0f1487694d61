// Strings and atoms, without reference counts.

static JSString *new_string(uint32_t length, BOOL is_wide) {
  JSString *string = allocate(sizeof(JSString) + (length << is_wide) + 1);
  string->len = length;
  string->is_wide_char = is_wide;
  return string;
}

// The characters follow the header, and the terminator is already there.
INLINE JSString *new_narrow_string(uint32_t length) {
  JSString *string = allocate(sizeof(JSString) + length + 1);
  *(uint32_t *)string = length;
  return string;
}

INLINE JSString *js_alloc_string_rt(JSRuntime *rt, int length, int is_wide) { return new_string(length, is_wide); }
INLINE JSString *js_alloc_string(JSContext *ctx, int length, int is_wide) { return new_string(length, is_wide); }

static JSValue js_new_string8(JSContext *ctx, const uint8_t *bytes, int length) {
  JSString *string = new_narrow_string(length);
  memcpy(string->u.str8, bytes, length);
  return STRING_VALUE(string);
}

static JSValue integer_to_string(uint64_t magnitude, BOOL is_negative) {
  uint8_t digits[24], *end = digits + sizeof digits, *start = end;
  do *--start = '0' + magnitude % 10;
  while (magnitude /= 10);
  if (is_negative) *--start = '-';
  return js_new_string8(NULL, start, end - start);
}

// Joins values into one string with one allocation. It converts `parts` in place.
static JSValue concatenate(JSContext *ctx, JSValue *parts, int count) {
  uint32_t length = 0, is_wide = 0;
  JSValue *end = parts + count;
  for (JSValue *part = parts; part < end; part++) {
    if (TAG(*part) != JS_TAG_STRING && JS_IsException(*part = JS_ToString(ctx, *part))) return JS_EXCEPTION;
    length += STRING(*part)->len;
    is_wide |= STRING(*part)->is_wide_char;
    if (length > JS_STRING_LEN_MAX) return JS_ThrowInternalError(ctx, "string too long");
  }
  JSString *result = new_string(length, is_wide);
  for (uint8_t *to = result->u.str8; parts < end; parts++) {
    JSString *part = STRING(*parts);
    uint32_t size = part->len;
    if (unlikely(is_wide)) copy_str16((uint16_t *)to, part, 0, size), size *= 2;
    else memcpy(to, part->u.str8, size);
    to += size;
  }
  return STRING_VALUE(result);
}

static JSValue JS_ConcatString(JSContext *ctx, JSValue left, JSValue right) {
  if (TAG(left) == JS_TAG_STRING && TAG(right) == JS_TAG_STRING) {
    JSString *a = STRING(left), *b = STRING(right);
    if (!(a->is_wide_char | b->is_wide_char)) {
      uint32_t a_length = a->len, b_length = b->len;
      if (a_length == 0) return right;
      JSString *result = new_narrow_string(a_length + b_length);
      memcpy(result->u.str8, a->u.str8, a_length);
      memcpy(result->u.str8 + a_length, b->u.str8, b_length);
      return STRING_VALUE(result);
    }
  }
  return concatenate(ctx, (JSValue[]){left, right}, 2);
}

// Every template literal calls this.
static JSValue js_string_concat(JSContext *ctx, JSValueConst this_value, int argc, JSValueConst *argv) {
  JSValue *parts = allocate((argc + 1) * sizeof(JSValue));
  parts[0] = TAG(this_value) == JS_TAG_STRING ? this_value : JS_ToStringCheckObject(ctx, this_value);
  memcpy(parts + 1, argv, argc * sizeof(JSValue));
  return concatenate(ctx, parts, argc + 1);
}

// The same characters, one byte each. Null if the value is no string, or has a character above 255.
static JSString *narrowed(JSValue value) {
  if (!JS_IsString(value)) return NULL;
  JSString *string = STRING(value);
  if (!string->is_wide_char) return string;
  JSString *bytes = new_narrow_string(string->len);
  for (uint32_t i = 0; i < string->len; i++) {
    if (string->u.str16[i] > 0xff) return NULL;
    bytes->u.str8[i] = string->u.str16[i];
  }
  return bytes;
}

// For Map and Set, eight bytes at a time.
static uint32_t hash_key(JSValue value) {
  JSString *string = STRING(value);
  if (string->is_wide_char && !(string = narrowed(value))) return hash_string(STRING(value), 0);
  const uint64_t MIXER = 0x9e3779b97f4a7c15;
  const uint8_t *next = string->u.str8;
  uint32_t left = string->len;
  uint64_t hash = left;
  for (; left >= 8; left -= 8, next += 8) hash = (__builtin_rotateleft64(hash, 31) ^ get_u64(next)) * MIXER;
  hash = (__builtin_rotateleft64(hash, 31) ^ (get_u64(next) & ((1ull << 8 * left) - 1))) * MIXER;
  return (hash ^ hash >> 32) * MIXER >> 32;
}

#define EACH_BYTE(byte) (0x0101010101010101ull * (byte))

// Looks at eight bytes at a time.
static int string_indexof_char(JSString *string, int character, int from) {
  int length = string->len;
  if (string->is_wide_char) {
    while (from < length && string->u.str16[from] != character) from++;
  } else if (character > 0xff) {
    return -1;
  } else {
    for (uint64_t pattern = EACH_BYTE(character); from < length; from += 8) {
      uint64_t word = get_u64(string->u.str8 + from) ^ pattern, marks = (word - EACH_BYTE(1)) & ~word & EACH_BYTE(0x80);
      if (marks) {
        from += ctz64(marks) / 8;
        break;
      }
    }
  }
  return from < length ? from : -1;
}

static JSAtom __JS_NewAtom(JSRuntime *rt, JSString *string, int type) {
  BOOL is_hashed = type < JS_ATOM_TYPE_SYMBOL;
  uint32_t hash = type == JS_ATOM_TYPE_PRIVATE ? JS_ATOM_HASH_PRIVATE : JS_ATOM_HASH_SYMBOL, *bucket = NULL;
  if (is_hashed) {
    if (string->atom_type == type) return js_get_atom_index(rt, string);
    hash = hash_string(string, type) & JS_ATOM_HASH_MASK;
    bucket = &rt->atom_hash[hash & (rt->atom_hash_size - 1)];
    for (JSAtom atom = *bucket; atom != JS_ATOM_NULL; atom = rt->atom_array[atom]->hash_next) {
      JSString *known = rt->atom_array[atom];
      if (known->hash == hash && known->atom_type == type && strictly_equal(STRING_VALUE(known), STRING_VALUE(string)))
        return atom;
    }
  }
  // A symbol without a description is an empty wide string.
  if (!string) string = new_string(0, TRUE);
  else if (string->atom_type) string = reallocate(string, sizeof(JSString) + (string->len << string->is_wide_char) + 1);
  if (rt->atom_count == rt->atom_size)
    rt->atom_array = reallocate(rt->atom_array, (rt->atom_size *= 2) * sizeof(JSString *));
  JSAtom atom = rt->atom_count++;
  if (atom >> ATOM_INDEX_BITS) out_of_memory();
  rt->atom_array[atom] = string;
  string->hash = hash;
  string->atom_type = is_hashed ? type : JS_ATOM_TYPE_SYMBOL;
  string->hash_next = is_hashed ? *bucket : atom;
  if (is_hashed) *bucket = atom;
  if (rt->atom_count >= rt->atom_count_resize) JS_ResizeAtomHash(rt, rt->atom_hash_size * 4);
  return atom;
}
