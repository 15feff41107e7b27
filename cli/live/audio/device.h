// The sound device that drives the master bus: one of PortAudio's, or the silent clock. It keeps
// its stream alive: one that stops is restarted, and one that underruns gets a wider buffer.
#pragma once

#include "cli/live/audio/choice.h"
#include "cli/live/audio/master.h"

typedef struct Device Device;

// NULL after reporting an error.
Device *device_open(Driver *driver, DeviceRequest request);
void device_close(Device *device);  // takes NULL

const char *device_name(const Device *device);
double device_rate(const Device *device);

// The silent clock has no channels. The inputs are known once `device_find_input` has been called.
Channels device_capacity(const Device *device);
void device_find_input(Device *device);

// Starts a stream of these channels, in place of any that is running. It does without inputs that
// cannot be opened, and they leave the capacity. False after reporting an error.
bool device_start(Device *device, Master *master, Channels channels);

// Of the running stream.
Channels device_channels(const Device *device);
double device_latency(const Device *device);  // seconds, from the master bus to the device

// Why the inputs were last done without, or NULL.
const char *device_input_failure(const Device *device);

typedef enum {
  DEVICE_WELL,
  DEVICE_RESTARTED,  // it had been playing
  DEVICE_WIDENED,    // told once the new buffer has held for a while
  DEVICE_LOST,       // and the driver is stuck
} DeviceNews;

// Once started, call it every few milliseconds, with the seconds since the last call.
DeviceNews device_tend(Device *device, double elapsed);
