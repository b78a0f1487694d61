// Integers of any size, as a sign and a magnitude. Values never change once made.
// QuickJS's own are floats of unbounded precision, which take far more gas and code.

#define BIG_MAX_LIMBS 2048
#define MAGNITUDE_AT(a, i) ((i) < (a)->length ? (a)->limbs[i] : 0)

// Stops the call: only a runaway computation gets here, and checking each result would cost every other.
static Big *big_new(uint32_t length) {
  static const char message[] = "BigInt is too large";
  if (length > BIG_MAX_LIMBS) panic_with(message, sizeof message - 1);
  Big *a = allocate_small(sizeof(Big) + length * sizeof(uint32_t));
  a->length = length;
  return a;
}

static Big *big_finish(Big *a, BOOL is_negative) {
  uint32_t length = a->length;
  while (length > 0 && a->limbs[length - 1] == 0) length--;
  a->length = length;
  a->is_negative = length > 0 && is_negative;
  return a;
}

static Big *big_from_u64(uint64_t magnitude) {
  Big *a = allocate_small(sizeof(Big) + 8);
  put_u64((uint8_t *)a->limbs, magnitude);
  a->length = magnitude >> 32 ? 2 : magnitude != 0;
  return a;
}

static Big *big_from_bytes(const void *little_endian, uint32_t size) {
  Big *a = big_new((size + 3) / 4);
  memcpy(a->limbs, little_endian, size);
  return big_finish(a, FALSE);
}

static Big *big_with_sign(const Big *a, BOOL is_negative) {
  return big_finish(big_from_bytes(a->limbs, a->length * 4), is_negative);
}
static uint64_t big_low_u64(const Big *a) { return a->length > 1 ? get_u64((uint8_t *)a->limbs) : MAGNITUDE_AT(a, 0); }
static int big_bit_length(const Big *a) { return a->length ? a->length * 32 - clz32(a->limbs[a->length - 1]) : 0; }

INLINE int magnitude_compare(const Big *a, const Big *b) {
  uint32_t i = a->length;
  if (i != b->length) return i < b->length ? -1 : 1;
  while (i-- > 0) {
    if (a->limbs[i] != b->limbs[i]) return a->limbs[i] < b->limbs[i] ? -1 : 1;
  }
  return 0;
}

static int big_compare(const Big *a, const Big *b) {
  if (a->is_negative != b->is_negative) return a->is_negative ? -1 : 1;
  int order = magnitude_compare(a, b);
  return a->is_negative ? -order : order;
}

static const Big *big_add(const Big *a, const Big *b, BOOL subtracts) {
  if (b->length == 0) return a;
  BOOL is_negative = a->is_negative, is_difference = is_negative != (b->is_negative ^ subtracts);
  if (is_difference ? magnitude_compare(a, b) < 0 : a->length < b->length) {
    const Big *smaller = a;
    a = b, b = smaller;
    is_negative ^= is_difference;
  }
  uint32_t length = a->length, i = 0;
  Big *sum = big_new(length + 1);
  int64_t carry = 0, sign = is_difference ? -1 : 1;
  for (; i < length; i++, carry >>= 32) sum->limbs[i] = carry += a->limbs[i] + sign * MAGNITUDE_AT(b, i);
  sum->limbs[i] = carry;
  return big_finish(sum, is_negative);
}

static Big *big_multiply(const Big *a, const Big *b) {
  Big *product = big_new(a->length + b->length);
  for (uint32_t i = 0; i < a->length; i++) {
    uint64_t carry = 0, factor = a->limbs[i];
    uint32_t *limb = product->limbs + i;
    for (const uint32_t *other = b->limbs, *end = other + b->length; other < end; other++, limb++, carry >>= 32) {
      *limb = carry += factor * *other + *limb;
    }
    *limb = carry;
  }
  return big_finish(product, a->is_negative ^ b->is_negative);
}

// In place, on a value under construction that has room for one more limb.
static void magnitude_scale(Big *a, uint32_t factor, uint32_t addend) {
  uint64_t carry = addend;
  uint32_t *limb = a->limbs;
  for (uint32_t *end = limb + a->length; limb < end; limb++, carry >>= 32) *limb = carry += (uint64_t)*limb * factor;
  if (carry) *limb = carry, a->length++;
}

// In place, on a copy. Returns the remainder.
static uint32_t magnitude_divide(Big *a, uint32_t divisor) {
  uint64_t rest = 0;
  for (uint32_t *limb = a->limbs + a->length; limb-- > a->limbs; rest %= divisor) {
    rest = rest << 32 | *limb;
    *limb = rest / divisor;
  }
  if (a->length > 0 && a->limbs[a->length - 1] == 0) a->length--;
  return rest;
}

// Shifts the magnitude left, or right for a negative count, and keeps the sign.
static Big *magnitude_shift(const Big *a, int count) {
  int limbs = count >> 5, bits = count & 31;
  Big *result = big_new(a->length ? max_int(a->length + limbs + 1, 0) : 0);
  for (uint32_t i = 0; i < result->length; i++) {
    uint32_t from = i - limbs;
    result->limbs[i] = ((uint64_t)MAGNITUDE_AT(a, from) << 32 | MAGNITUDE_AT(a, from - 1)) << bits >> 32;
  }
  return big_finish(result, a->is_negative);
}

