// Only a message's first argument counts, so the others are not decoded, and may be of any type.
#include "cli/live/control/osc_packet.h"

#include <math.h>
#include <string.h>

enum { BUNDLE_HEADER = 16, DEEPEST_BUNDLE = 16 };

static uint64_t big_endian(const uint8_t *bytes, size_t size) {
  uint64_t number = 0;
  for (size_t i = 0; i < size; i++) number = number << 8 | bytes[i];
  return number;
}

// Where the string at `at` ends, with its padding; beyond `size` if it does not.
static size_t past_string(const uint8_t *bytes, size_t size, size_t at) {
  return at + strnlen((const char *)bytes + at, size - at) / 4 * 4 + 4;
}

// False if the argument is cut off.
static bool read_number(uint8_t type, const uint8_t *bytes, size_t size, double *value) {
  const size_t needed = type == 'i' || type == 'f' ? 4 : type == 'h' || type == 'd' ? 8 : 0;
  if (size < needed) return false;
  const union {
    uint64_t bits;
    int64_t integer;
    double real;
  } wide = {big_endian(bytes, needed)};
  const union {
    uint32_t bits;
    int32_t integer;
    float real;
  } narrow = {(uint32_t)wide.bits};
  switch (type) {
    case 'i': *value = narrow.integer; break;
    case 'f': *value = narrow.real; break;
    case 'h': *value = (double)wide.integer; break;
    case 'd': *value = wide.real; break;
    case 'T': *value = 1; break;
    case 'F': *value = 0; break;
    default: *value = NAN;
  }
  return true;
}

static bool unpack_message(const uint8_t *bytes, size_t size, OscHandler *handler, void *context) {
  const size_t tags = past_string(bytes, size, 0);
  if (bytes[0] != '/' || tags >= size || bytes[tags] != ',') return false;
  const size_t arguments = past_string(bytes, size, tags);
  double value = NAN;
  if (arguments > size ||
      !read_number(bytes[tags + 1], bytes + arguments, size - arguments, &value))
    return false;
  handler(context, (const char *)bytes, value);
  return true;
}

// NOLINTNEXTLINE(misc-no-recursion): no deeper than DEEPEST_BUNDLE
static bool unpack(const uint8_t *bytes, size_t size, int depth, OscHandler *handler,
                   void *context) {
  if (!size) return false;
  if (size < BUNDLE_HEADER || memcmp(bytes, "#bundle", 8) != 0)
    return unpack_message(bytes, size, handler, context);
  if (depth == DEEPEST_BUNDLE) return false;
  bool whole = true;
  for (size_t at = BUNDLE_HEADER; at < size;) {
    if (size - at < 4) return false;
    const size_t length = (size_t)big_endian(bytes + at, 4);
    at += 4;
    if (length > size - at) return false;
    whole = unpack(bytes + at, length, depth + 1, handler, context) && whole;
    at += length;
  }
  return whole;
}

bool osc_unpack(const uint8_t *bytes, size_t size, OscHandler *handler, void *context) {
  return unpack(bytes, size, 0, handler, context);
}
