// libFuzzer's entry to the OSC parser. Each address lies within the packet.
#include "cli/live/control/osc_packet.h"

#include <assert.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static void add_length(void *total, const char *address, double value) {
  (void)value;
  assert(address[0] == '/');
  *(size_t *)total += strlen(address);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  size_t total = 0;
  osc_unpack(bytes, size, add_length, &total);
  assert(total <= size);
  return 0;
}
