// An oscillator of any shape. It reads the two levels of bandwidth (levels.h) that suit its pitch,
// and fades from one to the other, so that harmonics leave gently as the pitch rises.
#include "nodes/buffers/levels.h"
#include "nodes/buffers/tables.h"
#include "nodes/sources/cycle.h"

// Of the rate: no harmonic above this sounds, so aliases lie above 0.47. Two levels down is a third
// of the rate, below which every harmonic is whole.
#define CEILING 0.53

enum { USUAL_CYCLE = 2048 };

typedef struct {
  Term lower, fraction;
} Blend;

typedef struct {
  Term table;
  Term phase;   // in cycles, from 0 to 1
  Blend cycle;  // of the table
  bool morphs;
} Scan;

// The neighbours of x among the whole numbers from 0 to `last`.
static Blend blend_at(Term x, Term last) {
  const Term lower = minimum(apply(OP_FLOOR, x), sub(last, 1));
  return (Blend){lower, sub(x, lower)};
}

static Term fade(Blend blend, Term lower, Term upper) {
  return add(lower, mul(blend.fraction, sub(upper, lower)));
}

static void spline_weights(Term t, Term weights[SPLINE_POINTS]) {
  const Term rest = sub(1, t), t2 = square(t), rest2 = square(rest);
  weights[0] = mul(rest2, mul(rest, 1.0 / 6));
  weights[1] = add(mul(t2, sub(mul(t, 0.5), 1)), 2.0 / 3);
  weights[2] = add(mul(rest2, sub(mul(rest, 0.5), 1)), 2.0 / 3);
  weights[3] = mul(t2, mul(t, 1.0 / 6));
}

static Term spline_at(Term table, Term first, const Term weights[SPLINE_POINTS]) {
  Term sum = literal(0);
  for (int i = 0; i < SPLINE_POINTS; i++)
    sum = add(sum, mul(weights[i], lookup(table, add(first, i))));
  return sum;
}

static Term read_level(Scan scan, Term level) {
  const Term entry = mul(level, LEVEL_FIELDS);
  const Term start = lookup(scan.table, add(entry, LEVEL_START));
  const Term size = lookup(scan.table, add(entry, LEVEL_SIZE));
  const Term place = mul(scan.phase, size), whole = apply(OP_FLOOR, place);
  Term weights[SPLINE_POINTS];
  spline_weights(sub(place, whole), weights);
  if (!scan.morphs) return spline_at(scan.table, add(start, whole), weights);

  const Term stride = add(size, SPLINE_POINTS);
  const Term first = add(add(start, mul(scan.cycle.lower, stride)), whole);
  const Term lower = spline_at(scan.table, first, weights);
  return fade(scan.cycle, lower, spline_at(scan.table, add(first, stride), weights));
}

static uint32_t cycle_length(Expansion *node, Frames frames) {
  if (is_given(node, "cycle")) return (uint32_t)number_of(node, "cycle");
  return frames.is_file && frames.count % USUAL_CYCLE == 0 ? USUAL_CYCLE : frames.count;
}

// False after reporting an error.
static bool find_levels(Expansion *node, Frames frames, uint32_t cycle, Term *levels) {
  const uint32_t known = *shared_slot(node, frames, "levels", cycle);
  if (known != NONE) {
    *levels = term_of(node->equations, known);
    return true;
  }
  const Table built =
      levels_build(node->equations->arena, frames.numbers, cycle, frames.count / cycle);
  if (built.count == 0) {
    node_error(node, "a table of %u frames is past the limit of %d numbers in all its bandwidths",
               frames.count, MOST_LEVEL_NUMBERS);
    return false;
  }
  *levels = table(node, built.numbers, built.count);
  *shared_slot(node, frames, "levels", cycle) = levels->value;
  return true;
}

static void emit_wavetable(Expansion *node) {
  const Frames frames = fixed_frames_of(node, "table");
  const uint32_t cycle = cycle_length(node, frames), cycles = frames.count / cycle;
  if (frames.count % cycle != 0) {
    node_error(node, "the table's %u frames are not a whole number of cycles of %u", frames.count,
               cycle);
    return;
  }
  if (!frames.numbers) {
    output(node, NULL, data(node, 0));
    return;
  }
  const Cycle now = free_cycle(node);
  const Term last = data(node, cycles - 1), top = data(node, levels_top(cycle));
  Scan scan = {.phase = apply(OP_FRACT, now.phase),
               .cycle = blend_at(mul(signal_of(node, "position"), last), last),
               .morphs = cycles > 1 && is_given(node, "position")};
  if (!find_levels(node, frames, cycle, &scan.table)) return;

  const Term room = apply(OP_LOG, divide(CEILING, maximum(now.step, 1e-12)));
  const Blend level = blend_at(clamp(mul(room, LEVELS_AN_OCTAVE / log(2)), 0, top), top);
  const Term lower = read_level(scan, level.lower);
  output(node, NULL, fade(level, lower, read_level(scan, add(level.lower, 1))));
}

const NodeType wavetable_node = {
    .name = "wavetable",
    .category = BUFFERS,
    .summary = "Band-limited oscillator that plays the cycles in a table.",
    .help =
        "At a steady pitch its harmonics are those of the cycle up to a third of the rate, and "
        "aliases there are 80 dB under the wave. It fades out as the pitch nears half the rate. A "
        "file is taken frame for frame, whatever its rate.",
    .example =
        "local waves = {}\n"
        "for n = 0, 255 do\n"
        "  waves[1 + n] = math.sin(2 * math.pi * n / 256)\n"
        "  waves[257 + n] = n % 100 / 50 - 1\n"
        "end\n"
        "return 0.2 * wavetable(110, waves, 0.5 + 0.5 * sine(0.25), { cycle = 256 })",
    PARAMETERS(
        PITCH,
        {.name = "table", .takes = TAKES_TABLE, .native = true, .help = "one or more cycles"},
        {.name = "position",
         .presence = DEFAULTED,
         .high = 1,
         .help = "fades from the first cycle through to the last"},
        {.name = "cycle",
         .takes = TAKES_INTEGER,
         .presence = SWITCH,
         .low = 1,
         .high = MOST_BUFFER_FRAMES,
         .unit = "frames",
         .help = "by default 2048 in a file that is a multiple of that, else all the table"},
        PHASE, RESET),
    .emit = emit_wavetable,
};
