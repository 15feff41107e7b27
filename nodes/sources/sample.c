// Plays a recording, which the host has read and prepared.
#include "nodes/sources/sample.h"

#include "nodes/control/trigger.h"
#include "nodes/sources/position.h"

// The share of a level's speeds over which the one below fades out. That one is too bright by up to
// 6% meanwhile, which is within the slope of its filter.
#define LEVEL_FADE 0.25

typedef struct {
  Term frames;              // a table
  Term loop_start, length;  // in the node's frames
  bool loops, has_intro;
  uint32_t levels;  // 0 for a plain recording
} Recording;

typedef struct {
  Term offset, count;
} Strip;

static Recording recording_of(Expansion *node) {
  const Argument *sound = argument_of(node, "path");
  const uint32_t index = (uint32_t)sound->source.number;
  Recording recording = {.frames = table(node, sound->numbers, sound->count),
                         .loops = flag_of(node, "loop") || flag_of(node, "loop_points")};
  if (!index) {
    recording.length = data(node, fmax(sound->count, 1));
    return recording;
  }
  recording.length = data(node, sound->numbers[SAMPLE_LENGTH]);
  recording.loop_start = data(node, sound->numbers[SAMPLE_LOOP_START]);
  recording.has_intro = sound->numbers[SAMPLE_LOOP_START] > 0;
  recording.levels = (index - SAMPLE_HEAD) / STRIP_ROW / (recording.has_intro ? 2 : 1);
  return recording;
}

// Beyond its ends a strip repeats, or is silent. Half a frame keeps the quotient clear of whole
// numbers, whichever way it is rounded.
static Term frame_at(const Recording *recording, Strip strip, Term index) {
  if (recording->loops) {
    const Term turns = apply(OP_FLOOR, mul(add(index, 0.5), divide(1, strip.count)));
    return lookup(recording->frames, add(strip.offset, sub(index, mul(turns, strip.count))));
  }
  const Term begun = add(index, 1), inside = minimum(begun, sub(strip.count, index));
  return choose(inside, lookup(recording->frames, add(strip.offset, index)), 0);
}

static Term interpolate(const Recording *recording, Strip strip, Term place) {
  const Position position = position_of(place, literal(SAMPLE_SLACK));
  const int first = 1 - SAMPLE_POINTS / 2;
  Term weights[SAMPLE_POINTS], sum = literal(0);
  lagrange_weights(position.fraction, SAMPLE_POINTS, weights);
  for (int i = 0; i < SAMPLE_POINTS; i++)
    sum = add(sum, mul(weights[i], frame_at(recording, strip, add(position.whole, first + i))));
  return sum;
}

static Term read_level(const Recording *recording, Term level, Term place) {
  Term row = level;
  if (recording->has_intro) {
    const Term in_intro = sub(recording->loop_start, place);
    row = add(mul(2, level), choose(in_intro, 0, 1));
    place = choose(in_intro, maximum(place, 0), negate(in_intro));
  }
  Term columns[STRIP_ROW];
  for (int i = 0; i < STRIP_ROW; i++)
    columns[i] = lookup(recording->frames, add(mul(row, STRIP_ROW), SAMPLE_HEAD + i));
  const Strip strip = {columns[STRIP_OFFSET], columns[STRIP_COUNT]};
  return interpolate(recording, strip, mul(place, columns[STRIP_SCALE]));
}

static Term read_strips(const Recording *recording, Term place, Term speed) {
  if (recording->levels == 1) return read_level(recording, literal(0), place);
  const Term height = mul(apply(OP_LOG, maximum(absolute(speed), 1)), LEVELS_AN_OCTAVE / M_LN2);
  const Term below = apply(OP_FLOOR, height);
  const Term fade = minimum(mul(sub(height, below), 1 / LEVEL_FADE), 1);
  const Term bright = read_level(recording, below, place);
  const Term dull = read_level(recording, add(below, 1), place);
  return add(bright, mul(fade, sub(dull, bright)));
}

// Past an end that does not loop, the place comes to rest in silence. A dull strip's frames are so
// far apart that it would still be heard there.
static Term within_ends(const Recording *recording, Term place, Term y) {
  if (recording->has_intro) return choose(negate(place), 0, y);
  if (recording->loops) return y;
  const Term after = sub(add(recording->length, SAMPLE_POINTS), place);
  return choose(minimum(add(place, SAMPLE_POINTS), after), y, 0);
}

static Term sound_at(Expansion *node, const Recording *recording, Term place, Term speed) {
  if (recording->levels) return within_ends(recording, place, read_strips(recording, place, speed));
  const Strip whole = {literal(0), recording->length};
  return is_given(node, "speed") ? interpolate(recording, whole, place)
                                 : frame_at(recording, whole, apply(OP_FLOOR, place));
}

static Term moved(const Recording *recording, Term place, Term speed) {
  const Term next = add(place, speed), length = recording->length;
  if (!recording->loops) return clamp(next, -SAMPLE_POINTS, add(length, SAMPLE_POINTS));
  if (!recording->has_intro)
    return sub(next, mul(apply(OP_FLOOR, mul(place, divide(1, length))), length));
  const Term start = recording->loop_start, period = sub(length, start);
  const Term turns = apply(OP_FLOOR, divide(sub(next, start), period));
  const Term wrapped = maximum(sub(next, mul(turns, period)), start);
  return choose(sub(start, maximum(place, next)), maximum(next, -1), wrapped);
}

static void emit_sample(Expansion *node) {
  const Recording recording = recording_of(node);
  const Term speed = signal_of(node, "speed");
  const Term trigger = is_given(node, "trigger") ? signal_of(node, "trigger") : literal(1);
  const Term start = rises(node, trigger), was_started = state(node, 0), next = state(node, 0);

  const Term started = maximum(was_started, start), last = sub(recording.length, 1);
  const Term place = choose(start, choose(negate(speed), last, 0), next);
  define(was_started, started);
  define(next, moved(&recording, place, speed));
  output(node, NULL, mul(started, sound_at(node, &recording, place, speed)));
}

const NodeType sample_node = {
    .name = "sample",
    .category = "Sources and control",
    .summary = "Plays a sound file.",
    .help =
        "Any file that libsndfile reads, at its true pitch whatever its rate. A loop has no seam, "
        "and its exact length. At other speeds it interpolates through 8 frames, and above 1 it "
        "leaves out what would alias: it is then flat to at least 0.36 of the rate, 17 kHz at 48.",
    .example = "return sample(\"drum.wav\", { trigger = metro(2), speed = 0.8 })",
    PARAMETERS(
        {.name = "path", .takes = TAKES_SOUND, .reshapes = true, .help = "relative to the patch"},
        {.name = "loop", .takes = TAKES_FLAG, .presence = OPTION, .help = "repeats without a gap"},
        {.name = "loop_points",
         .takes = TAKES_FLAG,
         .presence = OPTION,
         .help = "plays up to the end of the loop that a WAV or AIFF file marks, and repeats that"},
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
