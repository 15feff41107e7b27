// Plays a recording, which the host has read and brought to the node's rate.
#include "nodes/control/trigger.h"
#include "nodes/sources/position.h"

enum { POINTS = 8 };

typedef struct {
  Term frames, length;
  bool loops;
} Recording;

// Half a frame keeps the quotient clear of whole numbers, whichever way it is rounded.
static Term around(Recording recording, Term whole) {
  const Term turns = apply(OP_FLOOR, mul(add(whole, 0.5), divide(1, recording.length)));
  return sub(whole, mul(turns, recording.length));
}

// Beyond its ends a recording repeats, or is silent.
static Term frame_at(Recording recording, Term index) {
  if (recording.loops) return lookup(recording.frames, around(recording, index));
  const Term begun = add(index, 1), inside = minimum(begun, sub(recording.length, index));
  return choose(inside, lookup(recording.frames, index), 0);
}

static Term read_at(Recording recording, Term place) {
  const Position position = position_of(place, literal(SAMPLE_SLACK));
  const int first = 1 - POINTS / 2;
  Term weights[POINTS], sum = literal(0);
  lagrange_weights(position.fraction, POINTS, weights);
  for (int i = 0; i < POINTS; i++)
    sum = add(sum, mul(weights[i], frame_at(recording, add(position.whole, first + i))));
  return sum;
}

static Term moved(Recording recording, Term place, Term speed) {
  const Term next = add(place, speed);
  if (recording.loops) {
    const Term turns = apply(OP_FLOOR, mul(place, divide(1, recording.length)));
    return sub(next, mul(turns, recording.length));
  }
  const Term past_the_end = add(recording.length, POINTS);
  return clamp(next, -POINTS, past_the_end);
}

static void emit_sample(Expansion *node) {
  const Argument *sound = argument_of(node, "path");
  const Term frames = table(node, sound->numbers, sound->count);
  const Recording recording = {frames, data(node, fmax(sound->count, 1)), flag_of(node, "loop")};
  const Term speed = signal_of(node, "speed");
  const Term trigger = is_given(node, "trigger") ? signal_of(node, "trigger") : literal(1);
  const Term start = rises(node, trigger), was_started = state(node, 0), next = state(node, 0);

  const Term started = maximum(was_started, start), last = sub(recording.length, 1);
  const Term place = choose(start, choose(negate(speed), last, 0), next);
  define(was_started, started);
  define(next, moved(recording, place, speed));
  const Term y = is_given(node, "speed") ? read_at(recording, place)
                                         : frame_at(recording, apply(OP_FLOOR, place));
  output(node, NULL, mul(started, y));
}

const NodeType sample_node = {
    .name = "sample",
    .category = "Sources and control",
    .summary = "Plays a sound file.",
    .help =
        "Any file that libsndfile reads, at its true pitch whatever its rate. At other speeds it "
        "interpolates through 8 frames, and what a speed above 1 lifts past half the rate aliases, "
        "unless `oversample` gives it room.",
    .example = "return sample(\"drum.wav\", { trigger = metro(2), speed = 0.8 })",
    PARAMETERS(
        {.name = "path", .takes = TAKES_SOUND, .reshapes = true, .help = "relative to the patch"},
        {.name = "loop", .takes = TAKES_FLAG, .presence = OPTION, .help = "repeats without a gap"},
        {.name = "speed",
         .presence = OPTION,
         .fallback = 1,
         .low = -1000,
         .high = 1000,
         .help = "2 is an octave up; a negative speed plays backwards, from the end"},
        {.name = "trigger",
         .presence = SWITCH,
         .help = "each rise above 0 starts it anew; without one it starts at once"},
        {.name = "channel",
         .takes = TAKES_INTEGER,
         .presence = OPTION,
         .fallback = 1,
         .low = 1,
         .high = INFINITY,
         .help = "of the file, counted from 1"}),
    .emit = emit_sample,
};
