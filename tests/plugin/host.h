// The least LV2 host, for what no real one lets a test do: choose each block, event and buffer.
// It knows the order of the ports, which real hosts read in the bundle's Turtle.
#pragma once

#include <lv2/core/lv2.h>

#include "tests/live/workbench.h"
#include "tests/support/support.h"

enum { MOST_PORTS = 4 };  // of each kind

typedef struct {
  uint32_t inputs, outputs, params;
  bool takes_midi;
} Shape;

typedef struct {
  uint32_t frame;  // from the start of the call of `hosted_run`
  unsigned char bytes[3];
} Event;

typedef struct {
  Shape shape;
  void *library;
  const LV2_Descriptor *descriptor;
  LV2_Handle handle;  // NULL if the plugin refused
  float params[MOST_PORTS], latency;
  uint32_t block;       // frames in each call of the plugin
  const Event *events;  // for the next run; they end with one of no bytes
  Signal outputs[MOST_PORTS];
} Hosted;

// Writes NAME.lua in the workbench, and builds NAME.lv2 of it.
void plugin_build(const char *name, const char *patch, const char *options);

// What the plugin logs goes to the file "log".
Hosted *hosted_open(const char *name, double rate, Shape shape);
void hosted_close(Hosted *hosted);

// Every input hears x, and the outputs are the inputs' own buffers, in reverse. Returns the first.
Signal hosted_run(Hosted *hosted, Signal x);

// The calls that plugins have made from `run` to allocate, free or lock. Under a sanitizer, which
// must have those functions to itself, it is 0.
unsigned hosted_offences(void);
