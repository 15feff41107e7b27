#include "sound/stretch.h"

#include <soxr.h>
#include <string.h>

static soxr_t create(double from, double to, unsigned long flags) {
  const soxr_io_spec_t io = soxr_io_spec(SOXR_FLOAT64_I, SOXR_FLOAT64_I);
  const soxr_quality_spec_t quality = soxr_quality_spec(SOXR_VHQ, flags);
  const soxr_runtime_spec_t runtime = soxr_runtime_spec(1);
  return soxr_create(from, to, 1, NULL, &io, &quality, &runtime);
}

static size_t least(size_t a, size_t b) { return a < b ? a : b; }

enum { CHUNK = 1 << 14 };  // frames; the resampler keeps a copy of all that it is given at once

static bool copy(Frames from, Frames to) {
  memcpy(to.frames, from.frames, least(from.count, to.count) * sizeof(double));
  return true;
}

bool stretch(Frames from, Frames to, double ratio) {
  if (ratio == 1) return copy(from, to);
  soxr_t resampler = create(1, ratio, 0);
  bool fine = resampler;
  for (size_t used = 0, made = 0; fine && made < to.count;) {
    const size_t count = least(from.count - used, CHUNK);
    size_t taken = 0, given = 0;
    fine = !soxr_process(resampler, count ? from.frames + used : NULL, count, &taken,
                         to.frames + made, to.count - made, &given);
    if (!count && !given) break;
    used += taken;
    made += given;
  }
  soxr_delete(resampler);
  return fine;
}

// The output goes round `to`, and so covers its own beginning, which rang at the sudden start.
bool stretch_loop(Frames from, Frames to) {
  if (from.count == to.count) return copy(from, to);
  soxr_t resampler = create((double)from.count, (double)to.count, SOXR_HI_PREC_CLOCK);
  const size_t wanted = to.count + STRETCH_REACH * (1 + to.count / from.count);
  bool fine = resampler;
  for (size_t used = 0, made = 0; fine && made < wanted;) {
    const size_t in = used % from.count, out = made % to.count;
    size_t taken = 0, given = 0;
    fine = !soxr_process(resampler, from.frames + in, least(from.count - in, CHUNK), &taken,
                         to.frames + out, least(to.count - out, wanted - made), &given);
    used += taken;
    made += given;
  }
  soxr_delete(resampler);
  return fine;
}
