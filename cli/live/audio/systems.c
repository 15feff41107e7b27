#include "cli/live/audio/systems.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/live/driver.h"

// Declares a pointer to a library's function, which is NULL if the library is absent.
// NOLINTBEGIN(bugprone-macro-parentheses)
#define BORROW(Result, name, parameters) \
  Result(*name) parameters = (Result(*) parameters)driver_function(#name)
// NOLINTEND(bugprone-macro-parentheses)

// From the two libraries' headers.
enum {
  ALSA_NONBLOCK = 1,
  JACK_NO_START_SERVER = 1,
  JACK_PORT_IS_INPUT = 1,
  JACK_PORT_IS_OUTPUT = 2,
  JACK_PLAYBACK_LATENCY = 1,
};

static bool pcm_is_busy(const char *name, bool input) {
  BORROW(int, snd_pcm_open, (void **, const char *, int, int));
  BORROW(int, snd_pcm_close, (void *));
  void *pcm = NULL;
  const int error = snd_pcm_open(&pcm, name, input, ALSA_NONBLOCK);
  if (!error) snd_pcm_close(pcm);
  return error == -EBUSY;
}

bool alsa_is_busy(const char *name, bool input) {
  BORROW(int, snd_device_name_hint, (int, const char *, void ***));
  BORROW(char *, snd_device_name_get_hint, (const void *, const char *));
  BORROW(int, snd_device_name_free_hint, (void **));
  if (!snd_device_name_hint) return false;

  const char *card = strstr(name, "hw:");  // as in "HDA Intel PCH: ALC892 Analog (hw:0,0)"
  if (card || strcmp(name, "default") == 0) {
    char pcm[64];
    const char *start = card ? card : name;
    snprintf(pcm, sizeof pcm, "%.*s", (int)strcspn(start, ")"), start);
    return pcm_is_busy(pcm, input);
  }
  void **hints = NULL;
  if (snd_device_name_hint(-1, "pcm", &hints) != 0) return false;
  bool busy = false;
  for (void **hint = hints; *hint && !busy; hint++) {
    char *pcm = snd_device_name_get_hint(*hint, "NAME");
    char *description = snd_device_name_get_hint(*hint, "DESC");
    if (pcm && (strcasestr(pcm, name) || (description && strcasestr(description, name))))
      busy = pcm_is_busy(pcm, input);
    free(pcm);
    free(description);
  }
  snd_device_name_free_hint(hints);
  return busy;
}

static bool starts_with(const char *text, const char *start) {
  return strncmp(text, start, strlen(start)) == 0;
}

static bool belongs_to(const char *port, const char *client) {
  return starts_with(port, client) && port[strlen(client)] == ':';
}

// A client of our own, and the names of the audio ports of one direction.
typedef struct {
  void *client;
  const char **ports;
} Probe;

static Probe probe_open(unsigned long direction) {
  BORROW(void *, jack_client_open, (const char *, int, void *, ...));
  BORROW(const char **, jack_get_ports, (void *, const char *, const char *, unsigned long));
  Probe probe = {0};
  if (jack_client_open)
    probe.client = jack_client_open("instanter-probe", JACK_NO_START_SERVER, NULL);
  if (probe.client) probe.ports = jack_get_ports(probe.client, NULL, "audio", direction);
  return probe;
}

static void probe_close(Probe probe) {
  BORROW(void, jack_free, (void *));
  BORROW(int, jack_client_close, (void *));
  if (probe.ports) jack_free((void *)probe.ports);
  if (probe.client) jack_client_close(probe.client);
}

JackSources jack_sources(const char *client) {
  const Probe probe = probe_open(JACK_PORT_IS_OUTPUT);
  JackSources sources = {0};
  for (const char **port = probe.ports; port && *port; port++) {
    if (!belongs_to(*port, client)) continue;
    const char *name = *port + strlen(client) + 1;
    if (starts_with(name, "monitor")) break;
    if (sources.before_monitors++ == 0) sources.captures = starts_with(name, "capture");
  }
  probe_close(probe);
  return sources;
}

uint32_t jack_latency(const char *client) {
  BORROW(uint32_t, jack_get_buffer_size, (void *));
  BORROW(void *, jack_port_by_name, (void *, const char *));
  BORROW(void, jack_port_get_latency_range, (void *, int, uint32_t *));
  const Probe probe = probe_open(JACK_PORT_IS_INPUT);
  const char **name = probe.ports;
  while (name && *name && !belongs_to(*name, client)) name++;
  void *port = name && *name ? jack_port_by_name(probe.client, *name) : NULL;
  uint32_t range[2] = {0};
  if (port) jack_port_get_latency_range(port, JACK_PLAYBACK_LATENCY, range);
  const uint32_t period = probe.client ? jack_get_buffer_size(probe.client) : 0;
  probe_close(probe);
  return range[1] > period ? range[1] : period;
}
