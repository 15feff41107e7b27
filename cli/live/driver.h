// Calls into PortAudio and RtMidi. They hang when a sound server dies or freezes, and they print
// page after page while they probe, so each call runs on a thread that can be left behind, with
// standard error shut.
#pragma once

#include <stdbool.h>

#include "engine/base/report.h"

// Seconds for which a device may be silent, or a call take, before the user hears of it.
#define DRIVER_PATIENCE 1.5

typedef struct {
  Report *report;
  bool verbose;
  // A call has not returned, or a device is lost. No further call is made, all that a driver can
  // reach must stay allocated, and the process must leave without running the libraries' clean-up.
  bool stuck;
} Driver;

Driver driver_create(bool verbose, Report *report);

// False if the driver is stuck, which it reports once. `context` must not be on the stack.
bool driver_call(Driver *driver, void (*function)(void *context), void *context);

// Ends the process with this status if the driver is stuck.
void driver_exit_if_stuck(const Driver *driver, int status);

// A function of ALSA, JACK or their parts of PortAudio, or NULL on a system without it.
typedef void (*AnyFunction)(void);
AnyFunction driver_function(const char *name);
