// Loads and plays patches from text, by the path that the program takes. A patch is "patch.lua" in
// messages, and swaps are "swap1.lua" and so on.
#pragma once

#include "engine/run/player.h"
#include "lua/sandbox.h"
#include "tests/support/measure.h"

// Made at first use. A test that starts threads calls it before it does.
Sandbox *test_sandbox(void);

// A Report whose text a test can read. Do not copy it while it is open.
typedef struct {
  Report report;
  char *buffer;
  size_t size;
} Capture;

Report *capture_open(Capture *capture);
const char *capture_close(Capture *capture);

// The caller destroys the graph. Any message fails the test.
Graph *graph_of(const char *patch, double rate);

// At `frame`, loads `patch` or, with none, sets `control` to `value`.
typedef struct {
  uint32_t frame;
  const char *patch;
  const char *control;
  double value;
} Change;

// Zeroed, a field takes its default.
typedef struct {
  const char *patch;
  Signal inputs[8];
  uint32_t frames;    // default: the length of the first input, else 1000
  double rate;        // default: TEST_RATE
  uint32_t block;     // default: 128
  bool native;        // default: the interpreter, which needs no compiler and starts at once
  uint32_t lanes;     // as in CompileOptions
  Change changes[8];  // in order of time
  double fade;        // default: 0.02 s
  bool live;          // as in PlayerOptions
  Signal sound;       // what the file of every `sample` holds
  bool may_fail;      // otherwise an error, a runaway or a loop's event fails the test
} RenderOptions;

typedef struct {
  Signal *channels;  // as many as the first patch has; none if it did not load
  uint32_t channel_count;
  const char *messages;  // errors, warnings, the player's events and what the patch printed
  uint32_t errors, warnings;
  uint32_t kept, added, dropped;  // nodes, at the last load
  uint64_t unconverged;
} Rendering;

Rendering render(const RenderOptions *options);

// RENDER(text), or RENDER(text, .field = value, ...).
#define RENDER(...) render(&(RenderOptions){.patch = __VA_ARGS__})

// The first channel, with every default.
Signal render_mono(const char *patch, Signal input);

// The patch must fail to load, compile or play, with a message that matches the pattern.
#define assert_mistake(patch, pattern) assert_matches(messages_of_failure(patch), pattern)
const char *messages_of_failure(const char *patch);
