// The parts that keep a stream whole, without a device.
#include "cli/live/audio/inlet.h"
#include "cli/live/audio/watchdog.h"
#include "tests/live/testing.h"

typedef struct {
  double speed;          // frames delivered, as a share of those due
  double load;           // the share of their time that they take
  double dropout_every;  // seconds, or 0
} Behaviour;

// The seconds after which the stream is judged starved, or 60. Frames come in periods of 1024.
static double starves_after(Behaviour stream) {
  Watchdog watchdog = {.rate = 48000, .buffer = 3 * 1024 / 48000.0};
  while (watchdog.age < 60 && !watchdog_is_starved(&watchdog)) {
    const double time = watchdog.age + 0.002;
    MasterCounts counts = {.frames = (uint64_t)(stream.speed * time * 48000) / 1024 * 1024};
    counts.busy = (uint64_t)(stream.load * (double)counts.frames / 48000 * 1e9);
    if (stream.dropout_every > 0) counts.dropouts = (uint64_t)(time / stream.dropout_every);
    watchdog_observe(&watchdog, counts, 0.002);
  }
  return watchdog.age;
}

TEST(only_underruns_that_persist_ask_for_a_wider_buffer) {
  assert_true(starves_after((Behaviour){1, 0.1, 0}) >= 60);
  assert_true(starves_after((Behaviour){1, 0.1, 10}) >= 60);
  assert_true(starves_after((Behaviour){1, 0.1, 1}) < 5);
  assert_true(starves_after((Behaviour){1, 0.1, 0.02}) < 1);
  assert_true(starves_after((Behaviour){0.25, 0.1, 0}) < 1);    // though none is reported
  assert_true(starves_after((Behaviour){0.5, 2, 0.02}) >= 60);  // the patch is too slow
}

// Writes `count` periods of a ramp, and reads one.
static bool pass(Inlet *inlet, float *next, int count) {
  for (int i = 0; i < 4 * count; i++) {
    inlet_write(inlet, next, 1);
    *next += 1;
  }
  return inlet_read(inlet);
}

TEST(an_inlet_rides_out_bursts_and_recovers_from_drift) {
  Inlet inlet;
  float next = 1;
  assert_true(inlet_create(&inlet, 1, 4));
  assert_true(pass(&inlet, &next, 1));
  assert_near(inlet.block[0], 0, 0);  // the cushion is not yet full
  for (int i = 0; i < 30; i++) {
    assert_true(pass(&inlet, &next, i == 0 ? 1 : i % 2 ? 0 : 2));
    assert_near(inlet.block[0], 1 + 4 * i, 0);
  }
  assert_false(pass(&inlet, &next, 0));
  assert_near(inlet.block[3], 0, 0);
  assert_true(pass(&inlet, &next, 2));
  assert_false(pass(&inlet, &next, 10));
  assert_near(inlet.block[0], next - 2 * 4, 0);  // the latency is the cushion's again
  inlet_destroy(&inlet);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(only_underruns_that_persist_ask_for_a_wider_buffer),
      cmocka_unit_test(an_inlet_rides_out_bursts_and_recovers_from_drift),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
