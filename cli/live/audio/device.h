// The sound device that drives the master bus: one of PortAudio's, or the silent clock.
#pragma once

#include "cli/live/audio/master.h"
#include "cli/live/driver.h"

typedef struct Device Device;

typedef struct {
  const char *name;  // a whole name or a part of one; "null"; or NULL for the default
  double rate;       // 0: the device's own
  uint32_t block;    // likewise
} DeviceRequest;

// NULL after reporting an error.
Device *device_open(Driver *driver, DeviceRequest request);
void device_close(Device *device);  // takes NULL

const char *device_name(const Device *device);
double device_rate(const Device *device);
Channels device_capacity(const Device *device);  // the silent clock has no channels

// Starts a stream of these channels, in place of any that is running. It does without inputs that
// cannot be opened, and they leave the capacity. False after reporting an error.
bool device_start(Device *device, Master *master, Channels channels);
Channels device_channels(const Device *device);  // of the running stream

// Prints a table of PortAudio's devices. False after reporting an error.
bool device_list(Driver *driver, FILE *stream);
