// Which voice plays which note. The patches put each voice's key on a channel of its own.
#include "cli/midi/message.h"
#include "cli/patch/loader.h"
#include "tests/live/testing.h"
#include "tests/live/workbench.h"

enum { CHANNELS = 4, FRAMES = 4800, PEDAL = 64 };

#define KEY "69 + 12 * log(freq / 440) / log(2)"

static Instanter *engine;
static double out[CHANNELS][FRAMES];

static void run(void) {
  instanter_process_double(engine, NULL, 0, (double *[]){out[0], out[1], out[2], out[3]}, CHANNELS,
                           FRAMES);
}

static void load(void) { assert_true(instanter_load(engine, "patch.lua")); }

static void load_voices(int voices, const char *signal) {
  write_file("patch.lua",
             "local out, n = { 0, 0, 0, 0 }, 0\n"
             "midi(%d, function(freq, gate, velocity) n = n + 1; out[n] = %s; return gate end)\n"
             "return out",
             voices, signal);
  load();
}

static void receive(uint8_t status, uint8_t first, uint8_t second) {
  assert_true(instanter_midi(engine, (unsigned char[]){status, first, second}, 3, 0));
}

static void press(uint8_t key) { receive(MIDI_NOTE_ON, key, 100); }
static void lift(uint8_t key) { receive(MIDI_NOTE_OFF, key, 0); }
static void turn(uint8_t controller, uint8_t value) { receive(MIDI_CONTROLLER, controller, value); }

#define assert_channels(...)                                                       \
  do {                                                                             \
    run();                                                                         \
    for (int c = 0; c < CHANNELS; c++)                                             \
      assert_near(out[c][FRAMES - 1], ((double[CHANNELS]){__VA_ARGS__})[c], 1e-9); \
  } while (0)

TEST(a_new_note_takes_the_voice_that_has_been_free_longest) {
  load_voices(3, "gate * (" KEY ")");
  press(60), press(64);
  assert_channels(60, 64);
  lift(64);
  receive(MIDI_NOTE_ON, 60, 0);
  assert_channels(0);
  press(70), press(71);
  assert_channels(0, 71, 70);
}

TEST(the_pedal_holds_notes_and_they_are_stolen_first) {
  load_voices(3, "gate * (" KEY ")");
  press(60), press(62), press(64), turn(PEDAL, 127), lift(62), lift(64);
  assert_channels(60, 62, 64);
  press(65);
  assert_channels(60, 65, 64);
  turn(PEDAL, 0);
  assert_channels(60, 65);
  turn(123, 0);
  assert_channels(0);
}

TEST(a_stolen_voice_starts_again_and_ignores_its_old_key) {
  load_voices(2, "gate * (" KEY ")");
  press(60), press(62);
  assert_channels(60, 62);
  press(64), lift(60);
  assert_channels(64, 62);
  assert_near(out[0][0], 0, 0);
  assert_near(out[0][1], 64, 1e-9);
  assert_near(out[1][0], 62, 1e-9);
}

TEST(a_lone_voice_returns_to_the_key_still_down) {
  load_voices(1, "gate * (" KEY ")");
  press(60), press(62), press(67);
  assert_channels(67);
  lift(67);
  assert_channels(62);
  assert_near(out[0][0], 62, 1e-9);
  lift(60), lift(62);
  assert_channels(0);
}

TEST(each_channel_bends_by_its_own_range) {
  load_voices(2, KEY);
  press(60), receive(MIDI_NOTE_ON + 1, 60, 1), receive(MIDI_BEND, 127, 127);
  assert_channels(62, 60);
  turn(101, 0), turn(100, 0), turn(6, 12), receive(MIDI_BEND, 0, 32);
  assert_channels(54, 60);
  turn(121, 0);
  assert_channels(60, 60);
}

TEST(held_notes_outlive_a_change_of_voices) {
  load_voices(3, "gate");
  press(60), press(62), press(64), lift(60);
  assert_channels(0, 1, 1);
  load_voices(3, "gate * velocity * 127");
  assert_channels(0, 100, 100);
  load_voices(2, "gate * (" KEY ")");
  assert_channels(64, 62);
  load_voices(1, "gate * (" KEY ")");
  assert_channels(64);
  load_voices(4, "gate * (" KEY ")");
  assert_channels(64, 62);
  lift(64);
  assert_channels(0, 62);
}

TEST(held_notes_keep_their_voices_when_a_pool_is_added_above) {
  load_voices(3, "gate * (" KEY ")");
  press(60), press(64), press(67);
  assert_channels(60, 64, 67);
  write_file("patch.lua",
             "local out, n = { 0, 0, 0, midi(2, function(_, gate) return gate end) }, 0\n"
             "midi(3, function(freq, gate) n = n + 1; out[n] = gate * (%s); return gate end)\n"
             "return out",
             KEY);
  load();
  assert_channels(60, 64, 67, 2);
}

