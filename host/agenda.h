// The moves of params and the MIDI messages that are still to come. Any thread may send them, the
// audio thread takes them in order of time, and neither ever waits.
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { MOST_GESTURES = 1 << 12 };

typedef struct {
  uint64_t frame;  // as sent, from the start of the next block; once collected, from the very first
  uint64_t param;  // its key
  double value;
  unsigned char midi[3];  // with a status of 0 it moves the param
} Gesture;

// Zeroed, it is empty.
typedef struct {
  atomic_uint waiting;  // in the post and the diary together, so that neither can overflow
  atomic_uint sent;
  struct {
    Gesture gesture;
    atomic_bool written;
  } post[MOST_GESTURES];

  // The audio thread's.
  unsigned collected;
  Gesture diary[MOST_GESTURES];  // a ring, in order of time
  unsigned first, count;
} Agenda;

// They are collected together. False if there is no room for them all, and then none is sent.
bool agenda_send(Agenda *agenda, const Gesture *gestures, size_t count);

// The audio thread

// Call it as a block begins, at frame `now`.
void agenda_collect(Agenda *agenda, uint64_t now);
uint64_t agenda_next_frame(const Agenda *agenda);  // UINT64_MAX if nothing is to come
Gesture agenda_take(Agenda *agenda);
