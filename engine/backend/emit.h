// Writes C for the native back end. Nothing of a patch enters it, not even its numbers.
#pragma once

#include "engine/backend/state_space.h"

// What every translation unit starts with.
void emit_prelude(FILE *out, uint32_t width);

// The body of a Routine whose parameters are `b` and `m`.
void emit_kernel(FILE *out, const Kernel *kernel, uint32_t width);
void emit_state_space(FILE *out, const StateSpace *system, uint32_t width);

size_t emitted_work(const Kernel *kernel, uint32_t width);  // doubles needed in Binding.work
