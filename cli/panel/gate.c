#include "cli/panel/gate.h"

#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <uv.h>

static bool draw_token(Gate *gate) {
  unsigned char bytes[TOKEN_LENGTH / 2];
  if (uv_random(NULL, NULL, bytes, sizeof bytes, 0, NULL)) return false;
  for (size_t i = 0; i < sizeof bytes; i++) snprintf(gate->token + 2 * i, 3, "%02x", bytes[i]);
  return true;
}

// The folder is the user's alone, and is emptied at logout. -1 if there is no such file to be had.
static int open_kept_token(int port) {
  const char *folder = getenv("XDG_RUNTIME_DIR");
  if (!port || !folder || *folder != '/') return -1;
  char path[PATH_MAX];
  snprintf(path, sizeof path, "%s/instanter-panel-%d", folder, port);
  const int file = open(path, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, S_IRUSR | S_IWUSR);
  if (file < 0) return -1;
  struct stat status;
  if (fstat(file, &status) == 0 && S_ISREG(status.st_mode) && status.st_uid == geteuid() &&
      !(status.st_mode & (S_IRWXG | S_IRWXO)))
    return file;
  close(file);
  return -1;
}

bool gate_choose_token(Gate *gate, int port) {
  const int file = open_kept_token(port);
  if (file < 0) return draw_token(gate);
  const bool kept = read(file, gate->token, TOKEN_LENGTH) == TOKEN_LENGTH &&
                    strspn(gate->token, "0123456789abcdef") == TOKEN_LENGTH;
  const bool chosen = kept || draw_token(gate);
  if (chosen && !kept && pwrite(file, gate->token, TOKEN_LENGTH, 0) != TOKEN_LENGTH)
    perror("instanter: the panel's address will not last");
  close(file);
  return chosen;
}

// In a time that does not tell how much of it is right.
static bool bears_token(const Gate *gate, const char *path) {
  if (strlen(path) < TOKEN_LENGTH + 2 || path[0] != '/' || path[TOKEN_LENGTH + 1] != '/')
    return false;
  int difference = 0;
  for (int i = 0; i < TOKEN_LENGTH; i++) difference |= path[1 + i] ^ gate->token[i];
  return difference == 0;
}

static bool is_ours(const Gate *gate, const char *host, const char *name) {
  char ours[32];
  snprintf(ours, sizeof ours, "%s:%d", name, gate->port);
  return strcmp(host, ours) == 0 || (gate->port == 80 && strcmp(host, name) == 0);
}

const char *gate_admit(const Gate *gate, const char *path, const char *host, const char *origin) {
  static const char scheme[] = "http://";
  const bool same_origin =
      strncmp(origin, scheme, strlen(scheme)) == 0 && strcmp(origin + strlen(scheme), host) == 0;
  if (*origin && !same_origin) return NULL;
  if (!is_ours(gate, host, "127.0.0.1") && !is_ours(gate, host, "localhost")) return NULL;
  return bears_token(gate, path) ? path + TOKEN_LENGTH + 2 : NULL;
}
