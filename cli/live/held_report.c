#include "cli/live/held_report.h"

#include <stdlib.h>

void held_report_open(HeldReport *held) {
  *held = (HeldReport){0};
  FILE *memory = open_memstream(&held->text, &held->size);
  held->report.stream = memory ? memory : stderr;
}

void held_report_close(HeldReport *held, Report *destination) {
  if (held->report.stream != stderr) fclose(held->report.stream);
  if (destination && held->text) fwrite(held->text, 1, held->size, destination->stream);
  free(held->text);
}
