// The side of a load that stays in the program: it sends the patch to a child of the server, passes
// on what the child says, and reads the graph from its reply.
#include "lua/sandbox.h"

#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "lua/process/server.h"
#include "lua/process/transfer.h"
#include "lua/runtime/load.h"
#include "lua/text/source.h"

struct Sandbox {
  Server server;
  LoadLimits limits;
};

Sandbox *sandbox_adopt(const Server *server) {
  Sandbox *sandbox = malloc(sizeof *sandbox);
  if (sandbox) {
    *sandbox = (Sandbox){*server, {MOST_LOAD_SECONDS, MOST_LOAD_MEGABYTES}};
    return sandbox;
  }
  server_stop(server);
  errno = ENOMEM;
  return NULL;
}

Sandbox *sandbox_spawn(const char *helper) {
  Server server;
  return server_spawn(&server, helper, transfer_edition().text) ? sandbox_adopt(&server) : NULL;
}

void sandbox_destroy(Sandbox *sandbox) {
  if (!sandbox) return;
  server_stop(&sandbox->server);
  free(sandbox);
}

void sandbox_limit(Sandbox *sandbox, LoadLimits limits) { sandbox->limits = limits; }

void sandbox_prepare(Sandbox *sandbox) { server_prepare_child(&sandbox->server); }

void sandbox_cancel(Sandbox *sandbox) { server_kill_child(&sandbox->server); }

static bool send_request(int socket, const Request *request) {
  Bytes bytes = {0};
  FILE *stream = open_memstream(&bytes.data, &bytes.size);
  if (!stream) return false;
  request_write(stream, request);
  const bool sent = fclose(stream) == 0 && send_all(socket, bytes.data, bytes.size);
  free(bytes.data);
  return sent && shutdown(socket, SHUT_WR) == 0;
}

// Until the child ends. It keeps its own deadline; `patience` is for a child that cannot.
static void listen_to(Child child, double patience, FILE *reply, FILE *messages) {
  struct pollfd watched[] = {{.fd = child.data, .events = POLLIN},
                             {.fd = child.messages, .events = POLLIN}};
  FILE *const sinks[] = {reply, messages};
  while (watched[0].fd >= 0 || watched[1].fd >= 0) {
    const int ready = poll(watched, COUNT_OF(watched), (int)(1000 * patience));
    if (ready == 0 || (ready < 0 && errno != EINTR)) return;
    for (size_t i = 0; ready > 0 && i < COUNT_OF(watched); i++) {
      if (!watched[i].revents) continue;
      char buffer[1 << 15];
      const ssize_t count = read(watched[i].fd, buffer, sizeof buffer);
      if (count > 0)
        fwrite(buffer, 1, (size_t)count, sinks[i]);
      else if (count == 0 || errno != EINTR)
        watched[i].fd = -1;
    }
  }
}

// Returns the child's status, as from waitpid, or -1.
static int converse(const Server *server, const Request *request, Bytes *reply, FILE *messages) {
  FILE *stream = open_memstream(&reply->data, &reply->size);
  if (!stream) return -1;
  int status = -1;
  Child child;
  if (server_take_child(server, &child)) {
    const double patience = WAITING_FACTOR * request->limits.seconds + 2;
    if (send_request(child.data, request)) listen_to(child, patience, stream, messages);
    status = server_reap_child(server, child);
  }
  fclose(stream);
  return status;
}

static void report_failure(Report *report, Location where, int status) {
  if (status == -1)
    report_error(report, where, "cannot start a process to load the patch");
  else if (WIFSIGNALED(status))
    report_error(report, where, "the load was stopped: %s", strsignal(WTERMSIG(status)));
  else if (WEXITSTATUS(status) == LOAD_REFUSED)
    report->errors++;  // the child has said why
  else
    report_error(report, where, "out of memory while loading");
}

static Graph *load(const Sandbox *sandbox, Request request, FileList *files, Report *report) {
  char folder[PATH_MAX];
  request.folder = getcwd(folder, sizeof folder) ? folder : ".";
  request.limits = sandbox->limits;
  Bytes reply = {0};
  const int status = converse(&sandbox->server, &request, &reply, report->stream);
  Graph *graph = reply_read(reply, &request, files, report);
  free(reply.data);
  if (!graph) report_failure(report, (Location){request.path, 0}, status);
  return graph;
}

Graph *sandbox_load_text(Sandbox *sandbox, const char *path, const char *text, double rate,
                         Report *report) {
  const Request request = {.path = path, .text = text, .size = strlen(text), .rate = rate};
  return load(sandbox, request, NULL, report);
}

// The file is read here, since it may be a pipe that only this process holds.
Graph *sandbox_load(Sandbox *sandbox, const char *path, double rate, FileList *files,
                    Report *report) {
  if (files) file_list_add(files, path);
  Bytes text;
  const int error = source_read(path, &text);
  if (error) {
    report_error(report, (Location){path, 0}, "%s", source_problem(error).text);
    return NULL;
  }
  const Request request = {.path = path, .text = text.data, .size = text.size, .rate = rate};
  Graph *graph = load(sandbox, request, files, report);
  free(text.data);
  return graph;
}
