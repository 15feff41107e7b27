// ngspice as the judge of a netlist. It works in the current folder.
#pragma once

#include "tests/lua/folder.h"

// ngspice's v(out) at each sample, with `Vin in 0` added to the elements as a sine.
Signal spice_transient(const char *elements, double volts, double hz, double rate, uint32_t frames);

// A patch that runs the same elements, with input() as `Vin in 0`.
const char *patch_around(const char *elements);
