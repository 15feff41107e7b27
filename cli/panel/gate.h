// Who may use the panel. Any page in the user's browser can send requests to 127.0.0.1, so each
// must bear the token, which only the terminal has seen; a Host of ours, which a name that was
// rebound to this machine is not; and no Origin but our own.
#pragma once

#include <stdbool.h>

enum { TOKEN_LENGTH = 32 };

typedef struct {
  char token[TOKEN_LENGTH + 1];
  int port;
} Gate;

// For a port that the user chose, the token is kept in a private file, so that an open page finds
// the next run too. For port 0 it is new. False if the system has no randomness.
bool gate_choose_token(Gate *gate, int port);

// What follows "/TOKEN/" in the path, or NULL if the request is refused. An absent header is "".
const char *gate_admit(const Gate *gate, const char *path, const char *host, const char *origin);
