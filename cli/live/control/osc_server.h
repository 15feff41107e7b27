// Takes OSC over UDP, and sets the `param` that each message names: `/NAME value`.
#pragma once

#include <uv.h>

#include "cli/live/console.h"
#include "host/host.h"

typedef struct {
  Instanter *engine;
  Console *console;
  uv_udp_t socket;
  char datagram[1 << 16];
  Setting settings[MOST_TOGETHER];  // of the packet in hand, so that a bundle lands on one sample
  size_t setting_count;
} OscServer;

typedef struct {
  char host[256];  // loopback if the user named none
  char port[6];
} OscAddress;

// Reads PORT, HOST:PORT or [IPV6]:PORT. False after reporting an error.
bool osc_address_parse(const char *text, OscAddress *address, Report *report);

// Set the first two fields before. It stops when the loop's handles close. False after reporting an
// error.
bool osc_server_start(OscServer *server, uv_loop_t *loop, const OscAddress *address);
