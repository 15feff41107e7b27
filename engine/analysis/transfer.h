// A system's transfer function on the unit circle.
#pragma once

#include "engine/analysis/system.h"

typedef struct Transfer Transfer;

Transfer *transfer_create(Arena *arena, const System *whole, double rate);

// Of one frequency, in links and products. It tries one, since elimination may fill in.
double transfer_cost(Transfer *transfer);

typedef struct {
  double hz;
  double db;       // -INFINITY on a zero and INFINITY on a pole
  double degrees;  // above -180, up to 180; 0 on a zero or a pole
} Reading;

// Where a pole and a zero meet, it gives the limit.
Reading transfer_at(Transfer *transfer, double hz);

// Of all the loops' equations, at a radius of e^growth. The determinant is zero at each pole.
double complex transfer_log_determinant(Transfer *transfer, double hz, double growth);
