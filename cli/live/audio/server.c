#include "cli/live/audio/server.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <uv.h>

enum { PATIENCE_MILLISECONDS = 1000, LONGEST_NAME = 256 };

// A tool's run, and the start of what it printed.
typedef struct {
  uv_process_t process;
  uv_pipe_t pipe;
  uv_timer_t deadline;
  char text[1 << 14];
  size_t size;
} Answer;

static void give_room(uv_handle_t *pipe, size_t wanted, uv_buf_t *room) {
  (void)wanted;
  Answer *answer = pipe->loop->data;
  const size_t left = sizeof answer->text - 1 - answer->size;
  *room = uv_buf_init(answer->text + answer->size, (unsigned)left);
}

static void on_read(uv_stream_t *pipe, ssize_t size, const uv_buf_t *room) {
  (void)room;
  Answer *answer = pipe->loop->data;
  if (size >= 0)
    answer->size += (size_t)size;
  else
    uv_read_stop(pipe);
}

static void on_deadline(uv_timer_t *timer) {
  Answer *answer = timer->loop->data;
  uv_process_kill(&answer->process, SIGKILL);
}

static void on_exit_of_tool(uv_process_t *process, int64_t status, int signal) {
  (void)status, (void)signal;
  Answer *answer = process->loop->data;
  uv_timer_stop(&answer->deadline);
}

// The text is empty if the tool is missing or gets no answer.
static const char *ask(Answer *answer, const char *tool, const char *first, const char *second,
                       const char *third) {
  *answer = (Answer){0};
  uv_loop_t loop;
  if (uv_loop_init(&loop)) return answer->text;
  loop.data = answer;
  uv_pipe_init(&loop, &answer->pipe, 0);
  uv_timer_init(&loop, &answer->deadline);
  const char *words[] = {"env", "LC_ALL=C", tool, first, second, third, NULL};
  uv_stdio_container_t streams[] = {
      {.flags = UV_IGNORE},
      {.flags = UV_CREATE_PIPE | UV_WRITABLE_PIPE, .data.stream = (uv_stream_t *)&answer->pipe},
      {.flags = UV_IGNORE}};
  const uv_process_options_t options = {.exit_cb = on_exit_of_tool,
                                        .file = words[0],
                                        .args = (char **)words,
                                        .stdio_count = 3,
                                        .stdio = streams};
  if (uv_spawn(&loop, &answer->process, &options) == 0) {
    uv_read_start((uv_stream_t *)&answer->pipe, give_room, on_read);
    uv_timer_start(&answer->deadline, on_deadline, PATIENCE_MILLISECONDS, 0);
    uv_run(&loop, UV_RUN_DEFAULT);
  }
  uv_close((uv_handle_t *)&answer->process, NULL);
  uv_close((uv_handle_t *)&answer->pipe, NULL);
  uv_close((uv_handle_t *)&answer->deadline, NULL);
  uv_run(&loop, UV_RUN_DEFAULT);
  uv_loop_close(&loop);
  return answer->text;
}

typedef struct {
  char text[LONGEST_NAME];
} Field;

// What stands between the label and the end of its line, or nothing.
static Field field(const char *text, const char *label) {
  Field found = {0};
  const char *at = strstr(text, label);
  if (!at) return found;
  at += strlen(label);
  snprintf(found.text, sizeof found.text, "%.*s", (int)strcspn(at, "\n"), at);
  return found;
}

static double number(const char *text, const char *label) {
  return strtod(field(text, label).text, NULL);
}

// A PipeWire with no sink may be there only for video, beside PulseAudio.
static Server ask_pipewire(Answer *answer) {
  const char *defaults = ask(answer, "pw-metadata", "-n", "default", NULL);
  const Field sink = field(defaults, "'default.audio.sink' value:");
  const Field source = field(defaults, "'default.audio.source' value:");
  if (!*sink.text) return (Server){0};
  Server server = {SERVER_PIPEWIRE,
                   .hears_itself = !*source.text || strcmp(source.text, sink.text) == 0};

  const char *settings = ask(answer, "pw-metadata", "-n", "settings", NULL);
  const double rate = number(settings, "'clock.rate' value:'");
  const double forced_rate = number(settings, "'clock.force-rate' value:'");
  const double least = number(settings, "'clock.min-quantum' value:'");
  const double forced = number(settings, "'clock.force-quantum' value:'");
  server.rate = forced_rate > 0 ? forced_rate : rate;
  if (rate > 0) server.quantum = forced > 0 ? forced / server.rate : least / rate;
  return server;
}

static Server ask_pulseaudio(Answer *answer) {
  const char *info = ask(answer, "pactl", "info", NULL, NULL);
  const Field sink = field(info, "Default Sink: "), source = field(info, "Default Source: ");
  if (!*sink.text) return (Server){0};
  const char *suffix = strrchr(source.text, '.');
  Server server = {SERVER_PULSEAUDIO, .hears_itself = suffix && strcmp(suffix, ".monitor") == 0};

  char label[LONGEST_NAME + 2];  // a row: index, name, module, "s16le 2ch 44100Hz", state
  snprintf(label, sizeof label, "\t%s\t", sink.text);
  const Field row = field(ask(answer, "pactl", "list", "short", "sinks"), label);
  server.rate = number(row.text, "ch ");
  return server;
}

bool server_may_be_behind(const char *device) {
  return !strcmp(device, "default") || !strcmp(device, "pipewire") || !strcmp(device, "pulse");
}

Server server_ask(void) {
  Answer answer;
  const Server server = ask_pipewire(&answer);
  return server.kind != SERVER_NONE ? server : ask_pulseaudio(&answer);
}
