#define JSON_MAX_WRITE_DEPTH 128

static no_inline void json_write_character(Output *output, uint32_t code_point) {
  static const char PAIRS[] = "\"\"\\\\\bb\ff\nn\rr\tt";
  char escape[8];
  for (const char *pair = PAIRS; *pair; pair += 2) {
    if (*pair == code_point) return put_bytes(output, (char[]){'\\', pair[1]}, 2);
  }
  if (code_point < ' ' || IS_SURROGATE(code_point))
    put_bytes(output, escape, snprintf(escape, sizeof escape, "\\u%04x", code_point));
  else put_code_point(output, code_point);
}

static void json_write_string(Output *output, const JSString *text) {
  put_byte(output, '"');
  for (int i = 0, length = text->len; i < length;) {
    if (!text->is_wide_char) {
      int plain = skip_plain_text(text->u.str8 + i) - (text->u.str8 + i);
      put_bytes(output, text->u.str8 + i, plain);
      if ((i += plain) == length) break;
    }
    json_write_character(output, string_getc(text, &i));
  }
  put_byte(output, '"');
}

static BOOL is_json_value(JSContext *ctx, JSValue value) {
  return JS_IsObject(value) ? !JS_IsFunction(ctx, value) : !JS_IsUndefined(value) && !JS_IsSymbol(value);
}

// These return false when an exception is pending.
static BOOL json_write_value(JSContext *ctx, Output *output, JSValue value, int depth);

static BOOL json_write_member(JSContext *ctx, Output *output, const JSString *key, JSValue value, int depth) {
  if (JS_IsException(value)) return FALSE;
  if (!JS_IsString(value) && !is_json_value(ctx, value)) return TRUE;
  // No value ends with an opening brace.
  if (output->next[-1] != '{') put_byte(output, ',');
  json_write_string(output, key);
  put_byte(output, ':');
  return json_write_value(ctx, output, value, depth);
}

static BOOL json_write_members(JSContext *ctx, Output *output, JSValue value, int depth) {
  JSObject *object = OBJECT(value);
  JSShape *shape = object->shape;
  if (!shape->has_small_array_index && has_only_plain_fields(object)) {
    // A getter further down could change this object; the values that it had stay where they were.
    JSProperty *values = object->prop;
    for (uint32_t i = 0, count = shape->prop_count; i < count; i++) {
      JSString *key = ctx->rt->atom_array[shape->prop[i].atom];
      if (key && key->atom_type == JS_ATOM_TYPE_STRING &&
          !json_write_member(ctx, output, key, values[i].u.value, depth))
        return FALSE;
    }
    return TRUE;
  }
  JSPropertyEnum *names;
  uint32_t count;
  if (JS_GetOwnPropertyNamesInternal(ctx, &names, &count, object, JS_GPN_STRING_MASK | JS_GPN_ENUM_ONLY)) return FALSE;
  for (uint32_t i = 0; i < count; i++) {
    JSValue key = JS_AtomToString(ctx, names[i].atom);
    if (!json_write_member(ctx, output, STRING(key), get_field(ctx, value, names[i].atom), depth)) return FALSE;
  }
  return TRUE;
}

static BOOL json_write_value(JSContext *ctx, Output *output, JSValue value, int depth) {
  if (JS_IsString(value)) return json_write_string(output, STRING(value)), TRUE;
  if (JS_IsException(value)) return FALSE;
  if (!is_json_value(ctx, value) || (JS_TAG_IS_FLOAT64(TAG(value)) && !isfinite(JS_VALUE_GET_FLOAT64(value))))
    value = JS_NULL;
  if (!JS_IsObject(value)) {
    const JSString *text = STRING(JS_ToString(ctx, value));
    return put_bytes(output, text->u.str8, text->len), TRUE;
  }
  if (depth == JSON_MAX_WRITE_DEPTH) return JS_ThrowRangeError(ctx, "JSON is nested too deeply"), FALSE;
  if (!is_array(value)) {
    put_byte(output, '{');
    return json_write_members(ctx, output, value, depth + 1) && (put_byte(output, '}'), TRUE);
  }
  put_byte(output, '[');
  for (uint32_t i = 0; i < array_length(value); i++) {
    if (i > 0) put_byte(output, ',');
    if (!json_write_value(ctx, output, array_item(ctx, value, i), depth + 1)) return FALSE;
  }
  return put_byte(output, ']'), TRUE;
}

HELPER(stringifyJson, 1) {
  Output output = {0};
  return json_write_value(ctx, &output, argv[0], 0) ? finish_output(&output) : JS_EXCEPTION;
}
