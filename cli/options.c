// The table of options, and the strict reading of each kind of value.
#include "cli/options.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engine/base/hint.h"
#include "engine/limits.h"

#define FIELD(Type) (*(Type *)((char *)options + option->field))

// A year keeps any count of frames exact in a double.
#define MOST_SECONDS 31536000
#define MOST_BEATS 1024

bool parse_number(const char *text, double *number) {
  // `strtod` alone would also take blanks, hexadecimal, "inf" and "nan".
  if (!*text || text[strspn(text, "0123456789+-.eE")]) return false;
  char *end = NULL;
  *number = strtod(text, &end);
  return !*end && isfinite(*number);
}

static bool refuse(const Option *option, const char *text, const char *wanted, Report *report) {
  report_error(report, (Location){0}, "--%s takes %s, not '%s'", option->name, wanted, text);
  return false;
}

static bool read_in_range(const Option *option, const char *text, bool whole, double *number,
                          Report *report) {
  if (parse_number(text, number) && *number >= option->low && *number <= option->high &&
      (!whole || *number == floor(*number)))
    return true;
  char wanted[80];
  snprintf(wanted, sizeof wanted, "a %snumber from %.10g to %.10g", whole ? "whole " : "",
           option->low, option->high);
  return refuse(option, text, wanted, report);
}

static bool parse_text(const Option *option, const char *text, Options *options, Report *report) {
  FIELD(const char *) = text;
  return *text || refuse(option, text, option->value, report);
}

static bool parse_real(const Option *option, const char *text, Options *options, Report *report) {
  return read_in_range(option, text, false, &FIELD(double), report);
}

static bool parse_whole(const Option *option, const char *text, Options *options, Report *report) {
  return read_in_range(option, text, true, &FIELD(double), report);
}

static bool parse_count(const Option *option, const char *text, Options *options, Report *report) {
  double number = 0;
  if (!read_in_range(option, text, true, &number, report)) return false;
  FIELD(uint32_t) = (uint32_t)number;
  return true;
}

static bool parse_choice(const Option *option, const char *text, Options *options, Report *report) {
  Hint hint = {.word = text};
  for (int i = 0; option->choices[i]; i++) {
    hint_consider(&hint, option->choices[i]);
    if (strcmp(option->choices[i], text) != 0) continue;
    FIELD(int) = option->first_choice + i;
    return true;
  }
  report_error(report, (Location){0}, "--%s takes %s, not '%s'%s", option->name, option->value,
               text, hint_text(&hint, ""));
  return false;
}

static bool parse_setting(const Option *option, const char *text, Options *options,
                          Report *report) {
  char *name = arena_string(&options->arena, text);
  char *equals = strrchr(name, '=');
  double value = 0;
  if (!equals || equals == name || !parse_number(equals + 1, &value))
    return refuse(option, text, "NAME=NUMBER", report);
  *equals = 0;
  PUSH(&options->arena, options->settings, (Setting){name, value});
  return true;
}

static bool parse_swap(const Option *option, const char *text, Options *options, Report *report) {
  char *time = arena_string(&options->arena, text);
  char *equals = strchr(time, '=');
  if (!equals || !equals[1]) return refuse(option, text, option->value, report);
  *equals = 0;
  Swap swap = {.patch = equals + 1};
  if (!read_in_range(option, time, false, &swap.seconds, report)) return false;
  PUSH(&options->arena, options->swaps, swap);
  Swap *place = &options->swaps.items[options->swaps.count - 1];
  for (; place > options->swaps.items && place[-1].seconds > swap.seconds; place--)
    *place = place[-1];
  *place = swap;
  return true;
}

static bool parse_frequencies(const Option *option, const char *text, Options *options,
                              Report *report) {
  char *rest = arena_string(&options->arena, text);
  while (rest) {
    double hz = 0;
    if (!read_in_range(option, strsep(&rest, ","), false, &hz, report)) return false;
    PUSH(&options->arena, options->frequencies, hz);
  }
  return true;
}

static bool parse_rates(const Option *option, const char *text, Options *options, Report *report) {
  for (char *rest = arena_string(&options->arena, text); rest;) {
    double hz = 0;
    if (!read_in_range(option, strsep(&rest, ","), true, &hz, report)) return false;
    uint32_t known = 0;
    while (known < options->rates.count && options->rates.items[known] != hz) known++;
    if (known == options->rates.count) PUSH(&options->arena, options->rates, hz);
  }
  return true;
}

#define INTO(member, parser) .field = offsetof(Options, member), .parse = parser
#define ONE_OF(...) .choices = ((const char *const[]){__VA_ARGS__, NULL})

