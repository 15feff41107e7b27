// To fuzz, from the top of the repository:
//   clang -g -O1 -fsanitize=fuzzer,address,undefined -D_GNU_SOURCE -I. -o build/fuzz_text
//       tests/lua/fuzz_text.c lua/text/*.c
//   build/fuzz_text -max_total_time=60
#include "tests/lua/fuzz_text.h"

#include <stdlib.h>
#include <string.h>

#include "lua/text/stray.h"

static void require(bool promise) {
  if (!promise) abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  Bytes text;
  if (source_decode((const char *)bytes, size, &text)) return 0;
  require(strlen(text.data) == text.size);
  require(strchr(text.data, '\r') == NULL);
  require(text.data[0] != '#' && strncmp(text.data, "\xef\xbb\xbf", 3) != 0);
  for (const char *at = text.data; *at; at++) {
    if (*at < ' ' || *at > '~') require(strchr(stray_describe(at).text, '\n') == NULL);
    const char *quote = at == text.data || at[-1] == '\n' ? stray_find_quote(at) : NULL;
    if (quote) require(strstr(stray_describe(quote).text, "quote") != NULL);
  }
  free(text.data);
  return 0;
}
