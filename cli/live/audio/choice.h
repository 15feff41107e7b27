// Which of PortAudio's devices play and listen, and at what rate.
#pragma once

#include <portaudio.h>

#include "cli/live/audio/server.h"
#include "cli/live/driver.h"

typedef struct {
  const char *name;        // a whole name or a part of one; "null"; or NULL for the default
  const char *input_name;  // likewise
  double rate;             // 0: the server's or the device's own
  uint32_t block;          // 0: as short as works
} DeviceRequest;

// Set the first two fields and zero the rest. A stuck driver may still use it.
typedef struct {
  Driver *driver;
  DeviceRequest request;

  bool initialised;
  PaDeviceIndex output, input;  // paNoDevice: the silent clock, and no input
  uint32_t inputs;              // the channels of `input` that are not our own output
  double rate;
  Server server;  // behind `output`

  PaError error;  // the answers of calls through the driver
  bool busy;
} Choice;

// Starts PortAudio, unless the device is "null", and picks the output, the rate and any input that
// is named. False after reporting an error.
bool choice_make(Choice *choice);
void choice_release(Choice *choice);

// Picks the input if the user has named none. Call it whenever one is about to be opened, since
// microphones come and go.
void choice_find_input(Choice *choice);

PaHostApiTypeId choice_system(const Choice *choice);  // of the output, which must be a device

// Prints a table of PortAudio's devices. False after reporting an error.
bool choice_list(Driver *driver, FILE *stream);
