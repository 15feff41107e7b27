// libFuzzer's entry to the OSC parser. A packet is delivered whole or not at all.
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
  const bool valid = osc_unpack(bytes, size, add_length, &total);
  assert(valid ? total < size : total == 0);
  return 0;
}
