// How the command line loads a patch.
#pragma once

#include "cli/options.h"
#include "host/loader.h"

// Its sandbox is forked, so the program needs no helper beside it: call it before the process
// starts any thread. NULL after reporting an error.
Loader *loader_create(Backend backend, Report *report);
Loader *loader_for(const Options *options, Report *report);  // with its backend and its --set

// For commands that load once, at the command line's rate. `load_program` also checks --set.
Graph *load_graph(const Options *options, Report *report);
Program *load_program(const Options *options, Report *report);
