// A patch's word that a signal is late, for those who line it up with others.
#include "nodes/common.h"

static void emit_latency(Expansion *node) {
  const double samples = number_of(node, "time") * ldexp(node->rate, -node->node->clock);
  if (samples > 0) declare_latency(node, round(samples * 1e6) / 1e6);  // n / rate is n samples
  output(node, NULL, signal_of(node, "x"));
}

const NodeType latency_node = {
    .name = "latency",
    .category = "Effects",
    .summary = "Stands for x, and states that it is late.",
    .help =
        "It adds no delay. `instanter check` reports the time, and a plugin tells its host, as "
        "they do for `oversample` and `limiter`.",
    .example = "return latency(delay(0.3 * saw(110), 0.002), 0.002)",
    PARAMETERS(SIGNAL_INPUT, {.name = "time",
                              .takes = TAKES_NUMBER,
                              .high = 3600,
                              .unit = "seconds",
                              .help = "how late x is"}),
    .emit = emit_latency,
};
