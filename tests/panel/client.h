// A client of the panel that is not a browser, so it can break a browser's rules.
#pragma once

#include "cli/panel/gate.h"
#include "cli/panel/server.h"
#include "tests/live/workbench.h"

typedef struct {
  int port;
  char token[TOKEN_LENGTH + 1];
  char host[32], origin[40];
} Address;

Address address_in_log(const char *log);  // waits for it

// Sends a request, and gives the reply's status, or 0 if there is none. NULL leaves a header out.
int client_request(const Address *address, const char *path, const char *host, const char *origin,
                   bool upgrade);

// A WebSocket, as the page opens it.
int client_connect(const Address *address);

// False if it is closed, or has no room.
bool client_send(int socket, const char *text);

typedef struct {
  Topic topic;
  const char *bytes;  // with a closing zero, until the next call; NULL once the socket is closed
  size_t size;
} Received;

Received client_receive(int socket);

// Passes over messages until one on the topic holds the text. NULL if none does in good time.
const char *client_await(int socket, Topic topic, const char *text);
