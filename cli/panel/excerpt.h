// The lines of source that an error points at.
#pragma once

#include "cli/panel/json.h"

// Adds `line`, `first` and `source`, a list of lines, for the last of the messages that begins with
// a file and a line. It adds nothing if there is none, or the file cannot be read.
void excerpt_write(Json *json, const char *messages);
