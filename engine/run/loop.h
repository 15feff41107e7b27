// The audio loop. Everything was decided when the program was lowered.
#pragma once

#include "engine/run/guard.h"

static inline void run_calls(Guard *guard, uint32_t frames) {
  const Machine *machine = &guard->instance->machine;
  for (int call = 0; call < machine->call_count; call++) {
    if (guard->muted && guard->muted_in[call])
      guard_call(guard, (uint32_t)call, frames);
    else
      machine_call(machine, call, (int)frames);
  }
}

// One block, once it has been fed.
static inline void run_block(Guard *guard, uint32_t frames) {
  run_calls(guard, frames);
  if (guard_passes(guard, frames)) return;
  if (guard_investigate(guard, frames)) run_calls(guard, frames);
  guard_conclude(guard, frames);
}
