// A response as one 16:9 picture: amplitude, phase and the z-plane.
#pragma once

#include "cli/drawing/findings.h"

void svg_draw(const Findings *findings, FILE *stream);
