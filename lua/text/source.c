#include "lua/text/source.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "lua/sandbox.h"

int bytes_read(int file, size_t most, Bytes *bytes) {
  *bytes = (Bytes){0};
  FILE *stream = open_memstream(&bytes->data, &bytes->size);
  if (!stream) return ENOMEM;
  char buffer[1 << 14];
  int error = 0;
  for (ssize_t count; !error && (count = read(file, buffer, sizeof buffer)) != 0;) {
    if (count < 0)
      error = errno == EINTR ? 0 : errno;
    else if ((size_t)ftello(stream) + (size_t)count > most)
      error = EFBIG;
    else if (fwrite(buffer, (size_t)count, 1, stream) != 1)
      error = ENOMEM;
  }
  if (fclose(stream) != 0 || !bytes->data) error = ENOMEM;
  if (error) free(bytes->data);
  return error;
}

int source_read(const char *path, Bytes *bytes) {
  const int file = open(path, O_RDONLY | O_CLOEXEC);
  if (file < 0) return errno;
  const int error = bytes_read(file, (size_t)MOST_TEXT_MEGABYTES << 20, bytes);
  close(file);
  return error;
}

Problem source_problem(int error) {
  Problem problem;
  if (error == EFBIG)
    snprintf(problem.text, sizeof problem.text, "the file is past the limit of %d MB of text",
             MOST_TEXT_MEGABYTES);
  else
    snprintf(problem.text, sizeof problem.text, "cannot read the file: %s", strerror(error));
  return problem;
}

enum { BYTE_ORDER_MARK = 0xfeff, REPLACEMENT = 0xfffd, DOS_END_OF_FILE = 0x1a };

typedef struct {
  size_t width;  // bytes in a code unit
  bool big_endian;
} Encoding;

static uint32_t unit_at(const char *bytes, Encoding encoding) {
  uint32_t unit = 0;
  for (size_t i = 0; i < encoding.width; i++)
    unit = unit << 8 | (uint8_t)bytes[encoding.big_endian ? i : encoding.width - 1 - i];
  return unit;
}

// Lua source starts with an ASCII character, so zeros show a wide encoding that has no mark.
static Encoding detect_encoding(const char *bytes, size_t size) {
  static const Encoding wide[] = {{4, false}, {4, true}, {2, false}, {2, true}};
  for (size_t i = 0; i < COUNT_OF(wide); i++) {
    const uint32_t first = size >= wide[i].width ? unit_at(bytes, wide[i]) : 0;
    if (first == BYTE_ORDER_MARK || (first > 0 && first < 0x80)) return wide[i];
  }
  return (Encoding){1, false};
}

static void append_utf8(Bytes *text, uint32_t code) {
  static const uint32_t leads[] = {0, 0xc0, 0xe0, 0xf0};
  if (code > 0x10ffff || code >> 11 == 0xd800 >> 11) code = REPLACEMENT;
  int following = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
  text->data[text->size++] = (char)(leads[following] | code >> 6 * following);
  while (following-- > 0) text->data[text->size++] = (char)(0x80 | (code >> 6 * following & 0x3f));
}

static void transcode(const char *bytes, size_t size, Encoding encoding, Bytes *text) {
  for (size_t at = 0; at + encoding.width <= size; at += encoding.width) {
    uint32_t code = unit_at(bytes + at, encoding);
    const uint32_t next =
        encoding.width == 2 && at + 4 <= size ? unit_at(bytes + at + 2, encoding) : 0;
    if (code >> 10 == 0xd800 >> 10 && next >> 10 == 0xdc00 >> 10) {
      code = 0x10000 + ((code & 0x3ff) << 10 | (next & 0x3ff));
      at += 2;
    }
    if (encoding.width == 1)
      text->data[text->size++] = (char)code;
    else
      append_utf8(text, code);
  }
}

static bool starts_with(const char *text, const char *start) {
  return strncmp(text, start, strlen(start)) == 0;
}

// A line ends with \n after any number of \r, or with a lone \r.
static void tidy(Bytes *text) {
  const char *from = text->data;
  char *to = text->data;
  while (starts_with(from, "\xef\xbb\xbf")) from += 3;
  if (*from == '#') from += strcspn(from, "\r\n");
  while (*from) {
    const size_t returns = strspn(from, "\r");
    from += returns;
    if (returns == 0) {
      *to++ = *from++;
    } else if (*from != '\n') {
      memset(to, '\n', returns);
      to += returns;
    }
  }
  *to = 0;
  text->size = (size_t)(to - text->data);
}

static const char *diagnose(const Bytes *text) {
  if (starts_with(text->data, "\x1bLua"))
    return "this is Lua bytecode; a patch must be source text";
  if (starts_with(text->data, "{\\rtf")) return "this is rich text (RTF); save it as plain text";
  if (strlen(text->data) < text->size) return "this is not a text file; a patch is Lua source";
  return NULL;
}

const char *source_decode(const char *bytes, size_t size, Bytes *text) {
  *text = (Bytes){.data = malloc(size + size / 2 + 1)};  // two bytes of UTF-16 make at most three
  if (!text->data) return "out of memory";
  transcode(bytes, size, detect_encoding(bytes, size), text);
  while (text->size > 0 && text->data[text->size - 1] == DOS_END_OF_FILE) text->size--;
  text->data[text->size] = 0;
  const char *problem = diagnose(text);
  if (problem)
    free(text->data);
  else
    tidy(text);
  return problem;
}
