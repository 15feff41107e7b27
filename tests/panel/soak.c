// soak [SAVES]: saves a patch over and over while it plays on JACK, with the panel open in
// Chromium. The status is 1 if the sound had a gap or a click, or if memory grew.
//
// The server waits for late clients, so a flaw in what it carries is the program's own. Dropouts
// are told but not judged, since a busy machine wakes even a real-time thread late.
#include <jack/jack.h>
#include <limits.h>
#include <math.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "tests/live/jack/saves.h"
#include "tests/live/jack/studio.h"
#include "tests/panel/client.h"

enum { USUAL_SAVES = 10000, STRETCHES = 10, LOOKS = 10 };

// What the allocator may come to keep. A leak of 130 bytes a save would exceed it.
static const Holdings slack = {.kilobytes = 1024, .descriptors = 0, .mappings = 10};

static struct {
  jack_client_t *client;
  jack_port_t *port;
  atomic_bool judging;
  atomic_long periods, flawed, dropouts;
  float last[2];
} ear;

// A period is longer than a cycle of the tone, so each holds its peak.
static int judge_period(jack_nframes_t frames, void *context) {
  (void)context;
  const float *x = jack_port_get_buffer(ear.port, frames);
  float peak = 0, rough = 0;
  for (jack_nframes_t i = 0; i < frames; i++) {
    peak = fmaxf(peak, fabsf(x[i]));
    rough = fmaxf(rough, fabsf(x[i] - 2 * ear.last[0] + ear.last[1]));
    ear.last[1] = ear.last[0];
    ear.last[0] = x[i];
  }
  if (!ear.judging) return 0;
  ear.periods++;
  ear.flawed += !(rough <= SAVES_ROUGHNESS && fabs(peak - SAVES_LEVEL) <= SAVES_LEVEL_SPREAD);
  return 0;
}

static int count_dropout(void *context) {
  (void)context;
  ear.dropouts++;
  return 0;
}

static void ear_open(void) {
  ear.client = jack_client_open("ear", JackNoStartServer, NULL);
  require(ear.client, "connect to jackd");
  ear.port = jack_port_register(ear.client, "in", JACK_DEFAULT_AUDIO_TYPE, JackPortIsInput, 0);
  jack_set_process_callback(ear.client, judge_period, NULL);
  jack_set_xrun_callback(ear.client, count_dropout, NULL);
  require(ear.port && jack_activate(ear.client) == 0, "activate a JACK client");
  require(studio_connect("instanter:out_0", "ear:in"), "listen to the player");
  studio_wait(0.1);  // past the step of the connection
}

static double seconds_heard(void) { return (double)ear.periods * STUDIO_PERIOD / STUDIO_RATE; }

static long least(long a, long b) { return a < b ? a : b; }

// The least that the player holds during these saves, since a load under way holds more.
static Holdings save_stretch(pid_t player, int from, int count) {
  Holdings floor = {LONG_MAX, LONG_MAX, LONG_MAX};
  for (int i = 1; i <= count; i++) {
    require(save_and_wait(from + i - 1), "get an answer to a save");
    if (i % (count / LOOKS)) continue;
    const Holdings now = holdings_of(player);
    floor =
        (Holdings){least(floor.kilobytes, now.kilobytes), least(floor.descriptors, now.descriptors),
                   least(floor.mappings, now.mappings)};
  }
  printf("%6d saves, %4.0f s: %ld kB, %ld descriptors, %ld mappings, %ld flawed periods\n",
         from + count, seconds_heard(), floor.kilobytes, floor.descriptors, floor.mappings,
         (long)ear.flawed);
  return floor;
}

// The first stretch fills the caches, so growth is counted from the second.
static bool save_without_growth(pid_t player, int saves) {
  Holdings held[STRETCHES];
  for (int i = 0; i < STRETCHES; i++)
    held[i] = save_stretch(player, i * (saves / STRETCHES), saves / STRETCHES);
  const Holdings early = held[1], late = held[STRETCHES - 1];
  return late.kilobytes <= early.kilobytes + slack.kilobytes &&
         late.descriptors <= early.descriptors + slack.descriptors &&
         late.mappings <= early.mappings + slack.mappings;
}

static pid_t open_page(void) {
  const Address address = address_in_log("log");
  const pid_t page = start("page.log", VISITOR " %s/%s/", address.origin, address.token);
  require(await_in_log("page.log", "open", 1), "open the panel in Chromium");
  return page;
}

int main(int count, char **words) {
  const int saves = count > 1 ? (int)strtol(words[1], NULL, 10) : USUAL_SAVES;
  require(saves >= STRETCHES * LOOKS, "soak with fewer than 100 saves");
  setvbuf(stdout, NULL, _IOLBF, 0);
  workbench_open();
  studio_ask_for_real_time();
  studio_open();
  write_file("patch.lua", SAVES_FIRST_PATCH);
  const pid_t player = studio_play("patch.lua --panel");
  const pid_t page = open_page();
  ear_open();
  require(studio_hears(0, SAVES_HZ, SAVES_LEVEL), "hear the tone");

  ear.judging = true;
  ear.dropouts = 0;
  const bool steady = save_without_growth(player, saves);
  ear.judging = false;
  printf("%ld of %ld periods had a gap or a click, with %ld dropouts, and memory %s\n",
         (long)ear.flawed, (long)ear.periods, (long)ear.dropouts, steady ? "did not grow" : "GREW");

  const bool page_is_well = finish(page, SIGTERM) == 0;
  printf("the page: %s", read_log("page.log"));
  const bool ended = finish(player, SIGINT) == 0;
  jack_client_close(ear.client);
  studio_close();
  return !(steady && !ear.flawed && page_is_well && ended);
}
