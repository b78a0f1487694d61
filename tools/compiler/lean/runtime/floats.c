// Exact conversions between doubles, bigints and text. They replace libc's, which need quadruple-precision floats.

#define MANTISSA_BITS 53
#define MIN_EXPONENT -1074
// No double is told from its neighbours by a later digit, other than by its not being zero.
#define SIGNIFICANT_DIGITS 780

// The double nearest to the magnitude times 2^exponent. `is_inexact` says that the true value is slightly larger.
static double round_to_double(const Big *a, int exponent, BOOL is_inexact) {
  int dropped = max_int(big_bit_length(a) - MANTISSA_BITS, MIN_EXPONENT - exponent);
  if (dropped <= 0) return scalbn(big_low_u64(a), exponent);
  const Big *kept = magnitude_shift(a, 1 - dropped);
  is_inexact |= big_compare(magnitude_shift(kept, dropped - 1), a) != 0;
  uint64_t bits = big_low_u64(kept), mantissa = bits >> 1;
  return scalbn(mantissa + ((bits & 1) && (is_inexact || (mantissa & 1))), exponent + dropped);
}

static double big_to_double(const Big *a) {
  double magnitude = a->length <= 2 ? (double)big_low_u64(a) : round_to_double(a, 0, FALSE);
  return a->is_negative ? -magnitude : magnitude;
}

// The magnitude of a finite double, as an integer times 2^exponent.
static Big *split_double(double value, int *exponent) {
  JSFloat64Union bits = {.d = value};
  int biased = (bits.u64 >> 52) & 0x7ff;
  *exponent = max_int(biased, 1) + MIN_EXPONENT - 1;
  return big_from_u64((bits.u64 & ((1ull << 52) - 1)) | (uint64_t)(biased > 0) << 52);
}

// Truncates.
static Big *big_from_double(double value) {
  int exponent;
  const Big *mantissa = split_double(value, &exponent);
  return big_finish(magnitude_shift(mantissa, exponent), value < 0);
}

// Digits without leading zeros, times 10^exponent.
static double decimal_to_double(const uint8_t *digits, int count, int exponent) {
  if (count == 0 || count + exponent < -325) return 0;
  if (count + exponent > 310) return INFINITY;
  const Big *value = big_parse(&digits, 10), *scale = big_power(big_from_u64(5), abs(exponent));
  if (exponent >= 0) return round_to_double(big_multiply(value, scale), exponent, FALSE);
  int shift = max_int(0, MANTISSA_BITS + 3 + big_bit_length(scale) - big_bit_length(value));
  Big *remainder, *quotient = big_divide(magnitude_shift(value, shift), scale, &remainder);
  return round_to_double(quotient, exponent - shift, remainder->length > 0);
}

// The caller has checked the syntax, and the text ends at the first character that does not belong to it.
static double js_strtod(const char *text, int radix, BOOL is_float) {
  const uint8_t *next = (const uint8_t *)text + (*text == '-');
  double sign = *text == '-' ? -1 : 1;
  if (radix != 10) return sign * big_to_double(big_parse(&next, radix));
  uint8_t digits[SIGNIFICANT_DIGITS + 2];
  int count = 0, exponent = 0;
  for (BOOL is_fraction = FALSE; is_digit(*next) || (*next == '.' && !is_fraction); next++) {
    if (*next == '.') {
      is_fraction = TRUE;
      continue;
    }
    exponent -= is_fraction;
    if (count < SIGNIFICANT_DIGITS ? count > 0 || *next != '0' : count == SIGNIFICANT_DIGITS) {
      digits[count++] = *next;
    } else if (count > 0) {
      exponent++;
      if (*next != '0') digits[count - 1] = '1';
    }
  }
  digits[count] = 0;
  if ((*next | 0x20) == 'e') {
    int written = 0, direction = *++next == '-' ? -1 : 1;
    for (next += !is_digit(*next); is_digit(*next); next++) written = min_int(written * 10 + *next - '0', 100000000);
    exponent += direction * written;
  }
  return sign * decimal_to_double(digits, count, exponent);
}

// Every decimal digit of a finite double's magnitude. The point stands after `*point` of them.
static const JSString *exact_digits(double value, int *point) {
  int exponent;
  const Big *digits = split_double(value, &exponent);
  if (value == 0) exponent = 0;
  digits =
      exponent >= 0 ? magnitude_shift(digits, exponent) : big_multiply(digits, big_power(big_from_u64(5), -exponent));
  const JSString *text = STRING(big_to_string(digits, 10));
  *point = text->len + min_int(exponent, 0);
  return text;
}

// Writes the first `count` digits, plus one in the last place if asked. Returns 1 if that carried into a new place.
static int copy_digits(char *to, const JSString *digits, int count, BOOL rounds_up) {
  to[count] = 0;
  for (int i = count - 1; i >= 0; i--) {
    to[i] = (i < digits->len ? digits->u.str8[i] : '0') + rounds_up;
    if ((rounds_up = to[i] > '9')) to[i] = '0';
  }
  if (rounds_up && count > 0) to[0] = '1';
  return rounds_up;
}

static BOOL is_half_or_more(const JSString *digits, uint32_t index) {
  return index < digits->len && digits->u.str8[index] >= '5';
}

static BOOL is_even_tie(const JSString *digits, uint32_t index) {
  for (uint32_t i = index + 1; i < digits->len; i++) {
    if (digits->u.str8[i] != '0') return FALSE;
  }
  return digits->u.str8[index] == '5' && digits->u.str8[index - 1] % 2 == 0;
}

// With `is_fixed`, `count` digits. Otherwise the fewest that read back as the same double.
static int js_ecvt(double value, int count, int *point, int *sign, char *buffer, BOOL is_fixed) {
  int exact_point;
  const JSString *digits = exact_digits(value, &exact_point);
  *sign = value < 0;
  for (count = is_fixed ? count : 1;; count++) {
    BOOL rounds_up = is_half_or_more(digits, count) && (is_fixed || !is_even_tie(digits, count));
    // At a power of two the gap above is the wider one, so the further neighbour may be the one that reads back.
    for (int attempt = 0; attempt < 2; attempt++, rounds_up = !rounds_up) {
      *point = exact_point + copy_digits(buffer, digits, count, rounds_up);
      if (is_fixed || value == 0 || decimal_to_double((uint8_t *)buffer, count, *point - count) == fabs(value))
        return count;
    }
  }
}

static void js_fcvt(char *buffer, int size, double value, int decimals) {
  int point;
  const JSString *digits = exact_digits(value, &point);
  char rounded[JS_DTOA_BUF_SIZE];
  int count = point + decimals;
  if (count >= 0 && copy_digits(rounded, digits, count, is_half_or_more(digits, count))) {
    rounded[count] = count > 0 ? '0' : '1';
    count++;
  }
  if (value < 0) *buffer++ = '-';
  for (int i = min_int(count - decimals - 1, 0); i < count; i++) {
    if (i == count - decimals) *buffer++ = '.';
    *buffer++ = i < 0 ? '0' : rounded[i];
  }
  *buffer = 0;
}