// Truncating division by a divisor that is not zero: Knuth's algorithm D.
static Big *big_divide(const Big *a, const Big *b, Big **remainder) {
  int shift = clz32(b->limbs[b->length - 1]);
  const Big *divisor = magnitude_shift(b, shift);
  // The shift leaves a's top limb, zero or not, at index a->length.
  Big *rest = magnitude_shift(a, shift), *quotient = big_new(max_int(a->length - b->length + 1, 0));
  uint32_t size = divisor->length, top = divisor->limbs[size - 1];
  for (int position = quotient->length - 1; position >= 0; position--) {
    uint32_t *window = rest->limbs + position;
    uint64_t estimate = get_u64((uint8_t *)(window + size - 1)) / top;
    uint32_t digit = estimate > UINT32_MAX ? UINT32_MAX : estimate;
    uint64_t borrow = 0;
    for (uint32_t i = 0; i < size; i++) {
      borrow += (uint64_t)digit * divisor->limbs[i];
      uint32_t low = borrow;
      borrow = (borrow >> 32) + (window[i] < low);
      window[i] -= low;
    }
    // The estimate is at most two too large.
    int64_t excess = (int64_t)window[size] - borrow;
    for (; excess < 0; digit--) {
      uint64_t carry = 0;
      for (uint32_t i = 0; i < size; i++, carry >>= 32) window[i] = carry += (uint64_t)window[i] + divisor->limbs[i];
      excess += carry;
    }
    window[size] = 0;
    quotient->limbs[position] = digit;
  }
  if (remainder) *remainder = magnitude_shift(big_finish(rest, a->is_negative), -shift);
  return big_finish(quotient, a->is_negative ^ b->is_negative);
}

static const Big *big_power(const Big *base, uint64_t exponent) {
  for (const Big *result = big_from_u64(1);; base = big_multiply(base, base)) {
    if (exponent & 1) result = big_multiply(result, base);
    if ((exponent >>= 1) == 0) return result;
  }
}

// Rounds towards minus infinity, as `>>` does.
static const Big *big_shift(const Big *a, int count) {
  if (count >= 0 || !a->is_negative) return magnitude_shift(a, count);
  const Big *one = big_from_u64(1);
  return big_add(magnitude_shift(big_add(a, one, FALSE), count), one, TRUE);
}

static void negate_limbs(Big *a) {
  uint64_t carry = 1;
  for (uint32_t i = 0; i < a->length; i++, carry >>= 32) a->limbs[i] = carry += (uint32_t)~a->limbs[i];
}

static Big *twos_complement(const Big *a, uint32_t length) {
  Big *result = big_new(length);
  memcpy(result->limbs, a->limbs, a->length * 4);
  if (a->is_negative) negate_limbs(result);
  return result;
}

static Big *big_bitwise(const Big *a, const Big *b, int opcode) {
  uint32_t length = max_int(a->length, b->length) + 1;
  Big *result = twos_complement(a, length), *other = twos_complement(b, length);
  for (uint32_t i = 0; i < length; i++) {
    uint32_t x = result->limbs[i], y = other->limbs[i];
    result->limbs[i] = opcode == OP_and ? x & y : opcode == OP_or ? x | y : x ^ y;
  }
  BOOL is_negative = result->limbs[length - 1] >> 31;
  if (is_negative) negate_limbs(result);
  return big_finish(result, is_negative);
}

// Reads digits of the radix up to the first other character, where it leaves `*text`.
static Big *big_parse(const uint8_t **text, uint32_t radix) {
  const uint8_t *next = *text;
  // The value grows at the top of the heap, and claims its room when its length is known.
  Big *a = big_new(0);
  for (uint32_t factor = 0; factor != 1;) {
    uint32_t chunk = 0, digit;
    for (factor = 1; factor <= UINT32_MAX / 36; factor *= radix, next++) {
      digit = *next - '0';
      if (digit > 9) digit = to_digit(*next);
      if (digit >= radix) break;
      chunk = chunk * radix + digit;
    }
    if (factor > 1) magnitude_scale(a, factor, chunk);
    if (a->length > BIG_MAX_LIMBS) big_new(a->length);
  }
  allocate_small(a->length * 4);
  *text = next;
  return a;
}

static JSValue big_to_string(const Big *a, int radix) {
  if (a->length <= 2 && radix == 10) return integer_to_string(big_low_u64(a), a->is_negative);
  uint32_t chunk = 1000000000, chunk_digits = 9;
  if (radix != 10) chunk = radix, chunk_digits = 1;
  uint32_t capacity = (a->length + 1) * (radix < 10 ? 32 : 10);
  uint8_t *end = (uint8_t *)allocate(capacity) + capacity, *start = end;
  Big *rest = big_with_sign(a, FALSE);
  do {
    uint8_t *chunk_start = start - chunk_digits;
    uint32_t digits = magnitude_divide(rest, chunk);
    do *--start = "0123456789abcdefghijklmnopqrstuvwxyz"[digits % radix];
    while (digits /= radix);
    while (rest->length > 0 && start > chunk_start) *--start = '0';
  } while (rest->length > 0);
  if (a->is_negative) *--start = '-';
  return js_new_string8(NULL, start, end - start);
}
