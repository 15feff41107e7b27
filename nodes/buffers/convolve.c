// A response as its first tap, a plain product that a loop solves like any other; its head, a
// direct sum; and its tail, in partitions.
#include "engine/runtime/convolver.h"
#include "nodes/buffers/tables.h"

enum { LONGEST_SECONDS = 30 };

static Term head_of(Expansion *node, Term x, Frames response) {
  const uint32_t count = (response.count < CONVOLVER_HEAD ? response.count : CONVOLVER_HEAD) - 1;
  return convolve(delay_line(node, x, count), table(node, response.numbers + 1, count));
}

static void emit_convolve(Expansion *node) {
  const Term x = signal_of(node, "x");
  const Frames response = fixed_frames_of(node, "table");
  // Resampling may round a file's length up.
  if (response.count > LONGEST_SECONDS * node->rate + 1) {
    node_error(node, "a response of %g s is past the limit of %d s", response.count / node->rate,
               LONGEST_SECONDS);
    return;
  }
  if (!response.numbers) {
    output(node, NULL, data(node, 0));
    return;
  }
  Term past = response.count > 1 ? head_of(node, x, response) : literal(0);
  if (response.count > CONVOLVER_HEAD)
    past = add(past, convolve_tail(node, x, response.numbers, response.count));
  output(node, NULL, add(past, mul(data(node, response.numbers[0]), x)));
}

const NodeType convolve_node = {
    .name = "convolve",
    .category = BUFFERS,
    .summary = "Applies an impulse response: a cabinet, a room.",
    .help =
        "y[n] = Σ table[k]·x[n − k], with no latency, in a loop too, for up to 30 s. It is "
        "partitioned, so its cost grows slowly with the length, and is the same in every block. "
        "Its tail rings on through a reload, unless the response has changed. A file that is "
        "brought to twice its rate has twice the frames and so twice the gain: scale by "
        "`48000 / rate` to keep a level at every rate.",
    .example =
        "local room = {}\n"
        "for k = 1, rate do room[k] = 0.02 * (math.random() - 0.5) * 0.001 ^ (k / rate) end\n"
        "return convolve(saw(220) * sine(1) ^ 64, room)",
    PARAMETERS(SIGNAL_INPUT, TABLE("the response")),
    .emit = emit_convolve,
};
