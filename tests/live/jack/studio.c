#include "tests/live/jack/studio.h"

#include <complex.h>
#include <fcntl.h>
#include <jack/jack.h>
#include <math.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>
#include <uv.h>

enum { MOST_FRAMES = 300 * STUDIO_RATE, WINDOW = 4800 };

// A fixed name: a server that is killed keeps one of eight places until another of its name comes.
#define SERVER "instanter-test"

static struct {
  bool real_time;
  pid_t server;
  jack_client_t *client;
  jack_port_t *inputs[STUDIO_CHANNELS], *tone;
  atomic_size_t frames;
  float channels[STUDIO_CHANNELS][MOST_FRAMES];
  double times[MOST_FRAMES / STUDIO_PERIOD];
} studio;

static int process(jack_nframes_t count, void *context) {
  (void)context;
  const size_t at = studio.frames;
  if (at + count > MOST_FRAMES) return 0;
  for (int c = 0; c < STUDIO_CHANNELS; c++)
    memcpy(studio.channels[c] + at, jack_port_get_buffer(studio.inputs[c], count),
           count * sizeof(float));
  float *tone = jack_port_get_buffer(studio.tone, count);
  for (size_t i = 0; i < count; i++)
    tone[i] = (float)(STUDIO_TONE_LEVEL *
                      sin(2 * M_PI * STUDIO_TONE_HZ * (double)(at + i) / STUDIO_RATE));
  studio.times[at / STUDIO_PERIOD] = seconds_now();
  studio.frames = at + count;
  return 0;
}

// Servers share a registry, and those that start or stop together break each other. So test
// programs take turns, by a lock that each holds until it exits.
static void await_turn(void) {
  char path[64];
  snprintf(path, sizeof path, "/tmp/" SERVER "-%u.lock", getuid());
  const int lock = open(path, O_RDONLY | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0600);
  require(lock >= 0 && flock(lock, LOCK_EX) == 0, "take the lock on JACK");
}

static void ignore(const char *message) { (void)message; }

// By the library, since JACK 1.9.22 and later come without jack_lsp and its like.
static bool server_answers(void) {
  jack_client_t *probe = jack_client_open("probe", JackNoStartServer, NULL);
  const bool answers = probe && jack_port_by_name(probe, "system:playback_1");
  if (probe) jack_client_close(probe);
  return answers;
}

pid_t studio_start_server(void) {
  const pid_t server =
      start("jackd.log", "jackd -n " SERVER " %s -S -t 2000 -d dummy -r %d -p %d",
            studio.real_time ? "--realtime" : "--no-realtime", STUDIO_RATE, STUDIO_PERIOD);
  bool answers = false;
  AWAIT((answers = server_answers())) uv_sleep(20);
  if (!answers) fputs(read_log("jackd.log"), stderr);
  require(answers, "start jackd");
  return server;
}

// jackd can hang on its way out if a client has died. Then it is killed, and its place is freed by
// starting and stopping another.
void studio_stop_server(pid_t server) {
  for (int tries = 3; finish_within(server, SIGTERM, 3) != 0 && --tries;)
    server = studio_start_server();
  shell("rm -f /dev/shm/jack_sem.%u_" SERVER "_*", getuid());
}

// libjack is not instrumented, so ThreadSanitizer cannot see how its rings are ordered.
const char *__tsan_default_suppressions(void);
const char *__tsan_default_suppressions(void) { return "race:jack_ringbuffer_\n"; }

static jack_port_t *add_port(const char *name, unsigned long flags) {
  jack_port_t *port = jack_port_register(studio.client, name, JACK_DEFAULT_AUDIO_TYPE, flags, 0);
  require(port, "register a JACK port");
  return port;
}

void studio_ask_for_real_time(void) { studio.real_time = true; }

void studio_open(void) {
  await_turn();
  setenv("JACK_DEFAULT_SERVER", SERVER, 1);
  jack_set_error_function(ignore);
  jack_set_info_function(ignore);
  studio.server = studio_start_server();
  studio.client = jack_client_open("studio", JackNoStartServer, NULL);
  require(studio.client, "connect to jackd");
  for (int c = 0; c < STUDIO_CHANNELS; c++)
    studio.inputs[c] = add_port((char[]){'i', 'n', (char)('1' + c), 0}, JackPortIsInput);
  studio.tone = add_port("tone", JackPortIsOutput);
  jack_set_process_callback(studio.client, process, NULL);
  require(jack_activate(studio.client) == 0, "activate a JACK client");
}

void studio_close(void) {
  jack_client_close(studio.client);
  studio_stop_server(studio.server);
}

bool studio_has_port(const char *pattern) {
  const char **ports = jack_get_ports(studio.client, pattern, NULL, 0);
  const bool found = ports && ports[0];
  jack_free((void *)ports);
  return found;
}

bool studio_connect(const char *from, const char *to) {
  return jack_connect(studio.client, from, to) == 0;
}

size_t studio_frames(void) { return studio.frames; }
const float *studio_channel(int channel) { return studio.channels[channel]; }
double studio_time_of(size_t frame) { return studio.times[frame / STUDIO_PERIOD]; }

// Through a Hann window, whose mean is one half.
static double latest_amplitude(int channel, double hz) {
  const size_t end = studio.frames;
  if (end < WINDOW) return NAN;
  const float *x = studio.channels[channel] + end - WINDOW;
  double complex sum = 0;
  for (int i = 0; i < WINDOW; i++)
    sum += x[i] * (1 - cos(2 * M_PI * i / WINDOW)) * cexp(-2 * M_PI * hz * i / STUDIO_RATE * I);
  return hz == 0 ? creal(sum) / WINDOW : 2 * cabs(sum) / WINDOW;
}

bool studio_hears(int channel, double hz, double amplitude) {
  double heard = NAN;
  AWAIT(fabs((heard = latest_amplitude(channel, hz)) - amplitude) < 0.002) studio_wait(0.01);
  if (fabs(heard - amplitude) < 0.002) return true;
  fprintf(stderr, "heard %g at %g Hz, not %g; the log:\n%s", heard, hz, amplitude, read_log("log"));
  return false;
}

void studio_wait(double seconds) {
  const size_t end = studio.frames + (size_t)(seconds * STUDIO_RATE);
  AWAIT(studio.frames >= end);
}

pid_t studio_play(const char *arguments) {
  finish_all_but(studio.server);  // a test that failed has left its program playing
  const pid_t process = start("log", PLAY "%s", arguments);
  require(await_in_log("log", "playing on 'studio'", 1), "play");
  return process;
}
