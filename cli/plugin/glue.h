// The C that ties one patch to the code in plugin/.
#pragma once

#include "cli/plugin/design.h"

// A standalone plugin holds its patch once for each of these, so that it runs on any processor and
// is fast on a recent one.
typedef struct {
  const char *stem, *capitals;  // the name under which the patch is exported
  const char *flags;            // for the compiler
  const char *test;             // C that tells whether it can run; the last has none
} Variant;

extern const Variant variants[];
extern const uint32_t variant_count;

// Defines `plugin_description`, and for a standalone plugin `plugin_exported`.
void glue_write(const Design *design, FILE *stream);
