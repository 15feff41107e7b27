// A value that is set from outside. The player glides it, and keeps it across reloads.
#include "nodes/common.h"

enum { SCALE_LINEAR, SCALE_LOG };

// A MIDI controller needs two ends to move between.
static double bound(Expansion *node, const char *name, double for_controller, double otherwise) {
  if (is_given(node, name)) return number_of(node, name);
  return is_given(node, "cc") ? for_controller : otherwise;
}

static bool check(Expansion *node, const Control *settings) {
  const bool has_ends = is_given(node, "min") && is_given(node, "max");
  const bool inside = settings->low <= settings->initial && settings->initial <= settings->high;
  if (!*settings->name || strchr(settings->name, '='))
    node_error(node, "the name must not be empty or hold '=', or --set could not reach it");
  else if (settings->cc >= 0 &&
           (!isfinite(settings->high - settings->low) || !(has_ends || inside)))
    node_error(node, "cc needs a finite min and max to move between");
  else if (settings->low > settings->high)
    node_error(node, "min = %g is above max = %g", settings->low, settings->high);
  else if (settings->logarithmic && !(settings->low > 0 && isfinite(settings->high)))
    node_error(node, "scale = \"log\" needs a min above 0, and a max");
  else
    return true;
  return false;
}

static void emit_param(Expansion *node) {
  Control settings = {.name = argument_of(node, "name")->text,
                      .initial = number_of(node, "default"),
                      .low = bound(node, "min", 0, -INFINITY),
                      .high = bound(node, "max", 1, INFINITY),
                      .glide = number_of(node, "smooth"),
                      .cc = is_given(node, "cc") ? (int)number_of(node, "cc") : -1,
                      .pulses = number_of(node, "smooth") == 0,
                      .logarithmic = choice_of(node, "scale") == SCALE_LOG,
                      .unit = argument_of(node, "unit")->text};
  if (!check(node, &settings)) return;
  const double initial = fmin(fmax(settings.initial, settings.low), settings.high);
  if (initial != settings.initial)
    node_warning(node, "default = %g is outside %g to %g; using %g", settings.initial, settings.low,
                 settings.high, initial);
  settings.initial = initial;
  output(node, NULL, control(node, settings));
}

const NodeType param_node = {
    .name = "param",
    .category = "Sources and control",
    .summary = "A value to set by `--set`, OSC or a MIDI controller.",
    .help =
        "It starts at its value, glides to each new one, and keeps it across reloads unless its "
        "default was edited. Nodes with one name are one value.",
    .example =
        "local cutoff = param(\"cutoff\", 800, { min = 50, max = 8000, cc = 74 })\n"
        "return 0.3 * lowpass(saw(110), cutoff, 2)",
    PARAMETERS(
        {.name = "name", .takes = TAKES_TEXT, .help = "as in `--set NAME=1` and `/NAME`"},
        {.name = "default", .takes = TAKES_NUMBER, .help = "its value until it is set"},
        {.name = "min",
         .takes = TAKES_NUMBER,
         .presence = SWITCH,
         .help = "the lowest value; with `cc`, 0 unless given"},
        {.name = "max",
         .takes = TAKES_NUMBER,
         .presence = SWITCH,
         .help = "the highest value; with `cc`, 1 unless given"},
        {.name = "smooth",
         .takes = TAKES_NUMBER,
         .presence = OPTION,
         .fallback = 0.02,
         .high = 3600,
         .unit = "seconds",
         .help = "how long a glide takes"},
        {.name = "cc",
         .takes = TAKES_INTEGER,
         .presence = SWITCH,
         .high = 127,
         .help = "the MIDI controller that moves it from `min` to `max`"},
        {.name = "scale",
         CHOICES("linear", "log"),
         .presence = OPTION,
         .help = "whether a controller or a slider moves it in equal steps or equal ratios"},
        {.name = "unit",
         .takes = TAKES_TEXT,
         .presence = SWITCH,
         .help = "what a plugin's host shows beside its value, such as `\"Hz\"` or `\"dB\"`"}),
    .emit = emit_param,
};
