#include "cli/panel/server.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "cli/panel/gate.h"
#include "cli/panel/websockets.h"
#include "engine/base/arena.h"
#include "lua/embedded.h"

enum {
  MOST_SOCKETS = 96,  // a browser opens six for a page's files
  MESSAGES_IN_A_TICK = 16,
  LONGEST_MESSAGE = 4096,  // from a client
  LONGEST_HEADER = 256,
};

static const EmbeddedFile files[] = {
#include "generated/panel_files.inc"
};

static const char *const types[][2] = {{".html", "text/html; charset=utf-8"},
                                       {".css", "text/css; charset=utf-8"},
                                       {".js", "text/javascript; charset=utf-8"},
                                       {".svg", "image/svg+xml"}};

static const char *const headers[][2] = {
    {"content-security-policy:", "default-src 'self'; base-uri 'none'; frame-ancestors 'none'"},
    {"cross-origin-resource-policy:", "same-origin"},
    {"x-content-type-options:", "nosniff"},
    {"referrer-policy:", "no-referrer"},
    {"cache-control:", "no-store"},
};

typedef struct {
  unsigned char *bytes;  // LWS_PRE of room for the frame's header, and then the message
  size_t size;
  uint64_t version;
} Message;

typedef struct {
  struct lws *socket;  // NULL if the place is free
  uint64_t versions[TOPIC_COUNT];
  int heard;  // messages in this tick
  char text[LONGEST_MESSAGE];
  size_t length;
} Client;

struct PanelServer {
  Websockets lws;
  uv_loop_t *loop;
  struct lws_context *context;
  Gate gate;
  char address[80];
  Audience audience;
  Message messages[TOPIC_COUNT];
  Client clients[MOST_CLIENTS];
};

// The library's callback has no way to its owner but through the library, which the owner holds.
static PanelServer *the_server;

// Requests

// A header that is too long to hold must not pass for an absent one.
static const char *header(struct lws *socket, enum lws_token_indexes which,
                          char text[LONGEST_HEADER]) {
  *text = 0;
  return the_server->lws.hdr_copy(socket, text, LONGEST_HEADER, which) < 0 ? "?" : text;
}

// The name that is asked for, in `path`, or NULL.
static const char *admit(struct lws *socket, bool needs_origin, char path[LONGEST_HEADER]) {
  char host[LONGEST_HEADER], text[LONGEST_HEADER];
  const char *origin = header(socket, WSI_TOKEN_ORIGIN, text);
  if (needs_origin && !*origin) return NULL;
  return gate_admit(&the_server->gate, header(socket, WSI_TOKEN_GET_URI, path),
                    header(socket, WSI_TOKEN_HOST, host), origin);
}

// What the socket cannot take at once, the library holds, and it sends that before it closes.
static bool reply(struct lws *socket, unsigned status, const char *type, const char *text) {
  enum { ROOM_FOR_HEADERS = 1024 };
  const Websockets *lws = &the_server->lws;
  const size_t size = strlen(text);
  unsigned char *buffer = malloc(LWS_PRE + ROOM_FOR_HEADERS + size);
  if (!buffer) return false;
  unsigned char *start = buffer + LWS_PRE, *at = start, *end = start + ROOM_FOR_HEADERS;
  bool sent = !lws->add_http_common_headers(socket, status, type, size, &at, end);
  for (size_t i = 0; sent && i < COUNT_OF(headers); i++)
    sent = !lws->add_http_header_by_name(socket, (const unsigned char *)headers[i][0],
                                         (const unsigned char *)headers[i][1],
                                         (int)strlen(headers[i][1]), &at, end);
  sent = sent && !lws->finalize_write_http_header(socket, start, &at, end);
  memcpy(start, text, size + 1);
  sent = sent && lws->write(socket, start, size, LWS_WRITE_HTTP_FINAL) >= 0;
  free(buffer);
  return sent;
}

