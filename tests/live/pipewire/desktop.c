#include "tests/live/pipewire/desktop.h"

#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>
#include <uv.h>

enum { RATE = 48000, WINDOW = RATE / 4, HEADER = 4096 };

static void set_path(const char *variable, const char *prefix, const char *name) {
  char folder[256], value[512];
  require(getcwd(folder, sizeof folder), "find the scratch folder");
  snprintf(value, sizeof value, "%s%s/%s", prefix, folder, name);
  setenv(variable, value, 1);
}

static void await_success(const char *command) {
  bool done = false;
  AWAIT((done = shell("{ %s; } >/dev/null 2>&1", command) == 0)) uv_sleep(20);
  require(done, command);
}

static void add_sink(const char *name) {
  require(shell("pw-cli create-node adapter '{ factory.name=support.null-audio-sink node.name=%s "
                "node.description=%s media.class=Audio/Sink audio.position=[FL FR] "
                "object.linger=true }' >/dev/null",
                name, name) == 0,
          "add a sink");
}

static void set_default(const char *role, const char *node) {
  char command[512];
  snprintf(command, sizeof command,
           "pw-metadata 0 default.configured.audio.%s '{\"name\":\"%s\"}' Spa:String:JSON && "
           "pw-metadata 0 default.audio.%s | grep -q %s",
           role, node, role, node);
  await_success(command);
}

pid_t desktop_open(void) {
  write_file("alsa.conf", "pcm.default { type pipewire }\n");
  set_path("XDG_CONFIG_HOME", "", "config");
  set_path("XDG_STATE_HOME", "", "state");
  set_path("DBUS_SESSION_BUS_ADDRESS", "unix:path=", "bus");
  set_path("DBUS_SYSTEM_BUS_ADDRESS", "unix:path=", "bus");
  unsetenv("DISPLAY");
  setenv("LSAN_OPTIONS", "detect_leaks=0", 1);  // PipeWire leaks, and is unloaded before that shows
  start("dbus.log", "dbus-daemon --session --nofork --address=\"$DBUS_SESSION_BUS_ADDRESS\"");
  await_success("test -S bus");
  const pid_t server = start("pipewire.log", "pipewire");
  await_success("test -S pipewire-0");
  start("wireplumber.log", "wireplumber");
  add_sink("speakers");
  add_sink("room");
  set_default("sink", "speakers");
  desktop_set_source("room");
  require(shell("sox -n -r %d -c 2 -b 16 -D tone.wav synth 1 sine %g vol %g repeat 200", RATE,
                ROOM_HZ, ROOM_LEVEL) == 0,
          "make a tone");
  start("room.log", "pw-play --target room tone.wav");
  return server;
}

void desktop_set(const char *setting, int value) {
  require(shell("pw-metadata -n settings 0 %s %d >/dev/null", setting, value) == 0, "set PipeWire");
}

void desktop_set_source(const char *node) { set_default("source", node); }

// A sine obeys x[n] = 2·cos(w)·x[n − 1] − x[n − 2], and any break in it does not.
static bool ends_with_sine(const char *path, double hz, double amplitude) {
  static float x[WINDOW][2];
  FILE *file = fopen(path, "rb");
  if (!file) return false;
  fseek(file, 0, SEEK_END);
  const long start = ftell(file) - (long)sizeof x;
  const bool whole = start > HEADER && fseek(file, start, SEEK_SET) == 0 &&
                     fread(x, sizeof *x, WINDOW, file) == WINDOW;
  fclose(file);
  double power = 0, peak = 0, worst = 0;
  for (int i = 2; whole && i < WINDOW; i++) {
    worst = fmax(worst, fabs(x[i][0] - 2 * cos(2 * M_PI * hz / RATE) * x[i - 1][0] + x[i - 2][0]));
    peak = fmax(peak, x[i][0]);
    power += x[i][0] * x[i][0] / WINDOW;
  }
  return whole && worst < 1e-3 && peak < 1.01 * amplitude && sqrt(2 * power) > 0.99 * amplitude;
}

bool desktop_hears(double hz, double amplitude) {
  remove("heard.wav");
  const pid_t recorder = start("record.log",
                               "pw-record -P stream.capture.sink=true --target speakers --format "
                               "f32 --rate %d --latency 100ms heard.wav",
                               RATE);
  bool heard = false;
  AWAIT((heard = ends_with_sine("heard.wav", hz, amplitude))) uv_sleep(20);
  finish(recorder, SIGTERM);
  if (!heard)
    fprintf(stderr, "no steady %g at %g Hz; the log:\n%s", amplitude, hz, read_log("log"));
  return heard;
}
