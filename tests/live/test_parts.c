// The ring, the limiter and the status line.
#include <math.h>
#include <sched.h>
#include <uv.h>

#include "cli/live/audio/limiter.h"
#include "cli/live/console.h"
#include "cli/live/ring.h"
#include "tests/live/testing.h"

enum { RATE = 48000, ITEMS = 30000 };

static void count_into(void *ring) {
  for (int i = 0; i < ITEMS; i += 3)
    while (!ring_write(ring, (int[]){i, i + 1, i + 2}, 3)) sched_yield();
}

TEST(a_ring_keeps_order_between_threads) {
  Ring ring;
  uv_thread_t writer;
  int items[2049];
  assert_true(ring_create(&ring, sizeof(int), 2000));
  assert_false(ring_write(&ring, items, COUNT_OF(items)));
  assert_int_equal(uv_thread_create(&writer, count_into, &ring), 0);
  for (int next = 0; next < ITEMS;) {
    const size_t count = ring_read(&ring, items, 7);
    for (size_t i = 0; i < count; i++) assert_int_equal(items[i], next++);
  }
  uv_thread_join(&writer);
  assert_int_equal(ring_read(&ring, items, 1), 0);
  ring_destroy(&ring);
}

static double limited(Limiter *limiter, double sample) {
  limiter_process(limiter, &sample, 1, 1);
  return sample;
}

static double tone(double hz, int frame) { return sin(2 * M_PI * hz * frame / RATE); }

TEST(the_limiter_leaves_full_scale_alone_before_and_after_a_peak) {
  Limiter limiter = limiter_create(RATE);
  for (int i = 0; i < 1000; i++) assert_near(limited(&limiter, tone(1000, i)), tone(1000, i), 0);
  assert_near(limited(&limiter, -10), -1, 0);
  for (int i = 0; i < RATE / 2; i++) limited(&limiter, 0);  // 20 dB take a third of a second
  for (int i = 0; i < 1000; i++) assert_near(limited(&limiter, tone(1000, i)), tone(1000, i), 0);
}

TEST(the_limiter_soon_forgets_any_peak) {
  const double peaks[] = {1e3, 1e12, 1e30, 1e308};
  for (size_t p = 0; p < COUNT_OF(peaks); p++) {
    Limiter limiter = limiter_create(RATE);
    double before = limited(&limiter, peaks[p]) / peaks[p];
    for (int i = 0; i < RATE * 6 / 10; i++) {
      const double now = limited(&limiter, 1);
      assert_near(now, before, 1e-3);  // with no click
      before = now;
    }
    assert_near(before, 1, 0);
  }
}

TEST(the_limiter_scales_a_loud_bass_without_bending_it) {
  Limiter limiter = limiter_create(RATE);
  for (int i = 0; i < RATE; i++) {
    double frame[] = {4 * tone(23, i), 0.4};
    limiter_process(&limiter, frame, 2, 1);
    assert_near(frame[0], 0, 1);
    if (i < RATE / 10) continue;
    assert_near(frame[0], tone(23, i), 1e-4);
    assert_near(frame[1], 0.1, 1e-4);
  }
}

TEST(the_limiter_lets_nothing_wild_through) {
  const double samples[] = {NAN, INFINITY, -INFINITY, 1.0000001, 1e308, -1e308, 0.5};
  Limiter limiter = limiter_create(RATE);
  for (size_t i = 0; i < COUNT_OF(samples); i++) assert_near(limited(&limiter, samples[i]), 0, 1);
}

static const char *drawn(int columns) {
  static char line[400];
  const Console console = {.levels = {-15, -45}};
  const Readout readout = {.load = 0.12, .dropouts = 3, .unconverged = 45};
  line[0] = 0;
  FILE *stream = fmemopen(line, sizeof line, "w");
  console_draw(&console, &readout, columns, stream);
  fclose(stream);
  return line;
}

TEST(the_status_line_fits_any_terminal) {
  assert_string_equal(drawn(200),
                      "L ============.... R ====............  -15 dB  cpu 12%  dropouts 3  "
                      "unconverged 45");
  for (int columns = 1; columns < 100; columns++)
    assert_in_range(strlen(drawn(columns)), 0, columns - 1);
}

TEST(without_a_terminal_counts_are_told_when_they_rise) {
  char text[400] = "";
  Report report = {.stream = fmemopen(text, sizeof text, "w")};
  Console console = console_create(&report);
  console_show(&console, &(Readout){.seconds = 1});
  console_show(&console, &(Readout){.seconds = 2, .dropouts = 1});
  console_show(&console, &(Readout){.seconds = 3, .dropouts = 2, .unconverged = 7});
  console_show(&console, &(Readout){.seconds = 4, .dropouts = 2, .unconverged = 9});
  console_destroy(&console);
  fclose(report.stream);
  assert_string_equal(text,
                      "instanter: after 2.0 s: dropouts 1, unconverged samples 0\n"
                      "instanter: after 4.0 s: dropouts 2, unconverged samples 9\n");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_ring_keeps_order_between_threads),
      cmocka_unit_test(the_limiter_leaves_full_scale_alone_before_and_after_a_peak),
      cmocka_unit_test(the_limiter_soon_forgets_any_peak),
      cmocka_unit_test(the_limiter_scales_a_loud_bass_without_bending_it),
      cmocka_unit_test(the_limiter_lets_nothing_wild_through),
      cmocka_unit_test(the_status_line_fits_any_terminal),
      cmocka_unit_test(without_a_terminal_counts_are_told_when_they_rise),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
