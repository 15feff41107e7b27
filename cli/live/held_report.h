// A report that another thread fills, and the control thread prints when it suits.
#pragma once

#include <stdbool.h>

#include "engine/base/report.h"

// It must not move while it is open.
typedef struct {
  Report report;
  char *text;
  size_t size;
} HeldReport;

// Without the memory to hold them, messages go straight to standard error.
void held_report_open(HeldReport *held);

// Prints what it holds, unless `destination` is NULL.
void held_report_close(HeldReport *held, Report *destination);
