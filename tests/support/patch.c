#include <stdlib.h>

#include "engine/backend/compiler.h"
#include "engine/limits.h"
#include "tests/support/support.h"

static Sandbox *sandbox;

static void destroy_sandbox(void) { sandbox_destroy(sandbox); }

Sandbox *test_sandbox(void) {
  if (sandbox) return sandbox;
  sandbox = sandbox_create(&(Report){.stream = stderr});
  assert_non_null(sandbox);
  atexit(destroy_sandbox);
  return sandbox;
}

Report *capture_open(Capture *capture) {
  *capture = (Capture){0};
  capture->report.stream = open_memstream(&capture->buffer, &capture->size);
  assert_non_null(capture->report.stream);
  return &capture->report;
}

const char *capture_close(Capture *capture) {
  fclose(capture->report.stream);
  const char *text = arena_string(test_arena(), capture->buffer);
  free(capture->buffer);
  return text;
}

Graph *graph_of(const char *patch, double rate) {
  Capture capture;
  Graph *graph =
      sandbox_load_text(test_sandbox(), "patch.lua", patch, rate, capture_open(&capture));
  assert_string_equal(capture_close(&capture), "");
  return graph;
}

static void supply_sounds(const Graph *graph, Signal sound) {
  for (uint32_t n = 0; n < graph->nodes.count; n++) {
    const Node *node = &graph->nodes.items[n];
    for (uint32_t i = 0; i < node->type->parameter_count; i++) {
      const Takes takes = node->type->parameters[i].takes;
      if ((takes != TAKES_SOUND && takes != TAKES_CONTENTS) || !node->arguments[i].text) continue;
      node->arguments[i].numbers = sound.samples;
      node->arguments[i].count = sound.count;
    }
  }
}

typedef struct {
  RenderOptions options;
  Player *player;
  Capture capture;
  Rendering result;
} Session;

static void poll_events(Session *session) {
  for (PlayerEvent event; player_poll(session->player, &event);) {
    if (event.kind != PLAYER_LOADED) {
      report_error(&session->capture.report, event.location, "%s", event.message);
      continue;
    }
    session->result.kept = event.kept;
    session->result.added = event.added;
    session->result.dropped = event.dropped;
  }
}

static void load(Session *session, const char *path, const char *patch) {
  const RenderOptions *options = &session->options;
  Report *report = &session->capture.report;
  Graph *graph = sandbox_load_text(test_sandbox(), path, patch, options->rate, report);
  if (!graph) return;
  supply_sounds(graph, options->sound);
  const CompileOptions how = {.backend = options->native ? BACKEND_NATIVE : BACKEND_INTERPRETER,
                              .lanes = options->lanes};
  Program *program = program_compile(graph, &how, report);
  if (program) player_load(session->player, program);
  poll_events(session);
}

static bool is_change(const Session *session, uint32_t index) {
  const Change *changes = session->options.changes;
  return index < COUNT_OF(session->options.changes) &&
         (changes[index].patch || changes[index].control);
}

static void make_change(Session *session, uint32_t index) {
  const Change *change = &session->options.changes[index];
  if (change->patch)
    load(session, text_of("swap%u.lua", index + 1), change->patch);
  else if (!player_set(session->player, change->control, change->value))
    report_error(&session->capture.report, (Location){0}, "no control '%s'", change->control);
}

static void process(Session *session, uint32_t first, uint32_t frames) {
  const Signal *signals = session->options.inputs;
  const double *inputs[COUNT_OF(session->options.inputs)];
  double *outputs[MOST_CHANNELS];
  uint32_t count = 0;
  for (; count < COUNT_OF(inputs) && signals[count].samples; count++)
    inputs[count] = slice(signals[count], first, frames).samples;
  for (uint32_t i = 0; i < session->result.channel_count; i++)
    outputs[i] = session->result.channels[i].samples + first;
  player_process(session->player, inputs, count, outputs, session->result.channel_count, frames);
  poll_events(session);
}

static uint32_t least(uint32_t a, uint32_t b) { return a < b ? a : b; }

static void play(Session *session) {
  const RenderOptions *options = &session->options;
  Rendering *result = &session->result;
  result->channel_count = program_graph(player_program(session->player))->outputs.count;
  result->channels = NEW(test_arena(), Signal, result->channel_count);
  for (uint32_t i = 0; i < result->channel_count; i++)
    result->channels[i] = silence(options->frames);
  for (uint32_t done = 0, next = 0; done < options->frames;) {
    while (is_change(session, next) && options->changes[next].frame <= done)
      make_change(session, next++);
    uint32_t frames = least(options->block, options->frames - done);
    if (is_change(session, next)) frames = least(frames, options->changes[next].frame - done);
    const uint32_t fading = player_fade_left(session->player);
    if (fading) frames = least(frames, fading);
    process(session, done, frames);
    done += frames;
  }
  result->unconverged = player_unconverged(session->player);
}

// Set by `at_widths` of tests/CMakeLists.txt.
static void take_width(RenderOptions *options) {
  enum { SKIPPED = 77 };
  const char *width = getenv("TEST_WIDTH");
  if (!width || options->lanes) return;
  options->lanes = (uint32_t)strtoul(width, NULL, 10);
  options->native = true;
  if (options->lanes > cpu_vector_width()) exit(SKIPPED);
}

static RenderOptions with_defaults(RenderOptions options) {
  take_width(&options);
  if (options.frames == 0)
    options.frames = options.inputs[0].samples ? options.inputs[0].count : 1000;
  if (options.rate == 0) options.rate = TEST_RATE;
  if (options.block == 0) options.block = BLOCK;
  if (options.fade == 0) options.fade = 0.02;
  return options;
}

Rendering render(const RenderOptions *options) {
  Session session = {.options = with_defaults(*options)};
  const Report *report = capture_open(&session.capture);
  session.player = player_create(&(PlayerOptions){
      .rate = session.options.rate, .fade = session.options.fade, .live = options->live});
  assert_non_null(session.player);
  load(&session, "patch.lua", options->patch);
  if (player_program(session.player)) play(&session);
  player_destroy(session.player);
  session.result.messages = capture_close(&session.capture);
  session.result.errors = report->errors;
  session.result.warnings = report->warnings;
  if (report->errors && !options->may_fail)
    fail_msg("%.400s\n%.400s", options->patch, session.result.messages);
  return session.result;
}

Signal render_mono(const char *patch, Signal input) {
  return RENDER(patch, .inputs = {input}).channels[0];
}

const char *messages_of_failure(const char *patch) {
  const Rendering rendering = RENDER(patch, .may_fail = true);
  if (rendering.errors == 0) fail_msg("there was no error in: %.800s", patch);
  return rendering.messages;
}
