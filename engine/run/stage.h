// The inside of a Player: what its two threads each own, and the queues between them.
#pragma once

#include "engine/base/queue.h"
#include "engine/run/guard.h"
#include "engine/run/player.h"
#include "engine/run/transfer.h"

// A program with all that it needs to play.
typedef struct {
  Program *program;
  Transfer transfer;
  Guard guard;
  HashTable controls;     // by name
  bool *reported;         // by part: a fault in its loops has been told
  const double **probes;  // their buffers
  uint32_t beat_control;  // see BEAT_SO_FAR; or NONE
  bool compiling;         // the control thread has yet to hear how the compiler fared
} Act;

typedef struct {
  Act *act;  // to start; or NULL, to set a control
  uint32_t control;
  double value;
} Command;

typedef enum {
  NOTICE_RETIRED,
  NOTICE_RUNAWAY,
  NOTICE_NOT_FINITE,
  NOTICE_UNSTABLE,
  NOTICE_UNCONVERGED
} NoticeKind;

typedef struct {
  NoticeKind kind;
  Act *act;  // that has retired
  Location location;
  uint64_t time;
} Notice;

enum { COMMANDS = 1 << 14, NOTICES = 1 << 6 };

struct Player {
  PlayerOptions options;
  uint32_t fade;  // frames

  // The control thread's.
  Program *waiting;
  Act *newest, *leaving;  // while one is leaving, no other is sent

  // The audio thread's.
  Act *playing, *fading;
  uint64_t time;
  bool stopped;  // offline, by a runaway
  // The first clock, which goes on counting while a patch has none.
  double beat, beats_a_frame;
  uint64_t due;  // the time at which the act that has been sent may start, or 0 if none has been

  _Atomic uint32_t frames_to_start;  // that a program would have to wait, with `quantize`

  _Atomic uint64_t unconverged;
  Queue command_queue, notice_queue;
  Command commands[COMMANDS];
  Notice notices[NOTICES];
};
