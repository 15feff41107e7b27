#include "cli/offline/timeline.h"

#include <inttypes.h>

#include "cli/patch/settings.h"
#include "engine/limits.h"

static void make_room_for(Timeline *timeline, const Program *program) {
  const Equations *equations = program_equations(program);
  if (equations->inputs > timeline->inputs) timeline->inputs = equations->inputs;
  if (equations->outputs.count > timeline->outputs) timeline->outputs = equations->outputs.count;
}

bool timeline_start(Timeline *timeline, Program *program, const Options *options, Report *report) {
  *timeline = (Timeline){.options = options, .report = report};
  timeline->rate = program_graph(program)->rate;
  make_room_for(timeline, program);
  const PlayerOptions playing = {
      .rate = timeline->rate, .fade = options->fade, .quantize = options->quantize};
  timeline->engine = host_create(NULL, playing, false);
  if (!timeline->engine) {
    program_destroy(program);
    report_error(report, (Location){0}, "out of memory");
    return false;
  }
  host_offer(timeline->engine, program);
  if (!timeline_poll(timeline) || timeline->swap_failed) return false;
  settings_apply(options, timeline->engine);
  return !options->midi || midi_file_read(&timeline->midi, options->midi, report);
}

void timeline_free(Timeline *timeline) {
  for (uint32_t i = timeline->next_cue; i < timeline->cues.count; i++)
    program_destroy(timeline->cues.items[i].program);
  instanter_destroy(timeline->engine);
  midi_file_free(&timeline->midi);
  arena_free(&timeline->arena);
}

void timeline_add_swap(Timeline *timeline, double seconds, Program *program, uint64_t end) {
  const Cue cue = {frames_in(seconds, timeline->rate), program};
  if (cue.frame < end || end == 0) make_room_for(timeline, program);
  PUSH(&timeline->arena, timeline->cues, cue);
}

// A block of no frames settles when the fade will be, which --quantize may put a little later.
static void report_swap(const Timeline *timeline, const PlayerEvent *swap) {
  Player *player = host_player(timeline->engine);
  player_process(player, NULL, 0, NULL, 0, 0);
  const uint64_t end = timeline->frame + player_fade_left(player);
  const uint64_t start = end - frames_in(timeline->options->fade, timeline->rate);
  report_note(timeline->report, (Location){program_graph(player_program(player))->path, 0},
              "swapped in at %.3f s: %u node%s kept, %u added, %u dropped",
              (double)start / timeline->rate, swap->kept, swap->kept == 1 ? "" : "s", swap->added,
              swap->dropped);
}

bool timeline_poll(Timeline *timeline) {
  for (const InstanterEvent *event; (event = instanter_poll(timeline->engine));) {
    const PlayerEvent *cause = host_event_cause(event);
    if (event->kind == INSTANTER_LOADED) {
      timeline->swap_waits = false;
      if (timeline->next_cue > 0) report_swap(timeline, cause);
    } else if (event->kind == INSTANTER_ERROR) {
      report_error(timeline->report, (Location){0}, "there is no memory to run the patch");
      timeline->swap_waits = false;
      timeline->swap_failed = true;
    } else if (cause->kind == PLAYER_RUNAWAY) {
      report_error(timeline->report, cause->location, "%s", cause->message);
      return false;
    } else {
      report_warning(timeline->report, cause->location, "%s", cause->message);
    }
  }
  return true;
}

static uint64_t next_cue_frame(const Timeline *timeline) {
  if (timeline->next_cue == timeline->cues.count) return UINT64_MAX;
  return timeline->cues.items[timeline->next_cue].frame;
}

static uint64_t next_event_frame(const Timeline *timeline) {
  if (timeline->next_event == timeline->midi.events.count) return UINT64_MAX;
  return frames_in(timeline->midi.events.items[timeline->next_event].seconds, timeline->rate);
}

// A block of no frames takes what has been sent, and so makes room for more.
static void send_midi(Instanter *engine, MidiMessage message) {
  const unsigned char bytes[] = {message.status, message.data[0], message.data[1]};
  while (!instanter_midi(engine, bytes, sizeof bytes, 0))
    instanter_process_double(engine, NULL, 0, NULL, 0, 0);
}

// Of several swaps on one sample the last wins, as the newest save does.
static bool take_due_steps(Timeline *timeline) {
  while (next_cue_frame(timeline) <= timeline->frame) {
    host_offer(timeline->engine, timeline->cues.items[timeline->next_cue++].program);
    timeline->swap_waits = true;
  }
  if (!timeline_poll(timeline)) return false;
  while (next_event_frame(timeline) <= timeline->frame)
    send_midi(timeline->engine, timeline->midi.events.items[timeline->next_event++].message);
  return true;
}

static uint32_t frames_to_next_step(const Timeline *timeline, uint32_t most) {
  const uint32_t fade = player_fade_left(host_player(timeline->engine));
  const uint64_t distances[] = {next_cue_frame(timeline) - timeline->frame,
                                next_event_frame(timeline) - timeline->frame, fade ? fade : most};
  for (size_t i = 0; i < COUNT_OF(distances); i++)
    if (distances[i] < most) most = (uint32_t)distances[i];
  return most;
}

bool timeline_process(Timeline *timeline, double *const *inputs, uint32_t input_count,
                      double *const *outputs, uint32_t frames, uint32_t block) {
  const double *from[MOST_CHANNELS];
  double *to[MOST_CHANNELS];
  for (uint32_t done = 0; done < frames;) {
    if (!take_due_steps(timeline)) return false;
    const uint32_t count =
        frames_to_next_step(timeline, frames - done < block ? frames - done : block);
    for (uint32_t c = 0; c < input_count; c++) from[c] = inputs[c] + done;
    for (uint32_t c = 0; c < timeline->outputs; c++) to[c] = outputs[c] + done;
    instanter_process_double(timeline->engine, from, input_count, to, timeline->outputs, count);
    timeline->frame += count;
    done += count;
  }
  // A swap that falls on the next frame must come before a poll starts an older, waiting one.
  return next_cue_frame(timeline) == timeline->frame ? take_due_steps(timeline)
                                                     : timeline_poll(timeline);
}

void timeline_finish(const Timeline *timeline) {
  const uint64_t unconverged = player_unconverged(host_player(timeline->engine));
  if (unconverged)
    report_note(timeline->report, (Location){timeline->options->operand, 0},
                "warning: a loop did not converge on %" PRIu64 " samples", unconverged);
  for (uint32_t i = timeline->next_cue - timeline->swap_waits; i < timeline->cues.count; i++)
    report_note(timeline->report,
                (Location){program_graph(timeline->cues.items[i].program)->path, 0},
                "warning: the render ended before this swap");
}