static bool refuse(struct lws *socket) {
  return reply(socket, HTTP_STATUS_FORBIDDEN, "text/plain",
               "Open the address that `instanter play --panel` printed.\n");
}

static bool serve_file(struct lws *socket) {
  char path[LONGEST_HEADER];
  const char *name = admit(socket, false, path);
  if (!name) return refuse(socket);
  if (!*name) name = "index.html";
  for (size_t i = 0; i < COUNT_OF(files); i++)
    for (size_t t = 0; t < COUNT_OF(types) && strcmp(files[i].path, name) == 0; t++)
      if (strcmp(strrchr(name, '.'), types[t][0]) == 0)
        return reply(socket, HTTP_STATUS_OK, types[t][1], files[i].text);
  return reply(socket, HTTP_STATUS_NOT_FOUND, "text/plain", "There is no such file.\n");
}

// Clients

// With NULL, a free place.
static Client *client_of(const struct lws *socket) {
  for (int i = 0; i < MOST_CLIENTS; i++)
    if (the_server->clients[i].socket == socket) return &the_server->clients[i];
  return NULL;
}

static bool may_upgrade(struct lws *socket, const char *protocol) {
  char path[LONGEST_HEADER];
  const char *name = admit(socket, true, path);
  return name && strcmp(name, "link") == 0 && strcasecmp(protocol, "websocket") == 0 &&
         client_of(NULL);
}

static bool welcome(struct lws *socket) {
  Client *client = client_of(NULL);
  if (!client) return false;
  *client = (Client){.socket = socket};
  the_server->lws.callback_on_writable(socket);
  return true;
}

static void dismiss(Client *client) {
  const Audience *audience = &the_server->audience;
  client->socket = NULL;
  audience->leave(audience->context, (int)(client - the_server->clients));
}

static bool hear(Client *client, const char *piece, size_t size) {
  const Audience *audience = &the_server->audience;
  if (++client->heard == MESSAGES_IN_A_TICK) the_server->lws.rx_flow_control(client->socket, 0);
  if (size >= sizeof client->text - client->length) return false;
  if (size) memcpy(client->text + client->length, piece, size);
  client->length += size;
  if (!the_server->lws.is_final_fragment(client->socket)) return true;
  client->text[client->length] = 0;
  client->length = 0;
  audience->hear(audience->context, (int)(client - the_server->clients), client->text);
  return true;
}

static bool send_next(Client *client) {
  for (int topic = 0; topic < TOPIC_COUNT; topic++) {
    const Message *message = &the_server->messages[topic];
    if (client->versions[topic] == message->version) continue;
    client->versions[topic] = message->version;
    the_server->lws.callback_on_writable(client->socket);
    return the_server->lws.write(client->socket, message->bytes + LWS_PRE, message->size,
                                 LWS_WRITE_BINARY) >= 0;
  }
  return true;
}

// Any result but 0 closes the connection.
static int on_event(struct lws *socket, enum lws_callback_reasons reason, void *session, void *data,
                    size_t size) {
  (void)session;
  Client *client = socket ? client_of(socket) : NULL;
  switch (reason) {
    case LWS_CALLBACK_HTTP:
      return !serve_file(socket) || the_server->lws.http_transaction_completed(socket);
    case LWS_CALLBACK_HTTP_CONFIRM_UPGRADE:
      if (may_upgrade(socket, data)) return 0;
      refuse(socket);
      return -1;
    case LWS_CALLBACK_ESTABLISHED: return !welcome(socket);
    case LWS_CALLBACK_RECEIVE: return !client || !hear(client, data, size);
    case LWS_CALLBACK_SERVER_WRITEABLE: return !client || !send_next(client);
    case LWS_CALLBACK_CLOSED:
      if (client) dismiss(client);
      return 0;
    default: return 0;
  }
}

// The owner's side

