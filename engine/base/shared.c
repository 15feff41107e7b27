#include "engine/base/shared.h"

#include <stdatomic.h>
#include <stdlib.h>

struct Shared {
  atomic_uint holders;
  double *numbers;
};

Shared *shared_create(double *numbers) {
  Shared *shared = malloc(sizeof *shared);
  if (shared)
    *shared = (Shared){1, numbers};
  else
    free(numbers);
  return shared;
}

Shared *shared_hold(Shared *shared) {
  shared->holders++;
  return shared;
}

void shared_release(Shared *shared) {
  if (!shared || --shared->holders > 0) return;
  free(shared->numbers);
  free(shared);
}
