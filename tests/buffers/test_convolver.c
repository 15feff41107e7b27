// The partitioned convolver by itself, against the sum that defines it.
#include <math.h>

#include "engine/runtime/convolver.h"
#include "tests/support/support.h"

typedef struct {
  uint32_t taps, frames, block;
  uint64_t start;
  bool repeats;
} Trial;

// The ring holds NaN wherever the convolver may not read, and noise from before its start.
static Signal tail_of(Signal taps, Signal x, Trial trial) {
  const size_t reach = convolver_reach(taps.count);
  const Signal convolver = constant_signal((uint32_t)convolver_size(taps.count), NAN);
  uint32_t size = 1;
  while (size < reach + 2 * BLOCK) size *= 2;
  const Signal ring = noise_signal(size, 3), y = silence(x.count);
  const Memory line = {ring.samples, size - 1};
  convolver_plan(convolver.samples, taps.samples, taps.count);
  ring.samples[(trial.start - 1) % size] = 0;  // or x would be faded in

  for (uint32_t n = 0; n < x.count; n += trial.block) {
    const uint32_t frames = x.count - n < trial.block ? x.count - n : trial.block;
    const uint64_t time = trial.start + n;
    for (uint32_t i = 0; i < BLOCK; i++) {
      ring.samples[(time + i) % size] = NAN;
      ring.samples[(time - reach - 1 - i) % size] = NAN;
    }
    convolver_run(convolver.samples, &line, (long long)time, y.samples + n, (int)frames);
    for (uint32_t i = 0; i < frames; i++) ring.samples[(time + i) % size] = x.samples[n + i];
    if (trial.repeats && n >= CONVOLVER_REPLAY)
      convolver_run(convolver.samples, &line, (long long)time - CONVOLVER_REPLAY,
                    y.samples + n - CONVOLVER_REPLAY, (int)frames);
  }
  return y;
}

// The input is noise at first and sparse later, which keeps the defining sum short.
static void check(Trial trial) {
  const Signal taps = noise_signal(trial.taps, 1), x = noise_signal(trial.frames, 2);
  const Signal expected = silence(trial.frames);
  for (uint32_t n = 0; n < x.count; n++) {
    if (n > 40 && n % (trial.frames / 23) != 0) x.samples[n] = 0;
    for (uint32_t k = CONVOLVER_HEAD; x.samples[n] != 0 && k < taps.count && n + k < x.count; k++)
      expected.samples[n + k] += taps.samples[k] * x.samples[n];
  }
  assert_close(tail_of(taps, x, trial), expected, 1e-13);
}

static void any_length_gives_the_sum(void **state) {
  (void)state;
  static const uint32_t lengths[] = {1, 256, 257, 384, 385, 3840, 3841, 30720, 30721, 300000};
  for (size_t i = 0; i < COUNT_OF(lengths); i++)
    check((Trial){.taps = lengths[i], .frames = 2 * lengths[i] + 1000, .block = BLOCK});
}

static void blocks_and_starts_fall_anywhere(void **state) {
  (void)state;
  static const uint32_t blocks[] = {1, 37, 127, 128};
  static const uint64_t starts[] = {1, 8191, 8192 + 200, (1ULL << 45) + 12345};
  for (size_t b = 0; b < COUNT_OF(blocks); b++)
    for (size_t s = 0; s < COUNT_OF(starts); s++)
      check((Trial){.taps = 33000, .frames = 40000, .block = blocks[b], .start = starts[s]});
}

static void frames_may_be_asked_for_again(void **state) {
  (void)state;
  check((Trial){.taps = 5000, .frames = 20000, .block = 100, .start = 77, .repeats = true});
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(any_length_gives_the_sum),
      cmocka_unit_test(blocks_and_starts_fall_anywhere),
      cmocka_unit_test(frames_may_be_asked_for_again),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
