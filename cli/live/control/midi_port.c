// RtMidi's default does not fall back from ALSA to JACK, so each of its systems is tried by itself.
#include "cli/live/control/midi_port.h"

#include <rtmidi_c.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "cli/live/name_match.h"
#include "engine/base/arena.h"

#define CLIENT "instanter-midi"
#define VIRTUAL "virtual"

enum { RTMIDI_QUEUE = 100, LONGEST_NAME = 512 };

typedef struct {
  const char *name;
  RtMidiInPtr client;
  unsigned number;
} Source;

struct MidiPort {
  Driver *driver;
  Arena arena;
  RtMidiInPtr clients[RTMIDI_API_NUM];  // one for each system that works
  uint32_t client_count;
  LIST(Source) sources;
  const Source *chosen;  // NULL: a virtual port
  bool open;
  Instanter *_Atomic engine;  // atomic, since RtMidi passes the port to its thread unseen
};

// On RtMidi's thread.
static void on_message(double delay, const unsigned char *bytes, size_t size, void *context) {
  (void)delay;
  MidiPort *port = context;
  instanter_midi(port->engine, bytes, size, 0);
}

// Calls that go through the driver

static void list_sources(MidiPort *port, RtMidiInPtr client) {
  const unsigned count = rtmidi_get_port_count(client);
  for (unsigned i = 0; client->ok && i < count; i++) {
    char name[LONGEST_NAME];
    int size = sizeof name;
    if (rtmidi_get_port_name(client, i, name, &size) > 0)
      PUSH(&port->arena, port->sources, (Source){arena_string(&port->arena, name), client, i});
  }
}

static void survey(void *context) {
  MidiPort *port = context;
  enum RtMidiApi systems[RTMIDI_API_NUM];
  const int count = rtmidi_get_compiled_api(systems, RTMIDI_API_NUM);
  for (int i = 0; i < count; i++) {
    RtMidiInPtr client = rtmidi_in_create(systems[i], CLIENT, RTMIDI_QUEUE);
    if (!client->ok) {
      rtmidi_in_free(client);
      continue;
    }
    port->clients[port->client_count++] = client;
    list_sources(port, client);
  }
}

// With no JACK server, RtMidi opens a port that is not there and calls it a success.
static bool is_visible(RtMidiInPtr client) {
  RtMidiOutPtr sender = rtmidi_out_create(rtmidi_in_get_current_api(client), "instanter-probe");
  const bool visible = sender->ok && rtmidi_get_port_count(sender) > 0;
  rtmidi_out_free(sender);
  return visible;
}

static void open_port(void *context) {
  MidiPort *port = context;
  for (uint32_t i = 0; i < port->client_count && !port->open; i++) {
    RtMidiInPtr client = port->clients[i];
    if (port->chosen && port->chosen->client != client) continue;
    rtmidi_in_set_callback(client, on_message, port);
    if (port->chosen)
      rtmidi_open_port(client, port->chosen->number, "in");
    else
      rtmidi_open_virtual_port(client, "in");
    port->open = client->ok && (port->chosen || is_visible(client));
  }
}

static void free_clients(void *context) {
  MidiPort *port = context;
  for (uint32_t i = 0; i < port->client_count; i++) {
    rtmidi_close_port(port->clients[i]);
    rtmidi_in_free(port->clients[i]);
  }
}

// Choosing

static MidiPort *create(Driver *driver) {
  MidiPort *port = calloc(1, sizeof *port);
  if (!port) {
    report_error(driver->report, (Location){0}, "out of memory");
    return NULL;
  }
  port->driver = driver;
  return driver_call(driver, survey, port) ? port : NULL;
}

void midi_port_close(MidiPort *port) {
  if (!port || !driver_call(port->driver, free_clients, port)) return;
  arena_free(&port->arena);
  free(port);
}

static void print_sources(const MidiPort *port, FILE *stream) {
  for (uint32_t i = 0; i < port->sources.count; i++)
    fprintf(stream, "  %s\n", port->sources.items[i].name);
  fprintf(stream, "  %-32s  a port for other programs to connect to\n", VIRTUAL);
}

static bool choose(MidiPort *port, const char *name) {
  if (name && strcmp(name, VIRTUAL) == 0) return true;
  NameMatch match = {.wanted = name};
  for (uint32_t i = 0; i < port->sources.count; i++) {
    const Source *source = &port->sources.items[i];
    if (name)
      name_match_consider(&match, source->name, (int)i);
    else if (!port->chosen && !strstr(source->name, "Through"))  // ALSA's, with nothing behind it
      port->chosen = source;
  }
  if (match.count == 1) port->chosen = &port->sources.items[match.index];
  if (!name || port->chosen) return true;
  report_error(port->driver->report, (Location){0},
               "%s MIDI port is called '%s'; there are:", match.count ? "more than one" : "no",
               name);
  print_sources(port, port->driver->report->stream);
  return false;
}

static void announce(const MidiPort *port, bool asked_for) {
  Report *report = port->driver->report;
  const Location nowhere = {0};
  if (port->open && port->chosen)
    report_note(report, nowhere, "MIDI from '%s'", port->chosen->name);
  else if (port->open)
    report_note(report, nowhere, "MIDI from whatever connects to '" CLIENT ":in'");
  else if (asked_for)
    report_error(report, nowhere, "cannot open the MIDI port '%s'",
                 port->chosen ? port->chosen->name : VIRTUAL);
  else
    report_note(report, nowhere, "warning: the patch takes MIDI, but no port can be opened");
}

MidiPort *midi_port_open(Driver *driver, const char *name, Instanter *engine) {
  MidiPort *port = create(driver);
  if (!port) return NULL;
  port->engine = engine;
  if (choose(port, name) && driver_call(driver, open_port, port)) {
    announce(port, name != NULL);
    if (port->open) return port;
  }
  midi_port_close(port);
  return NULL;
}

bool midi_port_list(Driver *driver, FILE *stream) {
  MidiPort *port = create(driver);
  if (!port) return false;
  fputs("MIDI ports, for --midi:\n", stream);
  print_sources(port, stream);
  midi_port_close(port);
  return !driver->stuck;
}
