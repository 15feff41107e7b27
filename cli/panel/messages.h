// What the page is told, as JSON objects. page/link.js has their types.
#pragma once

#include <time.h>

#include "cli/live/console.h"
#include "cli/panel/json.h"
#include "engine/compile.h"

// What the terminal last said of the patch. Its texts are from malloc, or NULL.
typedef struct {
  char *reload;  // the line of the last good load
  time_t time;   // of that
  char *text;    // an error, or warnings
  bool is_error;
} Bulletin;

void message_patch(Json *json, const Program *program);
void message_values(Json *json, const Program *program, const double *values);  // as from the tap
void message_notice(Json *json, const Bulletin *bulletin);
void message_status(Json *json, const Readout *readout);