static bool start_listening(PanelServer *server, int port, Report *report) {
  static const struct lws_protocols protocols[] = {
      {.name = "panel", .callback = on_event, .tx_packet_size = 1 << 16}, {0}};
  void *loops[] = {server->loop};
  const struct lws_context_creation_info info = {
      .iface = "127.0.0.1",
      .port = port,
      .protocols = protocols,
      .gid = -1,
      .uid = -1,
      .options = LWS_SERVER_OPTION_LIBUV | LWS_SERVER_OPTION_EXPLICIT_VHOSTS |
                 LWS_SERVER_OPTION_DISABLE_IPV6 | LWS_SERVER_OPTION_FAIL_UPON_UNABLE_TO_BIND |
                 LWS_SERVER_OPTION_UV_NO_SIGSEGV_SIGFPE_SPIN,
      .fd_limit_per_thread = MOST_SOCKETS,
      .foreign_loops = loops,
      .pcontext = &server->context};
  server->lws.set_log_level(0, NULL);
  server->context = server->lws.create_context(&info);
  if (!server->context) {
    report_error(report, (Location){0}, "the panel needs libwebsockets with its libuv plugin");
    return false;
  }
  struct lws_vhost *host = server->lws.create_vhost(server->context, &info);
  server->gate.port = host ? server->lws.get_vhost_listen_port(host) : 0;
  if (server->gate.port <= 0)
    report_error(report, (Location){0},
                 "the panel cannot listen on port %d: it is in use, or not allowed", port);
  return server->gate.port > 0;
}

PanelServer *panel_server_create(uv_loop_t *loop, int port, Audience audience, Report *report) {
  PanelServer *server = the_server = calloc(1, sizeof *server);
  if (!server || !gate_choose_token(&server->gate, port)) {
    report_error(report, (Location){0}, "cannot make the panel: %s", strerror(errno));
    free(server);
    return NULL;
  }
  server->loop = loop;
  server->audience = audience;
  if (!websockets_load(&server->lws, report) || !start_listening(server, port, report)) {
    panel_server_destroy(server);
    return NULL;
  }
  snprintf(server->address, sizeof server->address, "http://127.0.0.1:%d/%s/", server->gate.port,
           server->gate.token);
  return server;
}

// On a loop that is not its own, the library needs some turns to close its handles. A second call
// then frees it, and it clears `context`.
void panel_server_destroy(PanelServer *server) {
  enum { TURNS = 4 };
  if (!server) return;
  if (server->context) server->lws.context_destroy(server->context);
  for (int i = 0; i < TURNS && server->context; i++) uv_run(server->loop, UV_RUN_NOWAIT);
  if (server->context) server->lws.context_destroy(server->context);
  for (int topic = 0; topic < TOPIC_COUNT; topic++) free(server->messages[topic].bytes);
  free(server);
}

const char *panel_server_address(const PanelServer *server) { return server->address; }

bool panel_server_has_clients(const PanelServer *server) {
  for (int i = 0; i < MOST_CLIENTS; i++)
    if (server->clients[i].socket) return true;
  return false;
}

void panel_server_publish(PanelServer *server, Topic topic, const void *bytes, size_t size) {
  Message *message = &server->messages[topic];
  const unsigned char head[4] = {(unsigned char)topic};
  unsigned char *room = realloc(message->bytes, LWS_PRE + sizeof head + size);
  if (!room) return;
  memcpy(room + LWS_PRE, head, sizeof head);
  memcpy(room + LWS_PRE + sizeof head, bytes, size);
  *message = (Message){room, sizeof head + size, message->version + 1};
  for (int i = 0; i < MOST_CLIENTS; i++)
    if (server->clients[i].socket) server->lws.callback_on_writable(server->clients[i].socket);
}

void panel_server_tick(PanelServer *server) {
  for (Client *client = server->clients; client < server->clients + MOST_CLIENTS; client++) {
    const bool held = client->socket && client->heard >= MESSAGES_IN_A_TICK;
    client->heard = 0;
    if (held) server->lws.rx_flow_control(client->socket, 1 | LWS_RXFLOW_REASON_FLAG_PROCESS_NOW);
  }
}
