// Serves the page, and keeps a WebSocket to each browser that shows it, all on the control thread.
//
// Nothing is queued for a client. There is one latest message on each topic, and a client gets
// those that it lacks whenever its socket has room. So a slow one misses messages, a new one is
// brought up to date by the same rule, and memory does not depend on what either does.
#pragma once

#include <stdbool.h>
#include <uv.h>

#include "engine/base/report.h"

// In the order of sending.
typedef enum {
  TOPIC_PATCH,
  TOPIC_NOTICE,
  TOPIC_VALUES,
  TOPIC_RESPONSE,
  TOPIC_STATUS,
  TOPIC_SOUND,
  TOPIC_COUNT,
} Topic;

enum { MOST_CLIENTS = 16 };

typedef struct {
  // A client's message. `client` is below MOST_CLIENTS.
  void (*hear)(void *context, int client, const char *text);
  void (*leave)(void *context, int client);
  void *context;
} Audience;

typedef struct PanelServer PanelServer;

// Listens on 127.0.0.1; port 0 is any free one. NULL after reporting an error.
PanelServer *panel_server_create(uv_loop_t *loop, int port, Audience audience, Report *report);
void panel_server_destroy(PanelServer *server);  // outside the loop, which it runs; takes NULL

const char *panel_server_address(const PanelServer *server);  // with the token
bool panel_server_has_clients(const PanelServer *server);

// The message goes out as binary, after four bytes that hold the topic.
void panel_server_publish(PanelServer *server, Topic topic, const void *bytes, size_t size);

// Each client may send only a few messages between two calls. The rest wait in its socket.
void panel_server_tick(PanelServer *server);
