// liblo decodes a message, but unpacks bundles only in its own servers, which bind every interface.
#include "cli/live/control/osc_packet.h"

#include <lo/lo.h>
#include <math.h>
#include <string.h>

enum { BUNDLE_HEADER = 16, DEEPEST_BUNDLE = 16 };

static double first_number(lo_message message) {
  const char type = lo_message_get_types(message)[0];
  if (type == LO_TRUE || type == LO_FALSE) return type == LO_TRUE;
  if (!type || !lo_is_numerical_type((lo_type)type)) return NAN;  // to liblo, none is numerical
  return (double)lo_hires_val((lo_type)type, lo_message_get_argv(message)[0]);
}

// liblo 0.31 reads past the end of a message whose blob is cut off, and no param takes a blob.
static bool is_safe(const char *text, size_t size) {
  const size_t tags = strnlen(text, size) / 4 * 4 + 4;
  return tags < size && !memchr(text + tags, LO_BLOB, strnlen(text + tags, size - tags));
}

static bool unpack_message(const uint8_t *bytes, size_t size, OscHandler *handler, void *context) {
  if (bytes[0] != '/' || !is_safe((const char *)bytes, size)) return false;
  lo_message message = lo_message_deserialise((void *)bytes, size, NULL);  // it only reads them
  if (!message) return false;
  if (handler) handler(context, (const char *)bytes, first_number(message));
  lo_message_free(message);
  return true;
}

// NOLINTNEXTLINE(misc-no-recursion): no deeper than DEEPEST_BUNDLE
static bool unpack(const uint8_t *bytes, size_t size, int depth, OscHandler *handler,
                   void *context) {
  if (!size || size % 4) return false;
  if (size < BUNDLE_HEADER || memcmp(bytes, "#bundle", 8) != 0)
    return unpack_message(bytes, size, handler, context);
  if (depth == DEEPEST_BUNDLE) return false;
  for (size_t at = BUNDLE_HEADER; at < size;) {
    size_t length = 0;
    for (int i = 0; i < 4; i++) length = length << 8 | bytes[at++];
    if (length > size - at || !unpack(bytes + at, length, depth + 1, handler, context))
      return false;
    at += length;
  }
  return true;
}

bool osc_unpack(const uint8_t *bytes, size_t size, OscHandler *handler, void *context) {
  return unpack(bytes, size, 0, NULL, NULL) && unpack(bytes, size, 0, handler, context);
}
