// Judges a stream by its counts and the clock. Nothing else can be trusted: a stream whose server
// has died or frozen still reads as active, and one that underruns may never call back to say so.
#pragma once

#include "cli/live/audio/master.h"

// Set the first three fields, and zero the rest, for each new stream.
typedef struct {
  double rate;
  double buffer;  // seconds; frames may come this much early or late
  MasterCounts last;

  double stalled;        // seconds since the frames last rose
  double age;            // seconds since the stream began
  double window;         // seconds since `opening`
  MasterCounts opening;  // of the window
  double strikes;        // recent underruns; they are forgotten little by little
} Watchdog;

// Call it every few milliseconds, with the seconds since the last call.
void watchdog_observe(Watchdog *watchdog, MasterCounts now, double elapsed);

// Underruns persist, though the patch leaves time to spare: a wider buffer would help.
bool watchdog_is_starved(const Watchdog *watchdog);
