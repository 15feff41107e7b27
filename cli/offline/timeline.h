// Plays a patch with no device: swaps and MIDI events fall on their very samples, whatever the
// block.
#pragma once

#include "cli/midi/file.h"
#include "cli/options.h"

typedef struct {
  uint64_t frame;
  Program *program;
} Cue;

// Zeroed, it can be freed.
typedef struct {
  Arena arena;
  const Options *options;
  Report *report;
  double rate;
  LIST(Cue) cues;  // in order of time
  MidiFile midi;
  uint32_t inputs, outputs;  // the most that any of the programs has
  Instanter *engine;
  uint64_t frame;
  uint32_t next_cue, next_event;
  bool swap_waits;  // the last that was offered, for a fade to end or for its beat
  bool swap_failed;
} Timeline;

static inline uint64_t frames_in(double seconds, double rate) {
  return (uint64_t)(seconds * rate + 0.5);
}

// Takes the program, even on failure, and applies --set and --midi. False after reporting an error.
bool timeline_start(Timeline *timeline, Program *program, const Options *options, Report *report);
void timeline_free(Timeline *timeline);

// Takes a program to reload with. Swaps are added in order of time, before the first frame. One
// that is not before the frame `end`, unless that is 0, adds no channels.
void timeline_add_swap(Timeline *timeline, double seconds, Program *program, uint64_t end);

// Reports the engine's events. False if a signal has run away.
bool timeline_poll(Timeline *timeline);

// The next frames, in blocks no longer than `block`. False if a signal has run away.
bool timeline_process(Timeline *timeline, double *const *inputs, uint32_t input_count,
                      double *const *outputs, uint32_t frames, uint32_t block);

// Reports what is only known at the end.
void timeline_finish(const Timeline *timeline);
