// The fuzz target for patch text. The tests run it too.
#pragma once

#include <stddef.h>
#include <stdint.h>

// Aborts if decoding these bytes breaks one of its promises.
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);
