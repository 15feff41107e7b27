// Machine.search: hands each lane's readings, in Machine.scratch, to the careful search.
#ifndef INSTANTER_RUNTIME_ITERATION_H
#define INSTANTER_RUNTIME_ITERATION_H

#include "engine/runtime/machine.h"
#include "engine/solve/search.h"

// Nonzero once all lanes have finished.
static inline int search_lanes(const Machine *m, int lanes, int unknowns, int step,
                               double *faults) {
  int finished = 1;
  for (int lane = 0; lane < lanes; lane++) {
    const int kept = SEARCH_READINGS(unknowns) * lanes + SEARCH_MEMORY(unknowns) * lane;
    const int verdict = newton_search(m->scratch + lane, lanes, unknowns, m->scratch + kept, step);
    finished &= verdict == SEARCH_FINISHED;
    if (verdict != SEARCH_GAVE_UP) continue;
    faults[lane]++;
    m->progress->alarms |= ALARM_GAVE_UP;
  }
  return finished;
}

#endif
