// Connects the keyboard to a program: notes go to the voices of each `midi` in the patch, and
// controllers to each `param` with a `cc`.
#pragma once

#include "engine/equations/equations.h"
#include "engine/runtime/keyboard.h"

// Its controls are indices into `equations->controls`.
KeyboardWiring wiring_create(Arena *arena, const Graph *graph, const Equations *equations);

static inline bool wiring_takes_midi(const KeyboardWiring *wiring) {
  return wiring->pool_count || wiring->knob_count;
}

// At a reload: held notes go on sounding, as far as there are voices. The two share their state.
// It allocates nothing.
void keyboard_take_over(const Keyboard *keyboard, const Keyboard *before);
