// The control thread: one libuv loop, in which a fast timer polls the engine and the device. MIDI
// and OSC do not wait for it.
#include "cli/live/live.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include "cli/live/audio/output.h"
#include "cli/live/control/midi_port.h"
#include "cli/panel/panel.h"
#include "cli/patch/loader.h"
#include "cli/patch/settings.h"

enum { POLL_MILLISECONDS = 1, STATUS_MILLISECONDS = 50, ECHO_MILLISECONDS = 250 };

static const int endings[] = {SIGINT, SIGTERM, SIGHUP};

typedef struct {
  const Options *options;
  Driver *driver;
  Console console;
  Loader *loader;  // until the engine takes it
  Instanter *engine;
  Output output;
  MidiPort *midi;
  OscServer osc;
  Panel *panel;  // or NULL

  uv_loop_t loop;
  uv_timer_t poll_timer, status_timer;
  uv_signal_t signals[COUNT_OF(endings)];

  uint64_t polled;     // by uv_hrtime
  uint64_t signalled;  // by uv_now
  bool midi_tried, edit_failed, stopped, failed;
} Live;

static void stop(Live *live, bool failed) {
  live->stopped = true;
  live->failed |= failed;
  uv_stop(&live->loop);
}

static bool is_playing(const Live *live) { return live->output.master; }
static Location patch_location(const Live *live) { return (Location){live->options->operand, 0}; }

// Loads

static void refuse_edit(Live *live) {
  live->edit_failed = true;
  if (is_playing(live)) return;
  Report *report = console_report(&live->console);
  if (live->console.screen.terminal && access(live->options->operand, F_OK) == 0)
    report_note(report, patch_location(live), "waiting for a save; Ctrl-C quits");
  else
    stop(live, true);
}

static void pass_on(Live *live, const InstanterEvent *event) {
  fputs(event->text, console_report(&live->console)->stream);
  panel_show_event(live->panel, event);
}

static bool apply_settings(Live *live) {
  const Program *program = player_program(host_player(live->engine));
  settings_apply(live->options, live->engine);
  return settings_check(live->options, program_equations(program), console_report(&live->console));
}

static bool follow_program(Live *live, const InstanterEvent *event) {
  live->edit_failed = false;
  console_forget(&live->console);
  if (!live->midi_tried && instanter_takes_midi(live->engine)) {
    live->midi_tried = true;
    console_report(&live->console);
    live->midi = midi_port_open(live->driver, NULL, live->engine);
    if (live->driver->stuck) return false;
  }
  if (is_playing(live))
    pass_on(live, event);
  else if (apply_settings(live))
    panel_show_event(live->panel, event);
  else
    return false;
  return output_follow_program(&live->output);
}

// A part that keeps running away is told once for each load.
static bool is_new_fault(Live *live, const PlayerEvent *fault) {
  const Location where = fault->location;
  const uint64_t key = hash_mix(hash_mix(0, fault->kind), where.line);
  return console_is_news(&live->console, hash_text(key, where.file ? where.file : ""));
}

static void take_event(Live *live, const InstanterEvent *event) {
  switch (event->kind) {
    case INSTANTER_LOADED:
      if (!follow_program(live, event)) stop(live, true);
      break;
    case INSTANTER_ERROR:
      pass_on(live, event);
      refuse_edit(live);
      break;
    case INSTANTER_NOTE: pass_on(live, event); break;
    case INSTANTER_FAULT:
      if (is_new_fault(live, host_event_cause(event))) pass_on(live, event);
      break;
  }
}

// The loop's callbacks

static void on_poll(uv_timer_t *timer) {
  Live *live = timer->loop->data;
  const uint64_t now = uv_hrtime();
  if (live->stopped) return;
  const OutputState state = output_poll(&live->output, (double)(now - live->polled) / 1e9);
  live->polled = now;
  if (state != OUTPUT_PLAYING) stop(live, state == OUTPUT_FAILED || !is_playing(live));
  if (live->stopped || live->output.ending) return;
  for (const InstanterEvent *event; !live->stopped && (event = instanter_poll(live->engine));)
    take_event(live, event);
  if (!live->stopped) panel_poll(live->panel);
}

static void show_status(Live *live) {
  if (!is_playing(live)) return;
  Readout readout = output_read(&live->output);
  readout.remark = live->edit_failed ? "edit failed" : NULL;
  console_show(&live->console, &readout);
  panel_show_readout(live->panel, &readout);
}

static void on_status(uv_timer_t *timer) { show_status(timer->loop->data); }

