// Sound from outside the patch.
#include "engine/limits.h"
#include "nodes/common.h"

static void emit_input(Expansion *node) {
  const double channel = number_of(node, "channel");
  if (channel > MOST_CHANNELS)
    node_error(node, "channel %g is past the limit of %d channels", channel, MOST_CHANNELS);
  else
    output(node, NULL, input_channel(node, (uint32_t)channel - 1));
}

const NodeType input_node = {
    .name = "input",
    .category = "Sources and control",
    .summary = "A channel of the audio input.",
    .help =
        "The device's input when playing, and `-i FILE` when rendering. A mono input feeds every "
        "channel.",
    .example = "return lowpass(input() + 0.1 * noise(), 1000)",
    PARAMETERS({.name = "channel",
                .takes = TAKES_INTEGER,
                .presence = DEFAULTED,
                .fallback = 1,
                .low = 1,
                .high = INFINITY,
                .help = "counted from 1"}),
    .emit = emit_input,
};
