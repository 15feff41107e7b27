// Oscillators. A wave with edges is its ideal shape after the filter of edges.h, so it is drawn
// from the edges on either side of the phase. At pitches where a third edge would be in reach no
// overtone is left to hear, and the wave gives way to its fundamental.
#include "nodes/sources/sync.h"
#include "nodes/sources/width.h"

static Term wrapped(Term phase, double shift) { return apply(OP_FRACT, add(phase, shift)); }

static Term in_reaches(const Cycle *cycle, Term cycles) {
  return mul(cycles, divide(1, reach_of(cycle)));
}

static Term fundamental(const Cycle *cycle, Term phase) {
  const Term free = sine_at(phase);
  return add(free, sync_sine(cycle, phase));
}

// The third harmonic must be gone when it reaches the stopband, and the first at half the rate.
static Term band_limited(const Cycle *cycle, Term wave, Term first) {
  const Term drawn = fade_out(cycle->step, 1 / REACH, STOPBAND / 3);
  const Term plain = sub(fade_out(cycle->step, 0.46, 0.5), drawn);
  const Term overtones = mul(drawn, wave);
  return mul(cycle->level, choose(plain, add(overtones, mul(plain, first)), overtones));
}

// Rises from −1 to 1, and drops where the phase is whole.
static Term ramp(const Cycle *cycle, Term phase) {
  const Term since = wrapped(phase, 0), until = sub(1, since);
  const Term behind = edge(in_reaches(cycle, since)), ahead = edge(in_reaches(cycle, until));
  const Term free = add(sub(since, until), sub(ahead, behind));
  const Term wave = add(free, sync_ramp(cycle, phase));
  return band_limited(cycle, wave, mul(fundamental(cycle, phase), -2 / PI));
}

// The corners on either side of a phase, where they fall on whole numbers.
static Term corners(const Cycle *cycle, Term since) {
  const Term behind = corner(in_reaches(cycle, since));
  return add(behind, corner(in_reaches(cycle, sub(1, since))));
}

static void emit_sine(Expansion *node) {
  const Cycle cycle = cycle_of(node);
  Term wave = fundamental(&cycle, cycle.phase);
  if (cycle.cut_count) wave = mul(wave, mul(cycle.level, fade_out(cycle.step, 0.46, 0.5)));
  output(node, NULL, wave);
}

static void emit_saw(Expansion *node) {
  const Cycle cycle = cycle_of(node);
  output(node, NULL, ramp(&cycle, add(cycle.phase, 0.5)));
}

static void emit_pulse(Expansion *node) {
  const Cycle cycle = cycle_of(node);
  const Term width = signal_of(node, "width");
  Cycle falling = cycle;
  falling.step = step_past_width(node, divide(signal_of(node, "freq"), node->rate), width);
  const Term rise = ramp(&cycle, cycle.phase), fall = ramp(&falling, sub(cycle.phase, width));
  output(node, NULL, add(sub(fall, rise), sub(mul(2, width), 1)));
}

static void emit_triangle(Expansion *node) {
  const Cycle cycle = cycle_of(node);
  const Term since_crest = wrapped(cycle.phase, -0.25), since_trough = wrapped(cycle.phase, 0.25);
  const Term ideal = sub(absolute(sub(mul(4, since_crest), 2)), 1);
  const Term crests = corners(&cycle, since_crest), troughs = corners(&cycle, since_trough);
  const Term free = add(ideal, mul(mul(4, reach_of(&cycle)), sub(troughs, crests)));
  const Term wave = add(free, sync_triangle(&cycle, since_crest));
  const Term first = mul(fundamental(&cycle, cycle.phase), 8 / (PI * PI));
  output(node, NULL, band_limited(&cycle, wave, first));
}

#define SYNCED                                                                                  \
  " With a `sync` of up to a twelfth of the rate, aliases under a third of the rate are 60 dB " \
  "below the strongest harmonic. It fades out as `sync` passes a fifth."

#define BAND_LIMITED                                                                            \
  " At a steady pitch its harmonics are within 0.3 dB of the ideal up to a third of the rate, " \
  "and "                                                                                        \
  "aliases there are 70 dB under the fundamental. It fades out as the pitch nears half the "    \
  "rate." SYNCED

const NodeType sine_node = {
    .name = "sine",
    .category = "Sources and control",
    .summary = "Sine wave.",
    .help =
        "sin(θ + phase), where θ starts at 0 and advances by 2π·freq/rate after each "
        "sample." SYNCED,
    .example = "return 0.3 * sine(220, { phase = 2 * sine(440) * sine(0.2) })",
    PARAMETERS(PITCH, PHASE, RESET, SYNC),
    .emit = emit_sine,
};

const NodeType saw_node = {
    .name = "saw",
    .category = "Sources and control",
    .summary = "Band-limited sawtooth wave.",
    .help = "It rises from −1 to 1, through 0 where `sine` does." BAND_LIMITED,
    .example = "return 0.15 * (saw(110) + saw(110.6))",
    PARAMETERS(PITCH, PHASE, RESET, SYNC),
    .emit = emit_saw,
};

const NodeType pulse_node = {
    .name = "pulse",
    .category = "Sources and control",
    .summary = "Band-limited pulse wave.",
    .help = "It is 1 for the first `width` of each period, then −1." BAND_LIMITED
            " While `width` moves smoothly at an audio rate, up to a tenth of the sample rate, the "
            "falling edge is softer and aliases are 45 dB down.",
    .example = "return 0.2 * pulse(110, 0.5 + 0.4 * sine(0.3))",
    PARAMETERS(PITCH,
               {.name = "width",
                .presence = DEFAULTED,
                .fallback = 0.5,
                .high = 1,
                .help = "the share of the period that is high"},
               PHASE, RESET, SYNC),
    .emit = emit_pulse,
};

const NodeType triangle_node = {
    .name = "triangle",
    .category = "Sources and control",
    .summary = "Band-limited triangle wave.",
    .help = "It runs between −1 and 1, in phase with `sine`." BAND_LIMITED,
    .example = "return 0.3 * triangle(220 + 4 * triangle(5))",
    PARAMETERS(PITCH, PHASE, RESET, SYNC),
    .emit = emit_triangle,
};
