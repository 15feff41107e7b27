// Plugins in jalv, on a JACK server, played by MIDI and edited as they run.
#include <jack/jack.h>
#include <jack/midiport.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

#include "tests/live/jack/studio.h"
#include "tests/live/testing.h"

#define SYNTH(level) "return midi(2, function(freq, gate) return " level " * gate * sine(freq) end)"

static struct {
  jack_client_t *client;
  jack_port_t *port;
  atomic_uint message;  // its three bytes, the status lowest; 0 once it is sent
} keys;

static int send_message(jack_nframes_t frames, void *context) {
  (void)context;
  void *buffer = jack_port_get_buffer(keys.port, frames);
  jack_midi_clear_buffer(buffer);
  const unsigned message = atomic_exchange(&keys.message, 0);
  const jack_midi_data_t bytes[] = {message & 0xFF, message >> 8 & 0xFF, message >> 16 & 0xFF};
  if (message) jack_midi_event_write(buffer, frames / 2, bytes, sizeof bytes);
  return 0;
}

static void keys_open(void) {
  keys.client = jack_client_open("keys", JackNoStartServer, NULL);
  require(keys.client, "connect to jackd");
  keys.port = jack_port_register(keys.client, "out", JACK_DEFAULT_MIDI_TYPE, JackPortIsOutput, 0);
  jack_set_process_callback(keys.client, send_message, NULL);
  require(keys.port && jack_activate(keys.client) == 0, "activate a JACK client");
}

static void press(unsigned key, unsigned velocity) {
  keys.message = 0x90 | key << 8 | velocity << 16;
  AWAIT(keys.message == 0);
}

static void connect_when_ready(const char *from, const char *to) {
  bool connected = false;
  AWAIT((connected = studio_connect(from, to)));
  require(connected, "connect jalv");
}

// A track of its own, on the studio's channel of that number, from 0.
static pid_t start_track(const char *plugin, int channel) {
  char name[8], log[16], port[32], input[16];
  snprintf(name, sizeof name, "track%d", channel);
  snprintf(log, sizeof log, "%s.log", name);
  const pid_t host =
      start(log, "env LV2_PATH=\"$PWD:/usr/lib/lv2\" jalv -i -n %s urn:test:%s", name, plugin);
  snprintf(port, sizeof port, "%s:midi_in", name);
  connect_when_ready("keys:out", port);
  snprintf(port, sizeof port, "%s:audio_out_1", name);
  snprintf(input, sizeof input, "studio:in%d", channel + 1);
  connect_when_ready(port, input);
  return host;
}

static void three_tracks_play_and_the_live_ones_follow_a_save(void **state) {
  (void)state;
  write_file("synth.lua", SYNTH("0.25"));
  assert_int_equal(shell("export CFLAGS=-O0; build() { \"$INSTANTER\" plugin synth.lua \"$@\"; }\n"
                         "build -o fixed.lv2 --uri urn:test:fixed --rate %d 2>log &&"
                         "build -o live.lv2 --uri urn:test:live --live 2>log",
                         STUDIO_RATE),
                   0);
  const pid_t hosts[] = {start_track("fixed", 0), start_track("live", 1), start_track("live", 2)};
  studio_wait(0.05);
  press(69, 100);
  for (int channel = 0; channel < 3; channel++) assert_true(studio_hears(channel, 440, 0.25));

  write_file("synth.lua", SYNTH("0.5"));
  for (int channel = 0; channel < 3; channel++)
    assert_true(studio_hears(channel, 440, channel ? 0.5 : 0.25));
  write_file("synth.lua", "\n" SYNTH("+"));
  assert_true(await_in_log("track1.log", "synth.lua:2", 1));
  assert_true(studio_hears(1, 440, 0.5));

  press(69, 0);
  for (int channel = 0; channel < 3; channel++) assert_true(studio_hears(channel, 440, 0));
  for (int channel = 0; channel < 3; channel++)
    assert_int_equal(finish(hosts[channel], SIGTERM), 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(three_tracks_play_and_the_live_ones_follow_a_save),
  };
  workbench_open();
  studio_open();
  keys_open();
  const int failures = cmocka_run_group_tests(tests, NULL, NULL);
  jack_client_close(keys.client);
  studio_close();
  return failures;
}
