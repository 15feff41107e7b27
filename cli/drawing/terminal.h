// A response as text: amplitude and phase on a logarithmic axis, then the poles and zeros.
#pragma once

#include "cli/drawing/findings.h"

// It fits the stream's screen. On a terminal, long lists are cut short.
void terminal_draw(const Findings *findings, FILE *stream);
