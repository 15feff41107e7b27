// MIDI and OSC from other programs, as heard through PortAudio.
#include <lo/lo.h>
#include <math.h>
#include <rtmidi_c.h>
#include <signal.h>
#include <string.h>

#include "tests/live/jack/studio.h"
#include "tests/live/testing.h"

#define SYNTH(voices)                                                     \
  "return midi(" #voices                                                  \
  ", function(freq, gate, velocity) return gate * velocity * sine(freq) " \
  "/ 4 end), param('knob', 0.1, { min = 0, max = 0.5, cc = 74 })"

static RtMidiOutPtr keys;

static void send_midi(uint8_t status, uint8_t first, uint8_t second) {
  rtmidi_out_send_message(keys, (const unsigned char[]){status, first, second}, 3);
  assert_true(keys->ok);
}

TEST(notes_pedal_bend_and_knob_are_heard) {
  write_file("patch.lua", SYNTH(4));
  const pid_t player = studio_play("patch.lua --midi KEYS");
  send_midi(0x90, 69, 127);
  send_midi(0x90, 81, 64);
  assert_true(studio_hears(0, 440, 0.25) && studio_hears(0, 880, 0.25 * 64 / 127));

  send_midi(0x80, 69, 0);
  send_midi(0xB0, 64, 127);
  send_midi(0x80, 81, 0);
  send_midi(0xE0, 0, 0);
  const double bent = 880 * exp2(-2.0 / 12);
  assert_true(studio_hears(0, bent, 0.25 * 64 / 127) && studio_hears(0, bent / 2, 0));

  write_file("patch.lua", SYNTH(1));  // the pedalled note was on the second voice
  assert_true(await_in_log("log", "reloaded in", 1));
  studio_wait(0.2);
  assert_true(studio_hears(0, bent, 0.25 * 64 / 127));

  send_midi(0xB0, 64, 0);
  send_midi(0xB0, 74, 127);
  assert_true(studio_hears(0, bent, 0) && studio_hears(1, 0, 0.5));
  assert_int_equal(finish(player, SIGINT), 0);
}

TEST(an_edit_that_wants_midi_takes_the_first_port) {
  write_file("patch.lua", "return 0");
  const pid_t player = studio_play("patch.lua");
  assert_int_equal(count_in_log("log", "MIDI"), 0);
  write_file("patch.lua", SYNTH(2));
  assert_true(await_in_log("log", "MIDI from 'keys:out'", 1));
  send_midi(0x95, 57, 127);
  assert_true(studio_hears(0, 220, 0.25));
  assert_int_equal(finish(player, SIGINT), 0);
}

TEST(others_connect_to_a_virtual_port) {
  write_file("patch.lua", SYNTH(2));
  const pid_t player = studio_play("patch.lua --midi virtual");
  assert_true(studio_connect("keys:out", "instanter-midi:in"));
  studio_wait(0.05);  // a connection takes effect with the next period
  send_midi(0x90, 69, 127);
  assert_true(studio_hears(0, 440, 0.25));
  assert_int_equal(finish(player, SIGINT), 0);
}

static void send_bundle(const char *port) {
  lo_address address = lo_address_new("127.0.0.1", port);
  lo_message left = lo_message_new(), right = lo_message_new();
  lo_message_add_double(left, -0.4);
  lo_message_add_float(right, 0.7F);
  lo_bundle bundle = lo_bundle_new(LO_TT_IMMEDIATE);
  lo_bundle_add_message(bundle, "/left", left);
  lo_bundle_add_message(bundle, "/mix/right", right);
  assert_true(lo_send_bundle(address, bundle) > 0);
  lo_bundle_free_recursive(bundle);
  lo_address_free(address);
}

TEST(osc_sets_params_even_while_a_load_hangs) {
  const char *params = "return param('left', 0), param('mix/right', 0)";
  write_file("patch.lua", "%s", params);
  const pid_t player = studio_play("patch.lua --osc 0 --set left=0.2");
  char port[8] = "";
  assert_int_equal(sscanf(read_log("log"), "instanter: OSC on 127.0.0.1, port %7s", port), 1);
  assert_true(studio_hears(0, 0, 0.2));

  assert_int_equal(shell("oscsend 127.0.0.1 %s /lefd f 1", port), 0);
  assert_int_equal(shell("oscsend 127.0.0.1 %s /left s loud", port), 0);
  assert_int_equal(shell("oscsend 127.0.0.1 %s /left f 0.6", port), 0);
  assert_true(studio_hears(0, 0, 0.6));
  assert_int_equal(count_in_log("log", "did you mean '/left'?"), 1);
  assert_int_equal(count_in_log("log", "/left needs a number"), 1);

  write_file("patch.lua", "%s, 0.1", params);
  assert_true(studio_hears(2, 0, 0.1) && studio_hears(0, 0, 0.6));  // not --set's value again

  write_file("patch.lua", "while true do end");
  studio_wait(0.05);
  send_bundle(port);
  assert_true(studio_hears(0, 0, -0.4) && studio_hears(1, 0, 0.7));

  assert_int_equal(finish(start("second", PLAY "patch.lua --osc %s", port), 0), 1);
  assert_int_equal(count_in_log("second", "address already in use"), 1);
  assert_int_equal(finish(player, SIGINT), 0);
}

TEST(devices_and_ports_are_listed) {
  assert_int_equal(finish(start("log", "\"$INSTANTER\" devices"), 0), 0);
  assert_int_equal(count_in_log("log", "1 in, 3 out, 48000 Hz"), 1);
  assert_int_equal(count_in_log("log", "  keys:out\n"), 1);

  write_file("patch.lua", "return 0");
  assert_int_equal(finish(start("log", "\"$INSTANTER\" patch.lua --device attic"), 0), 1);
  assert_int_equal(count_in_log("log", "'attic'") + count_in_log("log", "  studio\n"), 2);
  assert_int_equal(finish(start("log", PLAY "patch.lua --midi organ"), 0), 1);
  assert_int_equal(count_in_log("log", "'organ'") + count_in_log("log", "  keys:out\n"), 2);
  assert_int_equal(finish(start("log", PLAY "patch.lua --rate 44100"), 0), 1);
  assert_int_equal(count_in_log("log", "its own rate is 48000 Hz"), 1);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(notes_pedal_bend_and_knob_are_heard),
      cmocka_unit_test(an_edit_that_wants_midi_takes_the_first_port),
      cmocka_unit_test(others_connect_to_a_virtual_port),
      cmocka_unit_test(osc_sets_params_even_while_a_load_hangs),
      cmocka_unit_test(devices_and_ports_are_listed),
  };
  workbench_open();
  studio_open();
  keys = rtmidi_out_create(RTMIDI_API_UNIX_JACK, "keys");
  rtmidi_open_virtual_port(keys, "out");
  const int failures = cmocka_run_group_tests(tests, NULL, NULL);
  rtmidi_out_free(keys);
  studio_close();
  return failures;
}
