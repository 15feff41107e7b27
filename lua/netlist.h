#pragma once

#include <stdbool.h>

// Whether a patch at this path is a SPICE netlist, by its ending.
bool path_is_netlist(const char *path);