TEST(pools_layer_or_split_by_channel_and_knobs_span_their_range) {
  write_file("patch.lua",
             "local function held(_, gate) return gate end\n"
             "return midi(4, held), midi(4, held, { channel = 2 }),\n"
             "  param('a', 5, { min = 2, max = 10, cc = 7 }), param('b', 0.5, { cc = 1 })");
  load();
  press(60), receive(MIDI_NOTE_ON + 1, 60, 1);
  assert_channels(2, 1, 5, 0.5);
  turn(7, 127), turn(1, 0);
  assert_channels(2, 1, 10, 0);
  turn(7, 0), turn(1, 127);
  assert_channels(2, 1, 2, 1);
}

TEST(notes_that_overlap_on_one_key_each_last_their_length) {
  load_voices(3, "gate * velocity * 127");
  receive(MIDI_NOTE_ON, 60, 10), receive(MIDI_NOTE_ON, 60, 20);
  assert_channels(10, 20);
  lift(60);
  assert_channels(0, 20);
  lift(60);
  assert_channels(0);
  turn(PEDAL, 127), receive(MIDI_NOTE_ON, 60, 30), lift(60), receive(MIDI_NOTE_ON, 60, 40);
  assert_channels(40);
}

TEST(all_notes_off_leaves_what_the_pedal_holds) {
  load_voices(3, "gate");
  press(60), turn(PEDAL, 127), lift(60), press(62), turn(123, 0);
  assert_channels(1, 1);
  turn(PEDAL, 0);
  assert_channels(0);
  press(60), turn(PEDAL, 127), turn(120, 0);
  assert_channels(0);
}

TEST(tuning_moves_the_notes_that_sound_and_outlives_a_reset) {
  load_voices(2, KEY);
  press(60), receive(MIDI_NOTE_ON + 1, 60, 1), turn(101, 0), turn(100, 2), turn(6, 64 - 12);
  assert_channels(48, 60);
  turn(100, 1), turn(6, 96), turn(38, 64);
  assert_channels(48.5 + 64 / 8192.0, 60);
  turn(121, 0), turn(6, 0);
  assert_channels(48.5 + 64 / 8192.0, 60);
}

TEST(a_gate_opens_on_its_own_pitch_however_short_the_note) {
  load_voices(1, "gate * (" KEY ")");
  press(48), lift(48);
  assert_channels(0);
  receive(MIDI_BEND, 0, 80), receive(MIDI_BEND, 0, 64), press(69), lift(69);
  assert_channels(0);
  assert_near(out[0][0], 69, 1e-9);
  assert_near(out[0][1], 0, 0);
}

TEST(a_knob_on_a_log_scale_moves_in_equal_ratios) {
  write_file("patch.lua",
             "return param('f', 50, { min = 20, max = 2000, cc = 1, scale = 'log' }), 0");
  load();
  turn(1, 127);
  assert_channels(2000);
  turn(1, 32);
  assert_channels(20 * pow(100, 32 / 127.0));
}

TEST(more_notes_than_can_be_held_end_the_oldest) {
  load_voices(2, "gate");
  for (int i = 0; i < 3000; i++) press(60);
  assert_channels(1, 1);
  for (int i = 0; i < 2047; i++) lift(60);
  assert_channels(0, 1);
}

static int set_up(void **state) {
  (void)state;
  engine = host_create(loader_create(BACKEND_INTERPRETER, &(Report){.stream = stderr}),
                       (PlayerOptions){.rate = 48000, .fade = DEFAULT_FADE}, false);
  return !engine;
}

static int tear_down(void **state) {
  (void)state;
  instanter_destroy(engine);
  return 0;
}

#define AFRESH(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void) {
  const struct CMUnitTest tests[] = {
      AFRESH(a_new_note_takes_the_voice_that_has_been_free_longest),
      AFRESH(the_pedal_holds_notes_and_they_are_stolen_first),
      AFRESH(a_stolen_voice_starts_again_and_ignores_its_old_key),
      AFRESH(a_lone_voice_returns_to_the_key_still_down),
      AFRESH(each_channel_bends_by_its_own_range),
      AFRESH(held_notes_outlive_a_change_of_voices),
      AFRESH(held_notes_keep_their_voices_when_a_pool_is_added_above),
      AFRESH(pools_layer_or_split_by_channel_and_knobs_span_their_range),
      AFRESH(notes_that_overlap_on_one_key_each_last_their_length),
      AFRESH(all_notes_off_leaves_what_the_pedal_holds),
      AFRESH(tuning_moves_the_notes_that_sound_and_outlives_a_reset),
      AFRESH(a_gate_opens_on_its_own_pitch_however_short_the_note),
      AFRESH(a_knob_on_a_log_scale_moves_in_equal_ratios),
      AFRESH(more_notes_than_can_be_held_end_the_oldest),
  };
  workbench_open();
  return cmocka_run_group_tests(tests, NULL, NULL);
}
