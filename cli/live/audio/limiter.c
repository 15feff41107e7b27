// The gain drops at once to fit a peak, holds, and comes back at a fixed rate in dB. So it reaches
// exactly 1 again, which an exponential approach never would. Far above full scale it also comes
// back in proportion, or one wild sample would be followed by many seconds of silence.
#include "cli/live/audio/limiter.h"

#include <math.h>
#include <stddef.h>

#define HOLD 0.05     // seconds: a period at 20 Hz, so that a steady tone is scaled and not bent
#define RECOVERY 60.  // dB a second
#define KNEE 4.0      // 12 dB
#define HASTE 0.03    // seconds in which the dB beyond the knee fall to 1/e

Limiter limiter_create(double rate) {
  return (Limiter){.peak = 1,
                   .release = pow(10, -RECOVERY / 20 / rate),
                   .haste = 1 / (HASTE * rate),
                   .hold = (uint32_t)(HOLD * rate)};
}

static void follow(Limiter *limiter, double level) {
  // The samples of a crest vary a little.
  if (level > 1 && level > 0.999 * limiter->peak) limiter->held = 0;
  if (limiter->held < limiter->hold)
    limiter->held++;
  else
    limiter->peak *= limiter->release * pow(fmin(KNEE / limiter->peak, 1), limiter->haste);
  limiter->peak = fmax(limiter->peak, fmax(level, 1));
}

void limiter_process(Limiter *limiter, double *samples, uint32_t channels, uint32_t frames) {
  for (double *frame = samples; frame < samples + (size_t)frames * channels; frame += channels) {
    double level = 0;
    for (uint32_t c = 0; c < channels; c++) {
      if (!isfinite(frame[c])) frame[c] = 0;
      if (fabs(frame[c]) > level) level = fabs(frame[c]);
    }
    if (level <= 1 && limiter->peak == 1) continue;
    follow(limiter, level);
    for (uint32_t c = 0; c < channels; c++) frame[c] /= limiter->peak;
  }
}
