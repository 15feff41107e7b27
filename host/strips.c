// A strip is resampled twice: down, to lose the treble that its level must not have, and up again,
// since the node's interpolation is only exact well below half of a strip's rate. A loop is
// resampled as the periodic signal that it is, into a whole number of frames; the strip's scale
// makes up the difference.
#include "host/strips.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "nodes/sources/sample.h"
#include "sound/stretch.h"

typedef struct {
  const StripPlan *plan;
  double ratio;    // the node's frames for each of the file's
  double density;  // a strip's frames for each one that its band needs
  Frames once, loop;
} Cutting;

// The rate that a level's band needs, as a share of the file's.
static double band_of(const Cutting *cutting, uint32_t level) {
  return fmin(cutting->ratio * exp2(-(double)level / LEVELS_AN_OCTAVE), 1);
}

// Interpolation errs by under -80 dB at a density of 4. At 2 that holds for the band's lower half.
static double density_for(double frames) { return frames <= 0x1p20 ? 4 : frames <= 0x1p24 ? 2 : 1; }

static double frames_of_bands(const Cutting *cutting, size_t count) {
  double frames = 0;
  for (uint32_t level = cutting->plan->first_level; level <= cutting->plan->last_level; level++)
    frames += (double)count * band_of(cutting, level);
  return frames;
}

double strips_size(const Recording *recording, const StripPlan *plan) {
  const Cutting cutting = {plan, .ratio = plan->rate / recording->rate};
  const double frames = frames_of_bands(&cutting, recording->count);
  return fmax(frames * density_for(frames), (double)recording->count * cutting.ratio);
}

static Frames frames_create(double count) {
  const size_t whole = (size_t)fmax(count, 1);
  return (Frames){calloc(whole, sizeof(double)), whole};
}

// Adds a strip of zeros, and its row. Its frames are NULL if there is no memory.
static Frames add_strip(Strips *strips, size_t *row, double count, double scale) {
  const size_t offset = strips->count, whole = (size_t)fmax(count, 1);
  double *grown = realloc(strips->numbers, (offset + whole) * sizeof *grown);
  if (!grown) return (Frames){0};
  strips->numbers = grown;
  strips->count += whole;
  grown[*row + STRIP_OFFSET] = (double)offset;
  grown[*row + STRIP_COUNT] = (double)whole;
  grown[*row + STRIP_SCALE] = scale;
  *row += STRIP_ROW;
  return (Frames){memset(grown + offset, 0, whole * sizeof *grown), whole};
}

// At level 0 it has the node's own frames, so that a speed of 1 needs no interpolation.
static bool stretch_once(const Cutting *cutting, uint32_t level, Frames from, Frames to) {
  if (level == 0) return stretch(from, to, cutting->ratio);
  const double band = band_of(cutting, level);
  const Frames narrow = frames_create((double)from.count * band + 1);
  const bool done =
      narrow.frames && stretch(from, narrow, band) && stretch(narrow, to, cutting->density);
  free(narrow.frames);
  return done;
}

// An intro runs on into its loop. The node reads it as a loop too, so it ends with the silence
// that comes before it.
static bool add_once(const Cutting *cutting, uint32_t level, Strips *strips, size_t *row) {
  const Frames once = cutting->once, loop = cutting->loop;
  const double band = band_of(cutting, level);
  const double ratio = level ? band * cutting->density : cutting->ratio;
  const double count = round((double)once.count * ratio) + (loop.count ? 2 * SAMPLE_POINTS : 0);
  Frames strip = add_strip(strips, row, count, ratio / cutting->ratio);
  if (!strip.frames) return false;
  if (!loop.count) return stretch_once(cutting, level, once, strip);
  strip.count -= SAMPLE_POINTS;
  const Frames longer = frames_create((double)once.count + STRETCH_REACH / band);
  for (size_t i = 0; longer.frames && i < longer.count; i++)
    longer.frames[i] = i < once.count ? once.frames[i] : loop.frames[(i - once.count) % loop.count];
  const bool done = longer.frames && stretch_once(cutting, level, longer, strip);
  free(longer.frames);
  return done;
}

static bool add_loop(const Cutting *cutting, uint32_t level, Strips *strips, size_t *row) {
  const Frames loop = cutting->loop;
  const double length = (double)loop.count * cutting->ratio;
  if (level == 0 && fabs(length - round(length)) < 1e-12 * length) {
    const Frames strip = add_strip(strips, row, round(length), 1);
    return strip.frames && stretch_loop(loop, strip);
  }
  const Frames narrow = frames_create((double)loop.count * band_of(cutting, level));
  const double count = (double)narrow.count * cutting->density;
  const Frames strip = add_strip(strips, row, count, count / length);
  const bool done =
      narrow.frames && strip.frames && stretch_loop(loop, narrow) && stretch_loop(narrow, strip);
  free(narrow.frames);
  return done;
}

static bool cut(const Cutting *cutting, Strips *strips) {
  const StripPlan *plan = cutting->plan;
  const size_t once = cutting->once.count, loop = cutting->loop.count;
  const size_t rows = (plan->last_level - plan->first_level + 1) * (once && loop ? 2 : 1);
  strips->count = strips->index = SAMPLE_HEAD + rows * STRIP_ROW;
  strips->numbers = calloc(strips->count, sizeof(double));
  if (!strips->numbers) return false;
  const double length = (double)(once + loop) * cutting->ratio;
  strips->numbers[SAMPLE_LENGTH] = loop ? length : fmax(round(length), 1);
  strips->numbers[SAMPLE_LOOP_START] = loop ? (double)once * cutting->ratio : 0;
  size_t row = SAMPLE_HEAD;
  for (uint32_t level = plan->first_level; level <= plan->last_level; level++) {
    if (once && !add_once(cutting, level, strips, &row)) return false;
    if (loop && !add_loop(cutting, level, strips, &row)) return false;
  }
  if (rows == 1 && plan->first_level == 0 && strips->numbers[SAMPLE_HEAD + STRIP_SCALE] == 1) {
    strips->count -= strips->index;
    memmove(strips->numbers, strips->numbers + strips->index, strips->count * sizeof(double));
    strips->index = 0;
  }
  return true;
}

// A loop that plays backwards, or to and fro, is written out as one that plays forwards.
static Frames unfold(const double *frames, SoundLoop loop) {
  const size_t count = loop.end - loop.start;
  const Frames whole = frames_create(loop.alternating ? 2 * (double)count - 2 : (double)count);
  for (size_t i = 0; whole.frames && i < whole.count; i++) {
    const size_t along = i < count ? i : whole.count - i;
    whole.frames[i] = frames[loop.backward ? loop.end - 1 - along : loop.start + along];
  }
  return whole;
}

bool strips_make(Strips *strips, const Recording *recording, const StripPlan *plan) {
  *strips = (Strips){0};
  const Frames all = {recording->frames, recording->count};
  Cutting cutting = {plan, .ratio = plan->rate / recording->rate};
  cutting.density = density_for(frames_of_bands(&cutting, all.count));
  if (plan->loop != LOOP_POINTS) {
    *(plan->loop == LOOP_WHOLE ? &cutting.loop : &cutting.once) = all;
    return cut(&cutting, strips);
  }
  const SoundLoop marks = recording->loop;
  cutting.once = (Frames){all.frames, marks.backward ? marks.end : marks.start};
  cutting.loop = unfold(all.frames, marks);
  const bool done = cutting.loop.frames && cut(&cutting, strips);
  free(cutting.loop.frames);
  return done;
}
