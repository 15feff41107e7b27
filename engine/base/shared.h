// Constant numbers with several holders, on any threads: too many to copy at each reload.
#pragma once

typedef struct Shared Shared;

// Takes the numbers, which are from malloc, even on failure. It has one holder. NULL if there is no
// memory.
Shared *shared_create(double *numbers);
Shared *shared_hold(Shared *shared);
void shared_release(Shared *shared);  // takes NULL
