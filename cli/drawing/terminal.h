// A response as text: amplitude and phase on a logarithmic axis, then the poles and zeros.
#pragma once

#include "cli/drawing/findings.h"

// It fits the stream's screen, or 80 by 24 if that has none, by summing up long lists.
void terminal_draw(const Findings *findings, FILE *stream);
