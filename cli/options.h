// Every option of the command line: one row in a table, and one field for its value.
#pragma once

#include "cli/files/sound_format.h"
#include "engine/limits.h"
#include "host/host.h"

typedef enum {
  OPTION_OUTPUT,
  OPTION_INPUT,
  OPTION_SECONDS,
  OPTION_FORMAT,
  OPTION_BLOCK,
  OPTION_SWAP,
  OPTION_FADE,
  OPTION_QUANTIZE,
  OPTION_MIDI_FILE,
  OPTION_DEVICE,
  OPTION_INPUT_DEVICE,
  OPTION_RECORD,
  OPTION_OSC,
  OPTION_MIDI_PORT,
  OPTION_PANEL,
  OPTION_PANEL_PORT,
  OPTION_VERBOSE,
  OPTION_SVG,
  OPTION_AT,
  OPTION_SOURCE,
  OPTION_FROM,
  OPTION_TO,
  OPTION_DEPTH,
  OPTION_ROOTS,
  OPTION_UNFOLD,
  OPTION_DUMP,
  OPTION_RATES,
  OPTION_URI,
  OPTION_LIVE,
  OPTION_RATE,
  OPTION_SET,
  OPTION_BACKEND,
  OPTION_HELP,
  OPTION_COUNT,
} OptionId;

enum { DEFAULT_RATE = 48000, LARGEST_BLOCK = 65536 };

typedef struct {
  double seconds;
  const char *patch;
} Swap;

// An option that was not given is zero, NULL or empty, except `rate` and `fade`.
typedef struct {
  Arena arena;
  bool given[OPTION_COUNT];
  const char *operand;  // for a patch, a path: the name of an example has been looked up
  const char *output, *input, *midi, *device, *record, *osc, *svg, *uri;
  const char *input_device;
  double rate;  // a whole number; DEFAULT_RATE if not given
  double seconds, fade;
  uint32_t block, panel_port;
  int format;   // a SampleFormat
  int backend;  // a Backend
  LIST(Setting) settings;
  LIST(Swap) swaps;  // in order of time
  LIST(double) frequencies, rates;
  uint32_t from, to;  // channels, from 1
  double depth;
  double quantize;  // beats
} Options;

typedef struct Option {
  const char *name;
  const char *value;  // what help calls its value; NULL for a flag, which only sets `given`
  const char *help;
  // Stores the value. False after reporting what is wrong with it.
  bool (*parse)(const struct Option *option, const char *text, Options *options, Report *report);
  size_t field;                // its offset in Options
  double low, high;            // for numbers
  const char *const *choices;  // ends with NULL
  int first_choice;            // the value that stands for `choices[0]`
  char letter;                 // 0 if none
} Option;

extern const Option option_table[OPTION_COUNT];

// The options of an empty command line. Free them with `arena_free` on their arena.
Options options_default(void);

// True if the whole text is one finite decimal number.
bool parse_number(const char *text, double *number);
