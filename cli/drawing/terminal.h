// A response as text: amplitude and phase on a logarithmic axis, then the poles and zeros.
#pragma once

#include "cli/drawing/findings.h"

typedef struct {
  uint32_t columns;
  bool unicode, colour;
  bool brief;  // long lists are cut short
} Terminal;

// What suits standard output, by its size, the locale, TERM and NO_COLOR.
Terminal terminal_detect(void);

void terminal_draw(const Terminal *terminal, const Findings *findings, FILE *stream);
