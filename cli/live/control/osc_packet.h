// Unpacks an OSC packet: a message, or a bundle of packets. Time tags are ignored.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// `value` is the message's first argument, or NaN if that is missing or no number or boolean.
typedef void OscHandler(void *context, const char *address, double value);

// Calls the handler for each message that is well formed, in order. False if anything is not.
bool osc_unpack(const uint8_t *bytes, size_t size, OscHandler *handler, void *context);
