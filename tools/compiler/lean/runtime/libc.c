// Stand-ins for libc functions whose own versions are large, or slow under NEAR's metering.
// This is a unit of its own, so that the compiler cannot turn these loops back into calls of themselves.
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

typedef uint64_t __attribute__((aligned(1))) Word;
typedef uint32_t __attribute__((aligned(1))) HalfWord;
#define WORD(address) (*(Word *)(address))
#define HALF_WORD(address) (*(HalfWord *)(address))

void *memcpy(void *target, const void *source, size_t size) {
  uint8_t *to = target;
  const uint8_t *from = source;
  if (size >= 8) {
    for (; size > 32; size -= 32, to += 32, from += 32) {
      WORD(to) = WORD(from);
      WORD(to + 8) = WORD(from + 8);
      WORD(to + 16) = WORD(from + 16);
      WORD(to + 24) = WORD(from + 24);
    }
    if (size > 8) {
      WORD(to) = WORD(from);
      if (size > 16) {
        WORD(to + 8) = WORD(from + 8);
        if (size > 24) WORD(to + 16) = WORD(from + 16);
      }
    }
    WORD(to + size - 8) = WORD(from + size - 8);
  } else if (size >= 4) {
    HALF_WORD(to) = HALF_WORD(from);
    HALF_WORD(to + size - 4) = HALF_WORD(from + size - 4);
  } else if (size > 0) {
    to[0] = from[0];
    to[size / 2] = from[size / 2];
    to[size - 1] = from[size - 1];
  }
  return target;
}

void *memmove(void *target, const void *source, size_t size) {
  uint8_t *to = target;
  const uint8_t *from = source;
  if (to < from) {
    for (; size >= 8; size -= 8, to += 8, from += 8) WORD(to) = WORD(from);
    while (size--) *to++ = *from++;
  } else {
    for (; size >= 8; size -= 8) WORD(to + size - 8) = WORD(from + size - 8);
    while (size--) to[size] = from[size];
  }
  return target;
}

void *memset(void *target, int byte, size_t size) {
  uint8_t *to = target;
  for (; size >= 8; size -= 8, to += 8) WORD(to) = (uint8_t)byte * 0x0101010101010101;
  while (size--) *to++ = byte;
  return target;
}

int memcmp(const void *left, const void *right, size_t size) {
  const uint8_t *a = left, *b = right;
  for (; size >= 8 && WORD(a) == WORD(b); size -= 8) a += 8, b += 8;
  for (; size > 0; size--, a++, b++) {
    if (*a != *b) return *a - *b;
  }
  return 0;
}

size_t strlen(const char *text) {
  const char *end = text;
  while (*end) end++;
  return end - text;
}

// Knows what QuickJS uses outside its dumps: %c, %s, %.*s, and %d, %u, %x and %X with zero padding.
int vsnprintf(char *buffer, size_t size, const char *format, va_list args) {
  size_t length = 0;
  for (; *format; format++) {
    char digits[12], *digits_end = digits + sizeof digits;
    const char *piece = format;
    size_t count = 1;
    if (*format == '%') {
      size_t width = 0, precision = SIZE_MAX;
      while (*++format >= '0' && *format <= '9') width = *format - '0';
      if (*format == '.') precision = va_arg(args, int), format += 2;
      if (*format == 's') {
        piece = va_arg(args, const char *);
        for (count = 0; count < precision && piece[count];) count++;
      } else if (*format != '%') {
        uint32_t value = va_arg(args, uint32_t), radix = (*format | 0x20) == 'x' ? 16 : 10;
        char *start = digits_end;
        if (*format == 'c') {
          *--start = value;
        } else {
          int is_negative = *format == 'd' && (int32_t)value < 0;
          if (is_negative) value = -value;
          do {
            uint32_t digit = value % radix;
            *--start = digit < 10 ? '0' + digit : *format - ('x' - 'a') + digit - 10;
          } while ((value /= radix) || digits_end - start < width);
          if (is_negative) *--start = '-';
        }
        piece = start;
        count = digits_end - start;
      }
    }
    for (; count > 0; count--, length++, piece++) {
      if (length + 1 < size) buffer[length] = *piece;
    }
  }
  if (size > 0) buffer[length < size ? length : size - 1] = 0;
  return length;
}

int snprintf(char *buffer, size_t size, const char *format, ...) {
  va_list args;
  va_start(args, format);
  int length = vsnprintf(buffer, size, format, args);
  va_end(args);
  return length;
}

int sprintf(char *buffer, const char *format, ...) {
  va_list args;
  va_start(args, format);
  int length = vsnprintf(buffer, SIZE_MAX, format, args);
  va_end(args);
  return length;
}
