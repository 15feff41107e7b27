// Writes C for the native back end. Nothing of a patch enters it, not even its numbers.
#pragma once

#include "engine/solve/kernel.h"

// What every translation unit starts with.
void emit_prelude(FILE *out, uint32_t width);

// C with an @ for each operand: all of an operation that needs no function, else NULL; and what
// follows a function's opening bracket.
const char *emit_infix(Op op);
const char *emit_arguments(Op op);

// The body of a Routine whose parameters are `b` and `m`.
void emit_kernel(FILE *out, const Kernel *kernel, uint32_t width);

size_t emitted_work(const Kernel *kernel, uint32_t width);  // doubles needed in Binding.work
