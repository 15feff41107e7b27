#include "tests/panel/client.h"

#include <arpa/inet.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

// Of RFC 6455.
enum { FINAL_TEXT = 0x81, MASKED = 0x80, SIZE_IN_16_BITS = 126, SIZE_IN_64_BITS = 127, BINARY = 2 };

Address address_in_log(const char *log) {
  static const char before[] = "http://127.0.0.1:";
  require(await_in_log(log, before, 1), "find the panel's address");
  char *slash = NULL;
  Address address = {.port =
                         (int)strtol(strstr(read_log(log), before) + strlen(before), &slash, 10)};
  snprintf(address.token, sizeof address.token, "%.*s", TOKEN_LENGTH, slash + 1);
  snprintf(address.host, sizeof address.host, "127.0.0.1:%d", address.port);
  snprintf(address.origin, sizeof address.origin, "http://%s", address.host);
  return address;
}

static bool receive(int socket, void *bytes, size_t size) {
  return !size || recv(socket, bytes, size, MSG_WAITALL) == (ssize_t)size;
}

static int open_socket(int port) {
  const struct sockaddr_in server = {.sin_family = AF_INET,
                                     .sin_port = htons((uint16_t)port),
                                     .sin_addr = {htonl(INADDR_LOOPBACK)}};
  const struct timeval patience = {.tv_sec = PATIENCE};
  const int opened = socket(AF_INET, SOCK_STREAM, 0);
  require(opened >= 0 && connect(opened, (const struct sockaddr *)&server, sizeof server) == 0,
          "connect to the panel");
  setsockopt(opened, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
  signal(SIGPIPE, SIG_IGN);
  return opened;
}

// It reads as far as the end of the reply's headers.
static int ask(int socket, const char *path, const char *host, const char *origin, bool upgrade) {
  dprintf(socket, "GET %s HTTP/1.1\r\n", path);
  if (host) dprintf(socket, "Host: %s\r\n", host);
  if (origin) dprintf(socket, "Origin: %s\r\n", origin);
  if (upgrade)
    dprintf(socket,
            "Connection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13\r\n"
            "Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n");
  dprintf(socket, "\r\n");
  char reply[2048] = {0};
  for (size_t i = 0; i + 1 < sizeof reply && !strstr(reply, "\r\n\r\n"); i++)
    if (!receive(socket, reply + i, 1)) return 0;
  return (int)strtol(reply + strlen("HTTP/1.1"), NULL, 10);
}

int client_request(const Address *address, const char *path, const char *host, const char *origin,
                   bool upgrade) {
  const int socket = open_socket(address->port);
  const int status = ask(socket, path, host, origin, upgrade);
  close(socket);
  return status;
}

int client_connect(const Address *address) {
  char path[64];
  snprintf(path, sizeof path, "/%s/link", address->token);
  const int socket = open_socket(address->port);
  require(ask(socket, path, address->host, address->origin, true) == 101, "open a WebSocket");
  return socket;
}

// Its mask is zero, so the text goes as it is.
bool client_send(int socket, const char *text) {
  const size_t size = strlen(text);
  unsigned char head[8] = {FINAL_TEXT, MASKED | SIZE_IN_16_BITS, (unsigned char)(size >> 8),
                           (unsigned char)size};
  struct iovec parts[] = {{head, sizeof head}, {(char *)text, size}};
  const struct msghdr message = {.msg_iov = parts, .msg_iovlen = 2};
  return sendmsg(socket, &message, MSG_DONTWAIT) == (ssize_t)(sizeof head + size);
}

Received client_receive(int socket) {
  enum { TOPIC_BYTES = 4 };
  static _Alignas(float) char bytes[1 << 22];
  unsigned char head[10];
  if (!receive(socket, head, 2) || (head[0] & 0xF) != BINARY) return (Received){0};
  const size_t digits = head[1] == SIZE_IN_64_BITS ? 8 : head[1] == SIZE_IN_16_BITS ? 2 : 0;
  if (!receive(socket, head + 2, digits)) return (Received){0};
  size_t size = digits ? 0 : head[1];
  for (size_t i = 0; i < digits; i++) size = size << 8 | head[2 + i];
  if (size >= sizeof bytes || !receive(socket, bytes, size)) return (Received){0};
  bytes[size] = 0;
  return (Received){(Topic)bytes[0], bytes + TOPIC_BYTES, size - TOPIC_BYTES};
}

const char *client_await(int socket, Topic topic, const char *text) {
  for (const double deadline = seconds_now() + PATIENCE; seconds_now() < deadline;) {
    const Received received = client_receive(socket);
    if (!received.bytes) break;
    if (received.topic == topic && strstr(received.bytes, text)) return received.bytes;
  }
  return NULL;
}
