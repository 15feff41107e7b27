// A change of rate is a cascade of doublings or halvings, each a linear-phase FIR low-pass in two
// phases that run at its lower rate. The filters are sinc functions under a Kaiser window.
#include "engine/limits.h"
#include "nodes/common.h"

// For stage s, between 2^s and 2^(s+1) times the outer rate. The first passes 0.42 of the outer
// rate and stops 0.5; the others need only stop the images of that band, so they are short. Each
// length is 2 short of a multiple of 2^(s+1), which makes the latency whole.
static const struct {
  uint32_t length;
  double cutoff;  // as a share of the stage's higher rate
} stages[FASTEST_CLOCK] = {{160, 0.2275}, {30, 0.25}, {22, 0.25}, {30, 0.25}};

#define KAISER_BETA 11.0

static double bessel_i0(double x) {
  double sum = 1, term = 1;
  for (int k = 1; term > 1e-17 * sum; k++) {
    term *= x * x / (4.0 * k * k);
    sum += term;
  }
  return sum;
}

// The stage's even (0) or odd (1) taps, scaled so that they sum to `gain`.
static Term phase_taps(Expansion *node, uint32_t stage, uint32_t phase, double gain) {
  const uint32_t count = stages[stage].length / 2;
  const double middle = count - 0.5;
  double *taps = NEW(node->equations->arena, double, count), sum = 0;
  for (uint32_t k = 0; k < count; k++) {
    const double t = 2 * k + phase - middle, u = t / middle;
    taps[k] = sin(2 * PI * stages[stage].cutoff * t) / t * bessel_i0(KAISER_BETA * sqrt(1 - u * u));
    sum += taps[k];
  }
  for (uint32_t k = 0; k < count; k++) taps[k] *= gain / sum;
  return table(node, taps, count);
}

static Term history(Expansion *node, uint32_t stage, Term x) {
  const uint32_t count = stages[stage].length / 2;
  return delay_line(node, x, count);
}

// Samples at the outer rate, up and down. At the stage's higher rate the two filters take
// length − 1, and reading from delay lines takes 2 on the way up and 1 on the way down.
static double round_trip(uint32_t stage) {
  return ldexp(stages[stage].length + 2, -(int)stage - 1);
}

static void emit_upsample(Expansion *node) {
  const uint8_t outer = argument_clock(node, "x");
  set_clock(node, outer);
  Term x = signal_of(node, "x");
  for (uint32_t stage = 0; outer + stage < node->node->clock; stage++) {
    const Term line = history(node, stage, x);
    const Term even = convolve(line, phase_taps(node, stage, 0, 1));
    const Term odd = convolve(line, phase_taps(node, stage, 1, 1));
    set_clock(node, (uint8_t)(outer + stage + 1));
    x = interleave(node, even, odd);
  }
  output(node, NULL, x);
}

static Term filtered_half(Expansion *node, uint32_t stage, Term x, bool odd) {
  const Term line = history(node, stage, decimate(node, x, odd));
  return convolve(line, phase_taps(node, stage, !odd, 0.5));
}

static void emit_downsample(Expansion *node) {
  const uint8_t outer = node->node->clock, own = argument_clock(node, "x");
  const uint8_t inner = own > outer ? own : outer;
  set_clock(node, inner);
  Term x = signal_of(node, "x");
  double latency = 0;
  for (uint32_t stage = (uint32_t)(inner - outer); stage--;) {
    set_clock(node, (uint8_t)(outer + stage));
    const Term even = filtered_half(node, stage, x, false);
    x = add(even, filtered_half(node, stage, x, true));
    latency += round_trip(stage);
  }
  declare_latency(node, ldexp(latency, -outer));
  output(node, NULL, x);
}

// Its clock is the inner one, and x is at a lower one.
const NodeType upsample_node = {
    .name = "upsample",
    .hidden = true,
    PARAMETERS(SIGNAL_INPUT),
    .emit = emit_upsample,
};

// Its clock is the outer one, and x is at a higher one.
const NodeType downsample_node = {
    .name = "downsample",
    .hidden = true,
    PARAMETERS(SIGNAL_INPUT),
    .emit = emit_downsample,
};
