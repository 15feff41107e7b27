// Warnings about patches that load and play, but hardly as their authors meant.
#pragma once

#include "lua/runtime/load.h"

// For a load whose graph is complete.
void warn_of_slips(Load *load);
