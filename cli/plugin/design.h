// All that is decided about a plugin before any of its files is written.
#pragma once

#include "cli/plugin/ports.h"

// The files of a bundle.
#define MANIFEST_FILE "manifest.ttl"
#define PORTS_FILE "plugin.ttl"
#define BINARY_FILE "plugin.so"

// The first line of each Turtle file. Only a folder whose manifest has it is ever written to again.
#define BUNDLE_MARK "# Written by `instanter plugin`.\n"

typedef struct {
  double rate, latency;  // in Hz and in frames
} RateDesign;

typedef struct {
  const char *name, *uri;
  const char *live_patch;  // an absolute path, or NULL for a standalone plugin
  Ports ports;
  LIST(RateDesign) rates;  // of a standalone plugin
} Design;