// Signals often come in pairs, as from `timeout`. One that comes later cuts short a fade that a
// slow patch drags out.
static void on_signal(uv_signal_t *handle, int number) {
  (void)number;
  Live *live = handle->loop->data;
  if (!live->output.ending) live->signalled = uv_now(&live->loop);
  if (uv_now(&live->loop) - live->signalled > ECHO_MILLISECONDS) stop(live, false);
  output_end(&live->output);
}

// Setting up and taking down

static int start_handles(Live *live) {
  uv_loop_t *loop = &live->loop;
  loop->data = live;
  uv_timer_init(loop, &live->poll_timer);
  uv_timer_init(loop, &live->status_timer);
  uv_timer_start(&live->poll_timer, on_poll, 0, POLL_MILLISECONDS);
  uv_timer_start(&live->status_timer, on_status, STATUS_MILLISECONDS, STATUS_MILLISECONDS);
  int error = 0;
  for (size_t i = 0; !error && i < COUNT_OF(endings); i++) {
    struct sigaction inherited;
    sigaction(endings[i], NULL, &inherited);
    if (endings[i] == SIGHUP && inherited.sa_handler == SIG_IGN) continue;  // under nohup
    error = uv_signal_init(loop, &live->signals[i]);
    if (!error) error = uv_signal_start(&live->signals[i], on_signal, endings[i]);
  }
  return error;
}

static bool open_panel(Live *live, Report *report) {
  const Options *options = live->options;
  if (!options->given[OPTION_PANEL] && !options->given[OPTION_PANEL_PORT]) return true;
  live->panel = panel_create(&live->loop, (int)options->panel_port, live->engine, report);
  live->output.tap = panel_tap(live->panel);
  return live->panel;
}

static bool set_up(Live *live, const OscAddress *osc, Report *report) {
  const Options *options = live->options;
  const DeviceRequest request = {options->device, options->input_device,
                                 options->given[OPTION_RATE] ? options->rate : 0, options->block};
  Device *device = live->output.device = device_open(live->driver, request);
  if (!device) return false;
  const double rate = device_rate(device);
  const PlayerOptions playing = {
      .rate = rate, .fade = options->fade, .live = true, .quantize = options->quantize};
  live->engine = live->output.engine = live->osc.engine = host_create(live->loader, playing, true);
  live->loader = NULL;
  if (live->engine && !open_panel(live, report)) return false;
  const bool watching = live->engine && host_watch(live->engine, options->operand);
  const int error = watching ? start_handles(live) : -errno;
  if (error) {
    report_error(report, (Location){0}, "cannot play: %s", uv_strerror(error));
    return false;
  }
  if (osc && !osc_server_start(&live->osc, &live->loop, osc)) return false;
  live->midi_tried = options->midi;
  if (options->midi) live->midi = midi_port_open(live->driver, options->midi, live->engine);
  return live->midi || !options->midi;
}

static void close_handle(uv_handle_t *handle, void *unused) {
  (void)unused;
  uv_close(handle, NULL);
}

// With the driver stuck, its threads may yet wake, so the engine is left to them.
static void take_down(Live *live) {
  show_status(live);
  live->failed |= !output_close(&live->output);
  midi_port_close(live->midi);
  live->midi = NULL;
  uv_timer_stop(&live->status_timer);
  if (!live->driver->stuck) panel_destroy(live->panel);
  console_destroy(&live->console);
  uv_walk(&live->loop, close_handle, NULL);
  uv_run(&live->loop, UV_RUN_NOWAIT);
  uv_loop_close(&live->loop);
  loader_destroy(live->loader);
  if (!live->driver->stuck) instanter_destroy(live->engine);
}

bool live_play(const Options *options, const OscAddress *osc, Driver *driver, Report *report) {
  Loader *loader = loader_for(options, report);  // before any thread
  if (!loader) return false;
  Live *live = calloc(1, sizeof *live);
  const int error = live ? uv_loop_init(&live->loop) : UV_ENOMEM;
  bool played = false;
  if (error) {
    report_error(report, (Location){0}, "cannot play: %s", uv_strerror(error));
    loader_destroy(loader);
  } else {
    live->options = options;
    live->driver = driver;
    live->loader = loader;
    live->console = console_create(report);
    live->osc.console = &live->console;
    live->output = (Output){.options = options, .driver = driver, .console = &live->console};
    live->failed = !set_up(live, osc, report);
    if (!live->failed) uv_run(&live->loop, UV_RUN_DEFAULT);
    take_down(live);
    played = !live->failed && !driver->stuck;
  }
  if (!driver->stuck) free(live);
  return played;  // NOLINT(clang-analyzer-unix.Malloc): a stuck driver may still use `live`
}
