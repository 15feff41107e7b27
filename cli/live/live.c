// The control thread. One libuv loop stands between the threads that load, record and receive MIDI
// and the audio thread, and is the only one to give the player orders. A fast timer polls them all;
// MIDI and OSC do not wait for it.
#include "cli/live/live.h"

#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include "cli/live/audio/output.h"
#include "cli/live/control/midi_port.h"
#include "cli/live/reload/reloader.h"
#include "cli/midi/keyboard.h"
#include "cli/patch/settings.h"

enum { POLL_MILLISECONDS = 2, STATUS_MILLISECONDS = 50, ECHO_MILLISECONDS = 250 };

static const int endings[] = {SIGINT, SIGTERM, SIGHUP};

typedef struct {
  const Options *options;
  Driver *driver;
  Console console;
  Loader *loader;
  Reloader *reloader;
  Player *player;
  Keyboard *keyboard;
  Output output;
  MidiPort *midi;
  OscServer osc;

  uv_loop_t loop;
  uv_timer_t poll_timer, status_timer;
  uv_async_t midi_waiting;
  uv_signal_t signals[COUNT_OF(endings)];

  uint64_t polled, load_began;  // by uv_hrtime
  uint64_t signalled;           // by uv_now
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

static void take_reload(Live *live, const Reload *reload) {
  held_report_close(reload->messages, console_report(&live->console));
  if (!reload->program) {
    refuse_edit(live);
    return;
  }
  live->edit_failed = false;
  live->load_began = reload->began;
  player_load(live->player, reload->program);
}

static bool start_playing(Live *live) {
  const Program *program = player_program(live->player);
  Report *report = console_report(&live->console);
  if (!settings_check(live->options, program_equations(program), report)) return false;
  settings_apply(live->options, live->player);
  return output_follow_program(&live->output);
}

static bool go_on_playing(Live *live, const PlayerEvent *event) {
  report_note(console_report(&live->console), patch_location(live),
              "reloaded in %.0f ms: %u node%s kept, %u added, %u dropped",
              (double)(uv_hrtime() - live->load_began) / 1e6, event->kept,
              event->kept == 1 ? "" : "s", event->added, event->dropped);
  return output_follow_program(&live->output);
}

static bool follow_program(Live *live, const PlayerEvent *event) {
  console_forget(&live->console);
  keyboard_follow_program(live->keyboard);
  if (!live->midi_tried && keyboard_is_wanted(live->keyboard)) {
    live->midi_tried = true;
    console_report(&live->console);
    live->midi = midi_port_open(live->driver, NULL, &live->midi_waiting);
    if (live->driver->stuck) return false;
  }
  return is_playing(live) ? go_on_playing(live, event) : start_playing(live);
}

static void take_event(Live *live, const PlayerEvent *event) {
  if (event->kind == PLAYER_LOADED) {
    if (!follow_program(live, event)) stop(live, true);
    return;
  }
  const Location where = event->location;
  const uint64_t key =
      hash_text(hash_mix(hash_mix(0, event->kind), where.line), where.file ? where.file : "");
  if (event->kind == PLAYER_REFUSED || console_is_news(&live->console, key))
    report_note(console_report(&live->console), where, "%s", event->message);
  if (event->kind == PLAYER_REFUSED) refuse_edit(live);
}

// The loop's callbacks

static void on_poll(uv_timer_t *timer) {
  Live *live = timer->loop->data;
  Reload reload;
  PlayerEvent event;
  const uint64_t now = uv_hrtime();
  if (live->stopped) return;
  const OutputState state = output_poll(&live->output, (double)(now - live->polled) / 1e9);
  live->polled = now;
  if (state != OUTPUT_PLAYING) stop(live, state == OUTPUT_FAILED || !is_playing(live));
  if (live->stopped || live->output.ending) return;
  if (reloader_poll(live->reloader, &reload)) take_reload(live, &reload);
  while (!live->stopped && player_poll(live->player, &event)) take_event(live, &event);
}

static void show_status(Live *live) {
  if (!is_playing(live)) return;
  Readout readout = output_read(&live->output);
  readout.remark = live->edit_failed ? "edit failed" : NULL;
  console_show(&live->console, &readout);
}

static void on_status(uv_timer_t *timer) { show_status(timer->loop->data); }

static void on_midi(uv_async_t *handle) {
  Live *live = handle->loop->data;
  MidiMessage message;
  while (live->midi && midi_port_read(live->midi, &message))
    keyboard_receive(live->keyboard, message);
}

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
  int error = uv_async_init(loop, &live->midi_waiting, on_midi);
  for (size_t i = 0; !error && i < COUNT_OF(endings); i++) {
    struct sigaction inherited;
    sigaction(endings[i], NULL, &inherited);
    if (endings[i] == SIGHUP && inherited.sa_handler == SIG_IGN) continue;  // under nohup
    error = uv_signal_init(loop, &live->signals[i]);
    if (!error) error = uv_signal_start(&live->signals[i], on_signal, endings[i]);
  }
  return error;
}

static bool set_up(Live *live, const OscAddress *osc, Report *report) {
  const Options *options = live->options;
  const DeviceRequest request = {options->device, options->input_device,
                                 options->given[OPTION_RATE] ? options->rate : 0, options->block};
  Device *device = live->output.device = device_open(live->driver, request);
  if (!device) return false;
  const double rate = device_rate(device);
  live->player = player_create(&(PlayerOptions){rate, options->fade, .live = true});
  live->output.player = live->osc.player = live->player;
  live->keyboard = keyboard_create(live->player);
  live->reloader = reloader_create(&live->loop, live->loader, options->operand, rate);
  const int error =
      live->player && live->keyboard && live->reloader ? start_handles(live) : UV_ENOMEM;
  if (error) {
    report_error(report, (Location){0}, "cannot play: %s", uv_strerror(error));
    return false;
  }
  if (osc && !osc_server_start(&live->osc, &live->loop, osc)) return false;
  live->midi_tried = options->midi;
  if (options->midi) live->midi = midi_port_open(live->driver, options->midi, &live->midi_waiting);
  return live->midi || !options->midi;
}

static void close_handle(uv_handle_t *handle, void *spared) {
  if (handle != spared) uv_close(handle, NULL);
}

// With the driver stuck, its threads may yet wake, so the player and the loop are left to them.
static void take_down(Live *live) {
  show_status(live);
  live->failed |= !output_close(&live->output);
  midi_port_close(live->midi);
  live->midi = NULL;
  console_destroy(&live->console);
  const bool stuck = live->driver->stuck;
  uv_walk(&live->loop, close_handle, stuck ? &live->midi_waiting : NULL);
  uv_run(&live->loop, UV_RUN_NOWAIT);
  reloader_destroy(live->reloader);
  if (stuck) return;
  uv_loop_close(&live->loop);
  keyboard_destroy(live->keyboard);
  if (live->player) player_destroy(live->player);
}

bool live_play(const Options *options, const OscAddress *osc, Driver *driver, Report *report) {
  Loader *loader = loader_create((Backend)options->backend, report);  // before any thread
  if (!loader) return false;
  Live *live = calloc(1, sizeof *live);
  const int error = live ? uv_loop_init(&live->loop) : UV_ENOMEM;
  bool played = false;
  if (error) {
    report_error(report, (Location){0}, "cannot play: %s", uv_strerror(error));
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
  loader_destroy(loader);
  if (!driver->stuck) free(live);
  return played;  // NOLINT(clang-analyzer-unix.Malloc): a stuck driver may still use `live`
}