const Option option_table[OPTION_COUNT] = {
    [OPTION_OUTPUT] = {"output", "FILE", "the file to write", INTO(output, parse_text),
                       .letter = 'o'},
    [OPTION_INPUT] = {"input", "FILE", "the sound file that input() reads; - is standard input",
                      INTO(input, parse_text), .letter = 'i'},
    [OPTION_SECONDS] = {"seconds", "SECONDS", "stop after this long", INTO(seconds, parse_real),
                        .high = MOST_SECONDS},
    [OPTION_FORMAT] = {"format", "s16|s24|f32|f64",
                       "the samples' format (default: f32 where the file type has it)",
                       INTO(format, parse_choice), ONE_OF("s16", "s24", "f32", "f64"),
                       .first_choice = FORMAT_S16},
    [OPTION_BLOCK] = {"block", "FRAMES", "frames in a block", INTO(block, parse_count), .low = 1,
                      .high = LARGEST_BLOCK},
    [OPTION_SWAP] = {"swap", "SECONDS=PATCH",
                     "reload with another patch at that time, as a save does; repeatable",
                     .parse = parse_swap, .high = MOST_SECONDS},
    [OPTION_FADE] = {"fade", "SECONDS", "the crossfade of a reload (default: 0.02)",
                     INTO(fade, parse_real), .high = 60},
    [OPTION_QUANTIZE] = {"quantize", "BEATS",
                         "hold each reload until a multiple of this many beats of the first clock",
                         INTO(quantize, parse_real), .high = MOST_BEATS},
    [OPTION_MIDI_FILE] = {"midi", "FILE", "a Standard MIDI File to play", INTO(midi, parse_text)},
    [OPTION_DEVICE] = {"device", "NAME", "the sound device; null is a silent clock",
                       INTO(device, parse_text)},
    [OPTION_INPUT_DEVICE] = {"input-device", "NAME",
                             "the sound device that input() reads (default: the microphone)",
                             INTO(input_device, parse_text)},
    [OPTION_RECORD] = {"record", "FILE", "record the output in a sound file",
                       INTO(record, parse_text)},
    [OPTION_OSC] = {"osc", "[ADDRESS:]PORT", "take OSC messages; on loopback without an address",
                    INTO(osc, parse_text)},
    [OPTION_MIDI_PORT] = {"midi", "PORT", "take MIDI from this port", INTO(midi, parse_text)},
    [OPTION_PANEL] = {"panel", .help = "serve a page that shows and controls the patch"},
    [OPTION_PANEL_PORT] = {"panel-port", "PORT", "the panel's port (default: any free one)",
                           INTO(panel_port, parse_count), .high = UINT16_MAX},
    [OPTION_VERBOSE] = {"verbose", .help = "show the messages of ALSA and JACK"},
    [OPTION_SVG] = {"svg", "FILE", "draw amplitude, phase and the z-plane in an SVG file",
                    INTO(svg, parse_text)},
    [OPTION_AT] = {"at", "HZ,HZ,...", "print only CSV, at these frequencies",
                   .parse = parse_frequencies, .high = HIGHEST_RATE},
    [OPTION_SOURCE] = {"source", .help = "print the node's Lua, to paste into a patch and change"},
    [OPTION_FROM] = {"from", "CHANNEL", "the input that the response starts at (default: 1)",
                     INTO(from, parse_count), .low = 1, .high = MOST_CHANNELS},
    [OPTION_TO] = {"to", "CHANNEL", "the output that it ends at (default: 1)",
                   INTO(to, parse_count), .low = 1, .high = MOST_CHANNELS},
    [OPTION_DEPTH] = {"depth", "DB", "plot down to this far below the pass band",
                      INTO(depth, parse_real), .low = 1, .high = 300},
    [OPTION_ROOTS] = {"roots", .help = "list every pole, zero and held value, with no plot"},
    [OPTION_UNFOLD] = {"unfold", .help = "give every node a box of its own"},
    [OPTION_DUMP] = {"dump", .help = "also print the lowered program: each call and routine"},
    [OPTION_RATES] = {"rates", "HZ,HZ,...", "the sample rates that the code can run at",
                      .parse = parse_rates, .low = LOWEST_RATE, .high = HIGHEST_RATE},
    [OPTION_URI] = {"uri", "URI", "what hosts know it by (default: urn:instanter:NAME)",
                    INTO(uri, parse_text)},
    [OPTION_LIVE] = {"live", .help = "play the patch's file, and reload it at each save"},
    [OPTION_RATE] = {"rate", "HZ", "the sample rate (default: 48000)", INTO(rate, parse_whole),
                     .low = LOWEST_RATE, .high = HIGHEST_RATE},
    [OPTION_SET] = {"set", "NAME=VALUE", "start a param at this value; repeatable",
                    .parse = parse_setting},
    [OPTION_BACKEND] = {"backend", "auto|native|interpreter",
                        "how to run the patch (default: native if there is a C compiler)",
                        INTO(backend, parse_choice), ONE_OF("auto", "native", "interpreter"),
                        .first_choice = BACKEND_AUTO},
    [OPTION_HELP] = {"help", .help = "show this help", .letter = 'h'},
};

Options options_default(void) { return (Options){.rate = DEFAULT_RATE, .fade = DEFAULT_FADE}; }
