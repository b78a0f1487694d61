HELPER(isAccountId, 1) {
  JSString *text = narrowed(argv[0]);
  if (!text || text->len < 2 || text->len > 64) return JS_FALSE;
  BOOL needs_letter = TRUE;
  for (const uint8_t *next = text->u.str8, *end = next + text->len; next < end; next++) {
    uint32_t character = *next;
    if (character - 'a' < 26 || character - '0' < 10) needs_letter = FALSE;
    else if (needs_letter || (character != '.' && character != '-' && character != '_')) return JS_FALSE;
    else needs_letter = TRUE;
  }
  return JS_NewBool(ctx, !needs_letter);
}

HELPER(parseUnsigned, 1) {
  JSString *text = narrowed(argv[0]);
  if (!text || text->len < 1 || text->len > 39) return JS_NULL;
  const uint8_t *next = text->u.str8;
  Big *value = big_parse(&next, 10);
  return next == text->u.str8 + text->len && value->length <= 4 ? BIG_VALUE(value) : JS_NULL;
}
