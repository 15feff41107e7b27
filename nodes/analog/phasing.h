// What the phaser and the flanger share: an all-pass with feedback around it, mixed with its own
// input. A node calls `phasing_input`, runs its all-pass on the result, then `phasing_output`.
#pragma once

#include "nodes/common.h"

// clang-format off
#define PHASING_OPTIONS                                                                    \
  {.name = "feedback", .presence = OPTION, .low = -0.999, .high = 0.999,                   \
   .help = "how much of the wet signal returns to the input; it sharpens the peaks"},      \
  {.name = "mix", .presence = OPTION, .fallback = 0.5, .high = 1,                          \
   .help = "the share of the wet signal; the notches are deepest at 0.5"},                 \
  {.name = "invert", .takes = TAKES_FLAG, .presence = OPTION,                              \
   .help = "subtracts the wet signal, which swaps the peaks and the notches"}
// clang-format on

// u = x + feedback·wet. There is no loop to solve unless the patch gives `feedback`.
static inline Term phasing_input(Expansion *node) {
  return is_given(node, "feedback") ? unknown(node) : signal_of(node, "x");
}

// y = (1 − mix)·u ± mix·wet.
static inline void phasing_output(Expansion *node, Term u, Term wet) {
  if (is_given(node, "feedback")) {
    const Term x = signal_of(node, "x"), feedback = signal_of(node, "feedback");
    define(u, add(x, mul(feedback, wet)));
  }
  const Term mix = signal_of(node, "mix");
  const Term dry_part = mul(sub(1, mix), u), wet_part = mul(mix, wet);
  output(node, NULL, flag_of(node, "invert") ? sub(dry_part, wet_part) : add(dry_part, wet_part));
}
