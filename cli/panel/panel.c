#include "cli/panel/panel.h"

#include <stdlib.h>
#include <string.h>

#include "cli/panel/analyst.h"
#include "cli/panel/hands.h"
#include "cli/panel/messages.h"
#include "cli/panel/server.h"

enum { TICK_MILLISECONDS = 25, LONGEST_NOTICE = 1 << 14 };

struct Panel {
  uv_loop_t *loop;
  Instanter *engine;
  Tap *tap;
  PanelServer *server;
  Hands hands[MOST_CLIENTS];
  uint64_t ticked;  // by uv_now

  const Program *program;  // that the page knows, or NULL
  double values[MOST_CONTROLS];
  bool has_values;  // of that program
  Analyst analyst;
  bool is_analysed;  // for those values, or it is being

  Bulletin bulletin;
  char *warnings;  // of a load that has yet to start
};

static Json *begin(Json *json) {
  json_start(json);
  json_open(json, NULL, '{');
  return json;
}

static void publish(const Panel *panel, Topic topic, Json *json) {
  json_close(json, '}');
  json_finish(json);
  if (json->text) panel_server_publish(panel->server, topic, json->text, json->size);
  free(json->text);
}

// From the page

static void hear(void *context, int client, const char *text) {
  Panel *panel = context;
  hands_move(&panel->hands[client], panel->engine, text);
}

static void leave(void *context, int client) {
  Panel *panel = context;
  hands_lift(&panel->hands[client], panel->engine);
}

// Events

// A patch may print without end. Its error comes last.
static void keep_end(char **kept, const char *text) {
  const size_t length = text ? strlen(text) : 0;
  free(*kept);
  *kept = text ? strdup(text + (length > LONGEST_NOTICE ? length - LONGEST_NOTICE : 0)) : NULL;
}

static void follow_program(Panel *panel, const char *line) {
  panel->program = player_program(host_player(panel->engine));
  panel->has_values = false;
  Json json;
  message_patch(begin(&json), panel->program);
  publish(panel, TOPIC_PATCH, &json);

  Bulletin *bulletin = &panel->bulletin;
  keep_end(&bulletin->reload, line);
  keep_end(&bulletin->text, panel->warnings);
  keep_end(&panel->warnings, NULL);
  bulletin->time = time(NULL);
  bulletin->is_error = false;
}

void panel_show_event(Panel *panel, const InstanterEvent *event) {
  if (!panel) return;
  Bulletin *bulletin = &panel->bulletin;
  switch (event->kind) {
    case INSTANTER_NOTE: keep_end(&panel->warnings, event->text); return;
    case INSTANTER_LOADED: follow_program(panel, event->text); break;
    case INSTANTER_ERROR:
      keep_end(&bulletin->text, event->text);
      bulletin->is_error = true;
      break;
    case INSTANTER_FAULT:
      if (!bulletin->is_error) keep_end(&bulletin->text, event->text);
      break;
  }
  Json json;
  message_notice(begin(&json), bulletin);
  publish(panel, TOPIC_NOTICE, &json);
}

void panel_show_readout(Panel *panel, const Readout *readout) {
  if (!panel) return;
  Json json;
  message_status(begin(&json), readout);
  publish(panel, TOPIC_STATUS, &json);
}

// Ticks

static bool are_equal(const double *a, const double *b) {
  for (int i = 0; i < MOST_CONTROLS; i++)
    if (a[i] != b[i]) return false;
  return true;
}

static void follow_values(Panel *panel) {
  double values[MOST_CONTROLS];
  if (!tap_take_values(panel->tap, panel->program, values)) return;
  if (panel->has_values && are_equal(values, panel->values)) return;
  memcpy(panel->values, values, sizeof values);
  panel->has_values = true;
  panel->is_analysed = false;
  Json json;
  message_values(begin(&json), panel->program, values);
  publish(panel, TOPIC_VALUES, &json);
}

// One analysis runs at a time, and the next takes the values as they are by then.
static void follow_response(Panel *panel) {
  char *response = analyst_poll(&panel->analyst);
  if (response) panel_server_publish(panel->server, TOPIC_RESPONSE, response, strlen(response));
  free(response);
  if (panel->is_analysed || !panel->has_values || panel->analyst.busy) return;
  if (!program_equations(panel->program)->inputs || !panel_server_has_clients(panel->server))
    return;
  analyst_start(&panel->analyst, panel->program, panel->values);
  panel->is_analysed = true;
}

void panel_poll(Panel *panel) {
  if (!panel || uv_now(panel->loop) - panel->ticked < TICK_MILLISECONDS) return;
  panel->ticked = uv_now(panel->loop);
  panel_server_tick(panel->server);
  size_t count = 0;
  const Chunk *chunks = tap_take_chunks(panel->tap, &count);
  if (count) panel_server_publish(panel->server, TOPIC_SOUND, chunks, count * sizeof *chunks);
  follow_values(panel);
  follow_response(panel);
}

// The whole

Panel *panel_create(uv_loop_t *loop, int port, Instanter *engine, Report *report) {
  Panel *panel = calloc(1, sizeof *panel);
  if (panel) panel->tap = tap_create();
  if (panel && panel->tap)
    panel->server = panel_server_create(loop, port, (Audience){hear, leave, panel}, report);
  else
    report_error(report, (Location){0}, "out of memory");
  if (!panel || !panel->server) {
    panel_destroy(panel);
    return NULL;
  }
  panel->loop = loop;
  panel->engine = engine;
  host_listen(engine, tap_probes, panel->tap);
  report_note(report, (Location){0}, "the panel is at %s", panel_server_address(panel->server));
  return panel;
}

Tap *panel_tap(const Panel *panel) { return panel ? panel->tap : NULL; }

void panel_destroy(Panel *panel) {
  if (!panel) return;
  panel_server_destroy(panel->server);
  analyst_stop(&panel->analyst);
  tap_destroy(panel->tap);
  free(panel->bulletin.reload);
  free(panel->bulletin.text);
  free(panel->warnings);
  free(panel);
}
