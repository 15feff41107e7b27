#include "cli/live/control/osc_server.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>

#include "cli/live/control/osc_packet.h"
#include "cli/patch/settings.h"

bool osc_address_parse(const char *text, OscAddress *address, Report *report) {
  const char *colon = strrchr(text, ':');
  const char *host = colon ? text : "127.0.0.1", *port = colon ? colon + 1 : text;
  size_t length = colon ? (size_t)(colon - text) : strlen(host);
  if (length > 2 && host[0] == '[' && host[length - 1] == ']') {
    host++;
    length -= 2;
  }
  const size_t digits = strspn(port, "0123456789");
  if (!length || length >= sizeof address->host || !digits || port[digits] ||
      digits >= sizeof address->port || strtol(port, NULL, 10) > UINT16_MAX) {
    report_error(report, (Location){0},
                 "--osc takes PORT or ADDRESS:PORT, with a port from 0 to 65535, not '%s'", text);
    return false;
  }
  *address = (OscAddress){0};
  memcpy(address->host, host, length);
  memcpy(address->port, port, digits);
  return true;
}

// The name comes from the network, so it must not reach the terminal as it is.
static void warn(const OscServer *server, const char *name, const char *fault, const char *hint) {
  char shown[64] = {0};
  for (size_t i = 0; name[i] && i + 1 < sizeof shown; i++)
    shown[i] = isprint((unsigned char)name[i]) ? name[i] : '?';
  if (console_is_news(server->console, hash_text(hash_text(0, shown), fault)))
    report_note(console_report(server->console), (Location){0}, "warning: OSC /%s %s%s", shown,
                fault, hint);
}

static void send_settings(OscServer *server) {
  host_set_together(server->engine, server->settings, server->setting_count);
  server->setting_count = 0;
}

static void on_message(void *context, const char *address, double value) {
  OscServer *server = context;
  const Program *program = player_program(host_player(server->engine));
  if (!program) return;
  const char *name = address + 1;
  Hint hint = {.word = name};
  if (!param_find(program_equations(program), &hint))
    warn(server, name, "is no param of the patch", hint_text(&hint, "/"));
  else if (!isfinite(value))
    warn(server, name, "needs a number", "");
  else
    server->settings[server->setting_count++] = (Setting){name, value};
  if (server->setting_count == MOST_TOGETHER) send_settings(server);
}

static void lend_buffer(uv_handle_t *socket, size_t suggested, uv_buf_t *buffer) {
  (void)suggested;
  OscServer *server = socket->data;
  *buffer = uv_buf_init(server->datagram, sizeof server->datagram);
}

static void on_datagram(uv_udp_t *socket, ssize_t size, const uv_buf_t *buffer,
                        const struct sockaddr *sender, unsigned flags) {
  (void)sender, (void)flags;
  OscServer *server = socket->data;
  if (size <= 0) return;
  const bool valid = osc_unpack((const uint8_t *)buffer->base, (size_t)size, on_message, server);
  send_settings(server);
  if (valid) return;
  const char *message = "warning: ignoring a message that is not valid OSC";
  if (console_is_news(server->console, hash_text(0, message)))
    report_note(console_report(server->console), (Location){0}, "%s", message);
}

// Most senders speak only IPv4, so a name that has both kinds of address gets that one.
static int bind_socket(OscServer *server, uv_loop_t *loop, const OscAddress *address) {
  uv_getaddrinfo_t lookup;
  const struct addrinfo wanted = {.ai_socktype = SOCK_DGRAM, .ai_flags = AI_NUMERICSERV};
  int error = uv_getaddrinfo(loop, &lookup, NULL, address->host, address->port, &wanted);
  if (error) return error;
  const struct addrinfo *found = lookup.addrinfo;
  while (found->ai_family != AF_INET && found->ai_next) found = found->ai_next;
  error = uv_udp_bind(&server->socket, found->ai_addr, 0);
  uv_freeaddrinfo(lookup.addrinfo);
  return error;
}

// With port 0, the system has chosen one.
static unsigned bound_port(const OscServer *server) {
  union {
    struct sockaddr any;
    struct sockaddr_in v4;
    struct sockaddr_in6 v6;
  } bound = {.v6 = {0}};
  int size = sizeof bound;
  uv_udp_getsockname(&server->socket, &bound.any, &size);
  return ntohs(bound.any.sa_family == AF_INET ? bound.v4.sin_port : bound.v6.sin6_port);
}

bool osc_server_start(OscServer *server, uv_loop_t *loop, const OscAddress *address) {
  Report *report = console_report(server->console);
  int error = uv_udp_init(loop, &server->socket);
  server->socket.data = server;
  if (!error) error = bind_socket(server, loop, address);
  if (!error) error = uv_udp_recv_start(&server->socket, lend_buffer, on_datagram);
  if (error)
    report_error(report, (Location){0}, "cannot take OSC on %s, port %s: %s", address->host,
                 address->port, uv_strerror(error));
  else
    report_note(report, (Location){0}, "OSC on %s, port %u", address->host, bound_port(server));
  return !error;
}
