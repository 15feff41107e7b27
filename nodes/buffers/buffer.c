// Memory, and reading and writing it by index.
#include "nodes/buffers/tables.h"
#include "nodes/sources/position.h"

enum { LINEAR, CUBIC, FLOOR };

// Rounding leaves an index such as `#b * phasor(...)` on either side of each whole number. A plain
// floor would then pass over some frames, and each would be a click.
static Term frame_at(Term index) { return apply(OP_FLOOR, add(index, 1e-5)); }

static void emit_buffer(Expansion *node) {
  const Argument *source = argument_of(node, "source");
  const uint32_t count = source->numbers
                             ? source->count
                             : (uint32_t)frames_of_silence(source->source.number, node->rate);
  output(node, NULL, frames_make(node, source->numbers, count, source->text != NULL));
}

// The slope is that of the weights, so Newton's method and `response` need nothing more.
static void emit_lookup(Expansion *node) {
  static const int point_counts[] = {[LINEAR] = 2, [CUBIC] = 4, [FLOOR] = 1};
  const Frames frames = frames_of(node, "table");
  const Term length = data(node, frames.count), last = sub(length, 1);
  const bool wraps = flag_of(node, "wrap");
  const Term given = signal_of(node, "index"), index = wraps ? given : clamp(given, 0, last);

  const int count = point_counts[choice_of(node, "interp")], first = -((count - 1) / 2);
  const Term whole = count > 1 ? apply(OP_FLOOR, index) : frame_at(index);
  Term weights[4] = {literal(1)}, sum = literal(0);
  if (count > 1) lagrange_weights(sub(index, whole), count, weights);
  for (int i = 0; i < count; i++) {
    const Term point = add(whole, first + i);
    sum = add(sum, mul(weights[i], lookup(frames.memory, wraps ? around(point, length) : point)));
  }
  output(node, NULL, sum);
}

static void emit_record(Expansion *node) {
  const Frames frames = written_frames_of(node, "buffer");
  const Term x = signal_of(node, "x"), whole = frame_at(signal_of(node, "index"));
  const Term place = around(whole, data(node, frames.count));
  store(node, frames.memory, choose(signal_of(node, "gate"), place, -1), x);
  output(node, NULL, x);
}

const NodeType buffer_node = {
    .name = "buffer",
    .category = BUFFERS,
    .summary = "Memory, from a list, a sound file or silence.",
    .help =
        "`#b` is its length in frames. Any node that takes a `table` takes a buffer, and also a "
        "list or a path as it is; the readers of one table share its memory. Only a buffer can be "
        "recorded into.",
    .example =
        "local steps = buffer({ 0, 3, 7, 10, 12 })\n"
        "return 0.2 * triangle(mtof(57 + lookup(#steps * phasor(1), steps, { interp = \"none\" "
        "})))",
    PARAMETERS({.name = "source",
                .takes = TAKES_CONTENTS,
                .reshapes = true,
                .help = "numbers, a file relative to the patch, or a length of silence"},
               {.name = "channel",
                .takes = TAKES_INTEGER,
                .presence = OPTION,
                .fallback = 1,
                .low = 1,
                .high = INFINITY,
                .reshapes = true,
                .help = "of the file, counted from 1"},
               {.name = "native",
                .takes = TAKES_FLAG,
                .presence = OPTION,
                .reshapes = true,
                .help = "takes the file frame for frame, instead of at the patch's rate"}),
    .emit = emit_buffer,
};

const NodeType lookup_node = {
    .name = "lookup",
    .category = BUFFERS,
    .summary = "Reads a table at any place.",
    .help =
        "Between frames it follows the line through 2 of them, or the cubic through 4. It has a "
        "slope, so a measured curve works in a zero-delay loop and in `response`.",
    .example =
        "local curve = { -0.8, -0.7, 0, 0.5, 0.55 }\n"
        "return 0.4 * lookup(2 + 2 * sine(110) * sine(0.2), curve, { interp = \"cubic\" })",
    PARAMETERS({.name = "index", .unit = "frames", .help = "counted from 0"}, TABLE("what to read"),
               {.name = "interp",
                CHOICES("linear", "cubic", "none"),
                .presence = OPTION,
                .help = "`none` gives the frame that `record` would write"},
               {.name = "wrap",
                .takes = TAKES_FLAG,
                .presence = OPTION,
                .help = "goes round; otherwise the ends hold"}),
    .emit = emit_lookup,
};

const NodeType record_node = {
    .name = "record",
    .category = BUFFERS,
    .summary = "Writes a signal into a buffer.",
    .help =
        "While `gate` is above 0, it writes x at the floor of `index` + 1e-5, going round; the "
        "margin keeps rounding from skipping a frame. `lookup` sees "
        "that from the next sample. It stands for x, and runs whenever its buffer is read, "
        "connected or not. A reload keeps what was recorded, as long as the buffer is still read "
        "and its length and first contents are the same. `response` sees only those contents.",
    .example =
        "local tape = buffer(0.5)\n"
        "local dry = record(0.2 * saw(220) * (1 - phasor(1)) ^ 8, tape, #tape * phasor(2))\n"
        "return dry, lookup(#tape * (1 - phasor(2)), tape)",
    PARAMETERS(SIGNAL_INPUT, {.name = "buffer", .takes = TAKES_BUFFER, .help = "what to write to"},
               {.name = "index", .unit = "frames", .help = "counted from 0"},
               {.name = "gate",
                .presence = DEFAULTED,
                .fallback = 1,
                .help = "it writes while this is above 0"}),
    .emit = emit_record,
};
