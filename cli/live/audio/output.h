// The way from the engine to the listener: a master bus on a device, and perhaps a recording. It
// keeps the stream as wide as the patch needs, and tells the user how the device fares.
#pragma once

#include "cli/live/audio/device.h"
#include "cli/live/audio/recorder.h"
#include "cli/live/console.h"
#include "cli/options.h"

typedef enum { OUTPUT_PLAYING, OUTPUT_ENDED, OUTPUT_FAILED } OutputState;

// Set the first six fields and zero the rest.
typedef struct {
  const Options *options;
  Driver *driver;
  Console *console;
  Device *device;
  Instanter *engine;
  Tap *tap;  // the panel's, or NULL

  Master *master;  // NULL until the first program
  Recorder *recorder;
  uint32_t recorded;  // channels
  Channels patch;     // what the program reads and writes
  uint32_t inputs;    // that the device had at the last poll
  bool reopening, ending;
  double quiet;  // seconds since the sound faded out
  MasterCounts read;
  double load;
} Output;

// Call it after each INSTANTER_LOADED. The first starts the sound, and says so. False after
// reporting an error.
bool output_follow_program(Output *output);

// Call it every few milliseconds, with the seconds since the last call. It reports a failure.
OutputState output_poll(Output *output, double elapsed);

// Fades out, and then `output_poll` says that it has ended.
void output_end(Output *output);

Readout output_read(Output *output);

// Closes the recording and the device. False if either failed.
bool output_close(Output *output);
