// A delay is a weighted sum of the samples around its time. The newest of them may be x itself; it
// is left out wherever the time rules that out, so that a loop through the delay needs no solving.
#include "nodes/analog/phasing.h"
#include "nodes/sources/position.h"

enum { CUBIC, LINEAR };
enum { MOST_POINTS = 4 };

typedef struct {
  Term samples;
  double least, most;  // samples
} Time;

static Time time_within(Expansion *node, double least, double most) {
  Time time = {mul(signal_within(node, "time", least, most), node->rate), least * node->rate,
               most * node->rate};
  if (term_constant(time.samples, &time.least)) time.most = time.least;
  return time;
}

// The age of the newest sample that can have any weight.
static double newest_age(Time time, int points) {
  const double whole = floor(time.least + SAMPLE_SLACK);
  const bool on_a_sample = time.most - whole <= SAMPLE_SLACK;
  return on_a_sample || points == 2 ? whole : whole - 1;
}

// Under one sample the cubic's first point is yet to come. Taking it from the parabola through the
// other three leaves an interpolator whose gain is still at most 1.
static void extrapolate_first(Term *weights, Term whole) {
  static const double parabola[MOST_POINTS] = {-1, 3, -3, 1};
  const Term moved = choose(whole, 0, weights[0]);
  for (int i = 0; i < MOST_POINTS; i++) weights[i] = add(weights[i], mul(moved, parabola[i]));
}

static Term delayed(Expansion *node, Term x, Time time, int points) {
  const double newest = newest_age(time, points);
  const int first = 1 - points / 2;
  const Term line = delay_line(node, x, floor(time.most + SAMPLE_SLACK) + first + points - 1);
  const Position position = position_of(time.samples, literal(SAMPLE_SLACK));
  double fraction;
  if (newest >= 1 && term_constant(position.fraction, &fraction) && fraction == 0)
    return tap(line, position.whole);

  Term weights[MOST_POINTS];
  lagrange_weights(position.fraction, points, weights);
  if (points == MOST_POINTS && newest < 1) extrapolate_first(weights, position.whole);

  Term past = literal(0), through = literal(0);
  for (int i = 0; i < points; i++) {
    Term age = add(position.whole, first + i);
    Term weight = weights[i];
    if (newest < 1 && first + i < 1) {
      through = add(through, choose(age, 0, weight));
      weight = choose(age, weight, 0);
      age = maximum(age, 1);
    }
    past = add(past, mul(weight, tap(line, age)));
  }
  return add(past, mul(through, x));
}

// A time that is a number needs no bounds, and has only those that the patch gives.
static double longest_time(Expansion *node) {
  const bool is_number = argument_of(node, "time")->source.node == NONE;
  return is_number && !is_given(node, "max") ? INFINITY : number_of(node, "max");
}

static double shortest_time(Expansion *node, double longest) {
  if (is_given(node, "min")) return number_of(node, "min");
  return argument_of(node, "time")->source.node == NONE ? 0 : fmin(2 / node->rate, longest);
}

static void emit_delay(Expansion *node) {
  const double most = longest_time(node), least = shortest_time(node, most);
  if (least > most) {
    node_error(node, "min = %g is above max = %g", least, most);
    return;
  }
  const Term x = signal_of(node, "x");
  const int points = choice_of(node, "interp") == CUBIC ? MOST_POINTS : 2;
  output(node, NULL, delayed(node, x, time_within(node, least, most), points));
}

static void emit_flanger(Expansion *node) {
  const Term u = phasing_input(node);
  phasing_output(node, u, delayed(node, u, time_within(node, 0, longest_time(node)), MOST_POINTS));
}

#define TIME \
  { .name = "time", .unit = "seconds", .help = "the length of the delay" }

#define MAX(seconds)                                                                 \
  {                                                                                  \
    .name = "max", .takes = TAKES_NUMBER, .presence = OPTION, .fallback = (seconds), \
    .high = INFINITY, .unit = "seconds",                                             \
    .help = "the longest time; the default limits a signal, and not a number"        \
  }

const NodeType delay_node = {
    .name = "delay",
    .category = "Digital sections",
    .summary = "Delay line.",
    .help =
        "A whole number of samples is exact, in a loop too; between samples it interpolates, with "
        "a gain of at most 1. Under 2 samples (1 with `linear`) part of x passes straight through, "
        "and a loop around the delay is solved like any other. Delays of one signal share their "
        "memory.",
    .example =
        "local pluck = 0.3 * saw(330) * decay(metro(0.5), 0.3)\n"
        "return feedback(function(y) return pluck + 0.6 * delay(rc(y, 3000), 0.25) end)",
    PARAMETERS(SIGNAL_INPUT, TIME, MAX(1),
               {.name = "min",
                .takes = TAKES_NUMBER,
                .presence = SWITCH,
                .high = INFINITY,
                .unit = "seconds",
                .help = "the shortest time; for a signal, 2 samples unless given"},
               {.name = "interp",
                CHOICES("cubic", "linear"),
                .presence = OPTION,
                .help = "the Lagrange polynomial through 4 samples, or the line through 2"}),
    .emit = emit_delay,
};

const NodeType flanger_node = {
    .name = "flanger",
    .category = "Virtual analog filters",
    .summary = "A moving comb from a short delay.",
    .help =
        "wet = delay(u, time), u = x + feedback·wet, and y = (1 − mix)·u ± mix·wet. `time` may "
        "reach 0.",
    .example = "return 0.15 * flanger(saw(110), 0.002 + 0.002 * sine(0.2), { feedback = 0.7 })",
    PARAMETERS(SIGNAL_INPUT, TIME, MAX(0.05), PHASING_OPTIONS),
    .emit = emit_flanger,
};
